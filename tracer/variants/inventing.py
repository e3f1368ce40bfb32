"""Invents an exercise: the kind of problem of a method's example, at another size and with new numbers."""

import time
from dataclasses import replace
from typing import Any

from tracer.errors import InputError
from tracer.methods.loading import read_source
from tracer.methods.method import Method, Scope
from tracer.methods.solving import prepare, run_exercise
from tracer.problem.exercise import Exercise
from tracer.problem.model import Problem, Relation, Topic
from tracer.problem.variant_rules import Allowance
from tracer.reading.tabular.kinds import TABLE_KEYS
from tracer.trace.outcome import Status
from tracer.variants.criteria import LEAST_DENOMINATOR
from tracer.variants.search import Exhausted, Search
from tracer.variants.trial import Model
from tracer.variants.writing import exercise_data, file_text


def invented(
    example: Exercise,
    variables: int | None,
    constraints: int | None,
    wishes: dict[str, int | None],
    seed: int,
    seconds: float,
) -> str:
    """With no size given, a method that is not for linear constraints keeps the terms of its example."""
    exercise = read_source(file_text(_skeleton(example, variables, constraints, wishes)))
    assert isinstance(exercise, Exercise)
    # The skeleton is no model of difficulty, so nothing is too easy.
    model = Model(
        replace(exercise, variants=replace(exercise.variants, least_denominator=1, least_numerator=1))
    )
    deadline = time.monotonic() + seconds
    search = Search(
        model, str(seed), lambda draws: list(map(model.attempt, draws)), lambda: time.monotonic() > deadline
    )
    try:
        return file_text(exercise_data(model, model.values(search.next_copy())))
    except Exhausted:
        cause = f"no exercise was found. The condition that rejected most draws: {search.commonest_rejection}"
        raise InputError(
            cause, "Change the size or --iterations, or raise --denominator or --timeout."
        ) from None


def _skeleton(
    example: Exercise, variables: int | None, constraints: int | None, wishes: dict[str, int | None]
) -> dict[str, Any]:
    """Its own numbers only set the ranges: none of them need survive."""
    method, task = prepare(example)
    if not all(1 <= size <= 8 for size in (variables, constraints) if size is not None):
        raise InputError(
            "this size does not suit a calculation by hand", "Ask for 1 to 8 variables and constraints."
        )
    if constraints and not task.problem.constraints:
        raise InputError(
            f"the exercises invented for {method.name} have no constraint", "Leave out --constraints."
        )
    if method.topics != (Topic.PROGRAM,) and variables:
        raise InputError(
            f"the exercises invented for {method.name} have the size of its example", "Leave out --variables."
        )
    trace = run_exercise(example)
    ends = trace.status is Status.OPTIMAL and "LastPoint" not in trace.root
    ends = ends or method.scope is not Scope.OTHER
    data = {
        key: value
        for key, value in example.source.items()
        if key in ("method", "problem", "positive", "start", "options", *TABLE_KEYS)
    }
    if method.scope is not Scope.OTHER:
        data = {"method": method.name, **_program(method, task.problem, variables or 2, constraints or 2)}
    elif variables not in (None, len(task.problem.variables)) or constraints:
        data |= _program(
            method, task.problem, variables or 2, constraints or min(len(task.problem.constraints), 2)
        )
    data["variants"] = {"shape": "optimal", "denominator": LEAST_DENOMINATOR} if ends else {"shape": "any"}
    data["variants"] |= {key: value for key, value in wishes.items() if value is not None}
    if "start" in data:
        data["variants"]["free"] = "start"
    if not method.iterates:
        # With no path to shape, the example's own ending and candidates are kept.
        data["variants"] = {"denominator": wishes["denominator"]} if wishes.get("denominator") else {}
    elif not ends:
        data["iterations"] = wishes["iterations"]
    data["variants"]["allow"] = [Allowance.FRACTIONS.value, Allowance.SIZES.value]
    return data


def _program(method: Method, example: Problem, variables: int, constraints: int) -> dict[str, Any]:
    names = [f"x{j}" for j in range(1, variables + 1)]
    if example.is_linear:
        objective, relation = f"{example.sense} {' + '.join(names)}", example.constraints[0].relation
    else:
        objective, relation = "min " + " + ".join(f"({name} - 5)^2" for name in names), Relation.LE
        relation = Relation.EQ if example.constraints and not example.inequalities else relation
    rows = [
        f"{' + '.join(f'{1 + (i + j) % 3}{name}' for j, name in enumerate(names))} {relation} 11"
        for i in range(constraints)
    ]
    lines = [
        objective,
        *rows,
        *([f"{', '.join(names)} >= 0"] if rows and relation is not Relation.EQ else []),
        *([f"{', '.join(names)} integer"] if example.integers else []),
    ]
    start = {"start": [1] + [0] * (variables - 1)} if "start" in method.keys and method.iterates else {}
    return {"problem": "\n".join(lines), **start}
