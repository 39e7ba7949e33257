"""The README's examples, and the manual's links."""

import re

from conftest import ROOT, kinscan
from reports import texts

README = (ROOT / "README.md").read_text()


def block(language, page=README):
    return re.search(rf"^```{language}\n(.*?)^```", page, re.M | re.S)[1]


def test_the_search_finds_what_is_said():
    """tests/install/test_docs.py compares the lines that are shown."""
    found = kinscan(*block("console").splitlines()[0].split()[2:], cwd=ROOT).stdout
    assert (found.count("Malignant"), found.count("Benign")) == (129, 1) and "129 of" in README


def test_the_headline_figures_are_those_of_the_suite():
    def figures(page):
        return [re.findall(r"\b0\.\d{3}\b", line) for line in page.splitlines() if line.startswith("|")]

    shown = [row for row in figures(README) if row]
    measured = figures((ROOT / "results/suite/README.md").read_text())
    assert len(shown) == 5 and [row for row in shown if row not in measured] == []


def test_the_worked_ablation_gives_the_figure_that_is_shown():
    kinscan("run", ROOT / "configs/examples/tails.ini")
    kinscan("plot")
    assert texts(ROOT / "docs/sweep-example.svg") == texts("plots/sweep.svg")


def test_every_link_leads_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("results/**/*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert len(links) > 30 and [link for page, link in links if not (page.parent / link).exists()] == []
