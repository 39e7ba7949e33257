"""The searches that the cut is fitted on: labelled data as it is, and changed in the ways that users' data is."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float32]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

MEASURED_SIZES = (1, 3, 8, 20)
OTHER_SIZES = (1, 1, 2, 2, 3, 3, 4, 5, 8, 8, 12, 20, 40, 64)
MOST_ROWS = 24_000
UNCHANGED, PLANTED = "unchanged", "planted"


@dataclass(frozen=True)
class Query:
    kind: str
    examples: Integers
    wanted: Flags


@dataclass(frozen=True)
class Batch:
    """Queries on one matrix."""

    vectors: Matrix
    queries: list[Query]


def wanted_classes(labels: Integers) -> Integers:
    """The suite's rule: the rarer of two classes, or else those with at least 24 rows and under 60% of the data."""
    counts = np.bincount(labels)
    return (
        np.array([counts.argmin()])
        if len(counts) == 2
        else np.flatnonzero((counts >= 24) & (counts < 0.6 * len(labels)))
    )


class Drawer:
    """Makes the batches of one data set. Its random numbers depend on the set's name alone."""

    def __init__(self, name: str) -> None:
        self.random = np.random.default_rng(zlib.crc32(name.encode()))

    def sizes(self, count: int, least: int = 1, most: int = 64) -> list[int]:
        return [int(size) for size in self.random.choice([m for m in OTHER_SIZES if least <= m <= most], count)]

    def query(self, kind: str, wanted: Flags, size: int) -> list[Query]:
        """A list of one query, or of none if the set is too small or nearly all of the data."""
        if wanted.sum() < size + 2 or wanted.mean() > 0.96:
            return []
        examples = self.random.choice(np.flatnonzero(wanted), size, replace=False)
        if kind == "wrong example":
            examples[0] = self.random.choice(np.flatnonzero(~wanted))
        return [Query(kind, examples, wanted)]

    def in_turn(self, kind: str, labels: Integers, classes: Integers, sizes: list[int]) -> list[Query]:
        """A query of each size, for the classes in turn."""
        turns = np.resize(self.random.permutation(classes), len(sizes) if len(classes) else 0)
        return [query for c, size in zip(turns, sizes, strict=False) for query in self.query(kind, labels == c, size)]

    def unions(self, labels: Integers) -> list[Query]:
        """Sets of several clusters: two or three classes, or up to half of all classes."""
        count = labels.max() + 1
        parts = [*self.random.integers(2, 4, 12), *self.random.integers(2, count // 2 + 1, 16)] if count > 5 else []
        chosen = [np.isin(labels, self.random.choice(count, part, replace=False)) for part in parts]
        sizes = self.sizes(12, least=5) + self.sizes(16, least=2)
        return [
            query for wanted, size in zip(chosen, sizes, strict=False) for query in self.query("union", wanted, size)
        ]

    def as_it_is(self, vectors: Matrix, labels: Integers) -> Batch:
        classes = wanted_classes(labels)
        queries = self.in_turn(
            "other sizes", labels, np.unique(labels) if labels.max() == 1 else classes, self.sizes(40, least=2)
        )
        for size in MEASURED_SIZES:
            queries += self.in_turn(UNCHANGED, labels, classes, [size] * 40)
        queries += self.in_turn("wrong example", labels, classes, self.sizes(10, least=5, most=20))
        return Batch(vectors, queries + self.unions(labels))

    def part(
        self, kind: str, vectors: Matrix, labels: Integers, most_classes: int, least_share: float, rows: int
    ) -> Batch:
        """Some of the classes, each thinned at random, and at most `rows` of their rows."""
        count = labels.max() + 1
        kept = self.random.choice(count, min(count, most_classes), replace=False)
        shares = np.zeros(count)
        shares[kept] = least_share ** self.random.random(len(kept))
        chosen = self.random.permutation(
            np.flatnonzero(self.random.random(len(labels)) < shares[labels] / shares.max())
        )[:rows]
        tiny = kind == "tiny"
        large_enough = np.flatnonzero(np.bincount(labels[chosen], minlength=count) >= (3 if tiny else 8))
        classes = np.array([c for c in large_enough if c in wanted_classes(labels) or self.random.random() < 0.5])
        return Batch(
            vectors[chosen], self.in_turn(kind, labels[chosen], classes, self.sizes(12, most=5 if tiny else 40))
        )

    def noise(self, vectors: Matrix, rows: int, scale: float) -> Matrix:
        noise: Matrix = self.random.standard_normal((rows, vectors.shape[1]), np.float32) * vectors.std(0) * scale
        return noise.astype(np.float32)

    def near_copies(self, vectors: Matrix, labels: Integers) -> Batch:
        rows = self.random.permutation(np.flatnonzero(labels < 20))[:1500]
        rows = np.repeat(rows, np.minimum(self.random.zipf(2.0, len(rows)), 100))
        copies = vectors[rows] + self.noise(vectors, len(rows), self.random.choice([0.003, 0.03, 0.1]))
        return Batch(copies, self.in_turn("near-copies", labels[rows], wanted_classes(labels), self.sizes(16, most=20)))

    def enlarged(self, vectors: Matrix, labels: Integers, rows: int) -> Batch:
        """Many rows for each landmark: each new row is a noisy blend of two rows of one class."""
        first, by_class = self.random.integers(len(labels), size=rows), np.argsort(labels, kind="stable")
        starts = np.searchsorted(labels[by_class], labels[first])
        second = by_class[starts + self.random.integers(np.bincount(labels)[labels[first]])]
        blends = (0.8 * vectors[first] + 0.2 * vectors[second] + self.noise(vectors, rows, 0.2)).astype(np.float32)
        return Batch(blends, self.in_turn("enlarged", labels[first], wanted_classes(labels), self.sizes(20, most=20)))

    def planted(self) -> Batch:
        """Three shifted classes among standard normal rows."""
        rows, dimensions = (
            int(np.exp(self.random.uniform(np.log(low), np.log(high)))) for low, high in ((20, 30_000), (2, 500))
        )
        vectors, labels, start = (
            self.random.standard_normal((rows, dimensions), np.float32),
            np.zeros(rows, np.int64),
            0,
        )
        for label in (1, 2, 3):
            end = start + max(5, int(rows * np.exp(self.random.uniform(np.log(0.001), np.log(0.3)))))
            shift = self.random.standard_normal(dimensions)
            vectors[start:end] += (
                shift / np.linalg.norm(shift) * self.random.uniform(4, 10) * max(1, (dimensions / 60) ** 0.25)
            )
            labels[start:end], start = label, end
        return Batch(vectors, self.in_turn(PLANTED, labels, np.arange(self.random.random() > 0.3, 4), self.sizes(12)))

    def planted_rare(self) -> Batch:
        """Four rare classes among many wide standard normal rows, where the graph hardly sees them."""
        dimensions = int(self.random.integers(64, 600))
        rows = int(self.random.uniform(0.05, 1) * 12_000_000 / max(dimensions, 200))
        vectors = self.random.standard_normal((rows, dimensions), np.float32)
        labels = np.repeat([1, 2, 3, 4], np.geomspace(15, rows / 50, 50)[self.random.integers(50, size=4)].astype(int))
        labels = np.pad(labels, (0, rows - len(labels)))
        for label in range(1, 5):
            vectors[labels == label] += self.random.normal(0, self.random.uniform(7, 16) / dimensions**0.5, dimensions)
        return Batch(vectors, self.in_turn(PLANTED, labels, np.arange(1, 5), self.sizes(16)))


def batches_of(stem: Path) -> Iterator[Batch]:
    """For the data set whose files are named `stem` with an ending."""
    drawer = Drawer(stem.name)
    vectors = np.load(f"{stem}.npy")[:MOST_ROWS]
    labels = np.unique(Path(f"{stem}.labels.txt").read_text().splitlines()[:MOST_ROWS], return_inverse=True)[1]
    yield drawer.as_it_is(vectors, labels)
    yield drawer.near_copies(vectors, labels)
    if len(labels) > 4000 and labels.max() > 5:
        yield drawer.enlarged(vectors, labels, min(150_000, 25_000_000 // vectors.shape[1]))
    for _ in range(2):
        choose = drawer.random.integers
        for _ in range(2):
            yield drawer.part("thinned", vectors, labels, len(labels), 0.02, 8000)
            yield drawer.part("few classes", vectors, labels, int(choose(2, 9)), 0.2, 8000)
        yield drawer.part("small", vectors, labels, int(choose(2, 12)), 0.3, int(choose(150, 900)))
        yield drawer.part("tiny", vectors, labels, int(choose(2, 4)), 0.3, int(10 ** drawer.random.uniform(1, 2)))


def planted_batches() -> Iterator[Batch]:
    drawer = Drawer(PLANTED)
    yield from (drawer.planted() for _ in range(70))
    yield from (drawer.planted_rare() for _ in range(30))
