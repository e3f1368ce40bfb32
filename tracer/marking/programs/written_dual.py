"""Marks a dual program that a student has written out, in any names and with any signs for its variables."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations, product

import sympy as sp

from tracer.errors import InputError
from tracer.marking.claims.claim import Span, line_at
from tracer.marking.report import Item, Remark, Verdict
from tracer.problem.model import Problem
from tracer.problem.plain import plain
from tracer.reading.syntax.parser import parse_problem
from tracer.trace.hints import Hint

_MOST_VARIABLES, _MOST_LINES, _MOST_BLOCKS = 4, 14, 4
_DUAL = re.compile(r"\bdual|\(D\)", re.IGNORECASE)
_INEQUALITY = re.compile(r"[<>≤≥]|\\[lg]e")


def _programs(text: str, dual: Problem) -> Iterator[tuple[Problem, Span]]:
    """For each objective soon after the word "dual", the longest run of lines that is a program."""
    heads = [
        m
        for m in re.finditer(rf"(?i)\\?(?:text\{{)?\b{dual.sense}", text)
        if _DUAL.search(text, max(m.start() - 300, 0), m.start())
    ]
    for head in heads[:_MOST_BLOCKS]:
        lines = text[head.start() : head.start() + 1500].split("\n")[:_MOST_LINES]
        for count in reversed([k for k, line in enumerate(lines, 1) if _INEQUALITY.search(line)]):
            block = "\n".join(lines[:count])
            with suppress(InputError):
                found = parse_problem(block)
                if found.is_linear and len(found.variables) == len(dual.variables):
                    yield found, (head.start(), head.start() + len(block))
                    break


def _rows(
    problem: Problem, renaming: dict[sp.Symbol, sp.Expr], variables: tuple[sp.Symbol, ...]
) -> set[sp.Expr]:
    """Each as g ≤ 0, scaled to whole numbers."""
    return {
        sp.expand(g.xreplace(renaming)).as_content_primitive()[1]
        for g in problem.as_inequalities
        if g.has(*variables)
    }


def _is_same(typed: Problem, dual: Problem) -> bool:
    true = _rows(dual, {}, dual.variables)
    signs = {row for row in true if len(row.free_symbols) == 1 and not row.is_Add}
    for order, sides in product(permutations(dual.variables), product((1, -1), repeat=len(dual.variables))):
        renaming = {own: side * other for own, other, side in zip(typed.variables, order, sides, strict=True)}
        if sp.expand(typed.objective.xreplace(renaming) - dual.objective) == 0:
            rows = _rows(typed, renaming, typed.variables)
            # Signs may be given in words.
            if rows in (true, true - signs):
                return True
    return False


def marked_dual(text: str, dual: Problem) -> Item | None:
    programs = list(_programs(text, dual)) if len(dual.variables) <= _MOST_VARIABLES else []
    if not programs:
        return None
    right = next((each for each in programs if _is_same(each[0], dual)), None)
    typed, span = right or programs[0]
    given, line = plain(typed).replace("\n", "; "), line_at(text, span[0])
    if right:
        return Item("dual", "dual", Verdict.CORRECT, given=given, line=line, span=span)
    if len(typed.constraints) != len(dual.constraints):
        # Some of it may have been out of reach, which is no mistake of the student's.
        return None
    return Item(
        "dual", "dual", Verdict.WRONG, given=given, remarks=(Remark(Hint.DUAL),), line=line, span=span
    )
