"""Files of labels and metadata: how they are read, how they are joined to the data, and which labels are one class."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import kinscan, kinscan_json
from experiment import read_table

ROWS = 24
CLASSES = np.random.default_rng(0).permutation(np.arange(ROWS) % 3)
ORDER = np.random.default_rng(1).permutation(ROWS)
WORDS = np.array(["ant", "bee", "big cat"])[CLASSES]
IDS = np.array([f"d{row}" for row in range(ROWS)])
# The classes lie far apart, so a k-d tree has an F1 of 1 exactly when every row has its own label.
FEATURES = pd.DataFrame({"u": CLASSES * 100 + np.arange(ROWS) / 32, "v": 0.5 + np.arange(ROWS) % 2})
BY_ID = pd.DataFrame({"id": IDS, "label": WORDS}).iloc[ORDER]


def save(name, content):
    if isinstance(content, np.ndarray):
        np.save(name, content)
    else:
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def savetxt(values, **options):
    text = io.StringIO()
    np.savetxt(text, values, **options)
    return text.getvalue()


def r_table(header, *columns, separator=" "):
    """As R's write.table and write.csv quote their text."""
    rows = [header, *zip(*columns, strict=True)]
    return lines(*(separator.join(f'"{cell}"' for cell in row) for row in rows))


def run(name, content, data=None, wanted="all", status=0, more=""):
    vectors = save("data.npy", FEATURES.to_numpy()) if data is None else save("data.csv", data.to_csv(index=False))
    config = f"[dataset]\nname = toy\nvectors = {vectors}\nlabels = {save(name, content)}\nclass = {wanted}\n{more}\n"
    protocol = "[protocol]\nsizes = 1\nruns = 1\nmethods = kdtree-pre\n"
    return kinscan("run", save("toy.ini", config + protocol), status=status).stderr


def scores():
    return {line["class"]: float(line["f1_mean"]) for line in read_table("summary.csv")}


NUMBERED = range(1, ROWS + 1)
BY_POSITION = {
    "series.csv": pd.Series(CLASSES).to_csv(),
    "series of words.txt": pd.Series(WORDS).to_csv(),
    "series after a shuffle.csv": pd.Series(WORDS, index=ORDER, name="kind").to_csv(),
    "series without index.csv": pd.Series(CLASSES).to_csv(index=False),
    "series of words without index.txt": pd.Series(WORDS).to_csv(index=False),
    "series without header.csv": pd.Series(WORDS).to_csv(header=False),
    "write.csv": r_table(["", "x"], NUMBERED, WORDS, separator=","),
    "write.csv2.txt": r_table(["", "x"], NUMBERED, WORDS, separator=";"),
    "write.table.txt": r_table(["x"], NUMBERED, WORDS),
    "write.table.csv": r_table(["x"], NUMBERED, WORDS),
    "write.table with names.tsv": r_table(["x"], IDS, WORDS, separator="\t"),
    "write.table without names.txt": r_table(["x"], WORDS),
    "write.table without quotes.txt": lines("x", *(f"{i + 1} {CLASSES[i]}" for i in range(ROWS))),
    "savetxt.txt": savetxt(CLASSES),
    "savetxt with header.txt": savetxt(CLASSES, header="made on Monday\nkind"),
    "savetxt with numbers.txt": savetxt(np.c_[np.arange(ROWS), CLASSES], header="n kind"),
    "floats.npy": CLASSES.astype("f4"),
    "words.npy": WORDS,
    "any header.txt": lines("animal", *WORDS),
    "title.csv": lines("Seen in May", "", "species", *WORDS),
    "ids that the data lacks.csv": pd.DataFrame({"sample": IDS, "animal": WORDS}).to_csv(index=False),
    "mixed spelling.txt": lines(*(f"{label}.0" if row % 2 else label for row, label in enumerate(CLASSES))),
}


@pytest.mark.parametrize("name", BY_POSITION)
def test_labels_as_programs_write_them(name):
    run(name, BY_POSITION[name])
    assert list(scores().values()) == [1, 1, 1]


JOINED = {
    "shuffled.csv": BY_ID.to_csv(index=False),
    "named.csv": BY_ID.set_axis(["Id", "Survived"], axis=1).to_csv(index=False),
    "other names.tsv": BY_ID.set_axis(["sample", "animal"], axis=1).to_csv(index=False, sep="\t"),
    "with an index.csv": BY_ID.reset_index(drop=True).set_axis(["doc", "animal"], axis=1).to_csv(),
    "series.csv": pd.Series(WORDS, index=IDS).iloc[ORDER].to_csv(),
    "no header.txt": BY_ID.to_csv(index=False, header=False),
    "write.table.txt": r_table(["x"], IDS[ORDER], WORDS[ORDER]),
    "records.jsonl": BY_ID.to_json(orient="records", lines=True),
    "more ids.csv": BY_ID.to_csv(index=False) + "other,dog\n",
}


