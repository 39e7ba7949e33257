"""Vectors are found in what services and libraries export, with their ids, or the file is refused with the cause."""

import base64
import gzip
import json
import re
import struct
import sys

import numpy as np
import pytest
from conftest import ROOT, kinscan, kinscan_json
from test_formats import assert_holds, assert_refused, save

sys.path.insert(0, str(ROOT / "tests" / "cases"))

import exports  # noqa: E402
from exports import FLOATS, IDS, NAMES, ROWS, VECTORS, lines  # noqa: E402
from samples import npy, npz  # noqa: E402

READABLE = exports.readable(VECTORS)


def ranked(name, *flags):
    """Every row but the first, as the command prints it."""
    found = kinscan_json("search", name, "--rows", "0", "--method", "kdtree-pre", "-k", "23", *flags)
    return {row["row"]: row for row in found["rows"]}


@pytest.mark.parametrize("name", READABLE)
def test_an_export_gives_its_vectors_and_ids(name):
    content, id_column = READABLE[name]
    assert assert_holds(VECTORS, save(name, content))["id_column"] == id_column
    if id_column not in (None, "RecordId") and name != "cohere-pages.jsonl":
        assert ranked(name)[3]["id"] == "d3"


@pytest.mark.parametrize("name", exports.REFUSED)
def test_a_refused_export(name):
    content, cause = exports.REFUSED[name]
    message = kinscan("inspect", save(name, content), status=1).stderr
    assert cause in message.partition(name)[2], message


def test_the_flags_that_a_refusal_names_decide():
    name = save("lists.json", json.dumps({"train": ROWS, "test": [{"vector": row} for row in ROWS[:5]]}))
    assert_holds(VECTORS, name, "--array", "train")
    assert_holds(VECTORS[:5], name, "--array", "test")
    name = save("keys.json", exports.REFUSED["rows-or-columns.json"][0])
    assert_holds(VECTORS, name, "--array", "columns")
    assert_holds(VECTORS.T, name, "--array", "rows")
    assert_holds(VECTORS[:, :2], name, "--columns", "f0,f1")


def test_examples_in_one_document():
    data, documents = save("data.npy", npy(FLOATS)), [ROWS[:2], dict(zip(IDS, ROWS[:2], strict=False))]
    expected = kinscan("search", data, "--examples", save("examples.npy", npy(FLOATS[:2]))).stdout
    for document in [*documents, exports.openai(ROWS[:2])]:
        assert kinscan("search", data, "--examples", save("examples.json", json.dumps(document))).stdout == expected


def test_metadata_in_one_document_is_joined_by_its_ids():
    data = save("data.json", READABLE["map.json"][0])
    labels = {key: f"about {key}" for key in reversed(IDS)}
    for document in labels, {"ids": [*labels], "label": [*labels.values()]}:
        assert [*ranked(data, "--metadata", save("meta.json", json.dumps(document)), "--where", "label=about d3")] == [
            3
        ]


def test_escapes_that_text_cannot_hold_become_replacement_characters():
    ids = ["x", "a\0b", "cut \ud83d", "\ude00\ud83d\ude00", 'é/\\"']
    rows = ranked(
        save("data.jsonl", lines({"id": key, "v": row} for key, row in zip(ids + IDS[5:], ROWS, strict=True)))
    )
    assert [rows[i]["id"] for i in range(1, 5)] == ["a\ufffdb", "cut \ufffd", "\ufffd\U0001f600", ids[4]]


def test_the_keys_of_word_vectors_are_kept_whole():
    rows = ranked(save("glove.txt", READABLE["glove.txt"][0]))
    assert [rows[i]["id"] for i in (1, 4, 6, 8, 10)] == ['"', "Upper Town", '"quoted', ". . .", "Windows 3.1"]


def test_numbers_are_keys_before_signed_fractions_unless_columns_are_named():
    keys = [7 * i % 24 for i in range(24)]
    name = save("nodes.txt", exports.spaced(keys, ROWS))
    assert assert_holds(VECTORS, name)["id_column"] == "column1"
    assert_holds(np.c_[keys], name, "--columns", "column1")
    assert_holds(np.c_[keys, abs(VECTORS)][:8], save("table.txt", exports.spaced(keys[:8], abs(VECTORS[:8]))))


def test_a_sparse_vector_has_zeros_elsewhere():
    assert_holds([[0.5, 0, 2], [0, 0, 0]], save("a.csv", 'n,v\n1,"{1:0.5,3:2}/3"\n2,{}/3\n'))
    assert_holds([[0.5, 0, 2], [1, 2, 3]], save("b.csv", 'n,v\n1,"(3,[0,2],[0.5,2])"\n2,"[1,2,3]"\n'))
    header = "@relation r\n@attribute a real\n@attribute b real\n@data\n"
    assert_holds([[0, 2], [1, 0], [0, 0]], save("c.arff", header + "{1 2}\n{0 1}\n{}\n"))


