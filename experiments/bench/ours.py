"""Timing kinscan: queries through timer.c, whole commands, and building an index."""

import re
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import PIPE

import numpy as np

from .cases import Query, Reply, Search

KERNELS = ("scalar", "avx2", "avx512")
MB_PER_KIB = 1024 / 1e6
SECONDS_BETWEEN_SAMPLES = 0.01


@dataclass(frozen=True)
class Cost:
    """What building an index took. The memory is only known for a build that is a process of its own."""

    seconds: float
    size_mb: float
    peak_mb: float | None = None
    anonymous_mb: float | None = None


def memory_mb(process: int, field: str) -> float:
    """A line of the process's status, or 0 once it has ended."""
    line = re.search(rf"{field}:\s*(\d+) kB", Path(f"/proc/{process}/status").read_text())
    return int(line[1]) * MB_PER_KIB if line else 0


@dataclass(frozen=True)
class Kinscan:
    build: Path

    def kernels(self) -> str:
        version = subprocess.check_output([self.build / "kinscan", "--version"], text=True)
        return next(kernel for kernel in KERNELS if kernel in version)

    @contextmanager
    def timer(self, path: Path, role: str = "example", **options: object) -> Iterator[Search]:
        """One process holds the data open and answers every query, as a program that uses the library would."""
        command = [self.build / "timer", path, role, *(word for pair in options.items() for word in pair)]
        with subprocess.Popen(list(map(str, command)), stdin=PIPE, stdout=PIPE, text=True) as process:

            def search(query: Query) -> Reply:
                assert process.stdin and process.stdout
                belongs = np.isin(query.answered, query.members)
                for rows in (query.examples, query.answered[belongs], query.answered[~belongs]):
                    print(len(rows), *rows, file=process.stdin, flush=True)
                words = process.stdout.readline().split()
                if not words:
                    raise subprocess.CalledProcessError(process.wait(), process.args)
                milliseconds, dimensions, question_count, *listed = words
                questions, found = np.split(np.array(listed, np.int64), [int(question_count)])
                return Reply(float(milliseconds), found, int(dimensions), questions=questions)

            yield search

    def command(self, path: Path, method: str) -> Search:
        """`kinscan search` on one thread. GNU time gives its peak memory: a child of Python would inherit Python's."""
        start_of_command = ["time", "--format", "%M", str(self.build / "kinscan"), "search", str(path)]

        def search(query: Query) -> Reply:
            examples = ",".join(map(str, query.examples))
            command = [*start_of_command, "--method", method, "--threads", "1", "--format", "rows", "--rows", examples]
            start = time.perf_counter()
            done = subprocess.run(command, capture_output=True, text=True)
            milliseconds = 1000 * (time.perf_counter() - start)
            if done.returncode:
                raise RuntimeError(f"kinscan search failed: {done.stderr}")
            peak_mb = int(done.stderr.split()[-1]) * MB_PER_KIB
            return Reply(milliseconds, np.array(done.stdout.split(), np.int64), peak_mb=peak_mb)

        return search

    def index(self, source: Path, path: Path, threads: int) -> Cost:
        """Resident memory includes the pages of mapped files, and anonymous memory does not. Linux keeps no peak of
        the latter, so it is sampled."""
        path.unlink(missing_ok=True)
        command = [str(self.build / "kinscan"), "index", str(source), "-o", str(path), "--threads", str(threads)]
        peak_mb = anonymous_mb = 0.0
        start = time.perf_counter()
        with subprocess.Popen(command) as process:
            while process.poll() is None:
                peak_mb = max(peak_mb, memory_mb(process.pid, "VmHWM"))
                anonymous_mb = max(anonymous_mb, memory_mb(process.pid, "RssAnon"))
                time.sleep(SECONDS_BETWEEN_SAMPLES)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        return Cost(time.perf_counter() - start, path.stat().st_size / 1e6, peak_mb, anonymous_mb)
