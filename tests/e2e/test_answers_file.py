"""The file that --answers reads, as people and spreadsheets save it."""

import json
from pathlib import Path

import pytest
from conftest import kinscan, kinscan_json

ROWS = 1300
IDS = ["007", "-abc", "\xe9lan", "twin", "twin", *(f"d{row}" for row in range(5, ROWS))]


@pytest.fixture(autouse=True)
def line_of_points(in_scratch_folder):
    """Row i lies at i, so the nearest rows to row 10 are 9 and 11."""
    Path("data.csv").write_text("key,x\n" + "".join(f"{id_},{row}.5\n" for row, id_ in enumerate(IDS)), "utf-8")


SEARCH = ["search", "data.csv", "--id-column", "key", "--rows", 10, "-m", "kdtree-pre", "-k", 2]


def search(content, *flags):
    Path("answers.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    found = kinscan_json(*SEARCH, "--answers", "answers.csv", *flags)
    return {match["row"] for match in found["rows"]}, [note for note in found["notes"] if "answers.csv" in note]


SAME_ANSWERS = {
    "plain": "row,answer\n1234,yes\n9,no\n8,skip\n",
    "ids": "id,answer\nd1234,yes\nd9,no",
    "the data's name for ids": "Key,answer\nd1234,y\nd9,n\n",
    "both": "row,answer,id\n1234,yes,d1234\n,no,d9\n",
    "spreadsheet": "\ufeffAnswer;Note;ROW;;\r\nTRUE;a, b;1.234;;\r\n;;;;\r\nFALSCH;;9,0;;\r\n;not yet;11;;\r\n",
    "unicode text": "Review of Monday\t\n\nrow\tanswer\n1,234\tY\n9\t N\xa0\n".encode("utf-16"),
    "pandas": ",row,answer\n0,1234.0,1.0\n1,9.0,0.0\n2,11.0,\n",
    "R": '"row" "answer"\n1234 TRUE\n9 FALSE\n11 NA\n',
    "joined files": "sep=,\nrow,answer\n1234,yes\n# later\nrow,answer\n9,no\n9,no\n1234\n",
    "skipped first": "row,answer\n1234,skip\n9,no\n1234,yes\n",
}


@pytest.mark.parametrize("name", SAME_ANSWERS)
def test_saved_in_any_way(name):
    rows, notes = search(SAME_ANSWERS[name])
    assert {1234, 11} <= rows and 9 not in rows and notes == []


@pytest.mark.parametrize("content", ["row,answer\n", "id;answer", ""])
def test_no_answers_yet(content):
    assert search(content) == ({9, 11}, [])


def test_ids_that_a_spreadsheet_changed():
    assert {0, 1, 2} <= search("id,answer\n7,yes\n'-abc,yes\ne\u0301lan,yes\n", "-k", 3)[0]


def test_the_later_line_counts():
    rows, notes = search("row,answer\n9,yes\n500,no\n9,no\n500,yes\n")
    assert 500 in rows and 9 not in rows
    assert len(notes) == 1 and "row 9 (yes on line 2, no on line 4), row 500" in notes[0]


def test_files_of_a_query_come_after_those_of_the_flags():
    Path("first.csv").write_text("row,answer\n9,no\n11,no\n")
    Path("a, b.csv").write_text("row,answer\n9,yes\n")
    Path("queries.jsonl").write_text(json.dumps({"answers": "a, b.csv"}))
    (found,) = kinscan_json(*SEARCH, "--answers", "first.csv", "--queries", "queries.jsonl")
    rows = {match["row"] for match in found["rows"]}
    assert 9 in rows and 11 not in rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("row,answer\n1,yes\n\n2,maybe\n", "line 4: 'maybe' is no answer"),
        ("row,answer\n1300,yes\n", "line 2: there is no row 1300"),
        ("row,answer\n-1,yes\n", "line 2: '-1' is no row number"),
        ("row,answer\n1.5,yes\n", "line 2: '1.5' is no row number"),
        ("row;answer\n1.000;yes\n", "line 2: '1.000' could be row 1 or row 1000"),
        ("row,answer\n5;yes\n", "line 2: '5;yes' is no row number"),
        ("row,answer\n,yes\n", "line 2: the answer has no row"),
        ("id,answer\nd5,yes\nnobody,no\n", "line 3: no row has the id 'nobody'"),
        ("id,answer\ntwin,no\n", "line 2: rows 3 and 4 both have the id 'twin'"),
        ("row,id,answer\n5,d6,no\n", "line 2: row 5 has the id 'd5', not 'd6'"),
        ("row,note,answer\n5,well, no,yes\n", "line 2: has more fields than the header"),
        ("row,answer\n5,yes\n10,no\n", "line 3: row 10 is an example"),
        ("5,yes\n6,no\n", "line 1: the header must be row,answer or id,answer"),
        ("5,yes\nrow,answer\n", "line 1: an answer stands above the header"),
        ("row,answer,answer\n5,yes,no\n", "line 1: two columns are named answer"),
    ],
)
def test_refused_with_the_line(content, cause):
    Path("answers.csv").write_text(content)
    done = kinscan(*SEARCH, "--answers", "answers.csv", status=1)
    assert done.stdout == "" and f"answers.csv: {cause}" in done.stderr
