"""The README's examples, and the manual's links."""

import re
from pathlib import Path

import pytest
from conftest import ROOT, kinscan
from reports import texts
from sklearn.datasets import load_breast_cancer

README = (ROOT / "README.md").read_text()


def block(language, page=README):
    return re.search(rf"^```{language}\n(.*?)^```", page, re.M | re.S)[1]


def words_of(line):
    """Scores may differ in their last digits between processors."""
    return [pytest.approx(float(word), abs=1e-3) if re.fullmatch(r"0\.\d+", word) else word for word in line.split()]


def test_the_search_prints_what_is_shown():
    command, *shown, _, note = block("console").splitlines()
    done = kinscan(*command.split()[2:], cwd=ROOT)
    for expected, line in zip(shown, done.stdout.splitlines(), strict=False):
        assert [float(word) if "." in word else word for word in line.split()] == words_of(expected)
    assert done.stderr == note + "\n"
    assert (done.stdout.count("Malignant"), done.stdout.count("Benign")) == (129, 1) and "129 of" in README


def test_the_headline_figures_are_those_of_the_suite():
    def figures(page):
        return [re.findall(r"\b0\.\d{3}\b", line) for line in page.splitlines() if line.startswith("|")]

    shown = [row for row in figures(README) if row]
    measured = figures((ROOT / "results/suite/README.md").read_text())
    assert len(shown) == 5 and [row for row in shown if row not in measured] == []


def test_the_config_runs():
    table = load_breast_cancer(as_frame=True)
    table.data.assign(diagnosis=table.target_names[table.target]).to_csv("patients.csv", index=False)
    Path("patients.ini").write_text(block("ini"))
    kinscan("run", "patients.ini")
    assert "patients,benign,contrast,64,50," in Path("results/patients/summary.csv").read_text()


def test_the_worked_ablation_gives_the_figure_that_is_shown():
    kinscan("run", ROOT / "configs/examples/tails.ini")
    kinscan("plot")
    assert texts(ROOT / "docs/sweep-example.svg") == texts("plots/sweep.svg")


def test_every_link_leads_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("results/**/*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert len(links) > 30 and [link for page, link in links if not (page.parent / link).exists()] == []
