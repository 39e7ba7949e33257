"""Which texts to embed, and what else describes their rows."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._keywords import as_keywords
from .._options import as_list
from .._tables import Column, Table, as_table, is_arrow_path
from .._tables.from_objects import columns_from_objects
from .._tables.from_text import read_text
from .._values import PathLike, is_from, is_missing, is_path

_NAME_OF_A_TABLE = re.compile(r"\.(csv|tsv|tab|psv|jsonl?|ndjson|arff)(\.gz)?$", re.IGNORECASE)
_SAMPLE = 200
# Three words, or a few characters of a script that is written without spaces.
_SENTENCE = re.compile(r"[^\W\d]\S*\s+\S+\s+\S*[^\W\d]|[\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]{4}")
_LETTER = re.compile(r"[^\W\d]")
_FIRST_LINE_OF_A_TABLE = re.compile(r'\[?\s*\{".*|\[$|("?\w*"?[,;\t])+"?\w+"?')
_MOST_WORDS_IN_A_NAME = 3


@dataclass
class Texts:
    table: Table
    columns: list[Column]
    """Those whose cells are embedded."""
    ids: Column | None
    notes: list[str]

    def joined(self) -> list[str]:
        return [join_cells(cells) for cells in zip(*(column.cells() for column in self.columns), strict=True)]


def join_cells(cells: Iterable[str]) -> str:
    return " ".join(filter(None, map(str.strip, cells)))


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns[:20]) + (", ..." if len(columns) > 20 else "")


def _read_lines(path: PathLike, is_sure: bool) -> tuple[Table, list[str]]:
    """A line's id is its number, as an editor or grep -n shows it."""
    lines = read_text(path, as_lines=True).columns[0].cells()
    if not is_sure and _FIRST_LINE_OF_A_TABLE.fullmatch(lines[0]):
        advice = as_keywords("name its column of texts with --column, or give --lines if every line is a text")
        raise ValueError(f"{path}: line 1 looks like the start of a table; {advice}")
    filled = {str(number): line for number, line in enumerate(lines, 1) if line.strip()}
    empty = int(next(reversed(filled), 0)) - len(filled)
    notes = [f"skipped {empty} empty line{'s' * (empty > 1)}; each text's id is its line number"] if empty else []
    return Table([Column("id", list(filled)), Column("text", list(filled.values()))], len(filled)), notes


def _as_table(source: Any) -> Table:
    if is_from(source, "pandas", "Series"):
        source = source.to_frame("text" if source.name is None else source.name)
    if (table := as_table(source)) is not None:
        return table
    if isinstance(source, Mapping):  # of ids to texts
        ids = columns_from_objects("id", list(source))
        return Table(ids + _as_table(source.values()).columns, len(source))
    if not isinstance(source, Iterable):
        raise TypeError("texts must be a list of strings, a dict of them by id, a frame or a path")
    cells = [None if is_missing(cell) else cell for cell in getattr(source, "to_pylist", lambda: source)()]
    for row, cell in enumerate(cells):
        if cell is not None and not isinstance(cell, str):
            raise TypeError(f"text {row} is a {type(cell).__name__}, not a string")
    return Table([Column("text", cells)], len(cells))


def _named(table: Table, name: object) -> Column:
    column = table.find(name)
    if column is None:
        raise ValueError(f"there is no column {str(name)!r}; the columns are {_listed(table.columns)}")
    if column.holds_vectors:
        raise ValueError(f"the column {column.name!r} holds vectors, not text")
    return column


def _mostly_matches(pattern: re.Pattern[str], column: Column) -> bool:
    sample = [cell for cell in column.values[:: max(1, len(column.values) // _SAMPLE)] if cell]
    return 2 * sum(bool(pattern.search(cell[:200])) for cell in sample) > len(sample)


def _guess_column(table: Table, ids: Column | None) -> Column:
    """The one that is named "text", or else the only one of sentences."""
    texts = [column for column in table.columns if isinstance(column.values, list) and column is not ids]
    if (named := table.find("text")) in texts and named:
        return named
    fitting = [column for column in texts if _mostly_matches(_SENTENCE if len(texts) > 1 else _LETTER, column)]
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        problem = f"several columns hold sentences: {_listed(fitting)}; name one or more with --column"
    else:
        problem = f"no column seems to hold sentences; name one of {_listed(table.columns)} with --column"
    raise ValueError(as_keywords(problem))


def _choose(table: Table, column: object, id_column: object, notes: list[str]) -> Texts:
    if table.rows == 0:
        raise ValueError("there are no texts to embed")
    ids = table.ids() if id_column is None else _named(table, id_column)
    names = [part for name in as_list(column) for part in ([name] if table.find(name) else str(name).split(","))]
    texts = Texts(table, [_named(table, name) for name in names] or [_guess_column(table, ids)], ids, notes)
    if not any(texts.joined()):
        raise ValueError(f"every cell of {_listed(texts.columns)} is empty")
    return texts


def _refuse_text_as_header(name: str) -> None:
    """A file without a header would lose its first text."""
    if len(name.split()) > _MOST_WORDS_IN_A_NAME:
        advice = "if it is the header, name it with --column; if not, add a header, or give --lines for a text a line"
        raise ValueError(f"line 1, {name[:60]!r}, could be a header or the first text; {as_keywords(advice)}")


def read_texts(source: Any, column: object, id_column: object, lines: bool, array: str | None) -> Texts:
    """`column` is one name or several, whose cells are then joined. None leaves the choice to this function."""
    names_columns = column is not None or id_column is not None or array is not None
    is_text_file = is_path(source) and not is_arrow_path(source)
    notes: list[str] = []
    if lines and (names_columns or not is_text_file):
        raise ValueError(as_keywords("with --lines the texts must be a file of text, and no column can be named"))
    if not is_text_file:
        table = _as_table(source)
    elif not lines and (names_columns or _NAME_OF_A_TABLE.search(os.fspath(source))):
        table = read_text(source, as_lines=False, array=array)
    else:
        table, notes = _read_lines(source, is_sure=lines)
    try:
        texts = _choose(table, column, id_column, notes)
        if is_text_file and column is None:
            _refuse_text_as_header(texts.columns[0].name)
        return texts
    except ValueError as error:
        raise ValueError(f"{source}: {error}" if is_path(source) else str(error)) from None
