"""TRACER_INTEGER_SEEDS=500 compares so many random programs with HiGHS."""

import os
from dataclasses import replace
from random import Random

import highspy
import pytest
import sympy as sp

import tracer
from tests.helpers import toml
from tracer.errors import InputError, ToolError
from tracer.trace.checks.certificates import verify
from tracer.trace.outcome import Ray

TAHA = "max 5x1 + 4x2; x1 + x2 <= 5; 10x1 + 6x2 <= 45; x1, x2 >= 0; x1, x2 integer"
KNAPSACK = "max 16x1 + 22x2 + 12x3 + 8x4; 5x1 + 7x2 + 4x3 + 3x4 <= 14; x1, x2, x3, x4 binary"
OPTIONS = {
    "branching": ["first", "last", "most-fractional", "largest-fraction"],
    "child": ["down", "up", "nearest"],
    "next": ["depth", "breadth", "best-bound"],
    "round": [False, True],
    "relaxations": ["auto", "tight", "simplex", "dual-simplex"],
}


def solved(problem, iterations=200, **options):
    return tracer.solve(tracer.loads(toml(problem=problem, iterations=iterations, options=options)))


def nodes(trace):
    return [
        (", ".join(map(str, s["bounds"])), str(list(s["point"])) if "point" in s else "", s["fate"])
        for s in trace.steps
    ]


def test_a_published_tree():
    """The answer to "Solve this problem using branch and bound algorithm", question t5dlnm of Matchmaticians."""
    trace = solved(TAHA)
    assert nodes(trace) == [
        ("", "[15/4, 5/4]", "branched"),
        ("x1 <= 3", "[3, 2]", "whole"),
        ("x1 >= 4", "[4, 5/6]", "branched"),
        ("x1 >= 4, x2 <= 0", "[9/2, 0]", "bound"),
        ("x1 >= 4, x2 >= 1", "", "infeasible"),
    ]
    assert [str(step["bound"]) for step in trace.steps[:4]] == ["95/4", "23", "70/3", "45/2"]
    assert (trace.method, trace.status, trace.value) == ("branch-and-bound", "optimal", 23)


def test_each_rule_changes_the_tree():
    assert nodes(solved(TAHA, round=True))[2] == ("x1 >= 4", "", "bound")
    assert nodes(solved(TAHA, branching="last"))[1][0] == "x2 <= 1"
    assert [each[0] for each in nodes(solved(TAHA, child="nearest"))[1:3]] == ["x1 >= 4", "x1 >= 4, x2 >= 1"]
    assert [each[0] for each in nodes(solved(TAHA, child="up", next="breadth"))[1:3]] == [
        "x1 >= 4",
        "x1 <= 3",
    ]
    # 306/7 under x3 = 1 is better than 130/3 under x3 = 0.
    assert nodes(solved(KNAPSACK, next="best-bound"))[3][0] == "x3 >= 1, x2 <= 0"


def random_program(rng):
    size, draw = rng.randint(1, 4), rng.randint
    if size > 2 and rng.random() < 0.2:
        costs, rows = (
            [draw(1, 9) for _ in range(size)],
            [([draw(1, 6) for _ in range(size)], "<=", draw(0, 14))],
        )
        return "max", costs, rows, [(0, rng.choice([1, 1, 3, None]), True) for _ in costs]
    relations = ["<=", "<=", "<=", ">=", "="]
    rows = [
        ([draw(-3, 6) or 2 for _ in range(size)], rng.choice(relations), draw(-3, 17))
        for _ in range(draw(1, 3))
    ]
    rows += rows[:1] * (rng.random() < 0.15)
    limits = [(0, None), (0, None), (0, 1), (-3, 4), (None, 2), (None, None), (1, 6)]
    columns = [(*rng.choice(limits), k == 0 or rng.random() < 0.75) for k in range(size)]
    return rng.choice(["max", "min"]), [draw(-4, 7) or 1 for _ in columns], rows, columns


def as_text(sense, costs, rows, columns):
    def form(entries):
        return " ".join(f"{c:+}x{j}" for j, c in enumerate(entries, 1))

    lines = [f"{sense} {form(costs)}", *(f"{form(a)} {relation} {b}" for a, relation, b in rows)]
    for j, (low, high, is_integer) in enumerate(columns, 1):
        lines += [f"x{j} {sign} {limit}" for sign, limit in ((">=", low), ("<=", high)) if limit is not None]
        lines += [f"x{j} integer"] * is_integer
    return "; ".join(lines)


