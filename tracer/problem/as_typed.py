"""An expression as it was typed. SymPy would cancel x/x and sqrt(x)^2, and their domains with them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import sympy as sp

from tracer.exact.domain import in_piece
from tracer.exact.function import Guard
from tracer.exact.numbers import Undecided, sign
from tracer.exact.signs.intervals import WHOLE_LINE, Interval, bounds_of


class Held(sp.Function):
    """An operation that is not carried out."""

    is_real = True
    operation: Any


class HeldSum(Held):
    operation = sp.Add


class HeldProduct(Held):
    operation = sp.Mul


class HeldPower(Held):
    operation = sp.Pow


class HeldLog(Held):
    operation = sp.log


class OddRoot(Held):
    """A root sign with its index."""

    def _sympystr(self, printer: Any) -> str:
        return f"√[{self.args[1]}]({printer._print(self.args[0])})"


def shown(form: sp.Basic) -> sp.Basic:
    """For printing alone."""
    if not form.has(Held):
        return form
    parts = [shown(part) for part in form.args]
    if isinstance(form, HeldProduct):
        parts = [each for part in parts for each in sp.Mul.make_args(part) if each != 1]
        if len(numbers := [part for part in parts if part.is_Rational and part != 0]) > 0:
            parts = [sp.Mul(*numbers)] * (sp.Mul(*numbers) != 1) + [p for p in parts if p not in numbers]
    operation = getattr(form, "operation", form.func)
    return operation(*parts, evaluate=False) if isinstance(form, sp.Expr) else operation(*parts)


class Reading:
    """What typed expressions mean, given the bounds on the variables.

    An odd root is real for a negative number under a root sign, or if one of its variables has a negative bound.
    """

    def __init__(self, box: Mapping[sp.Symbol, Interval]) -> None:
        self.box = box
        self.negative = {
            x for x, (low, high) in box.items() if high.is_nonpositive or (low.is_finite and low.is_negative)
        }

    def value(self, form: sp.Basic) -> sp.Expr:
        if not form.has(Held):
            return form
        parts = [self.value(part) for part in form.args]
        if not isinstance(form, HeldPower | OddRoot):
            return getattr(form, "operation", form.func)(*parts)
        base, exponent = self._power(form)
        return real_power(base, exponent) if self._is_real_root(form) else _principal_power(base, exponent)

    def conditions(self, form: sp.Basic) -> Iterator[Guard]:
        if not form.has(Held):
            return
        if isinstance(form, sp.Piecewise):
            for k, (piece, _) in enumerate(form.args):
                cases = sp.Piecewise(*((sp.Dummy(), each) for _, each in form.args))
                yield from in_piece(cases, k, self.conditions(piece))
            return
        for part in form.args:
            yield from self.conditions(part)
        if isinstance(form, HeldLog):
            yield self._signed(form.args[0]), 1
        elif isinstance(form, HeldPower | OddRoot):
            base, exponent = self._signed(form.args[0]), self._power(form)[1]
            if not (exponent.is_Integer or self._is_real_root(form)):
                yield base, 0 if exponent.is_positive else 1
            elif exponent < 0:
                yield base, None

    def is_rewritten(self, form: sp.Basic) -> bool:
        """Whether its value has a root in another form than the author's."""
        return any(
            self._is_real_root(part) or self.value(part) != sp.Pow(*self._power(part))
            for part in form.atoms(HeldPower, OddRoot)
        )

    def _signed(self, form: sp.Basic) -> sp.Expr:
        """An expression with the same sign."""
        return self._signed(form.args[0]) if isinstance(form, OddRoot) else self.value(form)

    def _power(self, form: sp.Basic) -> tuple[sp.Expr, sp.Expr]:
        base, second = map(self.value, form.args)
        return base, 1 / second if isinstance(form, OddRoot) else second

    def _is_real_root(self, form: sp.Basic) -> bool:
        base, exponent = self._power(form)
        if not exponent.is_Rational or exponent.q == 1 or exponent.q % 2 == 0 or base.is_nonnegative:
            return False
        if not (isinstance(form, OddRoot) or base.free_symbols & self.negative):
            return False
        with suppress(Undecided, TypeError):
            box = {x: self.box.get(x, WHOLE_LINE) for x in base.free_symbols if not x.is_positive}
            return base.has(sp.Piecewise) or sign(bounds_of(base, box)[0]) < 0
        return True


def real_power(base: sp.Expr, exponent: sp.Rational) -> sp.Expr:
    """For an odd denominator."""
    if exponent.p % 2 == 0:
        return sp.Abs(base) ** exponent
    if base.is_nonpositive:
        return -((-base) ** exponent)
    return sp.Piecewise((base**exponent, base >= 0), (-((-base) ** exponent), True))


def _principal_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    if not exponent.is_Rational or exponent.is_Integer or not base.free_symbols:
        return base**exponent
    if base.is_Add and exponent.q == 2 and base.is_polynomial() and sp.count_ops(base) < 40:
        with suppress(sp.PolynomialError):
            factor, parts = sp.sqf_list(base)
            if factor.is_positive and all(power % 2 == 0 for _, power in parts):
                root = sp.Mul(*(part ** (power // 2) for part, power in parts))
                return factor**exponent * sp.Abs(root) ** exponent.p
    if base.is_Mul and exponent > 0 and not base.is_nonnegative:
        # SymPy would take x² out of the root of x²·u, which has a value at x = 0 whatever the sign of u.
        may_vanish = (each for each in base.args if each.is_nonnegative and not each.is_positive)
        if any(not (each.is_Pow and each.exp.is_negative) for each in may_vanish):
            return sp.Pow(sp.expand(base), exponent, evaluate=False)
    return base**exponent
