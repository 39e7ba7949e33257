"""Rows with their text, as a pandas frame or as a notebook's table."""

import html
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._data import Data
from ._extras import optional
from ._values import printable

SHOWN_ROWS = 20
_SHOWN_COLUMNS = 16
_WIDEST_CELL = 200

Columns = dict[str, Any]


def row_columns(data: Data, rows: NDArray[np.int64], own: Mapping[str, Any]) -> Columns:
    """The row, the id, the columns `own`, then the data's text. A name of the data's that is taken gets a suffix."""
    ids = data.ids(rows)
    columns: Columns = {"row": rows, **({} if ids is None else {"id": ids}), **own}
    for place, name in enumerate(data.text_names()):
        while name in columns or name == "id":
            name += " (data)"
        if place != data.id_place:
            columns[name] = data.cells(place, rows)
    return columns


def as_frame(columns: Columns) -> Any:
    return optional("pandas", "pandas", "making a frame").DataFrame(columns)


def questions_frame(data: Data, rows: NDArray[np.int64], own: Mapping[str, Any]) -> Any:
    """With a blank column of answers, so that the frame can be filled in and handed back."""
    return as_frame(row_columns(data, rows, {"answer": np.full(len(rows), None), **own}))


def _escaped(text: str) -> str:
    """A notebook would set whatever stands between two dollar signs as a formula, unless a tag parts them."""
    return html.escape(printable(text)).replace("$", "<span>$</span>")


def _cell(tag: str, value: object) -> str:
    if isinstance(value, str):
        shown = value if len(value) <= _WIDEST_CELL else value[: _WIDEST_CELL - 1] + "…"
        return f'<{tag} style="text-align: left">{_escaped(shown)}</{tag}>'
    return f"<{tag}>{value:.4g}</{tag}>" if isinstance(value, float) else f"<{tag}>{value}</{tag}>"


def as_html(heading: str, columns: Columns, total: int, notes: Iterable[str]) -> str:
    """`columns` holds the first of `total` rows."""
    names = list(columns)[:_SHOWN_COLUMNS]
    lines = list(zip(*(columns[name] for name in names), strict=True))
    omitted = [
        *([f"The first {len(lines)} of {total} rows are shown."] if total > len(lines) else []),
        *([f"The first {len(names)} of {len(columns)} columns are shown."] if len(columns) > len(names) else []),
    ]
    return "\n".join(
        [
            '<div class="tex2jax_ignore mathjax_ignore">',
            f"<p><b>{_escaped(heading)}</b></p>",
            *(f"<p>Note: {_escaped(note)}</p>" for note in notes),
            "<table>",
            f"<thead><tr>{''.join(_cell('th', name) for name in names)}</tr></thead>",
            "<tbody>",
            *(f"<tr>{''.join(_cell('td', value) for value in line)}</tr>" for line in lines),
            "</tbody>",
            "</table>",
            *([f"<p>{' '.join(omitted)} <code>to_frame()</code> has all.</p>"] if omitted else []),
            "</div>",
        ]
    )
