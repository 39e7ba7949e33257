"""The [review] section of a config, against reviews that are carried out here through `kinscan search`."""

import json
from pathlib import Path

import numpy as np
import pytest
from conftest import kinscan, kinscan_json
from experiment import CONFIG, csv_files, make_data, overrides, read_table, write_experiment
from reports import figures, rows, section, texts
from test_mpi import on

REVIEW = (
    CONFIG.replace("1, 4", "3").replace("runs = 3", "runs = 2\nsave_draws = yes")
    + "[review]\nanswers = 7, 12\nerror_rate = 0.1\nrecall = 0.6\ncheck = 20, 500\n"
)
ANTS = set(np.flatnonzero(make_data()[1] == "ant").tolist())


def search(examples, answers, method, sampling, ask):
    lines = [f"{row},{'yes' if row in ANTS else 'no'}\n" for row in answers]
    Path("answers.csv").write_text("row,answer\n" + "".join(lines))
    flags = ["--answers", "answers.csv", "--ask", ask, "--method", method, "--sampling", sampling]
    found = kinscan_json("search", "toy.npy", "--rows", ",".join(examples), *flags)
    return {each["row"] for each in found["rows"]}, [each["row"] for each in found["ask"]]


def lines_of(name, **wanted):
    return [line for line in read_table(name) if all(line[key] == value for key, value in wanted.items())]


@pytest.mark.parametrize(("method", "sampling"), [("contrast", "uncertainty"), ("active-svm", "relevance")])
def test_a_review_gives_what_the_command_gives_round_by_round(method, sampling):
    kinscan("run", write_experiment(REVIEW), "--set", "review.runs=1")
    examples, answers, f1 = read_table("draws.csv")[0]["examples"].split(), [], {}
    for ask in (5, 2, 5, 5):  # the second round is cut short, so that the review stops at 7 answers
        found, questions = search(examples, answers, method, sampling, ask)
        f1[len(answers)] = 2 * len(found & ANTS) / (len(found) + len(ANTS) - 3)
        answers += questions
    lines = lines_of("review.csv", method=method, sampling=sampling, error_rate="0")
    assert [line["answers"] for line in lines] == ["0", "7", "12"]
    assert [float(line["f1_mean"]) for line in lines] == pytest.approx([f1[0], f1[7], f1[12]], abs=1e-6)


