"""The entry points: one search, or data that is held for many."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._calls import call
from ._data import Data
from ._embed.examples import TypedExamples
from ._options import EMBEDDING, READING, SCAN_ONLY, Options, as_list, given, make_options, methods
from ._query import Query
from ._result import Result
from ._structs import Role
from ._tables import is_arrow_path
from ._values import Matrix, PathLike, encode_path, is_path, printable

Source = Any
"""An array, a frame of pandas or polars, an Arrow table, or a path."""
Examples = ArrayLike | Iterable[Any] | PathLike
Where = Mapping[str, Any] | str | Iterable[Mapping[str, Any] | str]

# The arguments of search() that make up the query, and not its options.
_ROLES = {
    "examples": Role.EXAMPLE,
    "negatives": Role.NEGATIVE,
    "exclude": Role.EXCLUDED,
    "yes": Role.YES,
    "no": Role.NO,
    "skip": Role.SKIPPED,
}
_QUERY = frozenset({*_ROLES, "like", "answers", "where"})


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


def _is_same_file(first: PathLike, second: PathLike) -> bool:
    return os.path.exists(first) and os.path.samefile(first, second)


def _options_of_search(arguments: Options) -> Options:
    """Keeps "array", which also picks the matrix in a file of examples."""
    others = _QUERY | EMBEDDING | (READING - {"array"})
    return {name: value for name, value in arguments.items() if name not in others}


def _search(data: Data, arguments: Options, typed: TypedExamples) -> Result:
    options = _options_of_search(arguments)
    make_options(options)  # refuses a wrong one before any example is read
    query = Query(data, options)
    notes: list[str] = []
    if "like" in arguments:
        settings = {name: value for name, value in arguments.items() if name in EMBEDDING}
        vectors, notes = typed.embed(as_list(arguments["like"]), settings)
        query.add(Role.EXAMPLE, vectors)
    elif idle := sorted(arguments.keys() & EMBEDDING):
        raise ValueError(f"{idle[0]}= says how to embed the texts in like=, and there are none")
    for name, role in _ROLES.items():
        query.add(role, arguments.get(name))
    query.add_answers(arguments.get("answers"))
    query.restrict(arguments.get("where"))
    method = str(options.get("method", methods()[0].name)).lower()
    for name in () if method.startswith("scan") else (name for name in SCAN_ONLY if name in options):
        notes.append(f"{name}= does not change the result of {method}; it is for the scan")
        warnings.warn(notes[-1], stacklevel=3)
    return Result(query, notes)


class Index:
    """Data that is ready for any number of searches, from any number of threads."""

    def __init__(self, data: Source, **options: Any) -> None:
        """Takes an array, a frame or a path, and the options that say how to read it.

        A contiguous float32 array is not copied, and must stay unchanged while the index or its results are in use.
        """
        self._data = _read(data, _reading_options(options))
        self._typed = TypedExamples(self._data)

    @classmethod
    def open(cls, path: PathLike, *, verify: bool = False, **options: Any) -> "Index":
        """Maps an index file. `verify` first reads all of it against its checksums."""
        if verify:
            call("kin_index_verify_with", encode_path(path), make_options({}))
        return cls(path, **options)

    @classmethod
    def build(cls, data: Source, path: PathLike, **options: Any) -> "Index":
        """Writes an index file and opens it. A file other than Parquet or Arrow may be larger than memory."""
        options = dict(_reading_options(options))
        files = (data, options.get("metadata", ""), options.get("labels", ""))
        if all(is_path(file) and not is_arrow_path(file) for file in files):
            call("kin_index_build", encode_path(data), encode_path(path), make_options(options), None, None)
        elif os.path.exists(path) and any(is_path(file) and _is_same_file(file, path) for file in files):
            raise ValueError(f"{path}: the index would replace a file that it is made from")
        else:
            cls(data, **options).save(path, threads=options.get("threads"))
        return cls(path)

    def save(self, path: PathLike, *, threads: int | None = None) -> None:
        """Writes an index file, whole or not at all. Once opened, that is searched faster than an array."""
        call("kin_index_save", self._data.handle, encode_path(path), make_options(given({"threads": threads})))

    def search(
        self,
        examples: Examples | None = None,
        *,
        like: str | Iterable[str] | None = None,
        negatives: Examples | None = None,
        exclude: Examples | None = None,
        where: Where | None = None,
        answers: Any = None,
        yes: Examples | None = None,
        no: Examples | None = None,
        skip: Examples | None = None,
        ask: int | None = None,
        method: str | None = None,
        k: int | None = None,
        **options: Any,
    ) -> Result:
        """As kinscan.search()."""
        arguments = given(
            {"examples": examples, "like": like, "negatives": negatives, "exclude": exclude, "where": where}
            | {"answers": answers, "yes": yes, "no": no, "skip": skip, "ask": ask or None, "method": method, "k": k}
            | options
        )
        if late := sorted(arguments.keys() & READING - {"array"}):
            raise ValueError(f"{late[0]}= says how to read the data; give it when the Index is made")
        return _search(self._data, arguments, self._typed)

    def vectors(self, rows: Iterable[int] | None = None) -> Matrix:
        """A copy of the features of these rows, or of all. A table's missing cell is NaN."""
        chosen = list(range(len(self)) if rows is None else map(int, rows))
        self._data.check_rows(chosen)
        return self._data.vectors(chosen)

    @property
    def ids(self) -> list[str] | None:
        """Every row's id, if the data has ids."""
        return self._data.ids(range(len(self)))

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings from reading or embedding the data. Each result's notes repeat them."""
        return self._data.notes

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
        return printable(f"<kinscan.Index: {'; '.join(filter(None, [size, self.summary]))}>")


def search(
    data: Source,
    examples: Examples | None = None,
    *,
    like: str | Iterable[str] | None = None,
    negatives: Examples | None = None,
    exclude: Examples | None = None,
    where: Where | None = None,
    answers: Any = None,
    yes: Examples | None = None,
    no: Examples | None = None,
    skip: Examples | None = None,
    ask: int | None = None,
    method: str | None = None,
    k: int | None = None,
    **options: Any,
) -> Result:
    """Finds the set that the examples belong to.

    data       an array of shape (rows, dimensions), a frame, an Arrow table, or the path of a file or an index
    examples   row numbers, a mask of rows, ids (strings), vectors, a frame, or a path
    like       typed texts as examples, for data that kinscan.embed() made; model= names another model than the default
    negatives  examples to steer away from, in the same forms as `examples`
    exclude    rows or ids that must not be returned
    where      {column: a value or a list of values} that a match must have, or conditions such as "year>=2020"
    answers    {row or id: True, False or "skip"}, a Series, a frame of "row" or "id" and "answer", or a path
    yes, no    rows or ids that are in the result, and that never are: answers as lists
    skip       rows or ids not to ask about
    ask        how many rows to propose for the next answers, in the result's `ask`
    method     the name of one of kinscan.methods()
    k          at most this many matches; for the baselines, exactly this many
    options    the command's other flags, such as categories="auto", ignore=["age"] or threads=2

    Raises ValueError for a wrong call or unsuitable data, TypeError for a wrong type, and OSError for a file.
    """
    arguments = given(
        {"examples": examples, "like": like, "negatives": negatives, "exclude": exclude, "where": where}
        | {"answers": answers, "yes": yes, "no": no, "skip": skip, "ask": ask or None, "method": method, "k": k}
        | options
    )
    make_options(_options_of_search(arguments))  # before the data is read, which may take long
    read = _read(data, {name: value for name, value in arguments.items() if name in READING | {"threads"}})
    return _search(read, arguments, TypedExamples(read))