def test_hashes_and_text_in_base64_are_no_vectors():
    noise = np.random.default_rng(1).bytes
    cells = [
        [base64.b64encode(part).decode() for part in (noise(12), noise(32), b"user number %4d" % i)] for i in range(24)
    ]
    text = "".join(
        ",".join([*map(str, row), *extra, noise(16).hex()]) + "\n" for row, extra in zip(ROWS, cells, strict=True)
    )
    assert_holds(VECTORS, save("data.csv", ",".join([*NAMES, *"pqrs"]) + "\n" + text))


def test_a_row_that_equals_a_narrow_header_of_numbers_is_kept():
    assert_holds([[0.5, 2], [0, 1], [3, 4]], save("data.csv", "0,1\n0.5,2\n0,1\n3,4\n"))
    assert (
        "skipped 1 repeated header"
        in assert_holds([[0.5, 2], [3, 4]], save("b.csv", "0,1\n0.5,2.0\n0,1\n3.0,4.0\n"))["summary"]
    )


@pytest.mark.parametrize("name", exports.ARCHIVES)
def test_ids_in_an_archive_are_kept_or_named(name):
    content, id_column, note = exports.ARCHIVES[name]
    found = assert_holds(VECTORS, save(name, content))
    assert found["id_column"] == id_column and note in found["summary"]


def test_byte_strings_are_utf8():
    ids = np.array([b"x", "Zoë 東京".encode(), "Zoë".encode("latin-1"), *(key.encode() for key in IDS[3:])])
    rows = ranked(save("data.npz", npz(x=FLOATS, ids=ids)))
    assert (rows[1]["id"], rows[2]["id"]) == ("Zoë 東京", "Zoë")


@pytest.mark.parametrize("spelling", ["float32", "<f", ">d", "double", "e", "int64", "<h", "B", "b", "uint16", "bool"])
def test_every_spelling_of_a_numpy_type(spelling):
    array = (VECTORS * 20).astype("i8").astype(spelling)
    assert_holds(array, save("data.npy", exports.npy_of_type(spelling, array)))


def test_gzip_is_unpacked_no_further_than_the_header_promises():
    """The damage at the end would be the message if the reader got that far."""
    filler = gzip.compress(bytes(1 << 22)) * 12 + b"damage"
    for array in FLOATS, np.asfortranarray(FLOATS):
        assert_refused(save("long.npy.gz", gzip.compress(npy(array)) + filler), "goes on after the 24 rows")
    wide = (
        exports.npy_of_type("<f4", FLOATS).replace(b"False", b"True ").replace(b"(24, 8), }      ", b"(24, 8000000), }")
    )
    assert_refused(save("wide.npy.gz", gzip.compress(wide) + filler), "the limit is 1048576")
    assert_refused(save("rows.fbin.gz", gzip.compress(struct.pack("<II", 1, 1 << 21)) + filler), "the limit is 1048576")


def test_a_large_archive_is_unpacked_under_tmpdir():
    name = save("data.npz.gz", gzip.compress(b"PK\x03\x04") + gzip.compress(bytes(1 << 22)) * 9)
    assert "nowhere" in kinscan("inspect", name, env={"TMPDIR": "nowhere"}, status=1).stderr


LIMITS = {
    "Dimensions": ["KIN_MAX_DIMENSIONS"],
    "The width of a sparse vector": ["KIN_MAX_SPARSE_WIDTH"],
    "Rows": ["KIN_MAX_FILE_ROWS"],
    "A line, record or field": ["KIN_MAX_RECORD"],
    "One JSON document; a list at the top of a file has no limit": ["KIN_MAX_JSON_DOCUMENT"],
    "A `.npy` or safetensors header": ["KIN_MAX_HEADER"],
    "Arrays in a file": ["KIN_MAX_ARRAYS", "KIN_MAX_AXES"],
    "Text columns": ["KIN_MAX_TEXT_COLUMNS"],
    "JSON keys": ["KIN_MAX_KEYS", "KIN_MAX_KEY_PATH", "KIN_MAX_NESTING"],
    "Decompressed size": ["KIN_MAX_UNPACKED"],
}


def test_the_manual_states_the_limits_of_the_code():
    headers = "".join(path.read_text() for path in ROOT.glob("src/formats/*/*.h"))

    def in_code(name):
        found = re.search(rf"#define {name} (.*)|{name} = ([^,}}]*)", headers)
        without_casts = re.sub(r"\((size_t|uint64_t)\)", "", found[1] or found[2])
        return eval(without_casts, {"KIN_MIB": 1 << 20, "UINT32_MAX": (1 << 32) - 1})

    def in_manual(text):
        shifts = {"": 0, "MiB": 20, "GiB": 30, "TiB": 40}
        return [int(digits) << shifts[unit] for digits, unit in re.findall(r"(\d+) ?(.iB)?", text.replace(",", ""))]

    section = (ROOT / "docs/formats.md").read_text().partition("## Limits")[2]
    stated = {what: in_manual(limit) for what, limit in re.findall(r"^\| (\S.*) \| (\d.*) \|$", section, re.M)}
    del stated["A config"]  # test_config.py tries that one
    assert stated == {what: [*map(in_code, names)] for what, names in LIMITS.items()}
