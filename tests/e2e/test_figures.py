"""`kinscan plot`, and the report's links to its figures."""

import json
import resource
from pathlib import Path

import pytest
from conftest import kinscan
from experiment import ABLATIONS, CONFIG, make_data, overrides, read_table, write_experiment
from reports import figures, texts, write_results

ABLATION_FIGURES = {f"ablation-{name}" for name in ("alpha", "alpha-max", "k-rows", "equal-size", "mirror")}
PAPER_FIGURES = {"figure1", "figure2", "figure3", "result-size", "sweep"} | ABLATION_FIGURES
COMPARISON_FIGURES = {
    f"compare-{name}" for name in ("overall", "f1", "average-precision", "classes", "size", "prevalence", "time")
}
COMPARISON = overrides(
    "dataset.class=all",
    "protocol.methods=all",
    "protocol.baselines=kdtree-pre, rrf",
    "protocol.ranking=yes",
    "protocol.timed_runs=1",
    "protocol.runs=2",
)


def test_every_figure_is_made_and_linked_and_marks_a_stand_in():
    config = write_experiment(CONFIG + ABLATIONS)
    Path("about.json").write_text(json.dumps({"stand_in": "Tiny"}))
    kinscan("run", config, "--set", "dataset.about=about.json")
    plain = write_experiment(CONFIG + "[ablation]\nprevalence = 0.1\n")
    kinscan("run", plain, "--set", "dataset.about=about.json", "--out", "results/compare", *COMPARISON)
    assert kinscan("plot").stderr.count("\n") == 1
    assert figures("png") == figures("svg") == figures("pdf") >= PAPER_FIGURES | COMPARISON_FIGURES
    report = kinscan("report", "--plots", "my plots").stdout
    for name in figures("png"):
        assert Path(f"plots/{name}.png").read_bytes().startswith(b"\x89PNG")
        assert Path(f"plots/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert "toy (Tiny stand-in)" in " ".join(texts(f"plots/{name}.svg"))
        assert report.count(f"(my%20plots/{name}.png)") == report.count(f"(my%20plots/{name}.pdf)") == 1
    assert report.count("toy") == report.count("toy (Tiny stand-in)") > 10


def test_of_many_methods_each_panel_names_its_own_best_baseline():
    weak = {name: (0.1, 0.1) for name in ("kdtree-pre", "kdtree-post", "cosine-mean")}
    ours = {"contrast": (0.9, 0.9), "scan": (0.2, 0.2), "scan-both": (0.8, 0.8)}
    write_results(ours | weak | {"rrf": (0.5, 0.5), "unheard-of": (0.4, 0.4)}, "one", folder="results/suite")
    write_results(ours | weak | {"rrf": (0.2, 0.2), "unheard-of": (0.6, 0.6)}, "two", folder="results/suite")
    kinscan("plot")
    shown = texts("plots/suite-f1.svg")
    assert [text for text in shown if ": " in text] == [
        f"best baseline: {name} (told K)" for name in ("rrf", "unheard-of")
    ]
    assert {"contrast", "scan", "best baseline", "other methods"} <= set(shown)
    assert not [text for text in shown if "kdtree" in text or "scan-both" in text]
    assert "best baseline: unheard-of (told K)" in texts("plots/suite-overall.svg")


def test_captions_count_only_the_classes_that_are_shown():
    kinscan("run", write_experiment(), *overrides("dataset.class=all", "protocol.sizes=2, 8, 35", "ablation.k=1, 2"))
    kinscan("plot")
    assert "mean of 2 to 3 classes" in texts("plots/figure1.svg")
    assert {"2", "8", "35"} <= set(texts("plots/figure1.svg"))
    assert "M = 8, mean of 3 classes" in texts("plots/figure2.svg")
    assert "Small classes drop out as M grows: 2 of 3 remain at M = 35." in texts("plots/compare-overall.svg")


def test_a_large_sweep_shows_its_best_combinations():
    steps = ", ".join(map(str, range(1, 21)))
    grid = ["sweep.scan.tail=lower, upper, both", f"sweep.scan.alpha_steps={steps}"]
    kinscan("run", write_experiment(), *overrides("protocol.sizes=4", *grid))
    kinscan("plot")
    shown = texts("plots/sweep.svg")
    f1 = {
        f"{line['scan.tail']}, {line['scan.alpha_steps']}": float(line["f1_mean"]) for line in read_table("sweep.csv")
    }
    drawn = f1.keys() & set(shown)
    assert len(drawn) == 48 and min(f1[name] for name in drawn) >= max(f1[name] for name in f1.keys() - drawn)
    assert any("the best 48 of 60" in text for text in shown)


def test_a_pdf_has_no_date():
    write_results({"scan": (0.4, 0.8)})
    kinscan("plot")
    assert b"CreationDate" not in Path("plots/figure1.pdf").read_bytes()


def test_labels_stay_text():
    label = "=`touch x` \"é' <b>&|@a_{1}\\"
    config = write_experiment(labels=[label if each == "ant" else each for each in make_data()[1]])
    variants = overrides("ablation.mirror=1", "sweep.scan.tail=upper")
    kinscan("run", config, "--set", f"dataset.class={label}", "--set", "dataset.title=[a](b) $x$", *variants)
    assert read_table("summary.csv")[0]["class"] == "'" + label
    kinscan("plot", "results/toy")
    assert {f"class {label}", "[a](b) $x$"} <= set(texts("plots/figure1.svg"))
    for name in ("sweep", "ablation-mirror"):
        assert any(text.startswith(f"[a](b) $x$, class {label}") for text in texts(f"plots/{name}.svg"))
    assert not Path("x").exists()
    report = kinscan("report").stdout
    assert r"\<b\>\&\|@a\_{1}\\" in report and r"\[a\](b) \$x\$" in report


@pytest.mark.parametrize(
    ("typed", "shown"), [("a\uffff\ufffe\x01\x1fb", "a" + 4 * "\ufffd" + "b"), ("R&#x y ]]>", "R&#x y ]]>")]
)
def test_what_xml_forbids_leaves_every_svg_valid(typed, shown):
    write_results({"scan": (0.4, 0.8), typed: (0.3, 0.5)}, stand_in=typed)
    kinscan("plot")
    for name in figures("svg"):
        assert any(shown in text.replace("\u2060", "") for text in texts(f"plots/{name}.svg"))
    assert "figure1" in figures("svg")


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
