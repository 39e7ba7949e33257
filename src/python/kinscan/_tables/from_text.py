"""A file as a table of text, read by the library."""

from .._calls import Handle
from .._options import given, make_options
from .._structs import CTextTable
from .._values import PathLike, decode, encode_path
from .table import Column, Table


def read_text(path: PathLike, *, as_lines: bool, array: str | None = None) -> Table:
    """With `as_lines` there is one column, "text", with a cell for every line."""
    handle = Handle(
        "text_table", "kin_text_table_read", encode_path(path), as_lines, make_options(given({"array": array}))
    )
    found = handle.view(CTextTable)
    columns = found.columns[: found.column_count]
    return Table(
        [Column(decode(each.name), list(map(decode, each.texts[: found.rows]))) for each in columns], found.rows
    )
