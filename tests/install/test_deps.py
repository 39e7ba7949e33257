"""`make deps` against stand-ins for apt, dpkg and sudo, so that nothing is ever installed."""

import os
import shutil
from pathlib import Path

import pytest
from conftest import ROOT, make, run


@pytest.fixture
def system(tmp_path):
    """Returns a function that sets the system up, and gives the environment that leads to it."""

    def set_up(installed=(), user=0, apt='echo "apt-get $*" >> "$LOG"'):
        listing = "".join(f"installed all {line}\n" for line in installed) + "config-files all libgsl-dev\n"
        tools = {
            "apt-get": apt,
            "apt-cache": "true",
            "dpkg": "echo amd64",
            "dpkg-query": f"printf '{listing}'",
            "id": f"echo {user}",
            "sudo": 'echo sudo >> "$LOG"; exec "$@"',
        }
        (tmp_path / "bin").mkdir(exist_ok=True)
        for name, body in tools.items():
            (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / "bin" / name).chmod(0o755)
        Path("log").write_text("")
        return {"PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}", "LOG": tmp_path / "log"}

    return set_up


def packages_for(*goals):
    # --old-file keeps make from going on to the goals themselves.
    listing = make("-n", "deps", *goals, *(f"--old-file={goal}" for goal in goals)).stdout
    return set(listing.splitlines()[0].split()[2:])


def test_each_goal_brings_its_own_packages():
    lean = packages_for("reproduce")
    assert {"gcc", "libgsl-dev", "libinih-dev", "gnuplot-nox"} <= lean
    assert not [name for name in lean if name.startswith(("python", "clang")) or "mpi" in name]
    assert packages_for() == packages_for("test") > lean | {"libcmocka-dev", "python3-pytest"}
    assert packages_for("mpi") == lean | {"libopenmpi-dev", "openmpi-bin"}
    assert "clang-tidy" in packages_for("lint")
    assert "qemu-user" in packages_for("test-emulated")
    assert packages_for("bench") >= packages_for("data") == lean | {"python3-venv"}


@pytest.mark.parametrize("user", [0, 1000])
def test_installs_only_what_is_missing(system, user):
    present = packages_for() - {"libgsl-dev", "gnuplot-nox"} | {"gnuplot-qt gnuplot, gnuplot-nox"}
    make("deps", env=system(present, user))
    log = Path("log").read_text()
    assert log.endswith(" install libgsl-dev\n")
    assert ("sudo" in log) == (user != 0)


def test_leaves_apt_alone_if_nothing_is_missing_or_under_dry_run(system):
    make("deps", env=system(packages_for()))
    assert Path("log").read_text() == ""
    make("-n", "deps", env=system())
    assert Path("log").read_text() == ""


def test_no_other_goal_starts_before_the_packages_are_there(system):
    environment = system(apt='sleep 0.2; echo apt >> "$LOG"')
    make("-j4", "--eval=later: ; @echo later >> $(LOG)", "later", "deps", env=environment)
    assert Path("log").read_text().split() == ["apt", "apt", "later"]


def test_a_failed_installation_stops_make(system):
    make("--eval=later: ; @echo later >> $(LOG)", "deps", "later", env=system(apt="exit 100"), status=2)
    assert Path("log").read_text() == ""


def test_a_system_without_apt_gets_the_list(tmp_path):
    script = ROOT / "packaging" / "install-packages.sh"
    done = run(shutil.which("sh"), script, "gcc", "libgsl-dev", env={"PATH": tmp_path}, status=1)
    assert "no apt" in done.stderr and done.stderr.endswith("  gcc\n  libgsl-dev\n")


def test_a_missing_header_or_library_names_its_package(tmp_path):
    Path("csv.h").write_text("#error not installed\n")
    Path("libzip.so").write_text("not installed\n")
    done = make(f"BUILD={tmp_path / 'build'}", f"CPPFLAGS=-I{tmp_path}", f"LDFLAGS=-L{tmp_path}", status=2)
    assert "sudo apt-get install libcsv-dev libzip-dev\n" in done.stderr
    assert not list(tmp_path.glob("build/**/*.o"))
