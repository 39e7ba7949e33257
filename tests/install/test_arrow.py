"""Parquet, Arrow and polars, in Python and through the command that pip installs. The pandas frame is the reference."""

import os
import re
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import BUILD, EXAMPLES, TABULAR, run, search_json

DATA = np.load(TABULAR)
ROWS = np.arange(len(DATA))
ABOUT = pd.DataFrame(
    {
        "day": pd.Timestamp("2020-01-01") + pd.to_timedelta(ROWS * 12, "h"),
        "grade": pd.Categorical(np.array(["a", "b", "c"])[ROWS % 3]),
        "flag": ROWS % 2 == 0,
        "note": [None if row % 5 == 0 else f"café {row}" for row in ROWS],
        "target": pd.array([None if row % 4 == 0 else 2**60 + row for row in ROWS], "Int64"),
    }
)
NUMBERS = pd.concat([pd.DataFrame(DATA).add_prefix("x"), ABOUT], axis=1).assign(x2=np.where(ROWS % 6, ROWS % 9, np.nan))
VECTORS = ABOUT.assign(embedding=list(DATA), tokens=[list(range(row % 7)) for row in ROWS])
KEYS = pd.Index([f"k{row}" for row in ROWS], name="key")


@pytest.fixture(scope="module")
def pyarrow(with_extras, kinscan):
    import pyarrow.feather
    import pyarrow.parquet

    return pyarrow


def assert_same(kinscan, source, frame):
    ours, expected = kinscan.Index(source), kinscan.Index(frame)
    assert (ours.names, ours.ids, ours.summary) == (expected.names, expected.ids, expected.summary)
    np.testing.assert_array_equal(ours.vectors(), expected.vectors())
    pd.testing.assert_frame_equal(ours.search(EXAMPLES).to_frame(), expected.search(EXAMPLES).to_frame())


@pytest.mark.parametrize(
    "frame",
    [NUMBERS, VECTORS, NUMBERS.set_axis(KEYS), VECTORS.iloc[::-1], NUMBERS.sample(frac=1, random_state=0)],
    ids=["numbers", "vectors", "named-index", "range-index", "shuffled"],
)
def test_each_format_is_read_as_its_frame_is(kinscan, pyarrow, frame):
    table = pyarrow.Table.from_pandas(frame)
    pyarrow.parquet.write_table(table, "data.parquet", row_group_size=100)
    pyarrow.feather.write_feather(table, "data.feather", chunksize=100)
    with pyarrow.ipc.new_stream("stream", table.schema) as stream:
        stream.write_table(table, 100)
    for source in ("data.parquet", Path("data.feather"), "stream", table, table.to_batches()[0]):
        assert_same(kinscan, source, frame)


def test_every_type_of_list_holds_vectors(kinscan, pyarrow):
    flat = pyarrow.array(DATA.ravel())
    fixed = pyarrow.FixedSizeListArray.from_arrays(flat, DATA.shape[1])
    for vectors in (fixed, pyarrow.array(DATA.tolist(), pyarrow.large_list(pyarrow.float64()))):
        for column in (vectors, pyarrow.StructArray.from_arrays([vectors], ["embedding"])):
            table = pyarrow.table({"v": column, "count": ROWS % 9}).slice(3)
            np.testing.assert_array_equal(kinscan.Index(table).vectors(), DATA[3:])
    with pytest.raises(ValueError, match="row 2, column 'v'"):
        kinscan.Index(pyarrow.table({"v": [*DATA[:2].tolist(), None, *DATA[3:].tolist()], "count": ROWS % 9}))


def test_polars_frames(kinscan, pyarrow):
    import polars

    for frame in (NUMBERS.assign(id=ROWS * 3), VECTORS):
        converted = polars.from_arrow(pyarrow.Table.from_pandas(frame))
        assert_same(kinscan, converted, frame)
    assert_same(kinscan, converted.cast({"embedding": polars.Array(polars.Float32, 30)}).lazy(), frame)
    converted = converted.with_columns(id=ROWS[::-1])
    assert kinscan.search(converted, converted["id"][EXAMPLES]).example_rows == EXAMPLES
    assert kinscan.search(converted, converted["id"] > 565).example_rows == [0, 1, 2]
    assert kinscan.search(converted, converted[EXAMPLES]).example_rows == [None] * 4


def test_a_damaged_file_is_named(kinscan, pyarrow):
    NUMBERS.to_parquet("whole.parquet")
    Path("cut.parquet").write_bytes(Path("whole.parquet").read_bytes()[:5000])
    with pytest.raises(ValueError, match="cut.parquet: is cut short or damaged"):
        kinscan.Index("cut.parquet")
    with pytest.raises(ValueError, match="whole.parquet: there is no column 'nose'"):
        kinscan.Index("whole.parquet", ignore="nose")
    with pytest.raises(ValueError, match="would replace"):
        kinscan.Index.build("whole.parquet", "whole.parquet")


def test_the_command_takes_these_files_and_leaves_nothing_behind(kinscan, with_extras, pyarrow):
    frame = NUMBERS.set_axis(KEYS).assign(month=NUMBERS.day.dt.to_period("M").array)
    frame.to_parquet("data.parquet")
    frame.iloc[EXAMPLES].to_parquet("examples.parquet")
    options = {"ignore": ["x0", "x1"], "categories": "grade"}
    reading = ["--ignore=x0,x1", "--categories", "grade"]
    expected = kinscan.search(frame, frame.iloc[EXAMPLES], where="day>=2020-03-01", k=9, **options).ids
    os.mkdir("scratch")
    flags = ["-k9", "--examples", "examples.parquet", "--where", "day>=2020-03-01", "--exact", "-f", "csv"]
    printed = run(with_extras.command, "search", *flags, "data.parquet", *reading, env={"TMPDIR": "scratch"}).stdout
    assert [line.split(",")[1] for line in printed.splitlines()[1:]] == expected
    deadline = time.monotonic() + 60
    while os.listdir("scratch") and time.monotonic() < deadline:
        time.sleep(0.01)
    assert os.listdir("scratch") == []

    run(with_extras.command, "index", "data.parquet", "-o", "data.kin", *reading)
    found = search_json(BUILD / "kinscan", "data.kin", "--ids", "k19,k20")
    assert [match["id"] for match in found["rows"]] == kinscan.search(frame, ["k19", "k20"], **options).ids
    failed = run(with_extras.command, "inspect", "data.parquet", "--missing", "refuse", status=1)
    assert failed.stderr.startswith("kinscan: data.parquet: row 0, column 'x2'")


def test_python_knows_which_of_the_commands_flags_take_no_value(kinscan):
    from kinscan._arguments import SWITCHES

    pages = [run(BUILD / "kinscan", name, "--help").stdout for name in ("search", "review", "inspect", "index")]
    assert set(re.findall(r"^  (?:-\w, )?(--[\w-]+)  ", "".join(pages), re.M)) == SWITCHES - {"-h"}


def test_without_pyarrow_the_message_says_what_to_install(with_extras, pyarrow):
    VECTORS.to_parquet("data.parquet")
    script = "import sys; sys.modules[{!r}] = None; from kinscan.__main__ import main; main()"
    failed = run(with_extras.python, "-c", script.format("pyarrow"), "inspect", "data.parquet", status=1)
    assert failed.stderr.endswith("needs pyarrow, which is not installed; run: pip install 'kinscan[arrow]'\n")
