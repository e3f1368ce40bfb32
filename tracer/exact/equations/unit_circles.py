"""A system in sines and cosines, solved as one of polynomials: each angle is a point of the unit circle."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import sympy as sp

from tracer.exact.equations.elimination import Equations
from tracer.exact.equations.systems import Values, solve_system
from tracer.exact.equations.trigonometry import Family, arc, frequency, waves
from tracer.exact.numbers import Undecided, sign
from tracer.exact.signs.intervals import Interval
from tracer.exact.signs.positivity import Symbols


@dataclass(frozen=True)
class Circle:
    """`cosine` and `sine` stand for those of `rate` times an unknown."""

    rate: sp.Expr
    cosine: sp.Symbol
    sine: sp.Symbol

    def angles(self, x: sp.Symbol, values: Values, window: Interval) -> list[sp.Expr]:
        first = (sign(values[self.sine]) or 1) * arc(sp.cos, values[self.cosine])
        return Family(first, 2 * sp.pi).solved_for(self.rate * x, x).within(window)


@dataclass(frozen=True)
class OnCircles:
    """`polynomials` are the equations in the letters of the `circles`, and `shown` the same with sines and cosines."""

    unknowns: Symbols
    circles: Mapping[sp.Symbol, Circle]
    polynomials: Equations
    shown: Equations

    def solutions(self, box: Mapping[sp.Symbol, Interval]) -> list[tuple[sp.Expr, ...]]:
        """The angles are those within the box. Raises `Undecided` if the solutions form a curve."""
        circles = self.circles
        plain = (x for x in self.unknowns if x not in circles)
        letters = (*plain, *(letter for each in circles.values() for letter in (each.cosine, each.sine)))
        identities = (each.cosine**2 + each.sine**2 - 1 for each in circles.values())
        pieces = solve_system([*self.polynomials, *identities], letters)
        if any(piece.points is None for piece in pieces):
            raise Undecided
        found: list[tuple[sp.Expr, ...]] = []
        for point in (point for piece in pieces for point in piece.points or ()):
            values = dict(zip(letters, point, strict=True))
            own = (
                circles[x].angles(x, values, box[x]) if x in circles else [values[x]] for x in self.unknowns
            )
            found += product(*own)
        return found


def on_circles(equations: Equations, unknowns: Symbols) -> OnCircles | None:
    """None unless some unknowns stand in sines and cosines, and these nowhere else."""
    rates = {x: frequency(equations, x) for x in unknowns if any(waves(each, x) for each in equations)}
    if not rates or None in rates.values():
        return None
    circles = {x: Circle(rate, sp.Dummy(real=True), sp.Dummy(real=True)) for x, rate in rates.items()}
    angles = {x: sp.Dummy(real=True) for x in rates}
    letters: dict[sp.Expr, sp.Symbol] = {}
    for x, circle in circles.items():
        letters |= {sp.cos(angles[x]): circle.cosine, sp.sin(angles[x]): circle.sine}
    at = {x: angles[x] / rate for x, rate in rates.items()}
    opened = [sp.expand_trig(sp.expand(each.xreplace(at))) for each in equations]
    polynomials = tuple(each.xreplace(letters) for each in opened)
    if any(each.has(*angles.values()) for each in polynomials):
        return None
    back = {angles[x]: rate * x for x, rate in rates.items()}
    return OnCircles(unknowns, circles, polynomials, tuple(each.xreplace(back) for each in opened))
