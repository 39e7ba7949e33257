"""What pip installs, from a wheel and from a git URL."""

import re
import shutil
import zipfile
from pathlib import Path

import pytest
from conftest import EXAMPLES, ROOT, TABULAR, Environment, make, run, scan_rows


def check_rows(environment, expected_rows):
    script = f"import kinscan; print(kinscan.search({str(TABULAR)!r}, {EXAMPLES}, method='scan').rows.tolist())"
    assert run(environment.python, "-c", script).stdout == f"{expected_rows}\n"
    assert scan_rows(environment.command) == expected_rows


def test_the_wheel(from_wheel, expected_rows, kinscan):
    check_rows(from_wheel, expected_rows)
    assert from_wheel.wheel.name.startswith(f"kinscan-{kinscan.__version__}-py3-none-linux_")
    assert "kinscan/py.typed" in zipfile.ZipFile(from_wheel.wheel).namelist()
    assert "no command" in run(from_wheel.command, "serach", status=2).stderr


def test_the_tarball_builds_and_installs_from_a_git_url(tmp_path, expected_rows):
    """One build from nothing serves both. It is of the last commit, and unoptimised, which is several times quicker."""
    make("dist", f"DIST={tmp_path}")
    (tarball,) = tmp_path.glob("kinscan-*.tar.gz")
    run("tar", "-xf", tarball, "--exclude=*.npy")
    source = tmp_path / tarball.name.removesuffix(".tar.gz")
    run("git", "init", "-q", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "Release", cwd=source)
    environment = Environment(tmp_path / "venv")
    environment.pip("install", f"git+{source.as_uri()}", env={"CFLAGS": "-O0"})
    shutil.rmtree(source)
    check_rows(environment, expected_rows)


def test_a_build_that_lacks_a_library_names_its_package(from_wheel, tmp_path):
    Path("csv.h").write_text("#error not installed\n")
    settings = {"CPPFLAGS": f"-I{tmp_path}", "BUILD": tmp_path / "build"}
    done = from_wheel.pip("wheel", "--no-deps", ROOT, env=settings, status=1)
    assert "sudo apt-get install libcsv-dev\n" in done.stderr


@pytest.mark.parametrize(
    ("binary", "library", "package", "arguments"),
    [
        ("libkinscan.so", "gsl", "libgsl-dev", ("-c", "import kinscan")),
        ("kinscan", "inih", "libinih-dev", ("-m", "kinscan")),
    ],
)
def test_a_missing_system_library_names_its_package(from_wheel, binary, library, package, arguments):
    shutil.copytree(from_wheel.packages / "kinscan", "kinscan")
    path = Path("kinscan", binary)
    # The copy asks for a version that no system has.
    path.write_bytes(re.sub(rf"(lib{library}\.so\.)\d".encode(), rb"\1x", path.read_bytes()))
    assert f"sudo apt-get install {package}\n" in run(from_wheel.python, *arguments, status=1).stderr
