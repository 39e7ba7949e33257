"""`kinscan search`: naming examples, the output formats, and wrong calls."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import kinscan, kinscan_json
from vectors import f1, listed, planted, rows_of

HOSTILE = ["=1+1", "@SUM(A1)", "-2+3", 'say "hi", twice', "\x1b[2Jwiped", "two\nlines", "naïve 🙂", "\u202eturned"]


@pytest.fixture
def members():
    data, chosen = planted(400, 6, 60, shift=3)
    frame = pd.DataFrame(data, columns=list("abcdef"))
    frame.insert(0, "id", [f"p{row}" for row in range(400)])
    frame["shop"] = [["north", "south", "east"][row % 3] for row in range(400)]
    frame["score"] = [HOSTILE[row % len(HOSTILE)] for row in range(400)]
    frame.to_csv("table.csv", index=False)
    frame[["id", "shop"]].to_csv("metadata.csv", index=False)
    frame.iloc[chosen[:5], ::-1].to_csv("examples.csv", index=False)
    np.save("data.npy", data)
    return chosen


def find(*flags, data="table.csv"):
    return kinscan_json("search", data, *flags)


def test_rows_ids_and_metadata_name_the_same_examples(members):
    expected = find("--rows", listed(members[:5]))
    ids = [f"p{row}" for row in members[:5]]
    assert expected["method"] == "contrast" and f1(rows_of(expected), members[5:]) > 0.9
    assert (expected["score"], expected["alpha"], expected["dimensions"]) == (None, None, None)
    assert find("--ids", listed(ids[:2]), "--ids", listed(ids[1:]))["rows"] == expected["rows"]
    attached = find("--ids", listed(ids), "--metadata", "metadata.csv", data="data.npy")
    assert [(match["row"], match["id"]) for match in attached["rows"]] == [
        (row, f"p{row}") for row in rows_of(expected)
    ]


def test_a_table_of_examples_is_matched_by_name(members):
    assert f1(rows_of(find("--examples", "examples.csv")), members) > 0.9


def test_where_and_k(members):
    examples = ["--rows", listed(members[:8])]
    filtered = rows_of(find(*examples, "--where", "shop=north", "--where", "shop=east"))
    assert f1(filtered, [row for row in members[8:] if row % 3 != 1]) > 0.9 and all(row % 3 != 1 for row in filtered)
    both = rows_of(find(*examples, "--where", "shop=north", "--where", "score==1+1", "-m", "kdtree-pre", "-k", 400))
    assert set(both) == set(range(0, 400, 24)) - set(members[:8])
    value = np.load("data.npy")[members[9], 0]
    assert rows_of(find(*examples, "--where", f"a={value}", "-m", "cosine-mean", "-k", 9)) == [members[9]]
    nothing = find(*examples, "--where", "shop=west")
    assert nothing["rows"] == [] and "no row" in nothing["notes"][0]
    capped = find(*examples, "-k", 7)
    assert rows_of(capped) == rows_of(find(*examples))[:7] and capped["estimated_recall"] < 0.6


def test_the_formats_agree_and_text_stays_text(members):
    call = ["search", "table.csv", "--rows", listed(members[:5])]
    raw = kinscan(*call, "--format", "json").stdout
    answer = json.loads(raw)
    assert raw.isascii() and {match["text"]["score"] for match in answer["rows"]} == set(HOSTILE)
    assert kinscan(*call, "--format", "rows").stdout.split() == [str(row) for row in rows_of(answer)]
    records = list(csv.DictReader(io.StringIO(kinscan(*call, "--format", "csv").stdout)))
    assert [int(record["row"]) for record in records] == rows_of(answer)
    assert [float(record["score"]) for record in records] == pytest.approx([m["score"] for m in answer["rows"]], 1e-5)
    cells = {record["score (data)"] for record in records}
    assert {"'=1+1", "'@SUM(A1)", "'-2+3", 'say "hi", twice', "two\nlines"} < cells
    table = kinscan(*call).stdout
    assert table.split("\n")[0].split() == ["row", "id", "score", "probability", "shop", "score"]
    assert [int(line.split()[0]) for line in table.splitlines()[1:]] == rows_of(answer)
    assert "\x1b" not in table and "\u202e" not in table and "naïve 🙂" in table


def test_many_query_sets(members):
    first, second = [int(row) for row in members[:4]], [f"p{row}" for row in members[4:9]]
    lines = [json.dumps({"rows": first, "name": "mine"}), "", json.dumps({"ids": second, "not_rows": [0]})]
    Path("queries.jsonl").write_text("\ufeff" + "\r\n".join(lines))
    where = ["--where", "shop=north"]
    answers = find("--queries", "queries.jsonl", *where)
    assert [answer.pop("query") for answer in answers] == ["mine", "1"]
    assert answers == [find("--rows", listed(first), *where), find("--ids", listed(second), "--not-rows", 0, *where)]
    printed = kinscan("search", "table.csv", "--queries", "queries.jsonl", *where, "--format", "rows").stdout
    assert printed.splitlines()[0] == f"mine\t{rows_of(answers[0])[0]}"


@pytest.mark.parametrize(
    "line, cause",
    [('{"rows": [999]}', "no row 999"), ('{"row": [1]}', "key 'row'"), ("3,4", "JSON"), ('{"rows": [1.5]}', "whole")],
)
def test_a_bad_query_set_stops_everything(members, line, cause):
    Path("queries.jsonl").write_text('{"rows": [1, 2]}\n' + line)
    done = kinscan("search", "table.csv", "--queries", "queries.jsonl", status=1)
    assert done.stdout == "" and "queries.jsonl: line 2" in done.stderr and cause in done.stderr


@pytest.mark.parametrize(
    "flags, status, cause",
    [
        ("", 2, "needs examples"),
        ("--rows 1,x", 2, "row numbers"),
        ("--rows -1", 2, "row numbers"),
        ("--rows 400", 1, "no row 400"),
        ("--ids nobody", 1, "'nobody'"),
        ("--ids north --id-column shop", 1, "rows 0 and 3"),
        ("--rows 1 --not-rows 1", 2, "both"),
        ("--rows 1 --not-rows 2 --method scan", 2, "cannot use negative"),
        ("--rows 1 --method kdtree-pre", 2, "give -k"),
        ("--rows 1 --method scna", 2, "nearest is 'scan'"),
        ("--rows 1 -k 0", 2, "from 1"),
        ("--rows 1 --alpha-max 1", 2, "between 0 and 1"),
        ("--rows 1 --format xml", 2, "format"),
        ("--rows 1 --where shop", 2, "COLUMN=VALUE"),
        ("--rows 1 --where town=x", 1, "town"),
        ("--rows 1 --plot scores.bmp", 2, ".png"),
        ("--examples missing.npy", 1, "missing.npy"),
        ("--row 1", 2, "nearest is --rows"),
    ],
)
def test_wrong_calls(members, flags, status, cause):
    done = kinscan("search", "table.csv", *flags.split(), status=status)
    assert done.stdout == "" and cause in done.stderr


@pytest.mark.parametrize("method", ["contrast", "scan", "rrf"])
def test_a_plot_leaves_the_result_alone(members, method):
    flags = ["--rows", listed(members[:5]), "--method", method, "-k", 80]
    answer = find(*flags, "--plot", "it's `here`.svg")
    assert answer == find(*flags)
    assert f"{answer['count']} of 395 candidates" in Path("it's `here`.svg").read_text()


def test_chosen_columns_apply_to_examples_without_a_header():
    Path("data.csv").write_text("1.5,50.5,7.5\n50.5,1.5,7.5\n20.5,20.5,8.5\n")
    Path("examples.csv").write_text("1.5,50.5,9.5\n")
    flags = ["--examples", "examples.csv", "--columns", "column2,column1", "-m", "kdtree-pre", "-k", 1]
    assert rows_of(find(*flags, data="data.csv")) == [0]


def test_numeric_ids_in_both_the_data_and_the_metadata_are_no_feature():
    Path("data.csv").write_text("key,size\n11,1.5\n12,2.5\n")
    Path("notes.csv").write_text("key,note\n11,a\n12,b\n")
    found = kinscan_json("inspect", "data.csv", "--metadata", "notes.csv", "--id-column", "key")
    assert (found["dimensions"], found["id_column"]) == (1, "key")
