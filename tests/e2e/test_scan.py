"""The scan against its definition in numpy, with p-values that are really computed."""

import numpy as np
import pytest
from conftest import kinscan, kinscan_json
from scipy.special import ndtr, rel_entr
from vectors import listed, planted, real, search


def best_prefix(p, steps):
    """Every prefix at every alpha. Returns the score, the alpha, the members and each row's counts."""
    alphas = 0.5 * np.arange(1, steps + 1) / steps
    counts = np.stack([(p < alpha).sum(axis=1) for alpha in alphas])
    totals = p.shape[1] * np.arange(1, len(p) + 1)
    shares = np.cumsum(-np.sort(-counts, axis=1), axis=1) / totals
    grid = alphas[:, None]
    scores = (shares > grid) * totals * (rel_entr(shares, grid) + rel_entr(1 - shares, 1 - grid))
    level, last = np.argwhere(scores >= scores.max() * (1 - 1e-12))[0]
    order = np.lexsort((np.arange(len(p)), -counts.sum(axis=0), -counts[level]))
    return scores[level, last], alphas[level], order[: last + 1], counts[level]


def check(answer, data, examples, tail, candidates=None, steps=50):
    data, examples = data.astype(float), examples.astype(float)
    signs = {"lower": [1], "upper": [-1], "both": [1, -1]}[tail]
    p_data, p_examples = (
        np.hstack([ndtr(s * (x - data.mean(0)) / data.std(0)) for s in signs]) for x in (data, examples)
    )
    columns = np.sort(best_prefix(p_examples.T, steps)[2])
    width = data.shape[1]
    names = [(column % width, "lower" if signs[column // width] > 0 else "upper") for column in columns]
    assert [(each["index"], each["tail"]) for each in answer["dimensions"]] == names
    candidates = np.arange(len(data)) if candidates is None else candidates
    score, alpha, members, counts = best_prefix(p_data[candidates][:, columns], steps)
    assert answer["rows"] == [{"row": candidates[i], "score": counts[i]} for i in members]
    assert (answer["score"], answer["alpha"]) == pytest.approx((score, alpha), rel=1e-9)


@pytest.mark.parametrize(
    "name, count, tail",
    [
        ("tabular", 1, "lower"),
        ("tabular", 64, "upper"),
        ("persona", 8, "both"),
        ("ailuminate", 2, "lower"),
        ("mnist", 16, "both"),
        ("fashion-mnist", 4, "lower"),
    ],
)
def test_real_data(name, count, tail):
    data, labels = real(name)
    drawn = np.random.default_rng(count).choice(np.flatnonzero(labels == labels[0]), count, replace=False)
    rest = np.delete(data, drawn, axis=0)
    check(search(rest, data[drawn], "--method", "scan", "--tail", tail), rest, data[drawn], tail)


def test_example_rows_count_in_the_moments_but_are_no_candidates():
    data, members = planted(700, 12, 90)
    np.save("data.npy", data)
    answer = kinscan_json("search", "data.npy", "--rows", listed(members[:5]), "--method", "scan-both")
    check(answer, data, data[members[:5]], "both", np.setdiff1d(np.arange(700), members[:5]))


@pytest.mark.parametrize(
    "start, indexed, steps", [(0, True, 50), (100_000, True, 50), (197_000, False, 50), (100_000, False, 70)]
)
def test_the_sweep_may_guess_the_wrong_alpha(start, indexed, steps):
    """Too many rows to keep every alpha's counts. The wanted ones lie together, so most tiles know nothing of them."""
    data = np.random.default_rng(1).standard_normal((200_000, 24), dtype=np.float32)
    data[start : start + 3000] -= 2
    np.save("data.npy", data)
    np.save("examples.npy", examples := data[start : start + 8])
    if indexed:
        kinscan("index", "data.npy", "-o", "data.kin")
    flags = ["--examples", "examples.npy", "--method", "scan", "--alpha-steps", steps]
    answer = kinscan_json("search", "data.kin" if indexed else "data.npy", *flags)
    assert len(answer["dimensions"]) > 16
    check(answer, data, examples, "lower", steps=steps)


def test_every_kernel_and_thread_count_prints_the_same():
    data, members = planted(20_001, 37, 900)
    np.save("data.npy", data)
    best = kinscan("--version").stdout.split("(")[1].split()[0]
    kernels = ["scalar", "avx2", "avx512"]
    for method in (["scan-both"], ["kdtree-post-z", "-k", 500]):
        call = ["search", "data.npy", "--rows", listed(members[:7]), "--format", "json", "--method", *method]
        outputs = {
            kinscan(*call, "--threads", threads, env={"KINSCAN_KERNEL": kernel}).stdout
            for kernel in kernels[: kernels.index(best) + 1]
            for threads in (1, 3)
        }
        assert len(outputs) == 1
    assert "neon" in kinscan("--version", env={"KINSCAN_KERNEL": "neon"}, status=2).stderr


def test_examples_that_are_unusual_nowhere_give_an_empty_result():
    data, _ = planted(50, 3, 5)
    answer = search(data, [[9, 9, 9]], "--method", "scan")
    assert (answer["rows"], answer["dimensions"], answer["score"]) == ([], [], 0)
    assert "no dimension" in answer["notes"][0]


@pytest.mark.parametrize("members, warned", [(60, True), (9000, False)])
def test_a_result_far_larger_than_the_ranks_suggest_gets_a_warning(members, warned):
    data, chosen = planted(30_000, 96, members, shift=0.8)
    answer = search(data, data[chosen[:16]], "--method", "scan")
    assert any("far larger" in note for note in answer["notes"]) == warned
