"""Writing a table as a file that the library reads."""

import contextlib
import json
import os
import secrets
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from .._extras import optional
from .._values import PathLike, well_formed
from .table import Column, Table

_ROWS_IN_A_PARQUET_GROUP = 65536


def with_ids_named_id(table: Table, ids: Column | None) -> Table:
    """A file cannot mark its column of ids except by the name."""
    if ids is None or ids is table.find("id"):
        return table
    others = [
        Column(f"{column.name} (data)", column.values) if column.name.lower() == "id" else column
        for column in table.columns
        if column is not ids
    ]
    return Table([Column("id", ids.values, is_words=True), *others], table.rows)


def _json_cells(column: Column) -> Iterator[str]:
    if isinstance(column.values, list):
        return (json.dumps(cell and well_formed(cell), ensure_ascii=False) for cell in column.values)
    if column.holds_vectors:
        # Nine digits tell any two 32-bit floats apart.
        layout = "[" + ",".join(["%.9g"] * column.values.shape[1]) + "]"
        return ("null" if np.isnan(row).any() else layout % tuple(row.tolist()) for row in column.values)
    return (json.dumps(cell) if cell.endswith("inf") else cell or "null" for cell in column.cells())


def write_json_lines(table: Table, file: IO[bytes]) -> None:
    keys = [json.dumps(well_formed(column.name), ensure_ascii=False) for column in table.columns]
    for cells in zip(*map(_json_cells, table.columns), strict=True):
        file.write(("{" + ", ".join(f"{key}: {cell}" for key, cell in zip(keys, cells, strict=True)) + "}\n").encode())


def write_npz(table: Table, file: IO[bytes]) -> None:
    """numpy.savez takes the names as keywords, and so cannot store a column that is called "file"."""
    with zipfile.ZipFile(file, "w") as archive:
        for column in table.columns:
            member = zipfile.ZipInfo(f"{column.name}.npy")
            array = column.values if column.holds_vectors else np.array(list(map(well_formed, column.cells())))
            # Every text is padded to the length of the longest, which compression takes back.
            member.compress_type = zipfile.ZIP_STORED if column.holds_vectors else zipfile.ZIP_DEFLATED
            with archive.open(member, "w", force_zip64=True) as stream:
                np.save(stream, np.asarray(array))


def write_parquet(table: Table, file: IO[bytes]) -> None:
    pyarrow = optional("pyarrow", "arrow", "writing Parquet")

    def array(column: Column) -> Any:
        if isinstance(column.values, list):
            return pyarrow.array([cell and well_formed(cell) for cell in column.values], pyarrow.large_string())
        if column.holds_vectors:
            return pyarrow.FixedSizeListArray.from_arrays(column.values.ravel(), column.values.shape[1])
        return pyarrow.array(column.values, from_pandas=True)  # which makes a null of NaN

    arrow = pyarrow.table(list(map(array, table.columns)), names=[column.name for column in table.columns])
    optional("pyarrow.parquet", "arrow", "writing Parquet").write_table(arrow, file, _ROWS_IN_A_PARQUET_GROUP)


WRITERS: dict[str, Callable[[Table, IO[bytes]], None]] = {
    ".jsonl": write_json_lines,
    ".npz": write_npz,
    ".parquet": write_parquet,
}


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """A file to write, which appears at `path` whole or not at all."""
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".kinscan-{secrets.token_hex(6)}.tmp")
    try:
        with open(temporary, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
    finally:
        temporary.unlink(missing_ok=True)


@contextlib.contextmanager
def as_temporary_file(table: Table) -> Iterator[str]:
    """The path of a copy in JSON Lines, for where the library takes only a file."""
    with tempfile.NamedTemporaryFile(prefix="kinscan-", suffix=".jsonl") as file:
        write_json_lines(table, file)
        file.flush()
        yield file.name
