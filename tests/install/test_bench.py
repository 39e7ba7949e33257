"""The benchmark's data, tables and page. Nothing is timed."""

import re
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, run


@pytest.fixture(autouse=True)
def importable(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "experiments")


def test_stored_results_are_tabulated():
    from bench.tables import tabulate

    assert {"machine", "paper"} <= set(tabulate(ROOT / "results/bench"))


def test_results_of_release_0_1_are_tabulated_as_far_as_they_go():
    from bench.tables import tabulate

    Path("paper.csv").write_text("method,by,ms,f1\nscan,kinscan,2,0.5\nscan,numpy,80,0.5\n")
    Path("turns.csv").write_text("turn,task,kernel,threads,ms\n0,sgemv,,1,196.8\n")
    tables = tabulate(Path())
    assert list(tables) == ["paper"]
    assert "| `scan` | 2.00 | numpy, 80.0 | 40.0× |" in tables["paper"]
    run("sh", ROOT / "experiments/bench/draw.sh", ".", "plots")
    assert not Path("plots").exists()


def test_speed_is_against_the_faster_exact_pass_of_the_same_turn():
    from bench import records
    from bench.tables import tabulate

    times = {"contrast": [10, 40, 100], "sgemv": [500, 500, 500], "FAISS Flat": [100, 80, 400]}
    shared = {"workload": "all", "threads": 1, "f1": 0.5, "returned": 7, "peak_mb": None}
    records.write(Path(), "small", [{"task": task, "ms": ms} | shared for task in times for ms in times[task]])
    assert "| `contrast` | 1 | 40.0 | 100 | 4.00× | 3.00 to 7.00 | 0.500 | 7 |  |" in tabulate(Path())["small"]


def test_the_page_has_a_place_for_each_table():
    from bench.tables import TABLES

    assert re.findall(r"<!-- bench: (\w+) -->", (ROOT / "docs/performance.md").read_text()) == list(TABLES)


def test_the_page_keeps_no_table_without_results():
    from bench import page

    path = Path("page.md")
    path.write_text("<!-- bench: one -->\n\n| old |\n\nText.\n\n<!-- bench: two -->\n\n| old |\n\nMore.\n")
    page.update(path, {"one": "| new |"})
    assert path.read_text() == "<!-- bench: one -->\n\n| new |\n\nText.\n\n<!-- bench: two -->\n\nMore.\n"


def test_thinning_the_sentences_keeps_the_queried_classes():
    from bench import cases

    source = cases.Case("axes", np.eye(10, dtype=np.float32), {str(axis): np.array([axis]) for axis in range(10)})
    whole = cases.sentences(source, 5000)
    assert np.allclose(np.linalg.norm(whole.vectors, axis=1), 1)
    for name, members in whole.classes.items():
        assert whole.vectors[members].argmax(axis=1).tolist() == [int(name)] * 500
    queries = cases.draw(list(whole.classes.values())[:2], 8, 3)
    thinned, moved = cases.thinned(whole, queries, 1200)
    assert len(thinned.vectors) == 1200
    for before, after in zip(queries, moved, strict=True):
        assert np.array_equal(whole.vectors[before.examples], thinned.vectors[after.examples])
        assert np.array_equal(whole.vectors[before.members], thinned.vectors[after.members])
