"""`kinscan report --claims`, on results written by hand."""

from pathlib import Path

import pytest
from conftest import kinscan
from reports import rows, table_rows, write_ablation, write_results

BOTH = {"scan": (0.4, 0.8), "kdtree-pre": (0.5, 0.6)}


def report_on(*checks, status=0, dataset="hand"):
    """The checks make one claim. The file has only the columns that the first release knew."""
    lines = [f"{dataset},The claim,{check}" for check in checks]
    Path("claims.csv").write_text("\n".join(["dataset,claim,figure,m,low,high,tolerance", *lines]))
    return kinscan("report", "--claims", "claims.csv", status=status)


def claim_line(*checks, **options):
    """What we find, and the verdict."""
    [row] = [row for row in table_rows(report_on(*checks, **options).stdout) if row[1] == "The claim"]
    return row[2:]


@pytest.mark.parametrize(
    ("check", "words", "ours", "verdict"),
    [
        ("f1 scan,8,0.75,0.75,0.05", "F1 of scan", "0.800 ± 0.030", "reproduced"),
        ("f1 scan,8,0.75,0.75,0.04", "F1 of scan", "0.800 ± 0.030", "**not reproduced**"),
        ("f1 scan,each,0.5,,", "F1 of scan", "0.400 ± 0.030", "**not reproduced**"),
        ("f1 scan - f1 kdtree-pre,8,0,,", "F1 of scan minus that of kdtree-pre", "0.200 ± 0.042", "reproduced"),
        (
            "2 f1 scan m=1 - f1 kdtree-pre,8,,0,",
            "2 times F1 of scan at M = 1 minus that of kdtree-pre at M = 8",
            "0.200 ± 0.067",
            "**not reproduced**",
        ),
        ("size scan,8,2,2,", "size of scan", "2.000", "reproduced"),
        ("f1 scan,64,0,1,", "F1 of scan", "–", "not measured"),
        ("f1 kdtree-pre k=2,8,0,1,", "F1 of kdtree-pre at 2K rows", "–", "not measured"),
    ],
)
def test_verdicts_follow_from_the_results(check, words, ours, verdict):
    write_results(BOTH)
    [row] = rows(report_on(check).stdout, "The claim")
    assert (row[0], row[2], row[4]) == (words, ours, verdict)
    assert claim_line(check)[1] == verdict


@pytest.mark.parametrize(
    ("checks", "values"),
    [
        (["f1 scan - f1 kdtree-pre,8,0,,", "size scan,8,2,2,"], "F1: scan 0.80, kdtree-pre 0.60; size: scan 2.00K"),
        (["f1 scan - f1 scan m=1,8,0,,"], "F1: scan 0.40 at M = 1, 0.80 at M = 8"),
        (["f1 scan - f1 scan m=8,each,-1,1,"], "F1: scan 0.40 to 0.80"),
        (["f1 scan,1,0,1,"], "F1: scan 0.40 at M = 1"),
        (["f1 kdtree-pre k=2 - f1 kdtree-pre k=0.5,8,0,,"], "from 0.5K to 2K rows, F1: kdtree-pre 0.30 → 0.70"),
    ],
)
def test_a_claim_shows_the_values_that_it_rests_on(checks, values):
    write_results(BOTH)
    write_ablation("ablation-k.csv", "k", {0.5: {"kdtree-pre": (0.1, 0.3)}, 2: {"kdtree-pre": (0.2, 0.7)}})
    assert claim_line(*checks) == [values, "reproduced"]


