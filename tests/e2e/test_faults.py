"""Each allocation fails in turn (tests/faults/main.c), through every kind of reader, method and command."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, ROOT, kinscan

sys.path.insert(0, str(ROOT / "tests" / "cases"))
import exports
import samples

INJECTOR = Path(PROGRAM).with_name("inject-faults")
SMALL = samples.MATRIX[:4]
FILES = samples.binaries(SMALL) | samples.texts(SMALL)
FILES |= {f"exported-{name}": content for name, (content, _) in exports.readable(exports.VECTORS).items()}
FILES |= {f"archive-{name}": content for name, (content, *_) in exports.ARCHIVES.items()}


def inject(*arguments):
    done = subprocess.run([INJECTOR, *map(str, arguments)], capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout + done.stderr[-3000:]
    assert int(re.match(r"\d+", done.stdout)[0]) > 10
    assert not list(Path().rglob("*.tmp"))


@pytest.fixture
def table():
    matrix = np.random.default_rng(1).normal(size=(24, 3)) + 4 * (np.arange(24) < 8)[:, None]
    lines = [f"p{i},{x:.2f},{y:.2f},{z:.2f},{'ab'[i >= 8]}" for i, (x, y, z) in enumerate(matrix)]
    Path("table.csv").write_text("id,x,y,z,kind\n" + "\n".join(lines) + "\n")
    np.save("matrix.npy", matrix.astype("f4"))


@pytest.mark.parametrize("name", FILES)
def test_reading(name):
    content = FILES[name]
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    inject("inspect", name, "--format", "json")


def test_a_file_that_is_mapped():
    np.save("large.npy", np.ones((1100, 1000), "f4"))
    inject("inspect", "large.npy")


@pytest.mark.parametrize("method", re.findall(r"^  (\S+)", kinscan("--help").stdout.split("Methods:")[1], re.M))
def test_searching(table, method):
    inject(
        "search", "matrix.npy", "--rows", "0,1,2", "--method", method, "-k", 4, "--permutations", 5, "--format", "json"
    )


def test_an_index(table):
    inject("index", "table.csv", "-o", "table.kin")
    inject("index", "table.kin", "-o", "copy.kin")
    inject("search", "table.kin", "--ids", "p0,p1,p2", "--explain", "--where", "kind=a")


def test_answers_and_checks(table):
    Path("answers.csv").write_text("id,answer\np3,yes\np12,no\np13,skip\np12,yes\n")
    Path("sample.csv").write_text(
        "row,answer\n" + "".join(f"{row},{'no' if row > 7 else 'yes'}\n" for row in range(24))
    )
    search = ("search", "table.csv", "--rows", "0,1", "--permutations", 5, "--answers", "answers.csv")
    inject(*search, "--ask", 2, "--format", "json")
    inject(*search, "--ask", 2, "--format", "questions")
    inject(*search, "--check", 6, "--check-answers", "sample.csv")


def test_gaps_categories_and_files_of_examples(table):
    Path("gaps.csv").write_text(Path("table.csv").read_text() + "p24,,NA,1,b\n")
    Path("examples.csv").write_text("kind,z,y,x\na,4,4,\na,3,5,4\n")
    flags = ("--categories", "kind", "--explain", "--permutations", 5)
    inject("search", "gaps.csv", "--examples", "examples.csv", "--not-ids", "p20", *flags, "--format", "csv")
    inject("index", "gaps.csv", "--categories", "kind", "-o", "gaps.kin")
    inject("search", "gaps.kin", "--rows", "0,1,2", "--where", "x>-1", "--method", "scan", "--p-values", "rank")


def test_metadata_and_many_queries(table):
    Path("notes.csv").write_text("id,note\n" + "".join(f"p{row},note {row}\n" for row in reversed(range(24))))
    Path("queries.jsonl").write_text('{"rows": [0, 1]}\n{"name": "second", "ids": ["p9"], "where": ["kind=b"]}\n')
    inject("search", "table.csv", "--metadata", "notes.csv", "--queries", "queries.jsonl", "--permutations", 5)


def test_the_library(table):
    inject("library")


def test_an_experiment(table):
    config = "[dataset]\nvectors = table.csv\nlabel_column = kind\nclass = a\n"
    Path("toy.ini").write_text(config + "[protocol]\nsizes = 2\nruns = 2\nmethods = scan\n")
    inject("run", "toy.ini", "--force", "--threads", 1)
