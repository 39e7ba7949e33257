"""`kinscan review`, through a pseudo-terminal."""

import csv
import gzip
import os
import resource
import shlex
import signal
import textwrap
import unicodedata
from pathlib import Path

import numpy as np
import pytest
from conftest import kinscan, kinscan_json
from terminal import PROMPT, Review
from vectors import planted, rows_of

ROWS = 120
MEMBERS = set(range(30))
CALL = ("table.csv", "--rows", "0,1,2", "--answers", "answers.csv")
ANSWERS = Path("answers.csv")


def vectors(dimensions):
    data, chosen = planted(ROWS, dimensions, len(MEMBERS), shift=1.5)
    return np.concatenate([data[chosen], np.delete(data, chosen, axis=0)])


def write_csv(path, header, records):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *records])


def write_table(id_of="é{}".format, dimensions=4):
    header = ["id", *(f"size_{i}" for i in range(dimensions))]
    write_csv("table.csv", header, [[id_of(row), *values] for row, values in enumerate(vectors(dimensions))])


def review_texts(texts, **size):
    """A review of vectors in which every row has these texts."""
    np.save("data.npy", vectors(4))
    write_csv("texts.csv", list(texts), [list(texts.values())] * ROWS)
    return Review("data.npy", "--metadata", "texts.csv", *CALL[1:], **size)


def width(line):
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in line)


@pytest.fixture(autouse=True)
def table(in_scratch_folder):
    write_table()


def test_each_answer_is_saved_before_the_next_question_and_a_killed_review_resumes():
    expected = "row,answer\n"
    with Review(*CALL) as review:
        for key, word in [("y", "yes"), ("N", "no"), ("s", "skip"), ("n", "no")]:
            assert ANSWERS.read_text() == expected and f"\n{review.row}," not in expected
            expected += f"{review.row},{word}\n"
            assert review.press(key).startswith(word)
        last_question = review.question
    assert ANSWERS.read_text() == expected
    found = kinscan_json("search", *CALL, "--ask", 1)
    status = "Set: {count} rows, estimated precision {estimated_precision:.2f} and recall {estimated_recall:.2f}"
    assert status.format(**found) + "; 1 yes, 2 no" in last_question
    with Review(*CALL) as review:
        assert review.question == last_question and review.row == found["ask"][0]["row"]


def test_the_closing_command_prints_the_set():
    Path("table.csv").rename("Bob's table.csv")
    call = ["Bob's table.csv", *CALL[1:], "--exact"]
    with Review(*call, "--sampling", "relevance") as review:
        review.press("n")
        program, *arguments = shlex.split(review.quit().splitlines()[-1])
    records = csv.DictReader(kinscan(*arguments).stdout.splitlines())
    assert program == "kinscan" and [int(record["row"]) for record in records] == rows_of(kinscan_json("search", *call))


def test_undo_goes_back_step_by_step_and_into_an_earlier_review():
    steps = []
    with Review(*CALL) as review:
        assert "Nothing to undo" in review.press("u")
        for key in "yns":
            steps.append((review.question, ANSWERS.read_text()))
            review.press(key)
    with Review(*CALL) as review:
        for question, text in reversed(steps):
            review.press("u")
            assert (review.question, ANSWERS.read_text()) == (question, text)
        review.press("y")
        assert review.question == steps[1][0]


def test_escape_sequences_pastes_and_other_keys_are_no_answers():
    arrows_and_functions = "\x1b[A\x1bOB\x1bOS\x1bOQ\x1b[1;2S\x1b[15~\x1b[[A\x1b\x1b[D\x1b[110;5u"
    replies = "\x1b[0n\x1b]11;yes no\x07\x1bP>|name\x1b\\"
    with Review(*CALL) as review:
        row = review.row
        review.press(f"{arrows_and_functions}{replies}\x1by\x1b[200~yes, any\nquestion\x1b[201~x \r\0é" + "n")
        review.quit()
    assert ANSWERS.read_text() == f"row,answer\n{row},no\n"


@pytest.mark.parametrize(
    "encoding, text, line",
    [
        ("utf-8", "row,answer\n50,no", "\n{row},yes\n"),
        ("utf-8-sig", 'Note;Answer;Row\r\n"a; b\nc";FALSE;50\r\n', ";yes;{row}\r\n"),
        ("cp1252", "sep=;\r\nid;answer;why\r\né50;N;trop âgé", "\r\né{row};yes;\r\n"),
        ("utf-16", "answer\tid\trow\r\n0\té50\t50\r\n", "yes\té{row}\t{row}\r\n"),
        ("utf-16-be", "Screening\r\rid,answer\ré50,no", "\ré{row},yes\r"),
    ],
)
def test_a_file_from_a_spreadsheet_is_continued_in_its_own_way(encoding, text, line):
    ANSWERS.write_bytes(text.encode(encoding))
    with Review(*CALL) as review:
        assert "0 yes, 1 no" in review.shown
        row = review.row
        review.press("y")
        assert ANSWERS.read_bytes() == (text + line.format(row=row)).encode(encoding)
        review.press("u")
        assert review.row == row and ANSWERS.read_bytes().decode(encoding).rstrip() == text.rstrip()


