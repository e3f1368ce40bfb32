"""Breaks a system of equations into triangular ones, by factoring and by Gröbner bases."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from tracer.exact.equations.polynomials import polynomial_roots
from tracer.exact.function import affine_parts
from tracer.exact.irrationals.lifting import Lifting
from tracer.exact.numbers import Undecided, sign
from tracer.exact.signs.positivity import Symbols, completed_squares, evident_sign, never_zero

Equations = tuple[sp.Expr, ...]

_DEEPEST = 40


@lru_cache(maxsize=1024)
def factors_of(expr: sp.Expr, unknowns: Symbols) -> tuple[sp.Expr, ...] | None:
    """Those of its numerator that may vanish, once each; None if it is zero everywhere."""
    lifting = Lifting([expr])
    factors = _irreducible(lifting.polynomials[0])
    kept = []
    for factor in map(lifting.lowered, factors or ()):
        if not factor.has(*unknowns):
            if sign(factor) == 0:
                return None
        elif affine_parts(factor, unknowns) or not never_zero(factor, unknowns):
            kept.append(factor)
    return None if factors is None else tuple(kept)


def _irreducible(polynomial: sp.Expr) -> list[sp.Expr] | None:
    """By FLINT, since SymPy is slow at factoring in several variables."""
    symbols = sorted(polynomial.free_symbols, key=sp.default_sort_key) or [sp.Dummy()]
    ring = sp.ring(symbols, sp.QQ)[0]
    terms = {powers: fmpq(int(c.numerator), int(c.denominator)) for powers, c in ring(polynomial).items()}
    if not terms:
        return None
    factors = fmpq_mpoly_ctx.get(("x", len(symbols)), "lex").from_dict(terms).factor()[1]
    return [
        sp.Add(
            *(
                sp.Rational(int(c.p), int(c.q)) * sp.Mul(*map(sp.Pow, symbols, map(int, powers)))
                for powers, c in f.terms()
            )
        )
        for f, _ in factors
    ]


def triangular_systems(
    equations: Sequence[sp.Expr], unknowns: Symbols, non_zero: Sequence[sp.Expr] = ()
) -> list[Equations]:
    """Every real solution solves one of them. Clearing denominators and roots may bring in others."""
    excluded = {factor for expr in non_zero for factor in factors_of(expr, unknowns) or ()}
    found = _Splitter(unknowns, excluded).branches((), tuple(equations), 0, is_reduced=False)
    return list(dict.fromkeys(found))


class _Splitter:
    def __init__(self, unknowns: Symbols, excluded: set[sp.Expr]) -> None:
        self.unknowns = unknowns
        self.excluded = excluded

    def branches(
        self, done: Equations, waiting: Equations, depth: int, *, is_reduced: bool
    ) -> Iterator[Equations]:
        if depth > _DEEPEST:
            raise Undecided
        if not waiting:
            if is_reduced:
                yield done
            else:
                yield from self.branches((), basis(done, self.unknowns), depth + 1, is_reduced=True)
            return
        factors, rest = factors_of(waiting[0], self.unknowns), waiting[1:]
        if factors is None:
            yield from self.branches(done, rest, depth, is_reduced=is_reduced)
            return
        for factor in (factor for factor in factors if factor not in self.excluded):
            simpler = _simpler(factor, self.unknowns)
            if simpler is None:
                is_same = is_reduced and _is_multiple(waiting[0], factor)
                yield from self.branches((*done, factor), rest, depth, is_reduced=is_same)
            for alternative in simpler or ():
                yield from self.branches(done, (*alternative, *rest), depth + 1, is_reduced=False)


def _is_multiple(expr: sp.Expr, factor: sp.Expr) -> bool:
    own, other = (sp.expand(each).as_content_primitive()[1] for each in (expr, factor))
    return own in (other, -other) or sp.cancel(expr / factor).is_number


def basis(equations: Equations, unknowns: Symbols) -> Equations:
    """In the lexicographic order, with the functions eliminated first and the constants last."""
    lifting = Lifting(equations)
    polynomials = [*lifting.polynomials, *lifting.relations]
    if len(polynomials) < 2:
        return equations
    functions = [symbol for part, symbol in lifting.symbols.items() if part.has(*unknowns)]
    others = set().union(*(p.free_symbols for p in polynomials)) - {*functions, *unknowns}
    generators = [*functions, *unknowns, *sorted(others, key=sp.default_sort_key)]
    found = sp.groebner(polynomials, *generators, order="grevlex", domain=sp.QQ)
    if found.is_zero_dimensional:
        found = found.fglm("lex")
    else:
        found = sp.groebner(found.exprs, *generators, order="lex", domain=sp.QQ)
    return tuple(each for each in (sp.expand(lifting.lowered(p)) for p in found.exprs) if each != 0)


def _simpler(expr: sp.Expr, unknowns: Symbols) -> list[Equations] | None:
    """What one does by hand with an equation that does not factor: the alternatives that it comes down to."""
    if affine_parts(expr, unknowns):
        return None
    for side in (expr, -expr):
        form = side if evident_sign(side) is not None else completed_squares(side, unknowns)
        if form is not None and form.is_Add:
            return [form.args]
    if expr.is_polynomial(*unknowns):
        return None
    terms = [
        term.as_independent(*unknowns, as_Add=False) for term in sp.Add.make_args(sp.expand(expr, log=False))
    ]
    for rule in (_exponentials, _logarithms):
        if (found := rule(terms)) is not None:
            return found
    return _single_function(expr, unknowns)


def _exponentials(terms: list[tuple[sp.Expr, sp.Expr]]) -> list[Equations] | None:
    """A·exp(u) + B·exp(v)"""
    parts = [sp.powsimp(part) for _, part in terms]
    if len(terms) != 2 or not all(part == 1 or part.func is sp.exp for part in parts):
        return None
    (u, v), ratio = (sp.S.Zero if part == 1 else part.args[0] for part in parts), -terms[1][0] / terms[0][0]
    return [(u - v - sp.log(ratio),)] if sign(ratio) > 0 else []


def _logarithms(terms: list[tuple[sp.Expr, sp.Expr]]) -> list[Equations] | None:
    """Σ kᵢ·log(uᵢ) + C"""
    logs = [(k, part) for k, part in terms if part != 1]
    if not all(part.func is sp.log and k.is_Integer for k, part in logs):
        return None
    rest = sp.Add(*(k for k, part in terms if part == 1))
    return [(sp.Mul(*(part.args[0] ** k for k, part in logs)) - sp.exp(-rest),)]


def _single_function(expr: sp.Expr, unknowns: Symbols) -> list[Equations] | None:
    """A polynomial in exp(u), in log(u) or in a root of u."""
    lifting = Lifting([expr])
    functions = [(part, symbol) for part, symbol in lifting.symbols.items() if part.has(*unknowns)]
    if len(functions) != 1 or lifting.polynomials[0].has(*unknowns):
        return None
    part, symbol = functions[0]
    del lifting.symbols[part]
    u, values = part.args[0], polynomial_roots(lifting.lowered(lifting.polynomials[0]), symbol)
    if part.func is sp.exp:
        return [(u - sp.log(value),) for value in values if sign(value) > 0]
    if part.func is sp.log:
        return [(u - sp.exp(value),) for value in values]
    if part.is_Pow and part.exp.is_Rational:
        return [(u - value**part.exp.q,) for value in values if sign(value) >= 0]
    return None
