import json
import os
from dataclasses import replace
from random import Random

import highspy
import pytest
import sympy as sp

import tracer
from tests.helpers import assert_clean_html, assert_typesets, toml
from tracer.errors import InputError, ToolError
from tracer.methods.network.transportation import _improve
from tracer.trace.checks.certificates import verify
from tracer.trace.outcome import Bottleneck, Outcome, Potentials, Status
from tracer.trace.recorder import Recorder

RULES = ("north-west", "least-cost", "vogel")
SMALL = {"costs": [[4, 6], [5, 3]], "supply": [30, 20], "demand": [25, 25]}


def solved(rule="north-west", **keys):
    return tracer.solve(tracer.loads(toml(options={"first_plan": rule}, **keys)))


def random_table(rng):
    rows, columns, most = rng.randint(1, 5), rng.randint(1, 5), rng.choice([2, 3, 20])
    barred = rng.choice([0, 0, 0.2, 0.5])
    costs = [
        ["M" if rng.random() < barred else rng.randint(-1, most) for _ in range(columns)] for _ in range(rows)
    ]
    supply, demand = ([rng.randint(0, most) for _ in range(count)] for count in (rows, columns))
    if rng.random() < 0.5:
        (supply if sum(supply) < sum(demand) else demand)[0] += abs(sum(supply) - sum(demand))
    return {"costs": costs, "supply": supply, "demand": demand, "sense": rng.choice(["min", "min", "max"])}


def by_highs(costs, supply, demand, sense):
    """The best value or None, and whether one plan alone reaches it."""
    model = highspy.Highs()
    model.silent()
    x = [[model.addVariable(0, 0 if c == "M" else 1000) for c in row] for row in costs]
    for lines, totals, others in ((x, supply, demand), (zip(*x, strict=True), demand, supply)):
        for line, total in zip(lines, totals, strict=True):
            model.addConstr(sum(line) <= total if sum(totals) > sum(others) else sum(line) == total)
    flat = [
        (0 if c == "M" else c, each)
        for row, line in zip(costs, x, strict=True)
        for c, each in zip(row, line, strict=True)
    ]
    objective = sum(c * each for c, each in flat)
    (model.minimize if sense == "min" else model.maximize)(objective)
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None, False
    best, ends = round(model.getObjectiveValue()), []
    model.addConstr(objective == best)
    for extreme in (model.minimize, model.maximize):
        extreme(sum((k + 2) ** 0.5 * (k % 3 + 1) * each for k, (_, each) in enumerate(flat)))
        ends.append(model.getObjectiveValue())
    return best, ends[1] - ends[0] < 1e-5


def test_random_tables_agree_with_highs():
    seen = set()
    for seed in range(int(os.environ.get("TRACER_TABLES", "60"))):
        table = random_table(Random(seed))
        trace = solved(RULES[seed % 3], **table)
        best, is_unique = by_highs(**table)
        assert (trace.status, trace.value) == ("infeasible" if best is None else "optimal", best), table
        assert best is None or (trace.root["LastPlan"].other is None) == is_unique, table
        seen |= {trace.status, *(event for step in trace.root.walk() for event in step.events)}
    assert seen >= {"infeasible", "degenerate", "dummy source", "dummy destination", "zero reduced cost"}


def test_vogel_follows_the_example_of_rosetta_code():
    """rosettacode.org/wiki/Vogel's_approximation_method, with E before D, as it breaks their tie for E."""
    costs = [[16, 16, 13, 17, 22], [14, 14, 13, 15, 19], [19, 19, 20, 50, 23], [50, 12, 50, 11, 15]]
    trace = solved("vogel", costs=costs, supply=[50, 60, 50, 50], demand=[30, 20, 70, 60, 30])
    steps = trace.steps[0]["Filling"].allocations
    named = [{("WXYZ" if p.is_row else "ABCED")[p.line]: p.value for p in each.penalties} for each in steps]
    assert named[0] == dict(zip("ABCDEWXYZ", (2, 2, 0, 4, 4, 3, 1, 0, 1), strict=True))
    assert named[1] == dict(zip("ABCDEWXY", (2, 2, 0, 3, 2, 3, 1, 0), strict=True))
    assert named[2] == dict(zip("ABCDEXY", (5, 5, 7, 4, 35, 1, 0), strict=True))
    assert named[3] == dict(zip("ABCDXY", (5, 5, 7, 4, 1, 0), strict=True))
    assert named[4] == dict(zip("ABDXY", (5, 5, 4, 0, 0), strict=True))
    made = [f"{'ABCED'[each.cell[1]]}-{'WXYZ'[each.cell[0]]}({each.amount})" for each in steps if each.amount]
    assert made[:5] == ["E-Z(50)", "C-W(50)", "E-X(10)", "C-X(20)", "A-X(30)"]
    assert {*made[5:]} == {"D-Y(30)", "B-Y(20)"}
    assert trace.steps[0]["first_cost"] == trace.value == 3100


def test_an_iteration_worked_by_hand():
    start, first, last = solved(costs=[[8, 2], [3, 7]], supply=[30, 20], demand=[25, 25]).steps
    assert (start["first_plan"].tolist(), start["first_cost"]) == ([[25, 5], [0, 20]], 350)
    assert (list(first["potentials"]), first["reduced_costs"][1, 0]) == ([0, 5, 8, 2], -10)
    assert [str(first[name]) for name in ("entering", "theta", "leaving", "cost")] == [
        "x21",
        "20",
        "x22",
        "150",
    ]
    assert "entering" not in last


