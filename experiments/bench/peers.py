"""BLAS and FAISS. Each searches for the mean of the examples, and is told the true size of their class."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import faiss
import numpy as np
from threadpoolctl import threadpool_limits

from .cases import Case, Matrix, Query, Reply, Search
from .ours import Cost

# Recipes for faiss.index_factory.
INVERTED = "IVF1000,RaBitQfs"
APPROXIMATE = ("RaBitQfs", "PQ96x4fs", INVERTED)
PROBED_LISTS = 64
TRAINING_ROWS = 50_000  # FAISS asks for at least 39 for each list
DEFAULT_BLAS_THRESHOLD = faiss.cvar.distance_compute_blas_threshold


def timed(function: Callable[..., Any], *arguments: object) -> tuple[float, Any]:
    start = time.perf_counter()
    result = function(*arguments)
    return 1000 * (time.perf_counter() - start), result


def use_threads(threads: int) -> None:
    threadpool_limits(threads)
    faiss.omp_set_num_threads(threads)


def read_bandwidth(vectors: Matrix, threads: int) -> float:
    """Gigabytes a second of the fastest plain pass over the matrix: a maximum, or a product."""
    use_threads(threads)
    with ThreadPoolExecutor(threads) as pool:
        parts = np.array_split(vectors.view(np.int32), threads)
        passes = [lambda: list(pool.map(np.max, parts)), lambda: vectors @ vectors[0]]
        return vectors.nbytes / min(timed(each)[0] for each in passes * 3) / 1e6


def sgemv(case: Case) -> Search:
    """Only the product is timed, not picking the best rows."""
    offsets = 0 if case.by_inner_product else np.einsum("ij,ij->i", case.vectors, case.vectors) / 2

    def search(query: Query) -> Reply:
        milliseconds, products = timed(np.matmul, case.vectors, case.vectors[query.examples].mean(axis=0))
        size = len(query.members)
        return Reply(milliseconds, np.argpartition(offsets - products, size - 1)[:size])

    return search


def faiss_search(case: Case, index: Any) -> Search:
    def search(query: Query) -> Reply:
        mean = case.vectors[query.examples].mean(axis=0, keepdims=True)
        milliseconds, (_, [rows]) = timed(index.search, mean, len(query.members))
        return Reply(milliseconds, rows[rows >= 0])  # -1 fills the places that the probed lists could not

    return search


def flat(case: Case) -> Search:
    """FAISS chooses between its own loops and BLAS by a threshold. Both are tried, and the faster counts."""
    metric = faiss.METRIC_INNER_PRODUCT if case.by_inner_product else faiss.METRIC_L2
    index = faiss.IndexFlat(case.vectors.shape[1], metric)
    index.add(case.vectors)
    attempt = faiss_search(case, index)

    def search(query: Query) -> Reply:
        replies = []
        for threshold in (1 << 30, 0):
            faiss.cvar.distance_compute_blas_threshold = threshold
            replies.append(attempt(query))
        faiss.cvar.distance_compute_blas_threshold = DEFAULT_BLAS_THRESHOLD
        return min(replies, key=lambda reply: reply.milliseconds)

    return search


def approximate(case: Case, recipe: str, threads: int) -> tuple[Search, Cost]:
    """Builds an index for Euclidean distance. On unit vectors that is the order of the inner product, and product
    quantisation keeps more of its F1 with it."""
    use_threads(threads)
    rows, dimensions = case.vectors.shape
    start = time.perf_counter()
    index: Any = faiss.index_factory(dimensions, recipe, faiss.METRIC_L2)
    index.train(case.vectors[:: max(1, rows // TRAINING_ROWS)].copy())
    index.add(case.vectors)
    seconds = time.perf_counter() - start
    if recipe == INVERTED:
        index.nprobe = PROBED_LISTS
    return faiss_search(case, index), Cost(seconds, len(faiss.serialize_index(index)) / 1e6)
