import csv
import io
import re
from fractions import Fraction

import pytest
from click.testing import CliRunner

import tracer
from tests.helpers import ROOT
from tracer.classroom.gradebook import Row, grades_csv
from tracer.cli.main import main
from tracer.errors import InputError
from tracer.marking.scoring.marking_scheme import scheme_of
from tracer.problem.points import question_points, shared
from tracer.rendering.marks import marks_data

PROGRAM = '''problem = """
max 50x1 + 40x2         # the profit
2x1 + x2 <= 11          # sacks of flour
oven: x1 + 2x2 <= 10
x1, x2 >= 0
# x1: loaves, x2: buns
"""
'''
STORY = 'statement = "A baker makes loaves and buns."\n' + PROGRAM
ASKED = 'questions = [{ask = "model", points = 3}, {ask = "drawing", points = 2}, {ask = "algorithm", points = 5}]\n'
DESCENT = 'method = "gradient-descent"\nproblem = "min x1^2 + 2x2^2"\nstart = [2, 1]\niterations = 1\n'
STEP = "[iteration 1]\nx = (2, 1)\ngradient = (4, 4)\nd = (-4, -4)\nalpha = 1/3\nx_next = (2/3, -1/3)\n"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("points = 9\n" + ASKED, "add up to 10"),
        ('questions = [{ask = "model", points = 3}, "algorithm"]', "question 2 has no `points`"),
        ('points = 3\nquestions = [{ask = "model", points = 3}, "algorithm"]', "leaves none"),
        ("points = -1", "cannot be used"),
        ("duration = 1.5", "not a duration"),
        (ASKED + '[meanings]\nx3 = "cakes"', "`x3` is neither"),
    ],
)
def test_keys_that_cannot_be_used_are_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        tracer.loads(STORY + keys)


def test_the_rest_is_shared_among_the_questions_without_points():
    keys = 'points = "21/2"\nquestions = [{ask = "model", points = 2.5}, "drawing", "algorithm"]'
    assert question_points(tracer.loads(STORY + keys)) == [Fraction(5, 2), 2, 6]


@pytest.mark.parametrize("total", [Fraction(1, 3), Fraction(1), Fraction(7), Fraction(41, 2)])
@pytest.mark.parametrize("weights", [[1, 1, 1], [7, 7, 3, 4], [1] * 19 + [5], [3, 1]])
def test_shares_add_up_and_treat_equals_alike(total, weights):
    shares = shared(total, [Fraction(each) for each in weights])
    assert sum(shares) == total and min(shares) > 0
    assert len(set(zip(weights, shares, strict=True))) == len(set(weights))


def test_check_scores_on_the_points_of_the_scheme():
    exercise = tracer.loads(DESCENT + "points = 7")
    right, (part,) = tracer.check(exercise, STEP), scheme_of(exercise)
    assert (right.score, right.out_of) == (7, 7)
    assert {(i.step, i.name): i.weight for i in right.items} == {
        (path[0], name): points for (path, name), points in part.quantities.items()
    }
    assert 0 < tracer.check(exercise, STEP.replace("alpha = 1/3", "alpha = 1/5")).score < 7


def test_what_no_machine_can_mark_is_neither_lost_nor_awarded():
    asked = 'questions = [{ask = "algorithm", points = 4}, {ask = "drawing", points = 1.5}]\n'
    written = '[[exercise]]\npoints = 3\nquestions = [{text = "Why?"}]'
    marks = tracer.check(tracer.loads(f"[[exercise]]\n{DESCENT}{asked}{written}"), "[exercise 1]\n" + STEP)
    data = marks_data(marks)
    assert (data["score"], data["out_of"], data["needs_person"]) == (4, 8.5, True)
    assert [tuple(each.values()) for each in data["by_hand"]] == [(1, 2, 1.5), (2, 1, 3)]
    (row,) = csv.DictReader(io.StringIO(grades_csv([Row("a", "a.txt", marks)]).decode("utf-8-sig")))
    assert row["by_hand"] == "4.5" and "exercise 1, question 2" in row["problem"]


