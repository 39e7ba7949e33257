"""One matrix as many tools save it, and small tables that are odd or must be refused. Tests and fuzzers share them."""

import gzip
import io
import json
import struct
import zipfile

import numpy as np

NAMES = ["length", "width", "depth", "mass", "heat"]
# Quarters are exact in every type, bfloat16 included.
MATRIX = (np.random.default_rng(3).integers(-40, 100, (30, len(NAMES))) / 4).astype("f4")


def npy(array, version=None):
    stream = io.BytesIO()
    np.lib.format.write_array(stream, array, version)
    return stream.getvalue()


def npz(compression=zipfile.ZIP_STORED, zip64=False, **arrays):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", compression) as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=zip64) as member:
                member.write(npy(array))
    return stream.getvalue()


def safetensors(**tensors):
    """Each tensor is a type's name and an array with its bytes."""
    header, body = {"__metadata__": {"format": "pt"}}, b""
    for name, (kind, array) in tensors.items():
        header[name] = {"dtype": kind, "shape": array.shape, "data_offsets": [len(body), len(body) + array.nbytes]}
        body += array.tobytes()
    text = json.dumps(header).encode()
    return struct.pack("<Q", len(text)) + text + body


def vecs(matrix):
    return b"".join(struct.pack("<i", len(row)) + row.tobytes() for row in matrix)


def fbin(matrix):
    return struct.pack("<II", *matrix.shape) + matrix.tobytes()


def binaries(matrix):
    numbers = np.arange(len(matrix))
    return {
        "float32.npy": npy(matrix),
        "float16.npy": npy(matrix.astype("f2")),
        "float64.npy": npy(matrix.astype("f8")),
        "big-endian.npy": npy(matrix.astype(">f4")),
        "fortran.npy": npy(np.asfortranarray(matrix)),
        "extra-axis.npy": npy(matrix[:, None, :]),
        "version-3.npy": npy(matrix, (3, 0)),
        "npy-by-content.bin0": npy(matrix),
        "fortran.npy.gz": gzip.compress(npy(np.asfortranarray(matrix))),
        "stored.npz": npz(label=numbers, ids=numbers.astype(str), vectors=matrix),
        "deflated.npz": npz(zipfile.ZIP_DEFLATED, vectors=matrix),
        "zip64.npz": npz(zip64=True, vectors=matrix),
        "f16.safetensors": safetensors(x=("F16", matrix.astype("f2"))),
        "bf16.safetensors": safetensors(x=("BF16", (matrix.view("u4") >> 16).astype("u2"))),
        "f32.safetensors": safetensors(label=("I64", numbers), x=("F32", matrix)),
        "f64.safetensors": safetensors(x=("F64", matrix.astype("f8"))),
        "plain.fvecs": vecs(matrix),
        "packed.fvecs.gz": gzip.compress(vecs(matrix)),
        "plain.fbin": fbin(matrix),
    }


def table(matrix, separator=",", header=NAMES, before="", after="", spell="{:g}".format):
    """`before` and `after` surround each row, with its number in place of {}."""
    lines = [separator.join(header)] if header else []
    lines += [before.format(i) + separator.join(map(spell, row)) + after.format(i) for i, row in enumerate(matrix)]
    return "\n".join(lines) + "\n"


def texts(matrix):
    plain, rows = table(matrix), matrix.tolist()
    words = ["café", *NAMES]
    return {
        "plain.csv": plain,
        "no-header.csv": table(matrix, header=None),
        "no-last-newline.csv": plain.rstrip(),
        "crlf.csv": plain.replace("\n", "\r\n"),
        "cr.csv": plain.replace("\n", "\r"),
        "bom.csv": plain.encode("utf-8-sig"),
        "utf-16.txt": table(matrix, "\t").encode("utf-16"),
        "utf-16-unmarked.txt": table(matrix, "\t").encode("utf-16-be"),
        "windows-1252.csv": table(matrix, header=words, before="Zoë {},").encode("cp1252"),
        "german.csv": table(matrix, ";").replace(".", ","),
        "separator-hint.csv": "sep=|\n" + table(matrix, "|"),
        "quoted.csv": table(matrix, spell='"{:g}"'.format),
        "aligned.txt": table(matrix, " ", spell="{:9.2f}".format),
        "savetxt.txt": "# " + table(matrix, " ", spell="{:.18e}".format),
        "title.csv": "Survey of 2024\n\n" + plain.replace("\n", "\n,,,,\n", 2),
        "trailing-separator.csv": plain.replace("\n", ",\n"),
        "trailing-in-header.csv": table(matrix, header=["id", *NAMES, ""], before="9{},"),
        "pandas-index.csv": table(matrix, header=["", *NAMES], before="{},"),
        "pandas-index-last.csv": table(matrix, header=[*NAMES, ""], after=",{}"),
        "pandas-twice.csv": table(matrix, header=["", "Unnamed: 0", *NAMES], before="{0},{0},"),
        "pandas-numbers.csv": table(matrix, header=["", *"01234"], before="{},"),
        "r.txt": table(matrix, " ", header=[f'"{name}"' for name in NAMES], before='"row{}" '),
        "class-column.csv": table(matrix, header=[*NAMES, "Class"], after=",{}"),
        "prose.csv": table(matrix, header=[*NAMES, "note"], after=',"a, ""b""\n{}"'),
        "word2vec.txt": f"{len(rows)} {len(NAMES)}\n" + table(matrix, " ", header=None, before="word{} "),
        "list-in-cell.csv": "id,embedding\n" + "".join(f'{i},"{row}"\n' for i, row in enumerate(rows)),
        "array-in-cell.csv": "year,embedding\n" + "".join(f'2020,"{row}"\n' for row in matrix),
        "two-members.csv.gz": gzip.compress(plain[:40].encode()) + gzip.compress(plain[40:].encode()),
        "vectors.jsonl": "".join(json.dumps({"id": 7, "meta": {"n": 1}, "vector": row}) + "\n" for row in rows),
        "strings.jsonl": "".join(json.dumps({"vector": list(map(str, row))}) + "\n" for row in rows),
        "columns.jsonl": "".join(json.dumps(dict(zip(NAMES, row, strict=True))) + "\n" for row in rows),
        "arrays.jsonl": "".join(f"{row}\n" for row in rows),
    }


