"""The functions of kinscan.h, as ctypes sees them. ctypes releases the GIL for the length of every call."""

import ctypes
from ctypes import POINTER, c_bool, c_char_p, c_int, c_size_t, c_void_p
from typing import Any

from ._files import find, missing_libraries
from ._structs import CError, CMethodInfo

# These return a status, and take a kin_error after the arguments that are listed.
_FALLIBLE: dict[str, list[Any]] = {
    "kin_options_create": [c_void_p],
    "kin_options_set": [c_void_p, c_char_p, c_char_p],
    "kin_data_open": [c_char_p, c_void_p, c_void_p],
    "kin_data_wrap": [c_void_p, c_size_t, c_size_t, c_void_p, c_void_p],
    "kin_data_from_columns": [c_void_p, c_size_t, c_size_t, c_void_p, c_void_p],
    "kin_data_add_text": [c_void_p, c_char_p, c_void_p, c_bool],
    "kin_data_unchanged": [c_void_p],
    "kin_text_table_read": [c_char_p, c_bool, c_void_p, c_void_p],
    "kin_index_build": [c_char_p, c_char_p, c_void_p, c_void_p, c_void_p],
    "kin_index_save": [c_void_p, c_char_p, c_void_p],
    "kin_index_verify_with": [c_char_p, c_void_p],
    "kin_query_create": [c_void_p, c_void_p],
    "kin_query_add_rows": [c_void_p, c_int, c_void_p, c_size_t],
    "kin_query_add_ids": [c_void_p, c_int, c_void_p, c_size_t],
    "kin_query_add_vectors": [c_void_p, c_int, c_void_p, c_size_t, c_size_t],
    "kin_query_add_file": [c_void_p, c_int, c_char_p, c_void_p],
    "kin_query_add_columns": [c_void_p, c_int, c_void_p, c_size_t, c_size_t, c_void_p],
    "kin_query_add_answers": [c_void_p, c_char_p],
    "kin_query_restrict": [c_void_p, c_char_p, c_void_p, c_size_t],
    "kin_query_filter": [c_void_p, c_void_p, c_size_t],
    "kin_search": [c_void_p, c_void_p, c_void_p],
    "kin_explain": [c_void_p, c_void_p, c_void_p, c_void_p],
    "kin_check_draw": [c_void_p, c_void_p, c_void_p, c_size_t, c_void_p],
    "kin_check_add_rows": [c_void_p, c_int, c_void_p, c_size_t],
    "kin_check_add_answers": [c_void_p, c_char_p],
}
_HANDLES = ("options", "data", "text_table", "query", "result", "explanation", "check")
# The return type, then the arguments.
_INFALLIBLE: dict[str, list[Any]] = {
    "kin_version_string": [c_char_p],
    "kin_options_set_stop_flag": [None, c_void_p, POINTER(c_int)],
    "kin_method_at": [POINTER(CMethodInfo), c_size_t],
    "kin_data_rows": [c_size_t, c_void_p],
    "kin_data_dimensions": [c_size_t, c_void_p],
    "kin_data_summary": [c_char_p, c_void_p],
    "kin_data_vector": [POINTER(ctypes.c_float), c_void_p, c_size_t],
    "kin_data_name": [c_char_p, c_void_p, c_size_t],
    "kin_data_is_category": [c_bool, c_void_p, c_size_t],
    "kin_data_id": [c_void_p, c_void_p, c_size_t],
    "kin_data_text_name": [c_char_p, c_void_p, c_size_t],
    "kin_data_text": [c_void_p, c_void_p, c_size_t, c_size_t],
    **{f"kin_{noun}_free": [None, c_void_p] for noun in _HANDLES},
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
    return loaded


library = _load()
