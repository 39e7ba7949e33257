"""Sweeps, mirrors and sizes in rows, each against plain runs or searches that do not use them."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from conftest import kinscan
from experiment import CONFIG, csv_files, make_data, overrides, read_table, write_experiment

VECTORS, LABELS = make_data()
EVERY_KIND = "protocol.methods=contrast, scan, scan-both, kdtree-pre, kdtree-post-z, rrf, linear-svm"


def run(*assignments, config=CONFIG):
    return kinscan("run", write_experiment(config), "--threads", 1, *overrides(*assignments))


def plain_summary(*assignments):
    kinscan("run", "toy.ini", "--threads", 1, "--out", "plain", *overrides(*assignments))
    return read_table("summary.csv", "plain/toy")


def rows_with(lines, setting):
    """The rows of one setting, without the columns that name it."""
    matching = [line for line in lines if setting.items() <= line.items()]
    return [{name: cell for name, cell in line.items() if name not in setting} for line in matching]


def test_each_cell_of_a_sweep_equals_a_plain_run_with_those_keys():
    grid = {"scan.tail": ["lower", "upper"], "scan.alpha_max": ["0.1", "0.3", "0.5"], "scan.p_values": ["rank"]}
    common = ["protocol.ranking=yes", "scan.statistic=higher-criticism", "scan.tail=both"]
    run(*common, *(f"sweep.{key}={', '.join(values)}" for key, values in grid.items()))
    swept = read_table("sweep.csv")
    assert len(swept) == 6 * 2 and len({line["retrieved_mean"] for line in swept}) > 6
    for values in itertools.product(*grid.values()):
        cell = dict(zip(grid, values, strict=True))
        plain = plain_summary(*common, "protocol.methods=scan", *(f"{key}={value}" for key, value in cell.items()))
        assert rows_with(swept, cell) == plain
    assert read_table("summary.csv") == plain_summary(*common)


def test_a_method_is_swept_over_its_own_keys_only():
    section = "[sweep]\nscan.tail = lower, upper\nscan.alpha_steps = 5\ncontrast.exact = no, yes\n"
    run(EVERY_KIND, "protocol.sizes=4", config=CONFIG + section)
    keys = ("method", "scan.tail", "scan.alpha_steps", "contrast.exact")
    assert [tuple(line[key] for key in keys) for line in read_table("sweep.csv")] == [
        ("contrast", "", "", "no"),
        ("contrast", "", "", "yes"),
        ("scan", "lower", "5", ""),
        ("scan", "upper", "5", ""),
        ("scan-both", "", "5", ""),
    ]
    assert json.loads(Path("results/toy/manifest.json").read_text())["config"]["sweep"]["scan.tail"] == "lower, upper"


def test_the_spelling_of_a_sweep_changes_no_byte():
    run(config=CONFIG + "[sweep]\nscan.tail = lower, upper\nscan.alpha_max = 0.1, 0.5\n")
    expected = csv_files()
    run(config=CONFIG + '[Sweep]\nSCAN.alpha-max = .10,5e-1 ; two\nscan.tail = "Lower, UPPER"\n')
    assert "sweep.csv" in expected and csv_files() == expected


def test_each_mirror_equals_a_run_on_data_flipped_by_numpy():
    common = [EVERY_KIND, "protocol.ranking=yes", "dataset.class=ant, bee"]
    run(*common, "ablation.mirror=3", "ablation.k=2", "ablation.prevalence=0.1")
    mirrored, mirrors = read_table("ablation-mirror.csv"), read_table("mirror-axes.csv")
    assert [line["mirror"] for line in mirrors] == ["1", "2", "3"]
    assert len({line["flipped_axes"] for line in mirrors}) == 3
    for line in mirrors:
        flipped = VECTORS.copy()
        flipped[:, [int(axis) for axis in line["flipped_axes"].split()]] *= -1
        np.save("flipped.npy", flipped)
        assert rows_with(mirrored, {"mirror": line["mirror"]}) == plain_summary(*common, "dataset.vectors=flipped.npy")
    assert read_table("summary.csv") == plain_summary(*common)


def test_a_mirror_moves_the_scan_and_no_method_that_is_told_k():
    """The report relies on the second half when it judges a claim about K in each mirror."""
    run("protocol.methods=all", "ablation.mirror=4")
    given = {(line["method"], line["m"]): line["f1_mean"] for line in read_table("summary.csv")}
    moved = [line for line in read_table("ablation-mirror.csv") if line["f1_mean"] != given[line["method"], line["m"]]]
    assert {line["told_k"] for line in moved} == {"0"}
    assert {"scan", "scan-both"} & {line["method"] for line in moved} == {"scan"}


def test_mirrors_may_have_methods_of_their_own():
    run("ablation.mirror=2", "ablation.mirror_methods=scan-both")
    assert rows_with(read_table("ablation-mirror.csv"), {"mirror": "2"}) == plain_summary("protocol.methods=scan-both")


@pytest.mark.parametrize("method", ["kdtree-pre", "kdtree-post", "rrf"])
def test_k_rows_equals_a_search_for_that_many(method):
    settings = ["protocol.sizes=4", "protocol.runs=1", "protocol.save_draws=yes", "ablation.k=2"]
    notes = run(f"protocol.methods={method}", "ablation.k_rows=7, 50, 500", *settings).stderr
    rows = [int(row) for row in read_table("draws.csv")[0]["examples"].split()]
    np.save("examples.npy", VECTORS[rows])
    np.save("database.npy", np.delete(VECTORS, rows, axis=0))
    wanted = np.delete(LABELS, rows) == "ant"
    lines = read_table("ablation-k-rows.csv")
    assert [(line["k_rows"], float(line["retrieved_mean"])) for line in lines] == [("7", 7), ("50", 50), ("500", 116)]
    for line in lines:
        flags = ["--examples", "examples.npy", "--method", method, "-k", line["k_rows"], "--format", "rows"]
        found = [int(row) for row in kinscan("search", "database.npy", *flags).stdout.split()]
        assert float(line["precision_mean"]) == pytest.approx(wanted[found].mean(), abs=1e-6)
    assert "k_rows = 500 is capped" in notes


def test_a_k_that_is_capped_gets_a_note_that_names_k_rows():
    assert "k_rows" not in run("ablation.k=1, 3").stderr
    notes = run("ablation.k=3, 10, 20").stderr
    assert "k = 10 means 10 times the true size" in notes and "use k_rows" in notes


def test_what_no_method_can_use_gets_a_note():
    unused = ["ablation.k_rows=5", "sweep.scan.tail=upper", "ablation.mirror_methods=scan"]
    notes = run("protocol.methods=scan-both", *unused).stderr
    assert "k_rows ablation is left out" in notes and "scan.tail is left out" in notes and "no effect" in notes
    assert not {"sweep.csv", "ablation-k-rows.csv", "ablation-mirror.csv"} & set(csv_files())
