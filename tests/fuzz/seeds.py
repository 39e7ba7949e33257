"""Writes the inputs that each fuzz target starts from into FOLDER/NAME/."""

import gzip
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "cases"))

import samples  # noqa: E402

SMALL = samples.MATRIX[:3]
TEXT = [content.encode() if isinstance(content, str) else content for content in samples.texts(SMALL).values()]
BINARY = samples.binaries(SMALL)


def ending_in(*endings):
    return [content for name, content in BINARY.items() if name.endswith(endings)]


SEEDS = {
    "npy": ending_in(".npy") + [samples.npy(SMALL.astype(kind)) for kind in ("i1", ">i8", "u2", "?")],
    "npz": ending_in(".npz"),
    "safetensors": ending_in(".safetensors"),
    "vecs": ending_in("vecs", "bin"),
    "table": TEXT + [text.encode() for text in [*samples.ODD_TABLES, *samples.REFUSED_TABLES]],
    "jsonl": [text for text in TEXT if text[:1] in b"{["] + [rb'{"a":{"b":"\u00e9","c":[{"d":null}]},"x":1e3}'],
    "number": [b"-1.5e-7", b"1.234,5 \xe2\x82\xac", b"($1,200)", b"1.5D+03", b"array([1., nan], dtype=float32)"],
    "labels": [b"a\nb\nc\n", b'label\r\n"a"\r\n\r\nb\r\nc', b"id,class\n1,a\n2,b\n3,c\n", b'{"id":1}\n' * 3]
    + [samples.npy(np.array(["a", "é", "ccc"]).astype(kind)) for kind in ("<U3", ">U1")]
    + [samples.npy(np.arange(3).astype(kind)) for kind in ("i8", "f4", "S2")],
    "file": TEXT + list(BINARY.values()) + [gzip.compress(content) for content in BINARY.values()],
    "index": [path.read_bytes() for path in ROOT.glob("tests/stored/*.kin")],
    "queries": [b'{"name": "a", "rows": [1, 2], "where": "x=y"}\n{"ids": "a,\\"b,c\\"", "not_rows": 3}'],
    "config": [path.read_bytes() for path in sorted(ROOT.glob("configs/*.ini"))],
}

for target, contents in SEEDS.items():
    folder = Path(sys.argv[1], target)
    folder.mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(contents):
        (folder / f"seed-{number}").write_bytes(content)
