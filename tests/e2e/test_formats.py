"""Every way of saving one matrix gives one answer, and a damaged or ambiguous file gives a message."""

import gzip
import io
import struct
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, kinscan, kinscan_json

sys.path.insert(0, str(ROOT / "tests" / "cases"))

import samples  # noqa: E402
from samples import MATRIX, NAMES, fbin, npy, npz, safetensors, table, vecs  # noqa: E402

SAME = {**samples.binaries(MATRIX), **samples.texts(MATRIX)}
BYTES = np.abs(MATRIX).astype("u1")


def save(name, content):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def assert_holds(matrix, *arguments, **options):
    found = kinscan_json("inspect", *arguments, **options)
    matrix = np.array(matrix, "f4").astype("f8")
    assert (found["rows"], found["dimensions"]) == matrix.shape
    assert [column["mean"] for column in found["columns"]] == pytest.approx(matrix.mean(0), rel=1e-5)
    assert [column["std"] for column in found["columns"]] == pytest.approx(matrix.std(0), rel=1e-5)
    return found


def assert_refused(name, cause, *flags, blamed=None):
    done = kinscan("inspect", name, *flags, status=1)
    assert done.stdout == ""
    assert (blamed or name) in done.stderr and cause in done.stderr, done.stderr


def answer(*arguments):
    return [(row["row"], row["score"]) for row in kinscan_json("search", *arguments)["rows"]]


def archive_of(name):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(name, "x")
    return stream.getvalue()


def with_value(value, kind="f4"):
    matrix = MATRIX.astype(kind)
    matrix[17, 2] = value
    return matrix


def with_flipped_bit(content, place):
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


@pytest.fixture(scope="module")
def expected_answer(tmp_path_factory):
    rows = answer(save(tmp_path_factory.mktemp("formats") / "data.npy", npy(MATRIX)), "--rows", "1,4,9")
    assert rows
    return rows


@pytest.mark.parametrize("name", SAME)
def test_one_matrix_however_it_is_saved(name, expected_answer):
    assert_holds(MATRIX, save(name, SAME[name]))
    assert answer(name, "--rows", "1,4,9") == expected_answer


@pytest.mark.parametrize("kind", ["i1", "u1", ">i2", "u2", "i4", ">u4", "i8", "u8", "?"])
def test_whole_numbers(kind):
    matrix = (MATRIX if "i" in kind else BYTES).astype(kind)
    assert_holds(matrix, save("data.npy", npy(matrix)))


def test_benchmark_formats_of_whole_numbers():
    assert_holds(BYTES, save("data.bvecs", vecs(BYTES)))
    assert_holds(BYTES, save("data.u8bin", fbin(BYTES)))
    assert_holds(MATRIX.astype("i4"), save("data.ivecs", vecs(MATRIX.astype("i4"))))
    assert_holds(MATRIX.astype("i1"), save("data.i8bin", fbin(MATRIX.astype("i1"))))


def test_every_finite_float16():
    halves = np.arange(1 << 16, dtype="u2").view("f2")
    vector = halves[np.isfinite(halves)][::7]
    assert_holds([vector], save("data.npy", npy(vector)))


def test_a_count_that_spells_another_format():
    matrix = np.ones((2, 640), "f4")  # 640 is the first two bytes of a pickle
    assert_holds(matrix, save("data.fvecs", vecs(matrix)))


def test_standard_input():
    assert_holds(MATRIX, "-", input=table(MATRIX))


@pytest.mark.parametrize("text", samples.ODD_TABLES)
def test_odd_table(text):
    assert_holds(samples.ODD_TABLES[text], save("data.txt", text))


@pytest.mark.parametrize("text", samples.REFUSED_TABLES)
def test_refused_table(text):
    assert_refused(save("data.txt", text), samples.REFUSED_TABLES[text])


