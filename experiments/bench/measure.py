"""The measurements, as records for the CSV files."""

import itertools
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean, median

from . import peers
from .cases import EXAMPLES, Case, Query, real
from .ours import Answer, Kinscan
from .turns import take_turns

Record = dict[str, object]
CODE_BYTES = 7 / 8


def median_time(answers: list[Answer]) -> float:
    return median(answer.milliseconds for answer in answers)


def mean_f1(queries: list[Query], answers: list[Answer]) -> float:
    return fmean(query.f1(answer.rows) for query, answer in zip(queries, answers, strict=True))


@dataclass
class Bench:
    kinscan: Kinscan
    scratch: Path
    thread_counts: list[int]
    tables: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))

    def add(self, table: str, case: Case, **fields: object) -> None:
        record: Record = {"dataset": case.name, "rows": len(case.vectors), "dimensions": case.vectors.shape[1]}
        record |= {name: float(f"{value:.4g}") if isinstance(value, float) else value for name, value in fields.items()}
        self.tables[table].append(record)
        print(table, *record.values(), file=sys.stderr)

    def add_queries(self, case: Case, workload: str, answers: list[Answer], **fields: object) -> None:
        returned = median(len(answer.rows) for answer in answers)
        f1 = mean_f1(case.workloads[workload], answers)
        self.add("queries", case, workload=workload, **fields, ms=median_time(answers), f1=f1, returned=int(returned))

    def paper(self) -> None:
        """A draw of the paper's protocol on one thread."""
        case = real("fashion-mnist", "T-shirt/top")
        [queries] = case.workloads.values()
        size, kernel = len(queries[0].members), self.kinscan.kernels()[0]
        peers.use_threads(1)
        theirs = peers.paper_peers(case)
        for method in [*theirs, "contrast"]:
            told = {"k": size - EXAMPLES} if method.startswith("kdtree") else {}
            answers: dict[str, list[Answer]] = defaultdict(list)
            for query in queries:  # in turns, so that both meet the same load on the machine
                ours = self.kinscan.search(case.path, [query], "held-out", kernel, method=method, threads=1, **told)
                answers["kinscan"] += ours
                if peer := theirs.get(method):
                    answers[peer.name].append(peer.search(query.examples, size))
            for name, own in answers.items():
                self.add("paper", case, method=method, by=name, ms=median_time(own), f1=mean_f1(queries, own))

    def our_queries(self, case: Case, index: Path, workload: str, threads: int, bandwidth: float) -> list[int]:
        """Returns the sizes of contrast's results."""
        queries, kernels = case.workloads[workload], self.kinscan.kernels()
        variants = [(method, kernel, {"method": method}) for method in ("scan", "contrast") for kernel in kernels]
        variants.append(("scan-both", kernels[0], {"method": "scan-both"}))
        if threads == self.thread_counts[-1]:
            variants += [(f"contrast --{flag}", kernels[0], {flag: "yes"}) for flag in ("exact", "shortlist")]
        sizes: list[int] = []
        for method, kernel, options in variants:
            answers = self.kinscan.search(index, queries, "example", kernel, threads=threads, **options)
            self.add_queries(case, workload, answers, method=method, kernel=kernel, threads=threads)
            if method == "contrast" and not sizes:
                sizes = [len(answer.rows) for answer in answers]
            if method == "scan" and bandwidth:
                megabytes = median(answer.dimensions for answer in answers) * len(case.vectors) * CODE_BYTES / 1e6
                share = megabytes / median_time(answers) / bandwidth
                labels = {"workload": workload, "kernel": kernel, "threads": threads}
                self.add("bandwidth", case, **labels, codes_mb=megabytes, memory_gb_per_s=bandwidth, share=share)
        return sizes

    def commands(self, case: Case, index: Path, threads: int) -> None:
        queries, kernel = next(iter(case.workloads.values())), self.kinscan.kernels()[0]
        for method in ("scan", "contrast"):
            runs = [self.kinscan.search_command(index, query, kernel, method, threads) for query in queries]
            milliseconds, megabytes = median(run[0] for run in runs), max(run[1] for run in runs)
            self.add("commands", case, method=method, threads=threads, ms=milliseconds, peak_mb=megabytes)

    def turns(self, case: Case) -> None:
        index = self.scratch / "bench.kin"
        self.kinscan.command("index", case.path, "-o", index)
        for turn, (task, kernel, threads), milliseconds in take_turns(self.kinscan, case, index, self.thread_counts):
            self.add("turns", case, turn=turn, task=task, kernel=kernel, threads=threads, ms=milliseconds)
        index.unlink()

    def case(self, case: Case, past_the_caches: bool) -> None:
        index = self.scratch / "bench.kin"
        for threads in self.thread_counts:
            milliseconds, peak = self.kinscan.command("index", case.path, "-o", index, "--threads", threads)
            built = {"seconds": milliseconds / 1000, "size_mb": index.stat().st_size / 1e6, "peak_mb": peak}
            self.add("indexes", case, index="kinscan", threads=threads, **built)
            bandwidth = peers.read_bandwidth(case.vectors, threads) if past_the_caches else 0
            sizes = {name: self.our_queries(case, index, name, threads, bandwidth) for name in case.workloads}
            if case.planted:
                self.commands(case, index, threads)
            index.unlink()
            peers.use_threads(threads)
            for peer in itertools.chain([peers.sgemv(case)], peers.faiss_peers(case, threads)):
                if peer.build_seconds:
                    built = {"seconds": peer.build_seconds, "size_mb": peer.megabytes}
                    self.add("indexes", case, index=peer.name, threads=threads, **built)
                for name, queries in case.workloads.items():
                    pairs = zip(queries, sizes[name], strict=True)
                    answers = [peer.search(query.examples, size + EXAMPLES) for query, size in pairs]
                    self.add_queries(case, name, answers, method=peer.name, kernel="", threads=threads)
