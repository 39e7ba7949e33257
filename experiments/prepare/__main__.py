"""The command line behind `make data`."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from .catalogue import DEFAULT_MODEL, RECIPES, USING_MODEL
from .errors import PrepareError
from .output import save
from .sources import Store


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="prepare", description="Turn the raw data into vectors and labels.")
    parser.add_argument("sets", nargs="*", metavar="SET", help="default: all, or with --model those that use it")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where the prepared files go")
    parser.add_argument("--cache", type=Path, required=True, metavar="DIR", help="where downloads are kept")
    parser.add_argument("--raw", type=Path, metavar="DIR", help="read this mirror and download no raw data")
    parser.add_argument("--model", metavar="NAME", help=f"embeds {' and '.join(USING_MODEL)}; default {DEFAULT_MODEL}")
    arguments = parser.parse_args(argv)
    for name in arguments.sets:
        if name not in RECIPES:
            parser.error(f"unknown data set '{name}'; choose from {', '.join(RECIPES)}")
    arguments.sets = arguments.sets or list(USING_MODEL if arguments.model else RECIPES)
    return arguments


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse_arguments(argv)
    store = Store(arguments.cache, arguments.raw)
    try:
        if arguments.raw is not None and not arguments.raw.is_dir():
            raise PrepareError(f"{arguments.raw}: the mirror is not a folder")
        for name in arguments.sets:
            print(f"{name}: preparing", file=sys.stderr)
            dataset = RECIPES[name](store, arguments.model or DEFAULT_MODEL)
            save(dataset, arguments.out, name)
            rows, dimensions = dataset.vectors.shape
            print(f"{name}: wrote {rows} x {dimensions} to {arguments.out / name}.npy", file=sys.stderr)
    except (PrepareError, OSError) as error:
        print(f"prepare: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