def by_highs(sense, costs, rows, columns, box):
    """In a box, since HiGHS does not tell unbounded from infeasible."""
    model = highspy.Highs()
    for option, value in (("output_flag", False), ("presolve", "off"), ("mip_rel_gap", 0.0)):
        model.setOptionValue(option, value)
    for j, (low, high, is_integer) in enumerate(columns):
        model.addVar(-box if low is None else low, box if high is None else high)
        model.changeColCost(j, costs[j] * (1 if sense == "min" else -1))
        model.changeColIntegrality(j, highspy.HighsVarType(int(is_integer)))
    for a, relation, b in rows:
        limits = (-highspy.kHighsInf if relation == "<=" else b, highspy.kHighsInf if relation == ">=" else b)
        model.addRow(*limits, len(a), list(range(len(a))), a)
    model.run()
    is_solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue() * (1 if sense == "min" else -1) if is_solved else None


def test_random_programs_agree_with_highs():
    statuses = []
    for seed in range(int(os.environ.get("TRACER_INTEGER_SEEDS", "40"))):
        rng = Random(seed)
        program = random_program(rng)
        options = {name: rng.choice(values) for name, values in OPTIONS.items() if rng.random() < 0.4}
        trace, value = solved(as_text(*program), 80, **options), by_highs(*program, 300)
        statuses.append(trace.status)
        if trace.status == "optimal":
            assert value == pytest.approx(float(trace.value), abs=1e-4), seed
        elif trace.status == "unbounded":
            assert abs(by_highs(*program, 600) - value) > 1, seed
        elif trace.status == "infeasible":
            assert value is None, seed
    print({str(each): statuses.count(each) for each in set(statuses)})
    assert {"optimal", "unbounded", "infeasible"} <= set(statuses)
    assert 15 * statuses.count("stopped") < len(statuses)


@pytest.mark.parametrize(
    ("problem", "status", "value"),
    [
        ("max x + y; 2x - 2y = 1; x, y >= 0; x, y integer", "infeasible", None),
        ("max x + y; 3x - 3y >= 1; 3x - 3y <= 2; x, y integer", "infeasible", None),
        ("max x + y; 2x - 3y = 1; x, y >= 0; x, y integer", "unbounded", None),
        ("min x - y; 2x - 2y >= 1; x, y >= 0; x, y integer", "optimal", 1),
        ("3x + 5y = 22; x, y >= 0; x, y integer", "optimal", 0),
    ],
)
def test_regions_without_end_and_systems(problem, status, value):
    trace = solved(problem)
    assert (trace.status, trace.value) == (status, value)


def test_the_limit_gives_the_incumbent_and_the_gap():
    trace = solved(KNAPSACK, 3)
    assert (trace.status, trace.value, trace.outcome.certificate.bound) == ("stopped", 38, 44)
    assert "the gap is 6" in trace.notices[0]
    assert "this bound and the incumbent is $6$" in tracer.render(trace, "tex")


def test_a_false_certificate_is_refused():
    trace = solved(TAHA)
    outcome, tree = trace.outcome, trace.outcome.certificate
    worse, fractional = sp.ImmutableMatrix([4, 0]), sp.ImmutableMatrix([15, 5]) / 4
    for false in (
        replace(outcome, point=worse),
        replace(outcome, point=fractional),
        replace(outcome, certificate=replace(tree, leaves=tree.leaves[:-1], weights=tree.weights[:-1])),
        replace(outcome, certificate=replace(tree, weights=(2 * tree.weights[0], *tree.weights[1:]))),
        replace(outcome, status=type(trace.status).INFEASIBLE, point=None),
        replace(outcome, status=type(trace.status).UNBOUNDED, point=None, certificate=Ray(worse, worse)),
    ):
        with pytest.raises(ToolError):
            verify(trace.problem, false)


def test_the_sheet_of_a_knapsack():
    latex = tracer.render(solved(KNAPSACK), "tex")
    assert r"\in \{0, 1\}" in latex
    assert r"With $2$ left, $x_3 = \frac{1}{2}$ fills the knapsack" in latex.replace("_{3}", "_3")
    assert r"As $\frac{300}{7} > 38$, this node may hold a better point" in latex


def test_ratios_need_a_knapsack():
    with pytest.raises(InputError, match="needs a knapsack"):
        solved(TAHA, relaxations="ratios")
