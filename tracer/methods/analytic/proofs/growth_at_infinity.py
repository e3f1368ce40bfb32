"""Why a function tends to +∞ with ‖x‖ on the feasible set, or a curve along which it does not."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import guards
from tracer.exact.linalg import kernel, matrix, solution, unit
from tracer.exact.numbers import Undecided, Undefined
from tracer.exact.signs.definiteness import negative_direction
from tracer.exact.signs.intervals import bounds_of
from tracer.exact.signs.positivity import Symbols, evident_sign
from tracer.exact.variations.limits import limit
from tracer.exact.variations.table import variations
from tracer.methods.analytic.proofs.global_arguments import Growth, feasible_sample, growth
from tracer.methods.analytic.proofs.unbounded_curves import escape
from tracer.problem.model import Constraint, Problem, Relation, Sense, linear_form, variable
from tracer.problem.notation import free_letter
from tracer.trace.outcome import ALONG

# A curve is sought on which f ends below this. Its true limit is then worked out.
_CEILING = sp.Integer(10) ** 5


@dataclass(frozen=True)
class OneVariable:
    """A part of f in one variable: bounded below, and tending to +∞ at each of the infinite `ends`."""

    variable: sp.Symbol
    part: sp.Expr
    ends: tuple[sp.Expr, ...]
    infimum: sp.Expr | None


@dataclass(frozen=True)
class Separable:
    parts: tuple[OneVariable, ...]


@dataclass(frozen=True)
class BoundedBases:
    """f is a constant plus powers of the `bases`, none negative. The bases give back the variables."""

    bases: tuple[tuple[sp.Symbol, sp.Expr], ...]
    variables: tuple[tuple[sp.Symbol, sp.Expr], ...]


@dataclass(frozen=True)
class LeadingForm:
    """The terms of highest degree, in two variables. Their `section`, where the second is 1, has no real root."""

    form: sp.Expr
    degree: int
    variables: Symbols
    section: sp.Expr


@dataclass(frozen=True)
class Grows:
    """With the equalities `solved`, f is `reduced`. That is at least `minorant`, to which the `proof` applies."""

    solved: tuple[tuple[sp.Symbol, sp.Expr], ...]
    reduced: sp.Expr
    floors: tuple[tuple[sp.Expr, sp.Expr], ...]
    minorant: sp.Expr
    proof: Growth | Separable | BoundedBases | LeadingForm


@dataclass(frozen=True)
class StaysLow:
    """A feasible `curve` that leaves every ball, the `value` of f on it, and the `limit` of that."""

    curve: Matrix
    value: sp.Expr
    limit: sp.Expr


def grows(problem: Problem) -> Grows | None:
    solved = _linear_equalities(problem)
    free = tuple(x for x in problem.variables if x not in solved)
    f = sp.S(problem.f.expr.xreplace(solved))
    signs = tuple(x for x in problem.non_negative_variables if x in free)
    for floors in _floors(f, free, signs) if free else ():
        minorant = f + sum(low - term for term, low in floors)
        for attempt in (growth, _bounded_bases, _leading_form, _separable):
            with suppress(Undecided, Undefined):
                if proof := attempt(minorant, free, signs):
                    return Grows(tuple(solved.items()), f, floors, minorant, proof)
    return None


def _linear_equalities(problem: Problem) -> dict[sp.Symbol, sp.Expr]:
    solved: dict[sp.Symbol, sp.Expr] = {}
    for i in (i for i in problem.equalities if i not in problem.nonlinear_constraints):
        h = sp.expand(problem.constraints[i].function.xreplace(solved))
        if x := next((x for x in problem.variables[::-1] if h.coeff(x).is_nonzero), None):
            root = {x: sp.expand(x - h / h.coeff(x))}
            solved = {y: sp.expand(value.xreplace(root)) for y, value in solved.items()} | root
    return solved


def _floors(f: sp.Expr, variables: Symbols, signs: Symbols) -> Iterator[tuple[tuple[sp.Expr, sp.Expr], ...]]:
    """Terms to replace by a lower bound: none, then more and more of them."""
    yield ()
    box = {x: (sp.S.Zero if x in signs else -sp.oo, sp.oo) for x in variables}
    found = []
    for term in (term for term in sp.Add.make_args(f) if term.has(*variables)):
        with suppress(Undecided, Undefined):
            waves = {each: sp.Dummy() for each in term.atoms(sp.sin, sp.cos)}
            ranges = dict.fromkeys(waves.values(), (sp.S.NegativeOne, sp.S.One))
            low = bounds_of(term.xreplace(waves), box | ranges)[0]
            if low.is_finite or evident_sign(term, signs) is not None:
                found.append((term, low if low.is_finite else sp.S.Zero))
    mixed = tuple(each for each in found if len(each[0].free_symbols & {*variables}) > 1)
    rough = tuple(each for each in found if not each[0].is_polynomial(*variables))
    yield from filter(None, dict.fromkeys((rough, mixed, tuple(dict.fromkeys(rough + mixed)))))


def _base(term: sp.Expr, variables: Symbols) -> sp.Expr | None:
    """The u of c·u², c·u⁴ or c·|u|."""
    factor, core = term.as_independent(*variables, as_Add=False)
    is_even = core.func is sp.Abs or (core.is_Pow and core.exp.is_even and core.exp.is_positive)
    return core.args[0] if is_even and factor.is_positive else None


def _bounded_bases(f: sp.Expr, variables: Symbols, _: Symbols) -> BoundedBases | None:
    found = [_base(term, variables) for term in sp.Add.make_args(f) if term.has(*variables)]
    bases = [u for u in dict.fromkeys(found) if u is not None and u.is_polynomial(*variables)]
    if None in found or not bases:
        return None
    letter = free_letter(("u", "w", "q"), Problem(Sense.MIN, f, (), variables))
    names = {u: u if u.is_Symbol else variable(f"{letter}{k}") for k, u in enumerate(bases, 1)}
    known: dict[sp.Symbol, sp.Expr] = {}
    while rest := tuple(x for x in variables if x not in known):
        slopes = {u: [u.diff(x) for x in rest] for u in bases}
        flat = [u for u in bases if all(each.is_number for each in slopes[u])]
        A = matrix((slopes[u] for u in flat), len(rest))
        parts = [names[u] - u.xreplace(dict.fromkeys(rest, sp.S.Zero)) for u in flat]
        weights = ((x, solution(A.T, unit(len(rest), k))) for k, x in enumerate(rest) if flat)
        new = {x: sp.expand(sum(map(sp.Mul, w, parts))) for x, w in weights if w is not None}
        if not new:
            return None
        known |= new
    named = tuple((name, u) for u, name in names.items() if name != u)
    return BoundedBases(named, tuple((x, value) for x, value in known.items() if x not in names))


def _top(f: sp.Expr, variables: Symbols) -> sp.Poly | None:
    if not f.is_polynomial(*variables) or not f.has(*variables):
        return None
    whole = sp.Poly(f, *variables)
    terms = {powers: c for powers, c in whole.terms() if sum(powers) == whole.total_degree()}
    return sp.Poly.from_dict(terms, *variables)


def _leading_form(f: sp.Expr, variables: Symbols, _: Symbols) -> LeadingForm | None:
    top = _top(f, variables) if len(variables) == 2 else None
    if top is None or not all(c.is_Rational for c in top.coeffs()):
        return None
    section = top.eval(variables[1], 1)
    if section.degree() == top.total_degree() and section.LC() > 0 and not section.count_roots():
        return LeadingForm(top.as_expr(), top.total_degree(), variables, section.as_expr())
    return None


def _separable(f: sp.Expr, variables: Symbols, signs: Symbols) -> Separable | None:
    terms = sp.Add.make_args(f)
    if any(len(term.free_symbols & {*variables}) > 1 for term in terms):
        return None
    parts = []
    for x in variables:
        part, infimum = sp.Add(*(term for term in terms if term.has(x))), None
        ends: tuple[sp.Expr, ...] = (sp.oo,) if x in signs else (-sp.oo, sp.oo)
        if [*guards(part)] or part.has(sp.Piecewise):
            table = variations(part, x, [-x] if x in signs else [])
            ends = tuple(knot.x for knot in table.knots if knot.x.is_infinite)
            infimum = table.extreme(1).value
        limits = (limit(part, x, end, -1 if end is sp.oo else 1) for end in ends)
        if any(each is not sp.oo for each in limits) or (infimum is -sp.oo and len(variables) > 1):
            return None
        parts.append(OneVariable(x, part, ends, infimum))
    return Separable(tuple(parts))


def stays_low(problem: Problem) -> StaysLow | None:
    """Going far while f stays below a ceiling is an unbounded problem, whose curve serves."""
    f, xs = problem.f.expr, problem.variables
    far = problem.with_objective(Sense.MAX, sum(x**2 for x in xs), problem.domain)
    base = None
    with suppress(Undecided):
        base = feasible_sample(problem) if problem.constraints else None
    for flat in _valleys(problem):
        walls = (*(Constraint(u, Relation.EQ, sp.S.Zero) for u in flat), Constraint(f, Relation.LE, _CEILING))
        with suppress(Undecided, Undefined):
            if found := escape(replace(far, constraints=(*problem.constraints, *walls)), base):
                value = sp.expand(f.xreplace(problem.f.at(found.curve)))
                if (end := limit(value, ALONG, sp.oo)) is not sp.oo:
                    return StaysLow(found.curve, value, end)
    return None


def _valleys(problem: Problem) -> Iterator[list[sp.Expr]]:
    """Equations of the places where f is likely to stay low."""
    f, xs = problem.f.expr, problem.variables
    if problem.f.degree == 2:
        down = negative_direction(problem.f.hessian)
        d = kernel(problem.f.hessian)[:, :1] if down is None else down
        if d.cols:
            across = kernel(d.T)
            yield [linear_form(across[:, k], xs) for k in range(across.cols)]
    yield []
    bases = [u for term in sp.Add.make_args(f) if (u := _base(term, xs)) is not None and not u.is_Symbol]
    top = _top(f, xs)
    factors = [each.as_expr() for each, _ in top.factor_list()[1]] if top is not None else []
    yield from [bases] if len(bases) > 1 else []
    yield from ([u] for u in dict.fromkeys((*bases, *factors)))
