"""One set of vectors as services, databases and libraries export it, and exports that must be refused."""

import base64
import json

import numpy as np
from samples import fbin, npy, npz, safetensors, table, vecs

VECTORS = np.random.default_rng(5).normal(size=(24, 8)).round(3)
NAMES = [f"f{i}" for i in range(8)]


def lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def encoded(vector, kind="<f4", prefix=b""):
    return base64.b64encode(prefix + np.array(vector, kind).tobytes()).decode()


def openai(vectors):
    data = [{"object": "embedding", "index": i, "embedding": vector} for i, vector in enumerate(vectors)]
    return {"object": "list", "data": data, "model": "m", "usage": {"prompt_tokens": 9, "total_tokens": 9}}


def batch_line(number, body):
    response = {"status_code": 200, "request_id": "r", "body": body}
    return {"id": f"batch_{number}", "custom_id": f"d{number}", "response": response, "error": None}


def spaced(keys, rows):
    return "".join(f"{key} {' '.join(map(str, row))}\n" for key, row in zip(keys, rows, strict=True))


def json_lines(rows, ids):
    """Each file's text and the column of its ids. The id of row 3 is d3."""
    pairs = list(zip(ids, rows, strict=True))

    def each(record, id_column="id"):
        return lines(record(key, row) for key, row in pairs), id_column

    def in_pages(page, id_column="id"):
        return lines(page(pairs[start : start + 5]) for start in (*range(0, len(pairs), 5), len(pairs))), id_column

    def vertex(key, row):
        result = {"embeddings": {"statistics": {"token_count": 8, "truncated": False}, "values": row}}
        return {"instance": {"content": "a", "id": key}, "predictions": [result], "status": ""}

    def bedrock(key, row):
        output = {"embedding": row, "inputTextTokenCount": 5}
        return {"modelInput": {"inputText": "a"}, "modelOutput": output, "recordId": key}

    def qdrant(part):
        points = [{"id": key, "payload": {"year": 2000}, "vector": row} for key, row in part]
        return {"result": {"points": points, "next_page_offset": None}, "status": "ok", "time": 0.5}

    def cohere(part):
        return {"id": "r", "embeddings": {"float": [row for _, row in part]}, "texts": [key for key, _ in part]}

    def mongo_binary(row):
        return {"$binary": {"base64": encoded(row, prefix=b"\x27\0"), "subType": "09"}}

    sparse = {"indices": [1, 5], "values": [0.5, 0.25]}
    texts = ["nul \0 inside", "cut \ud83d", "\ude00 low", "whole \U0001f600", 'a "b" \\']
    return {
        "batch-output.jsonl": (lines(batch_line(i, openai([row])) for i, row in enumerate(rows)), "custom_id"),
        "batch-of-lists.jsonl": (
            lines(batch_line(i, openai(rows[i : i + 3])) for i in range(0, len(rows), 3)),
            "custom_id",
        ),
        "batch-base64.jsonl": (lines(batch_line(i, openai([encoded(r)])) for i, r in enumerate(rows)), "custom_id"),
        "base64.jsonl": each(lambda key, row: {"id": key, "n_tokens": 383, "embedding": encoded(row)}),
        "base64-big-endian.jsonl": each(lambda key, row: {"id": key, "n": 3, "v": encoded(row, ">f4")}),
        "base64-float64.jsonl": each(lambda key, row: {"id": key, "n": 3, "embedding": encoded(row, "<f8")}),
        "vertex.jsonl": each(vertex, "instance.id"),
        "bedrock.jsonl": each(bedrock, "recordId"),
        "gemini.jsonl": each(lambda key, row: {"key": key, "response": {"embedding": {"values": row}}}, "key"),
        "ollama.jsonl": each(lambda key, row: {"id": key, "embeddings": [row], "total_duration": 7}),
        "pinecone.jsonl": each(lambda key, row: {"id": key, "values": row, "sparse_values": sparse}),
        "qdrant-pages.jsonl": in_pages(qdrant),
        "cohere-pages.jsonl": in_pages(cohere),
        "mongo.jsonl": each(lambda key, row: {"_id": {"$oid": key}, "year": 2000, "embedding": row}, "_id.$oid"),
        "mongo-canonical.jsonl": each(
            lambda key, row: {"_id": key, "embedding": [{"$numberDouble": str(value)} for value in row]}, "_id"
        ),
        "mongo-binary.jsonl": each(lambda key, row: {"_id": key, "n": 1, "embedding": mongo_binary(row)}, "_id"),
        "elasticsearch-bulk.ndjson": (
            lines(line for key, row in pairs for line in ({"index": {"_id": key}}, {"year": 1, "vector": row})),
            "_id",
        ),
        "typed-array.jsonl": each(lambda key, row: {"id": key, "n": 5, "embedding": dict(enumerate(row))}),
        "spark.jsonl": each(
            lambda key, row: {"id": key, "x": {"type": 0, "size": 8, "indices": [*range(8)], "values": row}}
        ),
        "own-lists.jsonl": each(lambda key, row: {"id": key, "v": row, "spans": [{"at": [0, 5]}, {"at": [7, 9]}]}),
        "own-lists-beside-numbers.jsonl": each(
            lambda key, row: {"id": key, **dict(zip(NAMES, row, strict=True)), "spans": [{"at": [0, 5]}]}
        ),
        "odd-text.jsonl": each(lambda key, row: {"id": key, "text": texts[int(key[1:]) % 5], "vector": row}),
        "logged-calls.jsonl": each(lambda key, row: [{"input": key}, openai([row]), {"n": 1}], None),
        "pretty-printed.jsonl": ("".join(json.dumps({"id": k, "vector": r}, indent=2) for k, r in pairs), "id"),
    }


