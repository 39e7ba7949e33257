"""Keyword arguments as the library's options. The library checks their names and values."""

import itertools
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._calls import OptionsHandle, call
from ._library import library
from ._values import decode, encode, encode_path

# These say how the data is read, and the others how it is searched. "threads" counts for both.
READING = frozenset(
    {"array", "columns", "ignore", "categories", "missing", "id_column", "label_column", "labels", "metadata"}
)
# These say how typed examples are embedded. They are Python's own.
EMBEDDING = frozenset({"model", "prefix", "pooling"})
SCAN_ONLY = ("statistic", "tail", "alpha_max", "alpha_steps", "alpha", "p_values")

Options = Mapping[str, Any]


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    needs_k: bool
    uses_negatives: bool
    uses_answers: bool = False


def methods() -> list[Method]:
    """The search methods, the default first."""
    listed = (pointer.contents for pointer in itertools.takewhile(bool, map(library.kin_method_at, itertools.count())))
    return [
        Method(decode(each.name), decode(each.summary), each.needs_k, each.uses_negatives, each.uses_answers)
        for each in listed
    ]


def given(options: Options) -> dict[str, Any]:
    """None stands for the default. Names are folded as the library folds them."""
    return {name.lower(): value for name, value in options.items() if value is not None}


def as_list(value: object) -> list[Any]:
    """One value or several. A string is one, whatever it holds."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [] if value is None else [value]
    return list(value)


def _texts(name: str, value: Any) -> list[bytes]:
    if name in ("columns", "ignore", "categories"):
        if name == "columns" and not as_list(value):
            raise ValueError("columns must name at least one column")
        # The library reads a list as CSV, and adds each to the last.
        return [encode('"' + str(column).replace('"', '""') + '"') for column in as_list(value)]
    return [encode_path(value if isinstance(value, os.PathLike) else str(value))]


def make_options(options: Options) -> OptionsHandle:
    """Raises ValueError for an unknown name or an unsuitable value."""
    handle = OptionsHandle()
    for name, value in options.items():
        for text in _texts(name, value):
            call("kin_options_set", handle, encode(name), text)
    return handle
