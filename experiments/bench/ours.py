"""Timing kinscan: queries through timer.c, and whole commands."""

import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .cases import Query, Rows

KERNELS = ("scalar", "avx2", "avx512")


@dataclass(frozen=True)
class Answer:
    milliseconds: float
    rows: Rows
    dimensions: int = 0


@dataclass(frozen=True)
class Kinscan:
    build: Path

    def kernels(self) -> list[str]:
        """The best here first, then AVX2 if that is another."""
        version = subprocess.check_output([self.build / "kinscan", "--version"], text=True)
        best = next(kernel for kernel in KERNELS if kernel in version)
        return [best, "avx2"] if best == "avx512" else [best]

    def search(self, path: Path, queries: list[Query], role: str, kernel: str, **options: object) -> list[Answer]:
        """After two queries to warm up. With the AVX2 kernels, OpenBLAS is held to AVX2 as well."""
        environment = os.environ | {"KINSCAN_KERNEL": kernel}
        if kernel != self.kernels()[0]:
            environment["OPENBLAS_CORETYPE"] = "Haswell"
        lines = [
            " ".join(map(str, [len(query.examples), *query.examples])) for query in [queries[0], queries[0], *queries]
        ]
        command = [
            str(self.build / "timer"),
            str(path),
            role,
            *(str(word) for pair in options.items() for word in pair),
        ]
        printed = subprocess.check_output(command, input="\n".join(lines), text=True, env=environment)
        answers = [line.split() for line in printed.splitlines()[2:]]
        return [Answer(float(words[0]), np.array(words[2:], np.int64), int(words[1])) for words in answers]

    def command(self, *arguments: object) -> tuple[float, float]:
        """Milliseconds and peak resident megabytes, by GNU time: a child of this process would inherit its peak."""
        timed = ["time", "--format", "%M", str(self.build / "kinscan"), *map(str, arguments)]
        start = time.perf_counter()
        done = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
        return 1000 * (time.perf_counter() - start), int(done.stderr.split()[-1]) * 1024 / 1e6