@pytest.mark.parametrize("name", JOINED)
def test_labels_are_joined_by_id(name):
    notes = run(name, JOINED[name], FEATURES.assign(id=IDS))
    assert list(scores().values()) == [1, 1, 1]
    assert "is joined by" in notes and ("'other'" in notes) == (name == "more ids.csv")


def test_numeric_ids_match_in_any_spelling():
    labels = pd.DataFrame({"key": np.arange(ROWS) * 7.0, "y": WORDS}).iloc[ORDER]
    data = FEATURES.assign(key=[f"{7 * row:04}" for row in range(ROWS)])
    run("labels.csv", labels.to_csv(index=False), data, more="id_column = key")
    assert list(scores().values()) == [1, 1, 1]


def test_numeric_ids_under_another_name():
    labels = pd.DataFrame({"sample": NUMBERED, "y": WORDS}).iloc[ORDER]
    run("labels.csv", labels.to_csv(index=False), FEATURES.assign(id=NUMBERED))
    assert list(scores().values()) == [1, 1, 1]


def test_a_running_number_on_both_sides():
    labels = pd.DataFrame({"sample": NUMBERED, "y": WORDS}).iloc[ORDER].to_csv(index=False)
    data = FEATURES.assign(sample=NUMBERED)[["sample", "u", "v"]]
    run("labels.csv", labels, data)
    assert list(scores().values()) == [1, 1, 1]
    assert "'5'; the data lacks its '55'" in run("labels.csv", labels.replace("\n5,", "\n55,"), data, status=1)


def test_ids_of_another_name_and_kind_leave_the_order_alone():
    labels = pd.DataFrame({"id": 100 + ORDER, "label": WORDS}).to_csv(index=False)
    assert "matched by position" in run("labels.csv", labels, FEATURES.assign(doc_id=IDS))
    assert list(scores().values()) == [1, 1, 1]


def test_an_index_that_counts_from_0_is_not_taken_for_ids_that_count_from_1():
    run("labels.csv", pd.Series(WORDS).to_csv(), FEATURES.assign(id=NUMBERED))
    assert list(scores().values()) == [1, 1, 1]


WITH_IDS = FEATURES.assign(id=IDS)
REFUSED = {
    "one short.csv": (lines("animal", *WORDS[1:]), None, "line 1, 'animal', looks like a header"),
    "one short.txt": (lines("0", *WORDS[1:]), None, "line 1, '0', looks like a header"),
    "floats.csv": (pd.Series(CLASSES[1:] * 1.0).to_csv(index=False), None, "line 1, '0', looks like a header"),
    "comment.txt": (savetxt(CLASSES[1:], header="y"), None, "has 23 lines below its header"),
    "short series.csv": (pd.Series(WORDS[1:]).to_csv(), None, "has 23 rows below its header"),
    "short table.csv": (lines("doc,animal", *map(",".join, np.c_[IDS, WORDS][1:])), None, "23 rows below its header"),
    "one long.txt": (lines(0, *CLASSES), None, "has 25 lines, but the data has 24 rows"),
    "missing id.csv": (BY_ID.replace("d5", "d55").to_csv(index=False), WITH_IDS, "'d5'; the data lacks its 'd55'"),
    "lost line.csv": (BY_ID.drop(5).to_csv(index=False), WITH_IDS, "of the data's ids, it lacks 'd5'"),
    "doubled id.csv": (BY_ID.to_csv(index=False) + "d5,ant\n", WITH_IDS, "an id twice in the column 'id': 'd5'"),
    "doubled in data.csv": (BY_ID.to_csv(index=False), WITH_IDS.replace("d5", "d4"), "'d4' (rows 4 and 5)"),
    "index or ids.csv": (pd.Series(WORDS).to_csv(), FEATURES.assign(id=ORDER), "could count its rows or be"),
    "two columns.csv": (BY_ID.assign(size=2).set_axis(["id", "a", "b"], axis=1).to_csv(), WITH_IDS, "any of 'a', 'b'"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_labels_that_could_shift_are_refused(name):
    content, data, cause = REFUSED[name]
    message = run(name, content, data, status=1)
    assert f"{name}: " in message and cause in message


@pytest.mark.parametrize("first", ["7", "class 7", "NA"])
def test_a_first_label_that_no_other_row_has(first):
    labels = [first, *(first.replace("7", str(label)).replace("NA", f"k{label}") for label in CLASSES[1:])]
    run("labels.txt", lines(*labels), wanted=labels[1])
    assert int(read_table("runs.csv")[0]["positives"]) == labels.count(labels[1]) - 1


def test_spellings_of_one_label_are_one_class():
    spellings = [["\xe9lan", "e\u0301lan"], ["big cat", "big\xa0cat"], ["2.000000e+00", "2"]]
    labels = lines(*(spellings[label][row % 2] for row, label in enumerate(CLASSES)))
    assert "count as one class" in run("labels.txt", labels)
    assert scores() == {"\xe9lan": 1, "big cat": 1, "2": 1}
    run("labels.txt", labels, wanted="e\u0301LAN, 2.000000e+00")
    assert scores() == {"\xe9lan": 1, "2.000000e+00": 1}


@pytest.mark.parametrize("names", [["1.1", "1.10", "x"], ["7", "007", "none"], ["+", "-", "Na"], ["0.0", "1.0", "2.0"]])
def test_labels_that_stay_apart_keep_their_names(names):
    run("labels.txt", lines(*np.array(names)[CLASSES]))
    assert {name.lstrip("'"): f1 for name, f1 in scores().items()} == dict.fromkeys(names, 1)


@pytest.mark.parametrize("missing", ["NA", "nan", '""', "?"])
def test_a_missing_label_is_no_class(missing):
    labels = lines(*np.where(CLASSES[-1] == CLASSES, missing, WORDS))
    assert "8 of 24 rows have no label" in run("labels.csv", labels)
    assert list(scores().values()) == [1, 1]


def test_a_missing_label_is_a_class_if_the_config_names_it():
    assert "no label" not in run("labels.txt", lines(*np.where(CLASSES == 0, "NA", WORDS)), wanted="NA")
    assert scores() == {"NA": 1}


def test_a_file_of_labels_outranks_a_column_of_that_name():
    run("labels.txt", lines(*WORDS), FEATURES.assign(labels="other"))
    assert scores() == dict.fromkeys(WORDS, 1)


def notes_by_row(data, metadata, *flags):
    call = ["search", data, "--metadata", metadata, *flags, "--ids", "d0", "-m", "kdtree-pre", "-k", ROWS]
    found = csv.DictReader(io.StringIO(kinscan(*call, "--format", "csv").stdout))
    return {int(match["row"]): match["note"] for match in found}


NOTES = pd.DataFrame({"id": IDS, "note": [f"\xe9, {row}" for row in range(ROWS)]})
EXPECTED_NOTES = dict(list(enumerate(NOTES["note"]))[1:])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("notes.csv", NOTES.to_csv(index=False)),
        ("notes.tsv", NOTES[["note", "id"]].to_csv(index=False, sep="\t").encode("utf-16")),
        ("notes.jsonl", lines(*map(json.dumps, NOTES.to_dict("records")))),
        ("named.csv", NOTES.rename(columns={"id": "doc_id"}).to_csv(index=False)),
        ("notes.txt", r_table(["id", "note"], NUMBERED, IDS, NOTES["note"])),
    ],
    ids=["csv", "utf-16", "jsonl", "doc_id", "R"],
)
def test_metadata_gives_ids(name, content):
    assert notes_by_row(save("data.npy", FEATURES.to_numpy()), save(name, content)) == EXPECTED_NOTES


