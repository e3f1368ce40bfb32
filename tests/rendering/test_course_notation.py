"""A course's notation holds all through a sheet, or a notice says why not."""

import re

import pytest

import tracer
from tracer.methods.solving import solution_of
from tracer.problem.exercise import Question
from tracer.problem.paper import Paper
from tracer.problem.plain import problem_text
from tracer.rendering.room import space_for

DESCENT = 'problem = "min x1^2 + 2x2^2"\nmethod = "gradient-descent"\nstart = [2, 1]\niterations = 2\n'
PROGRAM = 'problem = "max 3x1 + 2x2; x1 + x2 <= 4; x1 <= 3; x1, x2 >= 0"\n'


def solved(exercise, notation):
    return tracer.solve(tracer.loads(f"{exercise}[notation]\n{notation}"))


def test_the_best_step_takes_the_letter_of_the_step():
    sheet = tracer.render(solved(DESCENT, r"step = '\rho'"))
    assert r"\rho^*" in sheet
    assert "t^*" not in sheet


@pytest.mark.parametrize(
    ("notation", "letter"), [("", "H"), ("hessian = 'Q'", "Q"), ("constant_hessian = 'A'", "A")]
)
def test_the_hessian_has_one_letter(notation, letter):
    sheet = tracer.render(solved(DESCENT, notation))
    assert set(re.findall(r"\b([AHQ]) = \\(?:nabla|b?mat)", sheet)) == {letter}


def test_a_symbol_that_gives_way_gets_a_notice_where_it_would_be_printed():
    (notice,) = (each for each in solved(DESCENT, "point = 'x_k'").notices if "point" in each)
    assert "`x^{(k)}`" in notice
    assert not solved(PROGRAM, "point = 'x_k'").notices


def test_the_look_of_a_tableau_renames_linear_objectives_alone():
    assert "z = 3" in tracer.render(solved(PROGRAM, 'look = "cj-zj"'), statement=True)
    assert "z =" not in tracer.render(solved(DESCENT, 'look = "cj-zj"'), statement=True)


def test_a_copy_keeps_the_typed_name_of_its_objective():
    problem = tracer.loads("min f(x, y) = x^2 + y^2").problem
    assert tracer.loads(problem_text(problem)).problem.name == "f"


def test_a_limit_says_that_iterations_count_from_zero():
    statement = tracer.render(solved(DESCENT, "first_iteration = 0"), statement=True)
    assert "from 0, and stop after iteration 1." in statement


# Two equations, the headings, the objective and a spare row; then the row of c_j, then that of z_j.
@pytest.mark.parametrize(("look", "rows"), [("notes", 5), ("zj-cj", 6), ("cj-zj", 7)])
def test_empty_tableaux_have_the_rows_of_the_look_and_one_more(look, rows):
    trace = solved(PROGRAM, f'look = "{look}"')
    assert space_for(Question("algorithm"), solution_of(trace.exercise, trace), Paper(room=True)).rows == rows
