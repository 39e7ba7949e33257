"""The command that a message gives for Parquet or Arrow is run by a shell, and keeps the ids and the types."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD

WRITE = """
import sys, numpy, pandas, pyarrow, pyarrow.feather, pyarrow.parquet
columns = {
    "x": numpy.arange(12) / 4,
    "tiny": numpy.arange(12) % 5 * 1.2345e-18,
    "zip": [f"0{2139 + i % 2}" for i in range(12)],
    "day": pandas.date_range("2020-01-01", periods=12),
}
def frame(index):
    return pyarrow.Table.from_pandas(pandas.DataFrame(columns, index=index))
large = pandas.Index([2**62 + 3 * i * i for i in range(12)])
pyarrow.parquet.write_table(frame(large), sys.argv[1])
pyarrow.parquet.write_table(frame(pandas.RangeIndex(100, 124, 2, name="doc")), "range.parquet")
pyarrow.feather.write_feather(frame(pandas.Index(list("abcdefghijkl"), name="doc")), "file.feather")
vectors = pyarrow.table({"id": large, "year": range(12), "v": [[i / 4, i % 5 * 1.2345e-18] for i in range(12)]})
with pyarrow.ipc.new_stream("stream.arrow", vectors.schema) as stream:
    stream.write(vectors)
"""
AWKWARD = '-it\'s "a" $(touch made) `touch made` \\ é!.parquet'
SECOND_IDS = {AWKWARD: str(2**62 + 3), "range.parquet": "102", "file.feather": "b", "stream.arrow": str(2**62 + 3)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory, with_extras):
    made = tmp_path_factory.mktemp("conversion")
    subprocess.run([with_extras.python, "-c", WRITE, AWKWARD], cwd=made, check=True)
    (made / "data.jsonl").write_text("precious")
    return made


@pytest.mark.parametrize("name", SECOND_IDS)
def test_the_printed_conversion(name, folder, with_extras):
    def kinscan(*arguments):
        return subprocess.run([BUILD / "kinscan", *arguments], cwd=folder, capture_output=True, text=True)

    command = kinscan("inspect", f"./{name}").stderr.partition("Convert it with: ")[2]
    path = f"{Path(with_extras.python).parent}:{os.environ['PATH']}"
    subprocess.run(["sh", "-c", command], cwd=folder, check=True, env={**os.environ, "PATH": path})
    converted = command.split()[-1]
    found = json.loads(kinscan("inspect", converted, "--format", "json").stdout)
    assert [column["mean"] for column in found["columns"]] == pytest.approx([1.375, 1.75 * 1.2345e-18], rel=1e-5, abs=0)
    nearest = kinscan("search", converted, "--rows", "0", "--method", "kdtree-pre", "-k", "11", "--format", "json")
    assert {row["row"]: row["id"] for row in json.loads(nearest.stdout)["rows"]}[1] == SECOND_IDS[name]
    assert (folder / "data.jsonl").read_text() == "precious" and not (folder / "made").exists()
