"""A problem that its equalities bring down to one variable, where a table of variations settles everything."""

from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.budget import Budget
from tracer.exact.domain import beyond, simplest
from tracer.exact.equations.moves import Solved
from tracer.exact.equations.one_unknown import solved
from tracer.exact.equations.systems import without_power
from tracer.exact.function import affine_parts
from tracer.exact.irrationals.arcs import is_long_angle
from tracer.exact.irrationals.isolated import Isolated
from tracer.exact.linalg import neat, vector
from tracer.exact.signs.positivity import evident_sign
from tracer.exact.variations.endless_tables import table_of
from tracer.exact.variations.table import Extreme, Knot, Variations, inside
from tracer.problem.model import Problem, variable
from tracer.trace.outcome import ALONG, Kind

_SECONDS = 4


@dataclass(frozen=True)
class Reduction:
    """`formulas` give each variable of the `original` in terms of the one that is left in `problem`."""

    original: Problem
    formulas: Matrix
    problem: Problem
    divisors: tuple[sp.Expr, ...] = ()
    pinched: int | None = None  # An inequality that can only hold as an equality.

    @property
    def variable(self) -> sp.Symbol:
        return self.problem.variables[0]

    @cached_property
    def table(self) -> Variations:
        # Never positive, these only take away the points where a divisor vanishes.
        sides = [*self.problem.as_inequalities, *(-1 / divisor**2 for divisor in self.divisors)]
        return table_of(self.problem.objective, self.variable, sides, self.problem.sense.sign)

    @cached_property
    def best(self) -> Extreme:
        return self.table.extreme(self.problem.sense.sign)

    @cached_property
    def worst(self) -> Extreme:
        return self.table.extreme(-self.problem.sense.sign)

    @cached_property
    def knots(self) -> list[Knot]:
        """The candidates."""
        return [knot for knot in self.table.knots if knot.value is not None and not knot.is_seam]

    @cached_property
    def workings(self) -> list[Solved]:
        """How the zeros of each derivative are found, unless it has degree one."""
        windows: dict[sp.Expr, tuple[sp.Expr, sp.Expr]] = {}
        for each in self.table.branches:
            windows[each.derivative] = windows.get(each.derivative, (each.low,))[0], each.high
        x, budget = self.variable, Budget(_SECONDS)
        found = (
            budget.attempt(solved, slope, x, ends) for slope, ends in windows.items() if slope.diff(x).has(x)
        )
        return list(filter(None, found))

    @cached_property
    def probes(self) -> list[tuple[sp.Expr, sp.Expr, int]]:
        """A point of each stretch, with the value and the sign of the derivative there."""
        stretches = [knot.after for knot in self.table.knots[:-1] if knot.after]
        own = [each for each in stretches if each.derivative.has(self.variable)]
        return (
            Budget(_SECONDS).attempt(lambda: [(*each.probe(self.variable), each.slope) for each in own]) or []
        )

    def names(self, letter: sp.Symbol) -> dict[sp.Expr, sp.Symbol]:
        """For the knots that have no closed form, or a long one."""
        points = [knot.x for knot in self.table.knots if knot.x.has(Isolated) or is_long_angle(knot.x)]
        return {x: variable(f"{letter}{k}") if points[1:] else letter for k, x in enumerate(points, 1)}

    def point(self, x: sp.Expr) -> Matrix:
        return neat(self.formulas.xreplace({self.variable: x}))

    @property
    def curve(self) -> Matrix:
        """Towards the place where the best value is approached."""
        knot = self.best.knot
        stretch = knot.before if self.best.side < 0 else knot.after
        assert stretch is not None
        start = inside(stretch.low, stretch.high)
        x = start - self.best.side * ALONG if knot.x.is_infinite else knot.x + (start - knot.x) / ALONG
        return self.formulas.xreplace({self.variable: x})

    @staticmethod
    def kind(knot: Knot) -> Kind:
        return Kind.MINIMUM if -1 not in knot.rises else Kind.MAXIMUM if 1 not in knot.rises else Kind.SADDLE


def reduction(problem: Problem) -> Reduction | None:
    formulas, left, divisors = vector(problem.variables), list(problem.variables), list[sp.Expr]()
    unused = []
    equations = {i: without_power(problem.constraints[i].function) for i in problem.equalities}
    pinch = _pinch(problem) if len(equations) == len(left) - 2 else {}
    for i, equation in (equations | pinch).items():
        h = sp.expand(equation.xreplace(problem.f.at(formulas)))
        found = next(((x, parts) for x in left[::-1] if (parts := _solved_for(h, x, left))), None)
        if found is None or len(left) == 1:
            unused.append(i)
            continue
        x, (slope, rest) = found
        value = {x: sp.expand(-rest / slope)}
        formulas = formulas.xreplace(value)
        divisors = [each.xreplace(value) for each in (*divisors, slope) if each.has(*left)]
        left.remove(x)
    if len(left) > 1:
        return None
    at = problem.f.at(formulas)
    kept = [each for i, each in enumerate(problem.constraints) if i in unused or i not in equations | pinch]
    rest = Problem(problem.sense, problem.objective, tuple(kept), tuple(left))
    if len(problem.variables) == 1:
        return Reduction(problem, formulas, problem)
    rest = rest.mapped(lambda expr: _neat(sp.S(expr.xreplace(at))))
    carried = ((sp.S(guard.xreplace(at)), lowest) for guard, lowest in problem.domain)
    carried = ((sp.expand(g) if g.is_polynomial() else g, lowest) for g, lowest in carried)
    rest = replace(rest, hidden=beyond(carried, rest.domain, rest.variables))
    return Reduction(problem, formulas, rest, tuple(divisors), next(iter(pinch), None))


def _pinch(problem: Problem) -> dict[int, sp.Expr]:
    """As x²/y ≤ 0 with y ≥ 0, which says that x = 0."""
    for i in problem.inequalities:
        g = problem.constraints[i].function
        if i in problem.nonlinear_constraints and not g.is_Add and not problem.constraints[i].strict:
            zeros = simplest([(g, None)], problem.variables)
            if len(zeros) == 1 and evident_sign(g, problem.non_negative_variables) == 0:
                return {i: zeros[0][0]}
    return {}


def _neat(expr: sp.Expr) -> sp.Expr:
    return sp.expand(expr) if expr.is_rational_function() else expr


def _solved_for(h: sp.Expr, x: sp.Symbol, variables: list[sp.Symbol]) -> tuple[sp.Expr, sp.Expr] | None:
    """h = slope·x + rest, where the slope cannot vanish at a solution."""
    parts = affine_parts(h, (x,)) if h.has(x) else None
    if parts is None:
        return None
    (slope,), rest = parts
    return (
        (slope, rest) if any(each.is_nonzero and not each.has(*variables) for each in (slope, rest)) else None
    )
