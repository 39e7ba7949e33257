"""`kinscan plot` and `kinscan report`. Most cases read results written by hand, whose verdicts are known."""

import json
import resource
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import ROOT, kinscan
from experiment import ABLATIONS, CONFIG, make_data, overrides, read_table, write_experiment

PAPER_FIGURES = {"figure1", "figure2", "figure3", "result-size", "ablation-alpha", "ablation-alpha-max"}
COMPARISON_FIGURES = {
    f"compare-{name}" for name in ("overall", "f1", "average-precision", "classes", "size", "prevalence", "time")
}
COMPARISON = overrides(
    "dataset.class=all",
    "protocol.methods=all",
    "protocol.baselines=kdtree-pre, rrf",
    "protocol.ranking=yes",
    "protocol.timed_runs=1",
)


def write_results(f1, name="hand", stand_in="", folder="results"):
    """`f1` gives each method's F1 at M = 1 and M = 8. The scan returns twice the true size."""
    folder = Path(folder, name)
    folder.mkdir(parents=True)
    lines = ["dataset,class,method,m,precision_mean,recall_mean,f1_mean,f1_std,retrieved_mean,positives,told_k"]
    for method, values in f1.items():
        told = method != "scan"
        for m, value in zip((1, 8), values, strict=True):
            lines.append(f"{name},a,{method},{m},0.5,0.5,{value},0.03,{100 if told else 200},100,{told:d}")
    (folder / "summary.csv").write_text("\n".join(lines))
    (folder / "dataset.csv").write_text(f"dataset,stand_in,rows\n{name},{stand_in},308\n")


def report_on(claim, status=0):
    Path("claims.csv").write_text(f"dataset,claim,figure,m,low,high,tolerance\nhand,The claim,{claim}\n")
    return kinscan("report", "--claims", "claims.csv", status=status)


def rows(report, first_cell):
    cells = [[cell.strip() for cell in line.split("|")[1:-1]] for line in report.splitlines() if line.startswith("|")]
    return [row[1:] for row in cells if row[0] == first_cell]


def texts(figure):
    return ["".join(text.itertext()).strip() for text in ElementTree.parse(figure).findall(".//{*}text")]


def figures(ending):
    return {path.stem for path in Path("plots").glob(f"*.{ending}")}


@pytest.mark.parametrize(
    ("claim", "ours", "verdict"),
    [
        ("f1 scan,8,0.75,0.75,0.05", "0.800 ± 0.030", "reproduced"),
        ("f1 scan,8,0.75,0.75,0.04", "0.800 ± 0.030", "**not reproduced**"),
        ("f1 scan,each,0.5,,", "0.400 ± 0.030", "**not reproduced**; out of range at 1 of 2 M"),
        ("f1 scan - f1 kdtree-pre,8,0,,", "0.200 ± 0.042", "reproduced"),
        ("2 f1 scan m=1 - f1 kdtree-pre,8,,0,", "0.200 ± 0.067", "**not reproduced**"),
        ("size scan,8,2,2,", "2.000", "reproduced"),
        ("f1 scan,64,0,1,", "–", "not measured"),
        ("f1 kdtree-pre k=2,8,0,1,", "–", "not measured"),
    ],
)
def test_verdicts_follow_from_the_results(claim, ours, verdict):
    write_results({"scan": (0.4, 0.8), "kdtree-pre": (0.5, 0.6)})
    [row] = rows(report_on(claim).stdout, "The claim")
    assert (row[2], row[4]) == (ours, verdict)


def test_a_stand_in_is_never_called_reproduced():
    write_results({"scan": (0.4, 0.8)}, stand_in="Tiny")
    assert rows(report_on("f1 scan,8,0,1,").stdout, "The claim")[0][4] == "not comparable (stand-in); in range"


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("precison scan,8,0,1,", "'precision'"),
        ("f1,8,0,1,", "needs a measure and a method"),
        ("f1 scan,some,0,1,", "'some'"),
        ("f1 scan,8,1,0,", "in that order"),
        ("f1 scan,8,0", "has 5 cells"),
    ],
)
def test_a_wrong_claim_gets_its_row_and_no_report(claim, cause):
    write_results({"scan": (0.4, 0.8)})
    done = report_on(claim, status=1)
    assert "claims.csv: row 2" in done.stderr and cause in done.stderr and done.stdout == ""


def test_the_committed_results_measure_every_claim():
    report = kinscan("report", ROOT / "results", "--claims", ROOT / "configs" / "claims.csv").stdout
    assert "| reproduced" in report and "not measured" not in report


