"""Gomory's cuts against HiGHS, against a published example, and against the points that they must keep."""

import random
from dataclasses import replace
from itertools import product

import highspy
import pytest
import sympy as sp

import tracer
from tests.helpers import assert_clean_html, assert_well_written, linear, numbers, solved, steps
from tracer.errors import InputError
from tracer.trace.checks.integer_programs import integer_fault

INF = highspy.kHighsInf
BOUNDS = [(0, INF)] * 8 + [(-INF, INF), (-INF, 0), (-2, INF), (-1.5, 4), (0.5, 3.5), (-INF, -0.5), (0, 1)]
TWO_CUTS = "max 4x1 - x2; 7x1 - 2x2 <= 14; x2 <= 3; 2x1 - 2x2 <= 3; x1, x2 >= 0; x1, x2 integer"


def program(seed):
    draw = random.Random(seed)
    size = draw.randint(1, 3) if seed % 3 else 2
    rows = [
        (
            [draw.choice([0, 1, 2, 3, 4, 5, 7, -1, -2, 0.5, 1.5]) for _ in range(size)],
            draw.choice(["<="] * 6 + [">=", ">=", "="]),
            draw.choice([0, 3, 5, 7, 9, 11, 14, 6.5, -2]),
        )
        for _ in range(draw.randint(1, 3))
    ]
    whole = [j == 0 or seed % 4 > 0 or draw.random() < 0.3 for j in range(size)]
    costs = [draw.randint(-2, 6) for _ in range(size)]
    return costs, rows, [draw.choice(BOUNDS) for _ in range(size)], whole


def text(costs, rows, bounds, whole):
    lines = [f"max {linear(costs)}", *(f"{linear(a)} {relation} {b}" for a, relation, b in rows)]
    for j, (low, high) in enumerate(bounds, 1):
        lines += [f"x{j} >= {low}"] * (low > -INF) + [f"x{j} <= {high}"] * (high < INF)
    return "\n".join([*lines, *(f"x{j} integer" for j, is_whole in enumerate(whole, 1) if is_whole)])


def highs(costs, rows, bounds, whole):
    def within(box):
        solver = highspy.Highs()
        solver.silent()
        solver.setOptionValue("mip_rel_gap", 0)
        for j, (cost, (low, high)) in enumerate(zip(costs, bounds, strict=True)):
            low, high = max(low, -box), min(high, box)
            solver.addCol(-cost, *((-(-low // 1), high // 1) if whole[j] else (low, high)), 0, [], [])
            solver.changeColIntegrality(j, highspy.HighsVarType(int(whole[j])))
        for a, relation, b in rows:
            low, high = -INF if relation == "<=" else b, INF if relation == ">=" else b
            solver.addRow(low, high, len(a), range(len(a)), a)
        solver.run()
        return -solver.getObjectiveValue() if solver.getModelStatus().name == "kOptimal" else None

    # HiGHS cannot tell an unbounded integer program from an infeasible one, so it is given two boxes.
    near, far = within(2000), within(4000)
    return (
        ("infeasible", None) if far is None else ("unbounded", None) if far > near + 1 else ("optimal", far)
    )


def compared(seed):
    options = {
        "source": ["largest-fraction", "first-row"][seed % 5 == 0],
        "phase_one": ["two-phase", "big-m", "auxiliary"][seed % 7 % 3],
        "form": ["tableau", "dictionary"][seed % 11 == 0],
    }
    trace, (status, value) = solved(text(*program(seed)), "gomory", options), highs(*program(seed))
    if trace.status != "stopped":
        assert (trace.status, trace.value and float(trace.value)) == (status, pytest.approx(value, abs=1e-4))
    return trace


def test_random_programs_agree_with_highs_and_have_a_sheet():
    traces = [compared(seed) for seed in range(40)]
    assert {trace.status for trace in traces} == {"optimal", "infeasible", "unbounded"}
    for trace in traces[::4]:
        assert_well_written(tracer.render(trace, "tex"))


def test_a_published_example():
    """Section "Gomory's fractional cutting plane algorithm" of a set of course notes on GitHub (equation `gomoryEx1`).

    They stop after the first cut. The optimum, (2, 1), is found by listing the points.
    """
    trace = solved(TWO_CUTS, "gomory")
    last = [step for name, step in steps(trace).items() if name.startswith("iteration")][-1]
    assert dict(zip(last["basis"], last["tableau"], strict=True)) == {
        "x1": numbers("1 0 1/7 2/7 0 20/7"),
        "x2": numbers("0 1 0 1 0 3"),
        "x5": numbers("0 0 -2/7 10/7 1 23/7"),
    }
    assert last["objective_row"] == numbers("0 0 -4/7 -1/7 0 -59/7")
    assert steps(trace)["cut 1"]["source"] == "x1"
    assert steps(trace)["cut 1"]["cut"] == numbers("0 0 1/7 2/7 0 6/7")
    assert r"x_{1} \le 2." in tracer.render(trace, "tex").replace("x_1", "x_{1}")
    assert (list(trace.point), trace.value) == ([2, 1], 7)


@pytest.mark.parametrize(
    "problem",
    [
        "max x + y; 0.5x + 1.5y <= 3.25; x - y <= 2.5; x >= -1.5; x, y integer",
        "max 7x + 9y; -x + 3y <= 6; 7x + y <= 35; x, y >= 0; x, y integer",
        "min x + 2y; x/3 + y/2 >= 5/4; x <= 7/2; x >= 0; y >= 1/2; x, y integer",
    ],
)
def test_each_printed_cut_keeps_every_whole_point_and_removes_the_optimum(problem):
    trace = solved(problem, "gomory")
    x, y = trace.problem.variables
    points = [p for p in product(range(-5, 7), repeat=2) if trace.problem.admits(sp.ImmutableMatrix(p))]
    cuts = [step["Cut"] for step in trace.steps if "Cut" in step]
    assert cuts
    for cut in cuts:
        assert all(cut.original.holds({x: sp.S(a), y: sp.S(b)}) for a, b in points)
        assert not cut.original.holds({x: cut.point[0], y: cut.point[1]})


def test_a_forged_certificate_is_refuted():
    trace = solved(TWO_CUTS, "gomory")
    proof = trace.outcome.certificate

    def fault(problem=trace.problem, **changes):
        return integer_fault(problem, replace(trace.outcome, certificate=replace(proof, **changes)))

    assert fault() is None
    assert fault(cuts=(proof.cuts[0] + 1, *proof.cuts[1:])) == "a cut is not valid"
    assert fault(splits=(proof.splits[0] / 2, *proof.splits[1:])) == "a split is not whole"
    assert fault(replace(trace.problem, integers=trace.problem.integers[1:])) == "a split is not whole"
    assert fault(weights=2 * proof.weights)


@pytest.mark.parametrize(("rows", "status"), [("2x - 2y = 1", "infeasible"), ("2x - 3y = 1", "unbounded")])
def test_an_unbounded_relaxation_settles_nothing(rows, status):
    trace = solved(f"max x + y; {rows}; x, y >= 0; x, y integer", "gomory")
    assert trace.status == status
    assert_clean_html(tracer.render(trace, "html"))


def test_the_limit_leaves_a_bound_and_no_point():
    trace = solved(TWO_CUTS, "gomory", iterations=1)
    assert (trace.status, trace.point) == ("stopped", None)
    assert trace.outcome.certificate.bound == sp.Rational(15, 2)


def test_a_source_row_that_is_whole_is_refused():
    with pytest.raises(InputError, match="cannot come from the row of x2"):
        solved(TWO_CUTS, "gomory", {"source": ["x2"]})
