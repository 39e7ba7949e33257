"""Configs as people type and save them, and the messages for wrong ones."""

import re
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, kinscan
from experiment import CONFIG, csv_files, make_data, overrides, read_table, write_experiment

LONG_LIST = ", ".join(map(str, range(1, 502)))

SAME = {
    "byte-order mark": ("\ufeff" + CONFIG).encode(),
    "UTF-16": CONFIG.encode("utf-16"),
    "CRLF": CONFIG.replace("\n", "\r\n").encode(),
    "CR": CONFIG.replace("\n", "\r").encode(),
    "no last line end": CONFIG.strip().encode(),
    "indented": CONFIG.replace("\n", "\n \t").encode(),
    "letter case": CONFIG.replace("[dataset]", "[ DataSet ]").replace("class = ant", "CLASS = Ant").encode(),
    "colons": CONFIG.replace(" =", ":").encode(),
    "quotes": CONFIG.replace("toy.npy", '"toy.npy"').replace("= ant", '= "ant"').encode(),
    "a list in quotes": CONFIG.replace("1, 4", '"1, 4"').encode(),
    "no-break spaces": CONFIG.replace(" = ", "\xa0=\xa0").replace("ant", "ant\xa0").encode(),
    "comments": ("# one\n; two\n" + CONFIG.replace("= 3", "= 3 ; few").replace("= ant", "= ant # small")).encode(),
    "long lines": (";" + "x" * 100_000 + "\n" + CONFIG.replace("1, 4", "1," + " " * 5000 + "4")).encode(),
    "a long gap before the value": CONFIG.replace("runs =", "runs" + " " * 500 + "=").encode(),
    "a long comment after a section": CONFIG.replace("[protocol]", "[protocol] ; " + "x = y, " * 99).encode(),
    "sizes out of order": CONFIG.replace("1, 4", "4,1").encode(),
    "defaults spelt out": (CONFIG + "Methods = SCAN, kdtree-pre, kdtree-post\n[scan]\nalpha-max = .5\n").encode(),
}


@pytest.mark.parametrize("variant", SAME)
def test_another_spelling_gives_the_same_results(variant):
    config = write_experiment()
    kinscan("run", config, "--out", "plain")
    config.write_bytes(SAME[variant])
    kinscan("run", config)
    assert csv_files() and csv_files() == csv_files("plain/toy")


def test_paths_are_relative_to_the_config_and_may_hold_spaces():
    config = write_experiment(CONFIG.replace("name = toy\n", "").replace("toy.npy", "my vectors #2.npy"), "my données")
    (config.parent / "toy.npy").rename(config.parent / "my vectors #2.npy")
    kinscan("run", config.rename(config.parent / "first try.ini"), "--out", "my results/today")
    assert read_table("summary.csv", "my results/today/first try")[0]["dataset"] == "first try"


@pytest.mark.parametrize("value", ["ants, red", '"ants, red"'])
def test_a_label_may_hold_a_comma(value):
    labels = ["ants, red" if label == "ant" else label for label in make_data()[1]]
    kinscan("run", write_experiment(CONFIG.replace("= ant", f"= {value}"), labels=labels))
    assert {line["class"] for line in read_table("summary.csv")} == {"ants, red"}


@pytest.mark.parametrize(("label", "classes"), [("ant", {"ant", "bee", "cat"}), ("all", {"all"})])
def test_all_in_quotes_is_a_label_only_if_there_is_one(label, classes):
    labels = [label if each == "ant" else each for each in make_data()[1]]
    kinscan("run", write_experiment(CONFIG.replace("= ant", '= "all"'), labels=labels))
    assert {line["class"] for line in read_table("summary.csv")} == classes


def test_a_numeric_class_matches_labels_saved_as_floats():
    config = write_experiment(CONFIG.replace("= ant", "= 1"))
    np.savetxt("toy.labels.txt", make_data()[1] == "bee")
    kinscan("run", config)
    assert read_table("runs.csv")[0]["positives"] == "29"


