"""The command line behind `make data`."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from .catalogue import ON_REQUEST, RECIPES, USING_MODEL, USING_SEED, Choices
from .errors import PrepareError
from .output import save
from .sources import Store


def parse_arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="prepare", description="Turn the raw data into vectors and labels.")
    parser.add_argument("sets", nargs="*", metavar="SET", help="default: all that the options below concern")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where the prepared files go")
    parser.add_argument("--cache", type=Path, required=True, metavar="DIR", help="where downloads are kept")
    parser.add_argument("--raw", type=Path, metavar="DIR", help="read this mirror and download no raw data")
    parser.add_argument("--model", metavar="NAME", help=f"embeds {' and '.join(USING_MODEL)}; default {Choices.model}")
    parser.add_argument(
        "--layer", type=int, metavar="N", help=f"of that model; -1 is the last; default {Choices.layer}"
    )
    parser.add_argument("--seed", type=int, metavar="N", help=f"of UMAP, for the images; default {Choices.seed}")
    arguments = parser.parse_args(argv)
    for name in arguments.sets:
        if name not in RECIPES | ON_REQUEST:
            parser.error(f"unknown data set '{name}'; choose from {', '.join(RECIPES | ON_REQUEST)}")
    concerned = {"model": USING_MODEL, "layer": USING_MODEL, "seed": USING_SEED}
    given = {option: getattr(arguments, option) for option in concerned if getattr(arguments, option) is not None}
    arguments.choices = Choices(**given)
    changed = {name for option in given for name in concerned[option]}
    arguments.sets = arguments.sets or [name for name in RECIPES if name in changed or not given]
    return arguments


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse_arguments(argv)
    store = Store(arguments.cache, arguments.raw)
    try:
        if arguments.raw is not None and not arguments.raw.is_dir():
            raise PrepareError(f"{arguments.raw}: the mirror is not a folder")
        for name in arguments.sets:
            print(f"{name}: preparing", file=sys.stderr)
            dataset = (RECIPES | ON_REQUEST)[name](store, arguments.choices)
            save(dataset, arguments.out, name)
            rows, dimensions = dataset.vectors.shape
            print(f"{name}: wrote {rows} x {dimensions} to {arguments.out / name}.npy", file=sys.stderr)
    except (PrepareError, OSError) as error:
        print(f"prepare: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("prepare: interrupted; the same command resumes a language model's work", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
