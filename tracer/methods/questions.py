"""The questions of an exercise: those that its method answers, and those that another method lends."""

from dataclasses import replace

from tracer.errors import InputError, suggestion
from tracer.methods.method import Method
from tracer.methods.registry import lender, method_for, named
from tracer.problem.exercise import MODEL, Exercise, Question
from tracer.problem.model import Problem

_OF_A_SYSTEM = ("canonical-form", "drawing", "algorithm")


def borrowed_exercises(exercise: Exercise, method: Method) -> dict[str, Exercise]:
    """For each question that another method lends, the exercise on which that method runs."""
    found = {}
    for kind in exercise.asked:
        if kind not in (*method.questions, MODEL) and (other := lender(kind)):
            options = {key: value for key, value in exercise.options.items() if other.has_option(key)}
            found[kind] = replace(exercise, method=other.name, options=options, questions=(Question(kind),))
    return found


def handed_over(exercise: Exercise, problem: Problem) -> Exercise:
    """To a lender that runs in place of its method, if one does. The options of that method stay behind."""
    other = _stand_in(exercise, problem)
    if other is None:
        return exercise
    own = named(exercise.method) if exercise.method else method_for(problem, None)
    kept = (key for key in exercise.options if other.has_option(key) or not own.has_option(key))
    return replace(exercise, method=other.name, options={key: exercise.options[key] for key in kept})


def _stand_in(exercise: Exercise, problem: Problem) -> Method | None:
    """It answers all that is asked, and either claims the exercise or relieves a method that does not fit."""
    asked = {*exercise.asked} - {MODEL}
    if not asked or "algorithm" in asked:
        return None
    own = named(exercise.method) if exercise.method else None
    is_unfit = own is not None and own.objection(problem) is not None
    # Looking for a lender loads every method.
    foreign = asked if own is None or is_unfit else asked - {*own.questions}
    for other in filter(None, map(lender, sorted(foreign))):
        if asked <= {*other.questions} and (
            is_unfit or (other.claims(exercise) and not other.objection(problem))
        ):
            return other
    return None


def check_questions(exercise: Exercise, problem: Problem, method: Method) -> None:
    for position, question in enumerate(exercise.questions):
        if question.ask and question.ask != MODEL:
            key = f"questions.{position}"
            _check(question.ask, problem, method, key if key in exercise.origin.keys else "questions")


def _check(kind: str, problem: Problem, method: Method, key: str) -> None:
    if kind not in method.questions:
        if (other := lender(kind)) and not other.objection(problem):
            return
        cause = f"{method.name} has no question `{kind}`"
        raise InputError(cause, suggestion(kind, (*method.questions, MODEL)), key=key)
    if problem.is_system and kind not in _OF_A_SYSTEM:
        cause = f"a system with no objective has no question `{kind}`"
        raise InputError(cause, "Ask `algorithm`, or add an objective.", key=key)
    if kind == "drawing" and len(problem.variables) not in method.drawn:
        cause = f"{method.name} cannot draw a problem in {len(problem.variables)} variables"
        raise InputError(cause, "Remove this question.", key=key)
    if kind == "drawing" and problem.constants:
        raise InputError("a problem with named constants cannot be drawn", "Remove this question.", key=key)
