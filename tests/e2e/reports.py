"""Results written by hand, whose verdicts and tables are known, and ways to read a report and its figures."""

from pathlib import Path
from xml.etree import ElementTree

HEADER = "dataset,class,method,m,precision_mean,recall_mean,f1_mean,f1_std,retrieved_mean,positives,told_k"


def result_lines(f1, name):
    """`f1` gives each method's F1 at M = 1 and M = 8. A method that is not told K returns twice the true size."""
    for method, values in f1.items():
        told = method not in ("contrast", "scan", "scan-both", "autocut")
        for m, value in zip((1, 8), values, strict=True):
            yield f"{name},a,{method},{m},0.5,0.5,{value},0.03,{100 if told else 200},100,{told:d}"


def write_results(f1, name="hand", stand_in="", folder="results"):
    folder = Path(folder, name)
    folder.mkdir(parents=True)
    (folder / "summary.csv").write_text("\n".join([HEADER, *result_lines(f1, name)]))
    (folder / "dataset.csv").write_text(f"dataset,stand_in,rows\n{name},{stand_in},308\n")


def write_ablation(file, column, f1_by_setting, folder="results/hand"):
    lines = [f"{line},{setting}" for setting, f1 in f1_by_setting.items() for line in result_lines(f1, "hand")]
    Path(folder, file).write_text("\n".join([f"{HEADER},{column}", *lines]))


def table_rows(report):
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in report.splitlines() if line.startswith("|")]


def rows(report, first_cell):
    return [row[1:] for row in table_rows(report) if row[0] == first_cell]


def section(report, heading):
    return report.split(f"# {heading}\n")[1].split("\n#")[0]


def texts(figure):
    return ["".join(text.itertext()).strip() for text in ElementTree.parse(figure).findall(".//{*}text")]


def figures(ending):
    return {path.stem for path in Path("plots").glob(f"*.{ending}")}
