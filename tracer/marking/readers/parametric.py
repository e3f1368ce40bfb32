"""Work with a parameter: cells that hold it, and the breakpoints that its inequalities give."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from tracer.exact.numbers import by_value
from tracer.marking.claims.answers_file import read_answers
from tracer.marking.claims.claim import Claim, Heading
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.values import MASK, PARAMETER, Unreadable, read_cell
from tracer.marking.context import Context
from tracer.marking.readers.reader import Judge
from tracer.marking.readers.steps import StepsReader
from tracer.marking.scoring.scored_work import Work
from tracer.problem.model import Problem
from tracer.problem.plain import plain
from tracer.reading.syntax.tokens import canonical_name

_NUMBER = r"[-−]? ?[0-9]{1,9}(?:[./][0-9]{1,9}|,[0-9]{1,9}(?! ?[\])\[]))?"
_SIGN = r" *(?:[<>]=?|[≤≥⩽⩾]|\\[lg]eq?) *"
_ALONE = r"(?<![-+*/\w])(?<![-+*/] )"
_BETWEEN = re.compile(
    rf"({_NUMBER}){_SIGN}{MASK}+{_SIGN}({_NUMBER})|{MASK}+ *(?:in|dans|∈) *[\[\](] *({_NUMBER}) *[,;] *({_NUMBER})"
)
_CRITICAL = re.compile(
    r"(?i)(?:critical (?:value|point)|valeur critique|break ?point|point de rupture)[^-+.\n=<>≤≥0-9]{0,25}?"
    rf"(?:[^\W\d][0-9] *)?(?:=|:|\b(?:is|est|at)\b) *({_NUMBER})(?![\w/]|[.,][0-9]| *[-+*=<>≤≥])"
)
_BEYOND = re.compile(rf"{_ALONE}{MASK}+(?:{_SIGN}| *= *)({_NUMBER})")


class ParametricReader(StepsReader):
    def __init__(self, context: Context, written: ExerciseText) -> None:
        trace = context.trace
        text = _masked(written.text, trace.problem.parameter)
        own = ExerciseText(text, read_answers(text).claims)
        intervals, true = trace.outcome.intervals, [value for _, value in trace.outcome.answer]
        start = trace.root["Parametric"].start
        given = [intervals[0].low, intervals[-1].high, start]
        context = replace(context, setting=replace(context.setting, parameter_start=start))
        super().__init__(context, replace(own, claims=_with_breakpoints(own.claims, text, true, given)))

    def work(self, judge: Judge) -> Work:
        """With the parameter under its own name again."""
        work, own = super().work(judge), {PARAMETER: self.context.trace.problem.parameter}

        def named(value: Any) -> Any:
            return value.xreplace(own) if isinstance(value, sp.Basic) else value

        items = {
            k: replace(i, value=named(i.value), expected=named(i.expected)) for k, i in work.items.items()
        }
        return replace(work, items=items)

    @staticmethod
    def suits(context: Context) -> bool:
        return context.problem.parameter is not None


def with_usual_parameter(problem: Problem) -> Problem:
    """Cells are read with one symbol, whatever the parameter is called."""
    renamed = problem.mapped(lambda side: side.xreplace({problem.parameter: PARAMETER}))
    return replace(renamed, parameter=PARAMETER)


def _masked(text: str, parameter: sp.Symbol) -> str:
    """Letter for letter, so that places hold. Within a word, or as in c'est-à-t-il, it is no parameter."""

    def mask(found: re.Match[str]) -> str:
        return MASK * len(found[0]) if canonical_name(found[0].lstrip("\\")) == parameter.name else found[0]

    return re.sub(r"(?<![^\W\d])(?<![^\W\d]['’])\\?[^\W\d]\w*", mask, text)


def _with_breakpoints(
    claims: Sequence[Claim], text: str, true: Sequence[sp.Expr], given: Sequence[sp.Expr]
) -> list[Claim]:
    """The ends of the intervals, gathered in one claim. `given` values, as the ends of the range, are none.

    An inequality on one side may be one condition among several, so it can only confirm a breakpoint.
    """
    if not claims or any(claim.name.lower() == "breakpoints" for claim in claims):
        return list(claims)
    start, end = min(each.span[0] for each in claims), max(each.span[1] for each in claims)
    start, end = text.rfind("\n", 0, start) + 1, (text + "\n").find("\n", end)
    ends: dict[sp.Expr, tuple[int, int]] = {}
    for pattern in (_BETWEEN, _CRITICAL, _BEYOND):
        for found in pattern.finditer(text, start, end):
            for number in filter(None, found.groups()):
                with suppress(Unreadable):
                    cell = read_cell(number.replace("−", "-"))
                    near = sp.Rational(1, 10**cell.places) if cell.places else 0
                    value = next((each for each in true if abs(each - cell.value) <= near), cell.value)
                    if value in true or (pattern is not _BEYOND and value not in given):
                        ends.setdefault(value, found.span())
    false = [value for value in ends if value not in true]
    if not false and (not ends or len(ends) < len(true)):
        return list(claims)
    values = [*ends, *(each for each in true if each not in ends)]
    for value in false:
        # A wrong end stands for the nearest breakpoint.
        values = [each for each in values if each != min(true, key=lambda t: abs(t - value), default=None)]
    span = ends[false[0]] if false else max(ends.values())
    listed = plain(sorted(values, key=by_value))
    heading = Heading(claims[0].heading.exercise, path=("summary",))
    own = Claim(span, heading, ("breakpoints",), (listed,), label="breakpoints")
    return sorted([*claims, own], key=lambda claim: claim.span[0])
