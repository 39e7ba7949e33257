"""Parquet files, Arrow files and streams, and pyarrow's tables, as tables."""

import json
import os
import re
from typing import Any

import numpy as np

from .._extras import optional
from .._values import Matrix, PathLike
from .from_objects import as_words, columns_from_objects
from .table import Column, Table

_PARQUET, _ARROW_FILE, _FEATHER_1, _ARROW_STREAM = b"PAR1\x15", b"ARROW1\0\0", b"FEA1\0", b"\xff\xff\xff\xff"
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


def _first_bytes(path: PathLike) -> bytes:
    """Empty unless it is a regular file: a look at a pipe would use up its first bytes."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return b""
    with open(path, "rb") as file:
        return file.read(8)


def _is_parquet_folder(path: PathLike) -> bool:
    """Spark, Dask and pandas write a large table as a folder of parts."""
    return os.path.isdir(path) and os.fspath(path).rstrip("/").lower().endswith(".parquet")


def is_arrow_path(path: PathLike) -> bool:
    start = _first_bytes(path)
    named = os.fspath(path).lower().endswith((".parquet", ".feather"))
    marks = (_PARQUET, _ARROW_FILE, _FEATHER_1, _ARROW_STREAM, *([b"PAR1", b"FEA1"] if named else []))
    return start.startswith(marks) or _is_parquet_folder(path)


def read_arrow(path: PathLike) -> Table:
    path, start = os.fspath(path), _first_bytes(path)
    task = f"reading {path}"
    pyarrow = optional("pyarrow", "arrow", task)
    try:
        if _is_parquet_folder(path):
            table = optional("pyarrow.parquet", "arrow", task).read_table(os.path.abspath(path))
        else:
            with pyarrow.OSFile(path) as file:
                if start.startswith(b"PAR1"):
                    table = optional("pyarrow.parquet", "arrow", task).ParquetFile(file).read()
                elif start.startswith(_ARROW_STREAM):
                    table = pyarrow.ipc.open_stream(file).read_all()
                else:
                    table = optional("pyarrow.feather", "arrow", task).read_table(file)
        table.validate(full=True)
    except MemoryError:
        raise
    except (pyarrow.ArrowException, OSError) as error:
        raise ValueError(f"{path}: is cut short or damaged; pyarrow says: {error}") from None
    if table.num_rows == 0:
        raise ValueError(f"{path}: has no rows")
    return table_from_arrow(table)


def _vectors(pyarrow: Any, lists: Any) -> Matrix | None:
    """None unless all lists that are not null have one length, and hold numbers."""
    compute = optional("pyarrow.compute", "arrow", "reading lists")
    item = lists.type.value_type
    if not (pyarrow.types.is_floating(item) or pyarrow.types.is_integer(item)):
        return None
    lengths = compute.min_max(compute.list_value_length(lists)).as_py()
    if not lengths["min"] or lengths["min"] != lengths["max"]:
        return None
    matrix = np.empty((len(lists), lengths["max"]), np.float32)
    start = 0
    for chunk in lists.chunks:
        rows, filled = matrix[start : start + len(chunk)], chunk.is_valid().to_numpy(zero_copy_only=False)
        with np.errstate(over="ignore"):
            rows[filled] = chunk.flatten().to_numpy(zero_copy_only=False).reshape(-1, matrix.shape[1])
        rows[~filled] = np.nan
        start += len(chunk)
    return matrix


def _objects(pyarrow: Any, values: Any) -> list[Any]:
    """Python's own dates and times end at microseconds, and pyarrow will not round to them unasked."""
    kind = values.type
    if getattr(kind, "extension_name", "").startswith("pandas."):  # a period or an interval
        return list(values.to_pandas())
    if pyarrow.types.is_timestamp(kind) and kind.unit == "ns":
        values = values.cast(pyarrow.timestamp("us", kind.tz), safe=False)
    elif pyarrow.types.is_duration(kind) and kind.unit == "ns":
        values = values.cast(pyarrow.duration("us"), safe=False)
    elif pyarrow.types.is_time64(kind):
        values = values.cast(pyarrow.time64("us"), safe=False)
    return list(values.to_pylist())


