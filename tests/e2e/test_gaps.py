"""Missing cells and categories in every method, against their definitions in numpy."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import kinscan, kinscan_json
from scipy.special import ndtr
from test_scan import best_prefix
from vectors import f1, listed, planted, rows_of, scores_of


def with_gaps(data, share, seed=0):
    return np.where(np.random.default_rng(seed).random(data.shape) < share, np.nan, data)


def save(name, numbers, **categories):
    pd.DataFrame(numbers).add_prefix("x").assign(**categories).to_csv(name, index=False, na_rep="NA")


def found(examples, *flags):
    return rows_of(kinscan_json("search", "data.csv", "--rows", listed(examples), *flags))


@pytest.mark.parametrize("dimensions", [9, 70])
def test_the_scan_never_finds_a_gap_unusual(dimensions):
    """Step 2 takes one way for up to 16 dimensions, another for more, and a third on an index."""
    data, members = planted(1100, dimensions, 150, shift=2)
    data = with_gaps(data, 0.15)
    save("data.csv", data)
    kinscan("index", "data.csv", "-o", "data.kin")
    z = (data - np.nanmean(data, 0, float)) / np.nanstd(data, 0, float)
    p = np.nan_to_num(np.hstack([ndtr(z), ndtr(-z)]), nan=1)
    columns, candidates = np.sort(best_prefix(p[members[:8]].T, 50)[2]), np.setdiff1d(range(1100), members[:8])
    assert (len(columns) > 16) == (dimensions > 16)
    _, _, best, counts = best_prefix(p[candidates][:, columns], 50)
    for source, kernel in [("data.csv", ""), ("data.csv", "scalar"), ("data.kin", "")]:
        flags = ["--rows", listed(members[:8]), "--method", "scan-both"]
        answer = kinscan_json("search", source, *flags, env={"KINSCAN_KERNEL": kernel})
        assert [(row["row"], row["score"]) for row in answer["rows"]] == [(candidates[i], counts[i]) for i in best]


@pytest.mark.parametrize("method", ["kdtree-pre", "kdtree-post-z", "cosine-mean", "cosine-best"])
@pytest.mark.parametrize("share", [0, 0.2])
def test_a_baseline_counts_a_gap_as_its_column_does_on_average(method, share):
    data, members = planted(200, 6, 40)
    data = data * np.float32([1, 2, 3, 1, 2, 3]) + 2
    data, examples = with_gaps(data, share), with_gaps(data[members[:4]], 0.3, seed=1)
    examples[:, 2] = np.nan
    save("data.csv", data)
    save("examples.csv", examples)
    data, examples = data.astype(float), examples.astype(float)
    mean, variance = np.nanmean(data, 0), np.nanvar(data, 0)

    def squares_from(point):
        return np.where(np.isnan(data), np.nanmean((data - point) ** 2, 0), (data - point) ** 2)

    def unit(vectors):
        lengths = np.sqrt(np.where(np.isnan(vectors), mean**2 + variance, vectors**2).sum(1, keepdims=True))
        return np.where(np.isnan(vectors), mean, vectors) / lengths

    if method.startswith("kdtree"):
        points = pd.DataFrame(examples).mean().to_numpy()[None] if "pre" in method else examples
        weights = 1 / variance if method.endswith("z") else np.ones(6)
        squares = [np.where(np.isnan(point), 2 * variance, squares_from(np.nan_to_num(point))) for point in points]
        scores = -np.sqrt((np.array(squares) @ weights).min(0))
    elif method == "cosine-mean":
        scores = unit(data) @ unit(examples).mean(0) / np.linalg.norm(unit(examples).mean(0))
    else:
        scores = (unit(data) @ unit(examples).T).max(1)
    answer = kinscan_json("search", "data.csv", "--examples", "examples.csv", "--method", method, "-k", 50)
    assert scores_of(answer) == pytest.approx(np.sort(scores)[::-1][:50], rel=1e-6)
    assert scores[rows_of(answer)] == pytest.approx(scores_of(answer), rel=1e-6)


@pytest.mark.parametrize("flags", ["", "--method linear-svm -k 92", "--method kdtree-post-z -k 92"])
def test_rows_that_are_mostly_gaps_are_nobodys_neighbours(flags):
    data, members = planted(700, 20, 100)
    data = with_gaps(data, 0.15)
    empty = np.setdiff1d(range(700), members)[::5]
    data[empty, 1:] = np.nan
    save("data.csv", data)
    rows = found(members[:8], *flags.split())
    assert f1(rows, members[8:]) > 0.85 and len(set(rows) & set(empty)) < len(empty) / 10


def test_rows_with_no_cells_do_not_join_a_set_at_the_centre():
    groups = np.arange(600) % 5
    data = np.random.default_rng(2).standard_normal((600, 6)) + 2.5 * groups[:, None]
    data[540:] = np.nan
    save("data.csv", data, id=[f"r{row}" for row in range(600)])
    members = np.flatnonzero(groups[:540] == 2)
    rows = found(members[:8])
    assert f1(rows, members[8:]) > 0.9 and max(rows) < 540


def test_rows_with_the_same_gaps_are_no_cluster():
    """All examples lack the same half of the columns, and so does every fourth row of any kind."""
    data, members = planted(800, 20, 120, shift=1.8)
    data[::4, 10:] = np.nan
    save("data.csv", data)
    examples = members[members % 4 == 0][:8]
    answer = kinscan_json("search", "data.csv", "--rows", listed(examples), "--explain")
    assert f1(rows_of(answer), np.setdiff1d(members, examples)) > 0.9
    assert answer["reasons"] and all(reason["index"] < 10 for reason in answer["reasons"])
    for match in answer["rows"]:
        assert not np.isnan(data[match["row"], [answer["reasons"][i]["index"] for i in match["shares"]]]).any()


def test_examples_may_have_gaps_where_an_index_has_none():
    data, members = planted(500, 16, 80, shift=2)
    save("data.csv", data)
    save("examples.csv", with_gaps(data[members[:8]], 0.4))
    kinscan("index", "data.csv", "-o", "data.kin")
    assert Path("data.kin").read_bytes()[8] == 2, "data that needs nothing new stays readable by the earlier release"
    assert f1(rows_of(kinscan_json("search", "data.kin", "--examples", "examples.csv")), members) > 0.9


@pytest.mark.parametrize("flags", ["", "--method kdtree-post-z -k 72", "--method scan-both"])
def test_columns_of_many_values_do_not_drown_the_rest(flags):
    random = np.random.default_rng(3)
    data = random.standard_normal((600, 5)) + 2.5 * (np.arange(600) < 80)[:, None]
    rare = np.where(np.arange(600) % 150 == 0, "odd", "plain")  # as the first example is
    save("data.csv", data, town=random.choice([f"t{i}" for i in range(40)], 600), rare=rare)
    assert f1(found(range(8), "--categories", "town,rare", *flags.split()), range(8, 80)) > 0.85


@pytest.mark.parametrize("method", ["contrast", "scan"])
def test_a_reason_is_the_value_that_the_examples_have(method):
    random = np.random.default_rng(4)
    plan = random.choice(["monthly", "yearly", "weekly", "trial", None], 400, p=[0.5, 0.2, 0.1, 0.1, 0.1])
    shape = random.choice(["round", "square", "flat"], 400)
    plan[:60], shape[:60] = "monthly", "flat"
    save("data.csv", random.standard_normal((400, 1)), plan=plan, shape=shape)
    flags = ["--categories", "auto", "--rows", listed(range(10)), "--method", method, "--explain"]
    answer = kinscan_json("search", "data.csv", *flags)
    assert [reason["name"] for reason in answer["reasons"][:2]] == ["shape = flat", "plan = monthly"]
    assert {reason["name"] for reason in answer["reasons"][2:]} <= {"x0"}
    assert answer["reasons"][1]["data_mean"] == pytest.approx((plan == "monthly").sum() / pd.notna(plan).sum())
    assert answer["rows"] and all((1 in row["shares"]) == (plan[row["row"]] == "monthly") for row in answer["rows"])
