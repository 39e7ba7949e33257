"""kinscan embed"""

import argparse
import os
import re
import shlex
from collections.abc import Sequence

from .._command import as_command
from .._values import print_note
from .embedding import OUTPUT_SUFFIXES, embed
from .model import DEFAULT_MODEL, POOLINGS

_EPILOG = """Afterwards, name examples by their text, their id or their row:
  kinscan search FILE --like 'Where is my parcel?' --like 'The order has not come'
  kinscan search FILE --ids 3,5,8        in a file of lines, a text's id is its line number"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kinscan embed",
        usage="%(prog)s TEXTS [-o FILE] [flags]",
        description="Turns texts into a file that search and review take.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("texts", metavar="TEXTS", help="a file with a text on each line, or a table: CSV, JSON Lines, Parquet, Arrow")
    add("-o", "--out", metavar="FILE", help=f"ends in {', '.join(OUTPUT_SUFFIXES)} (default: TEXTS' name with .kin)")
    add("--column", metavar="NAME", action="append", help="the column to embed; repeat it to join several")
    add("--id-column", metavar="NAME", help="the column that identifies a row")
    add("--lines", action="store_true", help="every line is a text, even if the file looks like a table")
    add("--array", metavar="NAME", help="which list of a JSON document holds the rows")
    add("--model", metavar="NAME", help=f"on the Hugging Face hub, or a folder (default: {DEFAULT_MODEL})")
    add("--prefix", metavar="TEXT", help="put before each text, such as 'query: ' for the E5 models")
    add("--pooling", metavar="HOW", choices=POOLINGS, help=f"in place of the model's own: {', '.join(POOLINGS)}")
    add("--max-tokens", metavar="N", type=int, help="where to cut a text (default: the model's own limit)")
    add("--threads", metavar="N", type=int, help="threads (default: every core)")
    add("-q", "--quiet", action="store_true", help="show no progress, only warnings")
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    parser = _parser()
    settings = vars(parser.parse_args(arguments))
    texts, output, quiet = settings.pop("texts"), settings.pop("out"), settings.pop("quiet")
    if output is None and texts == "-":
        parser.error("texts from standard input need the name of the file to write: -o FILE.kin")
    output = output or os.path.splitext(re.sub(r"(\.gz|/+)$", "", texts))[0] + ".kin"
    with as_command():
        index = embed(texts, output, progress=not quiet, **settings)
    for note in index.notes if quiet else ():
        print_note(note)
    if not quiet:
        print_note(f"wrote {output}: {len(index)} rows of {index.shape[1]} dimensions")
        same = [f"--{name} {shlex.quote(settings[name])}" for name in ("model", "prefix", "pooling") if settings[name]]
        print_note(
            " ".join(["next: kinscan search", shlex.quote(output), *same, "--like 'an example' --like 'another'"])
        )
