"""Turns the numbers of an exercise into parameters, keeping its sizes, senses, signs and terms."""

from dataclasses import replace
from itertools import product
from math import gcd, lcm
from typing import Any

import sympy as sp

from tracer.exact.numbers import short_decimal
from tracer.problem.domain import with_domain
from tracer.problem.model import Constraint, Problem, Topic, variable
from tracer.problem.parameters import Family, Parameter
from tracer.problem.variant_rules import Wishes
from tracer.variants.transport_family import transport_family

_SMALL, _SMALL_RIGHT_SIDE = 9, 12
_FARTHEST = 500


def _around(middle: int) -> range:
    reach = min(middle // 2, _FARTHEST)
    return range(middle - reach, middle + reach + 1)


class _Opener:
    """c2 multiplies the second variable in the objective, and q1, q2... are its other numbers.

    a1_2 and b1 belong to constraint 1, and start2 to the start.
    """

    def __init__(self, problem: Problem, wishes: Wishes) -> None:
        self.problem = problem
        self.wishes = wishes
        self.parameters: list[Parameter] = []
        self.known: dict[str, None] = {}
        self.others = 0
        numbers = (number for side in problem.sides for number in side.atoms(sp.Rational))
        self.grid = lcm(*(number.q for number in numbers)) if problem.in_decimals else 1

    def datum(
        self, value: sp.Expr, name: str, *groups: str, held: bool = False, most: int = _SMALL
    ) -> sp.Expr:
        """A `held` number belongs to the structure, and varies only if it is freed by its own name."""
        self.known |= dict.fromkeys((name, *groups))
        is_free = name in self.wishes.free or (not held and bool({*groups} & {*self.wishes.free}))
        is_fixed = {name, *groups} & {*self.wishes.fixed} and name not in self.wishes.free
        if is_fixed or not value.is_Rational or ((held or value == 0) and not is_free):
            return value
        sizes = self._sizes(abs(value), most)
        values = (
            (*(-size for size in sizes[::-1]), sp.S.Zero, *sizes)
            if is_free
            else [sp.sign(value) * s for s in sizes]
        )
        self.parameters.append(Parameter(variable(f"@{name}#{len(self.parameters)}"), tuple(values), value))
        return self.parameters[-1].symbol

    def _sizes(self, size: sp.Rational, most: int) -> list[sp.Expr]:
        """Small numbers stay small. A large one stays about as large, and as round."""
        if self.wishes.range:
            return [sp.Integer(k) for k in range(self.wishes.range[0], self.wishes.range[1] + 1)]
        if self.grid > 1 and size.q > 1 and (text := short_decimal(size.p, size.q)):
            return self._decimals(size, len(text.partition(".")[2]))
        if size.p <= most:
            return [sp.Rational(k, size.q) for k in range(1, most + 1)]
        units = (factor * 10**power for power in range(len(str(size.p))) for factor in (1, 5))
        unit = max(unit for unit in units if size.p % unit == 0 and (size.p >= 6 * unit or unit == 1))
        return [sp.Rational(k * unit, size.q) for k in _around(size.p // unit)]

    def _decimals(self, size: sp.Rational, places: int) -> list[sp.Expr]:
        """With no more places, and in halves or quarters if the model has nothing finer."""
        grid = lcm(gcd(self.grid, 10**places), size.q)
        middle = int(size * grid)
        steps = range(1, min(_SMALL, max(3 * middle, 5)) + 1) if middle <= _SMALL else _around(middle)
        return [sp.Rational(k, grid) for k in steps if k % grid]

    def side(
        self, expr: sp.Expr, stem: str, constant: str, groups: tuple[str, ...], *, fill: bool
    ) -> sp.Expr:
        """With `fill`, a term that is absent may be freed too."""
        terms = {rest: c for c, rest in (term.as_coeff_Mul() for term in expr.as_ordered_terms()) if c != 0}
        absent = dict.fromkeys(self.problem.variables, sp.S.Zero) if fill else {}
        opened = []
        for rest, c in (absent | terms).items():
            if rest == 1:
                is_b = constant.startswith("b")
                opened.append(
                    self.datum(
                        c, constant, groups[0], *["b"] * is_b, most=_SMALL_RIGHT_SIDE if is_b else _SMALL
                    )
                )
            elif rest in self.problem.variables:
                name = f"{stem}{self.problem.variables.index(rest) + 1}"
                opened.append(
                    rest * self.datum(c, name, *groups, held=abs(c) == 1 and self._is_slack(rest, stem))
                )
            elif self.problem.parameter in rest.free_symbols:
                # A new factor on (3 + 2t)x1 would only make the breakpoints unwieldy.
                opened.append(c * self._within(rest, groups))
            else:
                opened.append(self._other(c, groups) * self._within(rest, groups))
        return sp.Add(*opened)

    def _is_slack(self, symbol: sp.Symbol, stem: str) -> bool:
        """A variable that the author added to make one equality stays a slack."""
        users = [c for c in self.problem.constraints if c.function.has(symbol) and not c.left.is_Symbol]
        return stem != "c" and len(users) == 1 and users[0].is_equality and len(self.problem.equalities) > 1

    def _other(self, value: sp.Expr, groups: tuple[str, ...]) -> sp.Expr:
        self.others += 1
        return self.datum(value, f"q{self.others}", *groups)

    def _within(self, expr: sp.Expr, groups: tuple[str, ...]) -> sp.Expr:
        """Inside brackets, as in (x − 6)², constants and written coefficients vary."""
        if expr.is_Atom or expr.is_number:
            return expr
        if isinstance(expr, sp.Piecewise):
            return sp.Piecewise(*((self._within(piece, groups), condition) for piece, condition in expr.args))
        if expr.is_Pow and expr.base.is_Rational:
            return (
                self._other(sp.S(expr.base.p), groups) / self._other(sp.S(expr.base.q), groups)
            ) ** expr.exp
        if expr.is_Pow:
            return self._within(expr.base, groups) ** expr.exp
        if not expr.is_Add:
            return expr.func(*(self._within(arg, groups) for arg in expr.args))
        terms = (term.as_coeff_Mul() for term in expr.as_ordered_terms())
        return sp.Add(
            *(
                (c if abs(c) == 1 and rest != 1 else self._other(c, groups)) * self._within(rest, groups)
                for c, rest in terms
            )
        )

    def given(self, name: str, value: Any) -> Any:
        """A2_1 is an entry of the matrix A. A symmetric or skew one stays so, and the first index never varies."""
        if not value.is_Matrix:
            return self.datum(value, name, held=name == "start")
        cells: dict[tuple[int, int], sp.Expr] = {}
        for i, j in product(range(value.rows), range(value.cols)):
            is_mirrored = j < i and value.is_square and value == value.T
            if j < i and value.is_square and value == -value.T:
                cells[i, j] = -cells[j, i]
                continue
            cells[i, j] = (
                cells[j, i] if is_mirrored else self.datum(value[i, j], f"{name}{i + 1}_{j + 1}", name)
            )
        return sp.ImmutableMatrix(*value.shape, list(cells.values()))

    def constraint(self, number: int, constraint: Constraint) -> Constraint:
        stem, constant, groups = f"a{number}_", f"b{number}", (f"constraint {number}", "A")
        is_bound = constraint.left.is_Symbol and constraint.right.is_number
        left = (
            constraint.left
            if is_bound
            else self.side(constraint.left, stem, constant, groups, fill=constraint.right.is_number)
        )
        if constraint.right == 0:
            right = self.datum(sp.S.Zero, constant, groups[0], "b", held=is_bound, most=_SMALL_RIGHT_SIDE)
        else:
            right = self.side(constraint.right, stem, constant, groups, fill=False)
        return replace(constraint, left=left, right=right)


def opened(problem: Problem, start: sp.Matrix | None, wishes: Wishes) -> Family:
    """`start` is in the problem's own variables."""
    if problem.topic is Topic.TRANSPORT:
        return transport_family(problem, wishes)
    problem = replace(problem.with_forms(lambda form: form), hidden=())
    opener = _Opener(problem, wishes)
    objective = opener.side(problem.objective, "c", "c0", ("objective",), fill=not problem.topic.is_tabular)
    constraints = tuple(opener.constraint(number, each) for number, each in enumerate(problem.constraints, 1))
    point = (
        None
        if start is None
        else tuple(opener.datum(x, f"start{j}", "start") for j, x in enumerate(start, 1))
    )
    givens = tuple((name, opener.given(name, value)) for name, value in problem.givens)
    wishes.check_names(opener.known)
    return Family(
        with_domain(replace(problem, objective=objective, constraints=constraints, givens=givens)),
        point,
        tuple(opener.parameters),
        {},
    )
