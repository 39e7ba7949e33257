"""Writes the inputs that each fuzz target starts from into FOLDER/NAME/."""

import gzip
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests" / "cases"))

import exports  # noqa: E402
import samples  # noqa: E402

SMALL = samples.MATRIX[:3]
TEXT = [content.encode() if isinstance(content, str) else content for content in samples.texts(SMALL).values()]
BINARY = samples.binaries(SMALL)


def exported(*endings):
    files = {**exports.readable(exports.VECTORS[:4]), **exports.REFUSED}
    contents = [content for name, (content, _) in files.items() if name.endswith(endings) and len(content) < 2000]
    return [content.encode() for content in contents]


def ending_in(*endings):
    return [content for name, content in BINARY.items() if name.endswith(endings)]


SEEDS = {
    "npy": ending_in(".npy") + [samples.npy(SMALL.astype(kind)) for kind in ("i1", ">i8", "u2", "?")],
    "npz": ending_in(".npz"),
    "safetensors": ending_in(".safetensors"),
    "vecs": ending_in("vecs", "bin"),
    "table": TEXT + exported(".csv") + [text.encode() for text in [*samples.ODD_TABLES, *samples.REFUSED_TABLES]],
    "columns": [(ROOT / "examples/customers.csv").read_bytes()[:700], b"a,b\nx,NA\ny,DE\nx,FR\ny,DE\n"]
    + [b"1,?,x,\n2,3+,y,\n3,1,x,\n", b'{"RowId":1,"c":"x"}\n{"RowId":2,"c":"y","n":2}\n{"c":"x","vec":null}\n'],
    "arff": exported(".arff"),
    "word_vectors": exported(".txt", ".vec", ".emb"),
    "vector": [b"{1:0.5,3:2}/8", b"(8,[0,2],[0.5,2])", b"{'embedding': [1.5]}", b"PwAAAEEgAABAwAAA"]
    + [
        exports.encoded(exports.ROWS[0], kind, prefix).encode()
        for kind in ("<f4", ">f8")
        for prefix in (b"", b"\x27\0")
    ],
    "json": exported(".json", ".jsonl", ".ndjson")
    + [text for text in TEXT if text[:1] in b"{["]
    + [rb'{"a":{"b":"\u00e9","c":[{"d":null}]},"x":1e3}'],
    "number": [b"-1.5e-7", b"1.234,5 \xe2\x82\xac", b"($1,200)", b"1.5D+03", b"array([1., nan], dtype=float32)"],
    "labels": [b"a\nb\nc\n", b'label\r\n"a"\r\n\r\nb\r\nc', b"id,class\n1,a\n2,b\n3,c\n", b'{"id":1}\n' * 3]
    + [b",0\n0,a\n1,b\n2,a\n", b'"x"\n"1" "a"\n"2" "b"\n"3" NA\n', b"id,y\nc,1.0\na,0\nb,1\n"]
    + [samples.npy(np.array(["a", "é", "ccc"]).astype(kind)) for kind in ("<U3", ">U1")]
    + [samples.npy(np.arange(3).astype(kind)) for kind in ("i8", "f4", "S2")],
    "file": TEXT + list(BINARY.values()) + [gzip.compress(content) for content in BINARY.values()],
    "answers": [
        b"row,answer\n1,yes\n2,no\n1,skip\n",
        b'Title\n\nAnswer;key;note\r\nTRUE;7;"a;b"\r\n;a;\r\n',
        b"row\tid\tanswer\n1.0\t007\t0\n",
    ],
    "filter": [b"x<=0.1\nshop!=north", b"day>=2020-03\nday<2021-01-05T10:00:00+02:00", b"a<b=1\nprice>1,5\nshop=west"],
    "index": [path.read_bytes() for path in ROOT.glob("tests/stored/*.kin")],
    "queries": [b'{"name": "a", "rows": [1, 2], "where": "x=y"}\n{"ids": "a,\\"b,c\\"", "not_rows": 3}'],
    "config": [path.read_bytes() for path in sorted(ROOT.glob("configs/*.ini"))],
}

for target, contents in SEEDS.items():
    folder = Path(sys.argv[1], target)
    folder.mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(contents):
        (folder / f"seed-{number}").write_bytes(content)
