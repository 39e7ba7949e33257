"""Examples and filters, in whichever form they come, as the library's query."""

import os
import re
from collections.abc import Iterator, Mapping, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._answers import add_answers
from ._calls import Handle, call, rewording
from ._data import Data
from ._options import Options, as_list, make_options
from ._structs import Role
from ._tables import Table, as_table
from ._values import as_matrix, as_text, encode, encode_all, encode_path, is_from, is_path, spellings

_ROLES_OF_VECTORS = (Role.EXAMPLE, Role.NEGATIVE)


class Query:
    def __init__(self, data: Data, options: Options) -> None:
        self.data, self.options = data, options
        self.handle = Handle("query", "kin_query_create", data.handle, borrows=data.handle)
        self.temporary_names: list[str | None] = []

    def add(self, role: Role, given: Any) -> None:
        if isinstance(given, Iterator | Set):
            given = list(given)
        if isinstance(given, str) and self._add_if_id(role, given):
            return
        if (table := as_table(given)) is not None:
            with rewording("^the table of examples", str(given) if is_path(given) else "the frame of examples"):
                self._add_table(role, table)
        elif is_path(given):
            call("kin_query_add_file", self.handle, role, encode_path(given), make_options(self.options))
        elif is_from(given, "pandas", "Series", "Index"):
            self._add_labelled(role, given)
        elif is_from(given, "polars", "Series") and given.name == self.data.id_name and given.dtype.is_integer():
            self._add_ids(role, [as_text(each) for each in given])
        elif isinstance(given, list | tuple):
            self._add_list(role, list(given))
        elif given is not None:
            self._add_array(role, np.atleast_1d(given))

    def add_answers(self, answers: Any) -> None:
        if answers is not None:
            self.temporary_names.append(add_answers("kin_query_add_answers", self.handle, answers, self.data))

    def restrict(self, where: Any) -> None:
        """A dict gives the values that each column may have. A string is a condition, as for --where."""
        conditions = [where] if isinstance(where, str | Mapping) else as_list(where)
        if not all(isinstance(each, str | Mapping) for each in conditions):
            raise TypeError(
                "where must be a dict such as {'year': [2020, 2021]}, or conditions such as 'year>=2020'; "
                "exclude= takes a mask of rows"
            )
        if written := [each for each in conditions if isinstance(each, str)]:
            call("kin_query_filter", self.handle, encode_all(written), len(written))
        for column, allowed in (pair for each in conditions if isinstance(each, Mapping) for pair in each.items()):
            values = [text for value in ([None] if allowed is None else as_list(allowed)) for text in spellings(value)]
            call("kin_query_restrict", self.handle, encode(str(column)), encode_all(values), len(values))

    def _add_if_id(self, role: Role, word: str) -> bool:
        """One string is an id if a row has it, and else the path of a file."""
        try:
            self._add_ids(role, [word])
        except ValueError as error:
            if role not in _ROLES_OF_VECTORS or not re.search("no row has the id|has no id column", str(error)):
                raise
            if word == "-" or os.path.exists(word):
                return False
            raise _NoSuchIdOrFile(f"{error}; nor is there a file {word!r}") from None
        return True

    def _add_table(self, role: Role, table: Table) -> None:
        if table.rows == 0:
            return
        named = table.has_names() or self.data.names[:1] == ("0",)
        if not named:
            table = Table([column for column in table.columns if column is not table.index], table.rows)
        columns = table.for_library(named=named)
        same = next((column.name for column in table.columns if self.data.has_vectors_from(column.name)), None)
        options = make_options(self.options if same is None else {"array": same, **self.options})
        call("kin_query_add_columns", self.handle, role, columns, len(columns), table.rows, options)

    def _is_row_of_frame(self, series: Any) -> bool:
        if series.index.dtype.kind in "iu":
            return bool(series.dtype.kind == "f")
        # A column of a frame with text labels has those labels; a row has the columns' names.
        labels = {str(label).lower() for label in series.index}
        has_features = not labels.isdisjoint(name.lower() for name in self.data.names)
        return has_features or any(self.data.has_vectors_from(str(label)) for label in series.index)

    def _add_labelled(self, role: Role, given: Any) -> None:
        """A Series or an Index, whose labels say more than its values."""
        data, kind, is_series = self.data, given.dtype.kind, is_from(given, "pandas", "Series")
        if is_series and self._is_row_of_frame(given):
            self.add(role, given.to_frame().T.infer_objects())
        elif kind != "b" and str(given.name) == data.id_name:
            self._add_ids(role, [as_text(each) for each in given])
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

    def _add_list(self, role: Role, items: list[Any]) -> None:
        if all(isinstance(item, os.PathLike) for item in items):
            for path in items:
                self.add(role, path)
        elif all(isinstance(item, str) for item in items):
            self._add_ids(role, items)
        elif all(isinstance(item, int | np.integer) and not isinstance(item, bool) for item in items):
            self._add_rows(role, items)
        elif any(map(is_path, items)):
            raise TypeError("a list must hold just one of row numbers, ids, vectors and paths")
        elif all(is_from(item, "pandas", "Series") for item in items):
            for item in items:
                self.add(role, item)
        else:
            self._add_array(role, np.asarray(items))

    def _add_array(self, role: Role, array: NDArray[Any]) -> None:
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
            if role in _ROLES_OF_VECTORS and array.size == self.data.dimensions and self._data_has_whole_numbers():
                raise ValueError(
                    f"{array.size} whole numbers could be row numbers or one vector; "
                    "pass rows as a list, or the vector with the shape (1, dimensions)"
                )
            self._add_rows(role, array.tolist())
        elif all(isinstance(item, str | int | list | np.ndarray) for item in array):
            self._add_list(role, array.tolist())
        else:
            raise TypeError("examples must be row numbers, a mask, ids, vectors, a frame or a path")

    def _data_has_whole_numbers(self) -> bool:
        first = self.data.vectors([0])
        return bool((first == np.round(first)).all())

    def _add_rows(self, role: Role, rows: list[int]) -> None:
        self.data.check_rows(rows)
        array = np.array(rows, np.uintp)
        call("kin_query_add_rows", self.handle, role, array.ctypes, len(array))

    def _add_ids(self, role: Role, ids: list[str]) -> None:
        call("kin_query_add_ids", self.handle, role, encode_all(ids), len(ids))

    def _add_vectors(self, role: Role, values: Any) -> None:
        matrix = as_matrix(values, "the examples")
        call("kin_query_add_vectors", self.handle, role, matrix.ctypes, *matrix.shape)


class _NoSuchIdOrFile(FileNotFoundError, ValueError):
    """A string that could have been meant as either, so a handler for either fault catches it."""
