"""pandas frames, which must be read as the command reads the same table."""

import io
import re
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from conftest import BUILD, EXAMPLES, TABULAR, run

DATA = np.load(TABULAR)
COUNT = len(DATA)
NUMBERS = pd.DataFrame(DATA.astype(str).astype(np.float64)).add_prefix("x")
TABLE = NUMBERS.assign(id=np.arange(COUNT) * 7 + 1000, note=[f"café, {row}" for row in range(COUNT)])
VECTORS = pd.DataFrame({"ids": TABLE.note, "year": np.arange(COUNT) % 3 + 2020, "v": DATA.astype(float).tolist()})
ROWS = np.arange(COUNT)
MESSY = NUMBERS.iloc[:, :6].assign(
    RecordId=ROWS + 1,
    gaps=NUMBERS.x7.where(ROWS % 4 > 0),
    nullable=pd.array([None if row % 5 == 0 else row % 11 for row in ROWS], "Int64"),
    size=pd.Categorical(np.where(NUMBERS.x3 > 600, "large", "small")),
    colour=pd.array([None if row % 7 == 0 else ("red", "green", "blue")[row % 3] for row in ROWS], "string"),
    flag=pd.array([None if row % 9 == 0 else bool(row % 2) for row in ROWS], "boolean"),
    day=pd.Timestamp("2020-01-01") + pd.to_timedelta(ROWS % 40, "D"),
    ticket=[f"PC {row}" if row % 3 == 0 else str(row * 13) for row in ROWS],
    nothing=None,
)


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (TABLE, {}),
        (TABLE.assign(Label=1, target=2.5, flag=TABLE.x0 > 14, empty=np.nan, score="high"), {}),
        (TABLE.reset_index().assign(**{"Unnamed: 0": 3}), {}),
        (TABLE.astype({"x3": str, "x4": object, "x5": "Float64"}), {}),
        (TABLE, {"columns": ["X7", "x2", "x20"]}),
        (TABLE.rename(columns={"x1": 'a, "b"'}), {"ignore": ['a, "b"', "x2"], "id_column": "note"}),
        (TABLE.assign(flag=TABLE.x0 > 14), {"columns": ["x1", "flag"]}),
        (TABLE.assign(kind=np.arange(COUNT) % 2), {"label_column": "kind"}),
        (VECTORS, {}),
        (VECTORS.assign(w=[[1.0, 2.0]] * COUNT), {"array": "v"}),
        (VECTORS.astype({"v": str}), {}),
        (TABLE.assign(share=[f"{row % 90}%" for row in ROWS], x1=TABLE.x1.astype(str).where(ROWS % 8 > 0, "?")), {}),
        (TABLE.rename(columns={"id": "user_id"}), {}),
        (MESSY, {}),
        (MESSY, {"categories": "auto"}),
        (MESSY, {"categories": ["size", "flag"], "ignore": "x0"}),
        (MESSY[["size", "colour", "flag"]], {}),
    ],
    ids=[
        "plain",
        "reserved",
        "index",
        "dtypes",
        "columns",
        "ignore",
        "flag",
        "label",
        "vectors",
        "array",
        "vectors-as-text",
        "numbers-as-text",
        "user-id",
        "messy",
        "all-categories",
        "some-categories",
        "only-words",
    ],
)
def test_a_frame_is_read_as_its_file_is(kinscan, frame, options):
    frame.to_csv("table.csv", index=False)
    ours, theirs = kinscan.Index(frame, **options), kinscan.Index("table.csv", **options)
    assert (ours.shape, ours.names) == (theirs.shape, theirs.names)
    np.testing.assert_array_equal(ours.vectors(), theirs.vectors())
    assert re.sub(r"(line|row) \d+", "", ours.summary) == re.sub(r"(line|row) \d+", "", theirs.summary)
    found = ours.search(EXAMPLES).to_frame()
    assert len(found) > 0
    expected = theirs.search(EXAMPLES).to_frame()
    # As text, the frame's 9.0 is "9" and the file's is "9.0".
    pd.testing.assert_frame_equal(*(each.replace(r"\.0$", "", regex=True) for each in (found, expected)))