@pytest.mark.parametrize("word", ["M", "m", "inf", "x", "X", "-", "∞", "—"])
def test_a_forbidden_route_is_avoided(word):
    assert solved(**SMALL | {"costs": [[4, 6], [5, word]]}).value == 4 * 5 + 6 * 25 + 5 * 20


def test_a_table_may_be_typed_as_text():
    trace = solved(costs="4 6.5\n5 -", supply="30 20", demand="25, 25")
    assert trace.value == 4 * 5 + sp.Rational(13, 2) * 25 + 5 * 20


def test_an_assignment_with_nothing_but_ties_ends():
    size = 9
    costs = [[(i * j) % 3 + (i == j) for j in range(size)] for i in range(size)]
    table = {"costs": costs, "supply": [1] * size, "demand": [1] * size, "sense": "min"}
    assert solved(**table).value == by_highs(**table)[0]


def test_a_basis_that_comes_back_brings_in_blands_rule():
    trace = solved(costs=[[9, 8, 1], [1, 1, 9]], supply=[30, 20], demand=[35, 5, 10])
    first = trace.steps[0]["Filling"].first
    entering = []
    for stalled in ((), (first.basis,)):
        _improve(trace.root["TransportTable"], run := Recorder(), replace(first, stalled=stalled))
        entering.append(run.finish()["entering"].name)
    assert entering == ["x13", "x12"]


def test_a_given_plan_gets_its_dummy_column():
    trace = solved(**SMALL | {"supply": [40, 20]}, plan=[[5, 25], [20, "-"]])
    assert trace.steps[0]["Filling"].first.plan.tolist() == [[5, 25, 10], [20, 0, 0]]
    assert trace.value == 4 * 25 + 6 * 5 + 3 * 20


@pytest.mark.parametrize(
    ("keys", "line", "words"),
    [
        ({"costs": [[4, 6], [5]]}, 1, "row 2 has 1"),
        ({"costs": [[4, "far"], [5, 3]]}, 1, "`far` is not a number"),
        ({"costs": [4, 6]}, 1, "not a table"),
        ({"supply": [30, 20, 5]}, 2, "`costs` has 2 rows"),
        ({"demand": [-5, 55]}, 3, "negative"),
        ({"demand": None}, 1, "`demand` is missing"),
        ({"sources": ["A", "A"]}, 4, "stands twice"),
        ({"plan": [[25, 5], [0, 25]]}, 4, "row 2 adds up to 25"),
        ({"plan": [[20, 10], [5, 15]]}, 4, "form a cycle"),
        ({"problem": "min x"}, 1, "cannot stand beside"),
        ({"method": "simplex"}, 1, "a transportation table"),
    ],
)
def test_bad_input(keys, line, words):
    with pytest.raises(InputError, match=words) as caught:
        solved(**SMALL | keys)
    assert caught.value.place.line == line


@pytest.mark.parametrize(
    "outcome",
    [
        Outcome(
            Status.OPTIMAL,
            sp.Matrix([5, 25, 20, 0]),
            Potentials(sp.Matrix([0, 1]), sp.Matrix([4, 6])),
            value=270,
        ),
        Outcome(
            Status.OPTIMAL,
            sp.Matrix([25, 0, 0, 20]),
            Potentials(sp.Matrix([0, -3]), sp.Matrix([4, 6])),
            value=160,
        ),
        Outcome(Status.INFEASIBLE, certificate=Bottleneck(False, (1,), (2,))),
        Outcome(Status.INFEASIBLE),
    ],
)
def test_a_false_result_fails_its_check(outcome):
    with pytest.raises(ToolError):
        verify(solved(**SMALL).problem, outcome)


def test_variants_keep_the_balance_the_forbidden_route_and_a_given_plan():
    table = {"costs": [[4, "M", 9], [7, 3, 2]], "supply": [50, 35], "demand": [20, 25, 30]}
    for keys in (table, table | {"plan": [[20, 0, 20], [0, 25, 10]]}, table | {"demand": [30, 25, 30]}):
        model = solved(**keys)
        for text in tracer.make_variants(tracer.loads(toml(**keys)), 3):
            trace = tracer.solve(tracer.loads(text))
            assert trace.problem.given["costs"][0, 1] is sp.oo
            assert (trace.root.events, len(trace.steps)) == (model.root.events, len(model.steps))
            assert trace.point != model.point


def test_sheets_in_both_languages_and_formats():
    questions = ["linear-program", "balancing", "first-plan", "algorithm", "other-optima"]
    tables = [
        {
            **random_table(Random(seed)),
            "detail": ("full", "brief", "result")[seed % 3],
            "questions": questions[seed % 5 :],
        }
        for seed in range(7)
    ]
    tables.append(
        SMALL | {"sources": ["Évry", "Saint-Denis 2"], "destinations": ["50%", "Nice"], "demand": [25, 35]}
    )
    text = "".join(
        f"[[exercise]]\noptions.first_plan = '{RULES[k % 3 - 1]}'\n"
        + "".join(f"{key} = {json.dumps(value)}\n" for key, value in table.items())
        for k, table in enumerate(tables)
    )
    sheet = tracer.solve(tracer.loads(text))
    assert "la quantité 10 n’est pas livrée" in assert_typesets(tracer.render(sheet, language="fr"))
    assert_clean_html(tracer.render(sheet, "html"))


def test_the_cycle_is_drawn_with_its_signs():
    latex = tracer.render(solved(costs=[[8, 2], [3, 7]], supply=[30, 20], demand=[25, 25]))
    (strokes,) = [part.split("\n}")[0] for part in latex.split(r"\curves{short move}")[1:]]
    # Four sides, two minus signs, and two strokes for each plus sign.
    assert strokes.count(r"\curve{") == 4 + 2 + 4
