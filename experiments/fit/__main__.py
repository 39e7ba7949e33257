"""Fits the cut's weights on all the data sets, and again without each one, for measuring on that one."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from os import sched_getaffinity
from pathlib import Path

import numpy as np
import torch
from prepare.output import write_atomically

from . import tasks
from .network import train
from .table import Search, Table, searches_of

# Searches on changed data count for less than those on the data as it is.
CHANGED_IMPORTANCE = 0.7
# Sets whose names begin alike are made from the same texts, and are left out together.
FAMILIES = ("ailuminate", "persona")


def family_of(name: str) -> str:
    return next((family for family in FAMILIES if name.startswith(family)), name)


def collect(stems: dict[str, Path], program: Path) -> Table:
    def of_set(name: str) -> list[Search]:
        batches = tasks.planted_batches() if name == tasks.PLANTED else tasks.batches_of(stems[name])
        searches = list(searches_of(family_of(name), batches, program))
        print(f"fit: {name}: {len(searches)} searches", file=sys.stderr)
        return searches

    with ThreadPoolExecutor(len(sched_getaffinity(0))) as pool:
        return Table([search for searches in pool.map(of_set, [tasks.PLANTED, *stems]) for search in searches])


def fit_without(table: Table, family: str | None) -> bytes:
    importance = torch.tensor(np.where(np.isin(table.kinds, [tasks.UNCHANGED, tasks.PLANTED]), 1, CHANGED_IMPORTANCE))
    network = train(table, torch.tensor(np.flatnonzero(table.sources != family)), importance.float())
    scope = f"all data sets but {family}" if family else "all data sets"
    print(f"fit: fitted on {scope}", file=sys.stderr)
    return f"/* Written by `make fit`, from {scope}. */\n{network.export()}".encode()


def main() -> None:
    parser = argparse.ArgumentParser(prog="fit", description=__doc__)
    parser.add_argument("sets", nargs="+", metavar="NAME=STEM", help="a data set, and its files' path with no ending")
    parser.add_argument("--evidence", type=Path, required=True, metavar="PROGRAM", help="built from evidence.c")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="for the weights from all the sets")
    parser.add_argument("--left-out", type=Path, required=True, metavar="DIR", help="for those without each set")
    arguments = parser.parse_args()
    stems = {name: Path(stem) for name, _, stem in (each.partition("=") for each in arguments.sets)}
    torch.set_num_threads(1)
    table = collect(stems, arguments.evidence.resolve())
    write_atomically(arguments.out, fit_without(table, None))
    weights = {family: fit_without(table, family) for family in dict.fromkeys(map(family_of, stems))}
    for name in stems:
        write_atomically(arguments.left_out / f"{name}.inc", weights[family_of(name)])


if __name__ == "__main__":
    main()
