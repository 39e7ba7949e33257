"""Installs kinscan outside the checkout, once by make and once by pip."""

import importlib.metadata
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("BUILD", "build")
TABULAR = ROOT / "experiments" / "data" / "tabular.npy"
EXAMPLES = [19, 20, 21, 37]
# Neither the make that runs these tests nor a checkout on Python's path may reach what they start.
INHERITED = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD", "PYTHONPATH", "PREFIX", "DESTDIR")


def run(*command, status=0, env=None, **options):
    environment = {name: value for name, value in os.environ.items() if name not in INHERITED} | (env or {})
    environment = {name: str(value) for name, value in environment.items()}
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, env=environment, timeout=900, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def make(*arguments, **options):
    # With BUILD as it was given, since the dependency files name their targets by it.
    build = f"BUILD={os.environ.get('BUILD', 'build')}"
    return run("make", "--no-print-directory", "-C", ROOT, build, "LDCONFIG=true", *arguments, **options)


def search_json(command, data, *flags):
    return json.loads(run(command, "search", data, *flags, "--format", "json").stdout)


def scan_rows(command):
    found = search_json(command, TABULAR, "--rows", ",".join(map(str, EXAMPLES)), "--method", "scan")
    return [match["row"] for match in found["rows"]]


class Environment:
    """A virtual environment that sees the system's numpy and pandas."""

    def __init__(self, folder):
        run(sys.executable, "-m", "venv", "--system-site-packages", folder)
        self.python, self.command = folder / "bin" / "python", folder / "bin" / "kinscan"
        self.packages = next(folder.glob("lib/python*/site-packages"))

    def pip(self, *arguments, **options):
        return run(self.python, "-m", "pip", "--disable-pip-version-check", *arguments, **options)


def pytest_configure(config):
    config.addinivalue_line("markers", "wheel: needs the wheel and the root that `make test-wheel` prepares")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def expected_rows():
    rows = scan_rows(BUILD / "kinscan")
    assert (len(rows), rows[:5]) == (261, [307, 175, 140, 46, 296])
    return rows


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("make") / "a prefix"
    make("install", f"PREFIX={folder}")
    return folder


@pytest.fixture(scope="session")
def pkg_config(prefix):
    def ask(*flags):
        return shlex.split(
            run("pkg-config", *flags, "kinscan", env={"PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}).stdout
        )

    return ask


@pytest.fixture(scope="session")
def from_wheel(tmp_path_factory):
    """The wheel takes what make has built already; test_pip.py also builds from nothing."""
    folder = tmp_path_factory.mktemp("wheel")
    environment = Environment(folder / "venv")
    environment.pip("wheel", "--no-deps", "-w", folder, ROOT, env={"BUILD": os.environ.get("BUILD", "build")})
    (environment.wheel,) = folder.glob("*.whl")
    environment.pip("install", "--no-index", environment.wheel)
    return environment


@pytest.fixture(scope="session")
def with_extras(from_wheel):
    """The same environment with the optional packages, in versions that work with the system's numpy."""
    pins = [f"numpy=={importlib.metadata.version('numpy')}", "pyarrow<22", "matplotlib<3.11", "contourpy<1.3.3"]
    from_wheel.pip("install", "--no-compile", f"{from_wheel.wheel}[embed,arrow,plot]", "polars", *pins)
    importlib.invalidate_caches()
    return from_wheel


@pytest.fixture(scope="session")
def kinscan(from_wheel):
    """The installed package, imported into this process."""
    sys.path.insert(0, str(from_wheel.packages))
    import kinscan

    assert Path(kinscan.__file__).is_relative_to(from_wheel.packages)
    return kinscan
