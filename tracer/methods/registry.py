"""Finds the methods, and the one that an exercise asks for."""

import pkgutil
from dataclasses import replace
from functools import cache
from importlib import import_module

import tracer.methods
from tracer.errors import InputError, suggestion
from tracer.methods.method import Method
from tracer.problem.exercise import Exercise
from tracer.problem.model import Problem


@cache
def all_methods() -> dict[str, Method]:
    modules = pkgutil.walk_packages(tracer.methods.__path__, f"{tracer.methods.__name__}.")
    found = (getattr(import_module(module.name), "METHOD", None) for module in modules)
    return {method.name: method for method in sorted(filter(None, found), key=lambda method: method.name)}


def named(name: str) -> Method:
    methods = all_methods()
    key = "-".join(name.lower().replace("_", " ").split())
    if key not in methods:
        raise InputError(f"`{name}` is not a known method", suggestion(key, methods), key="method")
    return methods[key]


def fitting_methods(problem: Problem) -> list[Method]:
    return [method for method in all_methods().values() if method.objection(problem) is None]


def default_among(fitting: list[Method], problem: Problem) -> Method | None:
    ranked = {rank: method for method in fitting if (rank := method.precedence(problem)) is not None}
    return ranked[min(ranked)] if ranked else None


def method_for(problem: Problem, name: str | None) -> Method:
    fitting = fitting_methods(problem)
    names = ", ".join(method.name for method in fitting)
    mend = (
        f"Set `method` to one of: {names}." if fitting else "Change the problem: no method takes it as it is."
    )
    if name is None:
        if (default := default_among(fitting, problem)) is None:
            raise InputError("this kind of problem has no default method", mend, key="problem")
        return default
    method = named(name)
    if reason := method.objection(problem):
        raise InputError(f"`{method.name}` does not fit this problem: {reason}", mend, key="method")
    return method


def adapted(exercise: Exercise, name: str) -> Exercise:
    """The exercise without the options and questions that belong to its own method and not to `name`."""
    new = named(name)
    old = all_methods().get(exercise.method or "")
    if old is None or old is new:
        return exercise
    foreign = {option.name for option in old.options} - {option.name for option in new.options}
    options = {key: value for key, value in exercise.options.items() if key not in foreign}
    questions = tuple(each for each in exercise.questions if each.ask in (None, *new.questions))
    left = [*(foreign & exercise.options.keys()), *(q.ask for q in exercise.questions if q not in questions)]
    notices = (f"{exercise.origin.place}: `{key}` is left out, since {new.name} has none." for key in left)
    written = zip(exercise.questions, exercise.source.get("questions", ()), strict=False)
    source = {
        **exercise.source,
        "options": options,
        "questions": [text for each, text in written if each in questions],
    }
    return replace(
        exercise, source=source, options=options, questions=questions, notices=(*exercise.notices, *notices)
    )
