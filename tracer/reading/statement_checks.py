"""Notices for a `statement` that plainly says something else than the keys beside it."""

import re
from collections.abc import Iterator
from fractions import Fraction

from tracer.problem.exercise import Exercise
from tracer.problem.model import Topic
from tracer.problem.plain import plain
from tracer.reading.toml_table import Table

_I = re.IGNORECASE
_WHOLE = re.compile(
    r"\bvariables\b[^.?]{0,40}\b(?:are|be|sont|être)\b[^.?]{0,30}\b(?:integers?|whole numbers|binary|entières|entiers|binaires)\b"
    r"|\b(?:integer|binary) (?:linear )?(?:program|variables)|\ben (?:nombres|variables) enti[eè]re?s|\bvariables (?:entières|binaires)",
    _I,
)
_DOUBT = re.compile(
    r"relax|relâch|continu|ignor|fraction|\?|n['’]t\b|\b(?:not|no|never|without|if|whether|later|pas|sans|si)\b",
    _I,
)
_NUMBER = r"\s*-?\d{1,9}(?:\.\d{1,9}|/[1-9]\d{0,8})?\s*"
_POINT = re.compile(rf"\(({_NUMBER}(?:,{_NUMBER})+)\)")
_START = re.compile(
    r"(?:\b(?:start(?:ing)? (?:from|at|point)|initial (?:point|guess)|partir d[eu]|partant d[eu]|point (?:initial|de départ))"
    r"(?: the)?(?: point)?[\s$]*|x[_^]\{?\(?0\)?\}?\s*=\s*)(?:\\left)?$",
    _I,
)


def disagreements(table: Table, exercise: Exercise) -> Iterator[str]:
    problem, text = exercise.problem, table.data.get("statement")
    if problem is None or problem.topic is not Topic.PROGRAM or not isinstance(text, str):
        return
    text, where = " ".join(text.split()), table.place("statement")
    has_own_questions = any(each.text for each in exercise.questions)
    if not (problem.integers or has_own_questions or _DOUBT.search(text)) and _WHOLE.search(text):
        names = ", ".join(map(plain, problem.variables))
        yield (
            f"{where}: the statement speaks of whole numbers, and the problem declares none. "
            f"Add `{names} integer` to it if that is meant."
        )
    text = text.replace(r"\right)", ")")
    points = {
        found: [Fraction(each.strip()) for each in found[1].split(",")] for found in _POINT.finditer(text)
    }
    start = list(exercise.start or ())[: len(problem.variables)]
    if start and all(point[: len(start)] != start for point in points.values()):
        for found, point in points.items():
            if len(point) == len(start) and _START.search(text[: found.start()][-60:]):
                yield f"{where}: the statement starts from `{found[0]}`, and `start` is `{plain(start)}`."
                return
