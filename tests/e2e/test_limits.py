"""Under limits on memory and threads, a command gives its usual answer or says "out of memory"."""

import os
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, kinscan
from vectors import f1, listed, planted

pytestmark = pytest.mark.skipif(b"__asan_init" in Path(PROGRAM).read_bytes(), reason="ASan maps terabytes")
MEGABYTE = 1 << 20
SEARCH = ("search", "data.npy", "--rows", "0,1,2", "--format", "rows", "--permutations", "3")


@pytest.fixture(autouse=True)
def data(in_scratch_folder):
    matrix = np.random.default_rng(2).normal(size=(3000, 16)) + 2 * (np.arange(3000) < 300)[:, None]
    np.save("data.npy", matrix.astype("f4"))


def under(limits, *arguments, env=None, **options):
    def restrict():
        for kind, most in limits.items():
            resource.setrlimit(kind, (most, most))

    command, environment = [PROGRAM, *map(str, arguments)], os.environ | (env or {})
    return subprocess.run(
        command, capture_output=True, text=True, preexec_fn=restrict, env=environment, timeout=60, **options
    )


def finishes(done, expected):
    """False if it ran out of memory, which is the only failure allowed."""
    if done.returncode == 0:
        assert done.stdout == expected
    else:
        assert done.returncode == 1 and done.stderr.startswith("kinscan: "), done.stderr
        assert "out of memory" in done.stderr
    return done.returncode == 0


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_a_search_near_the_least_memory_that_it_needs(kind):
    """Halving the gap between a limit that is too low and one that is enough tries the tightest cases."""
    expected = kinscan(*SEARCH).stdout
    low, high = 120 * MEGABYTE, 300 * MEGABYTE
    assert not finishes(under({kind: low}, *SEARCH), expected)
    assert finishes(under({kind: high}, *SEARCH), expected)
    while high - low > MEGABYTE // 4:
        middle = (low + high) // 2
        low, high = (low, middle) if finishes(under({kind: middle}, *SEARCH), expected) else (middle, high)


@pytest.mark.parametrize("megabytes", [488, 1500])
@pytest.mark.parametrize("stack", ["8M", "900M"])
def test_many_threads_are_cut_to_what_fits(megabytes, stack):
    done = under({resource.RLIMIT_AS: megabytes * MEGABYTE}, *SEARCH, "--threads", 1000, env={"OMP_STACKSIZE": stack})
    assert finishes(done, kinscan(*SEARCH).stdout)


def test_threads_that_cannot_be_created_are_done_without():
    """No system gives a stack of a petabyte. Unlike `ulimit -u`, that holds for root too."""
    done = under({}, *SEARCH, "--threads", 4, env={"OMP_STACKSIZE": "1000000G"})
    assert finishes(done, kinscan(*SEARCH).stdout)


@pytest.mark.parametrize("megabytes", [488, 1500])
def test_an_index_and_an_experiment(megabytes):
    limit = {resource.RLIMIT_AS: megabytes * MEGABYTE}
    kinscan("index", "data.npy", "-o", "free.kin")
    assert under(limit, "index", "data.npy", "-o", "limited.kin", "--threads", 16).returncode == 0
    assert Path("limited.kin").read_bytes() == Path("free.kin").read_bytes()

    Path("labels.txt").write_text("a\n" * 300 + "b\n" * 2700)
    Path("toy.ini").write_text(
        "[dataset]\nvectors = data.npy\nlabels = labels.txt\nclass = a\n"
        "[protocol]\nsizes = 3\nruns = 8\nmethods = contrast, cosine-mean\n"
    )
    kinscan("run", "toy.ini", "--out", "free")
    assert under(limit, "run", "toy.ini", "--out", "limited", "--threads", 16).returncode == 0
    assert Path("limited/toy/runs.csv").read_text() == Path("free/toy/runs.csv").read_text()


def test_a_file_that_is_too_large_to_map():
    np.lib.format.open_memmap("sparse.npy", "w+", "f4", (1 << 20, 256))
    assert not finishes(under({resource.RLIMIT_AS: 488 * MEGABYTE}, "inspect", "sparse.npy"), None)


def test_a_pass_over_a_large_index_does_not_keep_it_in_memory():
    """The graph cannot see so rare a set, so the search reads all 280 MB: by a regression from 4 examples, and by a
    projection from 16."""
    matrix, members = planted(175_000, 400, 100, shift=0.6)
    np.save("data.npy", matrix)
    kinscan("index", "data.npy", "-o", "data.kin")
    for count in (4, 16):
        arguments = ("search", "data.kin", "--rows", listed(members[:count]), "--format", "rows", "--threads", 2)
        done = kinscan(*arguments, launcher=("time", "--format", "%M", PROGRAM))
        assert f1(np.array(done.stdout.split(), int), members[count:]) > 0.95
        assert int(done.stderr.split()[-1]) * 1024 < matrix.nbytes * 0.75