def test_a_claim_fails_with_any_of_its_checks_and_only_then_gives_its_reason():
    write_results(BOTH)
    Path("claims.csv").write_text(
        "dataset,claim,figure,m,low,high,tolerance,check,reason,link\n"
        "hand,First,f1 scan,8,0.7,,,own words,Because *this*.,a page.md#here\n"
        "hand,Second,f1 scan,8,0.7,,,,Unneeded.,\n"
        "hand,First,f1 kdtree-pre,8,0.7,,,,,\n"
    )
    report = kinscan("report", "--claims", "claims.csv").stdout
    assert "Of 2 claims tested on the paper's own data: 1 reproduced, 1 not reproduced." in report
    assert "- **Reproduced:** Second (hand).\n" in report and "Unneeded" not in report
    assert "- **Not reproduced, hand:** “First”. Because \\*this\\*. [Why](a%20page.md#here)\n" in report
    assert [row[0] for row in rows(report, "First")] == ["own words", "F1 of kdtree-pre"]


@pytest.mark.parametrize(
    ("low", "verdict", "holding"),
    [(0.7, "holds with the stand-in", 1), (0.9, "**does not hold with the stand-in**", 0)],
)
def test_a_stand_in_is_counted_apart(low, verdict, holding):
    write_results(BOTH, stand_in="Tiny")
    assert claim_line(f"f1 scan,8,{low},1,")[1] == verdict
    report = report_on(f"f1 scan,8,{low},1,").stdout
    assert f"{holding} of 1 hold" in report and "paper's own data" not in report


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        (["f1 scan,8,0.1,,"], "reproduced; holds in 5 of 5 embeddings"),
        (["f1 scan,8,0.65,,"], "**depends on the embedding**; holds in 3 of 5 embeddings"),
        (["f1 scan,8,0.85,,"], "**depends on the embedding**; holds in 1 of 5 embeddings"),
        (["f1 scan,8,0.95,,"], "**not reproduced**; holds in 0 of 5 embeddings"),
        (["f1 scan,8,0.65,,", "f1 scan,1,0.35,,"], "**depends on the embedding**; holds in 2 of 5 embeddings"),
        # No mirror changes a tree, but another embedding does.
        (["f1 scan - f1 kdtree-pre,8,0,,"], "**depends on the embedding**; holds in 4 of 5 embeddings"),
        # At the scan's size a mirror does change it, and these results do not say how.
        (["f1 kdtree-pre equal-size,8,0,,"], "reproduced"),
    ],
)
def test_a_claim_is_judged_in_every_equivalent_embedding(checks, verdict):
    write_results(BOTH)
    write_ablation("ablation-mirror.csv", "mirror", {1: {"scan": (0.3, 0.9)}, 2: {"scan": (0.5, 0.5)}})
    write_ablation("ablation-equal-size.csv", "unused", {0: {"kdtree-pre": (0.1, 0.3)}})
    write_results({"scan": (0.4, 0.7), "kdtree-pre": (0.1, 0.1)}, folder="results/embeddings/other")
    write_ablation("ablation-mirror.csv", "mirror", {1: {"scan": (0.1, 0.2)}}, "results/embeddings/other/hand")
    write_results({"scan": (0, 0)}, "unrelated", folder="results/embeddings/other")
    assert claim_line(*checks)[1] == verdict
    if "depends" in verdict:
        assert f"“The claim” (holds in {verdict.split()[-4]} of 5)." in report_on(*checks).stdout


def test_a_claim_may_be_about_a_data_set_in_a_subfolder():
    write_results({"scan": (0.1, 0.2)})
    write_results(BOTH, folder="results/appendix")
    assert claim_line("f1 scan,8,0.7,,", dataset="appendix/hand") == ["F1: scan 0.80", "reproduced"]
    assert claim_line("f1 scan,8,0.7,,", dataset="lost/hand") == ["–", "not measured"]


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("precison scan,8,0,1,", "'precision'"),
        ("f1,8,0,1,", "needs a measure and a method"),
        ("f1 scan,some,0,1,", "'some'"),
        ("f1 scan,8,1,0,", "in that order"),
        ("f1 scan,8,0", "has 5 cells"),
    ],
)
def test_a_wrong_claim_gets_its_row_and_no_report(claim, cause):
    write_results({"scan": (0.4, 0.8)})
    done = report_on(claim, status=1)
    assert "claims.csv: row 2" in done.stderr and cause in done.stderr and done.stdout == ""
