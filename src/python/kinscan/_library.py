"""kinscan.h as ctypes sees it. ctypes releases the GIL for the length of every call."""

import ctypes
import errno
import os
import re
import weakref
from collections.abc import Sequence
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any

from ._files import find, missing_libraries

ERROR_SYSTEM, ERROR_MEMORY = 3, 4
EXAMPLE, NEGATIVE, EXCLUDED = range(3)
NO_ROW = c_size_t(-1).value


class CError(ctypes.Structure):
    _fields_ = [("status", c_int), ("message", ctypes.c_char * 1024)]


class CMethodInfo(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("summary", c_char_p), ("needs_k", c_bool), ("uses_negatives", c_bool)]


class CDimension(ctypes.Structure):
    _fields_ = [("index", c_size_t), ("tail", c_int)]


class CResult(ctypes.Structure):
    _fields_ = [
        ("method", c_char_p),
        ("count", c_size_t),
        ("ranked", c_size_t),
        ("rows", POINTER(c_size_t)),
        ("scores", POINTER(c_double)),
        ("example_count", c_size_t),
        ("example_rows", POINTER(c_size_t)),
        ("example_scores", POINTER(c_double)),
        ("misfits", POINTER(c_bool)),
        ("estimated_recall", c_double),
        ("note_count", c_size_t),
        ("notes", POINTER(c_char_p)),
        ("score", c_double),
        ("alpha", c_double),
        ("dimension_score", c_double),
        ("dimension_alpha", c_double),
        ("dimension_count", c_size_t),
        ("dimensions", POINTER(CDimension)),
        ("probabilities", POINTER(c_double)),
        ("estimated_precision", c_double),
        ("size_low", c_size_t),
        ("size_high", c_size_t),
        ("curve_count", c_size_t),
        ("curve", ctypes.c_void_p),
        ("ask_count", c_size_t),
        ("ask", POINTER(c_size_t)),
        ("yes_count", c_size_t),
        ("no_count", c_size_t),
    ]


class CReason(ctypes.Structure):
    _fields_ = [("dimension", CDimension), ("example_mean", c_double), ("data_mean", c_double), ("bound", c_double)]


class CExplanation(ctypes.Structure):
    _fields_ = [
        ("p_value", c_double),
        ("permutations", c_size_t),
        ("reason_count", c_size_t),
        ("reasons", POINTER(CReason)),
    ]


# These return a status, and take a kin_error after the arguments that are listed.
_FALLIBLE: dict[str, list[Any]] = {
    "kin_options_create": [c_void_p],
    "kin_options_set": [c_void_p, c_char_p, c_char_p],
    "kin_data_open": [c_char_p, c_void_p, c_void_p],
    "kin_data_wrap": [c_void_p, c_size_t, c_size_t, c_void_p, c_void_p],
    "kin_data_set_names": [c_void_p, c_void_p],
    "kin_data_add_text": [c_void_p, c_char_p, c_void_p, c_bool],
    "kin_index_build": [c_char_p, c_char_p, c_void_p, c_void_p, c_void_p],
    "kin_index_save": [c_void_p, c_char_p, c_void_p],
    "kin_index_verify": [c_char_p],
    "kin_query_create": [c_void_p, c_void_p],
    "kin_query_add_rows": [c_void_p, c_int, c_void_p, c_size_t],
    "kin_query_add_ids": [c_void_p, c_int, c_void_p, c_size_t],
    "kin_query_add_vectors": [c_void_p, c_int, c_void_p, c_size_t, c_size_t],
    "kin_query_add_file": [c_void_p, c_int, c_char_p, c_void_p],
    "kin_query_restrict": [c_void_p, c_char_p, c_void_p, c_size_t],
    "kin_search": [c_void_p, c_void_p, c_void_p],
    "kin_explain": [c_void_p, c_void_p, c_void_p, c_void_p],
}
# The return type, then the arguments.
_INFALLIBLE: dict[str, list[Any]] = {
    "kin_version_string": [c_char_p],
    "kin_method_at": [POINTER(CMethodInfo), c_size_t],
    "kin_data_rows": [c_size_t, c_void_p],
    "kin_data_dimensions": [c_size_t, c_void_p],
    "kin_data_summary": [c_char_p, c_void_p],
    "kin_data_vector": [POINTER(ctypes.c_float), c_void_p, c_size_t],
    "kin_data_name": [c_char_p, c_void_p, c_size_t],
    "kin_data_id": [c_void_p, c_void_p, c_size_t],
    "kin_data_text_name": [c_char_p, c_void_p, c_size_t],
    "kin_data_text": [c_void_p, c_void_p, c_size_t, c_size_t],
    **{f"kin_{noun}_free": [None, c_void_p] for noun in ("options", "data", "query", "result", "explanation")},
}


