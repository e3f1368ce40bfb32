"""Each short cut must give the very object that SymPy's own operation gives."""

import random
from operator import eq, ne

import pytest
import sympy as sp

from tracer.exact import linalg, polynomials
from tracer.exact.numbers import constant
from tracer.problem.model import variable

X = tuple(map(variable, ("x1", "x10", "x2", "y")))
T = sp.Dummy("t", real=True)
NUMBERS = [sp.Rational(each) for each in (0, 0, 1, -1, 2, -3, 12, "1/2", "-1/2", "2/3", "-7/4")]


def affine(chance):
    return sp.Add(*(chance.choice(NUMBERS) * x for x in (*X, 1)))


def polynomial(chance):
    return affine(chance) ** chance.randint(1, 3) * chance.choice(NUMBERS) + affine(chance) * chance.choice(X)


def same(found, expected):
    return sp.srepr(found, order="none") == sp.srepr(expected, order="none") and found == expected


@pytest.mark.parametrize("seed", range(4))
def test_sums_are_in_the_order_of_sympy(seed):
    chance = random.Random(seed)
    for _ in range(25):
        expr = chance.choice((affine(chance), chance.choice(NUMBERS) * chance.choice((*X, constant("a")))))
        term = chance.choice((*NUMBERS, X[0], variable("e1"), constant("a"), X[1] ** 2))
        assert same(polynomials.opposite(expr), -expr)
        assert same(polynomials.shifted(expr, 1, term), expr + term)
        assert same(polynomials.shifted(expr, -1, term), expr - term)


@pytest.mark.parametrize("seed", range(12))
def test_a_polynomial_has_the_values_and_the_terms_that_sympy_finds(seed):
    chance = random.Random(seed)
    expr, lines = polynomial(chance), {x: chance.sample(NUMBERS, 2) for x in X}
    point = {x: a for x, (a, _) in lines.items()}
    assert same(polynomials.rational_value(expr, point), expr.subs(point))
    assert same(polynomials.expanded(expr, X), sp.expand(expr))
    along = sp.expand(expr.subs({x: a + b * T for x, (a, b) in lines.items()}))
    assert same(polynomials.in_powers(polynomials.along_line(expr, lines), T), along)


@pytest.mark.parametrize(
    "expr", [sp.sqrt(2) * X[0], 1 / X[0], sp.exp(X[0]), X[0] + X[1], X[0] ** 13, ((X[0] ** 4 + 1) ** 4 + 1)]
)
def test_anything_else_is_left_to_sympy(expr):
    assert polynomials.rational_value(expr, {X[0]: sp.S.One}) is None
    assert polynomials.along_line(expr, {X[0]: NUMBERS[2:4]}) is None
    assert polynomials.expanded(expr, X[:1]) is None


@pytest.mark.parametrize("seed", range(30))
def test_matrix_arithmetic_is_that_of_sympy(seed):
    chance = random.Random(seed)
    m, n, p = (chance.randint(0, 3) for _ in range(3))
    entries = [*NUMBERS, *[sp.sqrt(2)] * (seed % 5 == 0)]

    def pair(height, width):
        rows = [[chance.choice(entries) for _ in range(width)] for _ in range(height)]
        return linalg.matrix(rows, width), sp.ImmutableMatrix(height, width, sp.flatten(rows))

    (A, a), (B, b), (C, c), k = pair(m, n), pair(m, n), pair(n, p), chance.choice(NUMBERS)
    for found, expected in [
        (A + B, a + b),
        (A - B, a - b),
        (A - A, a - a),
        (A * C, a * c),
        (A * c, a * c),
        (a * C, a * c),
        (b - A, b - a),
        (k * A, k * a),
        (A * k, a * k),
        (-A.T, -a.T),
        (linalg.beside(A, B), a.row_join(b)),
        (linalg.columns(A, range(n)[::-1]), a[:, ::-1] if n else a),
        (linalg.echelon(A)[0], a.rref()[0].applyfunc(lambda each: sp.expand(sp.radsimp(each)))),
    ]:
        assert (found.shape, found.tolist()) == (expected.shape, expected.tolist())
        assert found == linalg.matrix(expected.tolist(), expected.cols) == expected
        assert hash(found) == hash(expected.as_immutable())
        assert [found[j] for j in range(-len(found), 0)] == list(expected)
    for other in (B, b, k, sp.oo, None, "text", a.tolist()):
        assert [test(A, other) for test in (eq, ne)] == [test(a, other) for test in (eq, ne)]
    assert (A.tolist(), B.tolist()) == (a.tolist(), b.tolist())
