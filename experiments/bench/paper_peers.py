"""The paper's methods as numpy and scipy do them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import ndtr, rel_entr

from .cases import Case, Matrix, Reply, Rows, Search
from .peers import timed


def merged(distances: Matrix, rows: Rows, size: int) -> Rows:
    """The rows that are nearest to any example."""
    ordered = rows.ravel()[np.argsort(distances, axis=None)]
    return np.asarray(ordered[np.sort(np.unique(ordered, return_index=True)[1])[:size]])


def best_subset(p_values: Any) -> Rows:
    alphas = 0.5 * np.arange(1, 51) / 50
    count, width = p_values.shape
    first_levels = np.searchsorted(alphas, p_values, side="right") + 51 * np.arange(count)[:, None]
    counts = np.bincount(first_levels.ravel(), minlength=51 * count).reshape(count, 51).cumsum(axis=1)
    best, members = 0.0, np.empty(0, np.int64)
    for alpha, column in zip(alphas, counts.T, strict=False):
        histogram = np.bincount(column, minlength=width + 1)[::-1]
        totals = np.maximum(width * histogram.cumsum(), 1)
        shares = (histogram * np.arange(width, -1, -1)).cumsum() / totals
        scores = (shares > alpha) * totals * (rel_entr(shares, alpha) + rel_entr(1 - shares, 1 - alpha))
        if scores.max() > best * (1 + 1e-12):
            best, members = scores.max(), np.flatnonzero(column >= width - scores.argmax())
    return members


def paper_peers(case: Case) -> dict[str, tuple[str, Search]]:
    """The name and the search of a peer for each of kinscan's methods."""
    tree = cKDTree(case.vectors)

    def scan(examples: Rows, _size: int) -> Rows:
        kept = np.delete(np.arange(len(case.vectors)), examples)
        data = case.vectors[kept].astype(np.float64)
        mean, deviation = data.mean(axis=0), data.std(axis=0)
        dimensions = best_subset(ndtr((case.vectors[examples] - mean) / deviation).T)
        return np.asarray(kept[best_subset(ndtr((data - mean) / deviation)[:, dimensions])])

    def pre(examples: Rows, size: int) -> Rows:
        return np.asarray(tree.query(case.vectors[examples].mean(axis=0, dtype=np.float64), size)[1])

    def post(examples: Rows, size: int) -> Rows:
        distances, rows = tree.query(case.vectors[examples], size)
        return merged(distances, rows, size)

    def told(function: Callable[[Rows, int], Rows]) -> Search:
        return lambda query: Reply(*timed(function, query.examples, len(query.members)))

    return {"scan": ("numpy", told(scan)), "kdtree-pre": ("cKDTree", told(pre)), "kdtree-post": ("cKDTree", told(post))}
