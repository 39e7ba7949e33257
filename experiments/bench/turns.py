"""Tasks take turns, so that all meet the same load on the machine."""

from dataclasses import dataclass

from .cases import Case, Query, Search
from .peers import use_threads
from .records import Record


@dataclass(frozen=True)
class Task:
    name: str
    search: Search
    case: Case
    queries: list[Query]  # one for each turn
    threads: int = 1
    workload: str = "all"  # the classes that the queries come from


def describe(case: Case) -> Record:
    return {"dataset": case.name, "rows": len(case.vectors), "dimensions": case.vectors.shape[1]}


def run(task: Task, turn: int) -> Record:
    query = task.queries[turn]
    reply = task.search(query)
    return describe(task.case) | {
        "workload": task.workload,
        "turn": turn,
        "task": task.name,
        "threads": task.threads,
        "ms": reply.milliseconds,
        "f1": query.f1(reply.rows),
        "returned": len(reply.rows),
        "peak_mb": reply.peak_mb,
    }


def take_turns(tasks: list[Task]) -> list[Record]:
    """A record for each task in each turn. The peers search on one thread."""
    use_threads(1)
    return [run(task, turn) for turn in range(len(tasks[0].queries)) for task in tasks]
