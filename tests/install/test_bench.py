"""The benchmark's tables, from stored results."""

import shutil
from pathlib import Path

from conftest import ROOT


def test_results_without_turns_are_tabulated(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "experiments")
    from bench import page

    shutil.copytree(ROOT / "results/bench", "stored")
    whole = page.tabulate(Path("stored"))
    Path("stored/turns.csv").unlink()
    assert "`scan command`" in whole["turns"]
    assert page.tabulate(Path("stored")) == whole | {"turns": ""}
