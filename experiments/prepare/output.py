"""Writes a prepared data set as NAME.npy, NAME.labels.txt and NAME.json."""

import io
import json
import os
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .errors import PrepareError

Vectors = NDArray[np.float32]


@dataclass(frozen=True)
class Origin:
    """Where raw data comes from, and on what terms."""

    source: str
    credit: str
    licence: str


@dataclass(frozen=True)
class Dataset:
    vectors: Vectors
    labels: list[str]
    origin: Origin
    recipe: str
    libraries: tuple[str, ...]
    """The distributions whose versions decide the vectors."""
    model: str | None = None
    stand_in: str | None = None
    """The model's short name, when it takes the place of the paper's."""


def write_atomically(path: Path, content: bytes) -> None:
    """Readers of `path` see the old content or the new, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def save(dataset: Dataset, folder: Path, name: str) -> None:
    """Writes the three files, or none of them if the vectors are unfit."""
    vectors = np.ascontiguousarray(dataset.vectors, dtype="<f4")
    path = folder / f"{name}.npy"
    if len(vectors) != len(dataset.labels):
        raise PrepareError(f"{path}: {len(vectors)} vectors for {len(dataset.labels)} labels")
    if not np.isfinite(vectors).all():
        row, column = np.argwhere(~np.isfinite(vectors))[0]
        raise PrepareError(f"{path}: row {row}, column {column} is not a finite number")

    provenance = {
        "name": name,
        "rows": vectors.shape[0],
        "dimensions": vectors.shape[1],
        "source": dataset.origin.source,
        "credit": dataset.origin.credit,
        "licence": dataset.origin.licence,
        "recipe": dataset.recipe,
        "model": dataset.model,
        "stand_in": dataset.stand_in,
        "versions": {library: version(library) for library in dataset.libraries},
    }
    matrix = io.BytesIO()
    np.save(matrix, vectors)
    write_atomically(path, matrix.getvalue())
    write_atomically(folder / f"{name}.labels.txt", "".join(f"{label}\n" for label in dataset.labels).encode())
    write_atomically(folder / f"{name}.json", (json.dumps(provenance, indent=2) + "\n").encode())
