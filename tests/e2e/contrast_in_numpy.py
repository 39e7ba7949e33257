"""contrast as docs/methods.md states it, with dense matrices and real refits, for data of which nothing is sampled.

That means at most 64 columns, at most 256 rows, 8,192 values, and no near-copies. The examples are not rows.
"""

import json
import re
from types import SimpleNamespace

import numpy as np
from conftest import ROOT
from scipy.spatial.distance import cdist, pdist
from scipy.special import expit, logit, softmax
from scipy.stats import rankdata

TIES = softmax(-np.arange(6) / 3)


def points_of(data, vectors):
    centre = np.sort(data, 0)[len(data) // 2]
    deviations = np.abs(data - centre)
    typical = np.array([np.sort(column[column > 0])[(column > 0).sum() // 2] for column in deviations.T])
    width = 2.5 * np.minimum(deviations, 20 * typical).mean(0)
    weights = np.minimum((deviations > 0).mean(0) / 0.1, 1)

    def compress(values):
        held = np.clip((values - centre) / width, -16, 16)
        return held / np.sqrt(1 + np.abs(held) / 2)

    return (compress(vectors) - compress(data).mean(0)) / compress(data).std(0) * np.sqrt(weights / weights.sum() / 2)


def ties_of(points, landmarks):
    ties = np.zeros((len(points), len(landmarks)))
    np.put_along_axis(ties, np.argsort(cdist(points, landmarks))[:, :6], TIES, axis=1)
    return ties


def regression(points, count, kept):
    """Every point's score by the examples in `kept`, with the ridge of all `count` examples."""
    anchors, rows = np.r_[kept, count : len(points)], len(points) - count
    kernel = np.exp(-cdist(points, points[anchors], "sqeuclidean"))
    ridge = 0.2 / count**0.8 * np.where(anchors < count, count, rows)
    return kernel @ np.linalg.solve(kernel[anchors] + np.diag(ridge), anchors < count)


def walks(ties, count):
    """Every point's score by each example alone."""
    links = ties[count:].T @ ties[count:]
    assert (links > 0).sum(1).max() <= 32, "no link may be dropped"
    restart, seeds = 0.015 * count**0.5, (ties[:count] / np.sqrt(links.sum(1))).T
    values = seeds
    for _ in range(20):
        values = restart * seeds + (1 - restart) * (links / links.sum(1, keepdims=True)) @ values
    return ties @ np.sqrt(values)


def rank(data, examples):
    count, rows = len(examples), len(data)
    points = points_of(data, np.vstack([examples, data]))
    assert pdist(points[count:], "sqeuclidean").min() > 0.001, "every row must be a landmark"
    ties = ties_of(points, points[count:])
    each = walks(ties, count)

    def both(kept):
        return np.array([regression(points, count, kept), each[:, kept].sum(1)])

    scores = both(np.arange(count))[:, count:]
    without = [both(np.delete(np.arange(count), i)) for i in range(count)]
    held_out = np.array([(other[:, count:] > other[:, [i]]).sum(1) for i, other in enumerate(without)]).T
    odds = [0.25, 0.75] * np.exp(-np.sqrt(count - 1) * np.log(held_out + 10).mean(1))
    shares, ranks = odds / odds.sum(), rankdata(-scores, axis=1) - 1
    gaps = -np.diff(np.sort(scores[0])[::-1]) / scores[0].std()
    gap_costs = np.r_[0, 6 * (gaps - 0.15).clip(0).cumsum()]
    costs = shares @ np.log(1 + ranks / 3) + gap_costs[ranks[0].astype(int)]
    held_costs = shares @ np.log(1 + held_out / 3) + gap_costs[(held_out[0] - 1).clip(0)]
    joint, held_joint = (1 - each / (np.log(1 + rows / 3) + gap_costs[-1]) for each in (costs, held_costs))
    return SimpleNamespace(
        scores=joint,
        example_scores=held_joint,
        cliffs=np.r_[0, np.diff(np.sort(costs)), 0] * np.arange(rows + 1),
        walk_share=shares[1],
        by_kind=scores,
        ranks=ranks,
        ties=ties[count:],
        order=np.argsort(-joint, kind="stable"),
    )


def profile(ranking):
    """Each quarter's size, whether that repeats a later one, and the conductance and separation at every size."""
    rows, ties, scores = len(ranking.order), ranking.ties[ranking.order], ranking.by_kind[0][ranking.order]
    joins = ties / ties.sum(0) @ ties.T * (1 - np.eye(rows))
    conductance, separation = np.ones(rows + 1), np.zeros(rows + 1)
    for k in range(1, rows):
        conductance[k] = joins[:k, k:].sum() * joins.sum() / joins[:k].sum() / joins[k:].sum()
        separation[k] = k * (rows - k) / rows**2 * (scores[:k].mean() - scores[k:].mean()) ** 2 / scores.var()
    ends = np.floor(rows * expit(np.arange(3.5, -np.log(rows + 1), -0.25)[::-1] + 0.125)).astype(int)
    quarters = [np.arange(low + 1, high + 1) for low, high in zip([0, *ends], ends, strict=False)]
    sharpness = separation * (1 + (ranking.cliffs - 10).clip(0)) / (conductance + 0.01)
    sizes = [q[sharpness[q].argmax()] if len(q) else end + 1 for q, end in zip(quarters, ends, strict=True)]
    return np.array(sizes), np.array([len(q) == 0 for q in quarters]), conductance, separation


def views(curve):
    steps = np.arange(len(curve))
    peaks = [curve - softmax(-0.5 * ((steps[:, None] - steps) / width) ** 2, axis=1) @ curve for width in (1.5, 4)]
    return [curve, *peaks, np.maximum.accumulate(curve) - curve, np.maximum.accumulate(curve[::-1])[::-1] - curve]


def evidence(ranking):
    """The sizes, and a row of terms for each."""
    sizes, repeats, conductance, separation = profile(ranking)
    rows, count = len(ranking.order), len(ranking.example_scores)
    highest = np.sort(ranking.by_kind[0])[::-1] - ranking.by_kind[0].mean()
    log_walk = np.log(ranking.by_kind[1][ranking.order])

    def around(values, before, after):
        ends = sizes[np.minimum(np.arange(len(sizes)) + after, len(sizes) - 1)]
        earlier = [[0, *sizes[: max(i + 1 - before, 0)]] for i in range(len(sizes))]
        return np.array(
            [values[max(k for k in e if k < end) : end].mean() for e, end in zip(earlier, ends, strict=True)]
        )

    lead = np.array([highest[:k].mean() for k in sizes]).clip(1e-3 * highest.std())
    ends = logit(sizes / (rows + 1))
    places = logit(((ranking.scores > ranking.example_scores[:, None]).sum(1) + 1) / (rows + 1))

    def holds(shift):
        return expit(3 * (ends[:, None] + shift - places))

    curves = [
        -np.log(conductance[sizes] + 0.01),
        np.log(separation[sizes] + 0.001),
        np.log((ranking.ranks.max(0) < sizes[:, None]).sum(1) / sizes + 0.05),
        np.log((around(highest, 1, 0) - around(highest, 0, 1)).clip(0) / lead + 0.03),
        np.log((around(log_walk, 2, 0) - around(log_walk, 0, 2)).clip(0) + 0.05),
        np.log(0.95 * holds(0) * rows / sizes[:, None] + 0.05).mean(1),
    ]
    level = around(highest, 1, 1)
    plain = [ends, sizes / rows, np.log(sizes), sizes**-0.5, np.log(1 + count / sizes)]
    plain += [np.full(len(sizes), value) for value in (np.log(count), 1 / count, ranking.walk_share)]
    plain += [separation[sizes], (level / lead).clip(-2, 2), np.log((level / highest.std()).clip(0, 20) + 0.5)]
    plain += [2 * holds(shift).mean(1) - 1 for shift in (-1, 0, 1)]
    plain += [
        (ends - places.mean()).clip(-5, 5),
        (ends - places.max()).clip(-4, 4),
        np.log(1 + ranking.cliffs[sizes] / 10),
    ]
    return sizes[~repeats], np.array([*(view for curve in curves for view in views(curve)), *plain]).T[~repeats]


def read_weights():
    text = re.sub(r"/\*.*?\*/", "", (ROOT / "src/contrast/weights.inc").read_text())
    listed = re.sub(r",\s*]", "]", "[" + text.replace("{", "[").replace("}", "]") + "]")
    return [np.array(part) for part in json.loads(listed)]


def search(data, examples):
    """What the command's JSON should hold."""
    ranking = rank(data.astype(float), examples.astype(float))
    sizes, terms = evidence(ranking)
    size_layer, size_output, member_layer, member_output, beyond_factor = read_weights()

    def network(layer, output, inputs):
        sums = inputs @ layer[:, :-1].T + layer[:, -1]
        return sums * expit(sums), (sums * expit(sums)) @ output[:-1] + output[-1]

    units, outputs = network(size_layer, size_output, terms)
    chances = softmax(outputs)
    size = sizes[(2 * np.minimum.outer(sizes, sizes) / np.add.outer(sizes, sizes) @ chances).argmax()]
    reaches = logit(chances[::-1].cumsum()[::-1].clip(0.001, 0.999))
    inputs = np.c_[units, np.tile(chances @ units, (len(sizes), 1)), reaches / 3, np.log(size / sizes).clip(-5, 5) / 2]
    by_size = np.minimum.accumulate(expit(network(member_layer, member_output, inputs)[1]))
    probabilities = by_size[np.searchsorted(sizes, np.arange(len(data)), "right").clip(max=len(sizes) - 1)]
    inside, beyond = probabilities[:size].sum(), probabilities[size:].sum()
    return SimpleNamespace(
        rows=ranking.order[:size],
        scores=ranking.scores[ranking.order[:size]],
        example_scores=ranking.example_scores,
        probabilities=probabilities[:size],
        estimated_recall=inside / (inside + beyond_factor * beyond),
        size_range=sizes[np.searchsorted(chances.cumsum(), [0.1, 0.9])],
    )
