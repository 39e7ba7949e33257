"""The CSV files that hold the measurements."""

import csv
from collections.abc import Iterable
from pathlib import Path

Record = dict[str, object]  # as it is measured; None leaves a cell empty
Line = dict[str, str]  # as it is read back


def write(folder: Path, name: str, records: list[Record]) -> None:
    """The file appears whole or not at all."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / f"{name}.tmp").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(records[0])
        for record in records:
            writer.writerow(float(f"{cell:.4g}") if isinstance(cell, float) else cell for cell in record.values())
    (folder / f"{name}.tmp").replace(folder / f"{name}.csv")


def read(folder: Path, name: str) -> list[Line]:
    """No lines if the file is not there."""
    path = folder / f"{name}.csv"
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def matching(lines: Iterable[Line], **wanted: str) -> list[Line]:
    return [line for line in lines if wanted.items() <= line.items()]


def grouped(lines: Iterable[Line], *columns: str) -> list[list[Line]]:
    """The lines that agree in these columns, in the order of their first appearance."""
    groups: dict[tuple[str, ...], list[Line]] = {}
    for line in lines:
        groups.setdefault(tuple(line[column] for column in columns), []).append(line)
    return list(groups.values())
