"""Reads exercises, in the light of what their methods declare."""

from dataclasses import replace
from pathlib import Path

from tracer.files import read_text
from tracer.methods.registry import is_option, named, topics_of
from tracer.problem.exercise import Exercise, Sheet
from tracer.reading.exercise_file import read_exercises


def read_source(text: str, name: str = "", *, raw_latex: bool = False) -> Exercise | Sheet:
    notices: list[str] = []
    found = read_exercises(
        text, name, topics_of, notices, raw_latex=raw_latex, check_method=named, is_option=is_option
    )
    return _with_notices(found, notices)


def read_file(path: Path, *, raw_latex: bool = False) -> Exercise | Sheet:
    notices: list[str] = []
    text = read_text(path, notices)
    found = read_exercises(
        text,
        str(path),
        topics_of,
        notices,
        raw_latex=raw_latex,
        folder=path.parent,
        check_method=named,
        is_option=is_option,
    )
    return _with_notices(found, notices)


def _with_notices(found: Exercise | Sheet, notices: list[str]) -> Exercise | Sheet:
    """Those of a whole file go with its first exercise."""
    first = found if isinstance(found, Exercise) else found.exercises[0]
    first = replace(first, notices=(*notices, *first.notices))
    return first if isinstance(found, Exercise) else replace(found, exercises=(first, *found.exercises[1:]))
