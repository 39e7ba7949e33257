"""The installed library inside other programs: under limits on memory, after fork, and with either kind of OpenBLAS."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import BUILD, ROOT, run

SEARCH = ("search", "data.npy", "--rows", "0,1,2", "--format", "rows")
PRELUDE = "import kinscan\ndef rows(data='data.npy'): return kinscan.search(data, [0, 1, 2]).rows.tolist()\n"


@pytest.fixture(autouse=True)
def expected(in_scratch_folder):
    """The file is large enough to be mapped, and its products for OpenBLAS to want threads."""
    matrix = np.random.default_rng(4).normal(size=(6000, 192)) + 0.25 * (np.arange(6000) < 900)[:, None]
    np.save("data.npy", matrix.astype("f4"))
    rows = [int(row) for row in run(BUILD / "kinscan", *SEARCH).stdout.split()]
    assert len(rows) > 20
    return rows


def test_children_of_multiprocessing_search(from_wheel, expected):
    program = """
import multiprocessing
index = kinscan.Index("data.npy")
def shared(_): return index.search([0, 1, 2]).rows.tolist()
first = rows()
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(first, *pool.map_async(shared, [0, 1]).get(timeout=60), rows())
"""
    assert run(from_wheel.python, "-c", PRELUDE + program).stdout == " ".join([str(expected)] * 4) + "\n"


def test_saving_over_an_open_file(from_wheel):
    program = """
import numpy as np
np.save("small.npy", np.load("data.npy")[:1000])
small, large = kinscan.Index("small.npy"), kinscan.Index("data.npy")
before = rows("small.npy")
for name in ("small.npy", "data.npy"):
    np.save(name, np.zeros((2, 2), "f4"))
assert small.search([0, 1, 2]).rows.tolist() == before
large.search([0, 1, 2])
"""
    assert (
        "data.npy: the file changed while it was open"
        in run(from_wheel.python, "-c", PRELUDE + program, status=1).stderr
    )


@pytest.mark.parametrize(("spare_megabytes", "fits"), [(60, False), (300, True)])
def test_python_threads_under_a_limit_on_memory(from_wheel, expected, spare_megabytes, fits):
    """There is room for one buffer of OpenBLAS's at most, so the searches must take turns."""
    program = f"""
import resource, threading
def search():
    start.wait()
    try:
        found.append(rows())
    except MemoryError as error:
        found.append("out of memory" in str(error))
found, start = [], threading.Event()
threads = [threading.Thread(target=search) for _ in range(3)]
for thread in threads: thread.start()
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + ({spare_megabytes} << 20),) * 2)
start.set()
for thread in threads: thread.join()
print(found)
"""
    assert run(from_wheel.python, "-c", PRELUDE + program).stdout == f"{[expected if fits else True] * 3}\n"


@pytest.fixture(scope="module")
def pthread_openblas(tmp_path_factory):
    """The environment that loads Debian's other OpenBLAS. Installing that would change every program's choice."""
    if not shutil.which("apt-get"):
        pytest.skip("needs Debian's packages")
    folder = tmp_path_factory.mktemp("openblas")
    if subprocess.run(["apt-get", "-qq", "download", "libopenblas0-pthread"], cwd=folder).returncode != 0:
        pytest.skip("apt-get cannot download libopenblas0-pthread")
    run("dpkg-deb", "--extract", *folder.glob("*.deb"), folder)
    return {"LD_LIBRARY_PATH": next(folder.glob("usr/lib/*/openblas-pthread")), "OPENBLAS_NUM_THREADS": 2}


def test_a_pthread_openblas_gives_the_same_rows(from_wheel, pthread_openblas, expected):
    program = """
import ctypes
from concurrent.futures import ThreadPoolExecutor
blas = ctypes.CDLL("libopenblas.so.0")
blas.openblas_set_num_threads(3)
print(blas.openblas_get_parallel(), rows(), *ThreadPoolExecutor(2).map(rows, ["data.npy"] * 2), sep="\\n")
print(blas.openblas_get_num_threads())
"""
    found = run(from_wheel.python, "-c", PRELUDE + program, env=pthread_openblas).stdout
    assert found.splitlines() == ["1", *[str(expected)] * 3, "3"]
    assert run(BUILD / "kinscan", *SEARCH, env=pthread_openblas).stdout.split() == list(map(str, expected))


@pytest.mark.parametrize("pthreads", [False, True])
def test_a_c_program_starts_under_a_limit_that_openblas_alone_would_hang_in(prefix, request, pthreads):
    environment = request.getfixturevalue("pthread_openblas") if pthreads else {}
    linking = (f"-I{prefix}/include", f"-L{prefix}/lib", "-lkinscan", f"-Wl,-rpath,{prefix}/lib")
    run("cc", ROOT / "examples/search.c", *linking)
    search = (Path("a.out").resolve(), "data.npy", 0, 1, 2)
    tight = run("timeout", 60, "prlimit", f"--as={130 << 20}", *search, env=environment, status=1)
    assert "out of memory" in tight.stderr
    assert run("timeout", 60, "prlimit", f"--as={250 << 20}", *search, env=environment).stdout == run(*search).stdout