REFUSED = {
    "nan.npy": (npy(with_value(np.nan)), "not a number at row 17, column 2"),
    "infinity.fvecs": (vecs(with_value(np.inf)), "infinity at row 17, column 2"),
    "large.npy": (npy(with_value(1e300, "f8")), "row 17, column 2 is beyond the range"),
    "short.npy": (npy(MATRIX)[:-100], "promises 600 bytes of data (30 rows of 5), but there are 500"),
    "short.npy.gz": (gzip.compress(npy(MATRIX)[:-100]), "promises 600 bytes"),
    "appended.npy": (npy(MATRIX) * 2, "more than one array"),
    "cube.npy": (npy(MATRIX.reshape(10, 3, 5)), "(10, 3, 5)"),
    "complex.npy": (npy(MATRIX.astype("c8")), "type"),
    "no-rows.npy": (npy(MATRIX[:0]), "no rows"),
    "raw.npy": (MATRIX.tobytes(), "numpy.save"),
    "objects.npz": (npz(vectors=np.array([[1], [1, 2]], object)), "pickled"),
    "two.npz": (npz(train=MATRIX, test=MATRIX[:5]), "'train' (30, 5), 'test' (5, 5); pick one with --array"),
    "short.npz": (npz(x=MATRIX)[:-30], "cut short or damaged"),
    "flipped.npz": (with_flipped_bit(npz(x=MATRIX), 300), "damaged"),
    "short.safetensors": (safetensors(x=("F32", MATRIX))[:-4], "promises 600 bytes"),
    "wrong-type.safetensors": (safetensors(x=("F16", MATRIX)), "do not agree"),
    "short.fvecs": (vecs(MATRIX)[:-4], "row 29 needs 24 bytes"),
    "ragged.fvecs": (vecs([MATRIX[0], MATRIX[1, :2], MATRIX[2, :2]]), "row 1 says it has 2 values"),
    "claim.fbin": (struct.pack("<II", 2_000_000_000, 768) + bytes(960), "promises 6144000000000 bytes"),
    "short.csv.gz": (gzip.compress(table(MATRIX).encode())[:-8], "cut short"),
    "mixed.csv": ("t,a\né,1\n".encode() + "é,2\n".encode("cp1252"), "line 3: UTF-8 is mixed"),
    "cyrillic.csv": ("t,a\nпривет,1\n".encode("cp1251"), "save the file as UTF-8"),
    "late-word.csv": ("a,b\n" + "1,2\n" * 5000 + "3,x\n", "line 5002, column 'b'"),
    "data.parquet": (b"PAR1\x15\x04", "a Parquet file"),
    "data.xlsx": (archive_of("xl/workbook.xml"), "read_excel"),
    "data.pt": (archive_of("data/data.pkl"), "torch.load"),
    "data.h5": (b"\x89HDF\r\n\x1a\n", "h5py"),
    "data.pkl": (b"\x80\x04\x95", "read_pickle"),
    "header.npy": (b"\x93NUMPY\x02\0\xff\xff\xff\x7f", "the limit is 16777216"),
    "header.safetensors": (struct.pack("<Q", 1 << 31) + b"{}", "the limit is 16777216"),
    "wide.fbin": (fbin(np.zeros((1, (1 << 20) + 1), "f4")), "the limit is 1048576"),
    "wide.csv": ("1," * 1_100_000 + "1\n", "more columns than the limit"),
    "line.csv.gz": (gzip.compress(b"1" * (1 << 20)) * 65, "longer than the limit of 64 MiB"),
    "deep.jsonl": ('{"a":' * 20 + "1" + "}" * 20, "deeper than the limit"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refused_file(name):
    content, cause = REFUSED[name]
    assert_refused(save(name, content), cause)


def test_a_cell_of_a_million_words_is_one_cell():
    assert_holds([[1], [2]], save("data.csv", "text,a\n" + "w " * 1_100_000 + ",1\nshort,2\n"))


def test_the_summary_says_what_was_set_aside():
    text = "Title\n" + table(MATRIX, header=["id", "kind", *NAMES], before="{},x,") + "\n# a comment\n"
    found = assert_holds(MATRIX, save("data.csv", text))
    assert [column["name"] for column in found["columns"]] == NAMES
    assert (found["id_column"], found["text_columns"]) == ("id", ["id", "kind"])
    assert found["summary"] == (
        "using 5 numeric columns, 'length' to 'heat'; set aside 'id', 'kind' (text); "
        "skipped 1 title line; skipped 1 comment; skipped 1 empty row"
    )


def test_choosing_columns():
    name = save("data.csv", table(MATRIX))
    assert_holds(MATRIX[:, [3, 0]], name, "--columns", "MASS,length")
    assert assert_holds(MATRIX[:, 1:], name, "--ignore", "length")["text_columns"] == ["length"]
    assert assert_holds(MATRIX[:, :4], name, "--id-column", "heat")["id_column"] == "heat"
    assert_refused(name, "the nearest is 'width'", "--columns", "widht")
    assert_refused(save("data.npy", npy(MATRIX)), "do not apply", "--ignore", "length")


def test_choosing_an_array():
    name = save("data.npz", npz(train=MATRIX, test=MATRIX[:5], ids=np.array(list("abcde"))))
    assert assert_holds(MATRIX[:5], name, "--array", "test")["id_column"] == "ids"
    assert_refused(name, "one of 'train', 'test'", "--array", "dev")
