"""What kinscan is measured against. A peer is told how many rows to return."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import faiss
import numpy as np
from scipy.spatial import cKDTree
from scipy.special import ndtr, rel_entr
from threadpoolctl import threadpool_limits

from .cases import Case, Matrix, Rows
from .ours import Answer

Search = Callable[[Rows, int], Answer]


@dataclass(frozen=True)
class Peer:
    name: str
    search: Search
    build_seconds: float = 0
    megabytes: float = 0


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


def sgemv(case: Case) -> Peer:
    """Only the product is timed, not picking the best rows."""
    offsets = 0 if case.planted else np.einsum("ij,ij->i", case.vectors, case.vectors) / 2

    def search(examples: Rows, size: int) -> Answer:
        milliseconds, products = timed(np.matmul, case.vectors, case.vectors[examples].mean(axis=0))
        return Answer(milliseconds, np.argsort(offsets - products)[:size])

    return Peer("sgemv", search, 0, case.vectors.nbytes / 1e6)


def merged(distances: Matrix, rows: Rows, size: int) -> Rows:
    """The rows that are nearest to any example."""
    ordered = rows.ravel()[np.argsort(distances, axis=None)]
    return np.asarray(ordered[np.sort(np.unique(ordered, return_index=True)[1])[:size]])


def faiss_search(case: Case, index: Any, each_example: bool) -> Search:
    """FAISS chooses between its own loops and BLAS by a threshold. Both are tried, and the faster counts."""

    def search(examples: Rows, size: int) -> Answer:
        points = case.vectors[examples] if each_example else case.vectors[examples].mean(axis=0, keepdims=True)
        attempts = []
        for threshold in (1 << 30, 0):
            faiss.cvar.distance_compute_blas_threshold = threshold
            attempts.append(timed(index.search, points, size))
        milliseconds, (distances, rows) = min(attempts, key=lambda attempt: attempt[0])
        return Answer(milliseconds, merged(-distances if case.planted else distances, rows, size))

    return search


class Shards:
    """One thread for each index. The threads of faiss.IndexShards each start a team, and take twice as long."""

    def __init__(self, indexes: list[Any]) -> None:
        self.indexes = indexes
        self.first_rows = np.cumsum([0, *(index.ntotal for index in indexes[:-1])])[:, None, None]
        self.pool = ThreadPoolExecutor(len(indexes), initializer=faiss.omp_set_num_threads, initargs=(1,))

    def search(self, points: Matrix, size: int) -> Any:
        answers = self.pool.map(lambda index: index.search(points, size), self.indexes)
        distances, rows = map(np.stack, zip(*answers, strict=True))
        largest_first = self.indexes[0].metric_type == faiss.METRIC_INNER_PRODUCT
        return faiss.merge_knn_results(distances, np.where(rows < 0, rows, rows + self.first_rows), largest_first)


def faiss_peers(case: Case, threads: int) -> Iterator[Peer]:
    """One index at a time, to spare memory. A lone query uses one thread, so the flat indexes get a shard a thread."""
    rows, dimensions = case.vectors.shape
    metric = faiss.METRIC_INNER_PRODUCT if case.planted else faiss.METRIC_L2
    lists = max(1, min(int(rows**0.5), rows // 40))
    for name, recipe, code_bytes in (("flat", "Flat", 4), ("sq8", "SQ8", 1), ("ivf", f"IVF{lists},Flat", 4)):
        use_threads(threads)
        start = time.perf_counter()
        parts = np.array_split(case.vectors, 1 if name == "ivf" else threads)
        shards: list[Any] = [faiss.index_factory(dimensions, recipe, metric) for _ in parts]
        faiss.cvar.distance_compute_blas_threshold = 20
        for shard, part in zip(shards, parts, strict=True):
            shard.train(case.vectors[:: max(1, rows // (50 * lists))].copy())
            shard.add(part)
        index: Any = shards[0] if len(shards) == 1 else Shards(shards)
        if name == "ivf":
            index.nprobe, index.parallel_mode = -(-lists // 8), int(threads > 1)
        seconds, megabytes = time.perf_counter() - start, rows * dimensions * code_bytes / 1e6
        use_threads(threads // len(shards))
        yield Peer(f"faiss-{name}", faiss_search(case, index, each_example=False), seconds, megabytes)
        if name == "flat":
            yield Peer("faiss-flat-16", faiss_search(case, index, each_example=True))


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


def paper_peers(case: Case) -> dict[str, Peer]:
    """One draw of each of the paper's methods as numpy and scipy do it, by the name of our method."""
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

    def peer(name: str, function: Callable[[Rows, int], Rows]) -> Peer:
        return Peer(name, lambda examples, size: Answer(*timed(function, examples, size)))

    return {"scan": peer("numpy", scan), "kdtree-pre": peer("cKDTree", pre), "kdtree-post": peer("cKDTree", post)}
