"""From a problem as it was typed to its functions and their domain."""

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from tracer.exact.domain import beyond, conditions_of
from tracer.exact.function import Guard
from tracer.exact.numbers import Constant
from tracer.exact.signs.intervals import WHOLE_LINE, Interval
from tracer.problem.as_typed import Held, Reading
from tracer.problem.model import Problem, Relation


def with_domain(typed: Problem) -> Problem:
    """A side is remembered as typed wherever its value would hide a condition or a root sign."""
    if not any(side.has(Held) for side in typed.sides):
        return typed
    reading = Reading(_box(typed))
    problem, variables = typed.mapped(reading.value), typed.variables
    lost: list[Guard] = []
    forms = []
    for k, (form, value) in enumerate(zip(typed.sides, problem.sides, strict=True)):
        own = beyond(reading.conditions(form), conditions_of(value), variables)
        lost += own
        if own or reading.is_rewritten(form) or _has_parameter(form, typed):
            forms.append((k, value, form))
    return replace(problem, hidden=beyond(lost, problem.domain, variables), typed=tuple(forms))


def substituted(problem: Problem, change: Callable[[sp.Expr], sp.Expr]) -> Problem:
    """As `mapped`, but read again, since the value of a parameter may make something cancel."""
    plain = problem.mapped(change)
    if not problem.typed:
        return plain
    return with_domain(replace(plain.with_forms(lambda form: form), hidden=()))


def _has_parameter(form: sp.Expr, problem: Problem) -> bool:
    others = form.free_symbols - {*problem.variables}
    return bool(form.has(Held)) and not all(isinstance(each, Constant) for each in others)


def _box(problem: Problem) -> dict[sp.Symbol, Interval]:
    plain = [c for c in problem.constraints if not c.function.has(Held) and len(c.function.free_symbols) == 1]
    box: dict[sp.Symbol, Interval] = {}
    for bound in replace(problem, constraints=tuple(plain)).bounds:
        low, high = box.get(bound.variable, WHOLE_LINE)
        is_lower = bound.relation is Relation.GE
        box[bound.variable] = (max(low, bound.value), high) if is_lower else (low, min(high, bound.value))
    return box