@pytest.mark.parametrize("method", ["scan", "contrast"])
def test_to_frame_is_the_commands_csv(kinscan, method):
    frame = TABLE.assign(score="high", probability="low")
    frame.to_csv("table.csv", index=False)
    printed = run(BUILD / "kinscan", "search", "table.csv", "--rows", "19,20", "-m", method, "-f", "csv").stdout
    found = kinscan.search(frame, [19, 20], method=method).to_frame()
    expected = pd.read_csv(io.StringIO(printed), dtype={"id": str})
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, atol=0.001)
    assert ("probability (kinscan)" in found) == (method == "contrast")


@pytest.mark.parametrize("frame", [TABLE, VECTORS, pd.DataFrame(DATA)], ids=["table", "vectors", "unnamed"])
def test_examples_as_a_frame_are_matched_by_name(kinscan, frame):
    index = kinscan.Index(frame)
    expected = kinscan.search(DATA, DATA[EXAMPLES], method="scan").rows
    backwards = frame.iloc[EXAMPLES, ::-1]
    for examples in (backwards, [row for _, row in backwards.iterrows()], pd.DataFrame(DATA[EXAMPLES])):
        assert np.array_equal(index.search(examples, method="scan").rows, expected)


def test_examples_are_taken_from_the_same_column_of_vectors(kinscan):
    frame = VECTORS.assign(w=VECTORS.v[::-1].tolist())
    expected = kinscan.search(DATA, DATA[EXAMPLES]).rows
    for options in ({"array": "v"}, {"ignore": "w"}, {"columns": "v"}):
        assert np.array_equal(kinscan.Index(frame, **options).search(frame.iloc[EXAMPLES]).rows, expected)


def test_examples_as_a_series(kinscan, expected_rows):
    for frame, examples in [
        (TABLE, TABLE.id[EXAMPLES]),
        (TABLE, TABLE.index[EXAMPLES]),
        (TABLE, TABLE.id.isin(TABLE.id[EXAMPLES])),
        (TABLE.set_index("id"), TABLE.set_index("id").index[EXAMPLES]),
        (NUMBERS.set_axis(TABLE.note.tolist()), TABLE.note[EXAMPLES]),
    ]:
        assert kinscan.search(frame, examples, method="scan").rows.tolist() == expected_rows
    by_vector = kinscan.search(VECTORS, VECTORS.v[EXAMPLES], method="scan")
    assert np.array_equal(by_vector.rows, kinscan.search(DATA, DATA[EXAMPLES], method="scan").rows)


def test_rows_are_positions_and_the_index_gives_ids(kinscan):
    frame = NUMBERS.iloc[::-1]
    result = kinscan.search(frame, ["19", "20"], method="scan")
    assert result.example_rows == [COUNT - 20, COUNT - 21]
    assert result.ids == [str(label) for label in frame.index[result.rows]]


def test_where_on_other_types(kinscan):
    rows = np.arange(COUNT)
    frame = NUMBERS.assign(
        day=pd.to_datetime("2020-01-01") + pd.to_timedelta(rows % 2, "D"),
        grade=pd.Categorical(rows % 3),
        target=np.where(rows % 5, 1, np.nan),
        flag=rows % 7 > 0,
    )
    index = kinscan.Index(frame)
    assert index.shape == DATA.shape
    where = {"day": "2020-01-02", "grade": [0, 1], "target": None, "flag": True}
    found = index.search(EXAMPLES, where=where, method="kdtree-pre", k=COUNT).rows
    assert sorted(found) == [row for row in rows if row % 2 and row % 3 < 2 and row % 5 == 0 and row % 7]


def test_where_finds_a_files_own_spelling(kinscan):
    NUMBERS.assign(target=np.arange(COUNT) % 2.0, flag="true").to_csv("table.csv", index=False)
    result = kinscan.search("table.csv", [0], where={"target": 1.0, "flag": True}, method="kdtree-pre", k=COUNT)
    assert sorted(result.rows) == list(range(1, COUNT, 2))


def test_decimals_are_numbers(kinscan, expected_rows):
    assert (
        kinscan.search(TABLE.assign(x0=TABLE.x0.map(Decimal)), EXAMPLES, method="scan").rows.tolist() == expected_rows
    )


def test_likely_ids_among_the_features_get_a_warning(kinscan):
    frame = TABLE.assign(user_id=ROWS * 7 % 50)
    frame.to_csv("table.csv", index=False)
    for data in (frame, "table.csv"):
        with pytest.warns(UserWarning, match="'user_id' may be ids, which ignore= sets aside"):
            kinscan.Index(data)


