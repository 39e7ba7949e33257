"""Each limit that the manual states is the code's. The numbers are read from the manual, so neither can move alone."""

import gzip
import json
import re
import struct
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, kinscan

sys.path.insert(0, str(ROOT / "tests" / "cases"))
from samples import fbin, npy, safetensors

UNITS = {None: 1, "MB": 1 << 20, "MiB": 1 << 20, "GiB": 1 << 30, "TiB": 1 << 40}
NUMBER = r"(\d[\d,]*\d|\d)(?: (MB|MiB|GiB|TiB))?"

# The page, the words there with # for the number, and the constant in src.
LIMITS = [
    ("formats", "| Dimensions | #", "KIN_MAX_DIMENSIONS"),
    ("formats", "sparse vector | #", "KIN_MAX_SPARSE_WIDTH"),
    ("formats", "| Rows | #", "KIN_MAX_FILE_ROWS"),
    ("formats", "record or field | #", "KIN_MAX_RECORD"),
    ("formats", "has no limit | #", "KIN_MAX_JSON_DOCUMENT"),
    ("formats", "safetensors header | #", "KIN_MAX_HEADER"),
    ("formats", "Arrays in a file | #", "KIN_MAX_ARRAYS"),
    ("formats", "up to # axes", "KIN_MAX_AXES"),
    ("formats", "Text columns | #", "KIN_MAX_TEXT_COLUMNS"),
    ("formats", "JSON keys | #", "KIN_MAX_KEYS"),
    ("formats", "shorter than # bytes", "KIN_MAX_KEY_PATH"),
    ("formats", "nested # deep", "KIN_MAX_NESTING"),
    ("formats", "Decompressed size | #", "KIN_MAX_UNPACKED"),
    ("formats", "A config | #", "LARGEST_CONFIG"),
    ("formats", "of over # goes through", "GATHER_IN_MEMORY"),
    ("command-line", "# columns at most", "MOST_TABLE_COLUMNS"),
    ("config", "mirrors, at most #", "MOST_MIRRORS"),
    ("config", "combination, at most #", "MOST_COMBINATIONS"),
    ("config", "up to # sizes of a random check", "MOST_CHECK_SIZES"),
    ("index-file", "other section of up to #", "QUICKLY_CHECKED_BYTES"),
    ("index-file", "components C (at most #", "KIN_MOST_COMPONENTS"),
    ("index-file", "landmarks B (at most #", "KIN_MOST_LANDMARKS"),
    ("index-file", "rows R (at most #", "KIN_MOST_REFERENCES"),
    ("methods", "against at most # rows", "SAMPLED_NEGATIVES"),
    ("methods", "(or all) and at most #", "KIN_MOST_LANDMARKS"),
    ("methods", "more than # examples or negatives", "KIN_MOST_FITTED"),
    ("mpi", "at most # landmarks", "KIN_MOST_LANDMARKS"),
]


def page(name):
    return " ".join((ROOT / "docs" / f"{name}.md").read_text().split())


def stated(name, words):
    before, after = map(re.escape, words.split("#"))
    found = re.search(before + NUMBER + after, page(name))
    assert found, f"docs/{name}.md no longer says '{words}'"
    return int(found[1].replace(",", "")) * UNITS[found[2]]


@pytest.fixture(scope="module")
def source():
    return "".join(path.read_text() for path in (ROOT / "src").rglob("*.[ch]"))


@pytest.mark.parametrize(("name", "words", "constant"), LIMITS)
def test_the_manual_gives_the_constant(source, name, words, constant):
    (formula,) = set(re.findall(rf"(?:#define {constant} |\b{constant} = )([^,}}\n]+)", source))
    formula = re.sub(r"\((size_t|uint64_t)\)", "", formula)
    assert stated(name, words) == eval(formula, {"KIN_MIB": 1 << 20, "UINT32_MAX": (1 << 32) - 1})


