"""Traces as plain text, for the terminal."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from textwrap import indent

import sympy as sp

from tracer.exact.numbers import is_implicit
from tracer.methods.comparison import Comparison
from tracer.methods.solving import Correction, Solution
from tracer.problem.model import Problem
from tracer.problem.plain import plain
from tracer.problem.points import question_points
from tracer.problem.prose import Prose
from tracer.rendering.marks import Words, plain_value
from tracer.trace.outcome import Interval, Reason, merged
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.steps import Step, Trace


def plain_prose(prose: Prose) -> str:
    spelt = (
        (s.content if s.kind in ("text", "raw") else f"${s.content}$" for s in paragraph)
        for paragraph in prose
    )
    return "\n".join(" ".join("".join(spans).split()) for spans in spelt)


def result_line(trace: Trace) -> str:
    goal = trace.problem.goal
    if goal is None or trace.is_withdrawn:
        return _outcome_line(trace)
    if goal.is_global and trace.opposite:
        return f"minimum: {_outcome_line(trace)}\nmaximum: {_outcome_line(trace.opposite)}"
    kinds = (
        f"{each.kind} at {plain(each.point)}{' and along a set through it' * (each.equations is not None)}"
        for each in trace.candidates_of_both_senses
    )
    return f"candidates: {'; '.join(kinds) or 'none'}{' (the list may not be complete)' * (not trace.has_all_candidates)}"


def _outcome_line(trace: Trace) -> str:
    outcome = trace.outcome
    short = partial(_short, as_decimal=outcome.approximate or trace.exercise.decimals is not None)
    if outcome.intervals:
        return "\n".join(_interval_line(trace.problem, each) for each in merged(outcome.intervals))
    if outcome.changes:
        results = [(f"after {each.text}: ", each.problem, each.outcome) for each in outcome.changes]
        return "\n".join(
            lead + result_line(replace(trace, problem=problem, outcome=own))
            for lead, problem, own in [("", trace.problem, replace(outcome, changes=())), *results]
        )
    if outcome.reason is Reason.ANSWERED:
        return ", ".join(f"{name} = {short(value)}" for name, value in outcome.answer)
    line = str(trace.status)
    if trace.point is None and trace.value is not None:
        line += f" with {', '.join(f'{name} = {plain(each)}' for name, each in outcome.answer)}; value {short(trace.value)}"
    if trace.point is not None:
        pairs = zip(trace.problem.variables, trace.point, strict=True)
        place = ", ".join(f"{name} = {short(x)}" for name, x in pairs)
        line = (
            f"feasible at {place}"
            if trace.problem.is_system
            else f"{line} at {place}; value {short(trace.value)}"
        )
    return line + (f" ({outcome.reason.message})" if outcome.reason else "")


def _interval_line(problem: Problem, interval: Interval) -> str:
    low = f"{plain(interval.low)} <{'=' * interval.has_low} " if interval.low.is_finite else ""
    high = f" <{'=' * interval.has_high} {plain(interval.high)}" if interval.high.is_finite else ""
    line = f"{'' if low or high else 'every '}{low}{problem.parameter}{high}: {interval.status}"
    if interval.point is None:
        return line
    place = ", ".join(f"{x} = {plain(v)}" for x, v in zip(problem.variables, interval.point, strict=True))
    return f"{line} at {place}; value {plain(interval.value)}"


def text_document(correction: Correction, detail: str | None, *, statement: bool) -> str:
    header = correction.sheet.header
    parts = [plain_prose(header.title), f"duration: {plain_prose(header.duration)}" * bool(header.duration)]
    parts += [_points(correction.sheet.total, "total: {}"), plain_prose(header.instructions)]
    for solution in correction.solutions:
        parts += _exercise(solution, detail or solution.exercise.style.detail, statement)
    return "\n\n".join(part for part in parts if part) + "\n"


def comparison_text(comparison: Comparison) -> str:
    runs = zip(comparison.labels, comparison.paths, comparison.traces, strict=True)
    width = max(map(len, comparison.labels))
    return "".join(
        f"{label:{width}}  {max(len(path) - 1, 0):3} moves  {result_line(trace)}\n"
        for label, path, trace in runs
    )


def _points(points: Fraction | None, frame: str) -> str:
    return "" if points is None else frame.format(Words("en").points(points))


def _exercise(solution: Solution, detail: str, statement: bool) -> Iterator[str]:
    exercise = solution.exercise
    yield (plain_prose(exercise.title) + _points(exercise.total, " ({})")).strip()
    worth = dict(enumerate(question_points(exercise), 1))
    yield plain_prose(exercise.statement)
    if solution.trace and statement and exercise.hides_problem:
        yield statement_text(solution.trace, with_problem=False)
    elif solution.trace:
        yield from _trace(solution.trace, detail, statement)
    for number, (question, example) in enumerate(zip(exercise.questions, solution.examples, strict=True), 1):
        yield f"{number}. {plain_prose(question.text) or question.ask}" + _points(worth.get(number), " ({})")
        if not statement:
            yield plain_prose(question.correction)
            yield from _trace(example, detail, statement) if example else ()


def statement_text(trace: Trace, *, with_problem: bool = True) -> str:
    """The problem, its method and data, and the columns that its vectors follow."""
    given = {key: getattr(trace.exercise, key) for key in ("start", "basis")}
    given["changes"] = " | ".join(each.text for each in trace.outcome.changes) or None
    if "StandardForm" in trace.root:
        given["columns"] = trace.root["StandardForm"].variables
    data = [f"{key}: {plain(value)}" for key, value in given.items() if value is not None]
    return "\n".join([*[plain(trace.problem)] * with_problem, f"method: {trace.method}", *data])


def _trace(trace: Trace, detail: str, statement: bool) -> Iterator[str]:
    yield statement_text(trace)
    if statement:
        return
    if detail != "result":
        yield from (_step(step, detail) for step in trace.steps)
    yield result_line(trace)


def _step(step: Step, detail: str) -> str:
    lines = [
        _entry(quantity, value)
        for quantity, value in step.entries.items()
        if detail == "full" or quantity.shape is not Shape.MATRIX
    ]
    lines += [_step(inner, detail) for inner in step.steps]
    return f"[{step.name}]\n" + indent("\n".join(lines), "  ")


def _entry(quantity: Quantity, value: object) -> str:
    if not isinstance(value, sp.MatrixBase) or quantity.shape is not Shape.MATRIX or not len(value):
        return (
            f"{quantity.name} = {plain_value(value, quantity.shape if quantity.shape.is_analytic else None)}"
        )
    cells = [[plain(entry) for entry in row] for row in value.tolist()]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = ["  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in cells]
    return f"{quantity.name} = [" + (";\n" + " " * (len(quantity.name) + 4)).join(rows) + "]"


def _short(value: sp.Expr | str, *, as_decimal: bool) -> str:
    text = plain(value)
    if isinstance(value, str) or not value.is_number:
        return text
    is_long = len(text) > 30 or is_implicit(value) or (as_decimal and value.is_Rational and value.q > 100)
    return f"about {float(value.evalf(15)):.10g}" if is_long and abs(value) < 10**300 else text
