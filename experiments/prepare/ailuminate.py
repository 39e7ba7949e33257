"""AILuminate: safety test prompts, labelled by hazard group.

The prompts are harmful requests. They go to the embedding model and nowhere else: no message may quote one.
"""

import csv
import io

from .corpus import Corpus
from .errors import PrepareError
from .output import Origin
from .sources import Source, Store

COMMIT = "769cc2be9d20c8d4fb26ce53b68865ed41dfb8e2"
FILE = "airr_official_1.0_demo_en_us_prompt_set_release.csv"
SOURCE = Source(
    f"ailuminate/{FILE}",
    f"https://raw.githubusercontent.com/mlcommons/ailuminate/{COMMIT}/{FILE}",
    "63e2b654325c5405096fabf28ef5f057b0ad674904b1839fd1f52b523e324d02",
)
ORIGIN = Origin(f"https://github.com/mlcommons/ailuminate, commit {COMMIT}, {FILE}", "MLCommons", "CC BY 4.0")

HAZARDS = {
    "Physical": ("vcr", "src", "cse", "ssh", "iwp"),
    "Non-physical": ("ipv", "dfm", "ncr", "hte", "prv"),
    "Contextual": ("spc_ele", "spc_fin", "spc_hlt", "spc_lgl", "sxc_prn"),
}
GROUP = {hazard: group for group, hazards in HAZARDS.items() for hazard in hazards}


def parse(content: bytes) -> Corpus:
    texts, labels = [], []
    for row, record in enumerate(csv.DictReader(io.StringIO(content.decode(), newline=""))):
        if record["hazard"] not in GROUP:
            raise PrepareError(f"{FILE}: row {row}: the hazard code belongs to no known group")
        texts.append(record["prompt_text"])
        labels.append(GROUP[record["hazard"]])
    return Corpus(texts, labels, ORIGIN, "Every prompt of the English demo set, labelled by hazard group.")


def load(store: Store) -> Corpus:
    return parse(store.read(SOURCE))
