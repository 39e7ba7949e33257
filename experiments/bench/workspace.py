"""What the parts of one run share. Each data set and index is made when a part first asks for it."""

import os
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from . import cases, peers
from .cases import Case, Query, Search
from .machine import CORES
from .ours import Cost, Kinscan

FEW_ROWS = 25_000


@dataclass
class Workspace:
    kinscan: Kinscan
    scratch: Path
    source: Path  # the vectors that the sentence data is made from
    rows: int
    turns: int
    timers: ExitStack = field(default_factory=ExitStack)  # closed after each part
    faiss_indexes: dict[str, Search] = field(default_factory=dict)  # of the sentences, by recipe

    @cached_property
    def sentences(self) -> Case:
        return cases.sentences(cases.labelled(self.source), self.rows)

    @cached_property
    def few_sentences(self) -> Case:
        return cases.sentences(cases.labelled(self.source), min(FEW_ROWS, self.rows))

    def path(self, case: Case, suffix: str) -> Path:
        return self.scratch / f"{case.name}-{len(case.vectors)}{suffix}"

    def build_index(self, case: Case, threads: int) -> Cost:
        matrix = self.path(case, ".npy")
        if not matrix.exists():
            with matrix.open("wb") as file:
                np.save(file, case.vectors)
                file.flush()
                os.fsync(file.fileno())  # or Linux would write it out while something is being timed
        return self.kinscan.index(matrix, self.path(case, ".kin"), threads)

    def index(self, case: Case) -> Path:
        if not self.path(case, ".kin").exists():
            self.build_index(case, CORES)
        return self.path(case, ".kin")

    def delete_files(self, case: Case) -> None:
        for suffix in (".npy", ".kin"):
            self.path(case, suffix).unlink()

    def build_faiss_index(self, recipe: str, threads: int) -> Cost:
        self.faiss_indexes[recipe], cost = peers.approximate(self.sentences, recipe, threads)
        return cost

    def faiss_index(self, recipe: str) -> Search:
        if recipe not in self.faiss_indexes:
            self.build_faiss_index(recipe, CORES)
        return self.faiss_indexes[recipe]

    def timer(self, path: Path, warm_up: list[Query], role: str = "example", **options: object) -> Search:
        """The warm-up maps the pages that these queries read, as a peer's are, and prepares data that has no index."""
        search = self.timers.enter_context(self.kinscan.timer(path, role, **options))
        for query in warm_up:
            search(query)
        return search
