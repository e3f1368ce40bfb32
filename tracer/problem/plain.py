"""Problems and values as plain text, in the syntax that the parser reads."""

import json
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

import sympy as sp
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from tracer.exact.numbers import short_decimal
from tracer.problem.model import Constraint, Problem, Topic, variable
from tracer.problem.names import members_of
from tracer.problem.tabular import table_data


class _Printer(StrPrinter):
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        # Without braces, x_1A would be read as x1 times A.
        return re.sub(
            r"_((?:[^\W\d]*\d+[^\W\d_]|[^\W\d]+\d+_[^\W\d]|\d+_[^\W\d])\w*)$", r"_{\1}", symbol.name, count=1
        )

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"

    def _print_Infinity(self, _: sp.Expr) -> str:
        return "inf"

    def _print_NegativeInfinity(self, _: sp.Expr) -> str:
        return "-inf"

    def _print_Abs(self, expr: sp.Expr) -> str:
        return f"{type(expr).__name__.lower()}({', '.join(map(self._print, expr.args))})"

    _print_Min = _print_Max = _print_Abs

    def _print_Piecewise(self, expr: sp.Expr) -> str:
        pieces = [(value, each) for value, condition in expr.args for each in sp.Or.make_args(condition)]
        parts = [part for piece in pieces for part in piece if part is not sp.true]
        # SymPy turns the second of two opposite conditions into "otherwise".
        if len(parts) == 3 and hasattr(parts[1], "lts") and (parts[1].lhs - parts[1].rhs).is_polynomial():
            parts.append(parts[1].negated)
        return f"piecewise({', '.join(map(self._print, parts))})"

    def _print_Relational(self, expr: sp.Rel) -> str:
        return f"{self._print(expr.lhs)} {expr.rel_op.replace('==', '=')} {self._print(expr.rhs)}"

    def _print_And(self, expr: sp.And) -> str:
        if chain := as_chain(expr):
            return " ".join(part if isinstance(part, str) else self._print(part) for part in chain)
        return " and ".join(map(self._print, expr.args))


def as_chain(condition: sp.And) -> tuple[sp.Expr, str, sp.Expr, str, sp.Expr] | None:
    """Two inequalities on the same middle term, as 0 <= x < 1."""
    if len(condition.args) == 2 and all(hasattr(each, "lts") for each in condition.args):
        for low, high in (condition.args, condition.args[::-1]):
            if low.gts == high.lts and not low.gts.is_number:
                first, second = (each.rel_op.replace(">", "<") for each in (low, high))
                return low.lts, first, low.gts, second, high.gts
    return None


class _DecimalPrinter(_Printer):
    def _print_Rational(self, number: sp.Rational) -> str:
        return short_decimal(int(number.p), int(number.q)) or str(number)

    def _print_Mul(self, expr: sp.Expr) -> str:
        factor, rest = expr.as_coeff_Mul()
        if factor.is_Rational and factor.q > 1 and (text := short_decimal(int(factor.p), int(factor.q))):
            return f"{text}*{self.parenthesize(rest, PRECEDENCE['Mul'], strict=True)}".replace("*1/", "/")
        return str(super()._print_Mul(expr))


def plain(value: Any) -> str:
    if isinstance(value, sp.Rational):
        return str(value.p) if value.q == 1 else f"{value.p}/{value.q}"
    if isinstance(value, sp.MatrixBase):
        if value.cols == 1:
            return plain(tuple(value.flat()))
        return _bracketed(value)
    if isinstance(value, tuple | list):
        return "(" + ", ".join(map(plain, value)) + ")"
    if isinstance(value, Constraint):
        return f"{plain(value.left)} {value.operator} {plain(value.right)}"
    if isinstance(value, Problem):
        return problem_text(value).rstrip()
    if isinstance(value, sp.Basic):
        return _Printer().doprint(value).replace("**", "^")
    return "-" if value is None else str(value)


