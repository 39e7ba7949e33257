"""The method active-svm, against scikit-learn's LinearSVC with the same weights."""

from pathlib import Path

import numpy as np
import pytest
from conftest import kinscan_json
from experiment import make_data
from sklearn.svm import LinearSVC

VECTORS, LABELS = make_data()[0][:100], make_data()[1][:100]  # so few that every free row stands in for a no
EXAMPLES = np.flatnonzero(LABELS == "ant")[:3]
OTHERS = np.setdiff1d(range(len(LABELS)), EXAMPLES)


def search(answered, *flags):
    np.save("toy.npy", VECTORS)
    lines = [f"{row},{'yes' if LABELS[row] == 'ant' else 'no'}\n" for row in answered]
    Path("answers.csv").write_text("row,answer\n" + "".join(lines))
    examples = ",".join(map(str, EXAMPLES))
    return kinscan_json(
        "search", "toy.npy", "--rows", examples, "--method", "active-svm", "--answers", "answers.csv", *flags
    )


def decisions(rows, belongs, weights, cost):
    features = (VECTORS - VECTORS.mean(0)) / VECTORS.std(0) / np.sqrt(VECTORS.shape[1])
    model = LinearSVC(C=cost, dual=False, tol=1e-8).fit(features[rows], belongs, sample_weight=weights)
    return model.decision_function(features)


def test_without_answers_random_rows_stand_in_for_the_negatives():
    belongs = np.isin(range(len(LABELS)), EXAMPLES)
    negatives = len(OTHERS) / 5
    yes_weight = (negatives / 3) ** 0.75
    weights = np.where(belongs, yes_weight, 1 / 5) * (3 + negatives) / (3 * yes_weight + negatives)
    expected = decisions(np.arange(len(LABELS)), belongs, weights, cost=1)
    found = search([], "--ask", 5)
    assert {each["row"]: each["score"] for each in found["rows"]} == pytest.approx(
        {row: expected[row] for row in OTHERS if expected[row] > 0}, abs=0.01
    )
    doubts = np.abs(expected[[each["row"] for each in found["ask"]]])
    assert found["rows"] and doubts == pytest.approx(np.sort(np.abs(expected[OTHERS]))[:5], abs=0.01)


def test_relevance_sampling_weighs_the_classes_as_asreview_does():
    known, unknown = np.r_[EXAMPLES, OTHERS[:30]], OTHERS[30:]
    belongs = LABELS[known] == "ant"
    weights = np.where(belongs, 1, belongs.sum() / (9.724 * (~belongs).sum()))
    expected = decisions(known, belongs, weights / weights.mean(), cost=0.067)
    asked = [each["row"] for each in search(OTHERS[:30], "--ask", 10, "--sampling", "relevance")["ask"]]
    assert expected[asked] == pytest.approx(np.sort(expected[unknown])[::-1][:10], abs=0.005)
