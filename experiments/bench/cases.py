"""The data that is searched, the queries, and what a search gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.int64]
Matrix = NDArray[np.float32]

DATA = Path(__file__).resolve().parents[1] / "data"
PLANTED_SHARES = {"1%": 0.01, "0.1%": 0.001}
ROWS_AT_A_TIME = 4096


def no_rows() -> Rows:
    return np.empty(0, np.int64)


@dataclass(frozen=True)
class Query:
    examples: Rows
    members: Rows
    answered: Rows = field(default_factory=no_rows)  # each is a yes if it is a member

    def after_answering(self, questions: Rows) -> "Query":
        return replace(self, answered=np.concatenate([self.answered, questions]))

    def f1(self, found: Rows) -> float:
        """The examples count neither as found nor as wanted."""
        found, wanted = np.setdiff1d(found, self.examples), np.setdiff1d(self.members, self.examples)
        return 2 * len(np.intersect1d(found, wanted)) / (len(found) + len(wanted))


@dataclass(frozen=True)
class Reply:
    milliseconds: float
    rows: Rows
    scan_dimensions: int = 0
    peak_mb: float | None = None  # only a whole command has one
    questions: Rows = field(default_factory=no_rows)


Search = Callable[[Query], Reply]


@dataclass(frozen=True)
class Case:
    name: str
    vectors: Matrix
    classes: dict[str, Rows]
    by_inner_product: bool = False  # how an exact pass ranks the rows; otherwise by Euclidean distance


def draw(classes: Sequence[Rows], examples: int, count: int) -> list[Query]:
    """Queries for the classes in turn."""
    random = np.random.default_rng(0)
    chosen = [classes[i % len(classes)] for i in range(count)]
    return [Query(random.choice(members, examples, replace=False), members) for members in chosen]


def labelled(path: Path) -> Case:
    """A prepared data set: NAME.npy, with NAME.labels.txt beside it."""
    labels = np.array(path.with_suffix(".labels.txt").read_text().splitlines())
    return Case(path.stem, np.load(path), {str(label): np.flatnonzero(labels == label) for label in np.unique(labels)})


def sentences(source: Case, rows: int) -> Case:
    """Any number of rows like the source's. Each is 0.75 a + 0.25 b plus noise, scaled to unit length, for two random
    vectors a and b of one class. The classes are equally large, and both they and the rows come in a random order."""
    random = np.random.default_rng(rows)
    names = random.permutation(list(source.classes)).tolist()
    labels = random.permutation(rows) % len(names)
    classes = {name: np.flatnonzero(labels == label) for label, name in enumerate(names)}
    parents = np.empty((rows, 2), np.int64)
    for name, members in classes.items():
        parents[members] = random.choice(source.classes[name], (len(members), 2))
    vectors = np.empty((rows, source.vectors.shape[1]), np.float32)
    for start in range(0, rows, ROWS_AT_A_TIME):
        first, second = source.vectors[parents[start : start + ROWS_AT_A_TIME].T]
        block = 0.75 * first + 0.25 * second + 0.015 * random.standard_normal(first.shape, dtype=np.float32)
        vectors[start : start + ROWS_AT_A_TIME] = block / np.linalg.norm(block, axis=1, keepdims=True)
    return Case("sentences", vectors, classes, by_inner_product=True)


def thinned(case: Case, queries: list[Query], rows: int) -> tuple[Case, list[Query]]:
    """The case cut down to `rows` with the queries' classes left whole, and the same queries in its row numbers."""
    whole = np.unique(np.concatenate([query.members for query in queries]))
    others = np.setdiff1d(np.arange(len(case.vectors)), whole)
    kept = np.union1d(whole, np.random.default_rng(rows).choice(others, rows - len(whole), replace=False))
    classes = {name: np.flatnonzero(np.isin(kept, members)) for name, members in case.classes.items()}
    moved = [Query(np.searchsorted(kept, query.examples), np.searchsorted(kept, query.members)) for query in queries]
    return Case(f"{case.name}-thinned", case.vectors[kept], classes, case.by_inner_product), moved


def planted(rows: int, dimensions: int, examples: int) -> Case:
    """Standard normal rows. Each class has its share of them besides a query's examples."""
    random = np.random.default_rng(rows + dimensions)
    vectors = random.standard_normal((rows, dimensions), dtype=np.float32)
    ends = np.cumsum([round(share * rows) + examples for share in PLANTED_SHARES.values()])
    classes = dict(zip(PLANTED_SHARES, np.split(random.permutation(rows), ends)[:-1], strict=True))
    for members in classes.values():
        vectors[members] += random.normal(0, 0.6, dimensions).astype(np.float32)
    return Case("planted", vectors, classes, by_inner_product=True)