def _load() -> ctypes.CDLL:
    path = find("libkinscan.so")
    try:
        loaded = ctypes.CDLL(str(path))
    except OSError as error:
        raise ImportError(missing_libraries(path) or f"kinscan cannot load its library: {error}") from None
    signatures = _INFALLIBLE | {name: [c_int, *arguments, POINTER(CError)] for name, arguments in _FALLIBLE.items()}
    for name, (returned, *arguments) in signatures.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = returned, arguments
    # A forked child, as in multiprocessing, would wait for ever on OpenMP's threads, which it does not inherit.
    # So they are ended before a fork; the next search starts them again.
    omp_pause_soft = 1
    os.register_at_fork(before=lambda: loaded.omp_pause_resource_all(omp_pause_soft))
    return loaded


library = _load()


def as_keywords(message: str) -> str:
    """The library's advice names the command's flags."""
    flags = r"(?<= )--?(array|columns|ignore|id-column|metadata|method|k)\b ?(?:NAME|FILE)?"
    return re.sub(flags, lambda flag: flag[1].replace("-", "_") + ("= " if flag[0].endswith(" ") else "="), message)


def _exception(error: CError) -> Exception:
    message = as_keywords(decode(error.message))
    if error.status != ERROR_SYSTEM:
        return MemoryError(message) if error.status == ERROR_MEMORY else ValueError(message)
    # Given the number, OSError picks its subclass, such as FileNotFoundError.
    numbers = [number for number in errno.errorcode if message.endswith(f": {os.strerror(number)}")]
    return OSError(*numbers[:1], message)


def call(name: str, *arguments: object) -> None:
    """Calls a function that returns a status, and raises its error."""
    error = CError()
    if getattr(library, name)(*arguments, error) != 0:
        raise _exception(error)


class Handle:
    """What the function `name` makes, freed with the last reference. ctypes takes it in place of the pointer."""

    def __init__(self, noun: str, name: str, *arguments: object) -> None:
        self._as_parameter_ = c_void_p()
        call(name, *arguments, ctypes.byref(self._as_parameter_))
        finalizer: Any = weakref.finalize(self, getattr(library, f"kin_{noun}_free"), self._as_parameter_)
        finalizer.atexit = False  # a daemon thread may still be searching then

    def view(self, structure: type[ctypes.Structure]) -> Any:
        return ctypes.cast(self._as_parameter_, POINTER(structure)).contents

    def __reduce__(self) -> str:
        raise TypeError("an Index or a Result cannot be pickled; pass on the index file's path, or the result's rows")


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def _whole(text: bytes) -> bytes:
    if b"\0" in text:
        raise ValueError("names, paths and text must not hold a NUL character")
    return text


def encode(text: str) -> bytes:
    return _whole(text.encode())


def encode_path(path: str | os.PathLike[str]) -> bytes:
    return _whole(os.fsencode(path))


def encode_all(texts: Sequence[str]) -> ctypes.Array[c_char_p]:
    array = (c_char_p * len(texts))()
    array[:] = [encode(text) for text in texts]
    return array
