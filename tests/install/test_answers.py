"""Answers, questions and checks in Python. The command is the reference."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import BUILD, TABULAR, search_json

DATA = np.load(TABULAR)
TRUTH = np.array(TABULAR.with_suffix(".labels.txt").read_text().split()) == "Malignant"
TABLE = pd.DataFrame(DATA).add_prefix("x").assign(id=[f"p{row}" for row in range(len(DATA))])
EXAMPLES, YES, NO, SKIP = [1, 2, 4], [13, 40, 41], [19, 81, 89], [99]
ANSWERS = dict.fromkeys(YES, "yes") | dict.fromkeys(NO, "no") | dict.fromkeys(SKIP, "skip")


def write_answers(path, answers):
    Path(path).write_text("row,answer\n" + "".join(f"{row},{answer}\n" for row, answer in answers.items()))


def test_every_form_of_answers_gives_the_commands_result(kinscan):
    write_answers("answers.csv", ANSWERS)
    expected = search_json(BUILD / "kinscan", TABULAR, "--rows", "1,2,4", "--answers", "answers.csv", "--ask", 5)
    by_id = {f"p{row}": answer for row, answer in ANSWERS.items()}
    index = kinscan.Index(TABLE)
    for form in [
        {"answers": "answers.csv"},
        {"answers": ANSWERS},
        {"answers": by_id | {"p300": None}},
        {"answers": {np.int64(row): TRUTH[row] for row in YES + NO}, "skip": SKIP},
        {"answers": [(13, False), *ANSWERS.items()]},
        {"answers": pd.Series(by_id)},
        {"answers": pd.DataFrame({"id": list(by_id), "answer": list(by_id.values()), "remark": "seen"})},
        {"answers": pd.DataFrame({"row": [*YES, *NO, 300], "answer": [1, 1, 1, 0, 0, 0, None]}), "skip": "p99"},
        {"answers": TABLE.iloc[list(ANSWERS), :3].assign(answer=list(ANSWERS.values()))},
        {"yes": YES, "no": [f"p{row}" for row in NO], "skip": np.array(SKIP)},
    ]:
        result = index.search(EXAMPLES, ask=5, **form)
        assert result.rows.tolist() == [match["row"] for match in expected["rows"]], form
        assert result.ask.tolist() == [question["row"] for question in expected["ask"]]
        assert (result.yes_count, result.no_count) == (3, 3)
    assert set(YES) <= set(result.rows) and set(NO).isdisjoint(result.rows)
    assert result.ask_ids == [f"p{row}" for row in result.ask]


def test_answers_keep_the_labels_of_a_sorted_frame(kinscan):
    frame = TABLE.drop(columns="id").assign(target=TRUTH).iloc[::-1]
    result = kinscan.search(frame, ["1", "2", "4"], answers=frame.target.loc[YES + NO])
    assert sorted(frame.index[result.rows[:3]]) == YES


def test_rounds_of_questions_improve_the_result(kinscan):
    def f1(result):
        return 2 * TRUTH[result.rows].sum() / (len(result) + TRUTH.sum() - len(EXAMPLES))

    index, answered = kinscan.Index(TABLE), []
    first = result = index.search(EXAMPLES, ask=5)
    for _ in range(6):
        answered.append(result.questions().assign(answer=TRUTH[result.ask]))
        result = index.search(EXAMPLES, answers=pd.concat(answered), ask=5)
    assert result.yes_count + result.no_count == 30
    assert f1(result) > f1(first)
    assert TRUTH[index.search(EXAMPLES, ask=10, sampling="relevance").ask].all()


def test_the_check_is_the_commands(kinscan):
    result = kinscan.search(TABLE, EXAMPLES)
    check = result.check(80)
    assert (len(check), check.answer_count, check.precision.estimate) == (80, 0, None)
    check.answer(check.questions().head(50).assign(answer=TRUTH[check.rows[:50]]))
    assert check.questions().id.tolist() == check.ids[50:]
    rest = check.rows[50:]
    check.answer(yes=rest[TRUTH[rest]], no=[f"p{row}" for row in rest[~TRUTH[rest]]])

    write_answers("sample.csv", {row: TRUTH[row] for row in check.rows})
    flags = "--rows", "1,2,4", "--check", 80, "--check-answers", "sample.csv"
    expected = search_json(BUILD / "kinscan", TABULAR, *flags)["check"]
    for name in ("precision", "recall"):
        assert getattr(check, name)._asdict() == pytest.approx(expected[name])
    assert result.check(80).answer("sample.csv").recall == check.recall

    whole = result.check(10**30).answer(dict(enumerate(TRUTH)))
    assert whole.precision.estimate == pytest.approx(TRUTH[result.rows].mean())
    assert whole.recall.estimate == pytest.approx(TRUTH[result.rows].sum() / (TRUTH.sum() - len(EXAMPLES)))


@pytest.mark.parametrize(
    ("arguments", "exception", "message"),
    [
        ({"answers": {7: "maybe"}}, ValueError, "^answers: 'maybe' is no answer"),
        ({"answers": {7: 0.5}}, ValueError, "'0.5' is no answer"),
        ({"answers": {-1: True}}, ValueError, "no row -1"),
        ({"answers": {"q7": True}}, ValueError, "^answers: .*'q7'"),
        ({"answers": {7.5: True}}, TypeError, "row number or an id"),
        ({"answers": [7, 8]}, TypeError, "must be a dict"),
        ({"answers": pd.DataFrame({"row": [7], "label": [1]})}, ValueError, "column 'answer'"),
        ({"answers": pd.DataFrame({"row": [7], "id": ["p8"], "answer": [1]})}, ValueError, "has the id 'p7'"),
        ({"answers": "absent.csv"}, FileNotFoundError, "absent.csv"),
        ({"no": [1]}, ValueError, "example"),
        ({"ask": -1}, ValueError, "whole number"),
    ],
)
def test_errors(kinscan, arguments, exception, message):
    with pytest.raises(exception, match=message):
        kinscan.search(TABLE, EXAMPLES, **arguments)
