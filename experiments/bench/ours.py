"""Timing kinscan: queries through timer.c, and whole commands."""

import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from subprocess import DEVNULL, PIPE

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

    def environment(self, kernel: str) -> dict[str, str]:
        """With the AVX2 kernels, OpenBLAS is held to AVX2 as well."""
        held = {} if kernel == self.kernels()[0] else {"OPENBLAS_CORETYPE": "Haswell"}
        return os.environ | {"KINSCAN_KERNEL": kernel} | held

    def search(self, path: Path, queries: list[Query], role: str, kernel: str, **options: object) -> list[Answer]:
        """After two queries to warm up."""
        lines = [
            " ".join(map(str, [len(query.examples), *query.examples])) for query in [queries[0], queries[0], *queries]
        ]
        command = [
            str(self.build / "timer"),
            str(path),
            role,
            *(str(word) for pair in options.items() for word in pair),
        ]
        printed = subprocess.check_output(command, input="\n".join(lines), text=True, env=self.environment(kernel))
        answers = [line.split() for line in printed.splitlines()[2:]]
        return [Answer(float(words[0]), np.array(words[2:], np.int64), int(words[1])) for words in answers]

    def search_command(self, path: Path, query: Query, kernel: str, method: str, threads: int) -> tuple[float, float]:
        flags = ["--method", method, "--threads", threads, "--format", "rows"]
        return self.command("search", path, *flags, "--rows", ",".join(map(str, query.examples)), kernel=kernel)

    def command(self, *arguments: object, kernel: str | None = None) -> tuple[float, float]:
        """Milliseconds and peak resident megabytes, by GNU time: a child of this process would inherit its peak."""
        timed = ["time", "--format", "%M", str(self.build / "kinscan"), *map(str, arguments)]
        environment = self.environment(kernel) if kernel else None
        start = time.perf_counter()
        done = subprocess.run(timed, stdout=DEVNULL, stderr=PIPE, text=True, check=True, env=environment)
        return 1000 * (time.perf_counter() - start), int(done.stderr.split()[-1]) * 1024 / 1e6