def write_table_with_gaps_and_words():
    vectors, labels = make_data()
    lines = [
        f"{'NA' if row % 9 == 4 else vector[0]},{vector[1]},{'six' if label == 'ant' else 'few'},{label}\n"
        for row, (vector, label) in enumerate(zip(vectors, labels, strict=True))
    ]
    Path("toy.csv").write_text("mass,length,legs,kind\n" + "".join(lines))
    return write_experiment(CONFIG.replace("toy.npy\nlabels = toy.labels.txt", "toy.csv\nlabel_column = kind"))


def test_missing_cells_can_be_refused():
    assert "line 6" in refusal(write_table_with_gaps_and_words(), "--set", "dataset.missing=refuse")


def test_a_mirror_keeps_missing_cells_and_categories():
    settings = overrides("dataset.categories=legs", "protocol.methods=kdtree-pre-z", "ablation.mirror=6")
    kinscan("run", write_table_with_gaps_and_words(), *settings)
    assert read_table("dataset.csv")[0]["dimensions"] == "4"
    assert {axis for line in read_table("mirror-axes.csv") for axis in line["flipped_axes"].split()} == {"0", "1"}
    plain, mirrored = (
        {(line["m"], line["f1_mean"]) for line in read_table(name)} for name in ("summary.csv", "ablation-mirror.csv")
    )
    assert plain == mirrored


def refusal(*arguments, status=1):
    message = kinscan("run", *arguments, status=status).stderr
    assert not Path("results").exists()
    return message


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("runs = 3", "rnus = 3", ["line 9", "'rnus'", "'runs'"]),
        ("runs = 3", "tail = upper", ["line 9", "'tail' in [scan]"]),
        ("[protocol]", "[protocoll]", ["line 8", "[protocoll]", "[protocol]"]),
        ("[dataset]", "", ["line 2", "before any section"]),
        ("[protocol]", "[protocol] seed = 1", ["line 7", "a line of its own"]),
        ("runs = 3", "runs", ["line 9", "key = value"]),
        ("runs = 3", "runs\nrnus = 3", ["line 9", "key = value"]),
        ("runs = 3", "rnus = 3\nruns", ["line 9", "'rnus'"]),
        ("runs = 3", "sizes = 2", ["line 9", "already given on line 8"]),
        ("runs = 3", "runs = 0", ["line 9", "'0'"]),
        ("runs = 3", "seed = -1", ["line 9", "'-1'"]),
        ("runs = 3", "ranking = perhaps", ["line 9", "neither yes nor no"]),
        ("runs = 3", "methods = scan, kdtre-pre", ["line 9", "'kdtre-pre'", "'kdtree-pre'"]),
        ("runs = 3", "[scan]\nalpha_max = 1", ["line 10", "alpha_max"]),
        ("runs = 3", "[scan]\nstatistic = berk", ["line 10", "berk-jones"]),
        ("runs = 3", "[ablation]\nalpha = 0.1, 1.5", ["line 10", "'1.5'", "between 0 and 1"]),
        ("runs = 3", "[ablation]\nk = nan", ["line 10", "'nan'"]),
        ("runs = 3", "[ablation]\nk_rows = 10, 2.5", ["line 10", "k_rows", "'2.5'", "whole number"]),
        ("runs = 3", "[ablation]\nmirror = yes", ["line 10", "mirror", "'yes'", "whole number"]),
        ("runs = 3", "[ablation]\nmirrors = 4", ["line 10", "'mirror' in [ablation]"]),
        ("runs = 3", "[sweep]\nscan.tial = lower", ["line 10", "'scan.tail' in [sweep]"]),
        ("runs = 3", "[sweep]\ntail = lower", ["line 10", "'scan.tail' in [sweep]"]),
        ("runs = 3", "[sweep]\nprotocol.seed = 1, 2", ["line 10", "a method's keys"]),
        ("runs = 3", "[sweeps]\nscan.tail = lower", ["line 10", "'scan.tail' in [sweep]"]),
        ("runs = 3", "[sweep]\nscan.tail = lower, uper", ["line 10", "scan.tail", "'uper'", "'upper'"]),
        ("runs = 3", "[sweep]\nscan.alpha_max = 0.5, 1", ["line 10", "scan.alpha_max", "'1'"]),
        ("runs = 3", "[sweep]\nscan.alpha_max = 0.5, .50", ["line 10", "0.5 is listed twice"]),
        ("runs = 3", "[sweep]\nscan.tail = lower\nscan.tail = upper", ["line 11", "already given on line 10"]),
        ("runs = 3", f"[sweep]\nscan.tail = lower, upper\nscan.alpha_steps = {LONG_LIST}", ["line 11", "1002 comb"]),
        ("1, 4", "1, 40", ["line 8", "M = 40", "'ant' has 40 rows"]),
        ("1, 4", "1, 2.5", ["line 8", "'2.5'"]),
        ("1, 4", "4, 4", ["line 8", "twice"]),
        ("= ant", "= aunt", ["line 5", "'aunt'", "'ant'"]),
        ("= ant", "= ant, ant", ["line 5", "twice"]),
        ("class = ant", "", ["'class'"]),
        ("labels = toy.labels.txt", "", ["'labels'", "'label_column'"]),
        ("toy.npy", "lost.npy", ["line 3", "lost.npy"]),
        ("toy.labels.txt", "lost.txt", ["line 4", "lost.txt"]),
        ("name = toy", "name = ../toy", ["line 2", "cannot name a folder"]),
    ],
)
def test_a_wrong_config_gets_the_place_and_the_cause(old, new, expected):
    message = refusal(write_experiment(CONFIG.replace(old, new)))
    assert [part for part in ["toy.ini", *expected] if part not in message] == [], message


