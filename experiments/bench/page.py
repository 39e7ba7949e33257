"""From the CSV files to figures and Markdown tables."""

import csv
import os
import platform
import re
import subprocess
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from statistics import median, quantiles

from .ours import Kinscan

Line = dict[str, str]


def machine(kinscan: Kinscan) -> dict[str, object]:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    return {
        "processor": model[1] if model else platform.machine(),
        "cores": len(os.sched_getaffinity(0)),
        "memory_gb": round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30),
        "kernels": kinscan.kernels()[0],
    } | {package: version(package) for package in ("faiss-cpu", "numpy", "scipy")}


def draw(folder: Path, plots: Path) -> None:
    subprocess.run(["sh", Path(__file__).with_name("draw.sh").resolve(), folder, plots], check=True)


def read(folder: Path, name: str, **wanted: str) -> list[Line]:
    with (folder / f"{name}.csv").open(newline="") as file:
        return matching(csv.DictReader(file), **wanted)


def matching(lines: Iterable[Line], **wanted: str) -> list[Line]:
    return [line for line in lines if wanted.items() <= line.items()]


def distinct(lines: list[Line], *columns: str) -> list[Line]:
    return list({tuple(line[c] for c in columns): {c: line[c] for c in columns} for line in lines}.values())


def number(value: float | str) -> str:
    return f"{float(value):,.0f}" if float(value) >= 9.95 else f"{float(value):#.2g}"


def markdown(heading: list[str], lines: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [heading, ["---"] * len(heading), *lines])


def paper_table(lines: list[Line]) -> str:
    body = []
    for ours in matching(lines, by="kinscan"):
        peer = matching(lines, method=ours["method"])[-1]
        ratio = f"{number(float(peer['ms']) / float(ours['ms']))}×"
        against = [f"{peer['by']}, {number(peer['ms'])}", ratio] if peer is not ours else ["", ""]
        body.append([f"`{ours['method']}`", number(ours["ms"]), *against])
    return markdown(["Method", "ms", "Peer, ms", "Faster by"], body)


def turns_table(lines: list[Line]) -> str:
    def times(**wanted: str) -> list[float]:
        return [float(line["ms"]) for line in matching(lines, **wanted)]

    exact_pass = min(times(task="sgemv"), times(task="faiss-flat"), key=median)
    body = []
    for task in distinct(lines, "task", "kernel", "threads"):
        own = times(**task)
        ratios = [theirs / ours for theirs, ours in zip(exact_pass, own, strict=True)]
        lower, middle, upper = map(number, quantiles(ratios))
        name = f"`{task['task']}` {task['kernel']}".strip()
        body.append([name, task["threads"], number(median(own)), f"{middle}×", f"{lower} to {upper}"])
    return markdown(["Task", "Threads", "ms", "Against the faster exact pass", "Quartiles"], body)


def million_table(lines: list[Line], cores: str) -> str:
    [sgemv] = matching(lines, method="sgemv", workload="1%", threads="1")
    body = []
    for variant in distinct(lines, "method", "kernel"):
        own = matching(lines, **variant)
        one, every = (matching(own, workload="1%", threads=threads) for threads in ("1", cores))
        times = [number(one[0]["ms"]), f"{number(float(sgemv['ms']) / float(one[0]['ms']))}×"] if one else ["", ""]
        scores = [f"{float(line['f1']):.2f}" for line in matching(own, threads=cores)]
        body.append([f"`{variant['method']}` {variant['kernel']}".strip(), *times, number(every[0]["ms"]), *scores])
    return markdown(["Method", "ms, 1 thread", "Against sgemv", f"ms, {cores} threads", "F1, 1%", "F1, 0.1%"], body)


def others_table(lines: list[Line]) -> str:
    methods = ["scan", "contrast --exact", "contrast --shortlist", "sgemv", "faiss-flat-16", "faiss-sq8", "faiss-ivf"]
    body = []
    for case in distinct(lines, "dataset", "rows", "dimensions", "workload"):
        cells = [matching(lines, method=method, **case)[0] for method in methods]
        remark = {"persona": " (GPT-2 stand-in)", "ailuminate": " (GPT-2 stand-in)", "planted": f" {case['workload']}"}
        name = f"{case['dataset']}{remark.get(case['dataset'], '')}, {int(case['rows']):,} × {case['dimensions']}"
        body.append([name, *(f"{number(cell['ms'])} / {float(cell['f1']):.3f}" for cell in cells)])
    return markdown(["Data; ms / F1", *(f"`{method}`" for method in methods)], body)


def cost_table(commands: list[Line], indexes: list[Line]) -> str:
    body = [
        [f"`search --method {c['method']}`", c["threads"], f"{number(c['ms'])} ms", number(c["peak_mb"]), ""]
        for c in commands
    ]
    for line in indexes:
        peak = number(line["peak_mb"]) if line["peak_mb"] else ""
        body.append(
            [
                f"building `{line['index']}`",
                line["threads"],
                f"{number(line['seconds'])} s",
                peak,
                number(line["size_mb"]),
            ]
        )
    return markdown(["Task", "Threads", "Time", "Peak resident MB", "Size in MB"], body)


def bandwidth_table(lines: list[Line]) -> str:
    body = [
        [b["kernel"], b["threads"], number(b["codes_mb"]), number(b["memory_gb_per_s"]), f"{float(b['share']):.0%}"]
        for b in lines
    ]
    return markdown(["Kernels", "Threads", "Codes read, MB", "Memory, GB/s", "Share reached"], body)


def tabulate(folder: Path) -> dict[str, str]:
    [about] = read(folder, "machine")
    queries = read(folder, "queries")
    largest = {name: queries[-1][name] for name in ("dataset", "rows", "dimensions")}
    smaller = [line for line in matching(queries, threads=about["cores"]) if not matching([line], **largest)]
    return {
        "machine": markdown(list(about), [list(about.values())]),
        "turns": turns_table(read(folder, "turns")) if (folder / "turns.csv").exists() else "",  # older results lack it
        "largest": million_table(matching(queries, **largest), about["cores"]),
        "cost": cost_table(read(folder, "commands", **largest), read(folder, "indexes", **largest)),
        "bandwidth": bandwidth_table(read(folder, "bandwidth", workload="1%")),
        "others": others_table(smaller),
        "paper": paper_table(read(folder, "paper")),
    }


def update(page: Path, tables: dict[str, str]) -> None:
    """Replaces the table below each line `<!-- bench: NAME -->`. A blank line ends it, or the text would join it."""
    marked = re.compile(r"(<!-- bench: (\w+) -->)\n+(\|.*\n)*\n*")
    text = marked.sub(lambda old: f"{old[1]}\n\n{tables[old[2]]}\n\n", page.read_text())
    page.with_suffix(".tmp").write_text(text)
    page.with_suffix(".tmp").replace(page)
