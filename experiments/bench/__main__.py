"""Runs the benchmark, and writes its CSV files, its figure and its tables."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from . import machine, page, records
from .ours import Kinscan
from .parts import PARTS
from .tables import TABLES, tabulate
from .workspace import Workspace

FEWEST_ROWS = 5000  # so that every class of sentences has several times as many rows as a query has examples


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the folder with kinscan, timer and suite/")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the CSV files")
    parser.add_argument("--plots", type=Path, required=True, help="the folder for the figure")
    parser.add_argument("--page", type=Path, help="a Markdown page whose tables to bring up to date")
    parser.add_argument("--rows", type=int, default=1_000_000, help="the rows of the large data (%(default)s)")
    parser.add_argument("--turns", type=int, default=20, help="the queries for each task (%(default)s)")
    chosen = parser.add_mutually_exclusive_group()
    chosen.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="measure only these")
    chosen.add_argument("--reuse", action="store_true", help="only draw and tabulate the CSV files that are there")
    arguments = parser.parse_args()
    if arguments.rows < FEWEST_ROWS or arguments.turns < 2:
        parser.error(f"the benchmark needs at least {FEWEST_ROWS} rows and 2 turns")
    return arguments


def measure(arguments: argparse.Namespace) -> None:
    build = arguments.build.resolve()
    with tempfile.TemporaryDirectory(dir=build) as scratch:
        space = Workspace(Kinscan(build), Path(scratch), build / "suite/clinc150.npy", arguments.rows, arguments.turns)
        records.write(arguments.out, "machine", [machine.describe(space.kinscan.kernels())])
        for part in sorted(set(arguments.parts), key=list(PARTS).index):
            start = time.perf_counter()
            with space.timers:
                for name, measured in PARTS[part](space):
                    records.write(arguments.out, name, measured)
            print(f"bench: {part} took {time.perf_counter() - start:.0f} s", file=sys.stderr)


def main() -> None:
    arguments = parse_arguments()
    if not arguments.reuse:
        measure(arguments)
    tables = tabulate(arguments.out)
    for name in TABLES:
        print(f"{name}\n\n{tables.get(name, 'There are no results for this table.')}\n")
    if arguments.page:
        page.update(arguments.page, tables)
    subprocess.run(["sh", Path(__file__).with_name("draw.sh"), arguments.out, arguments.plots], check=True)


if __name__ == "__main__":
    main()
