"""What a result says in Python beside its rows: reasons, notes, a notebook's table and the plot."""

import io
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import BUILD, EXAMPLES, TABULAR, run, search_json

DATA = np.load(TABULAR)
TABLE = pd.DataFrame(DATA).add_prefix("x").assign(id=[f"p{row}" for row in range(len(DATA))])
TABLE["size"] = np.where(TABLE.x3 > 600, "large", "small")
TABLE.loc[::3, "x21"] = np.nan


@pytest.mark.parametrize("method", ["contrast", "scan-both"])
def test_each_matchs_reasons_are_the_commands(kinscan, method):
    TABLE.to_csv("table.csv", index=False)
    flags = ["--rows", ",".join(map(str, EXAMPLES)), "-m", method, "--categories", "size", "--explain"]
    result = kinscan.search(TABLE, EXAMPLES, method=method, categories="size")
    expected = search_json(BUILD / "kinscan", "table.csv", *flags)
    names = [reason["name"] for reason in expected["reasons"]]
    assert "size = small" in names
    assert [[reason.name for reason in each] for each in result.reasons] == [
        [names[place] for place in match["shares"]] for match in expected["rows"]
    ]
    printed = pd.read_csv(io.StringIO(run(BUILD / "kinscan", "search", "table.csv", *flags, "-f", "csv").stdout))
    pd.testing.assert_frame_equal(result.to_frame(explain=True), printed, check_dtype=False, atol=0.001)


def test_the_notes_hold_the_commands_warnings(kinscan):
    TABLE.to_csv("table.csv", index=False)
    for rows, warning in [([0, 19, 101, 461], "no pattern"), ([19, 20, 21, 37, 46, 48, 461], "row 461 (id p461)")]:
        printed = run(BUILD / "kinscan", "search", "table.csv", "--rows", ",".join(map(str, rows))).stderr
        notes = kinscan.search("table.csv", rows).notes
        assert any(warning in note for note in notes)
        assert all(note in printed for note in notes if "=" not in note.replace("p =", ""))
    assert kinscan.search(DATA, [1, 2, 4, 6, 11]).notes == ()


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.lines, self.in_cell = set(), [], False
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "tr":
            self.lines.append([])
        elif tag in ("td", "th"):
            self.lines[-1].append("")
            self.in_cell = True

    def handle_endtag(self, tag):
        self.in_cell &= tag not in ("td", "th")

    def handle_data(self, text):
        if self.in_cell:
            self.lines[-1][-1] += text


def test_a_notebook_gets_a_table_in_which_text_stays_text(kinscan):
    text = "<script>alert(1)</script> costs $5 & $6"
    frame = TABLE.assign(**{"<img src=x>": text}).rename(columns={"x21": "<i>x21"})
    result = kinscan.search(frame, EXAMPLES)
    page = Page(result._repr_html_())
    assert page.tags.isdisjoint({"script", "img", "i"})
    assert page.lines[0] == ["row", "id", "score", "probability", "shares", "size", "<img src=x>"]
    assert [line[1] for line in page.lines[1:]] == result.ids[:20]
    assert page.lines[1][-1] == text
    assert len(Page(kinscan.search(frame, EXAMPLES, where="x0<0")._repr_html_()).lines) == 1


@pytest.mark.parametrize("options", [{}, {"method": "scan"}, {"method": "kdtree-pre", "k": 30}])
def test_the_plot_shows_the_result(kinscan, with_extras, options):
    result = kinscan.search(DATA, EXAMPLES, **options)
    (axes,) = result.plot("scores.svg").axes
    lines = {line.get_label(): line for line in axes.lines}
    ranks = lines["matches"].get_xdata().astype(int)
    assert lines["matches"].get_ydata() == pytest.approx(result.scores[ranks - 1])
    assert lines["cut"].get_xdata()[0] == len(result) + 0.5
    assert lines["other rows"].get_xdata()[-1] == len(DATA) - len(EXAMPLES)
    assert ("probability" in lines) == (result.method == "contrast")
    assert "<svg" in Path("scores.svg").read_text()
    with pytest.raises(ValueError, match=".png, .svg or .pdf"):
        result.plot("scores.txt")