def json_documents(rows, ids):
    pairs = list(zip(ids, rows, strict=True))
    columns = dict(zip(NAMES, map(list, zip(*rows, strict=True)), strict=True))
    records = [{"id": key, "year": 2000, "vector": row} for key, row in pairs]
    metadata = [{"year": 2000 + i} for i in range(len(rows))]
    named = [dict(zip(NAMES, row, strict=True)) for row in rows]
    hits = [{"_id": key, "_score": 1.5, "_source": {"year": 1, "embedding": row}} for key, row in pairs]
    fields = [{"name": "doc", "type": "string"}, {"name": "zip", "type": "string"}]
    by_key = {name: dict(zip(ids, values, strict=True)) for name, values in columns.items()}
    documents = {
        "records": (records, "id"),
        "matrix": (rows, None),
        "tuples": ([[key, row, {"year": 1}] for key, row in pairs], "column1"),
        "openai": (openai(rows), None),
        "openai-base64": (openai(map(encoded, rows)), None),
        "cohere": ({"id": "r", "embeddings": {"float": rows, "int8": None}, "texts": ids, "meta": {"n": 1}}, None),
        "points": ({"result": {"points": records, "next_page_offset": None}, "status": "ok", "time": 0.002}, "id"),
        "qdrant-batch": ({"batch": {"ids": ids, "vectors": rows, "payloads": metadata}}, "ids"),
        "pinecone-query": ({"matches": [{"id": k, "score": 0.5, "values": r} for k, r in pairs], "usage": {}}, "id"),
        "pinecone-fetch": ({"vectors": {k: {"id": k, "values": r} for k, r in pairs}, "namespace": ""}, "id"),
        "columns": ({"ids": ids, "embeddings": rows, "metadatas": metadata, "documents": ids, "uris": None}, "ids"),
        "chroma-query": ({"ids": [ids], "embeddings": [rows], "distances": [[0.5] * len(rows)]}, "ids"),
        "elasticsearch": ({"took": 3, "hits": {"total": {"value": 24}, "hits": hits}}, "_id"),
        "milvus": ([[{"id": key, "distance": 0.5, "entity": {"vector": row}} for key, row in pairs]], "id"),
        "map": (dict(pairs), "id"),
        "map-of-base64": ({key: encoded(row) for key, row in pairs}, "id"),
        "map-inside": ({"model": "m", "dimensions": 8, "embeddings": dict(pairs)}, "id"),
        "map-of-records": ({key: {"text": "a", "embedding": row} for key, row in pairs}, "id"),
        "dict-of-lists": ({**columns, "id": ids}, "id"),
        "pandas-columns": (by_key, "id"),
        "pandas-columns-numbered": ({name: dict(enumerate(values)) for name, values in columns.items()}, None),
        "pandas-columns-of-vectors": ({"id": dict(enumerate(ids)), "embedding": dict(enumerate(rows))}, "id"),
        "pandas-index": (dict(zip(ids, named, strict=True)), "id"),
        "pandas-index-numbered": (dict(enumerate(named)), None),
        "pandas-split": ({"columns": NAMES, "index": ids, "data": rows}, "id"),
        "pandas-split-mixed": ({"columns": ["id", "v"], "index": [*range(len(ids))], "data": pairs}, "id"),
        "pandas-table": (
            {
                "schema": {"fields": fields, "primaryKey": ["doc"]},
                "data": [{"doc": key, "zip": "02139", **row} for key, row in zip(ids, named, strict=True)],
            },
            "doc",
        ),
    }
    files = {f"{name}.json": (json.dumps(document), ids) for name, (document, ids) in documents.items()}
    for name in "records", "columns", "pandas-split", "map":
        files[f"{name}-pretty.json"] = (
            json.dumps(documents[name][0], indent="\t").replace("\n", "\r\n"),
            documents[name][1],
        )
    return files


