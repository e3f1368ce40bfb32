"""The cases of the KKT conditions: their order, what dismisses them, and the guess for a large problem."""

import random
import re

import numpy as np
import pytest
from scipy.optimize import minimize

import tracer
from tests.helpers import assert_clean_html, assert_well_written, column, solved
from tracer.methods.analytic.conditions import candidates, case_plan
from tracer.methods.analytic.conditions.case_path import case_path

BOX = "max x*y*z; x + y + z <= 6; x, y, z >= 0"
PRODUCT = "min 2 - x1*x2*x3*x4*x5/120; " + "; ".join(f"0 <= x{k} <= {k}" for k in range(1, 6))
ROSEN_SUZUKI = """min x1^2 + x2^2 + 2x3^2 + x4^2 - 5x1 - 5x2 - 21x3 + 7x4
x1^2 + x2^2 + x3^2 + x4^2 + x1 - x2 + x3 - x4 <= 8
x1^2 + 2x2^2 + x3^2 + 2x4^2 - x1 - x4 <= 10
2x1^2 + x2^2 + x3^2 + 2x1 - x2 - x4 <= 5""".replace("\n", "; ")


def survey(problem):
    return solved(problem, "kkt").steps[0]["Survey"]


@pytest.mark.parametrize(
    ("problem", "path"),
    [
        ("min x^2 + y^2 + z^2; x + y + z >= 3; x <= 1/2; z >= 0", [(), (0,), (0, 1)]),
        ("min (x - 1)^2 + y^2; x + y <= 4; x >= 0", [()]),
        ("max log(x) + 2log(y); x + y <= 6; x <= 1; x, y >= 0", [(0,), (0, 1)]),
        ("min x^2 + y^2 + z^2; x >= 1; y >= 2; z <= 5", [(), (0, 1)]),
    ],
)
def test_a_convex_program_adds_the_broken_constraints(problem, path):
    assert [attempt.case.tight for attempt in survey(problem).plan.path] == path


def test_a_constraint_whose_multiplier_is_negative_is_released(monkeypatch):
    # The search knows its goal, so it must be set off from a wrong case to meet such a multiplier.
    monkeypatch.setattr(
        case_plan, "case_path", lambda conditions, solved, _, goal: case_path(conditions, solved, (0,), goal)
    )
    trace = solved("min (x - 1)^2 + y^2; x + y <= 4; x >= 2", "kkt")
    path = trace.steps[0]["Survey"].plan.path
    assert [(each.case.tight, each.added, each.dropped) for each in path] == [
        ((0,), (), 0),
        ((), (1,), None),
        ((1,), (), None),
    ]
    assert path[0].case.trials[0].multipliers == column(-3, 0)
    assert trace.point == column(2, 0)
    assert "So we release (1)." in tracer.render(trace)


def test_the_box_is_left_with_one_case():
    plan = survey(BOX).plan
    assert ([case.tight for case in plan.worked], plan.routine) == ([(0,)], [])
    assert [trial.point for trial in plan.worked[0].trials] == [column(2, 2, 2)]
    assert all([*trial.point].count(0) >= 2 for _, trial in plan.aside)


def test_a_boundary_that_holds_the_optimum_is_not_dismissed():
    assert not survey("min x*y; x + y >= 2; x, y >= 0").plan.dismissals.flat


def test_a_product_on_a_box_needs_every_upper_bound():
    trace = solved(PRODUCT)
    assert (trace.status, trace.point) == ("optimal", column(1, 2, 3, 4, 5))
    assert len(trace.steps[0]["Survey"].cases) == 1
    assert "points" not in trace.steps[0]


def test_a_guess_is_verified_and_said_to_be_one():
    trace = solved(ROSEN_SUZUKI)
    assert (trace.status, trace.point, trace.value) == ("optimal", column(0, 1, 2, -1), -44)
    assert trace.steps[0]["multipliers"] == (column(1, 0, 2),)
    assert "This is only a guess" in tracer.render(trace)


