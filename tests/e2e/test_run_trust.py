"""What `kinscan run` measures about a method's view of its own result, and how the report shows it."""

from pathlib import Path

import numpy as np
import pytest
from conftest import kinscan
from experiment import overrides, read_table, write_experiment
from reports import rows, section, texts, write_results

UNTOLD = {"contrast", "scan", "scan-both", "autocut", "cosine-threshold", "autocut-top", "active-svm"}


def run_every_method(*assignments):
    kinscan("run", write_experiment(), *overrides("dataset.class=all", "protocol.methods=all", *assignments))


def column(lines, name, **where):
    return np.array([float(line[name]) for line in lines if where.items() <= line.items()])


def test_wrong_sizes_are_counted_for_every_method_that_is_not_told_k():
    run_every_method()
    runs, trust = read_table("runs.csv"), read_table("trust.csv")
    assert {(line["method"], line["m"]) for line in trust} == {(method, m) for method in UNTOLD for m in "14"}
    for line in trust:
        size, truth = (column(runs, name, method=line["method"], m=line["m"]) for name in ("retrieved", "positives"))
        small, large = np.mean(size < truth / 3), np.mean(size > 3 * truth)
        measured = [float(line[name]) for name in ("draws", "size_too_small", "size_too_large", "size_off")]
        assert measured == pytest.approx([9, small, large, small + large], abs=1e-6)
    assert column(trust, "size_too_small").any()
    assert {line["range_coverage"] + line["precision_mean"] for line in trust if line["method"] != "contrast"} == {""}


def test_one_run_of_many_classes_still_gives_an_interval_against_every_baseline():
    labels = [f"class {row % 20}" for row in range(120)]
    kinscan(
        "run",
        write_experiment(labels=labels),
        *overrides("dataset.class=all", "protocol.methods=all", "protocol.runs=1", "protocol.sizes=2"),
    )
    runs, lines = read_table("runs.csv"), read_table("differences.csv")
    f1 = {line["method"]: column(runs, "f1", method=line["method"]) for line in runs}
    assert [line["method"] for line in lines] == ["contrast", "scan", "scan-both"]
    best = max(f1[method].mean() for method in list(f1)[3:])
    for line in lines:
        assert f1[line["baseline"]].mean() == pytest.approx(best, abs=1e-6)
        leads = f1[line["method"]] - f1[line["baseline"]]
        assert float(line["standard_error"]) == pytest.approx(leads.std(ddof=1) / np.sqrt(20), rel=0.1)


def write_suite():
    one = {"contrast": (0.5, 0.8), "scan": (0.9, 0.9), "rrf": (0.6, 0.7), "linear-svm": (0.1, 0.6), "autocut": (0, 0.1)}
    two = {"contrast": (0.3, 0.4), "scan": (0.9, 0.9), "rrf": (0.2, 0.1), "linear-svm": (0.1, 0.3), "autocut": (0, 0.5)}
    write_results(one, "one", folder="results/suite")
    write_results(two, "two", folder="results/suite")


def test_a_comparison_opens_with_the_best_baselines_and_the_losses():
    write_suite()
    opening = kinscan("report").stdout.split("## Every method")[0]
    assert rows(opening, "contrast") == [["0.400", "0.600"]]
    assert rows(opening, "the best single baseline that is told K") == [["0.400 rrf", "0.450 linear-svm"]]
    assert rows(opening, "the best single baseline that is not told K") == [["0.000 autocut", "0.300 autocut"]]
    assert rows(opening, "the best baseline for each data set") == [["0.400", "0.600"]]
    assert rows(opening, "one") == [["0.50 **(-0.10, rrf)**", "0.80 (+0.10)"]]
    assert rows(opening, "two") == [["0.30 (+0.10)", "0.40 **(-0.10, autocut, not told K)**"]]
    assert rows(opening, "*lost to any baseline*") == [["1 of 2", "1 of 2"]]
    assert rows(opening, "*lost to one that is not told K*") == [["0 of 2", "1 of 2"]]


def test_a_comparison_gives_biases_coverage_and_a_reliability_plot():
    write_suite()
    for name, trust, recall in (("one", "0.2,0.9,0.5,0.7", "0.6,0.5"), ("two", "0.4,0.7,0.6,0.5", "0.4,0.2")):
        files = {
            "trust.csv": ("size_off,range_coverage,precision_mean,estimated_precision_mean", trust),
            "estimated-recall.csv": ("recall_mean,estimate_mean", recall),
            "reliability.csv": ("bin,weight,probability_mean,precision_mean", "7,1,0.65,0.5"),
        }
        for file, (header, line) in files.items():
            Path("results/suite", name, file).write_text(f"method,m,{header}\ncontrast,8,{line}\n")
    kinscan("plot")
    report = section(kinscan("report", "--plots", "plots").stdout, "How far to trust contrast")
    assert rows(report, "Bias of estimated precision") == [["–", "+0.05"]]
    assert rows(report, "Bias of estimated recall") == [["–", "-0.15"]]
    assert rows(report, "Coverage of the range of sizes") == [["–", "0.80"]]
    assert rows(report, "two") == [["-0.10", "-0.20", "0.70", "0.40"]]
    assert "(plots/suite-reliability.png)" in report
    assert {"contrast", "single data sets", "M = 8"} <= set(texts("plots/suite-reliability.svg"))


def test_precision_ranges_and_bins_agree_with_the_single_draws():
    run_every_method("protocol.sizes=4")
    runs = [line for line in read_table("runs.csv") if line["method"] == "contrast"]
    [trust] = [line for line in read_table("trust.csv") if line["method"] == "contrast"]
    truth, estimate = column(runs, "precision"), column(runs, "estimated_precision")
    low, size, high = (column(runs, name) for name in ("size_low", "positives", "size_high"))
    expected = {
        "precision_mean": truth.mean(),
        "estimated_precision_mean": estimate.mean(),
        "precision_error_mean": abs(estimate - truth).mean(),
        "range_coverage": np.mean((low <= size) & (size <= high)),
        "range_ratio_median": np.median(high / np.maximum(low, 1)),
    }
    assert {name: float(trust[name]) for name in expected} == pytest.approx(expected, abs=1e-5)
    bins = read_table("reliability.csv")
    weight, probability = column(bins, "weight"), column(bins, "probability_mean")
    assert [weight.sum(), weight @ probability, weight @ column(bins, "precision_mean")] == pytest.approx(
        [1, estimate.mean(), truth.mean()], abs=1e-5
    )
    assert (abs(probability - (column(bins, "bin") - 0.5) / 10) <= 0.05 + 1e-6).all()
