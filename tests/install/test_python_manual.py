"""The pages on Python and on texts. Each program and each command must print what the page shows."""

import os
import re
from pathlib import Path

import pytest
from conftest import ROOT, run

BLOCK = re.compile(r"^```python\n(.*?)^```\n```text\n(.*?)^```|^```console\n(.*?)^```", re.M | re.S)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.M)


def assert_shows(printed, shown):
    """A line of three dots stands for any lines. Scores come through BLAS, so only two of their decimals count."""

    def plain(text):
        return re.sub(r" +", " ", re.sub(r"(\.\d\d)\d+", r"\1", text))

    pattern = "".join("(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in plain(shown).splitlines())
    assert re.fullmatch(pattern, plain(printed)), printed


@pytest.mark.parametrize("page", ["python.md", "texts.md"])
def test_the_page_is_true(with_extras, page):
    for folder in ("experiments", "examples"):
        Path(folder).symlink_to(ROOT / folder)
    path = {"PATH": f"{with_extras.command.parent}:{os.environ['PATH']}"}
    text = (ROOT / "docs" / page).read_text()
    blocks = BLOCK.findall(text)
    assert len(blocks) == text.count("```python") + text.count("```console") > 0
    for program, output, session in blocks:
        if program:
            assert_shows(run(with_extras.python, "-W", "error::UserWarning", "-c", program).stdout, output)
        for command, shown in COMMAND.findall(session):
            assert_shows(run("sh", "-c", f"exec 2>&1; {command}", env=path).stdout, shown)
