"""The manual. Its programs and commands must print what it shows."""

import os
import re
from pathlib import Path

import pytest
from conftest import BUILD, ROOT, run

PAGE = (ROOT / "docs/library.md").read_text()


def programs(language):
    found = re.findall(rf"^```{language}\n(.*?)^```\n(?:```text\n(.*?)^```)?", PAGE, re.M | re.S)
    assert found
    return [pytest.param(*each, id=str(number)) for number, each in enumerate(found, 1)]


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
        prose = re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)
        assert not re.findall(r"^\|.*\|\n([^|\n].*)", prose, re.M), page


def sessions_of(page):
    """Each command of the page's console blocks, with the output that is shown for it."""
    blocks = "".join(re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S))
    return re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", blocks, re.M)


def same_line(shown, printed):
    """A number may differ in its last digits between processors."""
    expected, actual = (re.split(r"(\d+\.\d{3,})", " ".join(line.split())) for line in (shown, printed))
    return expected[::2] == actual[::2] and all(
        float(one) == pytest.approx(float(other), abs=2e-3)
        for one, other in zip(expected[1::2], actual[1::2], strict=True)
    )


def same_output(shown, printed):
    """A line of three dots stands for any number of lines."""
    if shown and shown[0] == "...":
        return any(same_output(shown[1:], printed[skipped:]) for skipped in range(len(printed) + 1))
    if not shown or not printed:
        return shown == printed
    return same_line(shown[0], printed[0]) and same_output(shown[1:], printed[1:])


# test_python_manual.py runs these, since they need the Python package and its extras.
PYTHON_PAGES = ("python.md", "texts.md")
PAGES = [ROOT / "README.md", *sorted(page for page in ROOT.glob("docs/*.md") if page.name not in PYTHON_PAGES)]


@pytest.mark.parametrize("page", [page for page in PAGES if sessions_of(page)], ids=lambda page: page.name)
def test_commands_print_what_is_shown(page):
    for folder in ("examples", "configs", "experiments"):
        Path(folder).symlink_to(ROOT / folder)
    Path("build").symlink_to(BUILD)
    for command, shown in sessions_of(page):
        script = f"exec 2>&1; {command}\ntrue"
        printed = run("bash", "-c", script, env={"PATH": f"{BUILD}:{os.environ['PATH']}"}).stdout
        assert same_output(shown.splitlines(), printed.splitlines()), f"$ {command}\n{printed}"
