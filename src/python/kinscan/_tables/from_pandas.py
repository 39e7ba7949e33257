"""A pandas frame as a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .from_objects import as_words, columns_from_objects
from .table import Column, Table


def counts_from_zero(labels: Any) -> bool:
    """Whether a frame's index has no labels but the positions."""
    return labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels)))


def _columns(name: str, series: Any) -> list[Column]:
    kind = series.dtype.kind
    if series.dtype.name == "category" or kind in "mM":
        return [as_words(name, series.tolist())]
    if kind == "c":
        raise ValueError(f"the column {name!r} holds {series.dtype}, not real numbers")
    if kind in "iuf" and isinstance(series.dtype, np.dtype):
        return [Column.of_numbers(name, series.to_numpy())]
    if kind in "iuf":  # a nullable or a sparse type
        plain = {"i": np.int64, "u": np.uint64, "f": np.float64}[kind]
        return [Column.of_numbers(name, series.fillna(0).to_numpy(plain), np.asarray(series.isna()))]
    cells = series.tolist()
    columns = columns_from_objects(name, cells)
    # A column of dicts also stays whole, under its own name, unless it holds the vectors.
    if any(isinstance(cell, Mapping) for cell in cells) and not any(
        column.name == name or column.holds_vectors for column in columns
    ):
        columns.insert(0, as_words(name, cells))
    return columns


def table_from_pandas(frame: Any) -> Table:
    columns = [column for label, series in frame.items() for column in _columns(str(label), series)]
    table = Table(columns, len(frame), labels=frame.index)
    if frame.index.name is not None or not counts_from_zero(frame.index):
        table.add_index(frame.index.name, frame.index.to_flat_index().tolist())
    return table
