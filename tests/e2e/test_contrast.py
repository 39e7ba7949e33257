"""contrast: against its definition in numpy, on planted and real classes, and on awkward input."""

import numpy as np
import pytest
from conftest import kinscan, kinscan_json
from scipy.spatial.distance import cdist
from scipy.special import expit, logit
from sklearn.datasets import load_digits
from vectors import f1, listed, planted, real, rows_of, scores_of, search


def fit(kernel, losses, targets, ridge, graph):
    return np.linalg.solve((np.diag(losses) + graph) @ kernel + ridge * np.eye(len(losses)), losses * targets)


def one_pass(kernel, count, background_losses, ridge, graph):
    """The rows' scores and the examples' ranks, each by a real refit without it. Every row is background."""
    losses = np.r_[np.full(count, 1 / count), background_losses / background_losses.sum()]
    targets = np.where(np.arange(len(losses)) < count, 1, -1)
    ranks = []
    for example in range(count):
        scores = kernel @ fit(kernel, losses * (np.arange(len(losses)) != example), targets, ridge, graph)
        ranks.append((scores[count:] > scores[example]).sum())
    return kernel[count:] @ fit(kernel, losses, targets, ridge, graph), np.array(ranks)


def weigh_sizes(scores, ranks):
    total, root = len(scores), len(ranks) ** 0.5
    sizes = np.geomspace(2, 0.9 * total, 96)
    shares = sizes / total

    def near(share, step):
        return np.interp(total * expit(logit(share) + step), np.arange(total) + 0.5, -np.sort(-scores))

    member = expit(3 * (logit(shares) - logit((ranks[:, None] + 1) / (total + 2))))
    widths = np.diff(np.r_[0, (shares[1:] + shares[:-1]) / 2, 1])
    mass = widths @ expit(3 * (logit(shares) - logit(shares)[:, None]))
    evidence = 12 * shares - np.log(sizes) - 18 / sizes**0.5
    evidence += 4 * np.log(near(shares, -0.25) - near(shares, 0.25) + 1e-5 * np.ptp(scores))
    evidence += np.log(0.95 * member / mass + 0.05).sum(0) / root + root / 2 * np.log(
        (member.sum(0) + 0.5) ** 2 / shares
    )
    chances = np.exp(evidence) / np.exp(evidence).sum()
    share = np.exp(chances @ np.log(shares))
    return sizes, chances, (near(share, -0.25) + near(share, 0.25)) / 2


def test_it_is_what_the_manual_says():
    """On so few rows nothing is sampled, and every stratum is one row."""
    vectors, members = planted(105, 9, 35, shift=0.9)
    vectors *= np.geomspace(0.1, 10, 9, dtype=np.float32)
    data, examples = np.delete(vectors, members[:5], axis=0).astype(float), vectors[members[:5]]
    scale = 1 / np.maximum(data.std(0), np.median(data.std(0)))
    points = np.vstack([examples, data]) * scale
    kernel = np.exp(-cdist(points, points, "sqeuclidean") / (2 * (data * scale).var(0).sum()))
    scores, ranks = one_pass(kernel, 5, np.ones(100), 0.3 / 5**0.8, 0)
    sizes, chances, _ = weigh_sizes(scores, ranks)
    losses = np.interp(1.3 * (np.argsort(np.argsort(-scores)) + 1), sizes, chances.cumsum()) + 0.01
    edges = np.zeros((105, 105))
    np.put_along_axis(edges[5:, 5:], np.argsort(-kernel[5:, 5:])[:, 1:7], 1 / 12 / 100, axis=1)
    graph = 100 / 5**0.8 * (np.diag((edges + edges.T).sum(1)) - edges - edges.T)
    scores, ranks = one_pass(kernel, 5, losses, 0.1 / 5**0.8, graph)
    expected = np.argsort(-scores)[: (scores >= weigh_sizes(scores, ranks)[2]).sum()]
    answer = search(data, examples)
    assert rows_of(answer) == list(expected) and len(expected) > 10
    assert scores_of(answer) == pytest.approx(scores[expected], abs=1e-4)
    assert answer["estimated_recall"] == np.mean(ranks < len(expected))


@pytest.mark.parametrize("members", [60, 600, 12_000])
def test_planted_classes_are_found_with_and_without_the_shortlist(members):
    data, chosen = planted(30_000, 256, members, shift=0.6)
    np.save("data.npy", data)
    kinscan("index", "data.npy", "-o", "data.kin")
    call = ["--rows", listed(chosen[:16])]
    short, exact = (rows_of(kinscan_json("search", "data.kin", *call, *flags)) for flags in ([], ["--exact"]))
    assert f1(exact, chosen[16:]) > 0.95 and f1(short, exact) > 0.99
    assert rows_of(kinscan_json("search", "data.npy", *call, "--threads", 1)) == short


def test_the_shortlist_keeps_up_on_real_classes():
    data, labels = real("persona14-minilm")
    np.save("data.npy", data)
    losses = []
    for label in np.unique(labels)[::2]:
        members = np.flatnonzero(labels == label)
        call = ["search", "data.npy", "--rows", listed(members[:8])]
        exact, short = (f1(rows_of(kinscan_json(*call, flag)), members[8:]) for flag in ("--exact", "--shortlist"))
        losses.append(exact - short)
    assert np.mean(losses) < 0.01


def test_it_beats_the_trees_on_data_that_it_was_not_tuned_on():
    data, labels = load_digits(return_X_y=True)
    ours, theirs = [], []
    for digit in range(10):
        drawn = np.random.default_rng(digit).choice(np.flatnonzero(labels == digit), 16, replace=False)
        rest, wanted = np.delete(data, drawn, axis=0), np.flatnonzero(np.delete(labels, drawn) == digit)
        ours.append(f1(rows_of(search(rest, data[drawn])), wanted))
        theirs.append(f1(rows_of(search(rest, data[drawn], "-m", "kdtree-post", "-k", len(wanted))), wanted))
    assert np.mean(ours) > np.mean(theirs) > 0.8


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
    assert search(data, data[[members[0]] * 4])["estimated_recall"] is None


def test_more_examples_than_are_fitted():
    data, members = planted(5000, 10, 1500, shift=2)
    answer = search(np.delete(data, members[:900], axis=0), data[members[:900]])
    assert abs(answer["count"] - 600) < 30 and answer["estimated_recall"] > 0.95 and "400" in answer["notes"][0]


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


@pytest.mark.parametrize("scale, offset", [(1e-30, 0), (1e30, 0), (1, 1e5)])
def test_units_do_not_matter(scale, offset):
    data, members = planted(800, 12, 80)
    data = np.c_[data, np.full(800, 3)]
    moved = data * scale + offset
    assert f1(rows_of(search(moved, moved[members[:8]])), rows_of(search(data, data[members[:8]]))) > 0.98
