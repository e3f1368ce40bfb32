"""Invents an exercise: the kind of problem of a method's example, at another size and with new numbers."""

import time
from typing import Any

from tracer.errors import InputError
from tracer.methods.method import Method
from tracer.methods.solving import prepare
from tracer.problem.exercise import Exercise
from tracer.problem.model import Problem, Relation
from tracer.problem.reader import read_source
from tracer.variants.search import Exhausted, Search
from tracer.variants.trial import Model
from tracer.variants.writing import exercise_data, file_text


def invented(
    example: Exercise, variables: int, constraints: int, wishes: dict[str, int], seed: int, seconds: float
) -> str:
    method, task = prepare(example)
    exercise = read_source(
        file_text(_skeleton(method, task.problem, variables, constraints, wishes)), "", is_toml=True
    )
    assert isinstance(exercise, Exercise)
    model = Model(exercise)
    search = Search(
        model, str(seed), lambda draws: list(map(model.attempt, draws)), time.monotonic() + seconds
    )
    try:
        return file_text(exercise_data(model, model.values(search.next_copy())))
    except Exhausted:
        cause = f"no exercise was found. The condition that rejected most draws: {search.commonest_rejection}"
        raise InputError(
            cause, "Change the size or --iterations, or raise --denominator or --timeout."
        ) from None


def _skeleton(
    method: Method, example: Problem, variables: int, constraints: int, wishes: dict[str, int]
) -> dict[str, Any]:
    """Its own numbers only set the ranges: none of them need survive."""
    if not (1 <= variables <= 8 and 1 <= constraints <= 8):
        raise InputError(
            "this size does not suit a calculation by hand", "Ask for 1 to 8 variables and constraints."
        )
    names = [f"x{j}" for j in range(1, variables + 1)]
    total = " + ".join(names)
    if example.is_linear:
        objective, relation = f"{example.sense} {total}", example.constraints[0].relation
    else:
        objective, relation = "min " + " + ".join(f"({name} - 5)^2" for name in names), Relation.LE
    rows = [
        f"{' + '.join(f'{1 + (i + j) % 3}{name}' for j, name in enumerate(names))} {relation} 11"
        for i in range(constraints)
    ]
    data: dict[str, Any] = {
        "method": method.name,
        "problem": "\n".join([objective, *rows, f"{', '.join(names)} >= 0"]),
    }
    data["variants"] = {"shape": "optimal", **wishes}
    if "start" in method.keys:
        data["start"] = [1] + [0] * (variables - 1)
        data["variants"]["free"] = "start"
    return data
