"""Every root of an equation in one unknown, with the moves that find it. It raises `Undecided` rather than miss one."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import sympy as sp

from tracer.exact.equations import moves
from tracer.exact.equations.crossings import by_halving, monotone
from tracer.exact.equations.elimination import factors_of
from tracer.exact.equations.moves import Solved
from tracer.exact.equations.polynomials import polynomial_roots
from tracer.exact.equations.substitutions import in_a_tangent, in_one_function
from tracer.exact.equations.trigonometry import (
    COSINE,
    SINE,
    Endless,
    as_product,
    common_angle,
    forms,
    on_the_circle,
    waves,
)
from tracer.exact.function import KINKS, evaluate, guards
from tracer.exact.numbers import Constant, Undecided, Undefined, compare, coprime_scale, sign, tidy
from tracer.exact.ordering import inside, ordered
from tracer.exact.signs.intervals import WHOLE_LINE, Interval, bounds_of
from tracer.exact.variations.limits import limit

_MOST_DERIVATIVES, _DEEPEST, _LONGEST = 3, 14, 150
_HIGHEST_POWER = 12
_REACHES = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50)


@lru_cache(maxsize=256)
def solved(expr: sp.Expr, x: sp.Symbol, window: Interval = WHOLE_LINE) -> Solved:
    """In the closed window, where the expression has a value."""
    if expr.has(sp.Piecewise, *KINKS):
        raise Undecided
    return _Solver(x, window).solve(expr)


def is_defined(expr: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> bool:
    for guard, lowest in guards(expr):
        side = sign(sp.S(guard.xreplace(values)))
        if side == 0 if lowest is None else side < lowest:
            return False
    return True


def exponentiated(expr: sp.Expr, *unknowns: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The two sides of Σ kᵢ·log(uᵢ) + C = 0, once the logarithms are gone."""
    rest, varying = sp.expand_mul(expr).as_independent(*unknowns, as_Add=True)
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(varying)]
    scale = coprime_scale(k for k, _ in terms)
    if not all(part.func is sp.log and abs(k * scale) <= _HIGHEST_POWER for k, part in terms):
        return None
    left, right = (
        sp.Mul(*(p.args[0] ** abs(k * scale) for k, p in terms if k * side > 0)) for side in (1, -1)
    )
    return left, right * sp.exp(-rest * scale)


def vanishing(factors: Iterable[sp.Expr]) -> tuple[sp.Expr, ...]:
    """What may make a factor zero. A power whose exponent may be negative has a value only where its base is positive."""
    kept = (f for f in factors if not (f.is_Pow and f.exp.free_symbols and not f.exp.is_positive))
    return tuple(f.base if f.is_Pow and f.exp.is_positive else f for f in kept)


