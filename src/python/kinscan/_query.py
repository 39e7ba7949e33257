"""Examples and filters, in whichever form they come, as the library's query."""

import os
from collections.abc import Iterator, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._data import Data, is_path
from ._frames import read_examples
from ._library import EXCLUDED, Handle, call, encode, encode_all, encode_path
from ._options import Options, as_list, make_options
from ._values import as_cells, as_matrix, is_pandas, spellings


class Query:
    def __init__(self, data: Data, options: Options) -> None:
        self.data = data  # which must outlive the handle
        self.options = make_options(options)
        self.handle = Handle("query", "kin_query_create", data.handle)
        self._vector_column = options.get("array", data.vector_column)

    def add(self, role: int, given: Any) -> None:
        if isinstance(given, Iterator | Set):
            given = list(given)
        if is_path(given):
            call("kin_query_add_file", self.handle, role, encode_path(given), self.options)
        elif is_pandas(given, "DataFrame"):
            if len(given) > 0:
                self._add_vectors(role, read_examples(given, self.data.names, self._vector_column))
        elif is_pandas(given, "Series") or is_pandas(given, "Index"):
            self._add_labelled(role, given)
        elif isinstance(given, list | tuple):
            self._add_list(role, list(given))
        elif given is not None:
            self._add_array(role, np.atleast_1d(given))

    def restrict(self, where: Mapping[str, Any]) -> None:
        if not isinstance(where, Mapping):
            raise TypeError("where must be a dict such as {'year': [2020, 2021]}; exclude= takes a mask of rows")
        for column, allowed in where.items():
            values = [text for value in ([None] if allowed is None else as_list(allowed)) for text in spellings(value)]
            call("kin_query_restrict", self.handle, encode(str(column)), encode_all(values), len(values))

    def _is_row_of_frame(self, series: Any) -> bool:
        if series.index.dtype.kind in "iu":
            return bool(series.dtype.kind == "f")
        # A column of a frame with text labels has those labels; a row has the columns' names.
        labels = {str(label).lower() for label in series.index}
        return any(name and str(name).lower() in labels for name in (*self.data.names, self._vector_column))

    def _add_labelled(self, role: int, given: Any) -> None:
        """A Series or an Index, whose labels say more than its values."""
        data, kind, is_series = self.data, given.dtype.kind, is_pandas(given, "Series")
        id_place = data.id_place()
        if is_series and self._is_row_of_frame(given):
            self.add(role, given.to_frame().T.infer_objects())
        elif kind != "b" and id_place is not None and str(given.name) == data.text_names()[id_place]:
            self._add_ids(role, as_cells(given))
        elif kind == "b" and is_series and data.labels is not None and not given.index.equals(data.labels):
            raise ValueError("the mask's index is not the frame's")
        elif kind in "iu" and not is_series and data.has_own_labels():
            raise ValueError(
                "these labels of the frame's index are not its row numbers; pass frame.index.get_indexer(labels)"
            )
        elif kind in "iu":
            self._add_array(role, np.array(given.tolist()))
        else:
            self._add_list(role, given.tolist())

    def _add_list(self, role: int, items: list[Any]) -> None:
        if all(isinstance(item, os.PathLike) for item in items):
            for path in items:
                self.add(role, path)
        elif all(isinstance(item, str) for item in items):
            self._add_ids(role, items)
        elif all(isinstance(item, int | np.integer) and not isinstance(item, bool) for item in items):
            self._add_rows(role, items)
        elif any(map(is_path, items)):
            raise TypeError("a list must hold just one of row numbers, ids, vectors and paths")
        elif all(is_pandas(item, "Series") for item in items):
            for item in items:
                self.add(role, item)
        else:
            self._add_array(role, np.asarray(items))

    def _add_array(self, role: int, array: NDArray[Any]) -> None:
        kind = array.dtype.kind
        if array.size == 0:
            return
        if array.ndim > 1 or kind in "fc":
            self._add_vectors(role, np.atleast_2d(array))
        elif kind == "b":
            if array.size != self.data.rows:
                raise ValueError(f"the mask has {array.size} values, but the data has {self.data.rows} rows")
            self._add_rows(role, np.flatnonzero(array).tolist())
        elif kind in "iu":
            if role != EXCLUDED and array.size == self.data.dimensions and self.data.starts_with_whole_numbers():
                raise ValueError(
                    f"{array.size} whole numbers could be row numbers or one vector; "
                    "pass rows as a list, or the vector with the shape (1, dimensions)"
                )
            self._add_rows(role, array.tolist())
        elif all(isinstance(item, str | int | list | np.ndarray) for item in array):
            self._add_list(role, array.tolist())
        else:
            raise TypeError("examples must be row numbers, a mask, ids, vectors, a frame or a path")

    def _add_rows(self, role: int, rows: list[int]) -> None:
        # Checked here, since a negative or a huge number would wrap around on its way to the library.
        for row in (min(rows), max(rows)) if rows else ():
            if not 0 <= row < self.data.rows:
                hint = "; give ids as strings" if self.data.id_place() is not None else ""
                raise ValueError(f"there is no row {row}: the rows count from 0 to {self.data.rows - 1}{hint}")
        array = np.array(rows, np.uintp)
        call("kin_query_add_rows", self.handle, role, array.ctypes.data, len(array))

    def _add_ids(self, role: int, ids: list[str]) -> None:
        call("kin_query_add_ids", self.handle, role, encode_all(ids), len(ids))

    def _add_vectors(self, role: int, values: Any) -> None:
        matrix = as_matrix(values, "the examples")
        call("kin_query_add_vectors", self.handle, role, matrix.ctypes.data, *matrix.shape)