def test_the_comparison_gives_means_losses_and_the_share_of_scaling():
    write_results({"scan": (0.2, 0.8), "kdtree-pre": (0.3, 0.4), "kdtree-pre-z": (0.3, 0.7)}, "one", "", "r/compare")
    write_results({"scan": (0.1, 0.2), "kdtree-pre": (0.5, 0.9), "kdtree-pre-z": (0.4, 0.5)}, "two", "", "r/compare")
    report = kinscan("report", "r").stdout
    overall, by_set, losses = rows(report, "scan")
    assert overall == ["0.150", "0.500"]
    assert by_set == ["0.20 / 0.80", "0.10 / 0.20"]
    assert rows(report, "*returning every row*") == [["0.49 / 0.50"] * 2]
    assert losses == ["3 of 4", "0.70 behind kdtree-pre on two at M = 8", "0.20 on class a of two"]
    assert rows(report, "one")[-1] == ["8", "0.80", "0.40", "0.70", "75%"]


def test_rare_classes_are_pooled_only_at_shares_that_every_data_set_has():
    for name, lines in (("one", "scan,8,0.01,0.2,0.6\nscan,8,0.002,0.1,0.3"), ("two", "scan,8,0.01,0.4,0.8")):
        write_results({"scan": (0.4, 0.8)}, name)
        Path("results", name, "ablation-prevalence.csv").write_text(
            f"method,m,prevalence,f1_mean,f1_at_k_mean\n{lines}"
        )
    report = kinscan("report").stdout
    assert rows(report, "1%: scan") == [["– / 0.20", "– / 0.40"], ["–", "0.300"]]
    assert rows(report, "1%: scan, cut at K")[1] == ["–", "0.700"]
    assert rows(report, "0.2%: scan") == [["– / 0.10", "– / –"]]


def test_every_figure_and_table_is_made_and_marks_a_stand_in():
    config = write_experiment(CONFIG + ABLATIONS)
    Path("about.json").write_text(json.dumps({"stand_in": "Tiny"}))
    kinscan("run", config, "--set", "dataset.about=about.json")
    kinscan("run", config, "--set", "dataset.about=about.json", "--out", "results/compare", *COMPARISON)
    assert kinscan("plot").stderr.count("\n") == 1
    assert figures("png") == figures("svg") >= PAPER_FIGURES | COMPARISON_FIGURES
    report = kinscan("report", "--plots", "my plots").stdout
    for name in figures("png"):
        assert Path(f"plots/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert "toy (Tiny stand-in)" in texts(f"plots/{name}.svg")
        assert f"(my%20plots/{name}.png)" in report
    assert report.count("toy") == report.count("toy (Tiny stand-in)") > 10
    estimates = read_table("estimated-recall.csv", "results/compare/toy")
    estimate = [line for line in estimates if line["method"] == "contrast"][-1]
    [cells] = rows(report.split("estimates its own recall")[1].split("###")[0], "toy (Tiny stand-in)")
    assert cells[1].endswith(f"{float(estimate['estimate_mean']):.2f}")


def test_labels_stay_text():
    label = "=`touch x` \"é' <b>&|@a_{1}\\"
    config = write_experiment(labels=[label if each == "ant" else each for each in make_data()[1]])
    kinscan("run", config, "--set", f"dataset.class={label}", "--set", "dataset.title=[a](b) $x$")
    assert read_table("summary.csv")[0]["class"] == "'" + label
    kinscan("plot", "results/toy")
    assert {f"class {label}", "[a](b) $x$"} <= set(texts("plots/figure1.svg"))
    assert not Path("x").exists()
    report = kinscan("report").stdout
    assert r"\<b\>\&\|@a\_{1}\\" in report and r"\[a\](b) \$x\$" in report


def test_one_point_can_be_drawn_and_stale_figures_go():
    kinscan("run", write_experiment(), *overrides("protocol.sizes=1", "protocol.runs=1", "protocol.methods=rrf"))
    Path("plots").mkdir()
    Path("plots/figure2.png").touch()
    Path("plots/mine.png").touch()
    assert kinscan("plot").stderr.count("\n") == 1
    assert figures("png") == {"figure1", "mine"}


def test_a_failed_plot_leaves_the_old_figure():
    write_results({"scan": (0.4, 0.8)})
    Path("plots").mkdir()
    Path("plots/figure1.png").write_text("old")
    assert "gnuplot" in kinscan("plot", status=1, env={"PATH": str(Path.cwd())}).stderr
    limited = kinscan("plot", status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000)))
    assert "figure1.png" in limited.stderr
    assert [path.read_text() for path in Path("plots").iterdir()] == ["old"]


@pytest.mark.parametrize("command", ["plot", "report"])
def test_missing_and_damaged_results_are_refused(command):
    Path("results").mkdir()
    assert "holds no results" in kinscan(command, status=1).stderr
    write_results({"scan": (0.4, "high")})
    assert "summary.csv: row 3" in kinscan(command, status=1).stderr