@dataclass(frozen=True)
class _Solver:
    x: sp.Symbol
    window: Interval
    derivatives: int = 0
    depth: int = 0

    def solve(self, expr: sp.Expr) -> Solved:
        factors = factors_of(expr, (self.x,))
        if factors is None or self.depth > _DEEPEST:
            raise Undecided
        deeper = replace(self, depth=self.depth + 1)
        factors = vanishing(factors)
        if not factors:
            return self._done(expr, moves.Signed(), ())
        if len(factors) == 1 and sp.expand(expr) in (sp.expand(factors[0]), sp.expand(-factors[0])):
            return deeper._irreducible(expr if expr.is_Add else factors[0])
        parts = tuple(deeper._irreducible(factor) for factor in factors)
        roots = [root for part in parts for root in part.roots]
        outside = tuple(root for root in roots if not is_defined(expr, {self.x: root}))
        own, first = (sp.expand(each).as_content_primitive()[1] for each in (expr, factors[0]))
        divides = any(power.base.has(self.x) and power.exp.is_negative for power in expr.atoms(sp.Pow))
        move = moves.Factored(parts, outside, len(parts) == 1 and own in (first, -first), divides)
        return self._done(expr, move, (root for root in roots if root not in outside))

    def _done(self, expr: sp.Expr, move: object, roots: Iterable[sp.Expr]) -> Solved:
        low, high = self.window
        kept = [root for root in roots if compare(low, root) <= 0 and compare(root, high) <= 0]
        return Solved(expr, self.x, self.window, move, tuple(ordered(kept)))

    def _irreducible(self, expr: sp.Expr) -> Solved:
        rules = (self._polynomial, self._substituted, self._bounded, self._waves, self._squared, self._powers)
        for rule in (*rules, self._logarithms, self._composed):
            try:
                if found := rule(expr):
                    return found
            except Endless:
                raise
            except Undecided:
                continue
        if expr.has(Constant) or expr.free_symbols != {self.x}:
            raise Undecided
        if waves(expr, self.x) and not all(end.is_finite for end in self.window):
            with suppress(Undecided):
                return self._narrowed(expr)
        try:
            return self._varying(expr)
        except Undecided as error:
            if self.derivatives or isinstance(error, Endless):
                raise
        pieces, roots = by_halving(expr, self.x, self.window)
        return self._done(expr, moves.Varying(expr.diff(self.x), None, tuple(pieces)), roots)

    def _polynomial(self, expr: sp.Expr) -> Solved | None:
        if not expr.is_polynomial(self.x):
            return None
        terms, roots = sp.Poly(expr, self.x).all_coeffs(), ordered(polynomial_roots(expr, self.x))
        discriminant = tidy(terms[1] ** 2 - 4 * terms[0] * terms[2]) if len(terms) == 3 and terms[1] else None
        return self._done(expr, moves.Polynomial(len(terms) - 1, tuple(roots), discriminant), roots)

    def _bounded(self, expr: sp.Expr) -> Solved | None:
        bounds = self._apart_from_zero(expr, self.window)
        return bounds and self._done(expr, moves.Signed(bounds), ())

    def _apart_from_zero(self, expr: sp.Expr, window: Interval) -> Interval | None:
        bounds = bounds_of(expr, {self.x: window})
        is_usable = all(end.is_extended_real for end in bounds)
        return bounds if is_usable and (sign(bounds[0]) > 0 or sign(bounds[1]) < 0) else None

    def _substituted(self, expr: sp.Expr, move: moves.Substituted | None = None) -> Solved | None:
        move = move or in_one_function(expr, self.x)
        if move is None:
            return None
        families = [*(each for level in move.levels for each in level.families), *filter(None, [move.missed])]
        roots = [point for level in move.levels for point in level.points]
        roots += [point for family in families for point in family.within(self.window)]
        return self._done(expr, move, (root for root in roots if is_defined(expr, {self.x: root})))

    def _rewritten(self, expr: sp.Expr, form: sp.Expr) -> Solved:
        if form == expr:
            raise Undecided
        part = self.solve(form)
        return self._done(expr, moves.Rewritten(part), part.roots)

    def _waves(self, expr: sp.Expr) -> Solved | None:
        x, product = self.x, as_product(expr, self.x)
        if product is not None:
            return self._rewritten(expr, product)
        angle = common_angle(expr, x)
        if angle is None:
            return None
        polynomial = on_the_circle(expr, x, angle, COSINE, SINE)
        back = {COSINE: sp.cos(angle), SINE: sp.sin(angle)}
        for form in forms(polynomial):
            factors = factors_of(form, (COSINE, SINE))
            if factors is None:
                raise Undecided
            if len(factors) != 1 or not (factors[0].has(COSINE) and factors[0].has(SINE)):
                return self._rewritten(expr, sp.factor(form).xreplace(back))
        return self._substituted(expr, in_a_tangent(polynomial, angle, x))

    def _squared(self, expr: sp.Expr) -> Solved | None:
        x, root = self.x, sp.Dummy()
        halves = [p for p in expr.atoms(sp.Pow) if p.has(x) and p.exp.is_Rational and p.exp.q == 2]
        if not halves or expr.has(sp.exp, sp.log):
            return None
        base = max((p.base for p in halves), key=sp.default_sort_key)
        named = expr.xreplace({p: base ** (p.exp - sp.S.Half) * root for p in halves if p.base == base})
        weight, rest = sp.factor(named.diff(root)), sp.factor(named.xreplace({root: sp.S.Zero}))
        if weight.has(root):
            return None
        if weight.could_extract_minus_sign():
            weight, rest = -weight, -rest
        part = self.solve(sp.expand(weight**2 * base - rest**2))

        def holds(point: sp.Expr) -> bool:
            """The squares are equal, so the signs settle it."""
            at = {x: point}
            return is_defined(expr, at) and sign(weight.xreplace(at)) * sign(rest.xreplace(at)) <= 0

        rejected = tuple(point for point in part.roots if not holds(point))
        move = moves.Squared(weight * sp.sqrt(base), -rest, part, rejected)
        return self._done(expr, move, (point for point in part.roots if point not in rejected))

    def _powers(self, expr: sp.Expr) -> Solved | None:
        """A·aᵘ = B·bᵛ"""
        terms = [term.as_independent(self.x, as_Add=False) for term in sp.Add.make_args(expr)]
        factors = [[each.as_base_exp() for each in sp.Mul.make_args(part)] for _, part in terms]
        if len(terms) != 2 or not all(base.is_number and base > 0 for own in factors for base, _ in own):
            return None
        (a, u), (b, v) = terms
        if sign(a) == sign(b):
            return self._done(expr, moves.Signed(), ())
        first, second = (sum(power * sp.log(base) for base, power in own) for own in factors)
        part = self.solve(first - second - sp.log(-b / a))
        return self._done(expr, moves.Logarithms(abs(a) * u, abs(b) * v, part), part.roots)

    def _logarithms(self, expr: sp.Expr) -> Solved | None:
        if (sides := exponentiated(expr, self.x)) is None:
            return None
        left, right = sides
        part = self.solve(sp.expand(left - right))
        roots = (root for root in part.roots if is_defined(expr, {self.x: root}))
        return self._done(expr, moves.Exponentials(left, right, part), roots)

    def _composed(self, expr: sp.Expr) -> Solved | None:
        x, letter = self.x, sp.Dummy("phi" if self.x.name == "theta" else "theta", real=True)
        for inner in sorted((part.args[0] for part in expr.atoms(sp.Function)), key=sp.default_sort_key):
            if inner.diff(x).has(x) and not (reduced := expr.xreplace({inner: letter})).has(x):
                outer = replace(self, x=letter, window=bounds_of(inner, {x: self.window})).solve(reduced)
                parts = tuple(self.solve(inner - root) for root in outer.roots)
                roots = (root for part in parts for root in part.roots)
                return self._done(expr, moves.Composed(inner, outer, parts), roots)
        return None

    def _narrowed(self, expr: sp.Expr) -> Solved:
        ends, tails = list(self.window), []
        for k, side in enumerate((-1, 1)):
            if ends[k].is_infinite:
                start = ends[1 - k] if self.window[1 - k].is_finite else sp.S.Zero
                spans = ((start + side * reach, ends[k])[::side] for reach in _REACHES)
                tail = next(((s, b) for s in spans if (b := self._apart_from_zero(expr, s))), None)
                if tail is None:
                    raise Undecided
                tails.append(tail)
                ends[k] = tail[0][1 - k]
        part = replace(self, window=(ends[0], ends[1]))._irreducible(expr)
        return self._done(expr, moves.Narrowed(tuple(tails), part), part.roots)

    def _varying(self, expr: sp.Expr) -> Solved:
        x, derivative = self.x, expr.diff(self.x)
        most = _MOST_DERIVATIVES - bool(waves(expr, x))
        if self.derivatives >= most or sp.count_ops(derivative) > _LONGEST:
            raise Undecided
        slope = replace(self, derivatives=self.derivatives + 1).solve(derivative)
        edges = [root for guard, _ in guards(expr) for root in self.solve(guard).roots]
        cuts, pieces = ordered([*self.window, *edges, *slope.roots]), []
        values = {cut: self._value(expr, cut) for cut in cuts}
        for span in pairwise(cuts):
            if is_defined(expr, {x: inside(*span)}):
                start, end = (
                    limit(expr, x, cut, side) if values[cut] is None else values[cut]
                    for cut, side in zip(span, (1, -1), strict=True)
                )
                pieces.append(monotone(expr, x, span, start, end))
        roots = [cut for cut, value in values.items() if value is not None and sign(value) == 0]
        roots += [piece.root for piece in pieces if piece.root is not None]
        return self._done(expr, moves.Varying(derivative, slope, tuple(pieces)), roots)

    def _value(self, expr: sp.Expr, point: sp.Expr) -> sp.Expr | None:
        with suppress(Undefined):
            return evaluate(expr, {self.x: point}) if point.is_finite else None
        return None