def test_undo_leaves_a_line_that_a_person_wrote():
    ANSWERS.write_text("row,answer,note\n50,no,too small\n")
    with Review(*CALL) as review:
        assert "Nothing to undo" in review.press("u")
    assert ANSWERS.read_text() == "row,answer,note\n50,no,too small\n"


@pytest.mark.parametrize("pattern, header", [('="a,b"\x1b{}', "id,answer"), ("", "row,answer")])
def test_a_new_file_has_ids_if_the_examples_do_and_they_tell_the_rows_apart(pattern, header):
    write_table(lambda row: f"p{row}" if row < 3 else pattern.format(row) or f"twin{row // 2}")
    call = ["table.csv", "--ids", "p0,p1,p2", *CALL[3:]]
    with Review(*call) as review:
        row = review.row
        assert "\x1b" not in review.press("y")
    first = kinscan_json("search", *call)["rows"][0]
    assert ANSWERS.read_text().splitlines()[0] == header and (first["row"], first["answer"]) == (row, "yes")


def test_an_answer_that_could_not_be_read_again_is_refused_and_the_file_stays():
    write_table(lambda row: f"twin{row // 2}")
    ANSWERS.write_text("id,answer")
    with Review(*CALL, "--id-column", "id") as review:
        assert "was not saved" in review.press("y")
        assert review.process.wait() == 1 and review.is_restored and ANSWERS.read_text() == "id,answer"


def test_a_full_disk_leaves_no_half_line():
    with Review(*CALL, before_start=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (13, 13))) as review:
        assert "was not saved" in review.press("y")
        assert review.process.wait() == 1 and review.is_restored and ANSWERS.read_text() == "row,answer\n"


def test_two_reviews_cannot_share_a_file_even_after_an_editor_replaced_it():
    def save_as_an_editor_does():
        Path("saved.csv").write_text(ANSWERS.read_text() + "119,no\n")
        Path("saved.csv").replace(ANSWERS)
        return ANSWERS.read_text()

    with Review(*CALL) as first:
        expected = save_as_an_editor_does() + f"{first.row},yes\n"
        first.press("y")
        Path("link.csv").symlink_to(ANSWERS)
        with Review(*CALL[:-1], "link.csv") as second:
            assert second.process.wait() == 1 and "another review" in second.shown
        assert ANSWERS.read_text() == expected
        expected = save_as_an_editor_does()
        with Review(*CALL) as second:
            expected += f"{second.row},no\n"
            second.press("n")
            assert "another review" in first.press("y") and first.process.wait() == 1
    assert ANSWERS.read_text() == expected


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_restores_the_terminal(number):
    with Review(*CALL) as review:
        assert not review.is_restored
        review.process.send_signal(number)
        assert review.process.wait() == -number and review.is_restored


def test_suspending_restores_the_terminal_and_resuming_asks_again():
    with Review(*CALL) as review:
        question = review.question
        for _ in range(2):
            review.process.send_signal(signal.SIGTSTP)
            assert os.WIFSTOPPED(os.waitpid(review.process.pid, os.WUNTRACED)[1]) and review.is_restored
            review.process.send_signal(signal.SIGCONT)
            review.read()
            assert review.question == question and not review.is_restored
        review.quit()


def test_a_closed_terminal_ends_the_review():
    with Review(*CALL) as review:
        row = review.row
        review.press("n")
        review.hang_up()
        assert review.process.wait(60) in (0, 1) and ANSWERS.read_text() == f"row,answer\n{row},no\n"


def test_text_is_wrapped_to_the_terminal_and_stays_text():
    words = ["plain"] * 40 + ["日本語の文章" * 12, "e\u0301" * 70, "🙂" * 30, "x" * 150, "two\nlines"] + ["word"] * 99
    controls = "\x1b[2J\x1b]0;title\x07\x08\x9b\u202e"
    texts = {"abstract": " ".join(words), "title": f"last {controls}"}
    with review_texts(texts, columns=60, lines=16) as review:
        assert 13 <= len(review.question) <= 16 and "[m]ore" in review.shown and "last" in review.question[-5]
        review.press("m")
        assert not set(review.shown) & set("\x1b\x07\x08\x9b\u202e") and "[m]ore" not in review.shown
        assert 50 < max(map(width, review.question[1:])) < 60
        assert "".join("".join(words).split()) in "".join(review.shown.split())
        assert review.shown.split().count("plain") == 40


