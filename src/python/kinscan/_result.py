"""What a search found, and why."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._library import NO_ROW, CExplanation, CResult, Handle, decode
from ._query import Query

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, import-not-found, unused-ignore]


@dataclass(frozen=True)
class Dimension:
    """A dimension on which the examples are unusually low or high."""

    index: int
    name: str | None
    tail: Literal["lower", "upper"]


@dataclass(frozen=True)
class Reason(Dimension):
    """The means are in the column's own units. A row shares the reason if its value is beyond `bound`."""

    example_mean: float
    data_mean: float
    bound: float


@dataclass(frozen=True)
class Explanation:
    """`p_value` is the chance that as many random rows stand out as much, from `permutations` tries."""

    reasons: tuple[Reason, ...]
    p_value: float | None
    permutations: int


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value


def _copy(pointer: Any, count: int, dtype: type) -> NDArray[Any]:
    return np.ctypeslib.as_array(pointer, (count,)).astype(dtype) if count else np.empty(0, dtype)


class Result:
    """The matches, best first. What a method cannot tell is None."""

    method: str
    rows: NDArray[np.int64]
    """Row numbers, counted from 0. For a frame they are positions, as in `frame.iloc[result.rows]`."""
    scores: NDArray[np.float64]
    """Higher is better."""
    probabilities: NDArray[np.float64] | None
    """For each match, the chance that it belongs."""
    ranked_rows: NDArray[np.int64]
    """`rows` and, with rank_all=True, the other candidates after them."""
    ranked_scores: NDArray[np.float64]
    example_rows: list[int | None]
    """None for an example that came as a vector."""
    example_scores: NDArray[np.float64]
    misfits: NDArray[np.bool_]
    """For each example, whether it ranks far below the others."""
    estimated_precision: float | None
    estimated_recall: float | None
    size_range: tuple[int, int] | None
    """A range for how many candidates truly belong."""
    notes: tuple[str, ...]
    dimensions: tuple[Dimension, ...]
    """Those that the scan chose, with `dimension_score` at `dimension_alpha`; the rows have `score` at `alpha`."""
    dimension_score: float | None
    dimension_alpha: float | None
    score: float | None
    alpha: float | None

    def __init__(self, query: Query) -> None:
        self._query, self._data = query, query.data
        self._handle = Handle("result", "kin_search", query.handle, query.options)
        found = self._handle.view(CResult)
        self.method = decode(found.method)
        self.ranked_rows = _copy(found.rows, found.ranked, np.int64)
        self.ranked_scores = _copy(found.scores, found.ranked, np.float64)
        self.rows, self.scores = self.ranked_rows[: found.count], self.ranked_scores[: found.count]
        self.example_rows = [None if row == NO_ROW else row for row in found.example_rows[: found.example_count]]
        self.example_scores = _copy(found.example_scores, found.example_count, np.float64)
        self.misfits = _copy(found.misfits, found.example_count, np.bool_)
        self.estimated_recall = _known(found.estimated_recall)
        self.estimated_precision = _known(found.estimated_precision)
        self.probabilities = _copy(found.probabilities, found.count, np.float64) if found.probabilities else None
        self.size_range = (found.size_low, found.size_high) if found.probabilities else None
        self.notes = tuple(map(decode, found.notes[: found.note_count]))
        self.dimensions = tuple(Dimension(*self._describe(each)) for each in found.dimensions[: found.dimension_count])
        self.dimension_score, self.dimension_alpha = _known(found.dimension_score), _known(found.dimension_alpha)
        self.score, self.alpha = _known(found.score), _known(found.alpha)

    def _describe(self, dimension: Any) -> tuple[int, str | None, Literal["lower", "upper"]]:
        name = self._data.names[dimension.index] if self._data.names else None
        return dimension.index, name, "upper" if dimension.tail else "lower"

    @cached_property
    def ids(self) -> list[str] | None:
        """The matches' ids, if the data has ids."""
        place = self._data.id_place()
        return None if place is None else self._data.cells(place, self.rows.tolist())

    @cached_property
    def explanation(self) -> Explanation:
        """Why the examples stand out, strongest reason first. Computed at first use, from the data as it is then."""
        handle = Handle("explanation", "kin_explain", self._query.handle, self._query.options, self._handle)
        found = handle.view(CExplanation)
        reasons = tuple(
            Reason(*self._describe(each.dimension), each.example_mean, each.data_mean, each.bound)
            for each in found.reasons[: found.reason_count]
        )
        return Explanation(reasons, _known(found.p_value), found.permutations)

    def to_frame(self) -> "pandas.DataFrame":
        """A line for each match: row, id, score, the data's text and the probability, as in the command's CSV."""
        import pandas

        columns: dict[str, Any] = {"row": self.rows}
        if self.ids is not None:
            columns["id"] = self.ids
        columns["score"] = self.scores
        id_place = self._data.id_place()
        for place, name in enumerate(self._data.text_names()):
            while name in columns or name == "id":
                name += " (data)"
            if place != id_place:
                columns[name] = self._data.cells(place, self.rows.tolist())
        if self.probabilities is not None:
            name = "probability"
            while name in columns:
                name += " (kinscan)"
            columns[name] = self.probabilities
        return pandas.DataFrame(columns)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        rows = ", ".join(map(str, self.rows[:8].tolist())) + (", ..." if len(self) > 8 else "")
        return "; ".join([f"<kinscan.Result: {len(self)} rows by {self.method}: [{rows}]", *self.notes]) + ">"
