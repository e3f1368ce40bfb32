"""A real function of several variables, evaluated exactly."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.linalg import matrix, vector
from tracer.exact.numbers import Undefined, is_real, sign, tidy
from tracer.exact.polynomials import multiples_in, rational_value

STEP = sp.Dummy("alpha", real=True)
KINKS = (sp.Abs, sp.Min, sp.Max)

# A part that bounds a domain, with its lowest allowed sign, or None for "not zero".
Guard = tuple[sp.Expr, int | None]


def evaluate(expr: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Raises `Undefined` outside the domain, even where two faults would cancel, as in sqrt(-1)^2."""
    if (value := rational_value(expr, values)) is not None:
        return value
    if is_piecewise(expr):
        expr = piece_at(expr, values)
    for guard, lowest in guards(expr):
        _require(sp.S(guard.xreplace(values)), lowest)
    value = sp.S(expr.xreplace(values))
    if not is_real(value):
        raise Undefined
    return tidy(value)


def _require(value: sp.Expr, lowest: int | None) -> None:
    if not is_real(value) or (sign(value) == 0 if lowest is None else sign(value) < lowest):
        raise Undefined


def check_domain(conditions: Sequence[Guard], values: dict[sp.Symbol, sp.Expr]) -> None:
    for guard, lowest in conditions:
        _require(evaluate(guard, values), lowest)


@lru_cache(maxsize=256)
def is_piecewise(expr: sp.Expr) -> bool:
    return bool(expr.has(sp.Piecewise))


def outermost_cases(expr: sp.Expr) -> sp.Piecewise | None:
    parts = sp.preorder_traversal(expr) if is_piecewise(expr) else ()
    return next((part for part in parts if isinstance(part, sp.Piecewise)), None)


