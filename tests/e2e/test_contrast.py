"""contrast: against its definition in numpy, on planted and real classes, and on awkward input."""

import json
from pathlib import Path

import contrast_in_numpy
import numpy as np
import pytest
from conftest import kinscan, kinscan_json
from sklearn.datasets import load_digits
from vectors import f1, listed, planted, real, rows_of, scores_of, search


def probabilities_of(answer):
    return np.array([match["probability"] for match in answer["rows"]])


def search_rows(data, example_sets, *flags):
    """The JSON answers for several sets of example rows."""
    np.save("data.npy", np.asarray(data, np.float32))
    Path("queries.jsonl").write_text("\n".join(json.dumps({"rows": list(map(int, rows))}) for rows in example_sets))
    return kinscan_json("search", "data.npy", "--queries", "queries.jsonl", *flags)


def mean_f1(data, classes, count, *flags, further_examples=()):
    """Over the classes, each given by its rows, of which the first `count` are the examples."""
    answers = search_rows(data, [[*rows[:count], *further_examples] for rows in classes], *flags)
    return np.mean([f1(rows_of(answer), rows[count:]) for answer, rows in zip(answers, classes, strict=True)])


@pytest.fixture(scope="module")
def digits():
    """They are none of the data sets that the cut is fitted on."""
    data, labels = load_digits(return_X_y=True)
    return data, [np.random.default_rng(digit).permutation(np.flatnonzero(labels == digit)) for digit in range(10)]


@pytest.mark.parametrize("seed, count", [(0, 5), (1, 2), (2, 11)])
def test_it_is_what_the_manual_says(seed, count):
    vectors, members = planted(110 + count, 5, 40, shift=1.2, seed=seed)
    vectors[:, 0] = np.exp(vectors[:, 0]) * 1000
    vectors[:, 1] *= np.arange(len(vectors)) % 15 == 0
    data, examples = np.delete(vectors, members[:count], axis=0), vectors[members[:count]]
    expected, answer = contrast_in_numpy.search(data, examples), search(data, examples)
    assert rows_of(answer) == list(expected.rows) and len(expected.rows) > 5
    assert scores_of(answer) == pytest.approx(expected.scores, abs=1e-4)
    assert [example["score"] for example in answer["examples"]] == pytest.approx(expected.example_scores, abs=1e-4)
    assert probabilities_of(answer) == pytest.approx(expected.probabilities, abs=1e-3)
    assert answer["estimated_precision"] == pytest.approx(expected.probabilities.mean(), abs=1e-3)
    assert answer["estimated_recall"] == pytest.approx(expected.estimated_recall, abs=1e-3)
    assert answer["size_range"] == list(expected.size_range)


@pytest.mark.parametrize("members", [60, 600, 12_000])
def test_planted_classes_are_found_with_and_without_the_shortlist(members):
    data, chosen = planted(30_000, 256, members, shift=0.6)
    np.save("data.npy", data)
    kinscan("index", "data.npy", "-o", "data.kin")
    call = ["--rows", listed(chosen[:16])]
    short, exact = (rows_of(kinscan_json("search", "data.kin", *call, *flags)) for flags in ([], ["--exact"]))
    assert f1(exact, chosen[16:]) > 0.95 and f1(short, exact) > 0.99
    assert rows_of(kinscan_json("search", "data.npy", *call, "--threads", 1)) == short


def test_a_rare_set_that_the_graph_cannot_see_is_found_whole():
    data, members = planted(60_000, 400, 76, shift=0.6)
    assert mean_f1(data, [np.roll(members, 16 * turn) for turn in range(4)], 16) > 0.99


def test_large_data_needs_no_index_but_is_told_of_one():
    data, members = planted(320_000, 8, 3000, shift=2.5)
    np.save("data.npy", data)
    kinscan("index", "data.npy", "-o", "data.kin")
    raw, indexed = (kinscan_json("search", name, "--rows", listed(members[:8])) for name in ("data.npy", "data.kin"))
    assert f1(rows_of(raw), rows_of(indexed)) > 0.98 and f1(rows_of(raw), members[8:]) > 0.95
    assert ["an index will do" in " ".join(answer["notes"]) for answer in (raw, indexed)] == [True, False]


