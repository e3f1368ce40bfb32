"""The arguments for a global optimum settle the classics, and refuse points that are not optimal."""

import pytest
import sympy as sp

import tracer
from tests.helpers import assert_clean_html, column, data, solved, toml
from tracer.exact.budget import Budget
from tracer.methods.analytic.proofs.lower_bounds import lower_bound
from tracer.trace.checks.counterexamples import counterexample
from tracer.trace.outcome import Outcome, Regime, Status


def problem_of(text, **keys):
    return tracer.loads(toml(text, **keys)).problem


@pytest.mark.parametrize(
    ("problem", "value", "sentence"),
    [
        ("max x*y*z; 2x*y + 2y*z + 2x*z = 24; x, y, z >= 0", "8", "inequality of the means"),
        ("min x*y + 1/x + 1/y; x, y >= 0", "3", "This is absurd"),
        ("max exp(x*y); x^3 + y^3 = 16", "exp(4)", "strictly increasing function"),
        ("max x*y*exp(-x - y); x, y >= 0", "exp(-2)", "maximise its logarithm"),
        ("min sqrt(x^2 + y^2) + x/2", "0", "Schwarz"),
        ("min x + y + sqrt(y - x^2)", "-1/4", "the domain adds"),
        # Hock and Schittkowski, 27 and 39.
        ("min 0.01(x1 - 1)^2 + (x2 - x1^2)^2; x1 + x3^2 + 1 = 0", "1/25", "leave room for"),
        ("min -x1; x2 - x1^3 - x3^2 = 0; x1^2 - x2 - x4^2 = 0", "-1", "weighted by the multipliers"),
    ],
)
def test_classics(problem, value, sentence):
    trace = solved(problem, questions=["conclusion"])
    assert (trace.status, str(trace.value)) == ("optimal", value)
    assert sentence in tracer.render(trace)


@pytest.mark.parametrize(
    ("problem", "point", "better"),
    [
        ("max x*y*z; x*y + y*z + x*z = 12", (2, 2, 2), (-6, -6, 2)),
        ("min x*y + 1/x + 1/y", (1, 1), (-1, -1)),
        ("min x + y; x*y = 1", (1, 1), (-1, -1)),
        ("max x + y; x*y = 1; x, y >= 0", (1, 1), (2, "1/2")),
        ("min x + y; x*y <= 1; x, y >= 0", (1, 1), (0, 0)),
        ("min x + 2y; x*y >= 1; x, y >= 0", (1, 1), ("3/2", "2/3")),
        ("max x*y; x + y <= 2", (1, 1), (-2, -2)),
        ("max x*y^2; x + y <= 3; x >= 0", (1, 2), (1, -3)),
        ("max x*y*exp(-x - y)", (1, 1), (-1, -1)),
        ("min exp(-x*y); x + y <= 2", (1, 1), (-2, -2)),
        ("min (x + y)^2; x + y >= -1", (0, -1), (0, 0)),
        ("max 1/(x + y); x + y >= -1", (0, -1), (0, 1)),
        ("min sqrt(x^2 + y^2) + 2x", (0, 0), (-1, 0)),
        ("min sqrt(x^2 + y^2) - x^2", (0, 0), (2, 0)),
        ("min sqrt(x) - x + y^2", (0, 0), (4, 0)),
    ],
)
def test_no_bound_is_proved_at_a_point_that_another_beats(problem, point, better):
    problem, point, better = problem_of(problem), column(*point), column(*better)
    assert problem.admits(point) and problem.admits(better) and problem.f(better) < problem.f(point)
    assert not lower_bound(problem, point, Budget(20))


@pytest.mark.parametrize(
    ("problem", "status"),
    [
        ("min (y - x^2)*(y - 2x^2)", "unbounded"),
        ("min (y - 5x^3)*(y - 6x^3)", "unbounded"),
        ("min x; exp(x) - x >= 0", "unbounded"),
        ("min 1/x + 1/y; x, y >= 0", "no-optimum"),
        ("max x/(x + y); x, y >= 1", "no-optimum"),
    ],
)
def test_no_solution(problem, status):
    assert solved(problem).status == status


@pytest.mark.parametrize(
    ("problem", "values", "point"),
    [
        ("max x^a*y^b; p*x + q*y = m", {"a": 1, "b": 3, "p": 2, "q": 5, "m": 40}, (5, 6)),
        ("min w*L + r*K; K^a*L^b = Q", {"a": 1, "b": 2, "r": 2, "w": 1, "Q": 16}, (1, 4)),
        ("max (x^(1/3) + y^(1/3))^3; x + q*y = m", {"q": 4, "m": 12}, (8, 1)),
    ],
)
def test_cobb_douglas_and_ces(problem, values, point):
    trace = solved(problem, positive=list(values))
    at = {name: sp.Integer(values[name.name]) for name in trace.problem.constants}
    assert (trace.status, trace.point.xreplace(at)) == ("optimal", column(*point))
    assert_clean_html(tracer.render(trace, "html", language="fr"))


@pytest.mark.parametrize(
    ("problem", "cases"),
    [
        ("min (x - a)^2; x <= 1", {"a <= 1": ["a"], "a > 1": ["1"]}),
        ("max log(x) + y; x + y <= a; y >= 0", {"a <= 1": ["a", "0"], "a > 1": ["1", "a - 1"]}),
        ("min x^2 + y^2 + a*x*y", {"a < 2": ["0", "0"], "Eq(a, 2)": ["0", "0"], "a > 2": "unbounded"}),
    ],
)
def test_each_case_of_a_constant(problem, cases):
    trace = solved(problem, positive=["a"])
    assert {each["if"][0]: each["point"] or each["status"] for each in data(trace)["cases"]} == cases
    assert tracer.render(trace).count("If $a") == len(cases)


def test_a_false_case_is_contradicted():
    problem = problem_of("min (x - a)^2; x <= 1", positive=["a"])
    (a,) = problem.constants

    def claim(condition):
        return Outcome(Status.UNDECIDED, cases=(Regime((condition,), Status.OPTIMAL, column(1)),))

    assert counterexample(problem, claim(a < 1))
    assert counterexample(problem, claim(a > 1)) is None
