"""Exact real numbers: their simplest form, sign, order and rounding."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cmp_to_key
from math import gcd, lcm, prod

import sympy as sp
from flint import ctx

from tracer.exact.irrationals import algebraic
from tracer.exact.irrationals.arcs import ARCS, without_arcs
from tracer.exact.irrationals.balls import enclose
from tracer.exact.irrationals.isolated import Isolated, vanishes
from tracer.exact.irrationals.named_powers import collected, has_named_power
from tracer.exact.irrationals.nested_roots import cancels
from tracer.exact.polynomials import multiples_in

READABLE_DIGITS = 24
_READABLE_OPERATIONS = 12
_HIGHEST_POWER = 60


class Undecided(Exception):
    """Exact arithmetic could not settle a sign or a root."""


class OpenSign(Undecided):
    """The sign of its argument depends on the named constants."""


class Undefined(Exception):
    """A function has no real value at the point."""


class Constant(sp.Symbol):
    """A named number, of which we know only that it is positive."""


def constant(name: str) -> Constant:
    return Constant(name, positive=True)


def tidy(value: sp.Expr) -> sp.Expr:
    """The form that one would write by hand: expanded, with no radical in a denominator."""
    if value.is_Atom or multiples_in(value) is not None:
        return value
    if symbols := value.free_symbols:
        if all(isinstance(s, Constant) for s in symbols) and has_named_power(value):
            return collected(value)
        return (
            sp.factor(sp.expand(value)) if all(isinstance(s, Constant) for s in symbols) else sp.expand(value)
        )
    if value.has(Isolated):
        return sp.S.Zero if enclose(value).contains(0) and vanishes(value) else value
    if value.has(*ARCS):
        value = without_arcs(value)
    if value.has(sp.CRootOf):
        return algebraic.reduced(value)
    divides = any(power.exp.is_negative for power in value.atoms(sp.Pow))
    forms = [sp.expand(sp.radsimp(value) if divides else value, power_exp=False, log=False)]
    if value.atoms(sp.Function, sp.NumberSymbol):
        forms.append(sp.cancel(forms[0]))
    return min(forms, key=sp.count_ops)


def quotient(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    """In its simplest form, for a `bottom` that is not zero."""
    if not (top.is_Rational and bottom.is_Rational):
        return tidy(top / bottom)
    p, q = top.p * bottom.q, top.q * bottom.p
    common = gcd(p, q) if q > 0 else -gcd(p, q)
    return sp.Rational.from_coprime_ints(p // common, q // common)


def is_implicit(value: sp.Expr) -> bool:
    """Does it hold a root with no closed form?"""
    return bool(value.has(sp.CRootOf, Isolated))


def is_real(value: sp.Expr) -> bool:
    if value.is_Rational:
        return True
    return not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I) and value.is_extended_real is not False


def sign(value: sp.Expr) -> int:
    """-1, 0 or 1, proved. Raises `Undecided` otherwise."""
    if value.is_Rational:
        return (value.p > 0) - (value.p < 0)
    if value in (sp.oo, -sp.oo):
        return 1 if value is sp.oo else -1
    if value.has(Constant):
        return _sign_whatever_the_constants(tidy(value))
    for bits in (128, 2048):
        with ctx.workprec(bits):
            enclosure = enclose(value)
            if enclosure > 0 or enclosure < 0:
                return 1 if enclosure > 0 else -1
    if not enclosure.is_finite() and (roots := _vanishing_roots(value)):
        return sign(sp.S(value.xreplace(dict.fromkeys(roots, sp.S.Zero))))
    if (product := _exponential(value)) is not None:
        return sign(product - 1)
    if value.has(Isolated):
        if vanishes(value):
            return 0
        raise Undecided
    if value.has(*ARCS):
        value = without_arcs(value)
    if value.has(sp.CRootOf):
        if tidy(value) == 0 or (value.is_algebraic and algebraic.is_zero(sp.expand(value))):
            return 0
        raise Undecided
    if cancels(value) or tidy(value) == 0 or sp.simplify(value) == 0:
        return 0
    if value.is_algebraic and sp.minimal_polynomial(value).is_Symbol:
        return 0
    raise Undecided


def _vanishing_roots(value: sp.Expr) -> list[sp.Expr]:
    """A ball around zero has no root, so these leave the whole value without an enclosure."""
    roots = (p for p in value.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q > 1 and p.exp > 0)
    return [p for p in roots if p.base.is_number and enclose(p.base).contains(0) and tidy(p.base) == 0]


def _exponential(value: sp.Expr) -> sp.Expr | None:
    """Of a positive multiple of a sum of logarithms."""
    terms = [
        term.as_coeff_Mul() for term in sp.Add.make_args(sp.expand_mul(value) if value.has(sp.log) else value)
    ]
    if not all(part.func is sp.log and enclose(part).is_finite() for _, part in terms):
        return None
    scale = coprime_scale(k for k, _ in terms)
    is_small = all(abs(k * scale) <= _HIGHEST_POWER for k, _ in terms)
    return sp.Mul(*(part.args[0] ** (k * scale) for k, part in terms)) if is_small else None


def _sign_whatever_the_constants(value: sp.Expr) -> int:
    if not value.has(Constant):
        return sign(value)
    if value.is_positive or value.is_negative:
        return 1 if value.is_positive else -1
    if value.is_Mul:
        with suppress(Undecided):
            return prod(map(_sign_whatever_the_constants, value.args))
    elif value.is_Pow and value.exp.is_Integer:
        return int(_sign_whatever_the_constants(value.base) ** abs(value.exp))
    elif (plain := without_roots(value)) != value:
        return sign(plain)
    raise OpenSign(value)


def without_roots(value: sp.Expr) -> sp.Expr:
    """A sum with the same sign: for positive p and q, p − q has that of pⁿ − qⁿ. Unchanged unless roots go."""

    def roots(expr: sp.Expr) -> set[sp.Expr]:
        return {p for p in expr.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q > 1 and p.has(Constant)}

    terms = sp.Add.make_args(value)
    above, below = ([side * term for term in terms if (side * term).is_positive] for side in (1, -1))
    if not (roots(value) and above and below) or len(above) + len(below) < len(terms):
        return value
    power = lcm(*(each.exp.q for each in roots(value)))
    found = sp.expand(sp.Add(*above) ** power - sp.Add(*below) ** power) if power <= 6 else value
    return found if len(roots(found)) < len(roots(value)) else value


def compare(left: sp.Expr, right: sp.Expr) -> int:
    if left.is_Rational and right.is_Rational:
        difference = int(left.p * right.q - right.p * left.q)
        return (difference > 0) - (difference < 0)
    if left == right:
        return 0
    return sign(left if left.is_infinite else -right if right.is_infinite else left - right)


by_value = cmp_to_key(compare)


def least(values: Iterable[sp.Expr]) -> sp.Expr:
    """The smallest value, or infinity if there is none."""
    return min(values, key=by_value, default=sp.oo)


def digits(value: sp.Expr) -> int:
    """The length of the longest integer in `value`, give or take one."""
    sizes = (max(abs(number.p), number.q).bit_length() for number in value.atoms(sp.Rational))
    return (max(sizes, default=0) * 3 + 9) // 10


def is_readable(value: sp.Expr) -> bool:
    """Could a person carry this number into another iteration?"""
    if value.is_Rational:
        return digits(value) <= READABLE_DIGITS
    if is_implicit(value):
        return False
    inner = [part.args[0] for part in value.atoms(sp.Function)]
    inner += [part.base for part in value.atoms(sp.Pow) if not part.exp.is_Integer]
    return (
        all(part.is_Atom for part in inner)
        and sp.count_ops(value) <= _READABLE_OPERATIONS
        and digits(value) <= READABLE_DIGITS // 3
    )


def round_down(value: sp.Expr, decimals: int) -> sp.Rational:
    return sp.Rational(sp.floor(value * 10**decimals), 10**decimals)


def round_nearest(value: sp.Expr, decimals: int) -> sp.Rational:
    """Halves go away from zero, as on a calculator."""
    side = sign(value)
    return side * round_down(side * value + sp.Rational(1, 2 * 10**decimals), decimals)


def round_significant(value: sp.Expr, count: int) -> sp.Rational:
    if sign(value) == 0:
        return sp.S.Zero
    power = int(sp.floor(sp.log(abs(value.evalf(30)), 10).evalf(30)))
    return round_nearest(value / sp.Integer(10) ** power, count - 1) * sp.Integer(10) ** power


def exceeds(value: sp.Expr, bound: int) -> bool:
    """Without writing the number out, which for exp(10⁹) could not be done."""
    return abs(value.p) > bound * value.q if value.is_Rational else not abs(enclose(value)) < bound


def coprime_scale(values: Iterable[sp.Expr]) -> sp.Expr:
    """The positive factor that turns rationals into coprime integers; 1 for any other values."""
    numbers = list(values)
    if not any(numbers) or not all(number.is_Rational for number in numbers):
        return sp.S.One
    return sp.Rational(lcm(*(number.q for number in numbers)), gcd(*(number.p for number in numbers)))


def short_decimal(p: int, q: int, places: int = 4) -> str | None:
    """p/q as a decimal, if that is exact within so many places."""
    if 10**places % q:
        return None
    whole, part = divmod(abs(p) * 10**places // q, 10**places)
    return f"{'-' * (p < 0)}{whole}.{part:0{places}d}".rstrip("0").rstrip(".")