def test_missing_cells_are_counted_in_the_notes_or_refused(kinscan):
    gaps = MESSY.gaps.isna().sum() + MESSY.nullable.isna().sum()
    assert any(f"{gaps} " in note and "missing" in note for note in kinscan.search(MESSY, EXAMPLES).notes)
    with pytest.raises(ValueError, match="row 0, column 'gaps'"):
        kinscan.Index(MESSY, missing="refuse")


def test_examples_as_a_frame_may_have_gaps_and_words(kinscan):
    index = kinscan.Index(MESSY, categories="auto")
    expected = kinscan.search(MESSY, EXAMPLES, categories="auto", method="scan").dimensions
    assert index.search(MESSY.iloc[EXAMPLES, ::-1], method="scan").dimensions == expected


def test_long_ids_and_odd_text_are_kept(kinscan):
    ids = 2**62 + ROWS
    index = kinscan.Index(
        NUMBERS.assign(id=ids, text=pd.Series(["a\0b\ud83d"] * COUNT, dtype=object), target=np.float32(0.1))
    )
    assert index.ids == list(map(str, ids))
    assert index.search(EXAMPLES).to_frame().loc[0, ["text", "target"]].tolist() == ["a\ufffdb\ufffd", "0.1"]


def test_metadata_is_joined_by_id(kinscan):
    about = TABLE[["id", "note"]].sample(frac=1, random_state=0)
    about.to_csv("about.csv", index=False)
    TABLE.drop(columns="note").to_csv("table.csv", index=False)
    expected = kinscan.search(TABLE, EXAMPLES).to_frame()
    for data in (TABLE.drop(columns="note"), "table.csv"):
        for metadata in (about, about.set_index("id"), about.to_dict("list"), "about.csv"):
            pd.testing.assert_frame_equal(kinscan.search(data, EXAMPLES, metadata=metadata).to_frame(), expected)
        with pytest.raises(ValueError, match="the metadata.*'1000'"):
            kinscan.Index(data, metadata=about[about.id != 1000])


def with_cell(frame, column, value):
    cells = frame[column].tolist()
    cells[5] = value
    return frame.assign(**{column: pd.Series(cells, dtype=object)})


@pytest.mark.parametrize(
    ("frame", "arguments", "message"),
    [
        (with_cell(TABLE, "x2", np.nan).infer_objects(), {"missing": "refuse"}, "row 5, column 'x2'.*missing"),
        (with_cell(TABLE, "x2", None).astype({"x2": "Float64"}), {"missing": "refuse"}, "row 5, column 'x2'.*missing"),
        (with_cell(TABLE, "x2", 1e300).infer_objects(), {}, "row 5, column 'x2'.*32-bit"),
        (with_cell(TABLE, "x2", "seven"), {}, "row 5, column 'x2'.*'seven'"),
        (with_cell(TABLE, "x2", [1, 2]), {}, "row 5, column 'x2'"),
        (with_cell(VECTORS, "v", [1.0]), {}, "row 5, column 'v'.*30"),
        (with_cell(VECTORS, "v", None), {}, "row 5, column 'v'"),
        (VECTORS.assign(v=[str(row) for row in np.ones((COUNT, 1001))]), {}, "'v'"),
        (VECTORS.assign(w=VECTORS.v), {}, "several columns hold vectors"),
        (TABLE.assign(place=[(1.0, 2.0)] * COUNT), {}, "could be the vectors in 'place'"),
        (TABLE.assign(x0=1j), {}, "not real numbers"),
        (TABLE.rename(columns={"x1": "x0"}), {}, "several columns named 'x0'"),
        (TABLE[["note"]], {}, "no column of numbers"),
        (TABLE.iloc[:0], {}, "no rows"),
        (TABLE, {"ignore": "nose"}, "nearest is 'note'"),
        (TABLE, {"columns": []}, "at least one column"),
        (TABLE, {"columns": ["x0", "x1"], "id_column": "x0"}, "both a feature and"),
        (TABLE, {"examples": TABLE.drop(columns="x9").head(2)}, "lacks? the data's column 'x9'"),
        (TABLE, {"examples": [1007]}, "give ids as strings"),
        (TABLE, {"examples": (TABLE.x0 > 25).iloc[::-1]}, "mask's index"),
        (TABLE.iloc[::-1], {"examples": TABLE.index[:3]}, "not its row numbers"),
    ],
)
def test_what_could_be_misread_is_refused(kinscan, frame, arguments, message):
    with pytest.raises(ValueError, match=message):
        kinscan.search(frame, **{"examples": EXAMPLES, **arguments})
