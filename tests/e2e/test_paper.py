"""The committed results against what is said of them in words: the reasons in configs/claims.csv, and docs/paper.md."""

import re

import pytest
from conftest import ROOT, kinscan
from experiment import read_table
from reports import rows

RESULTS = ROOT / "results"
PAGE = (ROOT / "docs/paper.md").read_text()
FRONT = (RESULTS / "README.md").read_text()
TREES = ("kdtree-pre", "kdtree-post")


def means(folder, method="scan", m=64, file="summary.csv", **where):
    """Precision, recall, F1 and size of each matching row."""
    wanted = {"method": method, "m": str(m)} | where
    return [
        {name: float(line[f"{name}_mean"]) for name in ("precision", "recall", "f1")}
        | {"size": float(line["retrieved_mean"]) / float(line["positives"])}
        for line in read_table(file, RESULTS / folder)
        if wanted.items() <= line.items()
    ]


def mean(*arguments, **options):
    [only] = means(*arguments, **options)
    return only


def pair(found):
    return f"{found['precision']:.2f} / {found['recall']:.2f}"


def best_tree(folder):
    return max(mean(folder, tree)["f1"] for tree in TREES)


def test_the_front_page_is_short_and_judges_every_claim():
    report = kinscan("report", RESULTS, "--claims", ROOT / "configs/claims.csv").stdout
    assert "| reproduced" in report and "not measured" not in report
    assert not re.search(r"\b[mk]=|f1 ", report)
    assert len(FRONT.splitlines()) <= 120


def test_every_failed_claim_has_a_reason_and_a_section_that_explains_it():
    sections = {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in re.findall(r"^#+ (.*)", PAGE, re.M)}
    failures = re.findall(r"^- \*\*(?:Depends|Not|Does not).*", FRONT, re.M)
    assert failures
    for line in failures:
        assert re.search(r"\. \w.*\. \[Why\]\(\.\./docs/paper\.md#(.*)\)", line)[1] in sections


@pytest.mark.parametrize(
    ("name", "title", "papers_size"), [("mnist", "MNIST", 1), ("fashion-mnist", "Fashion-MNIST", 2)]
)
def test_the_ranges_over_the_embeddings(name, title, papers_size):
    runs = [name, *(f"embeddings/umap-seed-{seed}/{name}" for seed in (1, 2))]
    for method, count in (("scan-both", 48), ("scan", 51)):
        found = [
            each
            for run in runs
            for file in ("summary.csv", "ablation-mirror.csv")
            for each in means(run, method, file=file)
        ]
        columns = [sorted(each[measure] for each in found) for measure in ("precision", "recall", "size")]
        cells = [" to ".join(dict.fromkeys([f"{values[0]:.2f}", f"{values[-1]:.2f}"])) for values in columns]
        assert len(found) == count and rows(PAGE, f"{title}, `{method}`") == [cells]
    assert columns[2][0] < papers_size < columns[2][-1]
    for run in runs:
        assert len({each["f1"] for each in means(run, "scan-both", file="ablation-mirror.csv")}) == 1


def test_flipping_every_axis_of_fashion_mnist():
    lower, upper = (mean("fashion-mnist", file="sweep.csv", **{"scan.tail": tail}) for tail in ("lower", "upper"))
    assert f"{lower['size']:.2f}K on Fashion-MNIST, and {upper['size']:.2f}K" in PAGE


def test_a_short_grid_suits_mnist_and_not_tabular():
    short = {"file": "ablation-alpha-max.csv", "alpha_max": "0.1"}
    assert f"{pair(mean('mnist', m=1))} from one example, and {pair(mean('mnist'))} from 64" in PAGE
    assert mean("mnist", m=1)["size"] > 2 and f"with {pair(mean('mnist', m=1, **short))} from one" in PAGE
    assert f"recall from {mean('tabular')['recall']:.2f} to {mean('tabular', **short)['recall']:.2f}" in PAGE


def test_tabular_gains_little():
    most, gain = mean("tabular"), mean("tabular")["f1"] - mean("tabular", m=1)["f1"]
    assert f"{pair(most)} from {most['size']:.2f}K rows" in PAGE and f"add only {gain:.2f} to F1" in PAGE


def test_all_14_personas_cost_precision_and_not_recall():
    folder = "appendix/persona14"
    five, fourteen = mean("models/smollm2-135m/persona"), mean(folder)
    assert f"{pair(five)} among the five personas and {pair(fourteen)} among all 14" in PAGE
    assert f"returns {fourteen['size']:.2f}K rows. Its F1 of {fourteen['f1']:.2f}" in PAGE
    assert "both trees', {:.2f} and {:.2f}".format(*(mean(folder, tree)["f1"] for tree in TREES)) in PAGE


@pytest.mark.parametrize("name", ["persona", "ailuminate"])
def test_the_stand_ins_row_among_the_models_is_the_main_result(name):
    among_models = read_table("summary.csv", RESULTS / "models/smollm2-1.7b" / name)
    assert [line for line in among_models if not line["method"].endswith("-z")] == read_table(
        "summary.csv", RESULTS / name
    )


def test_the_lead_on_persona_by_model():
    folders = {model.name: f"models/{model.name}/persona" for model in (RESULTS / "models").iterdir() if model.is_dir()}
    scans = [mean(folder)["f1"] for folder in folders.values()]
    trees = {model: best_tree(folder) for model, folder in folders.items()}
    lead = {model: f"{mean(folder)['f1'] - trees[model]:.2f}" for model, folder in folders.items()}
    assert len(scans) == 6 and f"the scan's F1 is {min(scans):.2f} to {max(scans):.2f} with all six" in PAGE
    assert f"the better tree's runs from {min(trees.values()):.2f} to {max(trees.values()):.2f}" in PAGE
    assert f"{lead['gpt2-last']} with GPT-2's last layer, {lead['gpt2']} with the layer before" in PAGE
    assert "and {}, {} and {} with".format(*(lead[f"smollm2-{size}"] for size in ("135m", "360m", "1.7b"))) in PAGE
    assert f"stand-in the scan gives {pair(mean('persona'))}" in PAGE
    assert "trees reach {:.2f} and {:.2f}".format(*(mean("persona", tree)["f1"] for tree in TREES)) in PAGE


def test_the_scan_trails_on_ailuminate_with_every_model():
    folders = [path.relative_to(RESULTS) for path in RESULTS.glob("models/*/ailuminate")]
    assert len(folders) == 6
    for folder in folders:
        assert mean(folder)["f1"] < best_tree(folder) < mean(folder)["precision"]
        assert mean(folder)["recall"] < best_tree(folder)


def test_ailuminate_is_near_chance_with_the_stand_in():
    chance = (500 - 64) / (1200 - 64)
    assert f"the class is {chance:.2f} of the database, the scan gives {pair(mean('ailuminate'))}" in PAGE
    assert "trees reach {:.2f} and {:.2f}".format(*(mean("ailuminate", tree)["f1"] for tree in TREES)) in PAGE
    for k in ("0.5", "3"):
        found = mean("ailuminate", "kdtree-pre", file="ablation-k.csv", k=k)
        assert found["precision"] == pytest.approx(chance, abs=0.01)
    assert mean("ailuminate")["f1"] > mean("ailuminate", m=8)["f1"] + 0.05
