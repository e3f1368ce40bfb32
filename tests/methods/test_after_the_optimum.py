"""Post-optimal analysis and parametric programming, against HiGHS."""

import random
from dataclasses import replace

import highspy
import pytest
import sympy as sp

import tracer
from tests.helpers import (
    assert_clean_html,
    assert_well_written,
    data,
    linear,
    numbers,
    solved,
    steps,
)
from tracer.errors import ToolError
from tracer.trace.checks.certificates import verify

GLASS = "x1 <= 4; 2x2 <= 12; 3x1 + 2x2 <= 18; x1, x2 >= 0"
SIGNS = {">= 0": (0, None), "<= 0": (None, 0), ">= -2": (-2, None), ">= 1": (1, None), "": (None, None)}


def highs(sense, costs, rows, signs):
    """The status and the value. Feasibility is settled first, since HiGHS may answer "one or the other"."""

    def run(costs):
        model = highspy.Highs()
        model.silent()
        model.setOptionValue("presolve", "off")
        for cost, (low, high) in zip(costs, map(SIGNS.get, signs), strict=True):
            low, high = (
                -highspy.kHighsInf if low is None else low,
                highspy.kHighsInf if high is None else high,
            )
            model.addCol(float(cost) * (1 if sense == "min" else -1), low, high, 0, [], [])
        for a, relation, b in rows:
            low = -highspy.kHighsInf if relation == "<=" else float(b)
            model.addRow(low, highspy.kHighsInf if relation == ">=" else float(b), len(a), range(len(a)), a)
        model.run()
        is_optimal = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return model.getObjectiveValue() * (1 if sense == "min" else -1) if is_optimal else None

    if run([0] * len(costs)) is None:
        return "infeasible", None
    value = run(costs)
    return ("unbounded", None) if value is None else ("optimal", pytest.approx(value, abs=1e-6))


def random_program(draw):
    """Feasible at a small point, with many tight rows, and at times an equation that repeats another."""
    n = draw.randint(2, 3)
    signs = [draw.choice([">= 0"] * 8 + list(SIGNS)) for _ in range(n)]
    point = [draw.randint(1, 2) * (-1 if sign == "<= 0" else 1) for sign in signs]
    rows = []
    for _ in range(draw.randint(2, 3)):
        a = [draw.choice([-1, 1, 2, 3]) if j < 2 else draw.randint(-1, 2) for j in range(n)]
        relation = draw.choice(["<=", "<=", "<=", ">=", "="])
        room = {"<=": 1, ">=": -1, "=": 0}[relation] * draw.choice([0, 0, 1, 3, 5, -2])
        rows.append((a, relation, sum(p * q for p, q in zip(a, point, strict=True)) + room))
    rows += [([2 * p for p in a], "=", 2 * b) for a, relation, b in rows[:1] if relation == "="]
    return draw.choice(["min", "max"]), [draw.randint(-2, 4) for _ in range(n)], rows, signs


def typed(sense, costs, rows, signs):
    lines = [f"{linear(a)} {relation} {b}" for a, relation, b in rows]
    return "\n".join(
        [f"{sense} {linear(costs)}", *lines, *(f"x{j} {s}" for j, s in enumerate(signs, 1) if s)]
    )


def random_changes(draw, sense, costs, rows, signs):
    def some(count):
        return [draw.choice([-2, -1, 1, 2, 3, 5]) for _ in range(count)]

    b, c, a, cut = some(len(rows)), some(len(costs)), some(len(rows)), some(len(costs))
    moved = [(row, relation, side) for (row, relation, _), side in zip(rows, b, strict=True)]
    yield f"b = {tuple(b)}", (sense, costs, moved, signs)
    yield f"c = {tuple(c)}; b = {tuple(b)}", (sense, c, moved, signs)
    yield f"max {linear(c)}", ("max", c, rows, signs)
    for relation in ("<=", ">=", "="):
        yield f"{linear(cut)} {relation} {b[0]}", (sense, costs, [*rows, (cut, relation, b[0])], signs)
    wider = [([*row, p], relation, side) for (row, relation, side), p in zip(rows, a, strict=True)]
    yield f"x{len(c) + 1}: cost {c[0]}, column {tuple(a)}", (sense, [*costs, c[0]], wider, [*signs, ">= 0"])
    other = [([p, *row[1:]], relation, side) for (row, relation, side), p in zip(rows, a, strict=True)]
    yield f"a1 = {tuple(a)}", (sense, costs, other, signs)