def test_the_shortlist_keeps_up_on_real_classes():
    data, labels = real("persona14-minilm")
    classes = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    assert mean_f1(data, classes, 8, "--shortlist") > mean_f1(data, classes, 8, "--exact") - 0.01


def test_it_beats_the_trees_on_data_that_it_was_not_fitted_on(digits):
    assert mean_f1(*digits, 8) > mean_f1(*digits, 8, "-m", "kdtree-post", "-k", 172) > 0.75


def test_one_wrong_example_does_little_harm(digits):
    data, classes = digits
    assert mean_f1(data, classes[1:], 8, further_examples=classes[0][:1]) > mean_f1(data, classes[1:], 8) - 0.07


def test_examples_may_come_from_several_clusters(digits):
    data, classes = digits
    unions = [np.ravel([rows[:170] for rows in classes[first : first + 3]], "F") for first in (0, 3, 6)]
    assert mean_f1(data, unions, 15) > 0.75


def test_a_set_may_be_most_of_the_data():
    data, members = planted(2000, 20, 1800)
    assert mean_f1(data, [members], 8) > 0.95


@pytest.mark.parametrize("noise", [0, 0.02])
def test_many_near_copies_do_not_trap_it(digits, noise):
    data, classes = digits
    copied = np.r_[np.arange(len(data)), np.repeat([rows[0] for rows in classes], 60), np.full(3000, classes[9][20])]
    copies = data[copied] + np.random.default_rng(0).normal(0, noise, (len(copied), 64)) * data.std(0)
    answers = search_rows(copies, [rows[:8] for rows in classes[:9]])
    found = [np.setdiff1d(copied[rows_of(answer)], rows[:8]) for answer, rows in zip(answers, classes, strict=False)]
    assert np.mean([f1(rows, wanted[8:]) for rows, wanted in zip(found, classes, strict=False)]) > 0.75


def test_a_stray_value_does_not_mute_its_column():
    data = np.random.default_rng(0).standard_normal((600, 5))
    data[:100, 0] += 8
    data[300, 0] = 999999
    assert mean_f1(data, [np.arange(100)], 8) > 0.95


@pytest.mark.parametrize("members, count", [(4, 2), (5, 3), (7, 3)])
def test_ten_rows_are_enough(members, count):
    data = np.random.default_rng(members).standard_normal((10, 4))
    data[:members] += 8
    assert mean_f1(data, [np.arange(members)], count) == 1


def test_negatives_steer_away_from_a_neighbouring_class():
    data = np.random.default_rng(0).standard_normal((2000, 30))
    data[:200, :15] += 3
    data[100:200, 15:18] += 3.5
    np.save("data.npy", data)
    call = ["search", "data.npy", "--rows", listed(range(5))]
    plain, steered = (rows_of(kinscan_json(*call, *flags)) for flags in ([], ["--not-rows", listed(range(100, 110))]))
    assert f1(steered, range(5, 100)) > f1(plain, range(5, 100)) + 0.1


def test_copies_of_an_example_count_once():
    data, members = planted(500, 10, 60)
    assert search(data, data[[*members[:3], *members[:3]]])["rows"] == search(data, data[members[:3]])["rows"]
    assert search(data, data[[members[0]] * 4]) | {"examples": 0} == search(data, data[members[:1]]) | {"examples": 0}


def test_more_examples_than_are_fitted():
    data, members = planted(5000, 10, 1500, shift=2)
    answer = search(np.delete(data, members[:900], axis=0), data[members[:900]])
    assert abs(answer["count"] - 600) < 30 and answer["estimated_recall"] > 0.9 and "400" in answer["notes"][-1]


