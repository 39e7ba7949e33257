"""What a search found, why, and how far to trust it."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._answers import without_temporary_names
from ._calls import Handle
from ._check import Check
from ._display import SHOWN_ROWS, Columns, as_frame, as_html, questions_frame, row_columns
from ._explanation import Dimension, Explanation, Reason, describe, explain, find_shares, shares_in_words
from ._keywords import as_keywords
from ._options import make_options
from ._plot import Curve, plot_scores
from ._query import Query
from ._structs import NO_ROW, CResult
from ._values import PathLike, copy_array, decode, none_if_nan, printable

if TYPE_CHECKING:
    import pandas  # type: ignore[import-untyped, import-not-found, unused-ignore]

_SIGNIFICANCE = 0.05
_NAMED_MISFITS = 10
_CELLS_OF_A_QUICK_SEARCH = 50_000  # which ends before anyone could press Ctrl-C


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
    ask: NDArray[np.int64]
    """With ask=N, the rows whose answers would help most, the most useful first."""
    yes_count: int
    """How many rows were answered yes. Unless a filter rules them out, they are the first matches."""
    no_count: int
    dimensions: tuple[Dimension, ...]
    """Those that the scan chose, with `dimension_score` at `dimension_alpha`; the rows have `score` at `alpha`."""
    dimension_score: float | None
    dimension_alpha: float | None
    score: float | None
    alpha: float | None

    def __init__(self, query: Query, notes: Sequence[str] = ()) -> None:
        """`notes` are the warnings about the call itself."""
        self._query, self._data = query, query.data
        is_quick = self._data.rows * self._data.dimensions <= _CELLS_OF_A_QUICK_SEARCH
        self._handle = Handle("result", "kin_search", query.handle, make_options(query.options), is_quick=is_quick)
        found = self._handle.view(CResult)
        self.method = decode(found.method)
        self.ranked_rows = copy_array(found.rows, found.ranked, np.int64)
        self.ranked_scores = copy_array(found.scores, found.ranked, np.float64)
        self.rows, self.scores = self.ranked_rows[: found.count], self.ranked_scores[: found.count]
        self.example_rows = [None if row == NO_ROW else row for row in found.example_rows[: found.example_count]]
        self.example_scores = copy_array(found.example_scores, found.example_count, np.float64)
        self.misfits = copy_array(found.misfits, found.example_count, np.bool_)
        self.estimated_recall = none_if_nan(found.estimated_recall)
        self.estimated_precision = none_if_nan(found.estimated_precision)
        self.probabilities = copy_array(found.probabilities, found.count, np.float64) if found.probabilities else None
        self.size_range = (found.size_low, found.size_high) if found.probabilities else None
        self.ask = copy_array(found.ask, found.ask_count, np.int64)
        self.yes_count, self.no_count = found.yes_count, found.no_count
        self.dimensions = tuple(
            Dimension(*describe(each, self._data)) for each in found.dimensions[: found.dimension_count]
        )
        self.dimension_score = none_if_nan(found.dimension_score)
        self.dimension_alpha = none_if_nan(found.dimension_alpha)
        self.score, self.alpha = none_if_nan(found.score), none_if_nan(found.alpha)
        of_method = (
            without_temporary_names(decode(note), query.temporary_names) for note in found.notes[: found.note_count]
        )
        self._notes = (*map(as_keywords, of_method), *notes)

    @cached_property
    def ids(self) -> list[str] | None:
        """The matches' ids, if the data has ids."""
        return self._data.ids(self.rows)

    @cached_property
    def ask_ids(self) -> list[str] | None:
        """The ids of the rows in `ask`, if the data has ids."""
        return self._data.ids(self.ask)

    @cached_property
    def explanation(self) -> Explanation:
        """Why the examples stand out, strongest reason first. Computed at first use, from the data as it is then."""
        return explain(self._query, self._handle)

    @cached_property
    def shares(self) -> NDArray[np.bool_]:
        """Whether each match shares each of `explanation.reasons`, in the shape (matches, reasons)."""
        return find_shares(self.explanation.reasons, self._data, self.rows)

    @cached_property
    def reasons(self) -> list[tuple[Reason, ...]]:
        """For each match, the reasons that it shares with the examples, strongest first."""
        return [tuple(self.explanation.reasons[place] for place in np.flatnonzero(each)) for each in self.shares]

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Every warning that the command would print. The one about "no pattern" needs `explanation`."""
        return (*self._notes, *self._pattern_note(), *self._misfit_note(), *self._data.notes)

    def _pattern_note(self) -> list[str]:
        p_value = self.explanation.p_value
        if p_value is None or p_value <= _SIGNIFICANCE:
            return []
        doubt = "the examples stand out no more than random rows do"
        return [f"no pattern: {doubt} (p = {p_value:.2g}), so doubt this result"]

    def _misfit_note(self) -> list[str]:
        places = np.flatnonzero(self.misfits)
        named = []
        for place in places[:_NAMED_MISFITS]:
            row = self.example_rows[place]
            ids = None if row is None else self._data.ids([row])
            named.append(f"example {place}" if row is None else f"row {row}" + (f" (id {ids[0]})" if ids else ""))
        listed = ", ".join(named + ["..."] * (len(places) > _NAMED_MISFITS))
        verb = "does" if len(places) == 1 else "do"
        return [f"{len(places)} of the examples {verb} not fit the others: {listed}"] if named else []

    def _columns(self, count: int, explain: bool) -> Columns:
        rows = self.rows[:count]
        columns = row_columns(self._data, rows, {"score": self.scores[:count], **({"shares": []} if explain else {})})
        if explain:
            reasons = self.explanation.reasons
            del columns["shares"]  # which has kept its name from the data's columns, and belongs after them
            columns["shares"] = [shares_in_words(reasons, each) for each in find_shares(reasons, self._data, rows)]
        if self.probabilities is not None:
            name = "probability"
            while name in columns:
                name += " (kinscan)"
            columns[name] = self.probabilities[:count]
        return columns

    def to_frame(self, *, explain: bool = False) -> "pandas.DataFrame":
        """A line for each match: row, id, score, the data's text and the probability, as in the command's CSV.

        `explain` adds the column `shares`, which names each match's strongest reasons.
        """
        return as_frame(self._columns(len(self), explain))

    def questions(self) -> "pandas.DataFrame":
        """The rows in `ask` with their text and a blank column `answer`. Filled in, it can be given as answers=."""
        if "ask" not in self._query.options:
            raise ValueError("the search chose no questions; give it ask=, such as ask=5")
        return questions_frame(self._data, self.ask, {})

    def check(self, size: int = 100) -> Check:
        """Draws a random sample of rows. Answers about them measure this result's precision and recall."""
        return Check(self._query, self._handle, size)

    @cached_property
    def curve(self) -> Curve:
        """What plot() draws."""
        handle = self._handle
        if handle.view(CResult).curve_count == 0:  # the method ranks every candidate only if it is asked to
            options = make_options({**self._query.options, "rank_all": True})
            handle = Handle("result", "kin_search", self._query.handle, options)
        found = handle.view(CResult)
        points = [(point.rank, point.score, point.probability) for point in found.curve[: found.curve_count]]
        ranks, scores, probabilities = np.array(points).reshape(-1, 3).T
        return Curve(ranks, scores, probabilities if found.probabilities else None)

    def plot(self, path: PathLike | None = None, *, ax: Any = None) -> Any:
        """Draws the scores against their rank, with the cut and the examples, and returns matplotlib's figure.

        `path` saves it as .png, .svg or .pdf. `ax` are axes to draw on.
        """
        return plot_scores(self.method, self.curve, len(self), self.example_scores, path, ax)

    def __len__(self) -> int:
        return len(self.rows)

    def __repr__(self) -> str:
        rows = ", ".join(map(str, self.rows[:8].tolist())) + (", ..." if len(self) > 8 else "")
        return printable(
            "; ".join([f"<kinscan.Result: {len(self)} rows by {self.method}: [{rows}]", *self.notes]) + ">"
        )

    def _repr_html_(self) -> str:
        estimates = {"precision": self.estimated_precision, "recall": self.estimated_recall}
        heading = [f"{self.method} found {len(self)} of {self._data.rows} rows"]
        heading += [f"estimated {name} {share:.2f}" for name, share in estimates.items() if share is not None]
        # The reasons mean something to a reader only where the dimensions have names.
        columns = self._columns(SHOWN_ROWS, explain=bool(self._data.names))
        # What kinscan adds stands before the data's own columns, of which only the first are shown.
        closing = (self.probabilities is not None) + bool(self._data.names)
        opening = [name for name in ("row", "id", "score") if name in columns] + list(columns)[::-1][:closing]
        return as_html("; ".join(heading), {name: columns[name] for name in opening} | columns, len(self), self.notes)
