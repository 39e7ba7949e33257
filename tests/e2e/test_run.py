"""The numbers that `kinscan run` writes, against numpy and against `kinscan search` on a copy of the database."""

import json
import os
import pty
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import PROGRAM, ROOT, kinscan
from experiment import ABLATIONS, CONFIG, csv_files, make_data, overrides, read_table, write_experiment

VECTORS, LABELS = make_data()


def run(*assignments, config=CONFIG):
    return kinscan("run", write_experiment(config), *overrides("protocol.save_draws=yes", *assignments))


def draws(m=None):
    """The examples, the database and its wanted rows, by class, M and run."""
    found = {}
    for line in read_table("draws.csv"):
        rows = [int(row) for row in line["examples"].split()]
        rest = np.delete(np.arange(len(LABELS)), rows)
        if m in (None, line["m"]):
            found[line["class"], line["m"], line["run"]] = VECTORS[rows], VECTORS[rest], LABELS[rest] == line["class"]
    return found


def nearest_first(method, examples, database):
    centres = examples.mean(axis=0, keepdims=True) if method == "kdtree-pre" else examples
    return np.argsort(np.linalg.norm(database[:, None] - centres, axis=2).min(axis=1), kind="stable")


def search(examples, database, *flags):
    np.save("examples.npy", examples)
    np.save("database.npy", database)
    done = kinscan("search", "database.npy", "--examples", "examples.npy", "--format", "rows", *flags)
    return [int(row) for row in done.stdout.split()]


def column(lines, name, **where):
    return np.array([float(line[name]) for line in lines if where.items() <= line.items()])


def close_to(expected):
    return pytest.approx(expected, abs=3e-6)


def test_files_start_with_the_documented_columns():
    assert run().stdout == ""
    files = csv_files()
    assert files["runs.csv"].startswith(
        b"dataset,class,method,m,run,retrieved,true_positives,positives,precision,recall,f1,"
    )
    assert files["summary.csv"].startswith(
        b"dataset,class,method,m,runs,precision_mean,precision_std,recall_mean,recall_std,f1_mean,f1_std,retrieved_mean"
    )
    manifest = json.loads(Path("results/toy/manifest.json").read_text())
    assert manifest["config"]["protocol"]["seed"] == "0"
    assert manifest["data"]["rows"] == len(LABELS)


def test_examples_are_distinct_rows_of_the_class():
    run("dataset.class=all", "protocol.sizes=29")
    drawn = [(line["class"], [int(row) for row in line["examples"].split()]) for line in read_table("draws.csv")]
    assert len({tuple(rows) for _, rows in drawn}) == 9
    for label, rows in drawn:
        assert len(set(rows)) == 29 and set(LABELS[rows]) == {label}


def test_a_draw_depends_on_seed_class_size_and_run_alone():
    def examples():
        return [line["examples"] for line in read_table("draws.csv") if (line["class"], line["m"]) == ("ant", "4")]

    run()
    first = examples()
    run("dataset.class=cat, ant", "protocol.sizes=2, 4, 8", "protocol.runs=5", "protocol.methods=scan")
    assert examples()[:3] == first
    run("protocol.seed=1")
    assert not set(examples()) & set(first)


def test_baselines_and_rankings_equal_numpy():
    run("protocol.methods=kdtree-pre, kdtree-post", "protocol.ranking=yes", "dataset.class=all")
    lines, drawn = read_table("runs.csv"), draws()
    assert len(lines) == 3 * 2 * 2 * 3
    for line in lines:
        examples, database, wanted = drawn[line["class"], line["m"], line["run"]]
        hits, k = wanted[nearest_first(line["method"], examples, database)], wanted.sum()
        assert int(line["retrieved"]) == int(line["positives"]) == k
        for name in ("precision", "recall", "f1", "f1_at_k"):
            assert float(line[name]) == close_to(hits[:k].mean())
        precisions = hits.cumsum() / np.arange(1, len(hits) + 1)
        assert float(line["average_precision"]) == close_to(precisions[hits].mean())