def piece_at(expr: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """With each piecewise part replaced by its first case that holds. Raises `Undefined` if none does."""
    while (cases := outermost_cases(expr)) is not None:
        piece = next((piece for piece, condition in cases.args if _is_met(condition, values)), None)
        if piece is None:
            raise Undefined
        expr = sp.S(expr.xreplace({cases: piece}))
    return expr


def _is_met(condition: sp.Basic, values: dict[sp.Symbol, sp.Expr]) -> bool:
    if not isinstance(condition, sp.Rel):
        parts = [_is_met(part, values) for part in condition.args]
        return bool(condition.func(*parts) if parts else condition)
    with suppress(Undefined):
        return bool(condition.func(sign(evaluate(condition.lhs - condition.rhs, values)), 0))
    return False


@lru_cache(maxsize=4096)
def derivative(expr: sp.Expr, symbol: sp.Symbol) -> sp.Expr:
    """As `expr.diff(symbol)`, without its overhead on sums, multiples and powers."""
    if expr.is_Atom:
        return sp.S.One if expr == symbol else sp.S.Zero
    if expr.is_Add:
        return sp.Add(*(derivative(term, symbol) for term in expr.args))
    if expr.is_Mul:
        factors = expr.args
        return sp.Add(
            *(sp.Mul(*factors[:k], derivative(f, symbol), *factors[k + 1 :]) for k, f in enumerate(factors))
        )
    if expr.is_Pow and expr.exp.is_Integer:
        return sp.Mul(expr.exp, expr.base ** (expr.exp - 1), derivative(expr.base, symbol))
    return expr.diff(symbol)


def alternatives(kink: sp.Expr) -> tuple[sp.Expr, ...]:
    return (kink.args[0], -kink.args[0]) if isinstance(kink, sp.Abs) else kink.args


def innermost_kink(expr: sp.Expr) -> sp.Expr | None:
    return next((part for part in sp.postorder_traversal(expr) if isinstance(part, KINKS)), None)


@lru_cache(maxsize=256)
def guards(expr: sp.Expr) -> Sequence[Guard]:
    found: list[Guard] = []
    for part in sp.postorder_traversal(expr):
        if part.func is sp.log:
            found.append((part.args[0], 1))
        elif part.is_Pow and not part.exp.is_Integer:
            found.append((part.base, 0 if part.exp.is_positive else 1))
        elif part.is_Pow and part.exp < 0:
            found.append((part.base, None))
    return [(guard, lowest) for guard, lowest in found if guard.free_symbols]


@lru_cache(maxsize=64)
def rational_ring(variables: tuple[sp.Symbol, ...]) -> Any:
    return sp.ring(variables, sp.QQ)[0]


@dataclass(frozen=True)
class Function:
    """`hidden` are the conditions of its domain that `expr` does not show."""

    expr: sp.Expr
    variables: tuple[sp.Symbol, ...]
    hidden: tuple[Guard, ...] = ()

    @cached_property
    def partials(self) -> Matrix:
        return vector(derivative(self.expr, variable) for variable in self.variables)

    @cached_property
    def hessian(self) -> Matrix:
        return matrix(
            ([tidy(derivative(partial, x)) for x in self.variables] for partial in self.partials.flat()),
            len(self.variables),
        )

    @cached_property
    def degree(self) -> int | None:
        """None unless the function is a polynomial."""
        terms = sp.Add.make_args(self.expr)
        powers = [[f.as_base_exp() for f in sp.Mul.make_args(term) if not f.is_Rational] for term in terms]
        if all(
            base in self.variables and power.is_Integer and power > 0
            for term in powers
            for base, power in term
        ):
            return max(sum(int(power) for _, power in term) for term in powers)
        if is_piecewise(self.expr) or not self.expr.is_polynomial(*self.variables):
            return None
        with suppress(ValueError):  # A ring is quicker, but takes only rational coefficients.
            return max(map(sum, rational_ring(self.variables)(self.expr)), default=0)
        return sp.Poly(self.expr, *self.variables).total_degree()

    def at(self, x: Matrix) -> dict[sp.Symbol, sp.Expr]:
        return dict(zip(self.variables, x.flat(), strict=True))

    def __call__(self, x: Matrix) -> sp.Expr:
        check_domain(self.hidden, self.at(x))
        return evaluate(self.expr, self.at(x))

    def gradient(self, x: Matrix) -> Matrix:
        values = self.at(x)
        # The derivative of log(x) has a value at x < 0, which does not count.
        if self.hidden or guards(self.expr):
            self(x)
        return vector(evaluate(partial, values) for partial in self.partials.flat())

    def hessian_at(self, x: Matrix) -> Matrix:
        values = self.at(x)
        return matrix(
            ([evaluate(entry, values) for entry in row] for row in self.hessian.tolist()), len(values)
        )

    def line(self, x: Matrix, d: Matrix) -> dict[sp.Symbol, sp.Expr]:
        return {symbol: a + STEP * b for symbol, a, b in zip(self.variables, x.flat(), d.flat(), strict=True)}

    def along(self, x: Matrix, d: Matrix) -> sp.Expr:
        """g(α) = f(x + αd), as an expression in `STEP`."""
        return sp.S(self.expr.xreplace(self.line(x, d)))


def affine_parts(expr: sp.Expr, variables: tuple[sp.Symbol, ...]) -> tuple[list[sp.Expr], sp.Expr] | None:
    """The coefficients and the constant, or None if `expr` is not affine."""
    pairs = multiples_in(expr) or [term.as_coeff_Mul() for term in sp.Add.make_args(expr)]
    terms = {rest: coefficient for coefficient, rest in pairs}
    if len(terms) == len(pairs) and terms.keys() <= {*variables, sp.S.One}:
        return [terms.get(symbol, sp.S.Zero) for symbol in variables], terms.get(sp.S.One, sp.S.Zero)
    if Function(expr, variables).degree not in (0, 1):
        return None
    poly = sp.Poly(expr, *variables)
    return [tidy(poly.coeff_monomial(symbol)) for symbol in variables], tidy(poly.coeff_monomial(1))
