import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("KINSCAN", str(ROOT / "build" / "kinscan"))


def kinscan(*arguments, status=0, env=None, launcher=(PROGRAM,), **options):
    """Runs the command, checks its exit status and returns the finished process."""
    command = [*launcher, *map(str, arguments)]
    environment = {**os.environ, **(env or {})}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300, **options)
    assert done.returncode == status, done.stderr
    assert "Sanitizer" not in done.stderr and "runtime error" not in done.stderr, done.stderr
    return done


def kinscan_json(*arguments, **options):
    return json.loads(kinscan(*arguments, "--format", "json", **options).stdout)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pytest_configure(config):
    # Under nohup or in a background job some signals are ignored. Children would inherit that, but not a handler.
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT, signal.SIGTERM, signal.SIGTSTP):
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)
    config.addinivalue_line("markers", "mpi: needs build/kinscan-mpi and mpirun; `make test-mpi` runs these")
