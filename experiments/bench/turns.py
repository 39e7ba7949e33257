"""The headline: kinscan and the exact passes take turns, so that all meet the same load on the machine."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from . import peers
from .cases import Case, Query, draw
from .ours import Kinscan

TURNS = 20
Task = tuple[str, str, int]  # name, kernel, threads


def take_turns(
    kinscan: Kinscan, case: Case, index: Path, thread_counts: list[int]
) -> Iterator[tuple[int, Task, float]]:
    """Yields turns, tasks and milliseconds. Each turn draws new examples from the first class."""

    def peer_query(peer: peers.Peer, query: Query) -> float:
        return peer.search(query.examples, len(query.members)).milliseconds

    def our_query(method: str, kernel: str, threads: int, query: Query) -> float:
        return kinscan.search(index, [query], "example", kernel, method=method, threads=threads)[0].milliseconds

    def our_command(kernel: str, query: Query) -> float:
        return kinscan.search_command(index, query, kernel, "scan", 1)[0]

    peers.use_threads(1)
    exact = [peers.sgemv(case), *islice(peers.faiss_peers(case, 1), 2)]
    tasks: dict[Task, Callable[[Query], float]] = {(peer.name, "", 1): partial(peer_query, peer) for peer in exact}
    for kernel in kinscan.kernels():
        tasks |= {("scan", kernel, threads): partial(our_query, "scan", kernel, threads) for threads in thread_counts}
        tasks["scan command", kernel, 1] = partial(our_command, kernel)
        tasks["contrast", kernel, 1] = partial(our_query, "contrast", kernel, 1)
    members = next(iter(case.workloads.values()))[0].members
    for turn, query in enumerate(draw([members], TURNS)):
        for task, run in tasks.items():
            yield turn, task, run(query)