@pytest.mark.parametrize(
    ("program", "score"),
    [
        ("max z = 50x1 + 40x2\ns.t.\n2x1 + x2 <= 11\nx1 + 2x2 <= 10\nx1, x2 >= 0", 3),
        ("I maximise profit.\n\nmin -5l - 4b\n\n20 >= 2l + 4b\nb + 2l ≤ 11\nl ≥ 0, b ≥ 0\n\nThat is all.", 3),
        ("max 50x1 + 40x2\n2x1 + x2 <= 11\nx1 + 2x2 <= 10", 0),
        ("min 50x1 + 40x2\n2x1 + x2 <= 11\nx1 + 2x2 <= 10\nx1, x2 >= 0", 0),
        ("max 40x1 + 50x2\n2x1 + x2 <= 11\nx1 + 2x2 <= 10\nx1, x2 >= 0", 0),
        ("max 50x1 + 40x2\n2x1 + x2 <= 11\nx1 + 2x2 <= 10\nx1, x2 >= 0\n\nx1 <= 2", 0),
    ],
)
def test_only_an_equivalent_program_is_marked_without_a_person(program, score):
    marks = tracer.check(tracer.loads(STORY + ASKED), program)
    assert sum(item.points for item in marks.items if item.name == "model") == score
    assert (marks.out_of, marks.left_to_mark) == (10, 5 - score)


def test_the_calculation_follows_the_students_own_order():
    exercise = tracer.loads(STORY + ASKED)
    work = """max 40x1 + 50x2
2x1 + x2 <= 10
x1 + 2x2 <= 11
x1, x2 >= 0
[iteration 1]
tableau = [2 1 1 0 10; 1 2 0 1 11]
entering = x2
leaving = x4
[iteration 2]
tableau = [3/2 0 1 -1/2 9/2; 1/2 1 0 1/2 11/2]
entering = x1
leaving = x3
[result]
optimum = (3, 4)
value = 320
"""
    marks = tracer.check(exercise, work)
    assert marks.first_mistake is None and marks.score > 6


@pytest.mark.parametrize("format", ["tex", "html", "text"])
def test_the_statement_hides_the_program(format):
    solved = tracer.solve(tracer.loads(STORY + ASKED))
    statement = tracer.render(solved, format=format, statement=True)
    assert not re.search("50 ?\\*?x|>50<|oven|flour", statement)
    assert re.search("50 ?\\*?x|>50<", tracer.render(solved, format=format))


def test_comments_and_labels_give_the_meanings_that_the_table_does_not():
    latex = tracer.render(tracer.solve(tracer.loads(STORY + ASKED + '[meanings]\nx2 = "rolls"')))
    for words in (": loaves", ": rolls", "Objective: the profit", "(1): sacks of flour", "(2): oven"):
        assert words in latex


def test_the_paper_and_its_correction():
    solved = tracer.solve(tracer.load(ROOT / "exercises" / "paper.toml"))
    statement, correction = (tracer.render(solved, statement=alone) for alone in (True, False))
    assert all(words in statement for words in ("2 h", "No documents", "& 9 & 5 & 6 & 20", "(3 points)"))
    assert "Correction" not in statement and "Marking scheme" not in statement
    assert "Correction and marking scheme" in correction and "at most 10 hours" in correction


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STORY + ASKED, "needs its story"),
        (STORY.replace("<= 11", "<= stock") + ASKED + "[parameters]\nstock = [9, 13]", "`stock` changes"),
    ],
)
def test_variants_refuse_a_story_that_cannot_follow_them(text, cause, tmp_path):
    (tmp_path / "bakery.toml").write_text(text, encoding="utf-8")
    command = [
        "variants",
        str(tmp_path / "bakery.toml"),
        "-n",
        "2",
        "--format",
        "tex",
        "-o",
        str(tmp_path / "out"),
    ]
    result = CliRunner().invoke(main, command)
    assert result.exit_code == 2 and cause in result.output
