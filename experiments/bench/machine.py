"""What the benchmark runs on."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from .records import Record

CORES = len(os.sched_getaffinity(0))


def describe(kernels: str) -> Record:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {
        "processor": model[1] if model else platform.machine(),
        "cores": CORES,
        "memory_gb": round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30),
        "kernels": kernels,
    } | {package: version(package) for package in ("faiss-cpu", "numpy", "scipy")}
