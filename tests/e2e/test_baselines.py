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
BY_COSINE_TOLD_K = ["cosine-mean", "cosine-best", "rrf", "linear-svm"]
BY_COSINE_WITHOUT_K = ["autocut", "cosine-threshold", "autocut-top"]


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


def mean_cosines(rows, examples, negatives=None):
    """Qdrant's average_vector, on the unit vectors that it stores."""
    target = normalize(examples).mean(0)
    if negatives is not None:
        target = 2 * target - normalize(negatives).mean(0)
    return cosines(rows, [target])[:, 0]


@pytest.fixture(params=["no negatives", "negatives"])
def steering(request, case):
    """The negatives, or None, and the flags that pass them."""
    if request.param == "no negatives":
        return None, []
    return np.load("negatives.npy").astype(float), ["--not-examples", "negatives.npy"]


def test_cosine_mean(case, steering):
    negatives, flags = steering
    assert_ranked_by(search(*case, "--method", "cosine-mean", "-k", K, *flags), mean_cosines(*case, negatives))


@pytest.mark.parametrize("method", [*BY_COSINE_TOLD_K, *BY_COSINE_WITHOUT_K])
def test_the_length_of_an_example_does_not_matter(case, method):
    data, examples = case
    stretched = examples * 2.0 ** np.arange(-10, 10)[:, None]
    plain = rows_of(search(data, examples, "--method", method, "-k", K))
    assert plain and rows_of(search(data, stretched, "--method", method, "-k", K)) == plain


@pytest.mark.parametrize("count", [1, 2, 20])
def test_cosine_threshold(case, steering, count):
    data, examples, (negatives, flags) = case[0], case[1][:count], steering
    scores = mean_cosines(data, examples, negatives)
    if count == 1:
        threshold = (scores.mean() + scores.max()) / 2
    else:
        threshold = np.mean([mean_cosines(examples[[i]], np.delete(examples, i, 0), negatives) for i in range(count)])
    expected = np.argsort(-scores)[: np.sum(scores >= threshold)]
    assert 0 < len(expected) < len(data)
    assert rows_of(search(data, examples, "--method", "cosine-threshold", *flags)) == list(expected)


def test_cosine_threshold_finds_copies_or_nothing():
    data = [[1, 0, 0], [0.3, 0.7, 0.1], [0, 1, 0]]
    assert rows_of(search(data, [data[1]] * 3, "--method", "cosine-threshold")) == [1]
    assert rows_of(search(data, [[0, 0, 1], [0, 0.1, 1]], "--method", "cosine-threshold")) == []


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


@pytest.mark.parametrize(
    "flags, length, jump",
    [(["autocut"], None, 1), (["autocut-top"], 100, 3), (["autocut-top", "-k", 700], 700, 3)],
)
def test_autocut(case, flags, length, jump):
    distances = 1 - mean_cosines(*case)
    y = np.sort(distances)[:length]
    cut = argrelmax((y - y[0]) / (y[-1] - y[0]) - np.linspace(0, 1, len(y)))[0][jump - 1]
    assert rows_of(search(*case, "--method", *flags)) == list(np.argsort(distances)[:cut])


def test_autocut_top_keeps_a_list_with_too_few_jumps(case):
    assert rows_of(search(*case, "--method", "autocut-top", "-k", 5)) == list(np.argsort(-mean_cosines(*case))[:5])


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


@pytest.mark.parametrize("method", [*BY_COSINE_TOLD_K, *BY_COSINE_WITHOUT_K])
def test_zero_vectors_get_finite_scores(method):
    answer = search([[0, 0], [1, 0], [1, 1], [0, 0]], [[0, 0], [1, 0]], "--method", method, "-k", 4)
    assert answer["rows"] and np.isfinite(scores_of(answer)).all()
