"""kinscan embed, with the real all-MiniLM-L6-v2 from the Hugging Face hub."""

import functools
import json
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import BUILD, ROOT, run, search_json

LINES = (ROOT / "examples/inbox.txt").read_text().splitlines()
LONG = " ".join(LINES)
# The first numbers that sentence-transformers 6.3 gives with PyTorch. It cuts the long text at 256 tokens.
REFERENCE = {
    LINES[0]: [0.00122, 0.03247, -0.03648, 0.00542],
    LONG: [-0.06098, 0.02125, 0.01975, 0.01923],
    "": [-0.11884, 0.0483, -0.00255, -0.01101],
}


@pytest.fixture(scope="module")
def folder(kinscan, with_extras, tmp_path_factory):
    """The model as a user's folder, so that only the tests of its names go to the hub."""
    model = kinscan._embed.model.find_model("sentence-transformers/all-MiniLM-L6-v2")
    made = tmp_path_factory.mktemp("model") / "a model"
    shutil.copytree(model.tokenizer.parent, made, ignore=shutil.ignore_patterns("onnx", "*.safetensors"))
    (made / "model.onnx").symlink_to(model.network)
    return made


@pytest.fixture(scope="module")
def load_once(kinscan):
    return functools.cache(kinscan._embed.encoder.Encoder)


@pytest.fixture
def embed(kinscan, folder, load_once, monkeypatch):
    monkeypatch.setattr(kinscan._embed.embedding, "Encoder", load_once)
    usual = {"model": folder, "progress": False, "threads": 1}
    return lambda *arguments, **options: kinscan.embed(*arguments, **usual | options)


@pytest.mark.parametrize("name", [None, "Xenova/all-MiniLM-L6-v2"])
def test_the_vectors_are_those_of_sentence_transformers(embed, name):
    index = embed([*REFERENCE, None], model=name)
    assert index.vectors()[:3, :4] == pytest.approx(np.array(list(REFERENCE.values())), abs=2e-5)
    assert np.linalg.norm(index.vectors(), axis=1) == pytest.approx(1)
    assert index.notes[-2:] == (
        "1 of 4 texts was cut to the first 256 tokens: row 1",
        "2 of 4 texts are empty and share one vector, the first in row 2",
    )


def test_the_models_settings_are_honoured(embed, folder):
    shutil.copytree(folder, "model", symlinks=True)
    Path("model/modules.json").write_text(json.dumps(json.loads((folder / "modules.json").read_text())[:2]))
    Path("model/1_Pooling/config.json").write_text('{"pooling_mode_cls_token": true, "pooling_mode_max_tokens": true}')
    Path("model/sentence_bert_config.json").write_text('{"max_seq_length": 5}')
    Path("model/config_sentence_transformers.json").write_text('{"prompts": {"p": "the "}, "default_prompt_name": "p"}')
    index = embed(["red fox runs", "fox", "red fox"], model="model")
    assert index.notes == ("1 of 3 texts was cut to the first 5 tokens: row 0",)

    import onnxruntime  # only now, when kinscan has turned its telemetry off

    vocabulary = json.loads((folder / "tokenizer.json").read_text())["model"]["vocab"]
    session = onnxruntime.InferenceSession(folder / "model.onnx")
    for vector, words in zip(index.vectors(), ["the red fox", "the fox", "the red fox"], strict=True):
        ids = np.array([[vocabulary[word] for word in ["[CLS]", *words.split(), "[SEP]"]]])
        states = session.run(None, {"input_ids": ids, "attention_mask": ids * 0 + 1, "token_type_ids": ids * 0})[0][0]
        assert vector == pytest.approx(np.hstack([states[0], states.max(axis=0)]), abs=1e-4)


@pytest.mark.parametrize("suffix", [".kin", ".jsonl", ".npz", ".parquet"])
def test_each_output_keeps_the_text_the_ids_and_the_other_columns(kinscan, embed, suffix):
    texts = [*LINES[:11], 'Two lines,\nwith "quotes" and ünïcode']
    frame = pd.DataFrame({"year": 2010 + np.arange(12), "key": [f"{row:03}" for row in range(12)], "body": texts})
    frame.to_csv("table.csv", sep=";", index=False, encoding="utf-16")
    index = embed("table.csv", f"out{suffix}", id_column="key")
    assert sorted(os.listdir()) == [f"out{suffix}", "table.csv"]
    stored = kinscan.Index(f"out{suffix}")
    np.testing.assert_array_equal(stored.vectors(), index.vectors())
    found = stored.search("000", where="year>2019", method="kdtree-pre", k=9).to_frame().sort_values("row")
    assert found[["id", "year", "body"]].values.tolist() == [["010", "2020", texts[10]], ["011", "2021", texts[11]]]


