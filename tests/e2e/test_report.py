"""`kinscan report`: its pages and their tables."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, kinscan
from experiment import ABLATIONS, CONFIG, csv_files, overrides, read_table, write_experiment
from reports import rows, section, write_ablation, write_results


def pages(folder="results"):
    return {str(path.relative_to(folder)): path.read_text() for path in Path(folder).rglob("*.md")}


def mean_cell(lines, column, **where):
    return f"{np.mean([float(line[column]) for line in lines if where.items() <= line.items()]):.2f}"


def test_the_comparison_gives_means_losses_and_the_share_of_scaling():
    write_results({"scan": (0.2, 0.8), "kdtree-pre": (0.3, 0.4), "kdtree-pre-z": (0.3, 0.7)}, "one", "", "r/compare")
    write_results({"scan": (0.1, 0.2), "kdtree-pre": (0.5, 0.9), "kdtree-pre-z": (0.4, 0.5)}, "two", "", "r/compare")
    report = kinscan("report", "r").stdout
    assert "M = 8. The best method is kdtree-pre, with an F1 of 0.65 when told K. " in report
    assert "The best that is not told K is scan, with an F1 of 0.50." in report
    overall, losses = rows(report, "scan")
    assert overall == ["0.150", "0.500"] and rows(report, "kdtree-pre (told K)")[0] == ["**0.400**", "**0.650**"]
    assert rows(section(report, "F1 by data set"), "two") == [
        ["1", "0.10", "**0.50**", "0.40", "0.49"],
        ["1", "0.20", "**0.90**", "0.50", "0.50"],
    ]
    assert losses == ["3 of 4", "0.70 behind kdtree-pre on two at M = 8", "0.20 on class a of two"]
    assert rows(report, "one")[-1] == ["8", "0.80", "0.40", "0.70", "75%"]


def test_rare_classes_are_pooled_only_at_shares_that_every_data_set_has():
    for name, lines in (("one", "scan,8,0.01,0.2,0.6\nscan,8,0.002,0.1,0.3"), ("two", "scan,8,0.01,0.4,0.8")):
        write_results({"scan": (0.4, 0.8)}, name)
        Path("results", name, "ablation-prevalence.csv").write_text(
            f"method,m,prevalence,f1_mean,f1_at_k_mean\n{lines}"
        )
    report = section(kinscan("report").stdout, "Rare classes")
    assert rows(report, "scan") == [["–", "**0.300**"], ["–", "**0.700**"]]  # at 1%: its own cut, and cut at K
    assert rows(report, "one") == [["1", "**0.10**"], ["1", "**0.20**"]]
    assert rows(report, "two") == [["1", "**0.40**"]]


def test_estimates_of_recall_are_tabulated():
    kinscan("run", write_experiment(), "--set", "dataset.class=all")
    [cells] = rows(section(kinscan("report").stdout, "How well scan estimates its own recall"), "toy")
    assert cells[1].endswith(mean_cell(read_table("estimated-recall.csv"), "estimate_mean", m="4"))


def test_the_lead_table_is_at_an_m_that_has_every_class():
    kinscan("run", write_experiment(), *overrides("dataset.class=all", "protocol.sizes=2, 8, 35"))
    report = kinscan("report").stdout
    scan = rows(report, "toy")[0]
    assert scan[:2] == ["8", "scan"]
    assert scan[4].startswith(mean_cell(read_table("summary.csv"), "f1_mean", method="scan", m="8"))
    assert "the largest M with all 3 classes: at M = 35 only 2 are large enough" in report
    assert rows(report, "*classes in the mean*") == [["3", "3", "2"]]


@pytest.mark.parametrize(
    ("heading", "file", "method", "keys"),
    [
        ("Sweep", "sweep.csv", "scan", ["scan.tail", "scan.alpha_max"]),
        ("The result's size, in multiples of K", "ablation-k.csv", "kdtree-pre", ["k"]),
        ("The result's size, in rows", "ablation-k-rows.csv", "kdtree-post", ["k_rows"]),
        ("At the scan's size", "ablation-equal-size.csv", "kdtree-pre", []),
        ("The upper end of the α grid", "ablation-alpha-max.csv", "scan", ["alpha_max"]),
        ("One fixed α", "ablation-alpha.csv", "scan", ["alpha"]),
    ],
)
def test_an_ablations_table_holds_its_files_means(heading, file, method, keys):
    kinscan("run", write_experiment(CONFIG + ABLATIONS), "--set", "dataset.class=ant, cat")
    lines = [line for line in read_table(file) if line["method"] == method]
    table = rows(section(kinscan("report").stdout, heading), method if method == "scan" else f"{method} (told K)")
    assert len(table) == len(lines) / 4  # two classes at two M
    for row in table:
        setting = dict(zip(keys, row, strict=False))
        precision, recall, _, f1, f1_from_one = (cell.strip("*") for cell in row[len(keys) :])
        assert [precision, recall, f1] == [
            mean_cell(lines, f"{name}_mean", m="4", **setting) for name in ("precision", "recall", "f1")
        ]
        assert f1_from_one == mean_cell(lines, "f1_mean", m="1", **setting)


def test_the_table_of_embeddings_gives_the_median_and_the_range():
    write_results({"scan": (0.4, 0.8)})
    write_ablation("ablation-mirror.csv", "mirror", {1: {"scan": (0.3, 0.9)}, 2: {"scan": (0.4, 0.5)}})
    write_results({"scan": (0.4, 0.2)}, folder="results/embeddings/other")
    [row] = rows(section(kinscan("report").stdout, "Equivalent embeddings"), "scan")
    assert row == ["4", "0.50", "0.50", "2.00", "0.65 (0.20 to 0.90)", "0.40 (0.30 to 0.40)"]


def test_the_lead_by_model_is_over_the_better_tree():
    for model, scan in (("large", 0.9), ("middle", 0.62), ("small", 0.5)):
        f1 = {"scan": (0.1, scan), "kdtree-pre": (0.3, 0.4), "kdtree-post": (0.2, 0.6), "kdtree-post-z": (0.9, 0.7)}
        write_results(f1, folder=f"results/models/{model}")
    report = kinscan("report").stdout
    assert "ahead with 2 of 3 models, by more than 0.05 with 1;" in report
    assert "from -0.10 (small) to +0.30 (large)" in report
    assert rows(report, "small")[0][3:] == ["0.50", "0.40", "0.60", "**0.70**", "-0.10", "-0.20"]


def test_pages_hold_what_the_single_text_holds_and_link_each_other():
    kinscan("run", write_experiment(CONFIG + ABLATIONS))
    for name in ("one", "two"):
        write_results({"scan": (0.4, 0.8)}, name, folder="results/my suite")
    kinscan("report", "--pages", "results")
    written = pages()
    assert set(written) == {"README.md", "ablations.md", "comparison.md", "my suite/README.md"}
    links = set(re.findall(r"\]\((.*?)\)", written["README.md"]))
    assert links == {"ablations.md", "comparison.md", "my%20suite/README.md"}
    assert "(../README.md)" in written["my suite/README.md"]
    whole = kinscan("report").stdout
    assert {line for line in whole.splitlines() if line[:1] == "|"} <= set("".join(written.values()).splitlines())


def test_pages_replace_and_remove_only_an_earlier_reports():
    kinscan("run", write_experiment(), "--set", "ablation.k=2")
    kinscan("report", "--pages", "results")
    Path("results/models.md").write_text("mine")
    kinscan("run", "toy.ini")
    kinscan("report", "--pages", "results")
    assert set(pages()) == {"README.md", "models.md"}
    Path("README.md").write_text("mine")
    assert "not a page of an earlier report" in kinscan("report", "--pages", ".", status=1).stderr
    assert Path("README.md").read_text() == "mine"
    kinscan("report", "--pages", "results", "--out", "all.md", status=2)


def test_results_and_a_journal_of_the_first_release_still_open():
    shutil.copytree(ROOT / "tests/stored/results-0.1", "results")
    stored = csv_files()
    kinscan("report", "--pages", "results")
    assert rows(pages()["README.md"], "toy")[0][4].startswith(
        mean_cell(read_table("summary.csv"), "f1_mean", method="scan", m="4")
    )
    assert "## One fixed α" in pages()["ablations.md"]
    kinscan("run", write_experiment(CONFIG + "[ablation]\nk = 0.5, 2\nalpha = 0.3\n"))
    assert csv_files() == stored
