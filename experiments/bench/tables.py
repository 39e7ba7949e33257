"""From the CSV files to Markdown tables."""

from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import fmean, median, quantiles

from .records import Line, grouped, matching, read

EXACT_PASSES = ("sgemv", "FAISS Flat")


def number(value: float | str) -> str:
    if value == "":
        return ""
    return f"{float(value):,.0f}" if float(value) >= 99.95 else f"{float(value):#.3g}"


def ratio(value: float) -> str:
    return f"{number(value)}×"


def values(lines: list[Line], column: str) -> list[float]:
    return [float(line[column]) for line in lines if line[column]]


def median_ms(lines: list[Line]) -> str:
    return number(median(values(lines, "ms")))


def mean_f1(lines: list[Line]) -> str:
    return f"{fmean(values(lines, 'f1')):.3f}"


def rows_found(lines: list[Line]) -> str:
    return f"{median(values(lines, 'returned')):,.0f}"


def time_ratios(slower: list[Line], faster: list[Line]) -> list[float]:
    """One for each turn."""
    return [one / other for one, other in zip(values(slower, "ms"), values(faster, "ms"), strict=True)]


def task_name(name: str) -> str:
    if name.startswith("FAISS "):
        return f"FAISS `{name.removeprefix('FAISS ')}`"
    return f"`{name.removesuffix(' command')}`, whole command" if name.endswith(" command") else f"`{name}`"


def markdown(rows: Iterable[dict[str, str]]) -> str:
    """Each row maps the headings to its cells."""
    body = list(rows)
    lines = [list(body[0]), ["---"] * len(body[0]), *(list(row.values()) for row in body)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def turns_table(lines: list[Line]) -> str:
    exact_pass = min((matching(lines, task=task) for task in EXACT_PASSES), key=lambda own: median(values(own, "ms")))

    def row(own: list[Line]) -> dict[str, str]:
        ratios = time_ratios(exact_pass, own)
        lower, _, upper = quantiles(ratios, method="inclusive")
        return {
            "Task": task_name(own[0]["task"]),
            **({} if own[0]["workload"] == "all" else {"Class": own[0]["workload"]}),
            "Threads": own[0]["threads"],
            "ms": median_ms(own),
            "Slowest": number(max(values(own, "ms"))),
            "Speed against an exact pass": ratio(median(ratios)),
            "Quartiles": f"{number(lower)} to {number(upper)}",
            "F1": mean_f1(own),
            "Rows found": rows_found(own),
            "Peak resident MB": number(max(values(own, "peak_mb"), default="")),
        }

    return markdown(map(row, grouped(lines, "task", "workload", "threads")))


def growth_table(lines: list[Line]) -> str:
    return markdown(
        {
            "Task": task_name(own[0]["task"]),
            "Rows": f"{int(own[0]['rows']):,}",
            "ms": median_ms(own),
            "Time against the fewer rows": ratio(median(time_ratios(own, sizes[0]))),
            "F1": mean_f1(own),
            "Rows found": rows_found(own),
        }
        for sizes in (grouped(task, "rows") for task in grouped(lines, "task"))
        for own in sizes
    )


def review_table(lines: list[Line]) -> str:
    return markdown(
        {
            "Rows": f"{int(own[0]['rows']):,}",
            "Answers": f"{int(own[0]['workload']):,}",
            "ms for a round": median_ms(own),
            "Slowest": number(max(values(own, "ms"))),
            "Time against FAISS `Flat`": ratio(median(time_ratios(own, matching(data, task="FAISS Flat")))),
            "F1": mean_f1(own),
        }
        for data in grouped(lines, "rows")
        for own in grouped(matching(data, task="contrast"), "workload")
    )


def building_table(lines: list[Line]) -> str:
    def row(line: Line) -> dict[str, str]:
        [one_thread] = matching(lines, index=line["index"], threads="1")
        [peer] = [other for other in matching(lines, threads=line["threads"]) if other["index"] != "kinscan"]
        seconds, vectors_mb = float(line["seconds"]), int(line["rows"]) * int(line["dimensions"]) * 4 / 1e6
        return {
            "Index": task_name(line["index"]),
            "Threads": line["threads"],
            "Seconds": number(seconds),
            "Time against FAISS": ratio(seconds / float(peer["seconds"])),
            "Speed against one thread": ratio(float(one_thread["seconds"]) / seconds),
            "Peak resident MB": number(line["peak_mb"]),
            "Peak MB beyond the page cache": number(line["anonymous_mb"]),
            "Size in MB": number(line["size_mb"]),
            "Size against the vectors": ratio(float(line["size_mb"]) / vectors_mb),
        }

    return markdown(row(line) for index in grouped(lines, "index") for line in index)


def bandwidth_table(lines: list[Line]) -> str:
    return markdown(
        {
            "Class": line["workload"],
            "Threads": line["threads"],
            "Codes read, MB": number(line["codes_mb"]),
            "Memory, GB/s": number(line["memory_gb_per_s"]),
            "Share reached": f"{float(line['share']):.0%}",
        }
        for line in lines
    )


def real_table(lines: list[Line]) -> str:
    return markdown(
        {"Data; ms / F1": f"{data[0]['dataset']}, {int(data[0]['rows']):,} × {data[0]['dimensions']}"}
        | {task_name(own[0]["task"]): f"{median_ms(own)} / {mean_f1(own)}" for own in grouped(data, "task")}
        for data in grouped(lines, "dataset")
    )


def paper_table(lines: list[Line]) -> str:
    return markdown(
        {
            "Method": task_name(ours["method"]),
            "ms": number(ours["ms"]),
            "Peer, ms": f"{peers[0]['by']}, {number(peers[0]['ms'])}" if peers else "",
            "Faster by": ratio(float(peers[0]["ms"]) / float(ours["ms"])) if peers else "",
        }
        for ours, *peers in grouped(lines, "method")
    )


# Each table has the name of the CSV file that it shows.
TABLES: dict[str, Callable[[list[Line]], str]] = {
    "machine": markdown,
    "sentences": turns_table,
    "growth": growth_table,
    "small": turns_table,
    "review": review_table,
    "building": building_table,
    "planted": turns_table,
    "bandwidth": bandwidth_table,
    "real": real_table,
    "paper": paper_table,
}


def tabulate(folder: Path) -> dict[str, str]:
    """The tables whose CSV files are in the folder."""
    return {name: table(lines) for name, table in TABLES.items() if (lines := read(folder, name))}
