"""Columns from cells that may be any Python objects."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._values import Matrix, as_text, is_missing
from .table import Column


def _is_sequence(cell: Any) -> bool:
    return isinstance(cell, list | tuple) or (hasattr(cell, "__array__") and np.ndim(cell) > 0)


def _as_vector(cell: Any) -> Matrix | None:
    """None unless the cell is a sequence of numbers, perhaps in the shape (1, length)."""
    if not _is_sequence(cell):
        return None
    first = cell
    while _is_sequence(first) and len(first) > 0:
        first = next(iter(first))
    if isinstance(first, str | bytes | bool | np.bool_) or _is_sequence(first):
        return None
    try:
        with np.errstate(over="ignore"):
            vector = np.asarray(cell, np.float32)
    except (TypeError, ValueError):
        return None
    return vector.ravel() if vector.shape[:-1] in ((), (1,)) else None


def _as_vectors(cells: Sequence[object]) -> Matrix | None:
    """None unless all cells that are not missing are vectors of one length."""
    first: Any = cells[0]
    is_plain = isinstance(first, np.ndarray) and first.ndim == 1 and first.size > 0 and first.dtype.kind in "iuf"
    if is_plain and all(
        isinstance(cell, np.ndarray) and (cell.shape, cell.dtype) == (first.shape, first.dtype) for cell in cells
    ):
        with np.errstate(over="ignore"):
            return np.array(cells, np.float32)  # the usual case, several times quicker than cell by cell
    matrix = None
    for row, cell in enumerate(cells):
        if cell is None:
            continue
        vector = _as_vector(cell)
        if vector is None or (matrix is not None and len(vector) != matrix.shape[1]):
            return None
        if matrix is None:
            matrix = np.full((len(cells), len(vector)), np.nan, np.float32)
        matrix[row] = vector
    return matrix


def as_words(name: str, cells: Sequence[object]) -> Column:
    return Column(name, [None if is_missing(cell) else as_text(cell) for cell in cells], is_words=True)


def _fields(name: str, records: Sequence[Any]) -> list[Column]:
    """Each key becomes a column, named as in JSON Lines: "meta.year"."""
    keys = dict.fromkeys(key for record in records if record for key in record)
    return [
        column
        for key in keys
        for column in columns_from_objects(f"{name}.{key}", [record.get(key) if record else None for record in records])
    ]


def columns_from_objects(name: str, cells: Sequence[Any]) -> list[Column]:
    """One column, or one for each key if the cells are dicts."""
    cells = [None if is_missing(cell) else cell for cell in cells]
    filled = [cell for cell in cells if cell is not None]
    if all(isinstance(cell, str) for cell in filled):
        return [Column(name, cells)]
    if all(isinstance(cell, Mapping) for cell in filled):
        return _fields(name, cells)
    # An API wraps its one answer in a list: {"data": [{"embedding": [...]}]}.
    if all(_is_sequence(cell) and len(cell) == 1 and isinstance(next(iter(cell)), Mapping) for cell in filled):
        return _fields(name, [None if cell is None else next(iter(cell)) for cell in cells])
    if all(isinstance(cell, float) for cell in filled):
        return [Column(name, np.array(cells, np.float64))]
    if (vectors := _as_vectors(cells)) is not None:
        return [Column(name, vectors)]
    return [Column(name, [None if cell is None else _as_written(cell) for cell in cells])]


def _as_written(cell: Any) -> str:
    """The cell as a file would hold it. The library then reads a mixed column by the same rule as a file's."""
    if _is_sequence(cell) and _as_vector(cell) is not None:
        return str(np.asarray(cell).ravel().tolist())
    return as_text(cell)
