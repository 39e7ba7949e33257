"""What answers do to a search, which rows it asks about, and the sample that checks it."""

from pathlib import Path

import numpy as np
import pytest
from conftest import kinscan, kinscan_json
from vectors import f1, listed, planted, real, rows_of


def answered(data, examples, *flags, yes=(), no=(), skip=(), **options):
    lines = [f"{row},{word}" for word, rows in (("yes", yes), ("no", no), ("skip", skip)) for row in rows]
    Path("answers.csv").write_text("\n".join(["row,answer", *lines]))
    return kinscan_json("search", data, "--rows", listed(examples), "--answers", "answers.csv", *flags, **options)


def questions_of(result):
    return [question["row"] for question in result["ask"]]


def clusters(rows, count, dimensions=8):
    """Saves well separated clusters as data.npy, and returns each row's."""
    random = np.random.default_rng(0)
    labels = random.integers(count, size=rows)
    centres = 4 * random.standard_normal((count, dimensions))
    np.save("data.npy", (centres[labels] + random.standard_normal((rows, dimensions))).astype(np.float32))
    return labels


@pytest.mark.parametrize("flags", [[], ["--method", "scan"], ["--method", "cosine-mean", "-k", 30]])
def test_answers_are_facts_however_unlikely(flags):
    data, members = planted(400, 12, 40)
    np.save("data.npy", data)
    strangers = np.setdiff1d(np.arange(400), members)[:2]
    found = rows_of(answered("data.npy", members[:5], *flags, yes=strangers, no=members[5:8]))
    assert found[:2] == strangers.tolist() and not set(found) & set(members[:8])
    assert len(found) == len(set(found)) and len(set(found) & set(members)) > 15
    assert "-k" not in flags or len(found) == 30


def test_asking_and_skipping_change_nothing_and_no_row_is_asked_twice():
    labels = clusters(300, 5)
    examples = np.flatnonzero(labels == 0)[:3]
    plain, asking = answered("data.npy", examples), answered("data.npy", examples, "--ask", 7)
    skipping = answered("data.npy", examples, "--ask", 1000, skip=questions_of(asking))
    assert plain["rows"] == asking["rows"] == skipping["rows"]
    assert sorted([*examples, *questions_of(asking), *questions_of(skipping)]) == list(range(300))


def test_a_review_learns_a_set_that_is_no_cluster_and_knows_how_well():
    data = np.random.default_rng(1).standard_normal((1500, 4), dtype=np.float32)
    np.save("data.npy", data)
    members = np.flatnonzero(data[:, 0] > 0.7)
    examples, wanted, known, scores = members[:3], members[3:], [], []
    for _ in range(6):
        answers = {"yes": np.intersect1d(known, members), "no": np.setdiff1d(known, members)}
        result = answered("data.npy", examples, "--ask", 10, **answers)
        known += questions_of(result)
        scores.append(f1(rows_of(result), wanted))
    assert scores[0] < 0.8 and scores[-1] > 0.92
    assert result["estimated_recall"] == pytest.approx(np.isin(wanted, rows_of(result)).mean(), abs=0.08)
    assert result["estimated_precision"] == pytest.approx(np.isin(rows_of(result), wanted).mean(), abs=0.08)


