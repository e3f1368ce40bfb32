"""The public functions: load, solve, render."""

import json
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypedDict, Unpack, overload

from tracer.errors import InputError, Place
from tracer.methods import registry
from tracer.methods.solving import Correction, as_correction, run_exercise, run_sheet
from tracer.problem import entries
from tracer.problem.exercise import DETAILS, Exercise, Sheet
from tracer.problem.parser import looks_like_a_problem
from tracer.problem.reader import read_file, read_source
from tracer.rendering.document import Layout, latex_document
from tracer.rendering.engine import typeset
from tracer.rendering.text import text_document
from tracer.trace.json_format import FORMAT, trace_data
from tracer.trace.outcome import Status
from tracer.trace.steps import Step, Trace

__all__ = ["Correction", "Exercise", "Sheet", "Status", "Step", "Trace", "load", "loads", "render", "solve"]

FORMATS = ("pdf", "tex", "json", "text")

Entries = str | Sequence[Any] | None
File = str | PathLike[str]


class RenderOptions(TypedDict, total=False):
    """Each means what the flag of the same name does."""

    language: str | None
    detail: str | None
    statement: bool
    fragment: bool
    templates: File | None
    engine: str | None


def load(path: File) -> Exercise | Sheet:
    """Read a `.toml` exercise or sheet. Any other file holds a problem alone."""
    return read_file(Path(path))


def loads(text: str) -> Exercise | Sheet:
    """Read the text of an exercise file, or of a problem alone."""
    return read_source(text, "", is_toml=not looks_like_a_problem(text))


@overload
def solve(
    source: Exercise,
    *,
    method: str | None = ...,
    start: Entries = ...,
    basis: Entries = ...,
    iterations: int | None = ...,
) -> Trace: ...
@overload
def solve(
    source: Sheet,
    *,
    method: str | None = ...,
    start: Entries = ...,
    basis: Entries = ...,
    iterations: int | None = ...,
) -> Correction: ...
def solve(
    source: Exercise | Sheet,
    *,
    method: str | None = None,
    start: Entries = None,
    basis: Entries = None,
    iterations: int | None = None,
) -> Trace | Correction:
    """Run an exercise, or each exercise of a sheet. The keywords override the file."""
    given = {"method": method, "start": start, "basis": basis, "iterations": iterations}
    changes = {key: value for key, value in given.items() if value is not None}
    if isinstance(source, Sheet):
        return run_sheet(
            replace(source, exercises=tuple(_overridden(each, changes) for each in source.exercises))
        )
    return run_exercise(_overridden(source, changes))


def _overridden(exercise: Exercise, changes: dict[str, Any]) -> Exercise:
    if exercise.problem is None or not changes:
        return exercise
    readers = {
        "method": entries.text,
        "start": entries.point,
        "basis": entries.basis,
        "iterations": entries.iterations,
    }
    places = {key: Place(f"{exercise.origin.place.file} (--{key})".strip()) for key in changes}
    exercise = replace(exercise, origin=replace(exercise.origin, keys={**exercise.origin.keys, **places}))
    values: dict[str, Any] = {}
    for key, value in changes.items():
        try:
            values[key] = readers[key](value)
            if key == "method":
                exercise = registry.adapted(exercise, value)
        except InputError as error:
            raise InputError(error.cause, error.mend, places[key]) from None
    return replace(exercise, **values)


@overload
def render(solved: Trace | Correction, format: Literal["pdf"], **options: Unpack[RenderOptions]) -> bytes: ...
@overload
def render(
    solved: Trace | Correction, format: Literal["tex", "json", "text"] = ..., **options: Unpack[RenderOptions]
) -> str: ...
@overload
def render(solved: Trace | Correction, format: str, **options: Unpack[RenderOptions]) -> str | bytes: ...
def render(solved: Trace | Correction, format: str = "tex", **options: Unpack[RenderOptions]) -> str | bytes:
    """The correction as `pdf` bytes, or as `tex`, `json` or `text`."""
    format = entries.one_of(FORMATS)(format)
    layout = _layout(**options)
    if layout.fragment and format != "tex":
        raise InputError("a fragment is LaTeX to \\input", "Use it with --format tex.")
    if format == "json":
        if layout.statement:
            raise InputError("a JSON trace holds the answers", "Use --statement with pdf, tex or text.")
        return _json(solved)
    if format == "text":
        return text_document(as_correction(solved), layout.detail, statement=layout.statement)
    latex = latex_document(as_correction(solved), layout)
    return latex if format == "tex" else typeset(latex, layout.engine).pdf


def _layout(
    language: str | None = None,
    detail: str | None = None,
    statement: bool = False,
    fragment: bool = False,
    templates: File | None = None,
    engine: str | None = None,
) -> Layout:
    if templates is not None and not Path(templates).is_dir():
        raise InputError(
            "this is not a folder", "Name the folder that holds your templates.", Place(str(templates))
        )
    return Layout(
        language and entries.language(language),
        detail and entries.one_of(DETAILS)(detail),
        statement,
        fragment,
        None if templates is None else Path(templates).resolve(),
        engine,
    )


def _json(solved: Trace | Correction) -> str:
    if isinstance(solved, Trace):
        data = trace_data(solved)
    else:
        data = {"format": FORMAT, "exercises": [trace_data(trace) for trace in solved.traces]}
    return json.dumps(data, ensure_ascii=False) + "\n"