def random_options(draw):
    return {
        "tableaux": draw.choice(["all", "last"]),
        "phase_one": draw.choice(["two-phase", "big-m", "auxiliary"]),
        "form": draw.choice(["tableau", "tableau", "dictionary"]),
    }


def check_changes(seed):
    draw = random.Random(seed)
    program = random_program(draw)
    texts, programs = zip(*random_changes(draw, *program), strict=True)
    trace = solved(typed(*program), "post-optimal", {"changes": texts, **random_options(draw)})
    for found, changed in zip(trace.outcome.changes, programs, strict=True):
        assert (found.outcome.status, found.value and float(found.value)) == highs(*changed), found.text
    return trace


def check_intervals(seed):
    draw, t = random.Random(seed), sp.Symbol("t")
    sense, costs, rows, signs = random_program(draw)
    slopes = [draw.choice([-2, -1, 1]), *(draw.randint(-2, 2) for _ in range(3))]
    if seed % 2:
        costs = [c + slope * t for c, slope in zip(costs, slopes, strict=False)]
    else:
        rows = [(a, relation, b + slope * t) for (a, relation, b), slope in zip(rows, slopes, strict=False)]
    span = draw.choice([["-inf", "inf"], ["-inf", "inf"], ["0", "inf"], ["1", "4"], ["-inf", "-1"]])
    options = {"parameter": "t", "range": span, **random_options(draw)}
    trace = solved(typed(sense, costs, rows, signs), "parametric", options)
    intervals = data(trace)["intervals"]
    assert [intervals[0]["from"], intervals[-1]["to"]] == span
    for each in intervals:
        low, high = (sp.Rational(each[end].replace("inf", "1000")) for end in ("from", "to"))
        ends = [end for end, is_in in zip((low, high), each["closed"], strict=True) if is_in]
        for at in (*ends, (99 * low + high) / 100, (low + 99 * high) / 100):
            fixed = [(a, relation, sp.S(b).subs(t, at)) for a, relation, b in rows]
            value = each["value"] and float(sp.S(each["value"]).subs(t, at))
            assert (each["status"], value) == highs(sense, [sp.S(c).subs(t, at) for c in costs], fixed, signs)
    return trace


@pytest.mark.parametrize("seed", range(1, 6))
def test_each_change_agrees_with_highs(seed):
    check_changes(seed)


@pytest.mark.parametrize("seed", range(2, 14))
def test_each_interval_agrees_with_highs_inside_and_at_its_ends(seed):
    check_intervals(seed)


def results(problem, *changes, **options):
    found = data(solved(problem, "post-optimal", {"changes": changes, **options}))["changes"]
    return [(each["status"], each["point"], each["value"]) for each in found]


def intervals(problem, **options):
    found = data(solved(problem, None, {"parameter": "t", **options}))["intervals"]
    return [(each["from"], each["to"], each["value"] or each["status"]) for each in found]


def test_a_published_change_of_a_right_hand_side():
    # Hillier and Lieberman, Introduction to Operations Research, section 7.2, case 1, as an exercise on it quotes it.
    found = steps(solved(f"max 3x1 + 5x2; {GLASS}", "post-optimal", {"changes": ["b2 = 24"]}))
    assert found["change 1"]["x_B"] == numbers("6 12 -2")
    assert found["change 1 tableau 1"]["objective_row"][-1] == "-54"
    assert found["change 1 tableau 1"]["leaving"] == "x1"
    assert found["change 1 result"] == {"optimum": ["0", "9"], "value": "45"}


def test_a_row_added_to_a_published_tableau():
    # The last tableau is that of R. Bland's handout on adding a constraint (Cornell, ORIE 3300, 2011).
    problem = "max 20x1 + 30x2 + 40x3; 2x1 + 2x2 + 5x3 <= 80; 4x1 + 2x2 + x3 <= 120; 3x1 + 6x2 + 6x3 <= 210"
    options = {"changes": ["x1 + x2 + x3 <= 38"], "tableaux": "last"}
    first = steps(solved(f"{problem}; x1, x2, x3 >= 0", "post-optimal", options))["change 1 tableau 1"]
    rows = dict(zip(first["basis"], first["tableau"], strict=True))
    assert rows["x2"] == numbers("0 1 -1/2 -1/2 0 1/3 0 30")
    assert rows["x1"] == numbers("1 0 3 1 0 -1/3 0 10")
    assert rows["x7"] == numbers("0 0 -3/2 -1/2 0 0 1 -2")
    assert first["objective_row"] == numbers("0 0 -5 -5 0 -10/3 0 -1100")


