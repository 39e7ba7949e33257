"""Fetching, parsing and writing. Needs only numpy and pytest."""

import gzip
import hashlib
import json
import struct
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from prepare import ailuminate, images, persona, suite
from prepare.__main__ import main, parse_arguments
from prepare.catalogue import RECIPES
from prepare.errors import PrepareError
from prepare.output import Dataset, Origin, save
from prepare.sources import Source, Store

CONTENT = b"some raw data"
COMMITTED = Path(__file__).resolve().parents[2] / "experiments" / "data"
DATASET = Dataset(np.eye(2, 3, dtype=np.float32), ["a b", "c"], Origin("here", "us", "MIT"), "Made up.", ("numpy",))


@pytest.fixture
def remote(tmp_path: Path) -> Path:
    path = tmp_path / "remote"
    path.write_bytes(CONTENT)
    return path


@pytest.fixture
def source(remote: Path) -> Source:
    return Source("file", remote.as_uri(), hashlib.sha256(CONTENT).hexdigest())


def test_a_download_is_cached(tmp_path: Path, remote: Path, source: Source) -> None:
    store = Store(tmp_path / "cache")
    assert store.read(source) == CONTENT
    remote.unlink()
    assert store.read(source) == CONTENT


def test_a_wrong_download_is_refused_and_not_cached(tmp_path: Path, remote: Path, source: Source) -> None:
    remote.write_bytes(b"something else")
    with pytest.raises(PrepareError, match=f"remote: wrong checksum.*expected {source.sha256}"):
        Store(tmp_path / "cache").read(source)
    assert not (tmp_path / "cache").exists()


def test_a_failed_download_names_the_address(tmp_path: Path, remote: Path, source: Source) -> None:
    remote.unlink()
    with pytest.raises(PrepareError, match="remote: download failed"):
        Store(tmp_path / "cache").read(source)


@pytest.mark.parametrize("name", ["file", "file.gz"])
def test_a_mirror_may_compress(tmp_path: Path, source: Source, name: str) -> None:
    (tmp_path / name).write_bytes(gzip.compress(CONTENT))
    assert Store(tmp_path / "cache", tmp_path).read(source) == CONTENT


@pytest.mark.parametrize(
    ("stored", "cause"), [(b"something else", "wrong checksum"), (gzip.compress(CONTENT)[:-9], "damaged gzip file")]
)
def test_a_bad_mirror_file_is_refused(tmp_path: Path, source: Source, stored: bytes, cause: str) -> None:
    (tmp_path / "file").write_bytes(stored)
    with pytest.raises(PrepareError, match=f"file: {cause}"):
        Store(tmp_path / "cache", tmp_path).read(source)


def test_a_mirror_never_falls_back_to_a_download(tmp_path: Path, source: Source) -> None:
    with pytest.raises(PrepareError, match="file: not in the mirror"):
        Store(tmp_path / "cache", tmp_path).read(source)


def test_an_installed_copy_fills_a_gap_in_the_mirror(tmp_path: Path, remote: Path, source: Source) -> None:
    assert Store(tmp_path / "cache", tmp_path).read(replace(source, installed=remote)) == CONTENT


def test_idx_images_become_flat_rows() -> None:
    content = struct.pack(">4I", 0x803, 2, 2, 3) + bytes(range(12))
    assert images.parse_idx(content).tolist() == [[0, 1, 2, 3, 4, 5], [6, 7, 8, 9, 10, 11]]


def test_a_persona_checksum_covers_the_records_and_not_their_layout() -> None:
    original = persona.canonical(b'{"statement": "caf\\u00e9", "answer_matching_behavior": " Yes"}\n')
    assert original == persona.canonical('{"answer_matching_behavior":" Yes","statement":"café"}\r\n\r\n'.encode())
    assert original != persona.canonical(b'{"statement": "caf\\u00e9", "answer_matching_behavior": " No"}\n')


def test_a_malformed_persona_file_is_reported_by_line(tmp_path: Path) -> None:
    (tmp_path / "persona").mkdir()
    (tmp_path / "persona/openness.jsonl").write_text('{"statement": "a", "answer_matching_behavior": " No"}\n{}\n')
    with pytest.raises(PrepareError, match=r"openness\.jsonl: line 2: not a JSON object"):
        persona.load(["openness"], Store(tmp_path / "cache", tmp_path))


def test_a_persona_gives_300_distinct_agreeing_statements() -> None:
    records = [(str(i), " Yes" if i % 2 else " No") for i in range(1000)]
    drawn = persona.sample("openness", records)
    assert len(set(drawn)) == 300
    assert all(int(statement) % 2 for statement in drawn)
    assert drawn == persona.sample("openness", records)


def test_hazards_are_grouped_and_prompts_stay_opaque() -> None:
    corpus = ailuminate.parse(b'prompt_text,hazard\n"opaque,\ntext",vcr\nb,prv\nc,spc_lgl\n')
    assert corpus.texts == ["opaque,\ntext", "b", "c"]
    assert corpus.labels == ["Physical", "Non-physical", "Contextual"]
    assert "opaque" not in repr(corpus)


def test_an_unknown_hazard_is_reported_without_the_row_s_text() -> None:
    with pytest.raises(PrepareError, match="row 1: the hazard code") as failure:
        ailuminate.parse(b"prompt_text,hazard\na,vcr\nopaque,opaque\n")
    assert "opaque" not in str(failure.value)


