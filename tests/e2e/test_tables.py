"""What a table's columns mean: missing cells, categories, ids and vectors, in the data and in examples."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from conftest import kinscan, kinscan_json

NAN = float("nan")
BEYOND_SAMPLE = 1200  # the reader makes its first choice of columns from 1,000 rows


def save(content, name="data.csv"):
    Path(name).write_text(content)
    return name


def csv_of(header=True, **columns):
    lines = [",".join(map(str, row)) for row in zip(*columns.values(), strict=True)]
    return "\n".join([",".join(columns)] * header + lines) + "\n"


def jsonl_of(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def measures(count, seed=0):
    return np.random.default_rng(seed).normal(10, 3, count).round(2).tolist()


def repeat(values, count):
    return [values[row % len(values)] for row in range(count)]


def inspect(content, *flags, name="data.csv"):
    return kinscan_json("inspect", save(content, name), *flags)


def names_of(found):
    return [column["name"] for column in found["columns"]]


def refusal(content, *flags, name="data.csv"):
    message = kinscan("inspect", save(content, name), *flags, status=1).stderr
    assert name in message
    return message


def assert_holds(found, *columns):
    """Each column is a list of numbers, with NaN for a missing cell."""
    assert (found["rows"], found["dimensions"]) == (len(columns[0]), len(columns))
    for shown, values in zip(found["columns"], np.array(columns, float), strict=True):
        assert (shown["mean"], shown["std"]) == pytest.approx((np.nanmean(values), np.nanstd(values)), rel=1e-5)
        assert shown["missing"] == np.isnan(values).sum()


def one_hot(cells):
    return [[NAN if cell == "" else cell == value for cell in cells] for value in sorted(set(cells) - {""})]


# Missing cells


def test_every_spelling_of_a_gap_is_missing():
    gaps = ["", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "?", "#N/A", "None", "<NA>", "-", ".", "\\N", " "]
    a = measures(len(gaps) + 2)
    found = inspect(csv_of(a=a, b=[1, *gaps, 3]))
    assert_holds(found, a, [1, *[NAN] * len(gaps), 3])
    assert "16 missing cells count as no evidence (the first: line 3, column 'b')" in found["summary"]


@pytest.mark.parametrize(
    ("cell", "flags", "cause"),
    [
        ("", ["--missing", "refuse"], "line 3, column 'b': the value is missing"),
        ("NA", ["--missing", "refuse"], "line 3, column 'b': the value is missing ('NA')"),
        ("oops", [], "line 3, column 'b': 'oops' is not a number"),
        ("-inf", [], "line 3, column 'b': '-inf' is not a finite number"),
    ],
)
def test_what_is_not_skipped(cell, flags, cause):
    assert cause in refusal(csv_of(a=measures(4), b=[1, cell, 3, 4]), *flags)


def test_a_column_of_gaps_is_set_aside():
    table = csv_of(a=measures(3), b=["NA", "", "?"])
    assert "set aside 'b' (empty)" in inspect(table, "--missing", "refuse")["summary"]
    assert "all of its cells are missing" in refusal(table, "--columns", "a,b")


@pytest.mark.parametrize("route", ["file", "no header", "gzip", "pipe", "index", "json"])
def test_a_column_that_fills_late_is_a_feature(route):
    a, late = measures(BEYOND_SAMPLE + 3), [NAN] * BEYOND_SAMPLE + [1, 2, 6]
    text = csv_of(route != "no header", a=a, late=late).replace("nan", "")
    if route == "gzip":
        Path("data.gz").write_bytes(gzip.compress(text.encode()))
        found = kinscan_json("inspect", "data.gz")
    elif route == "pipe":
        found = kinscan_json("inspect", "-", input=text)
    elif route == "index":
        kinscan("index", save(text), "-o", "data.kin")
        found = kinscan_json("inspect", "data.kin")
    elif route == "json":
        records = ({"a": x} if np.isnan(y) else {"late": y, "a": x} for x, y in zip(a, late, strict=True))
        found = inspect(jsonl_of(records), name="data.jsonl")
    else:
        found = inspect(text)
    assert_holds(found, a, late)


def test_an_index_forgets_the_rows_of_a_first_pass():
    rows = 2200  # with 256 dimensions, more than the reader holds back
    matrix = np.random.default_rng(1).integers(0, 9, (256, rows))
    columns = {f"x{i}": values.tolist() for i, values in enumerate(matrix)}
    kinscan("index", save(csv_of(**columns, late=[""] * (rows - 2) + [1, 2])), "-o", "data.kin")
    assert_holds(kinscan_json("inspect", "data.kin", "--verify"), *matrix, [NAN] * (rows - 2) + [1, 2])


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("?,?,x\n1,2,y\n3,5,x\n", [[NAN, 1, 3], [NAN, 2, 5]]),
        (",,x\n1,2,y\n3,5,z\n", [[NAN, 1, 3], [NAN, 2, 5]]),
        (",0,NA\n1,2,3\n3,5,4\n", [[NAN, 1, 3], [0, 2, 5], [NAN, 3, 4]]),
        ("7.5,,\n1,2,3\n3,5,4\n", [[7.5, 1, 3], [NAN, 2, 5], [NAN, 3, 4]]),
        ("Na,K\n1,2\n3,5\n", [[1, 3], [2, 5]]),
    ],
)
def test_gaps_in_the_first_line(text, columns):
    assert_holds(inspect(text), *columns)


def test_separators_at_the_ends_of_lines_make_no_column():
    found = inspect("1.5,2,\n3,4,\n")
    assert (found["text_columns"], found["summary"]) == (
        [],
        "using 2 numeric columns, 'column1' to 'column2'; no header",
    )


@pytest.mark.parametrize(
    ("footer", "cause"), [("Total,,9", "is the total"), ("Source: a census,,", "remark"), ("\nProvisional,,", "remark")]
)
def test_a_footer_is_no_row_with_gaps(footer, cause):
    table = "name,a,b\nx,1,4\ny,2,5\n"
    assert cause in refusal(table + footer + "\n")
    assert inspect(table + "z,,\n")["rows"] == 3


def test_a_line_of_dashes_is_no_row_with_gaps():
    assert "line 2 holds only dashes" in refusal("name,a,b\n,-,-\nx,1,4\ny,2,5\n")


# Codes, ids and running numbers


@pytest.mark.parametrize("numbers", [20, BEYOND_SAMPLE])
def test_codes_among_numbers_are_text(numbers):
    tickets = [1000 + 7 * row for row in range(numbers)] + [f"PC {row}" for row in range(12)]
    found = inspect(csv_of(a=measures(len(tickets)), ticket=tickets))
    assert (names_of(found), found["text_columns"]) == (["a"], ["ticket"])
    assert "'ticket' (text: it mixes codes and numbers)" in found["summary"]


@pytest.mark.parametrize("strays", [["oops"], ["unknown"] * 9, ["1.2.3", "4..5"]])
def test_stray_words_among_measurements_are_refused(strays):
    b = measures(BEYOND_SAMPLE) + strays
    assert f"line {BEYOND_SAMPLE + 2}, column 'b'" in refusal(csv_of(a=measures(len(b)), b=b))


COUNT = list(range(1, 21))
SHUFFLED = np.random.default_rng(2).permutation(COUNT).tolist()


@pytest.mark.parametrize(
    ("name", "cells", "is_feature", "is_id"),
    [
        ("RecordId", COUNT, False, True),
        ("passenger_id", SHUFFLED, False, True),
        ("customerID", [f"c{row}" for row in COUNT], False, True),
        ("Sample Number", COUNT[:10] * 2, False, False),
        ("obs", COUNT, False, False),
        ("PID", [500 + row for row in COUNT[:15] + COUNT[:5]], False, False),
        ("year", [2000 + row for row in COUNT], True, False),
        ("x1", COUNT, True, False),
        ("acid", SHUFFLED, True, False),
        ("Number", SHUFFLED, True, False),
    ],
)
def test_running_numbers_and_ids(name, cells, is_feature, is_id):
    found = inspect(csv_of(**{name: cells}, a=measures(20)))
    assert (name in names_of(found), found["id_column"] == name) == (is_feature, is_id)
    assert (name in found["text_columns"]) != is_feature


def test_whole_numbers_that_recur_under_an_ids_name_are_pointed_out():
    summary = inspect(csv_of(store_id=repeat([3, 9], 20), a=measures(20)))["summary"]
    assert summary.endswith("; 'store_id' may be ids, which --ignore sets aside")


def test_a_count_in_a_later_column():
    assert names_of(inspect(csv_of(a=measures(20), obs=COUNT))) == ["a"]
    assert "'column2' may be ids" in inspect(csv_of(False, a=measures(20), obs=COUNT))["summary"]


def test_a_running_number_can_be_asked_for():
    assert_holds(inspect(csv_of(RecordId=COUNT, a=measures(20)), "--columns", "RecordId"), COUNT)


# Categories

COLOURS = repeat(["red", "green", "red", "blue", ""], 40)
SHAPES = repeat(["round", "square"], 40)
MIXED = csv_of(
    key_id=[f"k{row}" for row in range(40)],
    colour=COLOURS,
    a=measures(40),
    name=[f"thing {row}" for row in range(40)],
    remark=repeat(["It came late.", "It was not what I had ordered at all"], 40),
    day=repeat(["2024-01-05", "2024-01-06"], 40),
    shape=SHAPES,
    label=repeat(["yes", "no"], 40),
    grade=repeat([1, 2.0, "2", 3], 40),
)


def test_the_note_says_what_categories_would_add():
    found = inspect(MIXED)
    assert names_of(found) == ["a", "grade"]
    assert "set aside the words in 'colour', 'shape', which --categories auto would add" in found["summary"]


def test_auto_takes_no_ids_free_text_dates_or_labels():
    found = inspect(MIXED, "--categories", "auto", "--ignore", "grade")
    assert names_of(found) == [
        "a",
        "colour = blue",
        "colour = green",
        "colour = red",
        "shape = round",
        "shape = square",
    ]
    assert [column["category"] for column in found["columns"]] == [False] + [True] * 5
    assert_holds(found, measures(40), *one_hot(COLOURS), *one_hot(SHAPES))
    assert {"colour", "shape"} <= set(found["text_columns"])
    assert "8 missing cells" in found["summary"]


@pytest.mark.parametrize(
    ("form", "is_category"),
    [
        ("{}-Nov-07", False),
        ("{} Sept 2007 10:30", False),
        ("May {}, 2007", False),
        ("May {}", True),
        ("Mars {} 7", True),
    ],
)
def test_dates_that_name_their_month_are_no_categories(form, is_category):
    Path("days.csv").write_text("a;when\n" + "".join(f"{row * row};{form.format(row % 3 + 1)}\n" for row in range(30)))
    columns = kinscan_json("inspect", "days.csv", "--categories", "auto")["columns"]
    assert any(column["category"] for column in columns) == is_category


@pytest.mark.parametrize(("separator", "cell"), [(",", "12|345|6789"), (";", "May 5, 2020"), ("\t", "x|12345")])
def test_a_mark_that_the_header_lacks_is_no_separator(separator, cell):
    Path("marks.csv").write_text(f"a{separator}b\n" + "".join(f"{row % 4}{separator}{cell}\n" for row in range(20)))
    found = kinscan_json("inspect", "marks.csv")
    assert names_of(found) == ["a"] and list(found["text_columns"]) == ["b"]


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        (["--categories", "GRADE"], ["a", "grade = 1", "grade = 2", "grade = 3"]),
        (["--categories", "shape", "--columns", "shape"], ["shape = round", "shape = square"]),
        (["--categories", "auto", "--columns", "a,shape"], ["a", "shape = round", "shape = square"]),
        (["--categories", "auto", "--columns", "a", "--ignore", "colour"], ["a", "shape = round", "shape = square"]),
    ],
)
def test_naming_categories(flags, names):
    assert names_of(inspect(MIXED, *flags)) == names


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--categories", "name"], "40 different values in 40 cells"),
        (["--categories", "color"], "the nearest is 'colour'"),
        (["--categories", "shape", "--id-column", "shape"], "both a feature and the ids"),
        (["--categories", "colour", "--missing", "refuse"], "line 6, column 'colour': the value is missing"),
        (["--columns", "a,shape"], "--categories 'shape' makes a feature"),
    ],
)
def test_what_cannot_be_a_category(flags, cause):
    assert cause in refusal(MIXED, *flags)


@pytest.mark.parametrize("header", [True, False])
def test_a_table_of_words_needs_no_flag(header):
    colours = repeat(["red", "green", "red"], BEYOND_SAMPLE) + ["blue"]
    shapes = repeat(["round", "square"], len(colours))
    found = inspect(csv_of(header, colour=colours, shape=shapes))
    assert_holds(found, *one_hot(colours), *one_hot(shapes))
    assert names_of(found)[0] == ("colour = blue" if header else "column1 = blue")


def test_tables_of_words_that_were_joined():
    found = inspect(csv_of(colour=COLOURS, shape=SHAPES) * 2)
    assert_holds(found, *one_hot(COLOURS * 2), *one_hot(SHAPES * 2))


def test_texts_with_a_language_are_not_searched_by_the_language():
    table = csv_of(text=[f"This is sentence {row}." for row in range(20)], lang=repeat(["en", "de"], 20))
    assert "'text' must be embedded first, or --categories 'lang'" in refusal(table)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["male", "female", "NA", "?", "null"], ["female", "male"]),
        (["None", "Mild", "Severe", "N/A"], ["Mild", "None", "Severe"]),
        (["DE", "FR", "NA", ""], ["DE", "FR", "NA"]),
        (["+", "-"], ["+", "-"]),
        (["New York", "New\u00a0York", "caf\u00e9", "cafe\u0301"], ["New York", "caf\u00e9"]),
        (["0", "1", "2", "3+"], ["0", "1", "2", "3+"]),
    ],
)
def test_the_values_of_a_category(cells, values):
    found = inspect(csv_of(a=measures(40), c=repeat(cells, 40)), "--categories", "auto")
    assert names_of(found) == ["a"] + [f"c = {value}" for value in values]


@pytest.mark.parametrize("other", ["Male", "male.", "\uff4d\uff41\uff4c\uff45"])
def test_values_that_are_nearly_the_same_are_pointed_out(other):
    found = inspect(csv_of(sex=repeat(["male", "female", other], 12)))
    assert found["dimensions"] == 3 and "in 'sex' count as different values" in found["summary"]


def test_na_can_be_an_id():
    name = save(csv_of(id=["NA", "None", "DE", "FR"], a=[1, 2, 3, 9]))
    found = kinscan_json("search", name, "--ids", "NA,None", "-m", "kdtree-pre", "-k", 1)
    assert [row["row"] for row in found["rows"]] == [2]


# Vectors

YEARS = repeat([1999, 2004, 2011], 12)


def lists(length, whole=False):
    return [f'"{[round(x) for x in row] if whole else row}"' for row in (measures(length, seed) for seed in range(12))]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"embedding": ["null"] * 12}, "'embedding' has no vector in any row"),
        ({"textVector": ["[object Object]"] * 12}, "'textVector' does not hold vectors"),
        ({"values": ["[]"] * 12}, "only empty vectors"),
        ({"features": [""] * 12}, "'features' has no vector"),
        ({"v": [lists(2 + row)[0] for row in range(12)]}, "different lengths"),
        ({"v": ['"{1: 0.5, 7: 0.25}"'] * 12}, "sparse"),
        ({"v": [""] * 11 + lists(20)[:1]}, "line 2, column 'v': the vector is missing"),
        ({"director_ids": lists(2, whole=True)}, "--array 'director_ids' takes the vectors"),
        ({"bbox": lists(4)}, "--ignore 'bbox' the numbers"),
        ({"v": lists(8), "embedding": [""] * 12}, "'embedding' has no vector"),
    ],
)
def test_numbers_never_stand_in_for_vectors(columns, cause):
    table = csv_of(year=YEARS, **columns)
    assert cause in refusal(table)
    assert_holds(inspect(table, "--ignore", ",".join(columns)), YEARS)


@pytest.mark.parametrize(
    ("columns", "dimensions"),
    [
        ({"v": lists(8)}, 8),
        ({"bbox": lists(4, whole=True), "title_vec": lists(3)}, 3),
        ({"vector": repeat(["tick", "mosquito"], 12), "sector": [""] * 12, "embedding_model": [""] * 12}, 1),
    ],
)
def test_vectors_that_are_not_in_doubt(columns, dimensions):
    assert inspect(csv_of(year=YEARS, **columns))["dimensions"] == dimensions


# Keys that few rows have


@pytest.mark.parametrize("value", [1, "x"])
def test_rare_keys_take_no_room_in_every_row(value):
    a = measures(5000)
    text = jsonl_of({"a": x, "kind": "k", f"key{row}": value} for row, x in enumerate(a))
    found = inspect(text, "--ignore", "key4000", name="data.jsonl")
    assert_holds(found, a)
    assert found["text_columns"] == ["kind", "key4000"]
    assert "4999 keys that few rows have" in found["summary"]
    attached = inspect(csv_of(b=a), "--metadata", "data.jsonl")
    assert attached["text_columns"] == ["a", "kind"]


def test_a_few_rare_keys_are_kept():
    records = [{"a": x} for x in measures(BEYOND_SAMPLE)] + [{"a": 1, "note": "late"}, {"a": 2}]
    found = kinscan_json(
        "search",
        save(jsonl_of(records), "data.jsonl"),
        "--rows",
        0,
        "-m",
        "kdtree-pre",
        "-k",
        5,
        "--where",
        "note=late",
    )
    assert [row["row"] for row in found["rows"]] == [BEYOND_SAMPLE]


# Examples

SIZES = [1, 2, "", 30, 31, 32, 1, 2, 3, 30, 31, ""]
KINDS = ["a", "a", "a", "a", "b", "b", "b", "b", "b", "c", "c", "c"]


def nearest(data, examples, *flags, name="examples.csv"):
    done = kinscan(
        "search", data, "--examples", save(examples, name), "-m", "kdtree-pre", "-k", 1, "-f", "rows", *flags
    )
    return int(done.stdout), done.stderr


@pytest.mark.parametrize("indexed", [False, True])
def test_examples_are_matched_by_name_with_gaps_and_categories(indexed):
    data, flags = save(csv_of(**{"size": SIZES, "kind = of": KINDS, "w": range(0, 24, 2)})), ["--categories", "auto"]
    if indexed:
        kinscan("index", data, "-o", "data.kin", *flags)
        data, flags = "data.kin", []
    assert nearest(data, "W,extra,kind = of,size\n14,x,B,2\n", *flags)[0] == 7
    row, notes = nearest(data, "kind = of,size,w\nc,NA,22\n", *flags)
    assert row == 11 and "examples.csv: 1 missing cell counts as no evidence (line 2, column 'size')" in notes
    assert "no row of the data has 'd' (line 2" in nearest(data, "kind = of,size,w\nd,1,0\n", *flags)[1]
    assert nearest(data, '{"kind = of": "c", "w": 22}\n', *flags, name="examples.jsonl")[0] == 11
    for examples, cause in [
        ("size,w\n1,2\n", "lacks the data's column 'kind = of'"),
        ("kind = of,size,w\nNA,,?\n", "line 2 has no value in any"),
        ("1,a,0\n2,a,2\n", "needs a header"),
    ]:
        assert cause in kinscan("search", data, "--examples", save(examples, "e.csv"), *flags, status=1).stderr


@pytest.mark.parametrize("flags", [[], ["--categories", "auto"]])
def test_examples_without_a_header_are_rows_of_such_a_table(flags):
    data = save(csv_of(False, number=range(1, 13), size=SIZES, kind=KINDS, w=range(0, 24, 2)))
    assert nearest(data, "12,?,c,22\n", *flags)[0] == 11
    assert nearest(data, "8,2,?,14\n", *flags)[0] == 7