def test_copies_of_one_row_are_not_asked_about_together():
    np.save("data.npy", np.repeat(np.random.default_rng(2).standard_normal((60, 5), dtype=np.float32), 4, axis=0))
    result = answered("data.npy", [0, 4, 8], "--ask", 10, no=[100], yes=[200])
    assert len({row // 4 for row in questions_of(result)}) == 10


def test_relevance_sampling_asks_about_the_likeliest_rows():
    labels = clusters(500, 5)
    members = np.flatnonzero(labels == 1)
    result = answered("data.npy", members[:3], "--ask", 6, "--sampling", "relevance", yes=members[3:5])
    assert questions_of(result) == rows_of(result)[2:8]


@pytest.mark.parametrize("others", [20, 600])
def test_a_distant_cluster_that_is_answered_yes_is_found_whole_without_scoring_every_row(others):
    labels = clusters(20_000, 40)
    near, far = np.flatnonzero(labels == 0), np.flatnonzero(labels == 1)
    answers = {"yes": far[:6], "no": np.flatnonzero(labels > 1)[:others]}
    found, exact = (rows_of(answered("data.npy", near[:4], *flags, **answers)) for flags in ([], ["--exact"]))
    assert np.isin(far, found).mean() > 0.97 and f1(found, [*near[4:], *far]) > 0.9 and f1(found, exact) > 0.97


def test_a_filter_only_filters_and_a_narrow_one_still_has_questions():
    labels = clusters(10_000, 20)
    members, rare = np.flatnonzero(labels == 0), np.flatnonzero(labels > 0)[:4]
    kinds = np.where(np.arange(10_000) % 2, "odd", "even")
    kinds[rare] = "rare"
    Path("kinds.csv").write_text("\n".join(["kind", *kinds]))
    answers = {"yes": members[3:9], "no": np.flatnonzero(labels > 0)[10:20]}
    whole, odd, few = (
        answered("data.npy", members[:3], "--metadata", "kinds.csv", "--ask", 5, *flags, **answers)
        for flags in ([], ["--where", "kind=odd"], ["--where", "kind=rare"])
    )
    assert rows_of(odd) == [row for row in rows_of(whole) if kinds[row] == "odd"]
    assert set(kinds[questions_of(odd)]) == {"odd"} and sorted(questions_of(few)) == rare.tolist()


@pytest.mark.parametrize("data", [np.ones((9, 3)), np.arange(5.0)[:, None], np.diag([3e38, -3e38, 1, 1e-40, 0, 2])])
def test_degenerate_data_gives_sound_probabilities(data):
    np.save("data.npy", data.astype(np.float32))
    result = answered("data.npy", [0], "--ask", 9, yes=[1], no=[2])
    assert rows_of(result)[0] == 1 and sorted(questions_of(result)) == list(range(3, len(data)))
    assert all(0 <= match["probability"] <= 1 for match in result["rows"])


def test_contradicting_an_example_is_refused():
    clusters(50, 2)
    Path("answers.csv").write_text("row,answer\n1,yes\n2,no\n")
    for flags, cause in ((["--rows", "2,3"], "is an example"), (["--rows", "3", "--not-rows", "1"], "is a negative")):
        assert cause in kinscan("search", "data.npy", *flags, "--answers", "answers.csv", status=1).stderr


def test_a_check_stands_for_every_unanswered_row_and_a_larger_one_extends_it():
    data, labels = real("tabular")
    np.save("data.npy", data)
    members = np.flatnonzero(labels == labels[0])
    small, large = (
        answered("data.npy", members[:4], "--check", size, yes=members[4:7])["check"]["rows"] for size in (20, 60)
    )
    assert [each["row"] for each in small] == [each["row"] for each in large[:20]]
    assert not {each["row"] for each in large} & set(members[:7])
    for sample in (small, large):
        assert sum(1 / each["inclusion_probability"] for each in sample) == pytest.approx(len(data) - 7, rel=1e-4)


def test_a_check_tells_of_answers_that_are_not_about_its_sample():
    clusters(200, 3)
    sample = [each["row"] for each in answered("data.npy", [0, 1], "--check", 10)["check"]["rows"]]
    stray = min(set(range(2, 200)) - set(sample))
    Path("check.csv").write_text(f"row,answer\n{sample[0]},yes\n{stray},no\n")
    check = answered("data.npy", [0, 1], "--check", 10, "--check-answers", "check.csv")["check"]
    assert check["answer_count"] == 1 and "the sample lacks 1 of these 2 rows" in check["notes"][0]