def test_no_number_in_the_table_of_limits_is_left_out():
    table = re.search(r"## Limits (\|.*?\|) [^|]{120}", page("formats"))[1]
    checked = {stated(name, words) for name, words, _ in LIMITS if name == "formats"}
    numbers = [int(digits.replace(",", "")) * UNITS[unit or None] for digits, unit in re.findall(NUMBER, table)]
    assert len(numbers) > 10 and set(numbers) <= checked


def nested(depth):
    return '{"a":' * depth + "1" + "}" * depth


def header_of_length(length):
    header = npy(np.ones((2, 2), "f4"))[10:-16].strip()
    return b"\x93NUMPY\2\0" + struct.pack("<I", length) + header.ljust(length - 1) + b"\n" + bytes(16)


def many_arrays(count):
    empty = ("I64", np.zeros(0, "i8"))
    return safetensors(x=("F32", np.ones((2, 2), "f4")), **{f"{i}": empty for i in range(count - 1)})


# The constant, a file's name, and the file for a given size.
FILES = [
    ("KIN_MAX_SPARSE_WIDTH", "a.csv", lambda width: "id,v\n" + f'a,"{{1:1}}/{width}"\nb,"{{2:1}}/{width}"\n'),
    ("KIN_MAX_HEADER", "a.npy", header_of_length),
    ("KIN_MAX_ARRAYS", "a.safetensors", many_arrays),
    ("KIN_MAX_AXES", "a.npy", lambda axes: npy(np.ones((2, *[1] * (axes - 2), 2), "f4"))),
    ("KIN_MAX_TEXT_COLUMNS", "a.csv", lambda n: "".join(f"t{i}," for i in range(n)) + "x\n" + ("w," * n + "1\n") * 2),
    ("KIN_MAX_KEYS", "a.jsonl", lambda keys: (json.dumps({f"k{i}": 0.5 for i in range(keys)}) + "\n") * 2),
    ("KIN_MAX_KEY_PATH", "a.jsonl", lambda limit: (json.dumps({"k" * (limit - 1): 0.5}) + "\n") * 2),
    ("KIN_MAX_NESTING", "a.jsonl", lambda depth: (nested(depth) + "\n") * 2),
]


def limit_of(constant):
    return next(stated(name, words) for name, words, each in LIMITS if each == constant)


@pytest.mark.parametrize(("constant", "name", "make"), FILES, ids=[constant for constant, *_ in FILES])
def test_a_file_at_the_limit_is_read_and_one_past_it_is_refused(constant, name, make):
    for excess in (0, 1):
        content = make(limit_of(constant) + excess)
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        kinscan("inspect", name, status=excess)


def test_limits_that_only_a_header_can_reach():
    """At the limit, the complaint is that the data is missing."""
    dimensions, rows, unpacked = map(limit_of, ("KIN_MAX_DIMENSIONS", "KIN_MAX_FILE_ROWS", "KIN_MAX_UNPACKED"))
    for at_limit, past_it in (
        ((1, dimensions), (1, dimensions + 1)),
        ((rows, 1), (rows + 1, 1)),
        ((unpacked // 4096 - 1, 1024), (unpacked // 4096 + 1, 1024)),
    ):
        for shape in (at_limit, past_it):
            header = repr({"descr": "<f4", "fortran_order": False, "shape": shape}).encode()
            start = b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header
            Path("a.npy.gz").write_bytes(gzip.compress(start + bytes(1 << 18)))
            assert ("limit" in kinscan("inspect", "a.npy.gz", status=1).stderr) == (shape is past_it), shape


def test_the_number_of_questions():
    Path("a.fbin").write_bytes(fbin(np.random.default_rng(0).normal(size=(9, 2)).astype("f4")))
    for excess, status in ((0, 0), (1, 2)):
        most = stated("library", "next answers, up to #")
        kinscan("search", "a.fbin", "--rows", 0, "--ask", most + excess, status=status)
