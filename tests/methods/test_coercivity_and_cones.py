import math
import random

import pytest
import sympy as sp

import tracer
from tests.helpers import assert_well_written, data, solved, steps
from tracer.trace.outcome import ALONG

CURVED = "min -x1^2-x2^2; x1^2-x2-3<=0; x2-1<=0; -x1<=0"


@pytest.mark.parametrize(
    "function",
    [
        "x^2 + y^2 + sin(x*y)",
        "x^4 + y^4 - x^3*y",
        "100(y - x^2)^2 + (1 - x)^2",
        "abs(x + y) + abs(x - 2y)",
        "exp(x) + exp(-x) + y^2",
    ],
)
def test_a_coercive_function_is_large_on_a_large_circle(function):
    trace = solved(f"f(x, y) = {function}", "coercivity")
    assert data(trace)["answer"] == {"coercive": "yes"}
    f = sp.lambdify(trace.problem.variables, trace.problem.objective)
    assert min(f(600 * math.cos(k / 100), 600 * math.sin(k / 100)) for k in range(629)) > 100


@pytest.mark.parametrize(
    "function", ["x^2 - 2x*y + y^2", "(x - 7y)^2 + x", "x^2*y^2 + x^2", "(y - x^2)^2", "exp(x) + y^2"]
)
def test_a_function_that_is_not_stays_low_on_a_curve(function):
    trace = solved(f"f(x, y) = {function}", "coercivity")
    assert data(trace)["answer"] == {"coercive": "no"}
    far = trace.steps[0]["AtInfinity"].evidence.curve.subs(ALONG, 10**4)
    assert far.norm() > 1000
    assert trace.problem.value(far) < 10


def test_an_equality_can_make_a_saddle_coercive():
    assert data(solved("min x^2 + y^2 - 3x*y; x + y = 1", "coercivity"))["answer"] == {"coercive": "yes"}
    assert data(solved("min x^2 + y^2 - 3x*y; x - y = 1", "coercivity"))["answer"] == {"coercive": "no"}


def test_another_method_borrows_the_question():
    trace = solved("min x^2 + 3y^2", "newton", start=[1, 1], questions=["coercivity", "algorithm"])
    latex = tracer.render(trace)
    assert_well_written(latex)
    assert trace.method == "newton"
    assert "is coercive." in latex
    assert "est coercive." in tracer.render(trace, "html", language="fr")


def test_the_improving_directions_of_the_slides():
    trace = solved(CURVED, "zoutendijk", start=[2, 1], questions=["conditions"])
    assert data(trace)["answer"] == {"exists": "no"}
    assert "-4d_1-2d_2<0" in tracer.render(trace).replace(" ", "")
    with pytest.raises(tracer.InputError, match="not linear"):
        solved(CURVED, "zoutendijk", start=[2, 1])


def test_a_parabola_has_no_feasible_direction():
    trace = solved("min x2; x2 = x1^2", "improving-directions", start=[1, 1])
    assert "There is no feasible direction" in tracer.render(trace)


def test_the_point_must_be_feasible():
    with pytest.raises(tracer.InputError, match="breaks constraint 2"):
        solved(CURVED, "improving-directions", start=[1, 2])


def test_the_answer_agrees_with_short_moves():
    rng, answers = random.Random(3), set()
    for _ in range(25):
        a, b, c, d, e, g = (rng.randint(-2, 2) for _ in range(6))
        text = f"min ({e})*x + ({g})*y + x^2; ({a})*x^2 + ({b})*x + y <= 0; ({c})*x - y + ({d})*y^2 <= 0"
        trace = solved(text, "improving-directions", start=[0, 0])
        problem, answer = trace.problem, dict(trace.outcome.answer)
        answers.add(answer["exists"])
        tried = [answer["direction"]] if "direction" in answer else []
        tried = tried or [sp.Matrix([u, v]) for u in range(-2, 3) for v in range(-2, 3)]
        works = (e * u[0] + g * u[1] < 0 and problem.admits(u / 1000) for u in tried)
        assert any(works) == (answer["exists"] == "yes"), text
    assert answers == {"yes", "no"}


@pytest.mark.parametrize("relaxation", [["3/2", "1/2"], "1 + (-1)^k/2"])
def test_a_relaxation_that_varies(relaxation):
    trace = solved("min x^2", "gradient-descent", {"relaxation": relaxation}, start=[8], iterations=3)
    # The exact step on x² is 1/2, and a factor ρ multiplies x by 1 − ρ.
    assert [each["x_next"] for each in steps(trace).values()] == [["-4"], ["-2"], ["1"]]
    assert_well_written(tracer.render(trace))


def test_a_relaxation_that_leaves_its_range():
    with pytest.raises(tracer.InputError, match="k = 2"):
        solved("min x^2", "gradient-descent", {"relaxation": "3/2 + k/4"}, start=[8])


def test_a_method_that_gives_way_leaves_its_options_behind():
    options = {"normalization": "box"}
    trace = solved("min x + y; x^2 + y^2 <= 2", "zoutendijk", options, start=[1, 1], questions=["conditions"])
    assert (trace.method, dict(trace.outcome.answer)["exists"]) == ("improving-directions", "yes")
