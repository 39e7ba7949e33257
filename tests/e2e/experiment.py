"""A small labelled data set and its config, for the tests of run, plot and report."""

import csv
from pathlib import Path

import numpy as np

CLASS_SIZES = {"ant": 40, "bee": 30, "cat": 50}

CONFIG = """\
[dataset]
name = toy
vectors = toy.npy
labels = toy.labels.txt
class = ant

[protocol]
sizes = 1, 4
runs = 3
"""

ABLATIONS = """
[ablation]
k = 0.5, 1, 9
alpha_max = 0.1, 0.5
alpha = 0.05, 0.3
prevalence = 0.1
k_rows = 5, 50
mirror = 2

[sweep]
scan.tail = lower, upper
scan.alpha_max = 0.2, 0.5
"""


def make_data():
    """Classes that overlap, so that no method is perfect and draws differ."""
    random = np.random.default_rng(1)
    classes = random.permutation(np.repeat(range(len(CLASS_SIZES)), list(CLASS_SIZES.values())))
    vectors = random.normal(size=(len(CLASS_SIZES), 12))[classes] * 0.7 + random.normal(size=(len(classes), 12))
    return vectors.astype(np.float32), np.array(list(CLASS_SIZES))[classes]


def write_experiment(config=CONFIG, folder=".", labels=None):
    """Returns the config's path."""
    folder = Path(folder)
    folder.mkdir(exist_ok=True)
    vectors, own_labels = make_data()
    np.save(folder / "toy.npy", vectors)
    lines = [f"{label}\n" for label in (own_labels if labels is None else labels)]
    (folder / "toy.labels.txt").write_text("".join(lines), encoding="utf-8")
    (folder / "toy.ini").write_text(config, encoding="utf-8")
    return folder / "toy.ini"


def overrides(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


def read_table(name, folder="results/toy"):
    with open(Path(folder) / name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def csv_files(folder="results/toy"):
    return {path.name: path.read_bytes() for path in Path(folder).glob("*.csv")}
