"""A report speaks of what the student wrote, and says what it has assumed or not read."""

import pytest
from click import unstyle

import tracer
from tests.helpers import toml
from tracer.files import decoded
from tracer.marking.marker import Marker

# The north-west plan [12 8; 0 10] is optimal, and costs 24 + 40 + 10.
MILLS = "costs = [[2, 5], [6, 1]]\nsupply = [20, 10]\ndemand = [12, 18]\n"
POTENTIALS = "u = (0, -4), v = (2, 5)"
WORKSHOP = "max 3x + 2y; x + y <= 4; x <= 3; x, y >= 0"
TABLEAUX = """\
    x   y  s1  s2 | b
s1  1   1   1   0 | 4
s2  1   0   0   1 | 3
P  -3  -2   0   0 | 0

    x   y  s1  s2 | b
s1  0   1   1  -1 | 1
x   1   0   0   1 | 3
P   0  -2   0   3 | 9

"""
LAST = "    x   y  s1  s2 | b\ny   0   1   1  -1 | 1\nx   1   0   0   1 | 3\nP   0   0   2   1 | 11\n"
BOWL = "min x^2 + 2y^2"


def check(exercise, text):
    return tracer.check(tracer.loads(exercise), text)


def report(marks):
    return unstyle(tracer.render(marks, "text"))


def written(marks, step):
    return {i.name: i.verdict for i in marks.items if i.step == step and i.verdict != "missing"}


@pytest.mark.parametrize(
    "table",
    [
        "       Ayr Rye\nMill A {} {}\nMill B {} {}",
        "       Ayr   Rye\nMill A {}    {}\nMill B {}    {}",
        "  Ayr Rye\nPlant 1 {} {}\nPlant 2 {} {}",
        "Old mill 1  {}  {}\nOld mill 2  {}  {}",
        "  Ayr  Rye  Supply\nNew Mills {}  {}  20\nLe Mans {}  {}  10",
    ],
)
def test_a_row_may_have_a_name_of_several_words(table):
    marker = Marker(tracer.loads(MILLS))
    for plan, verdict in (((12, 8, 0, 10), "correct"), ((9, 11, 3, 7), "wrong")):
        item = next(i for i in marker.mark(table.format(*plan)).items if i.name == "first_plan")
        assert (item.verdict, tuple(item.value)) == (verdict, plan)


def test_work_that_is_not_read_is_not_credited_in_silence():
    marks = check(MILLS, f"9 11 go from the first\n3 7 go from the second\n{POTENTIALS}")
    assert "look at line 1: it looks like a table" in report(marks)
    assert check(MILLS, f"Costs\nA  2  5\nB  6  1\n{POTENTIALS}").doubts == ()


@pytest.mark.parametrize(
    ("plan", "verdict"), [("A  2  18\nB  10  -", "correct"), ("A  4  16\nB  8  2", "wrong")]
)
def test_the_plan_after_the_last_potentials_is_the_result(plan, verdict):
    # One shift of 10 takes [12 8; 0 10], which costs 116, to [2 18; 10 0], which costs 56.
    marks = check(
        "costs = [[5, 2], [1, 4]]\nsupply = [20, 10]\ndemand = [12, 18]",
        "A  12  8\nB  -  10\nu = (0, 2), v = (5, 2). (2,1) enters, theta = 10, cost = 56\n"
        f"u = (0, -4), v = (5, 2), optimal.\n{plan}\nMinimum cost 56.",
    )
    assert written(marks, "result") == {"optimum": verdict, "value": "correct"}
    assert written(marks, "iteration 2") == {"potentials": "correct"}


