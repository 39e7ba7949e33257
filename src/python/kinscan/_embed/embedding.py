"""kinscan.embed(): from texts to data that can be searched, and to a file of it."""

import errno
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._extras import optional
from .._index import Index
from .._tables import Column, Table
from .._tables.to_files import WRITERS, replacing, with_ids_named_id
from .._values import Matrix, PathLike, is_path, print_note
from .encoder import Embedded, Encoder
from .texts import Texts, read_texts

_VECTOR_COLUMN = "embedding"
OUTPUT_SUFFIXES = (".kin", *WRITERS)
_SECONDS_BETWEEN_LINES_IN_A_LOG = 5


def _check_output(output: PathLike, source: Any) -> None:
    """A fault here must show before the embedding, which may take hours."""
    path = Path(output)
    if path.suffix.lower() not in OUTPUT_SUFFIXES:
        raise ValueError(f"{output}: the name must end in one of {', '.join(OUTPUT_SUFFIXES)}")
    if path.suffix.lower() == ".parquet":
        optional("pyarrow.parquet", "arrow", "writing Parquet")
    if is_path(source) and os.path.exists(source) and path.exists() and path.samefile(source):
        raise ValueError(f"{output}: the vectors would replace the file of texts; choose another name")
    folder = path.resolve().parent
    fault = errno.EISDIR if path.is_dir() else errno.ENOENT if not folder.is_dir() else errno.EACCES
    if fault != errno.EACCES or not os.access(folder, os.W_OK):
        raise OSError(fault, os.strerror(fault), os.fspath(output))


def _embed_with_progress(encoder: Encoder, texts: Sequence[str], progress: bool) -> Embedded:
    """A terminal or a notebook gets a bar that goes when it is done. A log gets the bar only now and then."""
    is_live = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    pause = {} if is_live else dict.fromkeys(["delay", "mininterval"], _SECONDS_BETWEEN_LINES_IN_A_LOG)
    tqdm = optional("tqdm", "embed", "showing progress").tqdm
    with tqdm(
        total=len(texts), desc="embedding", unit=" texts", leave=not is_live, disable=not progress, **pause
    ) as bar:
        return encoder.embed(texts, bar.update)


def _count_note(marked: Any, of_one: str, of_several: str, ids: Column | None) -> list[str]:
    rows = np.flatnonzero(marked)
    if len(rows) == 0:
        return []
    first = f"row {rows[0]}" + (f" (id {ids.cells()[rows[0]]})" if ids else "")
    if len(rows) == 1:
        return [f"1 of {len(marked)} texts {of_one}: {first}"]
    return [f"{len(rows)} of {len(marked)} texts {of_several}, the first in {first}"]


def _with_vectors(texts: Texts, vectors: Matrix) -> tuple[Table, list[str]]:
    """Other vectors are left out, since a file with two columns of them could not be searched without a flag."""
    columns, notes = [], []
    for column in texts.table.columns:
        if column not in texts.columns and (column.holds_vectors or column.name.lower() == _VECTOR_COLUMN):
            notes.append(f"the new vectors take the place of the column {column.name!r}")
            continue
        if column in texts.columns:
            column.values, column.is_words = list(column.cells()), True
            column.name += " (data)" if column.name.lower() == _VECTOR_COLUMN else ""
        columns.append(column)
    return Table([*columns, Column(_VECTOR_COLUMN, vectors)], texts.table.rows, labels=texts.table.labels), notes


def _write(index: Index, table: Table, output: PathLike, threads: int | None) -> None:
    writer = WRITERS.get(Path(output).suffix.lower())
    if writer is None:
        index.save(output, threads=threads)
        return
    ids = None if index._data.id_name is None else table.find(index._data.id_name)
    with replacing(output) as file:
        writer(with_ids_named_id(table, ids), file)


def embed(
    texts: Any,
    output: PathLike | None = None,
    *,
    column: str | Sequence[str] | None = None,
    id_column: str | None = None,
    lines: bool = False,
    array: str | None = None,
    model: PathLike | None = None,
    prefix: str | None = None,
    pooling: str | None = None,
    max_tokens: int | None = None,
    threads: int | None = None,
    progress: bool = True,
) -> Index:
    """Turns texts into vectors, and returns them as an Index with the texts, the ids and the other columns.

    texts       a list of strings, a dict of them by id, a frame, or the path of a table or of a file of lines
    output      a file to write too: .kin, .jsonl, .npz or .parquet
    column      the column to embed, or several to join; by default "text", or the only column of sentences
    id_column   the column of ids
    lines       every line of the file is a text, whatever the file's name or its first line suggests
    array       which list of a JSON document holds the rows
    model       a name on the Hugging Face hub, or a folder; by default sentence-transformers/all-MiniLM-L6-v2
    prefix      put before each text, such as "query: " for the E5 models
    pooling     such as "mean" or "cls", in place of the model's own
    max_tokens  where to cut a text, in place of the model's own limit
    progress    whether to show on standard error how far it has come, and the notes

    The index's `notes` say how many texts were cut or empty. Needs `pip install 'kinscan[embed]'`.
    """
    if output is not None:
        _check_output(output, texts)
    chosen = read_texts(texts, column, id_column, lines, array)
    encoder = Encoder(model, prefix=prefix, pooling=pooling, max_tokens=max_tokens, threads=threads, progress=progress)
    cells, names = chosen.joined(), " and ".join(repr(each.name) for each in chosen.columns)
    early_notes = (*chosen.notes, *encoder.notes)
    if progress:
        for note in (*early_notes, f"embedding {names} of {len(cells)} rows with {encoder.model.name}"):
            print_note(note)
    vectors, is_cut = _embed_with_progress(encoder, cells, progress)

    table, notes = _with_vectors(chosen, vectors)
    limit = f"cut to the first {encoder.max_tokens} tokens"
    notes += _count_note(is_cut, f"was {limit}", f"were {limit}", chosen.ids)
    notes += _count_note([not cell for cell in cells], "is empty", "are empty and share one vector", chosen.ids)
    index = Index(table, array=_VECTOR_COLUMN, id_column=chosen.ids.name if chosen.ids else None, threads=threads)
    index._data.extra_notes, index._typed.encoder = (*early_notes, *notes), encoder
    if output is not None:
        _write(index, table, output, threads)
    if progress:
        for note in notes:
            print_note(note)
    return index
