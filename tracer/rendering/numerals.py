"""Rational numbers in LaTeX: as fractions, as decimals, or cut short."""

from dataclasses import dataclass, field

import sympy as sp
from flint import ctx

from tracer.exact.balls import enclose, middle
from tracer.exact.numbers import digits, is_readable, sign

PRINTED_DIGITS = 12
_CUT_TO = 5


@dataclass
class Numerals:
    """A cut number ends in dots, so that an equals sign before it stays true. `cut` says if one was."""

    decimals: int | None = None
    mark: str = "."
    cut: bool = field(default=False, init=False)

    def rational(self, p: int, q: int) -> str:
        size = max(abs(p), q)
        if q == 1 and size < 10 ** (2 * PRINTED_DIGITS):
            return str(p)
        if self.decimals is None:
            as_fraction = size < 10**PRINTED_DIGITS
        else:
            as_fraction = q < 100 and size < 10**6 and 10 ** (self.decimals + 2) % q != 0
        if as_fraction:
            return rf"{'-' if p < 0 else ''}\frac{{{abs(p)}}}{{{q}}}"
        return self.decimal(sp.Rational(p, q))

    def is_too_long(self, value: sp.Expr) -> bool:
        """For an irrational number: is it better shown by its decimals?"""
        if value.has(sp.CRootOf) or (self.decimals is not None and digits(value) > 2):
            return True
        return not is_readable(value) and (sp.count_ops(value) > 30 or digits(value) > PRINTED_DIGITS)

    def decimal(self, value: sp.Expr) -> str:
        side = sign(value)
        if side == 0:
            return "0"
        size = side * value
        if size.has(sp.CRootOf):
            # SymPy would refine the root anew for each question asked below.
            with ctx.workprec(2048):
                size = middle(enclose(size))
        power = int(sp.floor(sp.log(size.evalf(30), 10).evalf(30)))
        power += sign(size - sp.Integer(10) ** (power + 1)) >= 0
        power -= sign(size - sp.Integer(10) ** power) < 0
        if -7 < power < PRINTED_DIGITS:
            places = max(_CUT_TO if self.decimals is None else self.decimals + 2, 2 - power)
            # A rounded step times a rounded direction has twice the decimals, and deserves them all.
            whole = min(2 * places - 4, PRINTED_DIGITS)
            text = self._places(size, max(places, whole) if (size * 10**whole).is_Integer else places)
        else:
            text = self._places(size / sp.Integer(10) ** power, _CUT_TO) + rf" \cdot 10^{{{power}}}"
        return "-" + text if side < 0 else text

    def _places(self, size: sp.Expr, places: int) -> str:
        scaled = size * 10**places
        whole, part = divmod(int(sp.floor(scaled)), 10**places)
        tail = f"{part:0{places}d}"
        if scaled.is_Integer:
            return f"{whole}{self.mark}{tail.rstrip('0')}" if part else str(whole)
        self.cut = True
        return rf"{whole}{self.mark}{tail}{{\ldots}}"