def test_forms_of_texts(embed):
    texts = LINES[:4]
    frame = pd.DataFrame({"id": list("abcd"), "kind": "mail", "message": texts})
    frame.to_json("table.jsonl", orient="records", lines=True)
    frame.set_index("id").to_parquet("table.parquet")
    expected = embed(texts).vectors()
    for source in (
        frame,
        frame.set_index("id").message,
        dict(zip("abcd", texts, strict=True)),
        "table.jsonl",
        "table.parquet",
    ):
        index = embed(source)
        assert index.ids == list("abcd")
        np.testing.assert_array_equal(index.vectors(), expected)
    Path("lines.txt").write_bytes("\ufeff{}\r\n\r\n{}\r\n{}\r\n{}".format(*texts).encode())
    index = embed("lines.txt")
    assert index.ids == ["1", "3", "4", "5"] and "skipped 1 empty line" in index.notes[0]
    np.testing.assert_array_equal(index.vectors(), expected)
    Path("lines.csv").write_text("\n".join(texts))
    with pytest.raises(ValueError, match="could be a header or the first text.*lines=True"):
        embed("lines.csv")
    np.testing.assert_array_equal(embed("lines.csv", lines=True).vectors(), expected)
    frame.to_csv("table.txt", index=False)
    with pytest.raises(ValueError, match="looks like the start of a table"):
        embed("table.txt")
    halves = pd.DataFrame([text.split(" ", 1) for text in texts], columns=["title", "abstract"])
    np.testing.assert_array_equal(embed(halves, column=["title", "abstract"]).vectors(), expected)


def test_typed_examples_are_embedded_as_the_data_was(kinscan, with_extras, embed, folder):
    typed = ["Where is my parcel?", "The delivery is late"]
    index = embed(LINES, "inbox.kin", prefix="query: ", pooling="cls")
    np.save("typed.npy", embed(typed, prefix="query: ", pooling="cls").vectors())
    expected = [
        match["row"] for match in search_json(BUILD / "kinscan", "inbox.kin", "--examples", "typed.npy")["rows"]
    ]
    assert index.search(like=typed).rows.tolist() == expected
    flags = ["--like", typed[0], f"--like={typed[1]}", "--model", folder, "--prefix", "query: ", "--pooling", "cls"]
    assert [match["row"] for match in search_json(with_extras.command, "inbox.kin", *flags)["rows"]] == expected
    with pytest.raises(ValueError, match="does not give the data's vectors.*model="):
        kinscan.search("inbox.kin", like=typed)
    assert any("so doubt" in note for note in kinscan.search("inbox.kin", like=typed, model=folder).notes)
    with pytest.raises(ValueError, match="384 dimensions, and the data has 3"):
        kinscan.search(np.eye(3), like=typed, model=folder)


@pytest.mark.parametrize(
    ("arguments", "exception", "message"),
    [
        ({"column": "txet"}, ValueError, "two.csv: there is no column 'txet'; the columns are 'title', 'abstract'"),
        ({"column": None}, ValueError, "several columns hold sentences: 'title', 'abstract'; .* column="),
        ({"texts": pd.DataFrame({"year": ["2020"]}), "column": None}, ValueError, "no column seems"),
        ({"output": "out.txt"}, ValueError, "must end in one of .kin"),
        ({"output": "absent/out.kin"}, FileNotFoundError, "absent/out.kin"),
        ({"texts": "two.jsonl", "output": "two.jsonl"}, ValueError, "would replace"),
        ({"texts": "absent.txt"}, FileNotFoundError, "absent.txt"),
        ({"texts": ["", " "], "column": None}, ValueError, "is empty"),
        ({"texts": ["a", 7]}, TypeError, "text 1 is"),
        ({"model": "./absent"}, FileNotFoundError, "no such folder"),
        ({"model": "."}, ValueError, "has no model.onnx"),
        ({"max_tokens": 600}, ValueError, "at most 512 tokens"),
        ({"pooling": "median"}, ValueError, "unknown pooling"),
    ],
)
def test_errors(embed, arguments, exception, message):
    Path("two.csv").write_text(f"title,abstract\n{LINES[0]},{LINES[1]}\n")
    Path("two.jsonl").write_text('{"title": "a"}\n')
    with pytest.raises(exception, match=message):
        embed(**{"texts": "two.csv", "output": "out.kin", "column": "title"} | arguments)
    assert sorted(os.listdir()) == ["two.csv", "two.jsonl"]


def test_a_failed_write_keeps_the_older_file(embed, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    Path("out.jsonl").write_text("older")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space.*out.jsonl"):
        embed(LINES[:2], "out.jsonl")
    assert os.listdir() == ["out.jsonl"] and Path("out.jsonl").read_text() == "older"


def test_without_the_extra_the_message_says_what_to_install(kinscan, monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(ImportError, match=r"needs onnxruntime.*pip install 'kinscan\[embed\]'"):
        kinscan.embed(LINES)


def test_the_compiled_command_hands_over_and_a_failure_is_one_line(with_extras):
    Path("table.csv").write_text("a,b\n1,2\n")
    path = {"PATH": f"{with_extras.command.parent}:{os.environ['PATH']}"}
    failed = run(BUILD / "kinscan", "embed", "table.csv", status=1, env=path)
    assert (
        failed.stderr == "kinscan: table.csv: no column seems to hold sentences; name one of 'a', 'b' with --column\n"
    )