def test_the_scan_sees_the_database_without_the_examples():
    run("protocol.methods=scan", "scan.tail=upper", "scan.statistic=higher-criticism")
    drawn = draws()
    for line in read_table("runs.csv"):
        examples, database, wanted = drawn[line["class"], line["m"], line["run"]]
        rows = search(examples, database, "--method", "scan", "--tail", "upper", "--statistic", "higher-criticism")
        assert (int(line["retrieved"]), int(line["true_positives"])) == (len(rows), wanted[rows].sum())
        assert float(line["precision"]) == close_to(wanted[rows].mean())
        assert float(line["recall"]) == close_to(wanted[rows].sum() / wanted.sum())
        assert float(line["f1"]) == close_to(2 * wanted[rows].sum() / (len(rows) + wanted.sum()))


def test_the_summary_holds_the_moments_of_the_runs():
    run("protocol.runs=7")
    runs, summary = read_table("runs.csv"), read_table("summary.csv")
    assert len(summary) == 6
    for line in summary:
        for name in ("precision", "recall", "f1", "retrieved"):
            values = column(runs, name, method=line["method"], m=line["m"])
            assert (float(line[f"{name}_mean"]), float(line[f"{name}_std"])) == close_to((values.mean(), values.std()))


def test_the_k_ablation_equals_numpy():
    run(config=CONFIG + ABLATIONS)
    lines = read_table("ablation-k.csv")
    assert len(lines) == 2 * 3 * 2
    for line in lines:
        recalls = []
        for examples, database, wanted in draws(line["m"]).values():
            k = min(int(float(line["k"]) * wanted.sum() + 0.5), len(database))
            recalls.append(wanted[nearest_first(line["method"], examples, database)[:k]].sum() / wanted.sum())
        assert (float(line["retrieved_mean"]), float(line["recall_mean"])) == close_to((k, np.mean(recalls)))
    scan_sizes = column(read_table("summary.csv"), "retrieved_mean", method="scan")
    assert column(read_table("ablation-equal-size.csv"), "retrieved_mean", method="kdtree-post") == close_to(scan_sizes)


@pytest.mark.parametrize("method", ["kdtree-post-z", "cosine-best", "rrf", "linear-svm"])
def test_the_k_ablation_equals_a_search_for_that_many(method):
    run(f"protocol.methods={method}", "protocol.sizes=4", "protocol.runs=1", "ablation.k=0.25, 3")
    [(examples, database, wanted)] = draws().values()
    line = read_table("ablation-k.csv")[0]
    rows = search(examples, database, "--method", method, "-k", 9)
    assert float(line["precision_mean"]) == close_to(wanted[rows].mean())


@pytest.mark.parametrize(
    ("file", "setting", "same"),
    [
        ("ablation-alpha-max.csv", {"alpha_max": "0.1"}, ["scan.alpha_max=0.1"]),
        ("ablation-alpha.csv", {"alpha": "0.05"}, ["scan.alpha_max=0.05", "scan.alpha_steps=1"]),
    ],
)
def test_an_alpha_ablation_equals_a_run_with_that_grid(file, setting, same):
    run(config=CONFIG + ABLATIONS)
    ablated = column(read_table(file), "retrieved_mean", **setting)
    assert ablated != close_to(column(read_table("summary.csv"), "retrieved_mean", method="scan"))
    run(*same)
    assert ablated == close_to(column(read_table("summary.csv"), "retrieved_mean", method="scan"))
    assert file not in csv_files()


def test_thinning_gives_the_share_asked_for():
    done = run("ablation.prevalence=0.001, 0.2, 0.9", "ablation.prevalence_runs=2")
    lines = read_table("ablation-prevalence.csv")
    assert {(line["prevalence"], line["positives"], line["runs"]) for line in lines} == {("0.2", "20", "2")}
    assert all(column(lines, "recall_mean") <= 1)
    assert "prevalence 0.001 is left out" in done.stderr and "prevalence 0.9 is left out" in done.stderr


