"""All the real solutions of a system of equations. It raises `Undecided` rather than risk missing one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.equations.elimination import Equations, triangular_systems
from tracer.exact.equations.polynomials import NoClosedForm, polynomial_roots
from tracer.exact.function import affine_parts, evaluate, guards
from tracer.exact.linalg import echelon, matrix, vector
from tracer.exact.numbers import Constant, Undecided, Undefined, sign, tidy
from tracer.exact.signs.positivity import Symbols

Values = dict[sp.Symbol, sp.Expr]

_MOST_CENTRES = 5


@dataclass(frozen=True)
class Piece:
    """The solutions of `equations`. Their `points` are None where they form a curve, a surface or more."""

    equations: Equations
    points: tuple[Matrix, ...] | None


class _NotFinite(Exception):
    """Some unknown is left free."""


def solve_system(equations: Sequence[sp.Expr], unknowns: Symbols) -> list[Piece]:
    rows = [affine_parts(each, unknowns) for each in equations]
    if all(rows):
        return _linear([[*row[0], -row[1]] for row in rows if row], unknowns)
    poles = [guard for each in equations for guard, lowest in guards(each) if lowest != 0]
    pieces = []
    for system in triangular_systems(equations, unknowns, poles):
        try:
            found = (values for values in _finite(system, unknowns) if _solves(equations, values))
            pieces.append(Piece(system, tuple(vector(values[x] for x in unknowns) for values in found)))
        except _NotFinite:
            if not all(each.is_polynomial(*unknowns) for each in system):
                raise Undecided from None
            pieces.append(Piece(system, None))
    return pieces


def isolated_solutions(equations: Sequence[sp.Expr], unknowns: Symbols) -> list[Matrix]:
    """Without those that form a curve, a surface or more."""
    return [point for piece in solve_system(equations, unknowns) for point in piece.points or ()]


def _linear(rows: list[list[sp.Expr]], unknowns: Symbols) -> list[Piece]:
    size = len(unknowns)
    reduced, pivots = echelon(matrix(rows, size + 1))
    if size in pivots:
        return []
    kept = reduced.tolist()[: len(pivots)]
    equations = tuple(
        sp.Add(*(c * x for c, x in zip(row, (*unknowns, -1), strict=True) if c != 0)) for row in kept
    )
    return [Piece(equations, (vector(row[size] for row in kept),) if len(pivots) == size else None)]


def _solves(equations: Sequence[sp.Expr], values: Values) -> bool:
    """Polynomials gain no solution on the way, so only the others need a check."""
    try:
        return all(each.is_polynomial(*values) or sign(evaluate(each, values)) == 0 for each in equations)
    except Undefined:
        return False


def _finite(system: Equations, unknowns: Symbols) -> list[Values]:
    try:
        return list(_substituted(system, unknowns, {}))
    except NoClosedForm:
        if any(each.has(Constant) for each in system):
            raise
        # A linear form that tells the solutions apart makes each coordinate a polynomial in one root.
        u = sp.Dummy(real=True)
        for k in range(1, _MOST_CENTRES):
            form = u - sum(k**j * x for j, x in enumerate(unknowns))
            try:
                systems = triangular_systems([*system, form], (*unknowns, u))
                return [values for each in systems for values in _substituted(each, (*unknowns, u), {})]
            except NoClosedForm:
                continue
        raise


def _substituted(system: Sequence[sp.Expr], unknowns: Symbols, known: Values) -> Iterator[Values]:
    left = tuple(x for x in unknowns if x not in known)
    try:
        equations = [each for each in (_at(each, known, left) for each in system) if each != 0]
    except Undefined:
        return
    if any(not each.has(*left) and sign(each) != 0 for each in equations):
        return
    if not left:
        yield known
        return
    single = [(each, x) for each in equations for x in left if each.free_symbols & {*left} == {x}]
    if not single:
        raise _NotFinite
    equation, x = min(single, key=lambda pair: _degree(*pair))
    others = [each for each in equations if each is not equation or not each.is_polynomial(x)]
    for root in _roots(equation, x):
        yield from _substituted(others, unknowns, {**known, x: root})


def _degree(equation: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """SymPy would evaluate each root among the coefficients, which is slow."""
    blanks = {root: sp.Dummy() for root in equation.atoms(sp.CRootOf)}
    return sp.degree(equation.xreplace(blanks), x) if equation.is_polynomial(x) else sp.oo


def _at(expr: sp.Expr, known: Values, left: Symbols) -> sp.Expr:
    """With each coefficient that is zero gone, however it was written."""
    if not (expr.free_symbols & {*left}):
        value = evaluate(expr, known)
        return sp.S.Zero if value.is_number and sign(value) == 0 else value
    if not (expr.free_symbols & {*known}):
        return expr
    if not expr.is_polynomial(*left):
        return expr.xreplace(known)
    terms = sp.Poly(expr, *left).terms()
    return sp.Add(*(_at(c, known, ()) * sp.Mul(*map(sp.Pow, left, powers)) for powers, c in terms))


def _roots(equation: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    if equation.is_polynomial(x):
        return polynomial_roots(equation, x)
    roots = []
    for system in triangular_systems([equation], (x,)):
        polynomial = next((each for each in system if each.is_polynomial(x)), None)
        if polynomial is None:
            raise Undecided
        roots += polynomial_roots(polynomial, x)
    return list(dict.fromkeys(roots))


def without_power(h: sp.Expr) -> sp.Expr:
    """(x − y)² = 0 says that x − y = 0."""
    factors = sp.sqf_list(h)[1] if h.free_symbols and h.is_polynomial() else []
    return factors[0][0] if len(factors) == 1 and factors[0][1] > 1 else h


def minors(rows: Sequence[Sequence[sp.Expr]], size: int) -> list[sp.Expr]:
    """They all vanish exactly where the rank is below `size`."""
    found = (
        sp.expand(sp.Matrix([[row[j] for j in across] for row in down]).det(method="laplace"))
        for down in combinations(rows, size)
        for across in combinations(range(len(rows[0])), size)
    )
    return list(dict.fromkeys(each for each in found if each != 0))


def samples(
    equations: Sequence[sp.Expr], inequalities: Sequence[sp.Expr], unknowns: Symbols
) -> Iterator[Matrix]:
    """A point in each connected part of the set where the `equations` vanish and the `inequalities` are ≤ 0.

    Each part has a point nearest to a centre, where that distance is stationary along some face.
    """
    seen: set[Equations] = set()

    def explore(system: Sequence[sp.Expr], others: Sequence[sp.Expr], depth: int) -> Iterator[Matrix]:
        if depth > _MOST_CENTRES:
            raise Undecided
        for piece in solve_system(system, unknowns):
            if piece.points is not None:
                yield from (point for point in piece.points if _is_within(inequalities, unknowns, point))
            elif (key := (*piece.equations, depth)) not in seen:
                seen.add(key)
                centre = [depth**j if depth else 0 for j in range(1, len(unknowns) + 1)]
                yield from explore(
                    [*piece.equations, *_nearest(piece.equations, unknowns, centre)], others, depth + 1
                )
                for g in others:
                    yield from explore(
                        [*piece.equations, g], [other for other in others if other is not g], depth
                    )

    return explore(equations, inequalities, 0)


def _is_within(inequalities: Sequence[sp.Expr], unknowns: Symbols, point: Matrix) -> bool:
    try:
        return all(sign(evaluate(g, dict(zip(unknowns, point, strict=True)))) <= 0 for g in inequalities)
    except Undefined:
        # The part may go on beyond the point that has no value.
        raise Undecided from None


def _nearest(equations: Equations, unknowns: Symbols, centre: Sequence[int]) -> list[sp.Expr]:
    jacobian = [[tidy(each.diff(x)) for x in unknowns] for each in equations]
    rank = min(len(equations), len(unknowns))
    if rank > 1 and all(sp.Poly(each, *unknowns).domain.is_Numerical for each in equations):
        ideal = sp.groebner(equations, *unknowns, domain=sp.QQ)
        while rank and all(map(ideal.contains, minors(jacobian, rank))):
            rank -= 1
    return minors([*jacobian, [x - c for x, c in zip(unknowns, centre, strict=True)]], rank + 1)