def test_a_screening_ends_at_the_row_that_reaches_the_recall():
    kinscan("run", write_experiment(REVIEW), "--set", "review.recall_runs=1")
    examples, answers = read_table("draws.csv")[0]["examples"].split(), []
    while len(ANTS.intersection(answers)) < 23:  # 0.6 of 37
        answers += search(examples, answers, "active-svm", "relevance", max(5, len(answers) // 10))[1]
    read = [place for place, row in enumerate(answers, 1) if row in ANTS][22]
    (line,) = lines_of("review-recall.csv", method="active-svm", sampling="relevance")
    assert float(line["share_read_mean"]) == pytest.approx(read / 117, abs=1e-6)


def test_a_reviewer_errs_at_the_rate_and_alike_for_every_method():
    settings = ["answers=500", "round=60", "runs=10", "sampling=uncertainty", "error_rate=0.2", "only=yes"]
    done = kinscan("run", write_experiment(), *overrides(*(f"review.{each}" for each in settings)))
    assert "no questions left after 117 answers" in done.stderr
    assert {line["f1"] for line in lines_of("review-runs.csv", answers="500", error_rate="0")} == {"1.000000"}
    ours, theirs = (
        [(float(line["recall"]), float(line["yes_answers"])) for line in lines]
        for method in ("contrast", "active-svm")
        for lines in [lines_of("review-runs.csv", answers="500", error_rate="0.2", method=method)]
    )
    assert ours == theirs and len(set(ours)) > 5
    recall, yes_answers = np.mean(ours, axis=0)
    assert recall == pytest.approx(0.8, abs=0.06) and yes_answers == pytest.approx(0.8 * 37 + 0.2 * 80, abs=4)


def test_a_check_of_every_row_is_exact_and_a_smaller_one_is_wide():
    kinscan("run", write_experiment(REVIEW))
    assert [(line["answers"], line["sample_size"]) for line in read_table("review-check.csv")] == [
        (answers, size) for answers in ("0", "12") for size in ("20", "500")
    ]
    for measure in ("precision", "recall"):
        for line in lines_of("review-check.csv", sample_size="500"):
            assert [float(line[f"{measure}_{name}"]) for name in ("coverage", "width_mean", "error_mean")] == [1, 0, 0]
    assert all(float(line["recall_width_mean"]) > 0.1 for line in lines_of("review-check.csv", sample_size="20"))


def test_a_review_resumes_from_anywhere_and_with_any_threads():
    config = write_experiment(REVIEW)
    kinscan("run", config, "--threads", 1)
    path = Path("results/.work/toy/review-journal")
    expected, journal, reused = csv_files(), path.read_bytes(), []
    for length in (0, len(journal) // 2, len(journal) - 20):
        path.write_bytes(journal[:length])
        kinscan("run", config, "--threads", 2)
        assert csv_files() == expected
        reused.append(json.loads(Path("results/toy/review-manifest.json").read_text())["run"]["reused_draws"])
    assert reused == [0, 6, 18]  # of 12 reviews, which take most of the journal, and 8 screenings


@pytest.mark.mpi
def test_two_processes_review_as_one_does():
    kinscan("run", write_experiment(REVIEW), "--out", "alone")
    kinscan("run", "toy.ini", "--threads", 1, **on(2))
    assert "review.csv" in csv_files() and csv_files() == csv_files("alone/toy")


def test_the_review_and_the_protocol_run_apart():
    config = write_experiment(REVIEW)
    kinscan("run", config, "--out", "together")
    kinscan("run", write_experiment(REVIEW.split("[review]")[0]))
    manifest = Path("results/toy/manifest.json").read_bytes()
    kinscan("run", write_experiment(REVIEW), "--set", "review.only=yes", "--force")
    assert csv_files() == csv_files("together/toy") and Path("results/toy/manifest.json").read_bytes() == manifest
    notes = kinscan("run", config).stderr
    assert "reusing 2 of 2 draws" in notes and "reusing 20 of 20 reviews" in notes
    kinscan("run", write_experiment())
    assert not list(Path("results/toy").glob("review*"))


def test_classes_are_sampled_from_those_that_are_large_enough():
    settings = overrides("dataset.class=all", "review.only=yes", "review.answers=0", "review.examples=30")
    assert "leaves out 1 of 3 classes" in kinscan("run", write_experiment(), *settings).stderr
    assert {line["class"] for line in read_table("review.csv")} == {"ant", "cat"}
    kinscan("run", "toy.ini", *settings, "--set", "review.classes=1")
    assert {line["class"] for line in read_table("review.csv")} in ({"ant"}, {"cat"})
    kinscan("plot")  # of a single point, at 0 answers
    assert figures("svg") == {"review"}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("methods = scan", "does not learn from answers"),
        ("sampling = random", "neither uncertainty nor relevance"),
        ("error_rate = 10%", "from 0 to below 1"),
        ("recall = 95", "such as 0.95"),
        ("answers = 10, -5", "'-5'"),
        ("check = 1, 2, 3, 4, 5, 6, 7", "6 numbers"),
        ("examples = 40", "'ant' has 40 rows"),
        ("rounds = 5", "'round' in [review]"),
    ],
)
def test_a_wrong_key_is_refused_with_its_line(line, expected):
    message = kinscan("run", write_experiment(f"{CONFIG}[review]\n{line}\n"), status=1).stderr
    assert "toy.ini: line 11" in message and expected in message


def write_review(name, f1_by_learner):
    folder = Path("results/suite", name)
    folder.mkdir(parents=True)
    (folder / "dataset.csv").write_text(f"dataset\n{name}\n")
    lines = [
        f"a,{learner},3,5,{answers},4,{f1}\n"
        for learner, values in f1_by_learner.items()
        for answers, f1 in zip((0, 10, 60), values, strict=True)
    ]
    (folder / "review.csv").write_text(
        "class,method,sampling,error_rate,m,round,answers,runs,f1_mean\n" + "".join(lines)
    )
    return folder


def test_the_report_and_the_figure_come_from_the_files_of_a_review_alone():
    ours, noisy, svm = "contrast,uncertainty,0", "contrast,uncertainty,0.1", "active-svm,uncertainty,0"
    write_review("one", {ours: (0.4, 0.8, 0.9), svm: (0.5, 0.5, 0.6), noisy: (0.4, 0.5, 0.6)})
    folder = write_review("two", {ours: (0.2, 0.6, 0.7), svm: (0.1, 0.3, 0.6), noisy: (0.2, 0.3, 0.4)})
    (folder / "review-recall.csv").write_text(
        "method,sampling,recall,share_read_mean\ncontrast,uncertainty,0.95,0.7\nactive-svm,uncertainty,0.95,0.4\n"
    )
    kinscan("report", "--pages", "results", "--plots", "../plots")
    page = Path("results/suite/review.md").read_text()
    headline = (
        "On 2 data sets, 60 answers take the mean F1 of contrast from 0.30 to 0.80. The best other method, "
        "active-svm with uncertainty sampling, reaches 0.60, which contrast has after 10."
    )
    assert headline in page and headline in Path("results/README.md").read_text()
    assert "If 10% of the answers are wrong, contrast reaches 0.50." in page
    assert "in two, active-svm with uncertainty sampling reads the fewest rows: 40%." in page
    assert rows(section(page, "By data set"), "one") == [["4", "0.40 **(-0.10)**", "0.80 (+0.30)", "0.90 (+0.30)"]]
    kinscan("plot")
    assert figures("svg") == {"suite-review"} and "(../../plots/suite-review.png)" in page
    assert {"10% of the answers are wrong", "active-svm, uncertainty"} <= set(texts("plots/suite-review.svg"))
