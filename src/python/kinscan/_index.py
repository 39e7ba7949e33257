"""The entry points: one search, or data that is held for many."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._data import Data, is_path
from ._library import EXAMPLE, EXCLUDED, NEGATIVE, call, encode_path
from ._options import READING, SCAN_ONLY, Options, given, make_options
from ._query import Query
from ._result import Result

Path = str | os.PathLike[str]
Source = ArrayLike | Path
Examples = ArrayLike | Iterable[Any] | Path


def _reading_options(options: Options) -> Options:
    options = given(options)
    if others := {name: value for name, value in options.items() if name not in READING | {"threads"}}:
        make_options(others)  # a name that is no option at all gets the library's suggestion
        raise ValueError(f"{next(iter(others))}= is an option of search(), not of reading the data")
    return options


def _read(source: Source, options: Options) -> Data:
    data = Data(source, options)
    # The rest of the summary is routine, but ids among the features would spoil every result unseen.
    if "may be ids" in data.summary:
        warnings.warn(data.summary, stacklevel=3)
    return data


def _search(
    data: Data,
    examples: Examples,
    negatives: Examples | None,
    exclude: Examples | None,
    where: Mapping[str, Any] | None,
    options: Options,
) -> Result:
    query = Query(data, options)
    for role, members in ((EXAMPLE, examples), (NEGATIVE, negatives), (EXCLUDED, exclude)):
        query.add(role, members)
    if where is not None:
        query.restrict(where)
    result = Result(query)
    if not result.method.startswith("scan") and (idle := [name for name in SCAN_ONLY if name in options]):
        warnings.warn(f"{idle[0]}= does not change the result of {result.method}; it is for the scan", stacklevel=3)
    return result


class Index:
    """Data that is ready for any number of searches, from any number of threads."""

    def __init__(self, data: Source, **options: Any) -> None:
        """Takes an array, a frame or a path, and the options that say how to read it.

        A contiguous float32 array is not copied, and must stay unchanged while the index or its results are in use.
        """
        self._data = _read(data, _reading_options(options))

    @classmethod
    def open(cls, path: Path, *, verify: bool = False, **options: Any) -> "Index":
        """Maps an index file. `verify` first reads all of it against its checksums."""
        if verify:
            call("kin_index_verify", encode_path(path))
        return cls(path, **options)

    @classmethod
    def build(cls, data: Source, path: Path, **options: Any) -> "Index":
        """Writes an index file and opens it. A file is streamed, so it may be larger than memory."""
        options = dict(_reading_options(options))
        if isinstance(data, str | os.PathLike) and is_path(options.get("metadata", "")):
            call("kin_index_build", encode_path(data), encode_path(path), make_options(options), None, None)
        elif isinstance(data, str | os.PathLike) and os.path.exists(path) and os.path.samefile(data, path):
            raise ValueError(f"{path}: the index would replace a file that it is made from")
        else:
            cls(data, **options).save(path, threads=options.get("threads"))
        return cls(path)

    def save(self, path: Path, *, threads: int | None = None) -> None:
        """Writes an index file, whole or not at all. Once opened, that is searched faster than an array."""
        call("kin_index_save", self._data.handle, encode_path(path), make_options(given({"threads": threads})))

    def search(
        self,
        examples: Examples,
        *,
        negatives: Examples | None = None,
        exclude: Examples | None = None,
        where: Mapping[str, Any] | None = None,
        method: str | None = None,
        k: int | None = None,
        **options: Any,
    ) -> Result:
        """As kinscan.search()."""
        options = given({"method": method, "k": k, **options})
        # "array" also picks the matrix in a file of examples.
        if late := sorted(options.keys() & READING - {"array"}):
            raise ValueError(f"{late[0]}= says how to read the data; give it when the Index is made")
        return _search(self._data, examples, negatives, exclude, where, options)

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and dimensions."""
        return self._data.rows, self._data.dimensions

    @property
    def names(self) -> tuple[str, ...]:
        """The dimensions' names, if they have any."""
        return self._data.names

    @property
    def summary(self) -> str:
        """Which columns were used, and which set aside."""
        return self._data.summary

    def __len__(self) -> int:
        return self._data.rows

    def __repr__(self) -> str:
        size = f"{self._data.rows} rows of {self._data.dimensions} dimensions"
        return f"<kinscan.Index: {'; '.join(filter(None, [size, self.summary]))}>"


def search(
    data: Source,
    examples: Examples,
    *,
    negatives: Examples | None = None,
    exclude: Examples | None = None,
    where: Mapping[str, Any] | None = None,
    method: str | None = None,
    k: int | None = None,
    **options: Any,
) -> Result:
    """Finds the set that the examples belong to.

    data       an array of shape (rows, dimensions), a pandas frame, or the path of a file or an index
    examples   row numbers, a mask of rows, a list of ids (strings), vectors, a frame, or a path
    negatives  examples to steer away from, in the same forms
    exclude    rows or ids that must not be returned
    where      {column: a value or a list of values} that a match must have
    method     the name of one of kinscan.methods()
    k          at most this many matches; for the baselines, exactly this many
    options    the command's other flags, such as tail="both", ignore=["age"] or threads=2

    Raises ValueError for a wrong call or unsuitable data, TypeError for a wrong type, and OSError for a file.
    """
    options = given({"method": method, "k": k, **options})
    searching = {name: value for name, value in options.items() if name not in READING - {"array"}}
    make_options(searching)  # before the data is read, which may take long
    reading = {name: value for name, value in options.items() if name in READING | {"threads"}}
    return _search(_read(data, reading), examples, negatives, exclude, where, searching)
