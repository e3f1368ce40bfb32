"""Finds the methods, and the one that an exercise asks for."""

from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path

from tracer.errors import InputError, suggestion
from tracer.methods.common_names import meant
from tracer.methods.method import Method
from tracer.problem.exercise import MODEL, Exercise
from tracer.problem.model import Problem, Topic


@cache
def _modules() -> dict[str, str]:
    """A method lives in the module of its name, so one can be found without loading the others."""
    folder = Path(__file__).parent
    paths = (path for path in sorted(folder.glob("*/*.py")) if path.stem != "__init__")
    return {path.stem.replace("_", "-"): f"{__package__}.{path.parent.name}.{path.stem}" for path in paths}


def _loaded(name: str) -> Method | None:
    return getattr(import_module(_modules()[name]), "METHOD", None) if name in _modules() else None


@cache
def all_methods() -> dict[str, Method]:
    return {name: method for name in sorted(_modules()) if (method := _loaded(name))}


def _spelt(name: str) -> str:
    return "-".join(name.lower().replace("_", " ").split())


def named(name: str) -> Method:
    if (method := _loaded(_spelt(name))) is None:
        mend = suggestion(meant(name) or _spelt(name), all_methods())
        raise InputError(f"`{name}` is not a known method", mend, key="method")
    return method


def topics_of(name: str) -> tuple[Topic, ...]:
    """None at all for an unknown name, which is refused when the exercise is run."""
    method = _loaded(_spelt(name))
    return method.topics if method else ()


def is_option(key: str) -> bool:
    return any(method.has_option(key) for method in all_methods().values())


def lender(question: str) -> Method | None:
    return next((method for method in all_methods().values() if question in method.lends), None)


def fitting_methods(problem: Problem) -> list[Method]:
    return [method for method in all_methods().values() if method.objection(problem) is None]


def default_among(fitting: list[Method], problem: Problem) -> Method | None:
    ranked = {rank: method for method in fitting if (rank := method.precedence(problem)) is not None}
    return ranked[min(ranked)] if ranked else None


def method_for(problem: Problem, name: str | None) -> Method:
    method = default_among(fitting_methods(problem), problem) if name is None else named(name)
    if method is None and problem.parameter is not None:
        # Its objection says what is wrong with the parameter.
        method = next(each for each in all_methods().values() if each.takes_parameter)
    if method is None:
        raise InputError("this kind of problem has no default method", _alternatives(problem), key="problem")
    if reason := method.objection(problem):
        raise InputError(
            f"`{method.name}` does not fit this problem: {reason}", _alternatives(problem), key="method"
        )
    return method


def _alternatives(problem: Problem) -> str:
    names = ", ".join(method.name for method in fitting_methods(problem))
    return (
        f"Set `method` to one of: {names}." if names else "Change the problem: no method takes it as it is."
    )


def adapted(exercise: Exercise, name: str) -> Exercise:
    """The exercise without the options and questions that belong to its own method and not to `name`."""
    new = named(name)
    old = _loaded(exercise.method or "")
    if old is None or old is new:
        return exercise
    foreign = {option.name for option in old.options} - {option.name for option in new.options}
    options = {key: value for key, value in exercise.options.items() if key not in foreign}
    questions = tuple(each for each in exercise.questions if each.ask in (None, MODEL, *new.questions))
    left = [*(foreign & exercise.options.keys()), *(q.ask for q in exercise.questions if q not in questions)]
    notices = (f"{exercise.origin.place}: `{key}` is left out, since {new.name} has none." for key in left)
    written = zip(exercise.questions, exercise.source.get("questions", ()), strict=False)
    source = {
        **exercise.source,
        "options": options,
        "questions": [text for each, text in written if each in questions],
    }
    if questions and questions != exercise.questions and all(each.points is not None for each in questions):
        # The points of a question leave with it.
        exercise = replace(exercise, points=None)
        source.pop("points", None)
    return replace(
        exercise, source=source, options=options, questions=questions, notices=(*exercise.notices, *notices)
    )
