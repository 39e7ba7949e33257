"""A person's answers, in whichever form they come. The library reads them all as a file, so that one rule holds."""

import csv
import numbers
import re
import tempfile
from collections.abc import Iterable, Mapping
from typing import Any

from ._calls import Handle, call, rewording
from ._data import Data
from ._tables import Table, as_table
from ._values import as_text, encode_path, is_from, is_missing, is_path, well_formed

_FORMS = "answers must be a dict such as {17: True, 'a7': 'no'}, pairs of that kind, a Series, a frame or a path"

Line = tuple[str, str, str]
"""A row, an id and an answer, of which any may be empty."""


def _line(key: object, answer: object, data: Data) -> Line:
    if isinstance(key, str):
        return "", key, as_text(answer)
    if isinstance(key, bool) or not isinstance(key, numbers.Integral):
        raise TypeError(f"an answer must be about a row number or an id, not about {key!r}")
    data.check_rows([int(key)])
    return str(key), "", as_text(answer)


def _rows_of_labels(labels: Any, data: Data) -> list[Any]:
    """What the index of a Series or a frame of answers stands for: ids, labels of the data's frame, or rows."""
    if labels.name is not None and str(labels.name) in ("id", data.id_name):
        return [as_text(label) for label in labels]
    if labels.name == "row" or not data.has_own_labels() or labels.dtype.kind not in "iu":
        return list(labels)
    if not data.labels.is_unique:
        raise ValueError("the frame's index repeats labels, so it cannot name rows; give the answers as a dict")
    rows = data.labels.get_indexer(labels)
    if (rows < 0).any():
        raise ValueError(f"the frame's index has no label {labels[rows < 0][0]}; give row numbers as a dict")
    return list(rows)


def _lines_of_table(table: Table, data: Data) -> list[Line]:
    answers = table.find("answer") or table.find("answers")
    rows, ids = table.find("row"), (data.id_name and table.find(data.id_name)) or table.find("id")
    if answers and (rows or ids):
        blank = [""] * table.rows
        return list(zip(rows.cells() if rows else blank, ids.cells() if ids else blank, answers.cells(), strict=True))
    # Answers that were added as a column to part of the data's own frame keep that frame's labels.
    if answers and table.labels is not None and data.labels is not None:
        pairs = zip(_rows_of_labels(table.labels, data), answers.cells(), strict=True)
        return [_line(key, answer, data) for key, answer in pairs]
    raise ValueError("a table of answers needs a column 'answer', and a column 'row' or 'id'")


def _lines(answers: Any, data: Data) -> list[Line] | None:
    """None for a file that the library reads as it is."""
    if (table := as_table(answers)) is not None:
        return _lines_of_table(table, data) if table.rows else []
    if is_path(answers):
        return None
    if is_from(answers, "pandas", "Series"):
        answers = zip(_rows_of_labels(answers.index, data), answers.tolist(), strict=True)
    if not isinstance(answers, Iterable):
        raise TypeError(_FORMS)
    pairs = list(answers.items() if isinstance(answers, Mapping) else answers)
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise TypeError(_FORMS)
    return [_line(key, answer, data) for key, answer in pairs if not is_missing(answer)]


def add_answers(function: str, handle: Handle, answers: Any, data: Data) -> str | None:
    """Gives the answers to a query or a check. Returns the name of any temporary file, which its notes may cite."""
    lines = _lines(answers, data)
    if lines is None:
        call(function, handle, encode_path(answers))
        return None
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", newline="", prefix="kinscan-", suffix=".csv") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        writer.writerow(["row", "id", "answer"])
        writer.writerows([well_formed(cell) for cell in line] for line in lines)
        file.flush()
        with rewording(rf"{re.escape(file.name)}(: line \d+)?", "answers"):
            call(function, handle, encode_path(file.name))
    return file.name


def without_temporary_names(note: str, names: Iterable[str | None]) -> str:
    for name in filter(None, names):
        note = note.replace(name, "the answers, as a CSV file with a header")
    return note
