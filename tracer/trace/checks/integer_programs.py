"""Checks the result of a linear program in whole numbers, on plain fractions. It shares no logic with any method."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm

import sympy as sp

from tracer.problem.model import Problem
from tracer.trace.outcome import Cuts, Farkas, Multipliers, Outcome, Ray, Status, Tree

# The coefficient of each variable, and the constant under the key 1. No entry is zero.
Form = dict[sp.Expr, Fraction]
ONE = sp.S.One


class Refuted(Exception):
    """The certificate does not prove the result."""


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise Refuted(fault)


def exactly(number: sp.Expr) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def form_of(expr: sp.Expr) -> Form:
    return {rest: exactly(c) for rest, c in sp.expand(expr).as_coefficients_dict().items() if c}


def added(terms: Iterable[tuple[Fraction, Form]]) -> Form:
    total: Form = {}
    for weight, form in terms:
        for key, c in form.items() if weight else ():
            total[key] = total.get(key, 0) + weight * c
    return {key: c for key, c in total.items() if c}


class Program:
    """Minimise `f`, where each of the `rows` is ≤ 0, or = 0 for an equality."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.f = form_of(problem.sense.sign * problem.objective)
        self.rows = [form_of(each.function) for each in problem.constraints]

    def at(self, form: Form, point: sp.Matrix, constant: int = 1) -> Fraction:
        values = {
            ONE: Fraction(constant),
            **dict(zip(self.problem.variables, map(exactly, point), strict=True)),
        }
        return sum((c * values[key] for key, c in form.items()), Fraction(0))

    def admit(self, point: sp.Matrix, constant: int = 1) -> None:
        """With no constant, it is a direction that leads from whole points to whole points."""
        for symbol, value in zip(self.problem.variables, point, strict=True):
            require(value.is_Integer or symbol not in self.problem.integers, f"{symbol} is not whole")
        for k, row in enumerate(self.rows):
            gap = self.at(row, point, constant)
            require(gap == 0 if k in self.problem.equalities else gap <= 0, f"constraint {k + 1} is broken")

    def is_whole(self, form: Form) -> bool:
        return all(c.denominator == 1 and key in (ONE, *self.problem.integers) for key, c in form.items())

    def combined(self, weights: sp.Matrix, more: Sequence[Form]) -> Form:
        """A form that is ≤ 0 where the rows hold, and `more` too."""
        factors, rows = list(map(exactly, weights)), [*self.rows, *more]
        require(len(factors) == len(rows), "a constraint has no weight")
        signed = (w for k, w in enumerate(factors) if k not in self.problem.equalities)
        require(all(w >= 0 for w in signed), "an inequality has a negative weight")
        return added(zip(factors, rows, strict=True))

    def floor(self, weights: sp.Matrix, more: Sequence[Form] = ()) -> Fraction | None:
        """A value that f cannot go below where `more` rows hold too, or None if no point is there."""
        total = self.combined(weights, more)
        if total.keys() == {ONE} and total[ONE] > 0:
            return None
        total = added([(Fraction(1), total), (Fraction(1), self.f)])
        require(total.keys() <= {ONE}, "the weights give neither a bound nor a contradiction")
        return self._next_value(total.get(ONE, Fraction(0)))

    def _next_value(self, low: Fraction) -> Fraction:
        """If f has only integer variables, its values are evenly spaced."""
        slopes = {key: c for key, c in self.f.items() if key != ONE}
        if not slopes or not slopes.keys() <= set(self.problem.integers):
            return low
        step = Fraction(
            gcd(*(c.numerator for c in slopes.values())), lcm(*(c.denominator for c in slopes.values()))
        )
        return low + (self.f.get(ONE, 0) - low) % step


def integer_fault(problem: Problem, outcome: Outcome) -> str | None:
    try:
        _check(Program(problem), outcome)
    except Refuted as fault:
        return str(fault)
    return None


