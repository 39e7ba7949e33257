"""The parts of the benchmark. Each yields the names and the records of its CSV files."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from statistics import fmean, median

from . import cases, peers
from .cases import Case, Query, draw
from .machine import CORES
from .paper_peers import paper_peers
from .records import Record
from .turns import Task, describe, take_turns
from .workspace import Workspace

Files = Iterator[tuple[str, list[Record]]]

SENTENCE_EXAMPLES = 8
EXAMPLES = 16  # on all other data
REVIEW_EXAMPLES, QUESTIONS_PER_ROUND, REVIEW_TURNS = 3, 5, 8
# The numbers of answers at which a round is timed, each with the size of the rounds that lead up to it.
REVIEW_STAGES = {0: 0, 60: 20, 1000: 235}
BUILDING_TURNS = 3
WHOLE_CLASSES = 5  # in the thinned sentences, where they are a third of the rows
PLANTED_DIMENSIONS = 768
CODE_BYTES = 7 / 8  # what the scan reads of each value
THREAD_COUNTS = sorted({1, CORES})
REAL = ("tabular", "mnist", "fashion-mnist", "persona-gpt2", "ailuminate-gpt2", "persona14-minilm", "ailuminate-minilm")


def ours(space: Workspace, method: str, case: Case, queries: list[Query], threads: int = 1) -> Task:
    return Task(method, space.timer(space.index(case), queries, method=method, threads=threads), case, queries, threads)


def exact_contrast(space: Workspace, case: Case, queries: list[Query], threads: int) -> Task:
    """Every such query reads all rows, so one warms it up."""
    search = space.timer(space.index(case), queries[:1], exact="yes", threads=threads)
    return Task("contrast --exact", search, case, queries, threads)


def command(space: Workspace, method: str, case: Case, queries: list[Query]) -> Task:
    return Task(f"{method} command", space.kinscan.command(space.index(case), method), case, queries)


def sgemv(case: Case, queries: list[Query]) -> Task:
    return Task("sgemv", peers.sgemv(case), case, queries)


def flat(case: Case, queries: list[Query]) -> Task:
    return Task("FAISS Flat", peers.flat(case), case, queries)


def sentence_tasks(space: Workspace, case: Case) -> list[Task]:
    """The exact passes come between contrast and its command, to push the rows of the set out of the caches."""
    queries = draw(list(case.classes.values()), SENTENCE_EXAMPLES, space.turns)
    tasks = [ours(space, method, case, queries) for method in ("contrast", "scan")]
    return [*tasks, sgemv(case, queries), flat(case, queries), command(space, "contrast", case, queries)]


def sentences(space: Workspace) -> Files:
    case = space.sentences
    tasks = sentence_tasks(space, case)
    queries = tasks[0].queries
    tasks += [Task(f"FAISS {recipe}", space.faiss_index(recipe), case, queries) for recipe in peers.APPROXIMATE]
    records = take_turns(tasks)
    yield "sentences", records
    yield "sentences", records + take_turns([exact_contrast(space, case, queries, CORES)])


def small(space: Workspace) -> Files:
    yield "small", take_turns(sentence_tasks(space, space.few_sentences))


def reviewed(space: Workspace, case: Case, queries: list[Query], answers: int, round_size: int) -> list[Query]:
    """The queries once contrast's questions have been answered from the labels, up to this many answers."""
    search = space.timer(space.index(case), [], ask=round_size, threads=CORES)
    for _ in range(len(queries[0].answered), answers, round_size):
        queries = [query.after_answering(search(query).questions) for query in queries]
    return queries


def review(space: Workspace) -> Files:
    records = []
    for case in (space.few_sentences, space.sentences):
        queries = draw(list(case.classes.values()), REVIEW_EXAMPLES, min(space.turns, REVIEW_TURNS))
        tasks = [flat(case, queries)]
        for answers, round_size in REVIEW_STAGES.items():
            queries = reviewed(space, case, queries, answers, round_size) if answers else queries
            search = space.timer(space.index(case), queries, ask=QUESTIONS_PER_ROUND, threads=1)
            tasks.append(Task("contrast", search, case, queries, workload=str(answers)))
        records += take_turns(tasks)
    yield "review", records


