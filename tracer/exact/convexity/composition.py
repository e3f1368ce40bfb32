"""Convexity by the rules of composition, on a polyhedron. Finding no proof proves nothing."""

from collections.abc import Iterable

import sympy as sp

from tracer.exact.convexity.proofs import ConvexTerms, Rule, affine_squares, prove_convex
from tracer.exact.domain import is_convex
from tracer.exact.function import Function, Guard, guards, is_piecewise
from tracer.exact.numbers import sign
from tracer.exact.polyhedron import Polyhedron

Lines = list[tuple[sp.Expr, Rule]]


def by_composition(f: Function, region: Polyhedron) -> ConvexTerms | None:
    if is_piecewise(f.expr) or f.degree in (0, 1, 2):
        return None
    conditions = (*f.hidden, *guards(f.expr))
    inside = region.within([guard for guard, lowest in conditions if lowest is not None])
    if not has_convex_domain(f.hidden, inside):
        return None
    for form in dict.fromkeys((f.expr, _split(f.expr, inside))):
        composer = _Composer(inside)
        if (terms := composer.terms(form)) is not None:
            inner = tuple(dict.fromkeys(composer.inner))
            return ConvexTerms(tuple(terms), inner, region.sides, form != f.expr)
    return None


def has_convex_domain(conditions: Iterable[Guard], region: Polyhedron) -> bool:
    """Within a polyhedron, the points where some non-negative affine functions are not zero form a convex set."""

    def removes_faces(guard: sp.Expr, lowest: int | None) -> bool:
        found = region.factors(guard)
        if found is None or not (lowest is None or found[0].is_positive):
            return False
        return all(Function(u, region.variables).degree == 1 for u in found[1])

    signed = tuple(u for u in region.sides if u.is_Symbol)
    return all(is_convex([each], region.variables, signed) or removes_faces(*each) for each in conditions)


def _split(expr: sp.Expr, region: Polyhedron) -> sp.Expr:
    """With ln(Π uᵢ^pᵢ) as Σ pᵢ ln uᵢ."""
    parts = {}
    for each in expr.atoms(sp.log):
        found = region.factors(each.args[0])
        if found and found[0].is_positive:
            parts[each] = sp.log(found[0]) + sp.Add(*(p * sp.log(u) for u, p in found[1].items()))
        elif Function(each.args[0], region.variables).degree == 2:
            # As t² − x², which is t times the concave t − x²/t.
            for u in region.strict:
                rest = sp.expand(each.args[0] / u)
                if _Composer(region).is_convex(-rest) and not _Composer(region).is_convex(-each.args[0]):
                    parts[each] = sp.log(u) + sp.log(rest)
    return sp.S(expr.xreplace(parts))