@pytest.mark.parametrize("seed", range(3))
def test_a_large_quadratic_program_agrees_with_scipy(seed):
    draw = np.random.default_rng(seed)
    weights, centre, A = draw.integers(1, 5, 8), draw.integers(-4, 9, 8), draw.integers(-1, 4, (6, 8))
    b = draw.integers(3, 15, 6)
    f = " + ".join(f"{w}(x{k} - ({c}))^2" for k, (w, c) in enumerate(zip(weights, centre, strict=True), 1))
    rows = [
        " + ".join(f"({a})*x{k}" for k, a in enumerate(row, 1)) + f" <= {b[i]}" for i, row in enumerate(A)
    ]
    trace = solved("; ".join([f"min {f}", *rows, "x >= 0"]))
    limits = {"type": "ineq", "fun": lambda x: b - A @ x}
    best = minimize(
        lambda x: weights @ (x - centre) ** 2, [0] * 8, bounds=[(0, None)] * 8, constraints=limits
    )
    assert (trace.status, float(trace.value)) == ("optimal", pytest.approx(best.fun, rel=1e-5))


@pytest.mark.parametrize(
    ("problem", "point"),
    [
        ("min y^2 + 4x; (x - y)^2 = 0", (-2, -2)),
        ("min x^2 + y^2 + z^2; (x + y + z - 3)^2 = 0", (1, 1, 1)),
        ("min 2x + y^2 + z^2; (x - y - z)^2 = 0", (-2, -1, -1)),
        ("min x + y^2; (x - y)^2 <= 0; x >= 1", (1, 1)),
    ],
)
def test_an_optimum_on_a_curve_where_no_point_is_regular(problem, point):
    trace = solved(problem, "kkt")
    assert (trace.status, trace.point) == ("optimal", column(*point))


def drawn(chance):
    f = chance.choice(["x*y", "x*y^2", "x*y - {}x", "x^2 - {}y", "(x - {})^2 + (y - 3)^2", "x*(y - {})"])
    rows = ["x + {}y <= 6", "x*y >= {}", "x <= {}", "y <= {}", "x - y <= {}", "x + y >= {}", "x^2 + y <= {}"]
    lines = [f"{chance.choice(['min', 'max'])} {f}", *chance.sample(rows, 2), "x, y >= 0"]
    return re.sub("{}", lambda _: str(chance.randint(1, 4)), "; ".join(lines))


@pytest.mark.parametrize("seed", range(8))
def test_the_sheet_shows_every_kkt_point_and_skipping_cases_loses_no_optimum(seed, monkeypatch):
    problem = drawn(random.Random(seed))
    whole = solved(problem, "kkt")
    found = whole.steps[0]["Survey"]
    plan = found.plan
    cases = [*plan.worked, *(attempt.case for attempt in plan.path)]
    shown = [trial for case in cases for trial in case.trials] + [
        trial for _, trial in (*plan.rows, *plan.aside, *plan.within)
    ]
    kept = {trial.point for case in found.cases for trial in case.trials if trial.is_kept}
    assert {trial.point for trial in shown if trial.is_kept} == kept
    monkeypatch.setattr(candidates, "FEW_CASES", 0)
    short = solved(problem, "kkt")
    assert (short.status, short.value) == (whole.status, whole.value)


def test_each_kind_of_account_is_well_written():
    problems = [
        BOX,
        PRODUCT,
        ROSEN_SUZUKI,
        "min x^2 + y^2 - 3x*y; -1 <= x, y <= 1",
        "min x + y; x*y >= 1; x, y >= 0",
    ]
    traces = [solved(each, questions=["candidates"]) for each in problems]
    for trace in traces:
        assert_well_written(tracer.render(trace))
        assert_clean_html(tracer.render(trace, "html", language="fr"))
