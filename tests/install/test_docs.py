"""The manual. Each program in docs/library.md must print the block that follows it."""

import re
from pathlib import Path

import pytest
from conftest import ROOT, run

PAGE = (ROOT / "docs/library.md").read_text()


def programs(language):
    found = re.findall(rf"^```{language}\n(.*?)^```\n(?:```text\n(.*?)^```)?", PAGE, re.M | re.S)
    assert found
    return [pytest.param(*each, id=str(number)) for number, each in enumerate(found, 1)]


@pytest.mark.parametrize(("program", "output"), programs("python"))
def test_python(from_wheel, program, output):
    Path("experiments").symlink_to(ROOT / "experiments")
    assert run(from_wheel.python, "-W", "error::UserWarning", "-c", program).stdout == output


@pytest.mark.parametrize(("program", "output"), programs("c"))
def test_c(prefix, program, output):
    Path("program.c").write_text(program)
    # The page's lines split words as the shell does, so they need a path without spaces.
    Path("prefix").symlink_to(prefix)
    Path("kinscan.pc").write_text(
        re.sub(r"=.*a\\ prefix", "=prefix", (prefix / "lib/pkgconfig/kinscan.pc").read_text())
    )
    shared, static = re.findall(r"^cc program\.c .*", PAGE, re.M)
    for line, environment in ((shared, {"LD_LIBRARY_PATH": "prefix/lib"}), (static, {})):
        run("sh", "-c", f"{line} -Wall -Wextra -Werror", env={"PKG_CONFIG_PATH": "."})
        assert run("./a.out", env=environment).stdout == output


def test_the_page_lists_the_librarys_options():
    known = re.findall(r'^    \{"(\w+)", parse_', (ROOT / "src/search/options.c").read_text(), re.M)
    first_cells = re.findall(r"^\| (`[^|]*)\|", PAGE.split("## Options")[1], re.M)
    assert sorted(re.findall(r"`(\w+)`", "".join(first_cells))) == sorted(known)


def test_no_text_runs_on_from_a_table():
    """Markdown would show it as more rows."""
    for page in [ROOT / "README.md", *ROOT.glob("results/**/*.md"), *(ROOT / "docs").glob("*.md")]:
        assert not re.findall(r"^\|.*\|\n([^|\n].*)", page.read_text(), re.M), page