def arff(rows, types=("numeric",) * 8):
    attributes = "".join(f"@attribute {name} {kind}\n" for name, kind in zip(NAMES, types, strict=True))
    return f"% A comment\n@RELATION 'a demo'\n\n{attributes}" + rows


def other_text(rows, ids):
    counts = f"{len(rows)} 8\n"
    awkward = ['"', "#", "d3", "Upper Town", "1999", '"quoted', "\xa0", ". . .", "NaN", "Windows 3.1"]
    keys = ["the", *awkward, *ids[11:]][: len(rows)]
    header = table(rows[:0], header=[*"01234567"])
    bare = table(rows, header=None).splitlines(keepends=True)
    chunk = ["\ufeffid," + ",".join(NAMES) + "\n"]
    with_ids = [f"{key},{line}" for key, line in zip(ids, bare, strict=True)]
    sparse = ["{" + ",".join(f"{i + 1}:{value}" for i, value in enumerate(row)) + "}/8" for row in rows]
    pairs = [", ".join(f"{i} {value}" for i, value in enumerate(row)) for row in rows]
    more = "@attribute id string\n@attribute 'the grade' {0, 1, 'a b'}\n@attribute day DATE yyyy\n@data\n"
    return {
        "key-with-space.txt": (counts + spaced(keys, rows), "column1"),
        "fasttext.vec": (counts + spaced(keys, rows).replace("\n", " \n"), "column1"),
        "glove.txt": (spaced(keys, rows), "column1"),
        "numeric-keys.emb": (counts + spaced([*range(3), "d3", *range(4, len(rows))][: len(rows)], rows), "column1"),
        "glove-number-first.txt": (spaced([1999, *ids[1:]], rows), "column1"),
        "counted-matrix.txt": (counts + table(rows, " ", header=None), None),
        "appended-chunks.csv": ("".join([header, *bare[:9], header, *bare[9:]]), None),
        "joined-files.csv": ("".join([*chunk, *with_ids[:9], *chunk, *with_ids[9:]]), "id"),
        "running-number.csv": (table(rows, header=["RecordId", *NAMES], before="{},"), "RecordId"),
        "sparse-vectors.csv": ("id,year,embedding\n" + "".join(f'd{i},1,"{v}"\n' for i, v in enumerate(sparse)), "id"),
        "base64.csv": ("id,n,vec\n" + "".join(f"d{i},3,{encoded(row)}\n" for i, row in enumerate(rows)), "id"),
        "table.arff": (arff("@attribute class {a,b}\n@data\n" + table(rows, header=None, after=",a")), None),
        "quoted.arff": (arff(more + table(rows, ", ", None, after=",'d{}', 1, '20\\'2,0', {{3}} % note")), "id"),
        "sparse.arff": (arff(more + "".join(f'{{{row}, 8 "d{i}", 10 ?}}\n' for i, row in enumerate(pairs))), "id"),
    }


