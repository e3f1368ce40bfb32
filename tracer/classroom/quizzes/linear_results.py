"""The fields for what is asked beyond the optimum of a linear program: its dual, ranges, changes and relaxation."""

from collections.abc import Iterator
from typing import Any

from tracer.classroom.quizzes.asked import ENDINGS, Asked, asked, ending, number_field, vector_fields
from tracer.classroom.quizzes.choices import is_only_optimum
from tracer.methods.linear.tableaux.nested import solved_aside
from tracer.problem.model import Problem
from tracer.trace.outcome import Outcome, Status
from tracer.trace.steps import Trace

_MOST_RANGES = 10


def before_the_result(trace: Trace) -> Iterator[Asked]:
    root, problem = trace.root, trace.problem
    if problem.integers and not problem.is_system:
        # Cuts may start from a relaxation whose bounds are already rounded.
        if "WholeData" not in root or not root["WholeData"].rounded:
            relaxed = problem.relaxed
            yield from list(_solution("relaxation", relaxed, solved_aside(relaxed).outcome))[1:]
    elif "Parametric" in root:
        solved = root["FirstRun"].solved
        yield from _solution(
            "parameter", solved.form.original, solved.outcome, about=root["Parametric"].start
        )


def after_the_result(trace: Trace, questions: list[str]) -> Iterator[Asked]:
    root = trace.root
    if "Dual" in root and "StandardForm" in root and trace.status in ENDINGS:
        is_solved = root["StandardForm"].original != trace.problem and not trace.problem.parameter
        serves = ("dual-solution", "algorithm") if is_solved else ("dual-solution",)
        if {*serves} & {*questions}:
            yield _dual_solution(trace, serves)
    if "Sensitivity" in root and "sensitivity" in questions:
        yield from _ranges(trace)
    for k, each in enumerate(trace.outcome.changes, 1):
        yield from _solution(f"change {k}", each.problem, each.outcome, serves=("changes",))
    if "Parametric" in root:
        yield from _at_breakpoints(trace)


def _solution(step: str, problem: Problem, outcome: Outcome, **more: Any) -> Iterator[Asked]:
    if outcome.status in ENDINGS:
        point = outcome.point if outcome.status is Status.OPTIMAL else None
        is_known = point is None or is_only_optimum(problem, point)
        rows = vector_fields(point, len(problem.variables)) if is_known else []
        value = None if point is None else number_field(problem.value(point))
        yield from ending(step, problem, outcome.status, rows, value, **more)


def _dual_solution(trace: Trace, serves: tuple[str, ...]) -> Asked:
    dual = trace.root["Dual"]
    y = trace.root["OptimalPair"].y if "OptimalPair" in trace.root else None
    is_known = (
        trace.status is not Status.OPTIMAL if y is None else len(y) and is_only_optimum(dual.problem, y)
    )
    rows = vector_fields(y, len(dual.variables)) if is_known else []
    return asked("dual", "dual_solution", rows, serves=serves)


def _ranges(trace: Trace) -> Iterator[Asked]:
    """They are those of a basis, so only one basis may be optimal."""
    found, problem = trace.root["Sensitivity"], trace.problem
    sides, costs = found.right_hand_sides, found.costs
    if (
        found.tableau.at_zero
        or any(found.tableau.costs[symbol] == 0 for symbol in found.tableau.non_basic)
        or any(each.change != "kept" for each in found.form.substitutions)
        or any(each.conditions is None for each in sides)
        or any(problem.constraints[each.subject - 1].right != each.value for each in sides)
        or len(sides) + len(costs) > _MOST_RANGES
    ):
        return
    wanted = [("shadow price", each, [each.price]) for each in sides]
    for name, ranges in (("range of a side", sides), ("range of a cost", costs)):
        wanted += [(name, each, [each.low, each.high]) for each in ranges]
    for name, each, values in wanted:
        rows = [map(number_field, values)]
        yield asked("sensitivity", name, rows, about=each.subject, serves=("sensitivity",))


def _at_breakpoints(trace: Trace) -> Iterator[Asked]:
    study = trace.root["Parametric"]
    values = []
    for end in dict.fromkeys(each.high for each in study.summary[:-1]):
        reached = (
            each.value.subs(study.family.t, end)
            for each in study.intervals
            if each.value is not None and end in (each.low,) * each.has_low + (each.high,) * each.has_high
        )
        values.append(number_field(next(reached, None)))
    if values:
        yield asked("summary", "values at breakpoints", [values], serves=("intervals",))