def grouped(problem: Problem) -> Iterator[tuple[int, int, list[Constraint]]]:
    """The constraints with their first and last numbers; a run such as x1, x2 ≥ 0 stays on one line."""

    def kind(numbered: tuple[int, Constraint]) -> object:
        number, constraint = numbered
        is_bound = constraint.left.is_Symbol and constraint.right.is_number and not constraint.is_equality
        return (constraint.operator, constraint.right, constraint.name) if is_bound else number

    for _, group in groupby(enumerate(problem.constraints, 1), kind):
        numbers, constraints = zip(*group, strict=True)
        yield numbers[0], numbers[-1], list(constraints)


def problem_text(problem: Problem) -> str:
    """As an author would type it."""
    if problem.topic.is_tabular:
        data = table_data(problem)
        return "".join(f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in data.items())
    if problem.topic is Topic.MATRICES:
        return "".join(f"{name} = {_bracketed(value)}\n" for name, value in problem.givens)
    if problem.topic is Topic.SEQUENCE:
        return _sequence_text(problem)
    return _program_text(problem.as_typed)


def _program_text(problem: Problem) -> str:
    """A variable that has cancelled out is still named, so that it reads back."""
    used = problem.objective.free_symbols.union(
        *(c.left.free_symbols | c.right.free_symbols for c in problem.constraints)
    )
    lost = "".join(
        f" + 0*{plain(x)}" for x in problem.variables if x not in used or _could_be_misread(x, problem)
    )
    printer = _DecimalPrinter() if problem.in_decimals else _Printer()

    def text(expr: sp.Expr) -> str:
        return str(printer.doprint(expr)).replace("**", "^")

    name = plain(variable(problem.name or "f"))
    if problem.topic is Topic.FUNCTION:
        head = f"{name}({', '.join(map(plain, problem.variables))}) ="
    else:
        head = (problem.goal or problem.sense) + f" {name} =" * bool(problem.name)
    lines = ["set" if problem.topic is Topic.SET else f"{head} {text(problem.objective)}{lost}"]
    if problem.is_system:
        lines = []
    for _, _, run in grouped(problem):
        label = f"{run[0].name}: " * bool(run[0].name)
        lines.append(
            f"{label}{', '.join(text(each.left) for each in run)} {run[0].operator} {text(run[0].right)}"
        )
    lines += [f"{', '.join(map(plain, problem.declared_free))} free"] * bool(problem.declared_free)
    lines += [f"{', '.join(map(plain, problem.integers))} integer"] * bool(problem.integers)
    return "\n".join(lines) + "\n"


def _could_be_misread(x: sp.Symbol, problem: Problem) -> bool:
    """As the number e, as an index, or as the name of a family."""
    names, in_objective = [each.name for each in problem.variables], problem.objective.free_symbols
    if x.name == "e" and any(
        p.base == x and p.exp.free_symbols for f in problem.functions for p in f.atoms(sp.Pow)
    ):
        return True
    if re.fullmatch(r"[a-wA-Z][xyz][0-9]*", x.name) and x.name[1:] in names:
        return True
    if x.name[-1].isdigit():
        return x not in in_objective and "_" in x.name
    stem = re.sub(r"(?<=.)(?:_[a-z]|[ijk])$", "", x.name)
    members = {member for each in (x.name, stem, x.name.lower()) for member in members_of(each, names)} - {
        x.name
    }
    if x in in_objective:
        return len(members) > 1 and not members & {each.name for each in in_objective}
    return bool(members or re.search(r"(?:^|_\w*)[ijk]", x.name))


def _bracketed(value: sp.MatrixBase) -> str:
    return "[" + "; ".join(", ".join(map(plain, row)) for row in value.tolist()) + "]"


def _sequence_text(problem: Problem) -> str:
    if not problem.givens:
        return f"x(n) = {plain(problem.objective)}\n"
    formula = re.sub(r"\bx\b", "x(n)", plain(problem.objective))
    return f"x(n+1) = {formula}\nx({problem.given['start']}) = {plain(problem.given['first'])}\n"