def readable(vectors):
    """Each file's content and the column of its ids, or None."""
    rows, ids = vectors.tolist(), [f"d{i}" for i in range(len(vectors))]
    return {**json_lines(rows, ids), **json_documents(rows, ids), **other_text(rows, ids)}


ROWS, IDS, FLOATS = VECTORS.tolist(), [f"d{i}" for i in range(24)], VECTORS.astype("f4")
PLAIN = table(ROWS, header=NAMES)
FAILED = {"id": "b", "custom_id": "d9", "response": None, "error": {"code": "expired"}}


def with_vector(vector, name="vector"):
    return lines({"id": i, "payload": {"year": 2000 + i, "page": 9 - i}, name: vector} for i in range(12))


# A file, and what its message must say.
REFUSED = {
    "null-vectors.jsonl": (with_vector(None), "vector"),
    "empty-vectors.jsonl": (with_vector([]), "vector"),
    "empty-objects.jsonl": (with_vector({}), "vector"),
    "libsvm-cells.jsonl": (with_vector("1:0.5 7:0.25", "x"), "vector"),
    "sparse.jsonl": (with_vector({"indices": [1, 5], "values": [0.5, 2.5]}), "vector"),
    "sparse-unnamed.jsonl": (with_vector({"indices": [1, 5], "values": [0.5, 2.5]}, "x"), "vector"),
    "sparse-map.jsonl": (with_vector({"1": 0.5, "5": 2.5}), "vector"),
    "token-matrices.jsonl": (with_vector(ROWS[:3], "embeddings"), "vector"),
    "base64-int8.jsonl": (with_vector(encoded(range(-90, 90, 3), "i1"), "embedding"), "vector"),
    "base64-float16.jsonl": (with_vector(encoded(VECTORS.ravel() / 20, "<f2"), "x"), "vector"),
    "no-embeddings.json": (json.dumps({"ids": IDS, "embeddings": None, "metadatas": [{"n": 1}] * 24}), "vector"),
    "no-values.json": (json.dumps({"matches": [{"id": k, "score": 0.5, "values": []} for k in IDS]}), "no dense vec"),
    "no-points.json": ('{"result": {"points": []}, "time": 0.5}', "has no rows"),
    "chat-batch.jsonl": (lines(batch_line(i, {"usage": {"total_tokens": i}}) for i in range(9)), "no dense vectors"),
    "failed-request.jsonl": (lines([*(batch_line(i, openai(ROWS[:1])) for i in range(3)), FAILED]), "line 4"),
    "short-vector.json": (json.dumps([*ROWS[:17], [1.5, 2], *ROWS[18:]]), "line 1, row 17"),
    "word-in-vector.json": (json.dumps({"vectors": [[0.5, 1, "n/a"], [1, 2, 3.5]], "meta": [{"n": 1}] * 2}), "n/a"),
    "two-lists.json": (json.dumps({"train": ROWS, "test": ROWS}), "'train', 'test'; pick one with --array"),
    "rows-or-columns.json": (json.dumps(dict(zip(NAMES, VECTORS.T.tolist(), strict=True))), "rows or --array columns"),
    "uneven-columns.json": (json.dumps({"id": IDS, "x": [0.5] * 23}), "'x' does not have the same 24 rows"),
    "uneven-ids.json": (json.dumps({"ids": IDS[1:], "embeddings": ROWS}), "'ids' has 23 values"),
    "cut-short.json": (json.dumps({"data": ROWS}, indent=1)[:-40], "cut short"),
    "cut-list.json": (json.dumps(ROWS)[:-1], "cut short"),
    "cut-line.jsonl": ('{"v": [1, 2]}\n{"v": [1,\n{"v": [3, 4]}\n{"v": [5, 6]}\n', "line 2: the JSON"),
    "box.csv": (table(VECTORS[:, :3], header=[*NAMES[:3], "bbox"], after=',"[186, 251, 222, {}]"'), "bbox"),
    "director.csv": (table(ROWS, header=[*NAMES, "director_ids"], after=',"[7, {}]"'), "--ignore 'director_ids'"),
    "cut-short.txt": ("60 8\n" + spaced(IDS, ROWS), "promises 60 rows, but there are 24"),
    "stray-word.txt": ("oops 0.5 1.5\n2.5 3.5 4.5\n1.5 0.5 2.5\n", "'oops' is not a number"),
    "long-row.txt": ("2 2\na 0.5 1.5\nb 0.25 0.5 1.5\n", "line 3 has more than 2 numbers"),
    "short-row.txt": ("2 3\n7 0.5 1.5 2\n8 0.25 0.5\n", "line 3 has 3 fields, not 4"),
    "word2vec.bin": (b"24 8\n" + b"".join(b"word " + row.tobytes() + b"\n" for row in FLOATS), "word2vec's binary"),
    "short-row.arff": (arff("@data\n1,2,3\n"), "line 13: the row has 3 values, but there are 8 attributes"),
    "bad-index.arff": (arff("@data\n{3 1, 2 1}\n"), "'2' is not the next index"),
    "relational.arff": (arff("@data\n", ["relational"] * 8), "'relational' is not read"),
    "raw.f32": (FLOATS.tobytes(), "raw binary"),
    "raw.f64.gz": (VECTORS.tobytes(), "raw binary"),
    "raw-small-numbers.bin": (np.arange(1, 200, dtype="u2").tobytes(), "raw binary"),
    "fvecs.fbin": (vecs(FLOATS), "layout of .fvecs"),
    "fbin.fvecs": (fbin(FLOATS), "layout of .fbin"),
    "fvecs.dat": (vecs(FLOATS), "layout of .fvecs"),
    "conflict.csv": (f"<<<<<<< HEAD\n{PLAIN}=======\n{PLAIN}>>>>>>> 1a2b3c\n", "line 1 has a git conflict marker"),
    "conflict.jsonl": (
        "[1, 2]\n<<<<<<< HEAD\n[3, 4]\n=======\n[5, 6]\n>>>>>>> b\n",
        "line 2 has a git conflict marker",
    ),
    "stream.arrow": (b"\xff\xff\xff\xff\x10\x01\0\0\x10\0\0\0", "an Arrow stream"),
    "dated.parquet": (b"PAR1\x15\x04", "a Parquet file"),
    "fast.csv.bz2": (b"BZh11AY&SY\0\1", "bzip2 -dk"),
}

# An archive, the column of its ids, and what its summary must say.
ARCHIVES = {
    "texts.npz": (npz(embeddings=FLOATS, id=np.array(IDS), text=np.array(IDS, "S")), "id", "out of"),
    "pickled-ids.npz": (npz(x=FLOATS, ids=np.array(IDS, object)), None, "left out 'ids', which holds pickled"),
    "short-ids.npz": (npz(x=FLOATS, ids=np.array(IDS[1:])), None, "left out 'ids', whose shape (23)"),
    "dated.npz": (npz(x=FLOATS, ids=np.arange(24).astype("M8[D]")), None, "left out 'ids', whose type"),
    "ids.safetensors": (safetensors(x=("F32", FLOATS), ids=("I64", np.arange(24))), "ids", "out of"),
}


def npy_of_type(spelling, array):
    header = f"{{'descr': '{spelling}', 'fortran_order': False, 'shape': {array.shape}, }}"
    return npy(array)[:10] + header.ljust(117).encode() + b"\n" + array.tobytes()
