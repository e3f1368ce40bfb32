"""A problem given as tables, back as the keys of an exercise file."""

from typing import Any

import sympy as sp

from tracer.exact.numbers import short_decimal
from tracer.problem.model import Problem, Sense, variable

# These are lists in a file. Any other given is a list of rows, even with one column.
LISTS = ("supply", "demand")


def route_variable(i: int, j: int, shape: tuple[int, int]) -> sp.Symbol:
    """x23, or x2_3 where an index may have two digits, that of a dummy line included."""
    return variable(f"x{i + 1}{'_' * (max(shape) > 8)}{j + 1}")


def table_data(problem: Problem) -> dict[str, Any]:
    def entry(value: sp.Expr) -> int | str:
        if value.is_infinite:
            return "M"
        if value.is_Integer:
            return int(value)
        decimal = problem.in_decimals and value.is_Rational and short_decimal(value.p, value.q)
        return decimal or str(value).replace("**", "^")

    data: dict[str, Any] = {"sense": "max"} if problem.sense is Sense.MAX and "costs" in problem.given else {}
    for key, value in problem.givens:
        rows = [[entry(each) for each in row] for row in value.tolist()]
        data[key] = [each for (each,) in rows] if key in LISTS else rows
    return data | {key: list(names) for key, names in problem.labels}
