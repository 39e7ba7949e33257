"""pandas frames, which must be read as the command reads the same table."""

import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from conftest import BUILD, EXAMPLES, TABULAR, run

DATA = np.load(TABULAR)
COUNT = len(DATA)
NUMBERS = pd.DataFrame(DATA.astype(np.float64)).add_prefix("x")
TABLE = NUMBERS.assign(id=np.arange(COUNT) * 7 + 1000, note=[f"café, {row}" for row in range(COUNT)])
VECTORS = pd.DataFrame({"ids": TABLE.note, "year": np.arange(COUNT) % 3 + 2020, "v": DATA.astype(float).tolist()})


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
    ],
    ids=["plain", "reserved", "index", "dtypes", "columns", "ignore", "flag", "label", "vectors", "array"],
)
def test_a_frame_is_read_as_its_file_is(kinscan, frame, options):
    frame.to_csv("table.csv", index=False)
    ours, theirs = kinscan.Index(frame, **options), kinscan.Index("table.csv", **options)
    assert (ours.shape, ours.names) == (theirs.shape, theirs.names)
    assert ours.summary.split(";")[0] == theirs.summary.split(";")[0]
    found = ours.search(EXAMPLES, method="scan").to_frame()
    assert len(found) > 0
    expected = theirs.search(EXAMPLES, method="scan").to_frame()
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
    frame = TABLE.rename(columns={"id": "user_id"})
    frame.to_csv("table.csv", index=False)
    for data in (frame, "table.csv"):
        with pytest.warns(UserWarning, match="'user_id' may be ids, which ignore= sets aside"):
            kinscan.Index(data)


def with_cell(frame, column, value):
    cells = frame[column].tolist()
    cells[5] = value
    return frame.assign(**{column: pd.Series(cells, dtype=object)})


@pytest.mark.parametrize(
    ("frame", "arguments", "message"),
    [
        (with_cell(TABLE, "x2", np.nan).infer_objects(), {}, "row 5, column 'x2'.*missing"),
        (with_cell(TABLE, "x2", None).astype({"x2": "Float64"}), {}, "row 5, column 'x2'.*missing"),
        (with_cell(TABLE, "x2", 1e300).infer_objects(), {}, "row 5, column 'x2'.*too large"),
        (with_cell(TABLE, "x2", "unknown"), {}, "row 5, column 'x2': 'unknown' is not"),
        (with_cell(TABLE, "x2", [1, 2]), {}, "row 5, column 'x2': has a vector"),
        (with_cell(VECTORS, "v", [1.0]), {}, "row 5, column 'v'.*30 values"),
        (with_cell(VECTORS, "v", None), {}, "row 5, column 'v': has no vector"),
        (TABLE.assign(share="12%"), {}, "'12%' is not a plain number"),
        (TABLE.assign(x0="1,5"), {}, "'1,5' is not a plain number"),
        (VECTORS.astype({"v": str}), {}, "is not a vector"),
        (VECTORS.assign(v=[str(row) for row in np.ones((COUNT, 1001))]), {}, "is not a vector"),
        (VECTORS.assign(w=VECTORS.v), {}, "several columns hold vectors"),
        (TABLE.assign(place=[(1.0, 2.0)] * COUNT), {}, "could be the vectors in 'place'"),
        (TABLE.assign(x0=1j), {}, "not real numbers"),
        (TABLE.rename(columns={"x1": "x0"}), {}, "several columns named 'x0'"),
        (TABLE[["note"]], {}, "no column of numbers"),
        (TABLE.iloc[:0], {}, "no rows"),
        (TABLE, {"ignore": "nose"}, "nearest is 'note'"),
        (TABLE, {"columns": []}, "at least one column"),
        (TABLE, {"columns": ["x0", "x1"], "id_column": "x0"}, "both a feature and"),
        (TABLE, {"metadata": "notes.csv"}, "add those columns"),
        (TABLE, {"examples": TABLE.drop(columns="x9").head(2)}, "lack the data's columns 'x9'"),
        (TABLE, {"examples": [1007]}, "give ids as strings"),
        (TABLE, {"examples": (TABLE.x0 > 25).iloc[::-1]}, "mask's index"),
        (TABLE.iloc[::-1], {"examples": TABLE.index[:3]}, "not its row numbers"),
    ],
)
def test_what_could_be_misread_is_refused(kinscan, frame, arguments, message):
    with pytest.raises(ValueError, match=message):
        kinscan.search(frame, **{"examples": EXAMPLES, **arguments})
