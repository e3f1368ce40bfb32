"""A report speaks as the sheet of its course does."""

import json
import re

import pytest

import tracer
from tests.helpers import ELLIPSE, assert_typesets, toml
from tracer.classroom.class_page import class_page
from tracer.classroom.gradebook import Row, class_text, grades_csv
from tracer.marking.marker import Marker
from tracer.rendering.blank_form import blank_form

FROM_ZERO = "\n[notation]\nfirst_iteration = 0\n"
SIMPLEX = 'problem = "max 3x1 + 2x2; x1 + x2 <= 4; x1 + 3x2 <= 9; x >= 0"' + FROM_ZERO + 'slack = "s"\n'
DESCENT = (
    'problem = "min x1^2 + 2x2^2"\nmethod = "gradient-descent"\nstart = [2, 1]\niterations = 1'
    + FROM_ZERO
    + "direction = 'p'\nstep = '\\rho'\n"
)
# The ratios are 4 and 9, so s1 leaves.
WRONG_ROW = "Iteration 0\nx1 enters and s2 leaves.\n"
# The exact step is 1/3.
WRONG_STEP = "Iteration 0\np = (-4, -4)\nρ = 1/2\nx^(1) = (0, -1)\n"


def marks_of(exercise, work):
    return tracer.check(tracer.loads(exercise), work)


def test_the_text_has_the_slacks_and_the_numbers_of_the_course():
    text = tracer.render(marks_of(SIMPLEX, WRONG_ROW), "text")
    assert "iteration 0, leaving variable = s2" in text
    assert "expected = s1" in text
    assert "First mistake: iteration 0, leaving variable" in text
    assert not re.search("x3|x4|iteration 2", text)


def test_the_text_has_the_symbols_of_the_course():
    text = tracer.render(marks_of(DESCENT, WRONG_STEP), "text")
    assert "iteration 0, p = (-4, -4)" in text
    assert "First mistake: iteration 0, ρ," in text


def test_json_keeps_the_names_of_the_trace():
    report = json.loads(tracer.render(marks_of(SIMPLEX, WRONG_ROW), "json"))
    (wrong,) = (item for item in report["items"] if item["verdict"] == "wrong")
    assert (wrong["step"], wrong["given"], wrong["expected"]) == ("iteration 1", "x4", "x3")


def test_each_exercise_of_a_sheet_keeps_its_own_notation():
    parts = (each.replace("[notation]", "[exercise.notation]") for each in (SIMPLEX, DESCENT))
    plain = SIMPLEX.partition("[notation]")[0]
    sheet = "".join(f"[[exercise]]\n{each}\n" for each in (*parts, plain))
    work = f"[exercise 1]\n{WRONG_ROW}[exercise 2]\n{WRONG_STEP}[exercise 3]\nx1 enters and x4 leaves.\n"
    marks = marks_of(sheet, work)
    latex, page = (tracer.render(marks, format) for format in ("tex", "html"))
    assert all(each in latex for each in ("s_1", "s_2", r"$\rho$", "$p$", "x_4"))
    assert all(f"exercise {k} / iteration {n}" in page for k, n in ((1, 0), (2, 0), (3, 1)))
    assert "<mi>ρ</mi>" in page
    assert_typesets(latex)


def test_the_class_is_told_so_too_but_not_its_grade_book():
    rows = [Row("Ada", "ada.txt", marks_of(DESCENT, WRONG_STEP))]
    assert class_text(rows, "en").count("iteration 0, ρ") == 2
    assert class_page(rows, "en", "").count("iteration 0, ρ") == 2
    assert b"iteration 1: alpha" in grades_csv(rows)


@pytest.mark.parametrize(
    ("exercise", "lines"),
    [
        (SIMPLEX, "[iteration 0]\nleaving = s1\n[iteration 1]\nbasis = {x1, s2}"),
        (
            'problem = "min (x - 2)^2; 0 <= x <= 10"\nmethod = "golden-section"\niterations = 2' + FROM_ZERO,
            "[iteration 0]\nx1 = 3.820\n[iteration 1]\nx1 = 2.361",
        ),
        (
            'method = "transportation"\ncosts = [[4, 1], [2, 5]]\nsupply = [5, 7]\ndemand = [6, 6]'
            + FROM_ZERO,
            "[iteration 0]\ntheta = 5\n[iteration 1]\npotentials = (0, 4, -2, 1)",
        ),
    ],
    ids=["simplex", "golden-section", "transportation"],
)
def test_a_form_counts_from_zero_and_is_read_back(exercise, lines):
    marker = Marker(tracer.loads(exercise))
    assert "[iteration 0]" in blank_form(marker, None)
    answered = [(item.step, item.verdict) for item in marker.mark(lines).items if item.given]
    assert answered == [("iteration 1", "correct"), ("iteration 2", "correct")]


def test_a_reminder_has_the_symbols_of_the_course():
    exercise = (
        toml(ELLIPSE, "projected-gradient", start=[1, 1]) + "\n[notation]\nlook = 'slides'\ndirection = 'p'"
    )
    text = tracer.render(marks_of(exercise, "[iteration 1]\nalpha1 = 77"), "text")
    assert "Recall: λ_max = max {λ : x + λp ∈ S}." in text


def test_an_unknown_variable_is_told_from_the_slacks_of_the_course():
    text = tracer.render(marks_of(SIMPLEX, "[iteration 0]\nbasis = {s1, s9}"), "text")
    assert "s9 is not one of the variables x1, x2, s1, s2." in text
