import pytest

import tracer
from tests.helpers import assert_typesets, marked, toml, verdicts

CUBIC = toml("min x^3 - 3x + y^2")


@pytest.mark.parametrize(
    "points", ["{(1, 0), (-1, 0)}", "(-1; 0), (1; 0)", "(1, 0) et (-1, 0)", "(±1, 0)", "(-1.00,0) (1,0)"]
)
def test_points_in_any_order(points):
    assert verdicts(CUBIC, f"points = {points}") == "correct"


def test_a_missing_point_is_counted():
    assert "1 missing and 0 too many" in marked(CUBIC, "stationary points = (1, 0)")["study: points"].hint


def test_a_wrong_gradient_is_followed_through():
    answers = "gradient = (3x^2 - 12, 2y)\npoints = (2, 0), (-2, 0)\nminima = (2, 0)\nsaddles = (-2, 0)\nmaxima = none"
    assert verdicts(CUBIC, answers) == "wrong follows follows correct follows"
    assert "follows" in assert_typesets(tracer.render(tracer.check(tracer.loads(CUBIC), answers)))


def test_a_gradient_of_the_wrong_size_is_not_followed():
    assert verdicts(CUBIC, "gradient = (3x^2 - 12)\nvalues = 2, -2\nminima = (2, 0)") == "wrong correct wrong"


def test_formulas_in_any_form():
    dual = toml("min (x - 1)^2; (x - 3)^2 <= 1", "lagrangian-dual")
    assert (
        verdicts(dual, "x(λ) = 3 - 2/(1 + λ)\ng = 4λ/(1 + λ) - λ\nlambda = 1\ngap = 0")
        == "correct " * 3 + "correct"
    )


def test_any_of_several_optima_is_right():
    exercise = toml("min x*y; x^2 + y^2 = 2")
    assert [verdicts(exercise, f"optimum = {p}") for p in ("(1, -1)", "(-1, 1)", "(1, 1)")] == [
        "correct",
        "correct",
        "wrong",
    ]


def test_rounded_roots_and_words():
    assert verdicts(toml("min x^4 - 4x^2 + x"), "points = 1.35, -1.47, 0.126") == "correct"
    assert [verdicts(toml("f(x) = x^2"), f"convexe = {w}") for w in ("Oui", "no", "maybe")] == [
        "correct",
        "wrong",
        "unreadable",
    ]