@pytest.mark.parametrize("data", ["data.csv", "data.npz", "data.kin"])
def test_metadata_is_joined_by_id(data):
    WITH_IDS.to_csv("data.csv", index=False)
    np.savez("data.npz", vectors=FEATURES.to_numpy(), ids=IDS)
    if data == "data.kin":
        kinscan("index", "data.csv", "-o", data)
    assert notes_by_row(data, save("notes.csv", NOTES.iloc[ORDER].to_csv(index=False))) == EXPECTED_NOTES


def test_metadata_is_joined_by_a_column_of_the_same_name():
    FEATURES.assign(file=IDS + np.array(".png", object)).to_csv("data.csv", index=False)
    notes = NOTES.assign(file=NOTES["id"] + ".png").iloc[ORDER]
    assert notes_by_row("data.csv", save("notes.csv", notes.to_csv(index=False))) == EXPECTED_NOTES


def test_a_column_that_refers_to_other_rows_is_no_id():
    FEATURES.assign(id=IDS, rank=ORDER).to_csv("data.csv", index=False)
    notes = NOTES.assign(rank=ORDER[::-1], nearest=IDS[ORDER]).drop(columns="id")
    assert notes_by_row("data.csv", save("notes.csv", notes.to_csv(index=False)), "--ignore", "rank") == EXPECTED_NOTES


def test_ids_among_the_features_must_agree():
    FEATURES.assign(user_id=ORDER * 3).to_csv("data.csv", index=False)
    NOTES.assign(user_id=ORDER * 3).drop(columns="id").iloc[ORDER].to_csv("notes.csv", index=False)
    refused = kinscan("inspect", "data.csv", "--columns", "u,user_id", "--metadata", "notes.csv", status=1)
    assert "--id-column" in refused.stderr


@pytest.mark.parametrize("line", ["{} said, yes", '"Page {}," she said', "uuid, {}"])
def test_lines_of_ids_or_prose_stay_whole(line):
    data = save("data.npy", FEATURES.to_numpy())
    assert kinscan_json("inspect", data, "--metadata", save("ids.txt", lines("id", *IDS)))["id_column"] == "id"
    prose = [line.format(row) for row in range(ROWS)]
    call = ["search", data, "--metadata", save("prose.txt", lines(*prose)), "--rows", 0, "-m", "kdtree-pre", "-k", 1]
    (match,) = csv.DictReader(io.StringIO(kinscan(*call, "--format", "csv").stdout))
    assert match["text"] == prose[int(match["row"])]
