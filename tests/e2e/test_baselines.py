"""Each baseline against scipy, scikit-learn or its definition."""

import numpy as np
import pytest
from scipy.signal import argrelmax
from scipy.spatial.distance import cdist
from scipy.stats import rankdata
from sklearn.preprocessing import StandardScaler, normalize
from sklearn.svm import LinearSVC
from vectors import f1, planted, real, rows_of, scores_of, search

K = 120


@pytest.fixture
def case():
    data, members = planted(1500, 24, 140, shift=0.7)
    data = data * np.linspace(0.2, 5, 24, dtype=np.float32) + 1
    data[:, 3] = 2
    np.save("negatives.npy", data[members[20:23]] + 1)
    return np.delete(data, members[:20], axis=0).astype(float), data[members[:20]].astype(float)


def assert_ranked_by(answer, scores):
    order = np.argsort(-scores, kind="stable")[:K]
    assert rows_of(answer) == list(order)
    assert scores_of(answer) == pytest.approx(scores[order], rel=1e-9)


def cosines(a, b):
    return 1 - cdist(a, b, "cosine")


@pytest.mark.parametrize("method", ["kdtree-pre", "kdtree-post", "kdtree-pre-z", "kdtree-post-z"])
def test_trees(case, method):
    data, examples = map(StandardScaler().fit(case[0]).transform, case) if method.endswith("z") else case
    points = examples.mean(axis=0, keepdims=True) if "pre" in method else examples
    assert_ranked_by(search(*case, "--method", method, "-k", K), -cdist(data, points).min(axis=1))


def test_cosine_mean(case):
    data, examples = case
    assert_ranked_by(search(*case, "--method", "cosine-mean", "-k", K), cosines(data, [examples.mean(0)])[:, 0])
    target = 2 * examples.mean(0) - np.load("negatives.npy").astype(float).mean(0)
    answer = search(*case, "--method", "cosine-mean", "-k", K, "--not-examples", "negatives.npy")
    assert_ranked_by(answer, cosines(data, [target])[:, 0])


def test_cosine_best(case):
    best, against = cosines(*case).max(axis=1), cosines(case[0], np.load("negatives.npy")).max(axis=1)
    plain = search(*case, "--method", "cosine-best", "-k", K)
    assert_ranked_by(plain, best)
    steered = search(*case, "--method", "cosine-best", "-k", K, "--not-examples", "negatives.npy")
    assert_ranked_by(steered, np.where(best > against, best, -2 - against))
    assert rows_of(steered) != rows_of(plain)


def test_rrf(case):
    ranks = rankdata(-cosines(*case), method="ordinal", axis=0)
    assert_ranked_by(search(*case, "--method", "rrf", "-k", K), np.where(ranks <= K, 1 / (60 + ranks), 0).sum(axis=1))


def test_autocut(case):
    distances = cdist(case[0], [case[1].mean(0)], "cosine")[:, 0]
    y = np.sort(distances)
    cut = argrelmax((y - y[0]) / (y[-1] - y[0]) - np.linspace(0, 1, len(y)))[0][0]
    assert rows_of(search(*case, "--method", "autocut")) == list(np.argsort(distances)[:cut])


@pytest.mark.parametrize("name, count", [("tabular", 16), ("ailuminate-minilm", 1), ("ailuminate-minilm", 64)])
def test_linear_svm(name, count):
    vectors, labels = real(name)
    drawn = np.flatnonzero(labels == labels[0])[:count]
    data, examples = np.delete(vectors, drawn, axis=0), vectors[drawn]
    training = normalize(np.vstack([examples, data]).astype(float))
    model = LinearSVC(C=0.1, class_weight="balanced", dual=False, tol=1e-9)
    scores = model.fit(training, np.arange(len(training)) < count).decision_function(training[count:])
    answer = search(data, examples, "--method", "linear-svm", "-k", K)
    assert scores_of(answer) == pytest.approx(scores[rows_of(answer)], abs=0.01 * np.ptp(scores))
    assert f1(rows_of(answer), np.argsort(-scores)[:K]) > 0.98


@pytest.mark.parametrize("method", ["cosine-mean", "cosine-best", "rrf", "linear-svm", "autocut"])
def test_zero_vectors_get_finite_scores(method):
    answer = search([[0, 0], [1, 0], [1, 1], [0, 0]], [[0, 0], [1, 0]], "--method", method, "-k", 4)
    assert answer["rows"] and np.isfinite(scores_of(answer)).all()
