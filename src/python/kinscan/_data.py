"""The library's data handle, made from a path, an array or a frame."""

import ctypes
import itertools
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._frames import counts_from_zero, read_frame
from ._library import Handle, as_keywords, call, decode, encode, encode_all, encode_path, library
from ._options import READING, Options, make_options
from ._values import Matrix, as_cells, as_matrix, is_pandas


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


class Data:
    def __init__(self, source: Any, options: Options) -> None:
        options = dict(options)
        metadata = None if is_path(options.get("metadata")) else options.pop("metadata", None)
        id_column = None if metadata is None else options.pop("id_column", None)
        self.vector_column: str | None = None
        self.labels: Any = None  # a frame's index
        if is_path(source):
            self.handle = Handle("data", "kin_data_open", encode_path(source), make_options(options))
            self.summary = as_keywords(decode(library.kin_data_summary(self.handle)))
        elif is_pandas(source, "DataFrame"):
            if metadata is not None or options.keys() & {"metadata", "labels"}:
                raise ValueError("a frame takes no metadata= or labels=; add those columns to the frame")
            self._take_frame(source, options)
        else:
            if unusable := sorted(options.keys() & {"array", "columns", "ignore", "label_column"}):
                raise ValueError(f"{unusable[0]}= picks columns by name, and an array has none; slice it instead")
            self._wrap(as_matrix(source, "the data"), options)
            self.summary = ""
        self.rows: int = library.kin_data_rows(self.handle)
        self.dimensions: int = library.kin_data_dimensions(self.handle)
        self.names = self._list(library.kin_data_name)
        if metadata is not None:
            self._add_metadata(metadata, id_column)

    def _wrap(self, values: Matrix, options: Options) -> None:
        self._borrowed = values
        self.handle = Handle("data", "kin_data_wrap", values.ctypes.data, *values.shape, make_options(options))

    def _take_frame(self, frame: Any, options: Options) -> None:
        make_options(options)  # refuses a wrong value, as for a file
        table = read_frame(frame, options)
        self._wrap(table.values, {name: value for name, value in options.items() if name not in READING})
        if table.names:
            call("kin_data_set_names", self.handle, encode_all(table.names))
        self._add_texts(table.texts, table.id_column)
        self.vector_column, self.labels, self.summary = table.vector_column, frame.index, table.summary

    def _add_texts(self, texts: Mapping[str, list[str]], id_column: str | None) -> None:
        for name, cells in texts.items():
            call("kin_data_add_text", self.handle, encode(name), encode_all(cells), name == id_column)

    def _add_metadata(self, metadata: Any, id_column: object) -> None:
        if not isinstance(metadata, Mapping) and not is_pandas(metadata, "DataFrame"):
            raise TypeError("metadata must be a path, a frame, or a dict such as {'text': sentences}")
        texts: dict[str, list[str]] = {}
        for label, values in metadata.items():
            name, cells = str(label), as_cells([values] if isinstance(values, str) else values)
            if len(cells) != self.rows:
                raise ValueError(f"the metadata {name!r} has {len(cells)} values, but the data has {self.rows} rows")
            if name in texts or name in self.text_names():
                raise ValueError(f"the data already has a column named {name!r}")
            texts[name] = cells
        wanted = ("id", "ids") if id_column is None else (str(id_column),)
        ids = next((name for each in wanted for name in texts if name.lower() == each.lower()), None)
        if ids is None and id_column is not None:
            raise ValueError(f"the metadata has no column {id_column!r}")
        self._add_texts(texts, ids)

    def _list(self, name_at: Any) -> tuple[str, ...]:
        names = (name_at(self.handle, place) for place in itertools.count())
        return tuple(map(decode, itertools.takewhile(lambda name: name is not None, names)))

    def text_names(self) -> tuple[str, ...]:
        return self._list(library.kin_data_text_name)

    def id_place(self) -> int | None:
        """Which text column holds the ids: the one whose first cell is the very same string."""
        first = library.kin_data_id(self.handle, 0)
        places = range(len(self.text_names()))
        return next((place for place in places if library.kin_data_text(self.handle, place, 0) == first), None)

    def cells(self, place: int, rows: Iterable[int]) -> list[str]:
        return [decode(ctypes.string_at(library.kin_data_text(self.handle, place, row))) for row in rows]

    def has_own_labels(self) -> bool:
        """Whether the data is a frame whose index holds whole numbers that are not the row numbers."""
        return self.labels is not None and self.labels.dtype.kind in "iu" and not counts_from_zero(self.labels)

    def starts_with_whole_numbers(self) -> bool:
        return all(value.is_integer() for value in library.kin_data_vector(self.handle, 0)[: self.dimensions])
