"""Index files: the same answers as their source, and clear refusals."""

import resource
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT, kinscan, kinscan_json
from vectors import f1, listed, planted, rows_of

STORED = ROOT / "tests" / "stored"
STORED_EXAMPLES = ["--ids", "s0,s1,s2,s3"]


@pytest.fixture
def examples():
    data, members = planted(5003, 21, 400)
    data[:, 4] = 7
    data[:, 5] = np.resize([-1, 0, 1], 5003) * (np.arange(5003) < 5001)  # a third of the values equal the mean
    np.save("data.npy", data)
    pd.DataFrame({"id": [f"é{row}" for row in range(5003)], "note": "a, b"}).to_csv("metadata.csv", index=False)
    kinscan("index", "data.npy", "--metadata", "metadata.csv", "-o", "data.kin")
    return ["--rows", listed(members[:6])]


@pytest.mark.parametrize(
    "flags",
    [
        "--method scan",
        "--method scan --tail upper --statistic higher-criticism",
        "--method scan-both --explain",
        "--method scan --alpha-max 0.3 --alpha-steps 6",
        "--method scan --alpha 0.25",
        "--method scan-both --alpha-max 0.9 --alpha-steps 77",
        "--method scan --p-values rank",
        "--method contrast",
        "--method contrast --exact",
        "--method kdtree-post -k 50",
    ],
)
def test_an_index_answers_like_its_source(examples, flags):
    expected = kinscan_json("search", "data.npy", "--metadata", "metadata.csv", *examples, *flags.split())
    assert expected["rows"] and kinscan_json("search", "data.kin", *examples, *flags.split()) == expected


def test_the_bytes_depend_on_the_data_alone(examples):
    kinscan("index", "data.kin", "-o", "again", "--threads", 1, env={"KINSCAN_KERNEL": "scalar"})
    assert Path("again").read_bytes() == Path("data.kin").read_bytes()
    assert kinscan_json("inspect", "again")["id_column"] == "id"


def test_the_ties_of_many_rows_do_not_depend_on_the_threads():
    np.save("data.npy", planted(70_000, 6, 900)[0])
    for threads in (1, 3):
        kinscan("index", "data.npy", "-o", f"{threads}.kin", "--threads", threads)
    assert Path("1.kin").read_bytes() == Path("3.kin").read_bytes()


@pytest.mark.parametrize("name", ["version-1.kin", "version-2.kin"])
def test_a_stored_file_opens_whole(name):
    """The files in tests/stored are never made again: they stand for the files that users keep."""
    kinscan("inspect", STORED / name, "--verify")
    for call in (["inspect"], ["search", *STORED_EXAMPLES, "--method", "scan-both", "--explain"]):
        stored, source = (kinscan_json(*call, STORED / each) for each in (name, "version-1.csv"))
        assert stored | {"summary": ""} == source | {"summary": ""}
    assert len(rows_of(stored)) == 19 and set(rows_of(stored)) < set(range(4, 30))  # the first 30 rows are alike
    assert f1(rows_of(kinscan_json("search", STORED / name, *STORED_EXAMPLES)), range(4, 30)) > 0.8


def test_a_stored_file_with_gaps_and_categories_opens_whole():
    stored, source = [STORED / "version-3.kin"], [STORED / "version-3.csv", "--categories", "finish,grade"]
    assert stored[0].read_bytes()[8] == 3
    kinscan("inspect", *stored, "--verify")
    scan = ["search", *STORED_EXAMPLES, "--explain", "--method", "scan-both"]
    for call in (["inspect"], [*scan, "--p-values", "rank"], scan):
        answer = kinscan_json(*call, *stored)
        assert answer | {"summary": ""} == kinscan_json(*call, *source) | {"summary": ""}
    assert "finish = émail" in [reason["name"] for reason in answer["reasons"]]
    Path("examples.csv").write_text("length,weight,tilt,finish,grade\n15,NA,0,émail,A\n,131,1,émail,\n14,128,0,,B\n")
    assert f1(rows_of(kinscan_json("search", *stored, "--examples", "examples.csv")), range(18)) > 0.9
    assert "missing cells" in kinscan("inspect", *stored, "--missing", "refuse", status=1).stderr
    assert "when it is built" in kinscan("inspect", *stored, "--categories", "auto", status=2).stderr


@pytest.mark.parametrize("name", ["version-2.kin", "version-3.kin"])
def test_building_from_a_stored_file_loses_nothing(name):
    kinscan("index", STORED / name, "-o", "new.kin")
    for call in (["inspect"], ["search", *STORED_EXAMPLES, "--explain", "--method", "scan-both"]):
        assert kinscan_json(*call, "new.kin") == kinscan_json(*call, STORED / name)


def test_a_version_1_file_answers_like_its_source_and_says_how_to_upgrade():
    old, source = (kinscan_json("search", STORED / f"version-1.{kind}", *STORED_EXAMPLES) for kind in ("kin", "csv"))
    assert "kinscan index OLD.kin -o NEW.kin" in old["notes"].pop(0) and old == source
    kinscan("index", STORED / "version-1.kin", "-o", "new.kin")
    assert kinscan_json("search", "new.kin", *STORED_EXAMPLES) == source
    assert kinscan_json("inspect", "new.kin") == kinscan_json("inspect", STORED / "version-1.kin")


@pytest.mark.parametrize(
    "damage, cause",
    [
        (lambda whole: whole[:-1], "truncated"),
        (lambda whole: whole[:20], "truncated"),
        (lambda whole: whole + b"\n", "too long"),
        (lambda whole: b"", "not a kinscan index"),
        (lambda whole: b"1,2\n3,4\n", "not a kinscan index"),
        (lambda whole: whole[:8] + b"\4" + whole[9:], "format version 4"),
    ],
)
def test_a_truncated_foreign_or_newer_file_is_refused(damage, cause):
    Path("bad.kin").write_bytes(damage((STORED / "version-1.kin").read_bytes()))
    done = kinscan("search", "bad.kin", "--rows", 1, status=1)
    assert done.stdout == "" and "bad.kin" in done.stderr and cause in done.stderr


@pytest.mark.parametrize("name, step", [("version-1.kin", 61), ("version-2.kin", 307)])
def test_verify_notices_a_change_anywhere(name, step):
    whole = (STORED / name).read_bytes()
    for place in [*range(0, 64, 4), *range(64, len(whole), step), len(whole) - 1]:
        Path("bad.kin").write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        assert "bad.kin" in kinscan("inspect", "bad.kin", "--verify", status=1).stderr


def test_only_verify_reads_a_large_section():
    np.save("data.npy", planted(40_000, 32, 0)[0])
    kinscan("index", "data.npy", "-o", "data.kin")
    with open("data.kin", "r+b") as index:
        index.seek(1_000_000)
        index.write(b"\xff" * 256)  # NaNs
    kinscan("search", "data.kin", "--rows", "1,2,3")
    assert "damaged in its vectors" in kinscan("inspect", "data.kin", "--verify", status=1).stderr
    assert "damaged" in kinscan("index", "data.kin", "-o", "copy.kin", status=1).stderr


def test_a_failure_leaves_the_old_index_and_the_source(examples):
    before = {path: path.read_bytes() for path in Path().iterdir()}

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (450_000, 450_000))

    assert "data.kin" in kinscan("index", "data.npy", "-o", "data.kin", status=1, preexec_fn=limit_files).stderr
    assert "would replace" in kinscan("index", "data.npy", "-o", "./data.npy", status=2).stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
