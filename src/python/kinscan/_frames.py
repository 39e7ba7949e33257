"""A pandas frame as a matrix, with the names of its dimensions and the text that describes its rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._columns import Column, Columns, Kind, choose_features, listed
from ._options import Options
from ._values import Matrix, as_cells, as_text

# More unused numeric columns than this are dropped: as text they could outweigh the matrix many times.
_MOST_SPARE_COLUMNS = 64


@dataclass
class Table:
    values: Matrix
    names: list[str]  # empty if the vectors came whole from the column `vector_column`
    vector_column: str | None
    texts: dict[str, list[str]]
    id_column: str | None
    summary: str


def _refuse(column: Column, row: int, problem: str) -> ValueError:
    return ValueError(f"row {row}, column {column.name!r}: {problem}")


def _convert_cells(column: Column, expected: str) -> list[Any]:
    converted = []
    for row, cell in enumerate(column.values):
        try:
            converted.append(np.asarray(np.nan if cell is None else cell, dtype=np.float32))
        except (TypeError, ValueError):
            advice = "convert the column, set it aside with ignore=, or pass the path of the file that it came from"
            raise _refuse(column, row, f"{as_text(cell)[:40]!r} is not {expected}; {advice}") from None
    return converted


def _vectors(column: Column) -> Matrix:
    vectors = _convert_cells(column, "a vector")
    length = column.vector_length() or vectors[0].size
    for row, vector in enumerate(vectors):
        if vector.shape not in ((length,), (1, length)):
            found = f"the shape {vector.shape}" if vector.ndim else "no vector"
            raise _refuse(column, row, f"has {found}, where the others have {length} values")
    return np.stack([vector.ravel() for vector in vectors])


def _numbers(column: Column) -> Any:
    if column.values.dtype.kind in "biuf":
        return column.values.to_numpy(np.float32, na_value=np.nan)
    if column.values.dtype.kind in "cmM":
        raise ValueError(f"the column {column.name!r} holds {column.values.dtype}, not real numbers")
    cells = _convert_cells(column, "a plain number")
    for row, cell in enumerate(cells):
        if cell.ndim > 0:
            raise _refuse(column, row, "has a vector, where the others have one number")
    return cells


def _matrix(features: list[Column]) -> Matrix:
    vectors = [column for column in features if column.kind is Kind.VECTOR]
    if vectors and len(features) > 1:
        raise ValueError(f"{listed(vectors[:1])} holds whole vectors, so it must be the only feature")
    with np.errstate(over="ignore"):  # refused below, with its place
        matrix = _vectors(vectors[0]) if vectors else np.array([_numbers(column) for column in features]).T
    finite = np.isfinite(matrix)
    if not finite.all():
        row, place = divmod(int(np.argmin(finite)), matrix.shape[1])
        problem = "a value is missing, infinite or too large for a 32-bit float"
        raise _refuse(features[0 if vectors else place], row, problem)
    return np.ascontiguousarray(matrix, np.float32)


def _summary(features: list[Column], aside: list[Column]) -> str:
    if features[0].kind is Kind.VECTOR:
        parts = [f"using the vectors in {listed(features)}"]
    elif len(features) == 1:
        parts = [f"using the numeric column {listed(features)}"]
    else:
        parts = [f"using {len(features)} numeric columns, {features[0].name!r} to {features[-1].name!r}"]
    if aside:
        parts.append(f"set aside {listed(aside[:10])}" + (f" and {len(aside) - 10} more" if len(aside) > 10 else ""))
    if suspects := [column for column in features if column.looks_like_ids()]:
        parts.append(f"{listed(suspects)} may be ids, which ignore= sets aside")
    return "; ".join(parts)


def counts_from_zero(labels: Any) -> bool:
    """Whether a frame's index, or its columns, have no labels but their positions."""
    return labels.dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels)))


def read_frame(frame: Any, options: Options) -> Table:
    if len(frame) == 0:
        raise ValueError("the frame has no rows")
    columns = Columns(frame)
    features = choose_features(columns, options)
    chosen = set(features)
    aside = [column for column in columns.all if column not in chosen]
    usual = [column for column in map(columns.get, ("id", "ids")) if column in aside]
    ids = next(iter(columns.named(options.get("id_column")) + usual), None)

    spare = [column for column in aside if column.kind is Kind.NUMBER]
    dropped = {Kind.VECTOR, Kind.NUMBER} if len(spare) > _MOST_SPARE_COLUMNS else {Kind.VECTOR}
    wanted = [ids, *columns.named(options.get("label_column"))]
    texts = {column.name: as_cells(column.values) for column in aside if column.kind not in dropped or column in wanted}
    id_column = ids.name if ids else None
    if frame.index.name is not None or not counts_from_zero(frame.index):
        name = "index" if frame.index.name is None else str(frame.index.name)
        name = f"{name} (index)" if columns.get(name) else name
        texts[name] = as_cells(frame.index.to_flat_index().to_series())
        id_column = id_column or name

    names = [column.name for column in features]
    vector_column = names.pop() if features[0].kind is Kind.VECTOR else None
    return Table(_matrix(features), names, vector_column, texts, id_column, _summary(features, aside))


def read_examples(frame: Any, names: Sequence[str], vector_column: str | None) -> Matrix:
    """Matches the columns to the data's `names` if both have names, and otherwise by position."""
    columns = Columns(frame)
    found = [column for column in map(columns.get, names) if column]
    if names and len(set(found)) == len(names):
        return _matrix(found)
    holds_vectors = any(column.kind is Kind.VECTOR for column in columns.all)
    if names and not counts_from_zero(frame.columns) and (found or not holds_vectors):
        missing = [name for name in names if not columns.get(name)] or names
        raise ValueError(f"the examples lack the data's columns {', '.join(map(repr, missing[:10]))}")
    return _matrix(choose_features(columns, {"array": vector_column if columns.get(vector_column) else None}))