def _check(program: Program, outcome: Outcome) -> None:
    certificate, status = outcome.certificate, outcome.status
    if outcome.point is not None:
        program.admit(outcome.point)
    if status is Status.UNBOUNDED:
        require(isinstance(certificate, Ray), "its certificate is missing")
        assert isinstance(certificate, Ray)
        program.admit(certificate.origin)
        program.admit(certificate.direction, 0)
        require(program.at(program.f, certificate.direction, 0) < 0, "the objective is bounded along the ray")
    elif status is Status.INFEASIBLE:
        require(not _floors(program, certificate), "a part of the region is not shown to be empty")
    elif status is Status.OPTIMAL:
        require(outcome.point is not None, "its point is missing")
        value = program.at(program.f, outcome.point)
        require(all(low >= value for low in _floors(program, certificate)), "a better point may remain")
    elif isinstance(certificate, Tree | Cuts) and certificate.bound is not None:
        value = program.problem.sense.sign * exactly(certificate.bound)
        require(all(low >= value for low in _floors(program, certificate)), "the bound does not hold")


def _floors(program: Program, certificate: object) -> list[Fraction]:
    """One for each part of the region that may hold a point."""
    if isinstance(certificate, Tree):
        found = _of_leaves(program, certificate)
    elif isinstance(certificate, Cuts):
        found = [program.floor(certificate.weights, _valid_cuts(program, certificate))]
    elif isinstance(certificate, Farkas):
        found = [program.floor(certificate.weights)]
    elif isinstance(certificate, Multipliers):
        found = [program.floor(certificate.values)]
    else:
        raise Refuted("its certificate is missing")
    return [low for low in found if low is not None]


def _of_leaves(program: Program, tree: Tree) -> list[Fraction | None]:
    rows = {each: form_of(each.lts - each.gts) for each in {each for leaf in tree.leaves for each in leaf}}
    require(all(isinstance(each, sp.LessThan | sp.GreaterThan) for each in rows), "a branch is strict")
    parts = [(0, list(tree.leaves))]
    while parts:
        depth, leaves = parts.pop()
        if any(len(leaf) == depth for leaf in leaves):
            continue
        sides: dict[sp.Rel, list[tuple[sp.Rel, ...]]] = {}
        for leaf in leaves:
            sides.setdefault(leaf[depth], []).append(leaf)
        # A whole number u is ≤ 0, or else 1 − u is.
        is_split = len(sides) == 2 and added((Fraction(1), rows[each]) for each in sides) == {ONE: 1}
        require(
            is_split and all(program.is_whole(rows[each]) for each in sides), "the branches leave points out"
        )
        parts += [(depth + 1, each) for each in sides.values()]
    pairs = zip(tree.leaves, tree.weights, strict=True)
    return [program.floor(weights, [rows[each] for each in leaf]) for leaf, weights in pairs]


def _valid_cuts(program: Program, proof: Cuts) -> list[Form]:
    """Rows that every point of the program meets, once each negative part is set to max(0, −x)."""
    problem, parts = program.problem, [part for _, part in proof.halves]
    require(len({*parts, *problem.variables}) == len(parts) + len(problem.variables), "a part is not new")
    whole = {ONE, *problem.integers, *(part for x, part in proof.halves if x in problem.integers)}
    rows = [form_of(row) for x, part in proof.halves for row in (-x - part, -part)]
    for cut, split, *sides in zip(proof.cuts, proof.splits, proof.below, proof.above, strict=True):
        low, row = form_of(split), form_of(cut)
        require(all(c.denominator == 1 and key in whole for key, c in low.items()), "a split is not whole")
        for weights, branch in zip(sides, (low, form_of(1 - split)), strict=True):
            total = program.combined(weights, [*rows, branch])
            spare = added([(Fraction(1), total), (Fraction(-1), row)])
            is_empty = total.keys() == {ONE} and total[ONE] > 0
            require(is_empty or (spare.keys() <= {ONE} and spare.get(ONE, 0) >= 0), "a cut is not valid")
        rows.append(row)
    return rows
