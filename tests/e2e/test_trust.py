"""Explanations, the p-value and misfits."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import kinscan, kinscan_json
from scipy.stats import kstest
from vectors import listed, planted, real, search


@pytest.fixture
def frame():
    values = np.random.default_rng(0).normal([650, 20, 0, 5], [100, 2, 1, 1], (500, 4)).round(2)
    values[:50] += [-400, 9, 0, 0]
    table = pd.DataFrame(values, columns=["area", "weight", "noise", "other"])
    table.to_csv("table.csv", index=False)
    return table


def test_reasons_are_named_in_their_own_units(frame):
    text = kinscan("search", "table.csv", "--rows", listed(range(10)), "--explain").stdout
    assert f"area low: examples {frame.area[:10].mean():.0f}, all rows {frame.area.mean():.0f}" in text
    assert "weight high" in text and "noise" not in text and "2 of 2: " in text


@pytest.mark.parametrize("method", ["contrast", "scan-both"])
def test_each_match_lists_the_reasons_that_it_shares(frame, method):
    answer = kinscan_json("search", "table.csv", "--rows", listed(range(10)), "--explain", "--method", method)
    assert answer["rows"]
    for match in answer["rows"]:
        gaps = [frame[reason["name"]][match["row"]] - reason["bound"] for reason in answer["reasons"]]
        beyond = [
            gap > 0 if reason["tail"] == "upper" else gap < 0
            for gap, reason in zip(gaps, answer["reasons"], strict=True)
        ]
        assert match["shares"] == list(np.flatnonzero(beyond))
        assert method == "contrast" or len(match["shares"]) == match["score"]


def p_values_of(sets, *flags):
    Path("queries.jsonl").write_text("\n".join(json.dumps({"rows": rows.tolist()}) for rows in sets))
    return np.array(
        [answer["p_value"] for answer in kinscan_json("search", "data.npy", "--queries", "queries.jsonl", *flags)]
    )


@pytest.mark.parametrize("method", ["contrast", "scan-both"])
@pytest.mark.parametrize("name", ["tabular", "noise"])
def test_the_p_value_is_uniform_for_random_examples(name, method):
    data = real(name)[0] if name == "tabular" else planted(600, 40, 0)[0]
    np.save("data.npy", data)
    random = np.random.default_rng(1)
    sets = [random.choice(len(data), 8, replace=False) for _ in range(300)]
    p_values = p_values_of(sets, "-m", method, "--permutations", 49)
    assert kstest(p_values - random.random(len(sets)) / 50, "uniform").pvalue > 0.01  # spread over each step


@pytest.mark.parametrize("label", ["Benign", "Malignant"])
def test_few_true_sets_are_doubted(label):
    data, labels = real("tabular")
    np.save("data.npy", data)
    random = np.random.default_rng(2)
    doubted = np.mean(
        p_values_of([random.choice(np.flatnonzero(labels == label), 8, False) for _ in range(200)]) > 0.05
    )
    assert doubted <= 1 / 3


@pytest.mark.parametrize("method", ["contrast", "scan", "cosine-threshold"])
def test_copies_of_an_example_are_no_pattern(method):
    data = real("tabular")[0]
    assert search(data, data[[3] * 5], "-m", method)["p_value"] is None
    assert search(data, data[[3, 40, 3, 3, 40]], "-m", method)["p_value"] == pytest.approx(
        search(data, data[[3, 40]], "-m", method)["p_value"], abs=0.05
    )


def test_a_pattern_and_its_absence_are_both_told(frame):
    assert "share a pattern (p = 0.001)" in kinscan("search", "table.csv", "--rows", listed(range(8))).stderr
    assert "no pattern" in kinscan("search", "table.csv", "--rows", listed(range(100, 108))).stderr
    assert kinscan_json("search", "table.csv", "--rows", 3)["p_value"] is None


@pytest.mark.parametrize("method", ["contrast", "scan-both"])
def test_a_stray_example_is_named(method):
    data, members = planted(2000, 40, 100)
    np.save("data.npy", data)
    stray = min(set(range(2000)) - set(members))
    call = ["search", "data.npy", "--method", method, "--rows"]
    assert "not fit" not in kinscan(*call, listed(members[:7])).stderr
    assert f"does not fit the others: row {stray}\n" in kinscan(*call, listed([*members[:7], stray])).stderr