WAVELENGTHS = ",".join(str(400.5 + 1.3 * i) for i in range(16))

# A table, and the rows that it holds.
ODD_TABLES = {
    "1 2 3\n": [[1, 2, 3]],
    "days,rate\n7, .5\n9, .25\n": [[7, 0.5], [9, 0.25]],
    "1,5;2,5\n3,5;4,5\n": [[1.5, 2.5], [3.5, 4.5]],
    'a,b\n"1,234.5",10%\n"2,000",50%\n': [[1234.5, 0.1], [2000, 0.5]],
    "a;b\n1.234,5 €;\u22122\n7,5 €;(3)\n": [[1234.5, -2], [7.5, -3]],
    "0,1\n0.5,1.5\n3,5.5\n": [[0.5, 1.5], [3, 5.5]],
    "1,2\n5,1\n3,4\n": [[1, 2], [5, 1], [3, 4]],
    'size,x,y\n5" disk,1,2\n3" disk,3,4\n': [[1, 2], [3, 4]],
    'the 0.5 2\n" 1.5 4\n, 2.5 6\n': [[0.5, 2], [1.5, 4], [2.5, 6]],
    '"a" "b"\n"1" 0.5 7\n"2" 2.5 3\n': [[0.5, 7], [2.5, 3]],
    f"sample,{WAVELENGTHS}\nx{',1,3' * 8}\ny{',4,2' * 8}\n": [[1, 3] * 8, [4, 2] * 8],
    '{"a":1,"b":2}\n{"b":4,"a":3}\n': [[1, 2], [3, 4]],
}

# A table, and what its message must say.
REFUSED_TABLES = {
    "": "is empty",
    "a,b\n": "no rows",
    "a,b\nx,y\nz,w\n": "no column of numbers",
    "a,b,c\n1,2,3\n4,5\n6,7,8\n": "line 3 has 2 fields, not 3",
    "a,b\n1,2\n4,5,6\n7,8\n": "line 3 has 3 fields, not 2",
    "a,b\n1,oops\n3,4\n": "line 2, column 'b': 'oops' is not a number",
    "1,oops,3\n4,5,6\n7,8,9\n": "line 1, column 2: 'oops' is not a number",
    "a,b\n1e39,1\n": "beyond the range",
    "a,b\n5%,1\n$6,2\n": "line 3, column 'a'",
    "a;b\n1.234;2.345\n": "decimal mark or a thousands separator",
    "a;b\n1,5;2,5\n2,5;3.4\n": "line 3, column 'b': '3.4' does not have the decimal comma",
    "x\n1,5\n2,25\n": "line 1 has 1 field, not 2",
    "0,1,2\n5,1,2\n3,4,1\n": "could be column names or a row",
    "a,b\n1,2\n3,4\n\nc,d,e\n1,2,3\n4,5,6\n7,8,9\n": "line 1 has 2 fields, not 3",
    'a,b\n1,2\n3,"4\n5,6\n': "line 3: the quote",
    "name,a\nx,1\ny,2\nTotal,3\n": "line 4 is the total",
    "a,b\n1,2\0\n": "line 2 holds a NUL",
    'id,v\n1,"[1,2,3]"\n2,"[1,2]"\n3,"[4,5,6]"\n': "line 3, column 'v': the vector has 2 values, not 3",
    "id,v\n1,[1.5 2.5 ... 3.5]\n": "'...'",
    "1 1:0.5 2:0.3\n0 1:0.2 2:0.1\n": "LIBSVM",
    '{"v":[1,2]}\n{"v":[NaN,2]}\n': "line 2, column 'v': dimension 0 is not a number",
    '{"v":[1,2]}\n{"v":[1,': "line 2: the JSON",
    '{"v":[1,2],"v":[3,4]}\n': "'v' occurs twice",
    '{"u":[1,2],"v":[3,4]}\n': "--array",
}
