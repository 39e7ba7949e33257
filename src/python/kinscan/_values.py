"""Python's values as the library's: matrices of float32, and text."""

import datetime
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float32]


def is_pandas(value: object, kind: str) -> bool:
    """Without importing pandas, which is optional: whoever holds a frame has imported it."""
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def as_matrix(values: Any, what: str) -> Matrix:
    """Copies only if the values are not already contiguous float32."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise ValueError(f"{what} must have no masked values")
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be a dense array of real numbers, not a {type(values).__name__} of {array.dtype}")
    if array.ndim == 3 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 2:
        raise ValueError(f"{what} must have the shape (rows, dimensions), not {array.shape}")
    with np.errstate(over="ignore"):  # refused later, with its place
        return np.require(array, np.float32, ("C", "A"))


def as_text(value: object) -> str:
    """One spelling for cells, ids and filters, so that 2020 finds the 2020.0 of a column with gaps."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def spellings(value: object) -> set[str]:
    """How a cell may hold this value. A file's cells are as they were written."""
    if isinstance(value, bool | np.bool_):
        return {str(value), str(value).lower(), str(value).upper()}
    return {as_text(value), str(value)} if isinstance(value, float | np.floating) else {as_text(value)}


def as_cells(values: Any) -> list[str]:
    """A column as text. What pandas counts as missing is empty."""
    if is_pandas(values, "Series"):
        return ["" if gap else as_text(value) for value, gap in zip(values.array, values.isna(), strict=True)]
    return [as_text(value) for value in values]
