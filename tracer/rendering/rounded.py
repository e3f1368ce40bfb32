"""Numbers to a fixed count of decimals, as the table of a search prints them."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp
from flint import ctx
from markupsafe import Markup

from tracer.exact.irrationals.balls import enclose, middle
from tracer.exact.numbers import round_nearest
from tracer.rendering.mathematics import Mathematics

_USUAL, _MOST = 4, 40
_HUGE = 10**12


def _near(value: sp.Expr) -> sp.Rational:
    if value.is_Rational:
        return value
    with ctx.workprec(512):
        found = middle(enclose(value))
    return sp.Rational(int(found.p), int(found.q))


@dataclass(frozen=True)
class Rounded:
    tex: Mathematics
    places: int

    def __call__(self, value: sp.Expr) -> Markup:
        if value.is_Integer or not abs(enclose(value)) < _HUGE:
            return self.tex.decimal(value)
        scaled = int(round_nearest(_near(value), self.places) * 10**self.places)
        whole, part = divmod(abs(scaled), 10**self.places)
        tail = f"{part:0{self.places}d}"
        tail = tail.rstrip("0") if self.is_exact(value) else tail
        return Markup(f"{'-' * (scaled < 0)}{whole}{self.tex.printer.numerals.mark * bool(tail)}{tail}")

    def is_exact(self, *values: sp.Expr) -> bool:
        return all(value.is_Rational and 10**self.places % value.q == 0 for value in values)

    def sign(self, *values: sp.Expr) -> Markup:
        """The one that stands before these values."""
        return Markup("=" if self.is_exact(*values) else r"\approx")

    def factor(self, value: sp.Expr) -> Markup:
        return Markup(f"({text})") if (text := self(value)).startswith("-") else text

    def interval(self, a: sp.Expr, b: sp.Expr) -> Markup:
        comma = "," if self.tex.printer.numerals.mark == "." else r"\,;"
        return Markup(rf"[{self(a)}{comma}\; {self(b)}]")


def rounded_apart(tex: Mathematics, pairs: Iterable[tuple[sp.Expr, sp.Expr]], least: int | None) -> Rounded:
    """With enough decimals for the two numbers of each pair to differ, where they do."""
    gaps = (abs(_near(a) - _near(b)) for a, b in pairs if abs(enclose(a - b)) < _HUGE)
    gap = min((each for each in gaps if each * 10**_MOST > 1), default=1)
    places = max(_USUAL if least is None else least, 1)
    while gap * 10**places < 1:
        places += 1
    return Rounded(tex, places)
