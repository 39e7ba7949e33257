"""Data frames and the files that only Python reads, as one kind of table."""

from collections import Counter
from typing import Any

from .._values import is_from, is_path
from .from_arrow import is_arrow_path, read_arrow, table_from_arrow
from .from_pandas import table_from_pandas
from .from_polars import table_from_polars
from .table import Column, Table

__all__ = ["Column", "Table", "as_table", "is_arrow_path"]


def _convert(source: Any) -> Table | None:
    if isinstance(source, Table):
        return source
    if is_path(source):
        return read_arrow(source) if is_arrow_path(source) else None
    if is_from(source, "pandas", "DataFrame"):
        return table_from_pandas(source) if len(source) > 0 else Table([], 0)
    if is_from(source, "polars", "DataFrame", "LazyFrame"):
        frame = source.lazy().collect()
        return table_from_polars(frame) if len(frame) > 0 else Table([], 0)
    # A single column may offer the stream too, but has no columns of its own.
    offers_stream = hasattr(source, "__arrow_c_stream__") and (hasattr(source, "schema") or hasattr(source, "columns"))
    return table_from_arrow(source) if offers_stream or is_from(source, "pyarrow", "Table", "RecordBatch") else None


def as_table(source: Any) -> Table | None:
    """None unless `source` is a frame of pandas or polars, an Arrow table, or the path of a Parquet or Arrow file."""
    table = _convert(source)
    for name, count in Counter(column.name for column in table.columns).items() if table else ():
        if count > 1:
            raise ValueError(f"{source if is_path(source) else 'the frame'} has several columns named {name!r}")
    return table
