"""kinscan-mpi on 1, 2 and 3 ranks against the single process."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import PROGRAM, ROOT, kinscan, kinscan_json
from vectors import f1, listed, planted, rows_of, scores_of

pytestmark = pytest.mark.mpi
MPIRUN = ["mpirun", "--quiet", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "btl", "self,vader", "--mca", "pml", "ob1", "--mca", "mpi_yield_when_idle", "1"]
EVERY_COUNT = pytest.mark.parametrize("ranks", [1, 2, 3])


def on(ranks):
    return {"launcher": [*MPIRUN, "-n", str(ranks), f"{PROGRAM}-mpi"], "env": {"OMP_NUM_THREADS": "1"}}


@pytest.fixture
def examples():
    data, members = planted(4001, 19, 300)
    data[:, 0] = data[:, 0] * 1e-2 + 1e4  # where the order of a plain sum would show
    np.save("data.npy", data)
    pd.DataFrame({"id": [f"r{row}" for row in range(4001)], "odd": [row % 2 for row in range(4001)]}).to_csv(
        "metadata.csv", index=False
    )
    kinscan("index", "data.npy", "-o", "data.kin", "--metadata", "metadata.csv")
    return ["--ids", listed(f"r{row}" for row in members[:6])]


@EVERY_COUNT
@pytest.mark.parametrize("data", ["data.npy --metadata metadata.csv", "data.kin --where odd=1"])
def test_the_scan_prints_the_same(examples, ranks, data):
    call = ["search", *data.split(), *examples, "--method", "scan-both", "--explain", "--format", "json"]
    alone, spread = kinscan(*call), kinscan(*call, **on(ranks))
    assert (spread.stdout, spread.stderr) == (alone.stdout, alone.stderr) and '"shares"' in alone.stdout


@EVERY_COUNT
@pytest.mark.parametrize(
    "data", ["data.kin --not-rows 5,4000", "data.kin --shortlist --where odd=1", "data.npy --metadata metadata.csv"]
)
def test_contrast_finds_the_same(examples, ranks, data):
    alone, spread = (kinscan_json("search", *data.split(), *examples, **how) for how in ({}, on(ranks)))
    for key in ("estimated_precision", "estimated_recall", "p_value", "size_range"):
        assert spread[key] == pytest.approx(alone[key], rel=0.01)
    assert alone["rows"] and sorted(rows_of(spread)) == sorted(rows_of(alone))
    assert scores_of(spread) == pytest.approx(scores_of(alone), abs=0.002)  # rounding can swap two neighbouring ranks


def test_gaps_and_categories_spread():
    data, members = planted(1500, 8, 200, shift=2)
    random = np.random.default_rng(0)
    data[:600][random.random((600, 8)) < 0.2] = np.nan  # the last of three ranks has no gap
    data[:500, 0] = np.nan  # and the first has no value in this column
    kind = random.choice(["a", "b", "c"], 1500)
    kind[members], kind[1400:] = "a", "late"
    pd.DataFrame(data).add_prefix("x").assign(kind=kind).to_csv("data.csv", index=False)
    kinscan("index", "data.csv", "--categories", "kind", "-o", "data.kin")
    kinscan("index", "data.csv", "--categories", "kind", "-o", "spread.kin", **on(2))
    assert Path("spread.kin").read_bytes() == Path("data.kin").read_bytes()
    for source in (["data.csv", "--categories", "kind"], ["data.kin"]):
        call = ["search", *source, "--rows", listed(members[:8]), "--explain"]
        scan = [*call, "--method", "scan-both"]
        assert kinscan_json(*scan, **on(3)) == kinscan_json(*scan)
        alone, spread = kinscan_json(*call), kinscan_json(*call, **on(3))
        assert f1(rows_of(alone), members[8:]) > 0.9 and sorted(rows_of(spread)) == sorted(rows_of(alone))
        assert spread["reasons"] == alone["reasons"]


@pytest.mark.parametrize("flags", [[], ["--shortlist", "--where", "odd=1", "--sampling", "relevance"]])
def test_answers_questions_and_checks_are_the_same(examples, flags):
    found = rows_of(kinscan_json("search", "data.kin", *examples))
    lines = [f"{row},yes" for row in found[:8]] + [f"{row},no" for row in found[-4:]] + ["4000,yes", "2000,skip"]
    Path("answers.csv").write_text("\n".join(["row,answer", *lines]))
    call = ["search", "data.kin", *examples, *flags, "--answers", "answers.csv"]
    alone, spread = (kinscan_json(*call, "--ask", 3, **how) for how in ({}, on(3)))
    assert f1(rows_of(spread), rows_of(alone)) > 0.99 and len(alone["ask"]) == 3
    assert [question["row"] for question in spread["ask"]] == [question["row"] for question in alone["ask"]]
    assert kinscan_json(*call, "--check", 20, **on(2))["check"]["count"] == 20


def test_contrast_spreads_large_data_that_has_no_index():
    data, members = planted(320_000, 8, 3000, shift=2.5)
    np.save("data.npy", data)
    alone, spread = (kinscan_json("search", "data.npy", "--rows", listed(members[:8]), **how) for how in ({}, on(3)))
    assert len(alone["rows"]) > 2000 and f1(rows_of(spread), rows_of(alone)) > 0.999


@pytest.mark.parametrize("data", ["tiny.npy", "tiny.kin"])
@pytest.mark.parametrize("method", ["scan", "contrast"])
def test_more_ranks_than_rows(data, method):
    np.save("tiny.npy", np.float32([[0, 1], [5, 9]]))
    np.save("examples.npy", np.float32([[0.1, 0.8]]))
    kinscan("index", "tiny.npy", "-o", "tiny.kin")
    call = ["search", data, "--examples", "examples.npy", "--method", method, "--format", "rows"]
    assert kinscan(*call, **on(3)).stdout == kinscan(*call).stdout == "0\n"


def test_a_failure_on_one_rank_ends_all_with_one_message(examples):
    data = np.load("data.npy")
    data[3999, 2] = np.nan
    np.save("data.npy", data)
    done = kinscan("search", "data.npy", "--rows", "1,2", status=1, **on(3))
    assert done.stdout == "" and done.stderr.count("kinscan:") == 1 and "row 3999" in done.stderr


@pytest.mark.parametrize("flags", ["--method kdtree-pre -k 5", "--method scan --p-values rank"])
def test_what_cannot_be_spread_says_so(examples, flags):
    done = kinscan("search", "data.kin", *examples, *flags.split(), status=2, **on(2))
    assert done.stdout == "" and done.stderr.count("cannot be spread") == 1


def tables_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*.csv")}


@EVERY_COUNT
def test_run_writes_the_same_bytes(ranks):
    call = ["run", ROOT / "configs" / "tabular.ini", "--set", "protocol.runs=5", "--set", "ablation.mirror=3"]
    call += ["--set", "ablation.k_rows=10", "--set", "sweep.scan.tail=lower, upper", "--out"]
    kinscan(*call, "alone")
    kinscan(*call, "spread", **on(ranks))
    assert Path("tabular/sweep.csv") in tables_in("alone") and tables_in("spread") == tables_in("alone")
    journal = Path("spread/.work/tabular/journal")
    journal.write_bytes(journal.read_bytes()[:-33000])  # ends inside the second mirror
    assert "reusing 94 of 140" in kinscan(*call, "spread", **on(4 - ranks)).stderr
    assert tables_in("spread") == tables_in("alone")


def test_run_measures_trust_as_one_process_does():
    call = ["run", ROOT / "configs" / "tabular.ini", "--set", "protocol.runs=4", "--set", "protocol.sizes=3"]
    call += ["--set", "protocol.methods=contrast, cosine-threshold", "--threads", 1, "--out"]
    kinscan(*call, "alone")
    kinscan(*call, "spread", **on(2))
    assert Path("tabular/trust.csv") in tables_in("alone") and tables_in("spread") == tables_in("alone")


def test_a_run_that_cannot_write_ends_all_with_one_message():
    Path("file").write_text("")
    done = kinscan("run", ROOT / "configs" / "tabular.ini", "--out", "file/below", status=1, **on(3))
    assert done.stderr.count("kinscan:") == 1 and "cannot create a folder" in done.stderr
