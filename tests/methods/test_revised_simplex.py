"""The revised simplex method. TRACER_LINEAR_SEEDS=400 tries so many random programs."""

import os
import random
from collections import Counter

import pytest
import sympy as sp

import tracer
from tests.helpers import assert_clean_html, assert_well_written, column, data, numbers, solved, steps
from tests.methods.test_against_highs import highs, program, text
from tracer.errors import InputError, ToolError
from tracer.trace.checks.certificates import verify
from tracer.trace.outcome import Outcome, Rejection, Status

SEEDS = range(int(os.environ.get("TRACER_LINEAR_SEEDS", "30")))
METHOD = "revised-simplex"
TWO = "max 5x1 + 4x2; 2x1 + x2 <= 10; x1 + 2x2 <= 8; x1, x2 >= 0"
BEALE = """min -0.75x1 + 150x2 - 0.02x3 + 6x4
0.25x1 - 60x2 - 0.04x3 + 9x4 <= 0; 0.5x1 - 90x2 - 0.02x3 + 3x4 <= 0; x3 <= 1; x1, x2, x3, x4 >= 0"""


def test_a_published_example():
    """The sample output of Yiming Yan's "Revised Simplex Method - Demo", MATLAB File Exchange 54224."""
    trace = solved("min -3x1 - 5x2; x1 <= 180; 2x2 <= 150; 3x1 + 2x2 <= 300; x1, x2 >= 0", METHOD)
    first, second = steps(trace)["iteration 1"], steps(trace)["iteration 2"]
    assert first["multipliers"] == numbers("0 0 0")
    assert first["reduced_costs"][:2] == numbers("-3 -5")
    assert (first["column"], first["x_B"]) == (numbers("0 2 2"), numbers("180 150 300"))
    assert (first["entering"], first["ratios"], first["leaving"]) == ("x2", numbers("inf 75 150"), "x4")
    assert second["A_B"] == numbers("1 0 0; 0 2 0; 0 2 1")
    assert (second["x_B"], second["multipliers"]) == (numbers("180 75 150"), numbers("0 -5/2 0"))
    assert (second["reduced_costs"], second["entering"]) == (numbers("-3 0 0 5/2 0"), "x1")


def test_against_highs():
    seen = Counter()
    for seed in SEEDS:
        case, draw = program(seed), random.Random(seed)
        if not any(any(a) for a, _, _ in case[2]):
            continue
        status, value = highs(*case)
        try:
            trace = solved(text(*case), METHOD, {"rule": draw.choice(["dantzig", "bland"])})
        except InputError as error:
            assert "no equation" in str(error)
            continue
        assert trace.status == status, seed
        assert value is None or float(trace.value) == pytest.approx(value), seed
        for step in (each for each in trace.steps if "A_B" in each):
            assert step["A_B"] * step["A_B_inv"] == sp.eye(len(step["basis"])), seed
        assert_well_written(tracer.render(trace, "tex", detail=draw.choice(["full", "brief", "result"])))
        seen[status] += 1
    print(seen)
    assert len(seen) == 3


def test_a_basis_keeps_its_order_and_the_equations_their_signs():
    trace = solved(
        "max x1 + x2; -x1 + 2x2 + x3 = -2; x1 + x2 + x4 = 5; x1, x2, x3, x4 >= 0", METHOD, basis=[4, 1]
    )
    first = steps(trace)["iteration 1"]
    assert (first["A_B_inv"], first["x_B"]) == (numbers("1 1; -1 0"), numbers("3 2"))
    assert (first["multipliers"], trace.value) == (numbers("-1 0"), 5)


def test_a_cycle_is_shown_and_left():
    trace = solved(BEALE, METHOD, language="fr")
    assert trace.value == sp.Rational(-1, 20)
    assert [step.name for step in trace.steps if "cycle" in step.events] == ["iteration 7"]
    assert_clean_html(tracer.render(trace, "html"))


@pytest.mark.parametrize("method", [METHOD, "simplex", None])
@pytest.mark.parametrize(
    ("basis", "status", "feasible"),
    [([2, 4], "stopped", "no"), ([1, 4], "stopped", "yes"), ([2, 1], "optimal", "yes")],
)
def test_a_basis_is_tested_alone(method, basis, status, feasible):
    trace = solved(TWO, method, basis=basis, questions=["basis-test"])
    assert trace.status == status
    assert steps(trace)["study"] == {"feasible": feasible, "optimal": "yes" if status == "optimal" else "no"}


@pytest.mark.parametrize("method", ["simplex", None])
@pytest.mark.parametrize("others", [[], ["canonical-form"]])
def test_a_basis_that_is_not_feasible_is_tested_whatever_the_options(method, others):
    trace = solved(TWO, method, {"form": "dictionary"}, basis=[2, 4], questions=[*others, "basis-test"])
    assert data(trace)["answer"] == {"feasible": "no", "optimal": "no"}
    assert "`form` plays no part" in trace.notices[0]


def test_a_misspelt_option_is_refused_in_the_test_of_a_basis():
    with pytest.raises(tracer.InputError, match="`rul` is not an option"):
        solved(TWO, "simplex", {"rul": "bland"}, basis=[2, 4], questions=["basis-test"])


def test_another_method_borrows_the_test():
    trace = solved(
        TWO, "dual-simplex", {"slack": "s"}, basis=["x2", "s2"], questions=["basis-test", "algorithm"]
    )
    assert "$s_{2} = -12$ is negative" in tracer.render(trace, "tex").replace("s_2", "s_{2}")
    assert trace.value == 28


def test_a_degenerate_basis_may_fail_at_an_optimal_point():
    problem = "max 2x1 + x2; x1 + x2 <= 2; x1 <= 2; x1, x2 >= 0"
    trace = solved(problem, METHOD, basis=[1, 3], questions=["basis-test"])
    assert data(trace)["answer"] == {"feasible": "yes", "optimal": "no"}
    assert "optimal all the same" in tracer.render(trace, "tex")


def test_other_questions_outlive_a_basis_that_is_not_feasible():
    trace = solved(TWO, METHOD, basis=[2, 4], questions=["algorithm", "drawing", "dual"])
    assert "cannot start from this one" in tracer.render(trace, "tex")


def test_a_singular_basis_is_refused():
    with pytest.raises(InputError, match="singular"):
        solved("max x1; x1 + x2 <= 2; 2x1 + 2x2 <= 5; x1, x2 >= 0", METHOD, basis=[1, 2])


@pytest.mark.parametrize(
    "rejection",
    [
        Rejection(column(1, 1)),
        Rejection(column(4, 2), column(5, 0)),
        Rejection(column(1, 1), column(9, 9)),
        Rejection(column(2, 1, 0, 0), is_dual=True),
    ],
)
def test_a_false_rejection_fails_its_check(rejection):
    with pytest.raises(ToolError):
        verify(solved(TWO).problem, Outcome(Status.STOPPED, certificate=rejection))