def test_a_config_may_be_as_large_as_the_manual_says():
    limit = int(re.search(r"A config \| (\d+) MiB", (ROOT / "docs/formats.md").read_text())[1]) << 20
    largest = CONFIG + "\n".rjust(limit - len(CONFIG), ";")
    assert f"{limit >> 20} MiB" in refusal(write_experiment(largest + "\n"))
    kinscan("run", write_experiment(largest))


def test_labels_must_be_as_many_as_rows():
    message = refusal(write_experiment(labels=make_data()[1][:-1]))
    assert "toy.labels.txt" in message and "119" in message and "120" in message


def test_doubtful_labels_get_a_note():
    labels = list(make_data()[1])
    labels[labels.index("ant")], labels[labels.index("bee", 5)] = "Ant", ""
    notes = kinscan("run", write_experiment(labels=labels)).stderr
    assert "'Ant' and 'ant' differ only in letter case" in notes and "1 of 120 rows have no label" in notes
    assert read_table("runs.csv")[0]["positives"] == "38"


def test_a_nan_is_refused_with_its_row():
    config, vectors = write_experiment(), make_data()[0]
    vectors[17, 3] = np.nan
    np.save("toy.npy", vectors)
    message = refusal(config)
    assert "toy.npy" in message and "17" in message


def test_every_config_is_checked_before_the_first_runs():
    wrong = write_experiment(CONFIG.replace("= ant", "= aunt"), "second")
    assert str(wrong) in refusal(write_experiment(), wrong)


def test_two_configs_cannot_share_a_name():
    assert "would both write" in refusal(write_experiment(), write_experiment(folder="second"))


@pytest.mark.parametrize(
    "flags", [["--set", "runs=2"], ["--set", "protocol.rnus=2"], ["--threads", "0"], ["--out", ""]]
)
def test_a_wrong_call_exits_with_2(flags):
    assert flags[0] in refusal(write_experiment(), *flags, status=2)


def test_a_wrong_override_is_blamed_on_the_flag():
    assert "--set protocol.runs" in refusal(write_experiment(), "--set", "protocol.runs=many")
    assert "--set sweep.scan.tail" in refusal(write_experiment(), "--set", "sweep.scan.tail=lower, left")


@pytest.mark.parametrize("folder", ["configs", "configs/compare", "configs/appendix", "configs/models"])
def test_the_shipped_configs_run(folder):
    configs = sorted((ROOT / folder).glob("*.ini"))
    quick = ["protocol.runs=1", "protocol.sizes=2", "protocol.methods=kdtree-pre"]
    kinscan("run", *configs, *overrides(*quick, "ablation.prevalence=", "ablation.mirror="))
    assert configs and all(read_table("summary.csv", f"results/{config.stem}") for config in configs)
