"""Recognises the program that a student has written for a word problem, in any order, scale and names."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import permutations

import sympy as sp

from tracer.errors import InputError
from tracer.exact.budget import Overdue, within
from tracer.marking.claims.claim import Heading, Span
from tracer.marking.claims.headings import heading_of
from tracer.marking.report import Item, Remark, Verdict
from tracer.problem.exercise import MODEL, Exercise
from tracer.problem.model import Problem, Topic
from tracer.problem.plain import plain
from tracer.reading.syntax.parser import parse_problem
from tracer.trace.hints import Hint

_MOST_PERMUTED, _MOST_LINES, _MOST_OBJECTIVES, _LONGEST_LINE, _SECONDS = 6, 40, 4, 500, 5
_OBJECTIVE = re.compile(r"(?i)\\?(?:text\{)?\bm(?:ax|in)(?:imi[sz]er?)?(?![a-z])")
_INEQUALITY = re.compile(r"(?<![-=])>|<(?!=>|-[->])|[≤≥⩽⩾]|\\[lg]eq?(?:slant)?\b")
_SUBJECT_TO = re.compile(r"(?i)\W*(?:s\W*[tc]\W*$|subject to|sous |constraints|contraintes)")


@dataclass(frozen=True)
class WrittenModel:
    """`order` has the true variable for each of its own. It is None where the two programs were not found equivalent."""

    problem: Problem
    span: Span
    order: tuple[sp.Symbol, ...] | None

    def item(self, line: int) -> Item:
        given = plain(self.problem).strip().replace("\n", "; ")
        remarks = (Remark(Hint.SAME_MODEL),)
        return Item(MODEL, MODEL, Verdict.CORRECT, given=given, remarks=remarks, line=line, span=self.span)

    def as_exercise(self, exercise: Exercise) -> Exercise | None:
        """The exercise on this program, whose tableaux are not those of the correction."""
        true, start = exercise.problem, exercise.start
        if true is None or self.order is None or self.problem == true or exercise.basis is not None:
            return None
        if start is not None:
            if len(start) < len(self.order):
                return None
            start = tuple(start[true.variables.index(x)] for x in self.order)
        return replace(exercise, problem=self.problem, start=start, family=None)


def written_model(text: str, true: Problem) -> WrittenModel | None:
    """Only the first program counts, so that a list of guesses earns nothing."""
    if true.topic is not Topic.PROGRAM or true.is_system:
        return None

    def first() -> WrittenModel | None:
        for block in _blocks(text):
            if found := _program(text, block):
                problem, span, is_whole = found
                return WrittenModel(problem, span, _matching(problem, true) if is_whole else None)
        return None

    with suppress(Overdue):
        return within(_SECONDS, first)
    return None


def _blocks(text: str) -> Iterator[list[Span]]:
    """The lines from each objective to the next heading, or to a gap that no further constraint follows."""
    lines: list[tuple[Span, bool]] = []
    heading, end = Heading(), 0
    for line in re.finditer(r"\S.*", text):
        opened = heading_of(line[0][:200], heading)
        heading = opened[0] if opened else heading
        if len(line[0]) < _LONGEST_LINE:
            is_apart = text.count("\n", end, line.start()) > 1 or bool(opened)
            goes_on = _INEQUALITY.search(line[0]) or _SUBJECT_TO.match(line[0])
            lines.append((line.span(), is_apart and not goes_on))
        end = line.end()
    heads = [
        (k, head)
        for k, (span, _) in enumerate(lines)
        if (head := _OBJECTIVE.search(text, *span)) and text[span[0]] != "#"
    ]
    for k, head in heads[:_MOST_OBJECTIVES]:
        block = [(head.start(), lines[k][0][1])]
        for span, is_cut in lines[k + 1 : k + _MOST_LINES]:
            if is_cut or _OBJECTIVE.match(text, *span):
                break
            block.append(span)
        yield block


def _program(text: str, block: list[Span]) -> tuple[Problem, Span, bool] | None:
    """The longest run of lines that is a program, and whether it leaves no inequality unread."""
    for _, end in reversed(block):
        with suppress(InputError):
            problem = parse_problem(text[block[0][0] : end])
            # "Maximise profit" is a sentence.
            if problem.constraints or not problem.objective.is_Symbol:
                return problem, (block[0][0], end), not _INEQUALITY.search(text, end, block[-1][1])
    return None


def _unscaled(expr: sp.Expr) -> sp.Expr:
    return sp.expand(expr).as_content_primitive()[1]


def _rows(problem: Problem, renaming: dict[sp.Symbol, sp.Symbol]) -> set[sp.Expr]:
    return {_unscaled(g.xreplace(renaming)) for g in problem.as_inequalities}


def _matching(typed: Problem, true: Problem) -> tuple[sp.Symbol, ...] | None:
    constants = {each.name: each for each in true.constants}
    own = [x for x in typed.variables if x.name not in constants]
    if len(own) != len(true.variables):
        return None
    kept = {x: constants[x.name] for x in typed.variables if x.name in constants}
    objective, rows = _unscaled(true.sense.sign * true.objective), _rows(true, {})
    given = _unscaled(typed.sense.sign * typed.objective)
    for order in permutations(true.variables) if len(own) <= _MOST_PERMUTED else [true.variables]:
        renaming = dict(zip(own, order, strict=True)) | kept
        if {renaming.get(x) for x in typed.integers} != {*true.integers}:
            continue
        if _unscaled(given.xreplace(renaming)) == objective and _rows(typed, renaming) == rows:
            return order
    return None