@pytest.mark.parametrize(
    "data, examples, note",
    [
        (np.ones((30, 3)), [[1, 1, 1], [2, 2, 2]], "score the same"),
        ([[1, 2]], [[1, 2]], "score the same"),
        (np.eye(9), np.full((2, 9), 1e4), "near an example"),
        (np.eye(9), np.full((2, 9), 3e38), "near an example"),
    ],
)
@pytest.mark.parametrize("flag", ["--exact", "--shortlist"])
def test_nothing_to_learn_gives_an_empty_result_and_says_why(data, examples, note, flag):
    answer = search(data, examples, flag)
    assert answer["rows"] == [] and note in answer["notes"][0]


@pytest.mark.parametrize("scale, offset", [(1e-30, 0), (1e30, 0), (1, 1e4), (np.geomspace(1e-9, 1e9, 13), 0)])
def test_units_do_not_matter(scale, offset):
    data, members = planted(800, 12, 80)
    data = np.c_[data, np.full(800, 3)]
    moved = data * scale + offset
    assert f1(rows_of(search(moved, moved[members[:8]])), rows_of(search(data, data[members[:8]]))) > 0.98


@pytest.mark.parametrize("flag", ["--exact", "--shortlist"])
def test_a_filter_only_filters(flag):
    data, labels = real("tabular")
    np.save("data.npy", data)
    Path("labels.csv").write_text("\n".join(["odd,label", *(f"r{i % 2},{label}" for i, label in enumerate(labels))]))
    call = ["search", "data.npy", "--metadata", "labels.csv", "--rows", "1,2,4,6,11", flag]
    whole, odd = kinscan_json(*call), kinscan_json(*call, "--where", "odd=r1")
    assert odd["rows"] == [match for match in whole["rows"] if match["row"] % 2] and odd["rows"]
    assert kinscan_json(*call, "--where", "odd=r1", "-k", 7)["rows"] == odd["rows"][:7]
    benign = kinscan_json(*call, "--where", "label=Benign")
    assert benign["count"] < 15 and benign["estimated_recall"] < 0.7
    assert not any(example["misfit"] for example in benign["examples"])


def test_a_cap_lowers_the_estimated_recall_by_the_probabilities_that_it_hides():
    data, members = planted(3000, 10, 1500, shift=2)
    whole, capped = (search_rows(data, [members[:8]], *flags)[0] for flags in ([], ["-k", 2]))
    share = probabilities_of(capped).sum() / probabilities_of(whole).sum()
    assert 0.005 > capped["estimated_recall"] == pytest.approx(whole["estimated_recall"] * share, rel=1e-4)
    assert "estimated recall 0.00;" not in kinscan("search", "data.npy", "--rows", listed(members[:8]), "-k", 2).stderr


def test_the_estimates_hold_on_data_that_they_were_not_fitted_on(digits):
    data, classes = digits
    classes = [np.roll(rows, 8 * turn) for rows in classes for turn in range(4)]
    errors, covered = [], []
    for answer, rows in zip(search_rows(data, [rows[:8] for rows in classes]), classes, strict=True):
        right = np.isin(rows_of(answer), rows)
        errors.append(
            [answer["estimated_precision"] - right.mean(), answer["estimated_recall"] - right.sum() / len(rows[8:])]
        )
        covered.append(answer["size_range"][0] <= len(rows[8:]) <= answer["size_range"][1])
    precision_bias, recall_bias = np.mean(errors, 0)
    # The probabilities are right over many data sets. On one as clean as this, they are on the cautious side.
    assert -0.2 < precision_bias < 0.05 and abs(recall_bias) < 0.1 and np.mean(covered) > 0.8


def test_an_uncertain_size_is_told_with_its_range():
    data, members = planted(2000, 30, 200)
    one, many = search_rows(data, [members[:1], members[:20]])
    assert "the size is uncertain: the set may have {} to {} rows".format(*one["size_range"]) in one["notes"][0]
    assert many["notes"] == []
