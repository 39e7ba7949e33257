"""The wheel of `make wheel`, in a Debian root that has nothing but Python. `make test-wheel` prepares both."""

import os
import re
import shutil
import sys
import zipfile
from pathlib import Path

import pytest
from conftest import BUILD, EXAMPLES, TABULAR, run

pytestmark = pytest.mark.wheel
ROWS = ",".join(map(str, EXAMPLES))
# Each of these starts the threads of its own copies of OpenMP and OpenBLAS.
USES = {
    "numpy": "import numpy; numpy.ones((300, 300)) @ numpy.ones((300, 300))",
    "sklearn": "import sklearn.cluster; sklearn.cluster.KMeans(2, n_init=1).fit([[i] for i in range(2000)])",
    "faiss": "import faiss; x = faiss.rand((2000, 32)); faiss.knn(x, x, 3)",
    "kinscan": f"import kinscan; print(*kinscan.search('tabular.npy', {EXAMPLES}).rows, sep='\\n')",
}


@pytest.fixture(scope="module")
def wheel():
    return max(Path(os.environ["WHEEL_FOLDER"]).glob("*.whl"), key=os.path.getmtime)


@pytest.fixture(scope="module")
def in_root(wheel):
    """Returns a function that runs a command there. /opt/alone has kinscan and numpy, and /opt/others has the rest."""
    root = Path(os.environ["BARE_ROOT"])
    assert not re.search(r"blas|gsl|gomp|gfortran|jansson", run("chroot", root, "ldconfig", "-p").stdout)
    shutil.copy(TABULAR, root)
    shutil.rmtree(root / "opt/alone", ignore_errors=True)
    pip = (BUILD / "wheel-venv/bin/pip", "--python", sys.executable, "install", "--no-compile", "--target")
    run(*pip, root / "opt/alone", wheel)
    if not (root / "opt/others").exists():
        run(*pip, root / "opt/others", "scikit-learn", "faiss-cpu")

    def inside(*command, path="/opt/alone", with_proc=False):
        enter = ("unshare", "--pid", "--fork", "--mount-proc", "--root") if with_proc else ("chroot",)
        return run(*enter, root, "env", "-i", "PATH=/usr/bin", f"PYTHONPATH={path}", *command)

    return inside


@pytest.fixture(scope="module")
def expected():
    rows = run(BUILD / "kinscan", "search", TABULAR, "--rows", ROWS, "--format", "rows").stdout
    assert len(rows.split()) > 50
    return rows


def test_the_command_and_python_search(in_root, expected):
    search = ("python3", "/opt/alone/bin/kinscan", "search", "tabular.npy", "--rows", ROWS, "--format", "rows")
    assert in_root(*search).stdout == expected
    assert in_root("python3", "-c", USES["kinscan"]).stdout == expected
    assert in_root("prlimit", "--as=512000000", *search).stdout == expected
    assert in_root("prlimit", "--as=512000000", "python3", "-c", USES["kinscan"]).stdout == expected


@pytest.mark.parametrize("order", ["numpy sklearn faiss kinscan", "kinscan faiss sklearn numpy kinscan"])
def test_beside_other_libraries(in_root, expected, order):
    program = "\n".join(USES[name] for name in order.split())
    found = in_root("python3", "-c", program, path="/opt/alone:/opt/others", with_proc=True).stdout
    assert found == expected * order.count("kinscan")


def test_every_library_has_its_licence(wheel):
    archive = zipfile.ZipFile(wheel)
    files = {Path(name).name: name for name in archive.namelist() if not name.endswith("/")}
    notice, metadata = (archive.read(files[name]).decode() for name in ("NOTICE", "METADATA"))
    libraries = [name for name, path in files.items() if path.startswith("kinscan.libs/")]
    assert "manylinux" in wheel.name and any(name.startswith("libgsl") for name in libraries)
    for library in libraries:
        package = re.search(rf"^{re.escape(library)} +(\S+)", notice, re.M)[1]
        assert b"copyright" in archive.read(files[f"{package}.txt"]).lower()
        assert f"License-File: bundled/{package}.txt\n" in metadata
    assert b"GNU GENERAL PUBLIC LICENSE" in archive.read(files["GPL-3.txt"])
    assert re.search(r"^License-Expression: MIT AND GPL-3.0-or-later", metadata, re.M)
