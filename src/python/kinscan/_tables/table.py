"""A table in memory, as the library takes it. What its columns mean is for the library to decide."""

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._structs import CTableColumn
from .._values import as_text, encode_all, well_formed

_LARGEST_EXACT_INTEGER = 2**53  # of a double


@dataclass(eq=False)
class Column:
    """Holds a number, a vector or a text for each row. A missing number is NaN, and a missing text is None."""

    name: str
    values: NDArray[Any] | list[str | None]
    is_words: bool = False
    """The texts name things, even if they are written with digits."""

    @classmethod
    def of_numbers(cls, name: str, numbers: NDArray[Any], missing: NDArray[np.bool_] | None = None) -> "Column":
        """Integers that a double would round, as long ids are, go as text."""
        if missing is None or not missing.any():
            missing = None
        if numbers.dtype.kind != "f" and max(int(numbers.max()), -int(numbers.min())) > _LARGEST_EXACT_INTEGER:
            gaps = [False] * len(numbers) if missing is None else missing.tolist()
            return cls(name, [None if gap else str(number) for number, gap in zip(numbers, gaps, strict=True)])
        return cls(name, numbers if missing is None else np.where(missing, np.nan, numbers))

    @property
    def holds_vectors(self) -> bool:
        return isinstance(self.values, np.ndarray) and self.values.ndim == 2

    def cells(self) -> list[str]:
        """The column as text, in which a missing cell is empty."""
        return [as_text(value) for value in self.values]


@dataclass
class Table:
    columns: list[Column]
    rows: int
    index: Column | None = None
    """The labels of a pandas index other than 0, 1, 2. It is one of `columns`."""
    labels: Any = field(default=None, repr=False)
    """The pandas index itself, if the table was a pandas frame."""

    def find(self, name: object) -> Column | None:
        """In this letter case if there is such a column, and else in any."""
        exact = (column for column in self.columns if column.name == str(name))
        folded = (column for column in self.columns if column.name.lower() == str(name).lower())
        return next(exact, None) or next(folded, None)

    def add_index(self, name: object, labels: Sequence[object]) -> None:
        name = "index" if name is None else str(name)
        cells: list[str | None] = [as_text(label) for label in labels]
        self.index = Column(f"{name} (index)" if self.find(name) else name, cells, is_words=True)
        self.columns.append(self.index)

    def ids(self) -> Column | None:
        """The column that names the rows unless the caller picks one."""
        return self.find("id") or self.find("ids") or self.index

    def has_names(self) -> bool:
        """pandas numbers the columns of a frame that was made from a bare array."""
        names = [column.name for column in self.columns if column is not self.index]
        return names != [str(place) for place in range(len(names))]

    def for_library(self, *, named: bool = True) -> ctypes.Array[CTableColumn]:
        """An array of kin_table_column, which keeps what it points to alive."""
        converted = (CTableColumn * len(self.columns))()
        arrays = vars(converted).setdefault("arrays", [])
        for target, column in zip(converted, self.columns, strict=True):
            target.name, target.is_words = well_formed(column.name).encode() if named else None, column.is_words
            if isinstance(column.values, list):
                target.texts = encode_all(column.values)
                continue
            with np.errstate(over="ignore"):  # the library refuses an infinity, with its place
                array = np.require(column.values, np.float32 if column.holds_vectors else np.float64, ("C", "A"))
            arrays.append(array)
            if column.holds_vectors:
                target.vectors, target.width = array.ctypes.data, array.shape[1]
            else:
                target.numbers = array.ctypes.data
        return converted
