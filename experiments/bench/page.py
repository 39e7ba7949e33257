"""Putting tables into a Markdown page."""

import re
from pathlib import Path

MARKED_TABLE = re.compile(r"(<!-- bench: (\w+) -->)\n+(\|.*\n)*\n*")


def update(page: Path, tables: dict[str, str]) -> None:
    """Replaces the table below each line `<!-- bench: NAME -->`, or removes it if there is no table of that name."""

    def replacement(old: re.Match[str]) -> str:
        # A blank line ends a table, or the text after it would join it.
        return f"{old[1]}\n\n{tables[old[2]]}\n\n" if old[2] in tables else f"{old[1]}\n\n"

    page.with_suffix(".tmp").write_text(MARKED_TABLE.sub(replacement, page.read_text()))
    page.with_suffix(".tmp").replace(page)
