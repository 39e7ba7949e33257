"""A result's precision and recall from answers about a random sample, which hold even if the model is wrong."""

import numbers
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._answers import add_answers, without_temporary_names
from ._calls import Handle
from ._data import Data
from ._display import questions_frame
from ._keywords import as_keywords
from ._options import as_list, make_options
from ._query import Query
from ._structs import CCheck
from ._values import copy_array, decode, none_if_nan, printable

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, import-not-found, unused-ignore]


class Interval(NamedTuple):
    """`low` to `high` is a 90% interval. The estimate is None until enough rows are answered."""

    estimate: float | None
    low: float
    high: float

    def __str__(self) -> str:
        return "unknown" if self.estimate is None else f"{self.estimate:.2f} ({self.low:.2f} to {self.high:.2f})"


class Check:
    """A sample that is stratified by score. Result.check() draws it, and answer() takes what a person says of it."""

    rows: NDArray[np.int64]
    """The sample, in the order in which to ask."""
    inclusion_probabilities: NDArray[np.float64]
    """For each row, the chance that it had of being in the sample."""

    def __init__(self, query: Query, result: Handle, size: int) -> None:
        if isinstance(size, bool) or not isinstance(size, numbers.Integral) or size < 1:
            raise ValueError(f"the size of a check must be a whole number from 1, not {size!r}")
        self._data: Data = query.data
        arguments = query.handle, make_options(query.options), result, min(int(size), self._data.rows)
        self._handle: Handle = Handle("check", "kin_check_draw", *arguments, borrows=self._data.handle)
        self._found: Any = self._handle.view(CCheck)
        self._temporary_names: list[str | None] = []
        self.rows = copy_array(self._found.rows, self._found.count, np.int64)
        self.inclusion_probabilities = copy_array(self._found.inclusion_probabilities, self._found.count, np.float64)

    def answer(self, answers: Any = None, *, yes: Any = None, no: Any = None, skip: Any = None) -> "Check":
        """Takes answers in the forms that search() does, updates the estimates, and returns the check itself.

        Answers about rows outside the sample do not count. `yes`, `no` and `skip` are lists of rows or ids.
        """
        listed = [(key, word) for word, keys in (("yes", yes), ("no", no), ("skip", skip)) for key in as_list(keys)]
        for each in (answers, listed or None):
            if each is not None:
                self._temporary_names.append(add_answers("kin_check_add_answers", self._handle, each, self._data))
        return self

    @property
    def ids(self) -> list[str] | None:
        """The sample's ids, if the data has ids."""
        return self._data.ids(self.rows)

    @property
    def answered(self) -> NDArray[np.bool_]:
        """For each row of the sample, whether it has been answered or skipped."""
        return copy_array(self._found.answered, self._found.count, np.bool_)

    @property
    def answer_count(self) -> int:
        """How many rows of the sample are answered yes or no."""
        return int(self._found.answer_count)

    @property
    def precision(self) -> Interval:
        found = self._found.precision
        return Interval(none_if_nan(found.estimate), found.low, found.high)

    @property
    def recall(self) -> Interval:
        found = self._found.recall
        return Interval(none_if_nan(found.estimate), found.low, found.high)

    @property
    def notes(self) -> tuple[str, ...]:
        """Such as how many answers a useful interval would take."""
        notes = map(decode, self._found.notes[: self._found.note_count])
        return tuple(as_keywords(without_temporary_names(note, self._temporary_names)) for note in notes)

    def questions(self) -> "pandas.DataFrame":
        """The rows that are still to be answered, with their text and a blank column `answer`."""
        waiting = ~self.answered
        own = {"inclusion_probability": self.inclusion_probabilities[waiting]}
        return questions_frame(self._data, self.rows[waiting], own)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        parts = [f"{self.answer_count} of {len(self)} answered", f"precision {self.precision}", f"recall {self.recall}"]
        return printable(f"<kinscan.Check: {'; '.join([*parts, *self.notes])}>")