def _columns(pyarrow: Any, name: str, values: Any) -> list[Column]:
    kind, types = values.type, pyarrow.types
    if isinstance(kind, pyarrow.BaseExtensionType):
        if kind.extension_name.startswith("pandas.") or kind.extension_name == "arrow.uuid":
            return [as_words(name, _objects(pyarrow, values))]
        stored = pyarrow.chunked_array([chunk.storage for chunk in values.chunks], kind.storage_type)
        return _columns(pyarrow, name, stored)
    if types.is_floating(kind):
        return [Column(name, values.to_numpy())]
    if types.is_integer(kind):
        return [Column.of_numbers(name, values.fill_null(0).to_numpy(), values.is_null().to_numpy())]
    if types.is_temporal(kind) or types.is_dictionary(kind):
        return [as_words(name, _objects(pyarrow, values))]
    if types.is_struct(kind):
        fields = zip(kind, values.flatten(), strict=True)
        return [column for field, part in fields for column in _columns(pyarrow, f"{name}.{field.name}", part)]
    is_list = types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind)
    if is_list and (vectors := _vectors(pyarrow, values)) is not None:
        return [Column(name, vectors)]
    return columns_from_objects(name, _objects(pyarrow, values))


def _with_types_of_pandas(pyarrow: Any, arrow: Any) -> Any:
    """Until pandas has registered its types with pyarrow, a column of periods reads as one of plain numbers."""
    if not any(
        (field.metadata or {}).get(b"ARROW:extension:name", b"").startswith(b"pandas.") for field in arrow.schema
    ):
        return arrow
    pandas = optional("pandas", "pandas", "reading pandas' periods and intervals")
    pyarrow.array(pandas.period_range("2000", periods=1).array)  # which registers them
    return arrow.cast(pyarrow.ipc.read_schema(arrow.schema.serialize()))


def _stored_index(arrow: Any) -> list[Any]:
    """pandas records its index beside the table: as the names of columns, or as a range."""
    try:
        return list(json.loads(arrow.schema.metadata[b"pandas"])["index_columns"])
    except (TypeError, KeyError, ValueError):
        return [name for name in arrow.column_names if _UNNAMED_INDEX.fullmatch(name)]


def table_from_arrow(source: Any) -> Table:
    """Takes a table, a record batch, or any object that offers Arrow's stream interface."""
    pyarrow = optional("pyarrow", "arrow", f"reading a {type(source).__name__}")
    if isinstance(source, pyarrow.RecordBatch):
        source = pyarrow.Table.from_batches([source])
    arrow = source if isinstance(source, pyarrow.Table) else pyarrow.table(source)
    if arrow.num_rows == 0:
        return Table([], 0)
    arrow = _with_types_of_pandas(pyarrow, arrow)
    stored = _stored_index(arrow)
    levels = [name for name in stored if name in arrow.column_names]
    others = [pair for pair in zip(arrow.column_names, arrow.columns, strict=True) if pair[0] not in levels]
    table = Table([column for name, values in others for column in _columns(pyarrow, name, values)], arrow.num_rows)

    name = None
    labels: list[Any] | None = None
    if len(levels) > 1:
        labels = list(zip(*(_objects(pyarrow, arrow[level]) for level in levels), strict=True))
    elif levels:
        name, labels = None if _UNNAMED_INDEX.fullmatch(levels[0]) else levels[0], _objects(pyarrow, arrow[levels[0]])
    elif stored and isinstance(span := stored[0], dict):
        name, labels = span.get("name"), list(range(span["start"], span["stop"], span["step"]))
    # A range is stale if rows were added or removed after pandas wrote it.
    if labels is not None and len(labels) == table.rows and (name is not None or labels != list(range(table.rows))):
        table.add_index(name, labels)
    return table
