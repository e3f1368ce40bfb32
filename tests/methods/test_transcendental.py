"""Sines, radicals and roots with no closed form. Expected values come from textbooks, or from mpmath."""

import json
import random

import mpmath
import pytest
import sympy as sp

import tracer
from tracer.exact.equations.one_unknown import solved
from tracer.exact.numbers import Undecided, sign

x = sp.Symbol("x", real=True)
THIRD = float(mpmath.lambertw(1 / 3).real)
OMEGA = float(mpmath.lambertw(0.5).real)


def run(problem):
    return tracer.solve(tracer.loads(problem))


@pytest.mark.parametrize(
    ("problem", "value"),
    [
        ("min exp(x) + x^2", OMEGA**2 + 2 * OMEGA),
        ("min exp(x) + exp(y) + x^2 + y^2 + x*y", 3 * THIRD**2 + 6 * THIRD),
        ("max sin(x + 2)", 1),
        ("min abs(sin(x))", 0),
        ("max sin(x); x >= 2", 1),
        ("max sin(x)*(1 + cos(x))", 27**0.5 / 4),
        ("max 3sin(x) + 4cos(x); 0 <= x <= pi", 5),
        ("min 8/sin(x) + 27/cos(x); 0 <= x <= pi/2", 13**1.5),
        ("max 2x - tan(x); 0 <= x <= 3/2", mpmath.pi / 2 - 1),
        ("max exp(-x)*sin(x); x >= 0", mpmath.exp(-mpmath.pi / 4) / 2**0.5),
        ("min x^2 - 10cos(2pi*x)", -10),
        ("min sqrt(x^2 + 1) + sqrt((x - 3)^2 + 4)", 18**0.5),
        ("max x^(1/x)", mpmath.exp(1 / mpmath.e)),
        ("min 4^x - 2^(x + 1)", -1),
        ("min x^2 + cos(y)", -1),
        ("min x^2 - 2x*cos(y)", -1),
        ("max sin(x) + sin(y) + sin(x + y)", 27**0.5 / 2),
        ("min sqrt(1 + x^2) + sqrt(1 + (y - x)^2) + sqrt(4 + (8 - y)^2)", 80**0.5),
        ("max -x*log(x) - y*log(y) - z*log(z); x + y + z = 1; x + 2y + 3z = 2", mpmath.log(3)),
    ],
)
def test_a_classic_is_settled(problem, value):
    found = json.loads(tracer.render(run(problem), "json"))
    assert found["status"] == "optimal"
    assert float(sp.sympify(found["value"])) == pytest.approx(float(value), abs=1e-12)


@pytest.mark.parametrize(
    ("problem", "status"),
    [("max tan(x)", "unbounded"), ("min x + sin(x)", "unbounded"), ("max sin(x)/x", "no-optimum")],
)
def test_there_may_be_no_optimum(problem, status):
    assert run(problem).status == status


def moves_of(found):
    yield found
    for name in ("part", "slope"):
        if inner := getattr(found.move, name, None):
            yield from moves_of(inner)
    for inner in getattr(found.move, "parts", ()):
        yield from moves_of(inner)


def test_each_line_of_working_has_the_roots_that_a_grid_finds():
    draw = random.Random(5)
    terms = [sp.sin(x), sp.cos(x), sp.cos(2 * x), sp.sin(2 * x), x, sp.exp(-x), sp.sqrt(x**2 + 1), sp.S.One]
    grid = [0.013 + k / 40 for k in range(-120, 120)]
    for _ in range(8):
        expr = sum(draw.choice((-3, -1, 1, 2)) * term for term in draw.sample(terms, 3))
        for line in moves_of(solved(expr, x, (sp.Integer(-3), sp.Integer(3)))):
            g, roots = sp.lambdify(x, line.expr, "math"), [float(root) for root in line.roots]
            assert all(abs(g(root)) < 1e-9 for root in roots), line.expr
            for a, b in zip(grid, grid[1:], strict=False):  # noqa: RUF007
                assert g(a) * g(b) >= 0 or any(a < root < b for root in roots), line.expr


def test_the_digits_of_an_isolated_root_are_right():
    (root,) = solved(sp.exp(x) + 2 * x, x).roots
    with mpmath.workdps(120):
        assert abs(mpmath.mpf(root.evalf(110)) + mpmath.lambertw(0.5)) < 1e-100
    assert sign(sp.exp(root) / 2 + root) == 0
    assert sign(sp.exp(root) / 2 + root + sp.Rational(1, 10**90)) == 1


def test_endless_roots_are_not_listed():
    with pytest.raises(Undecided):
        solved(1 + sp.cos(x), x)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ("max sin(x)", [r"\frac{\pi}{2} + 2k\pi", r"k \in \mathbb{Z}"]),
        ("min exp(x) + x^2", ["vanishes exactly once", "-0.35174", r"\alpha = -0.35173"]),
        ("min sqrt(x^2 + 1) + sqrt((x - 3)^2 + 4)", ["Squaring both sides", "We reject", "x = -3"]),
    ],
)
def test_the_sheet_shows_the_working(problem, words):
    sheet = tracer.render(run(problem), "tex")
    assert [each for each in words if each not in sheet] == []


@pytest.mark.parametrize(("point", "is_right"), [("-0.352", True), ("-0.3517", True), ("-0.45", False)])
def test_a_rounded_root_is_accepted(point, is_right):
    marks = tracer.check(
        tracer.loads("min exp(x) + x^2"), f"points = {point}\nminima = {point}\nvalues = 0.827"
    )
    items = json.loads(tracer.render(marks, "json"))["items"]
    assert [each["verdict"] == "correct" for each in items if each["name"] == "points"] == [is_right]


def test_tan_with_no_argument_is_a_variable():
    assert run("min tan + x; tan >= 1; x >= 0").value == 1


@pytest.mark.parametrize(
    ("problem", "point", "value"),
    [
        ("max 3sin(x) + 4cos(x); 0 <= x <= pi", "0.6435", "5"),
        ("max 3sin(x) + 4cos(x); 0 <= x <= pi", "arctan(3/4)", "5"),
        ("min exp(x) + x^2", "-0.352", "0.827"),
        ("max sin(x + 2)", "pi/2 - 2", "1"),
    ],
)
def test_an_optimum_may_be_typed_in_any_right_form(problem, point, value):
    marks = tracer.check(tracer.loads(problem), f"The optimum is at x* = {point}, f* = {value}")
    verdicts = {each["name"]: each["verdict"] for each in json.loads(tracer.render(marks, "json"))["items"]}
    assert verdicts["optimum"] == verdicts["value"] == "correct"
