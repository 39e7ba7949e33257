"""Python's values as the library's, and back: matrices of float32, numbers and text."""

import ctypes
import datetime
import math
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float32]
PathLike = str | os.PathLike[str]

_LONGEST_BINARY_ID = 32  # bytes, as in a hash
_NOT_IN_C_STRINGS = re.compile("[\0\ud800-\udfff]")
# Control characters, and those that turn the direction of what follows.
_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def is_path(value: object) -> TypeGuard[PathLike]:
    return isinstance(value, str | os.PathLike)


def is_from(value: object, package: str, *classes: str) -> bool:
    """isinstance without importing an optional package: whoever holds one of its objects has imported it."""
    return any(isinstance(value, getattr(sys.modules.get(package), name, ())) for name in classes)


def as_matrix(values: Any, what: str) -> Matrix:
    """Copies only if the values are not already contiguous float32."""
    if isinstance(values, np.ma.MaskedArray) and np.any(values.mask):
        raise ValueError(f"{what} must have no masked values")
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        advice = "; kinscan.embed() turns texts into vectors" if array.ndim == 1 and array.dtype.kind in "OU" else ""
        raise TypeError(
            f"{what} must be a dense array of real numbers, not a {type(values).__name__} of {array.dtype}{advice}"
        )
    if array.ndim == 3 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 2:
        raise ValueError(f"{what} must have the shape (rows, dimensions), not {array.shape}")
    with np.errstate(over="ignore"):  # refused later, with its place
        return np.require(array, np.float32, ("C", "A"))


def copy_array(pointer: Any, count: int, dtype: type) -> NDArray[Any]:
    return np.ctypeslib.as_array(pointer, (count,)).astype(dtype) if count else np.empty(0, dtype)


def none_if_nan(value: float) -> float | None:
    return None if math.isnan(value) else value


def is_missing(value: object) -> bool:
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def as_text(value: object) -> str:
    """One spelling for cells, ids and filters, so that 2020 finds the 2020.0 of a column with gaps."""
    if isinstance(value, str):
        return value
    if is_missing(value):
        return ""
    if isinstance(value, bytes):
        try:
            return value.decode()
        except UnicodeDecodeError:
            return value.hex() if len(value) <= _LONGEST_BINARY_ID else f"<{len(value)} bytes>"
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value.tolist() if isinstance(value, np.ndarray) else value)


def spellings(value: object) -> set[str]:
    """How a cell may hold this value. A file's cells are as they were written."""
    if isinstance(value, bool | np.bool_):
        return {str(value), str(value).lower(), str(value).upper()}
    return {as_text(value), str(value)} if isinstance(value, float | np.floating) else {as_text(value)}


def printable(text: str) -> str:
    """The text on one line, with nothing that a terminal would act on."""
    return _UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\n\r" else "\ufffd", text)


def print_note(note: str) -> None:
    print(f"kinscan: {printable(note)}", file=sys.stderr)


def well_formed(text: str) -> str:
    """Replaces what a C string in UTF-8 cannot hold: NUL, and half of a surrogate pair."""
    return text if text.isascii() and "\0" not in text else _NOT_IN_C_STRINGS.sub("\ufffd", text)


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def _without_nul(text: bytes) -> bytes:
    if b"\0" in text:
        raise ValueError("names and paths must not hold a NUL character")
    return text


def encode(name: str) -> bytes:
    return _without_nul(name.encode())


def encode_path(path: PathLike) -> bytes:
    return _without_nul(os.fsencode(path))


def encode_all(texts: Sequence[str | None]) -> ctypes.Array[ctypes.c_char_p]:
    array = (ctypes.c_char_p * len(texts))()
    array[:] = [None if text is None else well_formed(text).encode() for text in texts]
    return array