def test_differences_are_paired_with_the_best_baseline():
    run("protocol.runs=40", "protocol.sizes=4", "dataset.class=all", "protocol.baselines=kdtree-pre, kdtree-post")
    f1 = {method: column(read_table("runs.csv"), "f1", method=method) for method in ("kdtree-pre", "kdtree-post")}
    best = max(f1, key=lambda method: f1[method].mean())
    leads = (column(read_table("runs.csv"), "f1", method="scan") - f1[best]).reshape(3, 40)
    standard_error = np.sqrt(leads.var(axis=1).mean() / leads.size)
    [line] = read_table("differences.csv")
    assert (line["method"], line["baseline"]) == ("scan", best)
    assert float(line["f1_difference"]) == close_to(leads.mean())
    for end, sign in (("low", -1), ("high", 1)):
        assert float(line[end]) == pytest.approx(leads.mean() + sign * 1.96 * standard_error, abs=standard_error / 4)


def test_recall_estimates_are_set_beside_the_truth():
    run("protocol.methods=contrast, rrf", "protocol.sizes=8", "protocol.runs=10", "dataset.class=all")
    runs = read_table("runs.csv")
    assert {line["estimated_recall"] for line in runs if line["method"] == "rrf"} == {""}
    truth, estimates = (column(runs, name, method="contrast") for name in ("recall", "estimated_recall"))
    [line] = read_table("estimated-recall.csv")
    assert float(line["estimate_mean"]) == close_to(estimates.mean())
    assert float(line["absolute_error_mean"]) == close_to(abs(estimates - truth).mean())
    assert float(line["correlation"]) == pytest.approx(np.corrcoef(truth, estimates)[0, 1], abs=1e-4)


def test_threads_and_kernels_do_not_change_a_byte():
    config = write_experiment(CONFIG + ABLATIONS)
    kinscan("run", config, "--threads", 1, env={"KINSCAN_KERNEL": "scalar"})
    kinscan("run", config, "--threads", 5, "--out", "other")
    assert len(csv_files()) == 13 and csv_files("other/toy") == csv_files()


def test_the_committed_tabular_results_are_what_the_program_gives():
    kinscan("run", ROOT / "configs" / "tabular.ini")
    assert csv_files("results/tabular") == csv_files(ROOT / "results" / "tabular")


def test_a_csv_file_with_a_label_column_gives_the_same_results():
    kinscan("run", write_experiment(), "--out", "other")
    lines = [",".join([label, *(repr(float(x)) for x in row)]) for label, row in zip(LABELS, VECTORS, strict=True)]
    Path("toy.csv").write_text("\n".join(["animal," + ",".join(f"x{i}" for i in range(12)), *lines, ""]))
    kinscan("run", "toy.ini", *overrides("dataset.vectors=toy.csv", "dataset.labels=", "dataset.label_column=animal"))
    assert csv_files() == csv_files("other/toy")


def test_all_classes_leaves_out_the_sizes_that_a_class_cannot_give():
    done = run("dataset.class=all", "protocol.sizes=2, 35")
    assert "'bee' (size 30)" in done.stderr
    assert {line["class"] for line in read_table("summary.csv") if line["m"] == "35"} == {"ant", "cat"}


@pytest.mark.skipif(not Path("/dev/pts/ptmx").exists(), reason="there are no terminals, as in a bare chroot")
def test_progress_goes_to_a_terminal_only():
    assert "%" not in run().stderr
    screen, terminal = pty.openpty()
    subprocess.run([PROGRAM, "run", "toy.ini", "--force"], stderr=terminal, check=True)
    shown = os.read(screen, 65536)
    os.close(screen)
    os.close(terminal)
    assert b"toy: 0 of 6 (0%)" in shown
