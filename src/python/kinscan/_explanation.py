"""Why the examples stand out, and which of those reasons each match shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._calls import Handle
from ._data import Data
from ._library import library
from ._options import make_options
from ._query import Query
from ._structs import CExplanation
from ._values import none_if_nan

_NAMED_REASONS = 3
_ROWS_AT_ONCE = 4096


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
    is_category: bool = False
    """The dimension is one value of a column of words, so the means are the shares of rows that have it."""

    @property
    def text(self) -> str:
        """The reason as the command words it: "area_mean low", or "Contract = Month-to-month"."""
        name = self.name or f"dimension {self.index}"
        return name if self.is_category else f"{name} {'high' if self.tail == 'upper' else 'low'}"


@dataclass(frozen=True)
class Explanation:
    """`p_value` is the chance that as many random rows stand out as much, from `permutations` tries."""

    reasons: tuple[Reason, ...]
    p_value: float | None
    permutations: int


def describe(dimension: Any, data: Data) -> tuple[int, str | None, Literal["lower", "upper"]]:
    """The fields of a Dimension, from a kin_dimension."""
    return dimension.index, data.names[dimension.index] if data.names else None, "upper" if dimension.tail else "lower"


def explain(query: Query, result: Handle) -> Explanation:
    handle = Handle("explanation", "kin_explain", query.handle, make_options(query.options), result)
    found, data = handle.view(CExplanation), query.data
    reasons = tuple(
        Reason(
            *describe(each.dimension, data),
            each.example_mean,
            each.data_mean,
            each.bound,
            library.kin_data_is_category(data.handle, each.dimension.index),
        )
        for each in found.reasons[: found.reason_count]
    )
    return Explanation(reasons, none_if_nan(found.p_value), found.permutations)


def find_shares(reasons: Sequence[Reason], data: Data, rows: NDArray[np.int64]) -> NDArray[np.bool_]:
    """kin_reason_holds for every row and reason at once. A missing cell is NaN, and so is beyond no bound."""
    dimensions = np.array([reason.index for reason in reasons], np.intp)
    signs = np.array([1.0 if reason.tail == "upper" else -1.0 for reason in reasons])
    bounds = np.array([reason.bound for reason in reasons])
    shares = np.empty((len(rows), len(reasons)), np.bool_)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        shares[part] = signs * data.vectors(rows[part])[:, dimensions] > signs * bounds
    return shares


def shares_in_words(reasons: Sequence[Reason], shares: NDArray[np.bool_]) -> str:
    """One match's reasons, as in "9 of 12: area_mean low, radius_mean low, texture_mean high, ..."."""
    places = np.flatnonzero(shares)
    named = [reasons[place].text for place in places[:_NAMED_REASONS]] + ["..."] * (len(places) > _NAMED_REASONS)
    return f"{len(places)} of {len(reasons)}" + (": " + ", ".join(named) if named else "")