def test_the_spellings_of_one_change_agree():
    cost = ["c1 = 9", "c_1 = 9", "cost of x1 = 9", "c = (9, 5)", "maximize 9x1 + 5x2", "c(x1) = 9"]
    side = ["b2 = 24", "rhs 2 = 24", "b = (4, 24, 18)^T", "b₂ = 24", "b1 = 4, b2 = 24"]
    new = [
        "x6: cost 9, column (0, 0, 2)",
        "new variable x6 with c = 9 and a = (0, 0, 2)",
        "c6 = 9; a6 = (0, 0, 2)",
    ]
    entry = ["a31 = 1", "a(3, 1) = 1", "column x1 = (1, 0, 1)"]
    found = results(f"max 3x1 + 5x2; {GLASS}", *cost, *side, *new, *entry)
    assert [value for _, _, value in found] == ["51"] * 6 + ["45"] * 5 + ["81"] * 3 + ["42"] * 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("b7 = 1", "no constraint 7"),
        ("b4 = 1", "sign of a variable"),
        ("b = (1, 2)", "should have 3"),
        ("c3 = 1", "needs a cost and a column"),
        ("x1 + y <= 3", "no variable y"),
        ("x1^2 <= 3", "must stay linear"),
        ("b1 = 2; b1 = 3", "two values"),
        ("more labour", "not understood"),
    ],
)
def test_a_bad_change_is_refused_at_its_line(change, cause):
    with pytest.raises(tracer.InputError, match=f"line 4: .*{cause}"):
        results(f"max 3x1 + 5x2; {GLASS}", change)


def test_the_intervals_of_the_glass_works():
    # At the vertices (2, 6), (4, 3) and (4, 0), the objective is 36 − 2t, 27 + 5t and 12 + 8t.
    assert intervals(f"max (3 + 2t)x1 + (5 - t)x2; t >= 0; {GLASS}") == [
        ("0", "9/7", "36 - 2*t"),
        ("9/7", "5", "5*t + 27"),
        ("5", "inf", "8*t + 12"),
    ]


def test_published_intervals_after_two_phases():
    # Cambridge Mathematical Tripos, Part IB, 2001, the question on the two-phase method with a parameter p.
    problem = "min (3 - p)x1 + p x2; 2x1 + x2 >= 8; x1 + 3x2 >= 9; x1 <= 6; x1, x2 >= 0"
    assert intervals(problem, parameter="p", range=[2, 3]) == [
        ("2", "9/4", "9 - p"),
        ("9/4", "3", "18 - 5*p"),
    ]


def test_a_program_with_no_optimum_at_zero():
    assert intervals("max x + y; x + y <= t - 2; x, y >= 0") == [
        ("-inf", "2", "infeasible"),
        ("2", "inf", "t - 2"),
    ]
    assert intervals("max (1 - t)x + y; y <= 2; x, y >= 0") == [("-inf", "1", "unbounded"), ("1", "inf", "2")]
    assert intervals("max x; y <= t; x, y >= 0") == [("-inf", "0", "infeasible"), ("0", "inf", "unbounded")]


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        ("max t*x; x <= t", "one of the two only"),
        ("max x; t*x <= 1", "right-hand side alone"),
        ("max t^2*x; x <= 1", "not linear"),
        ("max x; x <= 1", "does not stand in the problem"),
        ("max t*x; x <= 1; t >= 2; t <= 1", "no interval"),
    ],
)
def test_a_misplaced_parameter_is_refused(problem, cause):
    with pytest.raises(tracer.InputError, match=cause):
        intervals(problem)


def test_a_false_result_fails_its_certificate():
    trace = solved(f"max (3 + 2t)x1 + (5 - t)x2; {GLASS}", None, {"parameter": "t"})
    first, second, *rest = trace.outcome.intervals
    moved = (replace(first, high=first.high + 1), replace(second, low=second.low + 1), *rest)
    for wrong in (moved, (first, *rest), (replace(first, value=first.value + 1), second, *rest)):
        with pytest.raises(ToolError):
            verify(trace.problem, replace(trace.outcome, intervals=wrong))
    trace = solved(f"max 3x1 + 5x2; {GLASS}", "post-optimal", {"changes": ["b2 = 24"]})
    stale = replace(trace.outcome.changes[0], outcome=replace(trace.outcome, changes=()))
    with pytest.raises(ToolError):
        verify(trace.problem, replace(trace.outcome, changes=(stale,)))


def test_the_sheets_are_well_written():
    for trace in (check_changes(0), check_intervals(0), check_intervals(1)):
        assert_well_written(tracer.render(trace, "tex", language="fr"))
        assert_clean_html(tracer.render(trace, "html", detail="brief"))
