"""The suite: fourteen public data sets of text and tables, on which every method is compared.

Nothing made from them is committed but summaries. `suite.csv` gives each file's source and checksum.
"""

import csv
import io
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .corpus import Corpus
from .output import Dataset, Origin
from .sources import Source, Store

TREC_LABEL = re.compile(r"[A-Z]+:[a-z]+")


def _sources() -> dict[str, Source]:
    with Path(__file__).with_suffix(".csv").open(newline="") as listing:
        return {
            row["file"]: Source(
                f"suite/{row['file']}",
                f"https://raw.githubusercontent.com/{row['repository']}/{row['commit']}/{row['path']}",
                row["sha256"],
            )
            for row in csv.DictReader(listing)
        }


SOURCES = _sources()


def _records(content: bytes) -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def banking_texts(content: bytes) -> list[tuple[str, str]]:
    return [(record["text"], record["category"]) for record in _records(content)]


def clinc_texts(content: bytes) -> list[tuple[str, str]]:
    """Leaves out the parts that hold out-of-scope requests."""
    parts = json.loads(content)
    return [(text, label) for part in ("train", "val", "test") for text, label in parts[part]]


def trec_texts(content: bytes) -> list[tuple[str, str]]:
    """Takes the fine label. A line whose label is garbled is left out."""
    lines = (line.partition(" ") for line in content.decode("latin-1").split("\n"))
    return [(text.strip(), label) for label, _, text in lines if TREC_LABEL.fullmatch(label)]


def screening_texts(content: bytes) -> list[tuple[str, str]]:
    decisions = {"0": "excluded", "1": "included"}
    return [
        (f"{row['title']} {row['abstract']}".strip(), decisions[row["label_included"]]) for row in _records(content)
    ]


def table_rows(content: bytes) -> tuple[list[list[float]], list[str]]:
    """Reads the suite's ARFF and CSV files, where a row is an optional name, its numbers, and then its label."""
    rows, labels = [], []
    for line in content.decode("utf-8-sig", errors="replace").splitlines():
        cells = line.replace(",", " ").split()
        if len(cells) < 3 or cells[0][0] in "%@" or cells[1].isalpha():
            continue
        rows.append([float(cell) for cell in cells[cells[0].endswith("_YEAST") : -1]])
        labels.append(cells[-1].strip("'"))
    return rows, labels


def matlab_rows(content: bytes) -> tuple[list[list[float]], list[str]]:
    from scipy.io import loadmat

    variables = loadmat(io.BytesIO(content))
    return variables["X"].tolist(), [str(label) for label in variables["Y"].ravel()]


@dataclass(frozen=True)
class Texts:
    files: tuple[str, ...]
    parse: Callable[[bytes], list[tuple[str, str]]]
    credit: str
    licence: str

    def load(self, store: Store) -> Corpus:
        pairs = [pair for file in self.files for pair in self.parse(store.read(SOURCES[file]))]
        origin = Origin(", ".join(SOURCES[file].url for file in self.files), self.credit, self.licence)
        return Corpus([text for text, _ in pairs], [label for _, label in pairs], origin, "Every labelled text.")


@dataclass(frozen=True)
class Table:
    file: str
    credit: str
    parse: Callable[[bytes], tuple[list[list[float]], list[str]]] = table_rows

    def prepare(self, store: Store) -> Dataset:
        rows, labels = self.parse(store.read(SOURCES[self.file]))
        origin = Origin(SOURCES[self.file].url, self.credit, "see the source")
        return Dataset(np.array(rows, np.float32), labels, origin, "The measurements, unscaled.", ("numpy",))


TEXTS = {
    "banking77": Texts(
        ("banking77-train.csv", "banking77-test.csv"), banking_texts, "Casanueva et al. (PolyAI)", "CC BY 4.0"
    ),
    "clinc150": Texts(("clinc150.json",), clinc_texts, "Larson et al.", "CC BY 3.0"),
    "trec": Texts(("trec-train.label", "trec-test.label"), trec_texts, "Li and Roth", "see the source"),
    "kitchenham": Texts(("kitchenham.csv",), screening_texts, "Kitchenham et al.; collected by ASReview", "CC BY 4.0"),
    "nagtegaal": Texts(("nagtegaal.csv",), screening_texts, "Nagtegaal et al.; collected by ASReview", "CC0"),
}
TABLES = {
    "letter": Table("letter.arff", "Slate"),
    "pendigits": Table("pendigits.arff", "Alpaydin and Alimoglu"),
    "page-blocks": Table("page-blocks.arff", "Malerba"),
    "spambase": Table("spambase.arff", "Hopkins et al. (HP Labs)"),
    "segment": Table("segment.arff", "Vision Group, University of Massachusetts"),
    "yeast": Table("yeast.arff", "Nakai"),
    "mammography": Table("mammography.csv", "Woods et al."),
    "dry-bean": Table("dry-bean.csv", "Koklu and Ozkan"),
    "isolet": Table("isolet.mat", "Cole and Fanty", matlab_rows),
}