def test_text_that_was_wrapped_before_is_wrapped_anew_and_a_list_is_kept():
    paragraph = " ".join(["word"] * 60) + "."
    with review_texts({"text": textwrap.fill(paragraph, 50) + "\napples\npears"}, columns=40) as review:
        assert [line.strip() for line in review.question[1:-4]] == [*textwrap.wrap(paragraph, 37), "apples", "pears"]


@pytest.mark.parametrize("columns, lines", [(1, 1), (0, 0)])
def test_a_terminal_of_no_size_still_shows_the_row(columns, lines):
    with review_texts({"a long name for a column": "日本 words", "b": "more"}, columns=columns, lines=lines) as review:
        assert "words" in "".join(review.question) and review.shown.endswith(PROMPT)


def test_a_table_shows_its_most_telling_columns():
    write_table(dimensions=30)
    data = vectors(30)
    distances = np.abs(data[:3].mean(axis=0) - data.mean(axis=0)) / data.std(axis=0)
    with Review(*CALL) as review:
        lines = [line.split() for line in review.question if line.startswith("  size_")]
        assert len(lines) >= 15 and len(review.question) <= 24
        for (name, *values), column in zip(lines, np.argsort(-distances), strict=False):
            expected = [data[review.row, column], data[:3, column].mean(), data[:, column].mean()]
            assert name == f"size_{column}" and list(map(float, values)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("text, shows_features", [("liver", True), ("a sentence of words", False)])
def test_many_features_are_left_out_only_beside_prose(text, shows_features):
    write_csv("table.csv", ["note", *(f"e{i}" for i in range(70))], [[text, *values] for values in vectors(70)])
    with Review(*CALL) as review:
        assert text in review.question[1] and ("this row" in review.shown) == shows_features


def test_a_category_is_shown_once_and_a_missing_cell_as_missing():
    records = [["red" if row < 30 else "blue", x if row < 100 else "", y] for row, (x, y) in enumerate(vectors(2))]
    write_csv("table.csv", ["colour", "x", "y"], records)
    with Review(*CALL, "--categories", "auto", "--where", "y=" + str(records[110][2])) as review:
        lines = [line.split() for line in review.question]
        assert [line for line in lines if "colour" in line] == [["colour", "blue", "red", "100%", "blue", "75%"]]
        assert ["x", "missing"] in [line[:2] for line in lines]


def test_a_review_ends_when_no_row_is_left():
    with Review(*CALL, "--where", "id=é100") as review:
        assert review.row == 100 and "no row left" in review.press("y") and review.process.wait() == 0


def test_a_check_has_its_own_file_and_agrees_with_search():
    ANSWERS.write_text("row,answer\n50,no\n")
    call = [*CALL, "--check", 20, "--check-answers", "check.csv"]
    sample = rows_of(kinscan_json("search", *call[:-2])["check"])
    for rows in sample[:8], sample[8:]:
        with Review(*call) as review:
            review.press("y")
            review.press("u")
            for row in rows:
                assert review.row == row and "interval" not in review.shown
                review.press("y" if row in MEMBERS else "n")
    check = kinscan_json("search", *call)["check"]
    assert check["answer_count"] == 20 and ANSWERS.read_text() == "row,answer\n50,no\n"
    for name in "precision", "recall":
        assert "{estimate:.2f} (90% interval {low:.2f} to {high:.2f})".format(**check[name]) in review.shown


def test_without_a_terminal_it_points_to_ask():
    assert "--ask" in kinscan("review", *CALL, input="y\n", status=2).stderr and not ANSWERS.exists()


@pytest.mark.parametrize(
    "flags, status, cause",
    [
        ("--rows 0", 2, "--answers FILE"),
        ("--rows 0 --check 9", 2, "--check-answers FILE"),
        ("--rows 999 --answers new.csv", 1, "no row 999"),
        ("--rows 0 --answers new.csv -m scan", 2, "cannot propose"),
        ("--rows 0 --answers table.csv", 1, "header"),
        ("--rows 0 --answers packed.gz", 1, "gzip"),
        ("--rows 0 --answers nowhere/new.csv", 1, "nowhere/new.csv"),
    ],
)
def test_a_wrong_call_changes_no_file(flags, status, cause):
    Path("packed.gz").write_bytes(gzip.compress(b"row,answer\n"))
    files = {path: path.read_bytes() for path in Path().iterdir()}
    with Review("table.csv", *flags.split()) as review:
        assert review.process.wait() == status and cause in review.shown
    assert {path: path.read_bytes() for path in Path().iterdir()} == files