def test_the_last_point_or_tableau_may_be_said_again():
    newton = toml(BOWL.replace("x^2", "(x - 3)^2"), "newton", start=[1, 1])
    marks = check(newton, "[iteration 1]\nx_next = (3, 0)\n[iteration 2]\nx_next = (3, 0)")
    assert (marks.first_mistake, written(marks, "result")) == (None, {"optimum": "correct"})
    marks = check(toml(WORKSHOP), f"{TABLEAUX}{LAST}\nFinal tableau:\n{LAST}x = 3, y = 1, P = 11")
    assert (marks.share, written(marks, "result")) == (1, {"optimum": "correct", "value": "correct"})


def test_a_sentence_under_a_tableau_is_no_row_of_it():
    for word, verdict in (("maximum", "correct"), ("minimum", "wrong")):
        marks = check(toml(WORKSHOP), f"{TABLEAUX}{LAST}So the {word} is at (3, 1).")
        assert written(marks, "result") == {"optimum": verdict}


def test_slacks_and_the_objective_row_are_printed_as_the_student_has_them():
    text = report(check(toml(WORKSHOP), TABLEAUX.replace("3 | 9", "4 | 9")))
    assert "basis = {s1, s2}" in text
    assert "objective row = (-3, -2, 0, 0, 0)" in text
    assert "objective row = (0, -2, 0, 4, 9)" in text
    assert "expected = (0, -2, 0, 3, 9)" in text


def test_a_step_rule_that_the_exercise_leaves_unsaid_is_named():
    work = "x1 = (1.6, 0.6)\ngrad f(1.6, 0.6) = (3.2, 2.5)\nx2 = (1.28, 0.35)"
    text = report(check(toml(BOWL, "gradient-descent", start=[2, 1]), f"grad f(2, 1) = (4, 4)\n{work}"))
    assert "compared with step = exact" in text
    assert "sets no “iterations”" in text
    assert "position (2) does not follow from your earlier values" in text
    assert "α₂" not in text
    fixed = toml(BOWL, "gradient-descent", {"step": "1/10"}, start=[2, 1], iterations=2)
    assert "sets no" not in report(check(fixed, work))


def test_one_exercise_of_a_sheet_is_scored_on_its_own_too():
    sheet = (
        f'[[exercise]]\nproblem = "{WORKSHOP}"\n[[exercise]]\nproblem = "min (x - 1)^2 + y^2; x + y >= 3"\n'
    )
    work = (
        "Exercise 2\n2(x - 1) - λ = 0 gives 2x - 2 = λ\n2y - λ = 0 gives 2y = λ\nx = 2, y = 1, λ = 2\nf = 2"
    )
    marks = check(sheet, work)
    assert marks.doubts == ()
    assert "The work that was found earns 4 out of 4." in report(marks)
    assert "Missing" not in report(marks)


def test_a_stray_byte_spoils_no_other_character_and_is_pointed_out():
    notices = []
    text = decoded("copie.txt", "Première itération\n".encode() + b"\xff\n" + "θ = 3".encode(), notices)
    assert text == "Première itération\n\ufffd\nθ = 3"
    assert "line 2 holds a damaged character" in notices[0]
    assert "look at line 2: it holds a damaged character" in report(check(MILLS, text))
    assert decoded("copie.txt", "Première itération".encode("cp1252")) == "Première itération"


def test_quantities_and_steps_go_by_words_in_both_languages():
    marks = check(MILLS, f"A  12  8\nB  -  10\n{POTENTIALS}")
    assert all(words in report(marks) for words in ("starting solution, first plan", "(reduced costs)"))
    for kind in ("text", "html"):
        french = tracer.render(marks, kind, language="fr")
        assert "premier plan" in french
        assert not any(raw in french for raw in ("first_plan", "reduced_costs", "start,"))


def test_a_plan_under_its_own_potentials_is_no_new_plan():
    exercise = MILLS.replace("[[2, 5], [6, 1]]", "[[5, 2], [1, 4]]")
    marks = check(exercise, "u = (0, 2), v = (5, 2)\nA  12  8\nB  -  10\n(2,1) enters, theta = 10")
    assert (marks.first_mistake, written(marks, "start")) == (None, {"first_plan": "correct"})
