"""The data and the queries that are timed."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.int64]
Matrix = NDArray[np.float32]

EXAMPLES = 16
SHARES = (0.01, 0.001)
DATA = Path(__file__).resolve().parents[1] / "data"


@dataclass(frozen=True)
class Query:
    examples: Rows
    members: Rows

    def f1(self, found: Rows) -> float:
        found, wanted = np.setdiff1d(found, self.examples), np.setdiff1d(self.members, self.examples)
        return 2 * len(np.intersect1d(found, wanted)) / (len(found) + len(wanted))


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    vectors: Matrix
    workloads: dict[str, list[Query]]

    @property
    def planted(self) -> bool:
        return self.name == "planted"


def draw(classes: Sequence[Rows], count: int) -> list[Query]:
    random = np.random.default_rng(0)
    chosen = [classes[i % len(classes)] for i in range(count)]
    return [Query(random.choice(members, EXAMPLES, replace=False), members) for members in chosen]


def real(name: str, only: str | None = None) -> Case:
    """Queries for each class in turn, or for one. Persona and AILuminate are measured on GPT-2's vectors."""
    stem = f"{name}-gpt2" if name in ("persona", "ailuminate") else name
    labels = np.array((DATA / f"{stem}.labels.txt").read_text().splitlines())
    classes = [np.flatnonzero(labels == label) for label in ([only] if only else np.unique(labels))]
    path = DATA / f"{stem}.npy"
    return Case(name, path, np.load(path), {only or "all": draw(classes, 20)})


def planted(rows: int, dimensions: int, folder: Path) -> Case:
    """Standard normal rows. Each class has its share of them besides a query's examples."""
    random = np.random.default_rng(rows + dimensions)
    vectors = random.standard_normal((rows, dimensions), dtype=np.float32)
    ends = np.cumsum([round(share * rows) + EXAMPLES for share in SHARES])
    classes = np.split(random.permutation(rows), ends)[:-1]
    for members in classes:
        vectors[members] += random.normal(0, 0.6, dimensions).astype(np.float32)
    path = folder / "planted.npy"
    np.save(path, vectors)
    workloads = {f"{100 * share:g}%": draw([members], 5) for share, members in zip(SHARES, classes, strict=True)}
    return Case("planted", path, vectors, workloads)
