from itertools import pairwise

import pytest
import sympy as sp

import tracer
from tests.helpers import ELLIPSE, column, data, numbers, solved, steps


def reduced(problem, options=None, **keys):
    return solved(problem, "reduced-gradient", options, **keys)


def test_the_tutorial_exercise():
    trace = reduced(ELLIPSE, start=[1, 1, 2, 0], basis=[1, 3])
    first, second, third, kkt = steps(trace).values()
    assert first["A_B_inv"] == numbers("0 -1; -1 -1")
    assert first["reduced_gradient"] == numbers("10 2")
    assert first["d"] == numbers("-10 -10 -30 0")
    assert [first[key] for key in ("alpha1", "alpha2", "leaving", "entering", "pivot")] == numbers(
        "1/15 1/15 x3 x2 -3"
    )
    assert second["reduced_gradient"] == numbers("10/9 -4/9")
    assert (second["alpha1"], second["alpha2"]) == ("9/4", "9/16")
    assert third["d"] == numbers("0 0 0 0")
    assert kkt == {"lambda": numbers("0 0 1 0"), "mu": numbers("-1 0")}
    assert (trace.status, trace.point, trace.value) == ("optimal", column("1/2", "1/4"), sp.S.Half)


@pytest.mark.parametrize(("basis", "d"), [([1], "-20 10 -10"), (["x3"], "-10 0 -10")])
def test_the_direction_depends_on_the_basis(basis, d):
    trace = reduced("min x1^2; x1 + x2 = x3; x1, x2, x3 >= 0", start=[5, 5, 10], basis=basis)
    assert steps(trace)["iteration 1"]["d"] == numbers(d)


def test_a_zero_pivot_is_passed_over_and_the_update_gives_the_inverse():
    problem = "min -x1; x1 + x2 + x3 = 4; -x1 + x2 + x4 = 1; x1 + x2 - x5 = 2; x >= 0"
    trace = reduced(problem, start="1/2, 3/2, 2, 0, 0", basis=[1, 2, 3])
    assert steps(trace)["iteration 1"]["x_next"] == numbers("5/2 3/2 0 2 2")
    assert steps(trace)["iteration 1"]["entering"] == "x5"
    for before, after in pairwise(trace.root.named("iteration")):
        assert before["Exchange"].new_inverse == after["A_B"].inv()


def test_mccormick_scales_the_entries_that_fall():
    trace = reduced(ELLIPSE, {"direction": "mccormick"}, start=[3, 2], basis=[3, 4])
    assert steps(trace)["iteration 1"]["d_N"] == numbers("-18 -32")


def test_largest_takes_the_largest_variables_after_each_move():
    trace = reduced(
        "min (x1-4)^2 + (x2-3)^2; x1 + x2 <= 8; x1 <= 5; x >= 0", {"basis_rule": "largest"}, start=[0, 0]
    )
    assert [step["basis"] for step in list(steps(trace).values())[:2]] == [["x3", "x4"], ["x1", "x2"]]


@pytest.mark.parametrize(
    ("problem", "start", "status", "point"),
    [
        ("max -(x-1)^2 - 2(y+2)^2; x + y <= 4; y <= 0", [-1, 0], "optimal", "1 -2"),
        ("min (x - 3)^2; x >= 0", [0], "optimal", "3"),
        ("min x^2 + y^2; x + y = 2; x - y = 0; x, y >= 0", [1, 1], "optimal", "1 1"),
        ("min x^2 + y^2; x + y = 2; 2x + 2y = 4; x, y >= 0", [2, 0], "optimal", "1 1"),
        ("min x1^3 - 6x1 + x2; x1 + x2 <= 4; x >= 0", [0, 0], "optimal", "sqrt(2) 0"),
        ("min x^2; sqrt(2) x >= 1", [1], "optimal", "sqrt(2)/2"),
        ("min -x^2; -1 <= x <= 2", ["-1/2"], "stationary", "-1"),
        ("min -x1 - x2^2; x1 - x2 <= 1; x >= 0", [1, 1], "unbounded", None),
        ("min log(x); x >= 0", [1], "unbounded", None),
        ("min exp(-x); x >= 0", [0], "undecided", "0"),
        ("min sqrt(x); x >= 0", [1], "undecided", "0"),
    ],
)
def test_endings(problem, start, status, point):
    result = data(reduced(problem, start=start))
    assert (result["status"], result["point"]) == (status, point and numbers(point))


def test_the_iteration_limit():
    trace = reduced(ELLIPSE, start=[1, 1], basis=[1, 3], iterations=1)
    assert (trace.status, trace.point) == ("stopped", column("1/3", "1/3"))


@pytest.mark.parametrize("direction", ["wolfe", "mccormick"])
@pytest.mark.parametrize("rule", ["keep", "largest"])
def test_beales_degenerate_program_does_not_cycle(direction, rule):
    problem = """min -3/4 x4 + 20x5 - 1/2 x6 + 6x7; x1 + 1/4 x4 - 8x5 - x6 + 9x7 = 0
        x2 + 1/2 x4 - 12x5 - 1/2 x6 + 3x7 = 0; x3 + x6 = 1; x >= 0"""
    trace = reduced(
        problem, {"direction": direction, "basis_rule": rule}, start="0 0 1 0 0 0 0", basis=[1, 2, 3]
    )
    assert trace.steps[0]["alpha1"] == 0
    assert trace.value < 0
    assert trace.status == "stopped" or trace.value == sp.Rational(-5, 4)


def test_a_root_of_a_cubic_needs_decimals():
    problem = "min x^4 + x^2 - 3x; 0 <= x <= 2"
    assert "decimals" in data(reduced(problem, start=[0]))["reason"]
    trace = reduced(problem, start=[0], decimals=4)
    # 4x³ + 2x = 3 at x = 0.72808..., and d = 3.
    assert trace.steps[0]["alpha2"] == sp.Rational(2426, 10000)
    assert trace.status == "stopped"
    assert abs(trace.point[0] - 0.72808) < 1e-3


def test_a_rounded_gradient_can_still_prove_a_vertex_optimal():
    assert reduced("min exp(x); 1 <= x <= 3", start=[2], decimals=2).status == "optimal"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"start": [1, 2]}, "breaks constraint 2"),
        ({"start": [1, 1, 5, 0]}, r"(?s)breaks constraint 1.*\(1, 1, 2, 0\)"),
        ({"start": [1]}, "has 1 entries"),
        ({"start": [1, 1], "basis": [1]}, "rank 2"),
        ({"start": [1, 1], "basis": [1, 1]}, "twice"),
        ({"start": [1, 1], "basis": [1, 9]}, "from 1 to 4"),
    ],
)
def test_bad_starts_and_bases(keys, words):
    with pytest.raises(tracer.InputError, match=words):
        reduced(ELLIPSE, **keys)


def test_a_singular_basis_suggests_one_that_works():
    problem = "min x1^2; x1 + x2 <= 2; x1 + x2 >= 1; x >= 0"
    with pytest.raises(tracer.InputError, match=r"(?s)singular.*basis = \[1, 3\]"):
        reduced(problem, start=[1, 0], basis=[1, 2])
    assert reduced(problem, start=[1, 0], basis=[1, 3]).status == "optimal"
