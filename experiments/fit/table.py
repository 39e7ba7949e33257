"""Puts the searches to kinscan's own ranking, and collects the cut's evidence beside the truth."""

import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch

from .tasks import Batch, Matrix


@dataclass(frozen=True)
class Search:
    source: str
    kind: str
    example_count: int
    positives: int
    """The wanted rows that are no examples."""
    rows: Matrix
    """This and the next two have an entry for each size at which the ranking may be cut."""
    true_positives: Matrix
    terms: Matrix


def searches_of(source: str, batches: Iterable[Batch], program: Path) -> Iterator[Search]:
    for batch in batches:
        if not batch.queries:
            continue
        lines = "".join(f"{len(query.examples)} {' '.join(map(str, query.examples))}\n" for query in batch.queries)
        with tempfile.NamedTemporaryFile(suffix=".npy") as file:
            np.save(file, batch.vectors)
            file.flush()
            numbers = np.frombuffer(subprocess.check_output([program, file.name], input=lines.encode()), np.float32)
        for query in batch.queries:
            size_count, term_count, ranked = numbers[:3].astype(int)
            sizes, order, numbers = np.split(numbers[3:], np.cumsum([size_count * (2 + term_count), ranked]))
            sizes = sizes.reshape(size_count, -1)
            sizes = sizes[sizes[:, 1] == 0]
            found = np.cumsum(query.wanted[order.astype(int)], dtype=np.float32)
            if len(sizes):
                rows = sizes[:, 0]
                yield Search(
                    source,
                    query.kind,
                    len(query.examples),
                    int(found[-1]),
                    rows,
                    found[rows.astype(int) - 1],
                    sizes[:, 2:],
                )


class Table:
    """Searches as tensors. Those with an axis of sizes are padded, and `valid` says where they are not."""

    def __init__(self, searches: list[Search]) -> None:
        def padded(arrays: list[Matrix], value: float) -> torch.Tensor:
            return torch.nn.utils.rnn.pad_sequence([torch.tensor(array) for array in arrays], True, value)

        self.sources = np.array([search.source for search in searches])
        self.kinds = np.array([search.kind for search in searches])
        self.example_counts = np.array([search.example_count for search in searches])
        self.positives = torch.tensor([float(search.positives) for search in searches])
        self.terms = padded([search.terms for search in searches], 0)
        rows = padded([search.rows for search in searches], 0)
        self.valid = rows > 0
        self.rows = rows.cummax(1).values
        self.true_positives = padded([search.true_positives for search in searches], 0).cummax(1).values
        self.f1 = 2 * self.true_positives / (self.rows + self.positives[:, None])
