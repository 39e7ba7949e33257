"""The library's data handle, made from a path, an array or a table."""

import contextlib
import ctypes
import itertools
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ._calls import Handle, call, rewording
from ._keywords import as_keywords
from ._library import library
from ._options import Options, make_options
from ._tables import Column, Table, as_table
from ._tables.from_pandas import counts_from_zero
from ._tables.to_files import as_temporary_file, with_ids_named_id
from ._values import Matrix, as_matrix, as_text, decode, encode, encode_all, encode_path, is_path

# The parts of the library's summary that hold no surprise. The others are warnings.
_ROUTINE = re.compile(r"using |decimal commas|set aside '(?!.* \((text: |empty|a running number))")


def _metadata_table(metadata: Any) -> Table | None:
    """None for a file that the library reads itself."""
    if isinstance(metadata, Mapping):
        cells = {str(name): [values] if isinstance(values, str) else values for name, values in metadata.items()}
        columns = [Column(name, [as_text(value) for value in values]) for name, values in cells.items()]
        return Table(columns, min((len(column.values) for column in columns), default=0))
    table = as_table(metadata)
    if table is None and metadata is not None and not is_path(metadata):
        raise TypeError("metadata must be a path, a frame, or a dict such as {'text': sentences}")
    if table and table.index and table.index.name == "index":  # labels without a name are left from some selection
        table = Table([column for column in table.columns if column is not table.index], table.rows)
    return table and Table([column for column in table.columns if not column.holds_vectors], table.rows, table.index)


class Data:
    def __init__(self, source: Any, options: Options) -> None:
        self.labels: Any = None  # a pandas frame's index
        self.extra_notes: tuple[str, ...] = ()
        options = dict(options)
        table = as_table(source)
        with contextlib.ExitStack() as stack:
            by_position = self._prepare_annotations(table is not None or is_path(source), options, stack)
            if table is not None:
                with rewording("^the table", str(source) if is_path(source) else "the frame"):
                    self._take_table(table, options)
            elif is_path(source):
                self.handle = Handle("data", "kin_data_open", encode_path(source), make_options(options))
            else:
                self._wrap(source, options)
        self.summary = as_keywords(decode(library.kin_data_summary(self.handle)))
        self.rows: int = library.kin_data_rows(self.handle)
        self.dimensions: int = library.kin_data_dimensions(self.handle)
        self.names = self._list(library.kin_data_name)
        if by_position:
            self._add_metadata(*by_position)

    @staticmethod
    def _prepare_annotations(
        may_have_ids: bool, options: dict[str, Any], stack: contextlib.ExitStack
    ) -> tuple[Table, Column | None] | None:
        """The library joins by id, but only files, so a table that needs that becomes a temporary file in `options`.

        Returns metadata that is to be added by position instead, and its column of ids.
        """
        if is_path(options.get("labels")) and (labels := as_table(options["labels"])):
            options["labels"] = stack.enter_context(as_temporary_file(with_ids_named_id(labels, labels.ids())))
        metadata = _metadata_table(options.get("metadata"))
        if metadata is None:
            return None
        del options["metadata"]
        id_column = options.get("id_column")
        ids = metadata.ids() if id_column is None else metadata.find(id_column)
        if may_have_ids and ids and all(len(column.values) == metadata.rows for column in metadata.columns):
            named = metadata if id_column else with_ids_named_id(metadata, ids)
            options["metadata"] = stack.enter_context(as_temporary_file(named))
            stack.enter_context(rewording(re.escape(options["metadata"]), "the metadata"))
            return None
        if id_column is not None and ids is None and not may_have_ids:
            raise ValueError(f"the metadata has no column {id_column!r}")
        if ids:
            options.pop("id_column", None)
        return metadata, ids

    def _wrap(self, source: Any, options: Options) -> None:
        if unusable := sorted(options.keys() & {"array", "columns", "ignore", "categories", "label_column"}):
            raise ValueError(f"{unusable[0]}= picks columns by name, and an array has none; slice it instead")
        values = as_matrix(source, "the data")
        arguments = values.ctypes, *values.shape, make_options(options)
        self.handle = Handle("data", "kin_data_wrap", *arguments, borrows=values)

    def _take_table(self, table: Table, options: Options) -> None:
        if table.rows == 0:
            raise ValueError("the frame has no rows")
        if table.index and table.ids() is table.index:
            options = {"id_column": table.index.name, **options}
        arguments = table.for_library(), len(table.columns), table.rows, make_options(options)
        self.handle = Handle("data", "kin_data_from_columns", *arguments)
        self.labels = table.labels

    def _add_metadata(self, metadata: Table, ids: Column | None) -> None:
        for column in metadata.columns:
            name, cells = column.name, column.cells()
            if len(cells) != self.rows:
                raise ValueError(f"the metadata {name!r} has {len(cells)} values, but the data has {self.rows} rows")
            if name in self.text_names():
                raise ValueError(f"the data already has a column named {name!r}")
            call("kin_data_add_text", self.handle, encode(name), encode_all(cells), column is ids)

    def _list(self, name_at: Any) -> tuple[str, ...]:
        names = (name_at(self.handle, place) for place in itertools.count())
        return tuple(map(decode, itertools.takewhile(lambda name: name is not None, names)))

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings from reading the data."""
        parts = filter(None, self.summary.split("; "))
        return (*(part for part in parts if not _ROUTINE.match(part)), *self.extra_notes)

    def text_names(self) -> tuple[str, ...]:
        return self._list(library.kin_data_text_name)

    @cached_property
    def id_place(self) -> int | None:
        """Which text column holds the ids: the one whose first cell is the very same string."""
        first = library.kin_data_id(self.handle, 0)
        places = range(len(self.text_names()))
        return next((place for place in places if library.kin_data_text(self.handle, place, 0) == first), None)

    @property
    def id_name(self) -> str | None:
        return None if self.id_place is None else self.text_names()[self.id_place]

    def cells(self, place: int, rows: Iterable[int]) -> list[str]:
        cells = [decode(ctypes.string_at(library.kin_data_text(self.handle, place, int(row)))) for row in rows]
        call("kin_data_unchanged", self.handle)
        return cells

    def ids(self, rows: Iterable[int]) -> list[str] | None:
        return None if self.id_place is None else self.cells(self.id_place, rows)

    def vectors(self, rows: Iterable[int]) -> Matrix:
        """A copy of these rows' features."""
        rows = list(map(int, rows))
        matrix = np.empty((len(rows), self.dimensions), np.float32)
        start, size = matrix.ctypes.data, 4 * self.dimensions
        for place, row in enumerate(rows):
            ctypes.memmove(start + place * size, library.kin_data_vector(self.handle, row), size)
        call("kin_data_unchanged", self.handle)
        return matrix

    def check_rows(self, rows: list[int]) -> None:
        """A negative or a huge number would wrap around on its way to the library."""
        for row in (min(rows), max(rows)) if rows else ():
            if not 0 <= row < self.rows:
                hint = "; give ids as strings" if self.id_place is not None else ""
                raise ValueError(f"there is no row {row}: the rows count from 0 to {self.rows - 1}{hint}")

    def has_vectors_from(self, column: str) -> bool:
        return f"using the vectors in '{column}'" in self.summary

    def has_own_labels(self) -> bool:
        """Whether the data is a frame whose index holds whole numbers that are not the row numbers."""
        return self.labels is not None and self.labels.dtype.kind in "iu" and not counts_from_zero(self.labels)
