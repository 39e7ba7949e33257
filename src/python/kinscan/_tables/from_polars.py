"""A polars frame as a table. polars does not bring pyarrow, so this does without it."""

import sys
from typing import Any

import numpy as np

from .from_objects import as_words, columns_from_objects
from .table import Column, Table


def _columns(name: str, series: Any) -> list[Column]:
    polars, kind = sys.modules["polars"], series.dtype
    if kind.is_float():
        return [Column(name, series.to_numpy())]
    if kind.is_integer() and kind.base_type().__name__ not in ("Int128", "UInt128"):
        return [Column.of_numbers(name, series.fill_null(0).to_numpy(), series.is_null().to_numpy())]
    if kind.is_temporal() or kind in (polars.Categorical, polars.Enum):
        return [as_words(name, series.to_list())]
    if kind == polars.Struct:
        return [column for part in series.struct.unnest() for column in _columns(f"{name}.{part.name}", part)]
    if kind in (polars.List, polars.Array) and kind.inner.is_numeric() and series.null_count() == 0:
        lengths = series.list.len().unique().to_list() if kind == polars.List else [kind.size]
        if len(lengths) == 1 and lengths[0] > 0:
            numbers = series.explode().cast(polars.Float32).to_numpy()
            return [Column(name, np.reshape(numbers, (len(series), lengths[0])))]
    return columns_from_objects(name, series.to_list())


def table_from_polars(frame: Any) -> Table:
    return Table([column for series in frame for column in _columns(series.name, series)], frame.height)
