"""Keeps the finished batches of a long embedding, so that the same command resumes after an interruption."""

import hashlib
import io
import json
import shutil
from collections.abc import Callable
from pathlib import Path

import numpy as np

from .output import Vectors, write_atomically


class Checkpoint:
    """A folder of batches. Its name is a hash of `job`, so that another model, layer or text never reuses them."""

    def __init__(self, parent: Path, job: object) -> None:
        self.folder = parent / hashlib.sha256(json.dumps(job).encode()).hexdigest()[:16]

    def batch(self, number: int, compute: Callable[[], Vectors]) -> Vectors:
        """Returns the stored batch. One that is missing or damaged is computed and stored first."""
        path = self.folder / f"{number}.npy"
        try:
            vectors: Vectors = np.load(path)
        except (OSError, ValueError, EOFError):
            vectors = compute()
            content = io.BytesIO()
            np.save(content, vectors)
            write_atomically(path, content.getvalue())
        return vectors

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