def _as_power(core: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """SymPy writes |u|³ as u²·|u|."""
    for size in core.atoms(sp.Abs):
        base, power = (core / size).as_base_exp()
        if base == size.args[0] and power.is_even:
            return size, power + 1
    return core.as_base_exp()


class _Composer:
    """A rule holds on the domain of its term, and proves that domain convex with it."""

    def __init__(self, region: Polyhedron) -> None:
        self.region, self.variables = region, region.variables
        self.inner: Lines = []

    def is_affine(self, expr: sp.Expr) -> bool:
        return Function(expr, self.variables).degree in (0, 1)

    def is_convex(self, expr: sp.Expr) -> bool:
        terms = self.terms(expr)
        self.inner += [line for line in terms or () if line[1] is not Rule.AFFINE]
        return terms is not None

    def terms(self, expr: sp.Expr) -> Lines | None:
        lines, quadratic = [], sp.S.Zero
        for term in sp.Add.make_args(expr):
            factor, core = term.as_independent(*self.variables, as_Add=False)
            if Function(term, self.variables).degree in (0, 1, 2):
                quadratic += term
            elif core.is_Add and (parts := self.terms(sp.Add(*(factor * each for each in core.args)))):
                lines += parts
            elif rule := self.rule(term):
                lines.append((term, rule))
            else:
                return None
        if prove_convex(Function(quadratic, self.variables)) is None:
            return None
        if quadratic != 0:
            lines.append((quadratic, Rule.AFFINE if self.is_affine(quadratic) else Rule.QUADRATIC))
        return lines

    def rule(self, term: sp.Expr) -> Rule | None:
        factor, core = term.as_independent(*self.variables, as_Add=False)
        side = sign(factor)
        for way in (self.of_function, self.of_power, self.of_pair, self.of_product):
            known = len(self.inner)
            if rule := way(core, side):
                return rule
            del self.inner[known:]
        return None

    def of_function(self, core: sp.Expr, side: int) -> Rule | None:
        if core.func is (sp.Max if side > 0 else sp.Min):
            return Rule.LARGEST if all(self.is_convex(side * each) for each in core.args) else None
        if core.func is sp.log and side < 0:
            return Rule.LOG if self.is_convex(-core.args[0]) else None
        if side < 0:
            return None
        if core.func is sp.log:
            parts = [each.as_independent(*self.variables, as_Add=False) for each in core.args[0].args]
            exponents = [self.exponent(each) for _, each in parts]
            is_sum = core.args[0].is_Add and all(sign(k) > 0 for k, _ in parts) and None not in exponents
            return Rule.LOG_SUM_EXP if is_sum and all(map(self.is_convex, exponents)) else None
        if core.func is sp.Abs and self.is_affine(core.args[0]):
            return Rule.NORM
        exponent = self.exponent(core)
        return Rule.EXP if exponent is not None and self.is_convex(exponent) else None

    def exponent(self, core: sp.Expr) -> sp.Expr | None:
        """Its logarithm, if it is a product of exponentials."""
        pairs = [each.as_base_exp() for each in sp.Mul.make_args(core)]
        if all(base.is_number and base.is_positive for base, _ in pairs):
            return sp.Add(*(sp.log(base) * power for base, power in pairs))
        return None

    def of_power(self, core: sp.Expr, side: int) -> Rule | None:
        base, power = _as_power(core)
        if power == 1 or not power.is_Rational:
            return None
        if power.is_odd and self.region.sign(-base) is not None:
            base, side = -base, -side
        if side < 0:
            return Rule.ROOT if 0 < power < 1 and self.is_convex(-base) else None
        is_signed = not power.is_Integer or self.region.sign(base) is not None
        if self.is_affine(base) and power > 0 and power.is_even:
            return Rule.EVEN_POWER
        if self.is_affine(base):
            return None if not is_signed or 0 < power < 1 else Rule.POWER if power > 1 else Rule.INVERSE
        if power < 0:
            return Rule.RECIPROCAL if is_signed and self.is_convex(-base) else None
        if power > 1 and self.region.sign(base) is not None and self.is_convex(base):
            return Rule.COMPOSED
        if power == sp.S.Half and affine_squares(Function(base, self.variables)) is not None:
            return Rule.NORM
        is_norm = power < 1 and all(self.is_power(each, 1 / power) for each in sp.Add.make_args(base))
        return Rule.P_NORM if is_norm else None

    def is_power(self, term: sp.Expr, p: sp.Expr) -> bool:
        """Whether it is uᵖ for a convex u ≥ 0."""
        factor, core = term.as_independent(*self.variables, as_Add=False)
        base, power = _as_power(core)
        if sign(factor) <= 0 or core == 1:
            return sign(factor) > 0
        if core.func is sp.exp:
            return self.is_convex(core.args[0])
        if not power.is_Rational or power < p:
            return False
        is_even = power.is_even and self.is_affine(base)
        return is_even or (self.region.sign(base) is not None and self.is_convex(base))

    def of_pair(self, core: sp.Expr, side: int) -> Rule | None:
        """u·ln u, and the perspectives of −ln and exp."""
        for outer in core.atoms(sp.log, sp.exp):
            u, inner = side * core / outer, outer.args[0]
            if not self.is_affine(u) or not u.has(*self.variables):
                continue
            if self.region.sign(u) is not None:
                below = sp.cancel(u / inner)
                if outer.func is sp.exp and self.is_affine(sp.cancel(u * inner)):
                    return Rule.PERSPECTIVE
                if outer.func is sp.log and self.is_affine(below) and self.region.sign(below) is not None:
                    return Rule.ENTROPY if below == 1 else Rule.RELATIVE_ENTROPY
        return None

    def of_product(self, core: sp.Expr, side: int) -> Rule | None:
        top, bottom = sp.fraction(core)
        is_squares = side > 0 and affine_squares(Function(top, self.variables)) is not None
        if is_squares and self.region.sign(bottom) is not None and self.is_convex(-bottom):
            return Rule.OVER_LINEAR
        found = self.region.factors(core)
        if found is None or len(found[1]) < 2:
            return None
        side, powers = side * sign(found[0]), found[1]
        rising = sum(1 for p in powers.values() if p > 0)
        if side > 0 and rising == 1 and sum(powers.values()) >= 1 and all(map(self.is_affine, powers)):
            return Rule.POWER_OVER_PRODUCT
        is_mean = side < 0 and rising == len(powers) and sum(powers.values()) <= 1
        if (is_mean or (side > 0 and not rising)) and all(self.is_convex(-u) for u in powers):
            return Rule.MEAN if is_mean else Rule.INVERSE_PRODUCT
        return None
