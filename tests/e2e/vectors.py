"""Data for the search tests."""

import numpy as np
from conftest import ROOT, kinscan_json


def real(name):
    """The vectors and labels of a prepared data set."""
    folder = ROOT / "experiments" / "data"
    return np.load(folder / f"{name}.npy"), np.array((folder / f"{name}.labels.txt").read_text().splitlines())


def planted(rows, dimensions, members, shift=1.5, seed=0):
    """Standard normal rows, and the numbers of those that were shifted together."""
    random = np.random.default_rng(seed)
    data = random.standard_normal((rows, dimensions), dtype=np.float32)
    chosen = random.choice(rows, members, replace=False)
    data[chosen] += random.normal(0, shift, dimensions).astype(np.float32)
    return data, chosen


def listed(rows):
    return ",".join(map(str, rows))


def search(data, examples, *flags, **options):
    """The JSON answer for examples that are not among the data."""
    np.save("data.npy", np.asarray(data, np.float32))
    np.save("examples.npy", np.asarray(examples, np.float32))
    return kinscan_json("search", "data.npy", "--examples", "examples.npy", *flags, **options)


def rows_of(answer):
    return [match["row"] for match in answer["rows"]]


def scores_of(answer):
    return np.array([match["score"] for match in answer["rows"]])


def f1(found, wanted):
    return 2 * len(set(found) & set(wanted)) / (len(found) + len(wanted))
