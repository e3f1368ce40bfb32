import pytest
import sympy as sp

from tracer.exact.convexity.proofs import prove_convex
from tracer.exact.numbers import coprime_scale, is_readable, round_down, round_nearest, sign
from tracer.reading.syntax.parser import parse_problem


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (sp.sqrt(2) + sp.sqrt(3) - sp.sqrt(5 + 2 * sp.sqrt(6)), 0),
        (sp.log(6) - sp.log(2) - sp.log(3), 0),
        (sp.exp(sp.pi * sp.sqrt(163)) - 262537412640768744, -1),
        (sp.sqrt(10**80 + 1) - 10**40, 1),
    ],
)
def test_signs_that_floats_get_wrong(value, expected):
    assert sign(value) == expected


def test_rounding():
    assert round_down(sp.sqrt(3), 2) == sp.Rational(173, 100)
    assert round_down(sp.Rational(2, 3), 2) == sp.Rational(66, 100)
    assert round_nearest(sp.Rational(-125, 1000), 2) == sp.Rational(-13, 100)


def test_scaling_to_coprime_integers():
    assert coprime_scale([sp.Rational(-60, 13), sp.Rational(-40, 13)]) == sp.Rational(13, 20)


def test_readable_numbers():
    assert is_readable((5 - sp.sqrt(13)) / 6)
    assert not is_readable(sp.sqrt(1 + sp.sqrt(2)))
    assert not is_readable(sp.Rational(1, 3**80))


@pytest.mark.parametrize(
    ("text", "convex"),
    [
        ("min (x - y)^2", True),
        ("min x^2 + 3x*y + y^2", False),
        ("min x*y", False),
        ("min y^2 - log(1 + 2x)", True),
        ("min log(x)", False),
        ("min exp(x^2 + y) + (x - y)^4", True),
        ("min exp(-x^2)", False),
        ("min x^3", False),
        ("min x^3; x >= 0", True),
        ("min 1/x", False),
        ("min 1/x^2", False),
        ("min 4/x + x*log(x); x >= 0", True),
        ("max sqrt(x) + sqrt(y)", True),
        ("min -sqrt(x^2 + 1)", False),
        ("min x^4 - x^2", False),
        ("min sin(x)", False),
    ],
)
def test_convexity_is_claimed_only_when_true(text, convex):
    problem = parse_problem(text)
    assert (prove_convex(problem.f, problem.non_negative_variables) is not None) == convex


def test_convex_along_an_equality():
    problem = parse_problem("min -x*y; x + y = 2")
    assert prove_convex(problem.f, (), problem.A).hessian == sp.Matrix([[2]])
