"""Rational numbers in LaTeX: as fractions, as decimals, or cut short."""

import math
from dataclasses import dataclass, field

import sympy as sp
from flint import arb, ctx

from tracer.exact.irrationals.arcs import is_long_angle
from tracer.exact.irrationals.balls import enclose, middle
from tracer.exact.numbers import digits, is_implicit, is_readable, short_decimal, sign

PRINTED_DIGITS = 12
_LONG = 10**PRINTED_DIGITS
_LONGEST_INTEGER = _LONG**2
_CUT_TO = 5
_DIGITS_A_BIT = math.log10(2)


@dataclass
class Numerals:
    """A cut number ends in dots, so that an equals sign before it stays true. `cut` says if one was.

    A denominator from `longest` on makes a decimal.
    """

    decimals: int | None = None
    mark: str = "."
    prefers_decimals: bool = False
    longest: int = _LONG
    cut: bool = field(default=False, init=False)

    def rational(self, p: int, q: int) -> str:
        if q == 1 and abs(p) < _LONGEST_INTEGER:
            return str(p)
        if self.prefers_decimals and abs(p) < _LONG and (text := short_decimal(p, q)):
            return text.replace(".", self.mark)
        if self.decimals is None:
            as_fraction = q < self.longest and abs(p) < _LONG
        else:
            as_fraction = q < 100 and abs(p) < 10**6 and 10 ** (self.decimals + 2) % q != 0
        if as_fraction:
            return rf"-\frac{{{-p}}}{{{q}}}" if p < 0 else rf"\frac{{{p}}}{{{q}}}"
        return self._decimal(p, q)

    def is_too_long(self, value: sp.Expr) -> bool:
        """For an irrational number: is it better shown by its decimals?"""
        if is_implicit(value) or is_long_angle(value) or (self.decimals is not None and digits(value) > 2):
            return True
        return not is_readable(value) and (sp.count_ops(value) > 30 or digits(value) > PRINTED_DIGITS)

    def decimal(self, value: sp.Expr) -> str:
        if value.is_Rational:
            return self._decimal(int(value.p), int(value.q))
        if sign(value) == 0:
            return "0"
        with ctx.workprec(2048):
            ball = enclose(value)
            # Scaled first, since exp(10⁹) could not be written out.
            shift = int(middle(abs(ball).log() / arb(10).log()))
            close = middle(ball / arb(10) ** shift)
        return self._decimal(int(close.p), int(close.q), shift, is_exact=False)

    def _decimal(self, p: int, q: int, shift: int = 0, *, is_exact: bool = True) -> str:
        """Of p/q times 10 to the `shift`."""
        if p <= 0:
            return "-" + self._decimal(-p, q, shift, is_exact=is_exact) if p else "0"
        power = int((p.bit_length() - q.bit_length() - 1) * _DIGITS_A_BIT) - 1
        while p * 10 ** max(-power - 1, 0) >= q * 10 ** max(power + 1, 0):
            power += 1
        if not -7 < power + shift < PRINTED_DIGITS:
            return self._places(*_scaled(p, q, -power), _CUT_TO, is_exact) + rf" \cdot 10^{{{power + shift}}}"
        p, q = _scaled(p, q, shift)
        places = max(_CUT_TO if self.decimals is None else self.decimals + 2, 2 - power - shift)
        # A rounded step times a rounded direction has twice the decimals, and deserves them all.
        whole = max(min(2 * places - 4, PRINTED_DIGITS), 0)
        return self._places(
            p, q, max(places, whole) if is_exact and p * 10**whole % q == 0 else places, is_exact
        )

    def _places(self, p: int, q: int, places: int, is_exact: bool) -> str:
        scaled, rest = divmod(p * 10**places, q)
        whole, part = divmod(scaled, 10**places)
        tail = f"{part:0{places}d}"
        if is_exact and not rest:
            return f"{whole}{self.mark}{tail.rstrip('0')}" if part else str(whole)
        self.cut = True
        return rf"{whole}{self.mark}{tail}{{\ldots}}"


def _scaled(p: int, q: int, power: int) -> tuple[int, int]:
    return (p * 10**power, q) if power >= 0 else (p, q * 10**-power)
