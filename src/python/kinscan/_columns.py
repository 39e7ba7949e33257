"""Which columns of a frame are the features. The rules are those for tables in docs/formats.md."""

import difflib
import enum
import numbers
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._options import Options, as_list

_SAMPLE = 1000
_RESERVED = ("id", "label", "class", "target")
_GAPS = frozenset({"", "na", "n/a", "n.a.", "nan", "<na>", "null", "none", "missing", "?", "-", "--", ".", "#n/a"})
_NUMBER_AS_TEXT = re.compile(r"[-+−($€£ ]*(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?[ %$€£)]*")
_VECTOR_AS_TEXT = re.compile(
    r"(array\(|tensor\()?[\[{]\s*[-+.\d][-+.,\deE\s]*[\]}].*|([-+]?\d*\.\d+\S*\s+){2,}.*\d", re.S
)


class Kind(enum.Enum):
    NUMBER = enum.auto()
    VECTOR = enum.auto()
    TEXT = enum.auto()
    EMPTY = enum.auto()


def _kind_of_cell(cell: object) -> Kind:
    if isinstance(cell, str):
        text = cell.strip()
        if text.lower() in _GAPS:
            return Kind.EMPTY
        if _NUMBER_AS_TEXT.fullmatch(text):
            return Kind.NUMBER
        return Kind.VECTOR if _VECTOR_AS_TEXT.fullmatch(text) else Kind.TEXT
    if isinstance(cell, numbers.Number):
        return Kind.TEXT if isinstance(cell, bool) else Kind.NUMBER
    if isinstance(cell, list | tuple) or hasattr(cell, "__array__") and not np.isscalar(cell):
        array = np.asarray(cell, dtype=object).ravel()
        if array.size == 0:
            return Kind.EMPTY
        return Kind.VECTOR if isinstance(array[0], numbers.Real) else Kind.TEXT
    return Kind.TEXT


@dataclass(eq=False)
class Column:
    name: str
    values: Any  # a pandas Series
    kind: Kind

    @classmethod
    def of(cls, name: str, values: Any) -> "Column":
        if values.dtype.kind in "iufc":
            return cls(name, values, Kind.EMPTY if values.isna().all() else Kind.NUMBER)
        if values.dtype.kind in "bmM" or values.dtype.name == "category":
            return cls(name, values, Kind.TEXT)
        kinds = Counter(map(_kind_of_cell, values.dropna().iloc[:_SAMPLE]))
        if kinds.total() == kinds[Kind.EMPTY]:
            return cls(name, values, Kind.EMPTY)
        # Half is enough, so that a stray word is an error and never turns a feature into text.
        if kinds[Kind.TEXT] > kinds[Kind.NUMBER] + kinds[Kind.VECTOR]:
            return cls(name, values, Kind.TEXT)
        return cls(name, values, Kind.VECTOR if kinds[Kind.VECTOR] > kinds[Kind.NUMBER] else Kind.NUMBER)

    def is_whole(self) -> bool:
        return bool(self.values.dtype.kind in "iu")

    def is_index(self) -> bool:
        """What a frame's index becomes after a round through a file or reset_index()."""
        if self.kind is Kind.NUMBER and (self.name.startswith("Unnamed: 0") or self.name in ("", "#")):
            return True
        return self.name.lower() in ("index", "level_0") and self.is_whole()

    def looks_like_ids(self) -> bool:
        if not self.is_whole():
            return False
        counts_up = len(self.values) >= 8 and (self.values.diff().iloc[1:] == 1).all()
        return bool(re.search(r"([_ .-][iI]|.I)[dD]$", self.name) or counts_up)

    def vector_length(self) -> int:
        """The length that at least half of the vectors have, or 0: lists of tokens are no features."""
        cells = self.values.dropna().iloc[:_SAMPLE]
        lengths = Counter(
            len(re.findall(r"[\d.]+", cell)) if isinstance(cell, str) else np.size(cell) for cell in cells
        )
        length, count = lengths.most_common(1)[0]
        return int(length) if 2 * count >= len(cells) else 0

    def is_named_as_vector(self) -> bool:
        return "mbedding" in self.name or "ector" in self.name


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns)


class Columns:
    """A frame's columns, found by name: in that letter case if there is one, else in any."""

    def __init__(self, frame: Any) -> None:
        self.all = [Column.of(str(label), values) for label, values in frame.items()]
        self._exact = {column.name: column for column in self.all}
        self._folded = {column.name.lower(): column for column in reversed(self.all)}
        if len(self._exact) < len(self.all):
            repeated = next(column for column in self.all if self._exact[column.name] is not column)
            raise ValueError(f"the frame has several columns named {repeated.name!r}")

    def get(self, name: object) -> Column | None:
        return self._exact.get(str(name)) or self._folded.get(str(name).lower())

    def named(self, names: object) -> list[Column]:
        found = []
        for name in as_list(names):
            column = self.get(name)
            if column is None:
                nearest = difflib.get_close_matches(str(name), self._exact, n=1, cutoff=0)
                raise ValueError(f"there is no column {str(name)!r}; the nearest is {''.join(nearest)!r}")
            found.append(column)
        return found


def _by_content(candidates: list[Column]) -> list[Column]:
    """A column of whole vectors is the data, and any numbers beside it only describe the row."""
    numeric = [column for column in candidates if column.kind is Kind.NUMBER]
    vectors = [
        column
        for column in candidates
        if column.kind is Kind.VECTOR and (column.is_named_as_vector() or column.vector_length() > 0)
    ]
    if len(vectors) > 1:
        raise ValueError(f"several columns hold vectors: {listed(vectors)}; pick one with array=")
    if vectors and not vectors[0].is_named_as_vector() and vectors[0].vector_length() <= len(numeric):
        raise ValueError(
            f"the features could be the vectors in {listed(vectors)} or the {len(numeric)} numeric columns; "
            "name that column in array= or in ignore="
        )
    if not vectors and not numeric:
        raise ValueError("the frame has no column of numbers to use; text must be embedded first")
    return vectors or numeric


def choose_features(columns: Columns, options: Options) -> list[Column]:
    ignored = set(columns.named(options.get("ignore")))
    reserved = columns.named(options.get("id_column")) + columns.named(options.get("label_column"))
    asked = columns.named(options.get("array")) + columns.named(options.get("columns"))
    if both := [column for column in asked if column in reserved]:
        raise ValueError(f"{listed(both)} cannot be both a feature and the ids or labels")
    if not asked:
        aside = ignored.union(reserved)
        return _by_content(
            [each for each in columns.all if not (each in aside or each.name.lower() in _RESERVED or each.is_index())]
        )
    features = [column for column in dict.fromkeys(asked) if column not in ignored]
    if not features:
        raise ValueError("ignore= leaves none of columns=")
    return features
