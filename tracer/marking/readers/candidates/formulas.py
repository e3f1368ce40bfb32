"""Reads and compares a student's formulas in the variables and the multipliers."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

import sympy as sp

from tracer.errors import InputError
from tracer.marking.answers.spellings import folded
from tracer.problem.model import Problem
from tracer.reading.syntax.expressions import parse_number

NAME = r"(?:(?<![A-Za-z])(?:lambda|mu|nu|u|l)|[λμν])(?:_?\{?[0-9]{1,2}\}?)?(?![A-Za-z]{2})"
_OPERATIONS: dict[type, Callable[..., float]] = {
    sp.Add: lambda *terms: sum(terms),
    sp.Mul: lambda *factors: math.prod(factors),
    sp.Pow: math.pow,
    sp.exp: math.exp,
    sp.log: math.log,
}


def formula_of(text: str, problem: Problem, names: Iterable[str]) -> sp.Expr | None:
    """`names` are those of the multipliers, folded."""
    symbols = {name: sp.Symbol(name) for name in names} | {x.name: x for x in problem.variables}
    with suppress(InputError):
        return parse_number(re.sub(NAME, lambda m: f" {folded(m[0])} ", text[:200]), symbols)
    return None


def is_same(typed: sp.Expr, own: sp.Expr) -> bool:
    """Compared at two points, since a student's formula may be too large to expand."""
    if typed.free_symbols != own.free_symbols:
        return False
    symbols = sorted(own.free_symbols, key=str)
    points = ({x: start + 0.37 * k for k, x in enumerate(symbols)} for start in (0.41, 1.23))
    return all(abs(value_at(typed, point) - value_at(own, point)) < 1e-9 for point in points)


def value_at(formula: sp.Expr, point: Mapping[sp.Symbol, float]) -> float:
    """In floats, which overflow at once where SymPy would run out of memory. It is NaN where it has no value."""
    with suppress(ArithmeticError, ValueError, TypeError, KeyError):
        if not formula.args:
            return point[formula] if formula.is_Symbol else float(formula)
        return _OPERATIONS[formula.func](*(value_at(each, point) for each in formula.args))
    return math.nan


def is_a_multiple(typed: sp.Expr, own: sp.Expr) -> bool:
    symbols = sorted(typed.free_symbols | own.free_symbols, key=str)
    points = [
        {x: 1 + math.sin(start * (k + 1) ** 2) for k, x in enumerate(symbols)} for start in (0.41, 1.23, 0.87)
    ]
    (a, b), *others = ((value_at(typed, point), value_at(own, point)) for point in points)
    return bool(a and b) and all(math.isclose(a * d, b * c, abs_tol=1e-9) for c, d in others)
