"""Runs the benchmark, and writes its CSV files and figures."""

import argparse
import csv
import os
import tempfile
from pathlib import Path

from . import cases, page
from .measure import Bench, Record
from .ours import Kinscan

REAL = ("tabular", "mnist", "fashion-mnist", "persona", "ailuminate", "persona14-minilm", "ailuminate-minilm")


def write_tables(tables: dict[str, list[Record]], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, records in tables.items():
        with (folder / f"{name}.tmp").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(records[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(records)
        (folder / f"{name}.tmp").replace(folder / f"{name}.csv")


def measure(build: Path, most_rows: int) -> dict[str, list[Record]]:
    shapes = [(most_rows // 100, 768), (most_rows // 10, 768), (most_rows // 10, 4096), (most_rows, 768)]
    with tempfile.TemporaryDirectory(dir=build) as scratch:
        bench = Bench(Kinscan(build), Path(scratch), sorted({1, len(os.sched_getaffinity(0))}))
        bench.paper()
        for name in REAL:
            bench.case(cases.real(name), past_the_caches=False)
        for rows, dimensions in shapes:
            case = cases.planted(rows, dimensions, bench.scratch)
            bench.case(case, past_the_caches=rows == most_rows)
        bench.turns(case)
        return bench.tables | {"machine": [page.machine(bench.kinscan)]}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the folder with kinscan and timer")
    parser.add_argument("--out", type=Path, required=True, help="the folder for the CSV files")
    parser.add_argument("--plots", type=Path, required=True, help="the folder for the figures")
    parser.add_argument("--page", type=Path, help="a Markdown page whose tables to bring up to date")
    parser.add_argument("--rows", type=int, default=1_000_000, help="the rows of the largest case")
    parser.add_argument("--reuse", action="store_true", help="only draw and tabulate the CSV files that are there")
    arguments = parser.parse_args()
    if not arguments.reuse:
        write_tables(measure(arguments.build.resolve(), arguments.rows), arguments.out)
    page.draw(arguments.out, arguments.plots)
    tables = page.tabulate(arguments.out)
    print(*tables.values(), sep="\n\n")
    if arguments.page:
        page.update(arguments.page, tables)


if __name__ == "__main__":
    main()