def growth(space: Workspace) -> Files:
    """The same sets among all of the sentences and among a tenth of them."""
    whole = space.sentences
    all_queries = draw(list(whole.classes.values())[:WHOLE_CLASSES], SENTENCE_EXAMPLES, space.turns)
    tasks = []
    for case, queries in (cases.thinned(whole, all_queries, space.rows // 10), (whole, all_queries)):
        tasks += [ours(space, "contrast", case, queries), sgemv(case, queries)]
    yield "growth", take_turns(tasks)


def building(space: Workspace) -> Files:
    """kinscan's time varies with the disk, so it builds in several turns, and the one of median time counts."""
    case, records = space.sentences, []
    turns = [{threads: space.build_index(case, threads) for threads in THREAD_COUNTS} for _ in range(BUILDING_TURNS)]
    for threads in THREAD_COUNTS:
        costs = {
            "kinscan": sorted((turn[threads] for turn in turns), key=lambda cost: cost.seconds)[BUILDING_TURNS // 2],
            f"FAISS {peers.INVERTED}": space.build_faiss_index(peers.INVERTED, threads),
        }
        records += [describe(case) | {"index": name, "threads": threads} | asdict(cost) for name, cost in costs.items()]
    yield "building", records


def memory_traffic(scan: Task) -> Record:
    """How fast the scan reads its codes, against how fast memory can be read."""
    replies = [scan.search(query) for query in scan.queries]
    megabytes = median(reply.scan_dimensions for reply in replies) * len(scan.case.vectors) * CODE_BYTES / 1e6
    bandwidth = peers.read_bandwidth(scan.case.vectors, scan.threads)
    return describe(scan.case) | {
        "workload": scan.workload,
        "threads": scan.threads,
        "codes_mb": megabytes,
        "memory_gb_per_s": bandwidth,
        "share": megabytes / median(reply.milliseconds for reply in replies) / bandwidth,
    }


def planted(space: Workspace) -> Files:
    case = cases.planted(space.rows, PLANTED_DIMENSIONS, EXAMPLES)
    common, rare = (draw([members], EXAMPLES, space.turns) for members in case.classes.values())
    common_name, rare_name = case.classes
    scans = [replace(ours(space, "scan", case, common, threads), workload=common_name) for threads in THREAD_COUNTS]
    others = [command(space, "scan", case, common), ours(space, "contrast", case, common)]
    others += [sgemv(case, common), flat(case, common)]
    tasks = scans + [replace(task, workload=common_name) for task in others]
    tasks += [replace(ours(space, method, case, rare), workload=rare_name) for method in ("scan", "contrast")]
    yield "planted", take_turns(tasks)
    yield "bandwidth", [memory_traffic(scan) for scan in scans]
    space.delete_files(case)


def real(space: Workspace) -> Files:
    records = []
    for name in REAL:
        case = cases.labelled(cases.DATA / f"{name}.npy")
        queries = draw(list(case.classes.values()), EXAMPLES, space.turns)
        tasks = [ours(space, "contrast", case, queries), exact_contrast(space, case, queries, 1)]
        records += take_turns([*tasks, ours(space, "scan", case, queries), flat(case, queries)])
    yield "real", records


def paper(space: Workspace) -> Files:
    """Draws of the paper's protocol, which holds the examples out of data that has no index."""
    path, records = cases.DATA / "fashion-mnist.npy", []
    case = cases.labelled(path)
    members = case.classes["T-shirt/top"]
    queries, theirs = draw([members], EXAMPLES, space.turns), paper_peers(case)
    peers.use_threads(1)
    for method in [*theirs, "contrast"]:
        told = {"k": len(members) - EXAMPLES} if method.startswith("kdtree") else {}
        searches = {"kinscan": space.timer(path, queries[:2], "held-out", method=method, threads=1, **told)}
        searches |= dict([theirs[method]] if method in theirs else [])
        turns = [[search(query) for search in searches.values()] for query in queries]
        for name, replies in zip(searches, zip(*turns, strict=True), strict=True):
            milliseconds = median(reply.milliseconds for reply in replies)
            f1 = fmean(query.f1(reply.rows) for query, reply in zip(queries, replies, strict=True))
            records.append(describe(case) | {"method": method, "by": name, "ms": milliseconds, "f1": f1})
    yield "paper", records


# In the order in which they run. The planted data is gone before the sentences are made, and `building` leaves the
# indexes that the parts after it search.
PARTS: dict[str, Callable[[Workspace], Files]] = {
    part.__name__: part for part in (paper, real, small, planted, building, sentences, growth, review)
}
