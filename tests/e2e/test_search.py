"""`kinscan search`: naming examples, the output formats, and wrong calls."""

import csv
import io
import json
import socket
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PROGRAM, kinscan, kinscan_json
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
        ("--rows 1 --ask 3 --method scan", 2, "cannot propose"),
        ("--rows 1 --format questions", 2, "--ask N"),
        ("--rows 1 --ask 3 --check 9", 2, "not both"),
        ("--rows 1 --check 0", 2, "from 1"),
        ("--rows 1 --check-answers a.csv", 2, "needs --check N"),
        ("--rows 1 --check 9 --answers table.csv --check-answers ./table.csv", 2, "a file of its own"),
        ("--like words", 2, "kinscan[embed]"),
    ],
)
def test_wrong_calls(members, flags, status, cause):
    done = kinscan("search", "table.csv", *flags.split(), status=status)
    assert done.stdout == "" and cause in done.stderr


@pytest.mark.parametrize("method", ["contrast", "scan", "kdtree-post", "rrf", "autocut-top"])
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


def fill_in(questions, members, path):
    """Answers the CSV of --format questions as a person would, and returns its rows."""
    frame = pd.read_csv(io.StringIO(questions))
    assert list(frame.columns[:3]) == ["row", "answer", "id"] and frame["answer"].isna().all()
    frame["answer"] = np.where(frame["row"].isin(members), "Y", "N")
    frame.to_csv(path, index=False, sep=";")
    return frame


def test_questions_come_in_every_format_and_go_back_as_answers(members):
    call = ["search", "table.csv", "--rows", listed(members[:3]), "--ask", 6]
    asked = kinscan_json(*call)["ask"]
    rows = [question["row"] for question in asked]
    assert len(set(rows) - set(members[:3])) == 6 and "ask" not in kinscan_json(*call[:-2])
    assert all(each["id"] == f"p{each['row']}" and each["text"]["score"] == HOSTILE[each["row"] % 8] for each in asked)
    table = kinscan(*call).stdout.split("Do these belong?\n")[1]
    assert [int(line.split()[0]) for line in table.splitlines()[1:]] == rows and "\x1b" not in table
    as_csv = kinscan(*call, "--format", "csv")
    assert as_csv.stdout == kinscan(*call[:-2], "--format", "csv").stdout and "--format questions" in as_csv.stderr

    frame = fill_in(kinscan(*call, "--format", "questions").stdout, members, "round.csv")
    assert list(frame["row"]) == rows
    assert frame[list("abcdef")].to_numpy() == pytest.approx(np.load("data.npy")[rows], rel=1e-5)
    answered = kinscan_json(*call, "--answers", "round.csv")
    assert set(rows_of(answered)) & set(rows) == set(members) & set(rows)
    assert not {question["row"] for question in answered["ask"]} & set(rows)


@pytest.mark.parametrize("method", ["contrast", "scan"])
def test_only_the_matches_that_were_answered_yes_are_marked(members, method):
    Path("answers.csv").write_text("row,answer\n3,yes\n4,yes\n6,yes\n9,no\n")
    call = ["search", "table.csv", "--rows", listed(members[:5]), "-m", method, "--where", "shop=north"]
    plain_header = kinscan(*call, "--format", "csv").stdout.splitlines()[0]
    call += ["--answers", "answers.csv"]
    marked = {match["row"]: match["answer"] for match in kinscan_json(*call)["rows"] if "answer" in match}
    assert marked == {3: "yes", 6: "yes"}
    printed = kinscan(*call, "--format", "csv").stdout
    assert printed.splitlines()[0] == plain_header + ",answer"
    assert [record["row"] for record in csv.DictReader(io.StringIO(printed)) if record["answer"]] == ["3", "6"]
    assert [line.split()[0] for line in kinscan(*call).stdout.splitlines() if " yes " in line] == ["3", "6"]


def test_a_column_of_the_data_that_is_called_answer_is_not_taken_for_ours(members):
    pd.read_csv("table.csv").rename(columns={"shop": "answer"}).to_csv("table.csv", index=False)
    call = ["search", "table.csv", "--rows", listed(members[:3])]
    frame = fill_in(kinscan(*call, "--ask", 2, "--format", "questions").stdout, members, "round.csv")
    assert set(frame["answer (data)"]) <= {"north", "south", "east"}
    header = kinscan(*call, "--answers", "round.csv", "--format", "csv").stdout.splitlines()[0]
    assert header == "row,id,score,answer,score (data),probability,answer (kinscan)"