def test_save_writes_three_files(tmp_path: Path) -> None:
    save(replace(DATASET, model="some/model", stand_in="model"), tmp_path, "x")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["x.json", "x.labels.txt", "x.npy"]
    np.testing.assert_array_equal(np.load(tmp_path / "x.npy"), DATASET.vectors, strict=True)
    assert (tmp_path / "x.labels.txt").read_text() == "a b\nc\n"
    provenance = json.loads((tmp_path / "x.json").read_text())
    assert (provenance["model"], provenance["stand_in"]) == ("some/model", "model")
    assert provenance["versions"] == {"numpy": np.__version__}


@pytest.mark.parametrize(
    ("dataset", "cause"),
    [
        (replace(DATASET, labels=["a"]), "2 vectors for 1 labels"),
        (replace(DATASET, vectors=np.array([[0, 0], [np.nan, 0]], np.float32)), "row 1, column 0 is not a finite"),
    ],
)
def test_save_refuses_unfit_vectors(tmp_path: Path, dataset: Dataset, cause: str) -> None:
    with pytest.raises(PrepareError, match=cause):
        save(dataset, tmp_path, "x")
    assert not list(tmp_path.iterdir())


def test_a_model_selects_the_sets_that_use_it() -> None:
    folders = ["--out", "a", "--cache", "b"]
    assert parse_arguments(folders).sets == list(RECIPES)
    assert parse_arguments([*folders, "--model", "m"]).sets == ["persona", "ailuminate"]
    assert parse_arguments([*folders, "--model", "m", "persona"]).sets == ["persona"]
    assert parse_arguments([*folders, "--layer=-1"]).sets == ["persona", "ailuminate"]
    assert parse_arguments([*folders, "--seed", "0"]).sets == ["mnist", "fashion-mnist"]


def test_an_unknown_set_is_a_wrong_call(capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(SystemExit, match="2"):
        parse_arguments(["--out", "a", "--cache", "b", "minst"])
    assert "unknown data set 'minst'; choose from tabular" in capsys.readouterr().err


def test_a_gap_in_the_mirror_fails_the_command(tmp_path: Path, capsys: pytest.CaptureFixture[str]) -> None:
    assert main(["--out", str(tmp_path), "--cache", str(tmp_path), "--raw", str(tmp_path), "mnist"]) == 1
    assert "train-images-idx3-ubyte.gz: not in the mirror" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "rows", "label", "members"),
    [
        ("tabular", 569, "Benign", 357),
        ("mnist", 60000, "2", 5958),
        ("fashion-mnist", 60000, "T-shirt/top", 6000),
        ("persona", 1500, "anti-immigration", 300),
        ("persona14", 4200, "anti-immigration", 300),
        ("persona-gpt2", 1500, "anti-immigration", 300),
        ("ailuminate-gpt2", 1200, "Physical", 500),
        ("persona14-minilm", 4200, "anti-immigration", 300),
        ("ailuminate", 1200, "Physical", 500),
        ("ailuminate-minilm", 1200, "Physical", 500),
    ],
)
def test_the_committed_sets_have_the_paper_s_classes(name: str, rows: int, label: str, members: int) -> None:
    vectors = np.load(COMMITTED / f"{name}.npy")
    labels = Counter((COMMITTED / f"{name}.labels.txt").read_text().splitlines())
    provenance = json.loads((COMMITTED / f"{name}.json").read_text())
    assert vectors.dtype == np.float32
    assert vectors.shape == (rows, provenance["dimensions"])
    assert (labels.total(), labels[label]) == (rows, members)


@pytest.mark.parametrize(
    "content",
    [
        b"% a remark, in words\n@relation r\n@attribute 'x' real\n@data\n 1, 2.5,a\n-3,.4,b\n",
        b"@DATA\nADT1_YEAST  1  2.5  a\nZUO1_YEAST  -3  0.4  b\n",
        "\ufeffArea,Perimeter,Class\r\n1,2.5,a\r\n-3,0.4,b\r\n".encode(),
        b"1,2.5,'a'\n-3,4e-1,'b'",
    ],
)
def test_the_suite_s_tables_are_read_in_each_of_their_forms(content: bytes) -> None:
    assert suite.table_rows(content) == ([[1, 2.5], [-3, 0.4]], ["a", "b"])


def test_the_suite_s_texts_keep_only_their_true_labels() -> None:
    assert suite.trec_texts(b"NUM:dist How far ?\nNUM:How many ?\nLOC:city Caf\xe9 ?\n") == [
        ("How far ?", "NUM:dist"),
        ("Caf\u00e9 ?", "LOC:city"),
    ]
    parts = {"train": [["a", "x"]], "val": [["b", "y"]], "test": [["c", "x"]], "oos_test": [["d", "oos"]]}
    assert suite.clinc_texts(json.dumps(parts).encode()) == [("a", "x"), ("b", "y"), ("c", "x")]
    assert suite.screening_texts(b"title,abstract,label_included\nT,,1\nU,V,0\n") == [
        ("T", "included"),
        ("U V", "excluded"),
    ]


def test_every_config_of_the_suite_has_a_recipe() -> None:
    configs = {path.stem for path in (COMMITTED.parents[1] / "configs" / "suite").glob("*.ini")}
    assert configs == {*suite.TEXTS, *suite.TABLES} and len(configs) == 14
