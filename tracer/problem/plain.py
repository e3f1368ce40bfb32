"""Problems and values as plain text, in the syntax that the parser reads."""

from typing import Any

import sympy as sp
from sympy.printing.str import StrPrinter

from tracer.problem.model import Constraint, Problem


class _Printer(StrPrinter):
    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"

    def _print_Infinity(self, _: sp.Expr) -> str:
        return "inf"

    def _print_NegativeInfinity(self, _: sp.Expr) -> str:
        return "-inf"

    def _print_Abs(self, expr: sp.Expr) -> str:
        return f"sqrt(({self._print(expr.args[0])})^2)"


def plain(value: Any) -> str:
    if isinstance(value, sp.MatrixBase):
        if value.cols == 1:
            return plain(tuple(value))
        return "[" + "; ".join(", ".join(map(plain, row)) for row in value.tolist()) + "]"
    if isinstance(value, tuple | list):
        return "(" + ", ".join(map(plain, value)) + ")"
    if isinstance(value, Constraint):
        return f"{plain(value.left)} {value.relation} {plain(value.right)}"
    if isinstance(value, Problem):
        return "\n".join([f"{value.sense} {plain(value.objective)}", *map(plain, value.constraints)])
    if isinstance(value, sp.Basic):
        return _Printer().doprint(value).replace("**", "^")
    return "-" if value is None else str(value)