def test_a_check_of_every_row_gives_the_true_precision_and_recall(members):
    call = ["search", "table.csv", "--rows", listed(members[:3]), "-k", 40, "--check", 400]
    before = kinscan_json(*call)
    assert before["check"]["recall"]["estimate"] is None
    frame = fill_in(kinscan(*call, "--format", "questions").stdout, members, "check.csv")
    assert list(frame["row"]) == rows_of(before["check"]) and set(frame["inclusion_probability"]) == {1}
    after = kinscan_json(*call, "--check-answers", "check.csv")
    right = len(set(rows_of(after)) & set(members))
    assert after["rows"] == before["rows"] and after["check"]["answer_count"] == 397
    assert after["check"]["precision"]["estimate"] == pytest.approx(right / 40)
    assert after["check"]["recall"]["estimate"] == pytest.approx(right / 57)
    table = kinscan(*call, "--check-answers", "check.csv").stdout
    assert f"recall     {right / 57:.2f} (90% interval" in table and "belong?" not in table


def test_a_small_check_says_what_it_would_take(members):
    done = kinscan("search", "table.csv", "--rows", listed(members[:3]), "--check", 1, "--format", "json")
    notes = json.loads(done.stdout)["check"]["notes"]
    assert notes and all(note in done.stderr for note in notes)


def test_a_table_is_aligned_by_display_width_and_holds_nothing_that_xml_forbids():
    Path("data.csv").write_text("name,kind,x\nab,k,1.5\n日本語,k,2.5\ne\u0301,k,3.5\n\uffff\ufffe,k,4.5\n")
    table = kinscan("search", "data.csv", "--rows", 0, "--columns", "x", "-m", "kdtree-pre", "-k", 3).stdout
    assert all(cell in table for cell in ["  日本語  ", "  e\u0301       ", "  \ufffd\ufffd      "])


def test_each_line_on_standard_error_is_one_write(members):
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    call = [PROGRAM, "search", "table.csv", "--rows", listed(members[:5]), "--explain", "--format", "rows"]
    with ours:
        with theirs:
            subprocess.run(call, stdout=subprocess.DEVNULL, stderr=theirs, check=True, timeout=300)
        writes = list(iter(lambda: ours.recv(1 << 16), b""))
    assert len(writes) > 3 and all(write.endswith(b"\n") for write in writes)


def test_embed_hands_over_to_the_python_package_or_says_how_to_get_it(tmp_path):
    env = {"PATH": str(tmp_path)}
    assert "pip install 'kinscan[embed]'" in kinscan("embed", "texts.txt", env=env, status=1).stderr
    assert "--column" in kinscan("embed", "--help", env=env).stdout
    Path("kinscan-embed").write_text('#!/bin/sh\nprintf "%s|" "$@"; exit 3\n')
    Path("kinscan-embed").chmod(0o755)
    assert kinscan("embed", "my texts", "--pooling", "cls", env=env, status=3).stdout == "my texts|--pooling|cls|"


def test_categories_are_reasons_by_name_and_missing_cells_stay_missing():
    random = np.random.default_rng(0)
    frame = pd.DataFrame({"id": [f"p{row}" for row in range(200)], "tenure": random.normal(40, 9, 200).round(1)})
    frame["Contract"] = ["Month-to-month"] * 50 + ["One year", "Two year"] * 75
    frame.loc[:49, "tenure"] -= 30
    frame.loc[10, "Contract"] = frame.loc[11, "tenure"] = None
    frame.to_csv("table.csv", index=False)
    call = ["search", "table.csv", "--rows", "0,1,2,3,4", "--categories", "auto"]
    assert (
        f"  Contract = Month-to-month: examples 100%, all rows {49 / 199:.1%}\n" in kinscan(*call, "--explain").stdout
    )
    raw = kinscan(*call, "--explain", "--check", 200, "--format", "json").stdout
    assert json.loads(raw, parse_constant=pytest.fail)["reasons"]
    questions = pd.read_csv(io.StringIO(kinscan(*call, "--check", 200, "--format", "questions").stdout))
    assert set(questions.columns) == {"row", "answer", *frame.columns, "inclusion_probability"}
    pd.testing.assert_frame_equal(questions.set_index("row").sort_index()[frame.columns], frame[5:], check_names=False)
    table = kinscan(*call, "--check", 200).stdout
    assert {line.split()[0] for line in table.splitlines() if " missing" in line} == {"10", "11"}
