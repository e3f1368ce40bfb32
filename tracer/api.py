"""The public functions: load, solve, render."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack, overload

from click import unstyle

from tracer.errors import InputError, Place
from tracer.files import MAX_BYTES
from tracer.marking.report import Marks, Verdict
from tracer.methods import registry
from tracer.methods.comparison import Comparison, compare_methods
from tracer.methods.loading import read_file, read_source
from tracer.methods.solving import Correction, as_correction, run_exercise, run_sheet
from tracer.problem.exercise import DETAILS, Exercise, Sheet
from tracer.reading import entries
from tracer.rendering.document import (
    Layout,
    comparison_document,
    marks_document,
    part_document,
    sheet_document,
)
from tracer.rendering.marks import concealed, marks_data
from tracer.rendering.text import comparison_text, text_document
from tracer.rendering.typesetting import typeset_whole
from tracer.trace.display import as_html
from tracer.trace.json_format import FORMAT, trace_data
from tracer.trace.outcome import Status
from tracer.trace.recorder import Recorder
from tracer.trace.steps import Step, Trace

if TYPE_CHECKING:
    from pylatex.base_classes import Container

__all__ = [
    "Comparison",
    "Correction",
    "Exercise",
    "Marks",
    "Sheet",
    "Status",
    "Step",
    "Trace",
    "Verdict",
    "check",
    "compare",
    "load",
    "loads",
    "make_variants",
    "render",
    "solve",
    "to_pylatex",
]

FORMATS = ("pdf", "tex", "html", "json", "text")

Entries = str | Sequence[Any] | None
File = str | PathLike[str]
Renderable = Trace | Correction | Comparison | Marks


class SolveOptions(TypedDict, total=False):
    method: str | None
    start: Entries
    basis: Entries
    iterations: int | None
    timeout: float | None
    detail: str | None


class RenderOptions(TypedDict, total=False):
    """Each means what the flag of the same name does."""

    language: str | None
    detail: str | None
    statement: bool
    fragment: bool
    templates: File | None
    engine: str | None


def load(path: File, *, raw_latex: bool = False) -> Exercise | Sheet:
    """Read an exercise, a sheet, a problem alone, or an LP or MPS file. `raw_latex` trusts its text as LaTeX."""
    return read_file(Path(path), raw_latex=raw_latex)


def loads(text: str, *, raw_latex: bool = False) -> Exercise | Sheet:
    """Read the text of an exercise file, or of a problem alone."""
    if len(text) > MAX_BYTES:
        raise InputError("this text is larger than 2 MB", "Split it.")
    return read_source(text, raw_latex=raw_latex)


@overload
def solve(source: Exercise, **options: Unpack[SolveOptions]) -> Trace: ...
@overload
def solve(source: Sheet, **options: Unpack[SolveOptions]) -> Correction: ...
def solve(
    source: Exercise | Sheet,
    *,
    method: str | None = None,
    start: Entries = None,
    basis: Entries = None,
    iterations: int | None = None,
    timeout: float | None = None,
    detail: str | None = None,
) -> Trace | Correction:
    """Run an exercise, or each exercise of a sheet. The keywords override the file.

    With `detail="result"` no tableau is kept, and the trace can be rendered at that detail alone.
    """
    keeps_working = (detail and entries.one_of(DETAILS)(detail)) != "result"
    source = overridden(
        source, method=method, start=start, basis=basis, iterations=iterations, timeout=timeout
    )
    if isinstance(source, Sheet):
        return run_sheet(source, keeps_working=keeps_working)
    return run_exercise(source, Recorder(keeps_working=keeps_working))


def check(source: Exercise | Sheet, answers: str, *, exact: bool = False, reveal: bool = True) -> Marks:
    """Mark the text of an answers file. `exact` refuses rounded decimals."""
    from tracer.marking.marker import Marker

    marks = Marker(source, exact=exact).mark(answers)
    return marks if reveal else concealed(marks)


def compare(exercise: Exercise, methods: Sequence[str]) -> Comparison:
    """Run several methods, each written `name` or `name:option=value,...`, from the same start."""
    if isinstance(exercise, Sheet):
        raise InputError("a sheet holds several problems", "Compare methods on a file with one exercise.")
    return compare_methods(exercise, methods)


def make_variants(
    source: Exercise | Sheet, count: int, *, seed: int = 1, timeout: float | None = None
) -> list[str]:
    """The exercise files of `count` variants, as text for `loads`. `timeout` is in seconds."""
    from tracer.classroom.copies import Exam, default_seconds, models_of
    from tracer.classroom.roster import Student
    from tracer.variants.workers import Workers

    with Workers(partial(models_of, source)) as workers:
        exam = Exam(source, seed, workers, default_seconds(count) if timeout is None else timeout)
        return list(exam.copies([Student()] * count))


def overridden(source: Exercise | Sheet, **given: Any) -> Exercise | Sheet:
    changes = {key: value for key, value in given.items() if value is not None}
    if isinstance(source, Sheet):
        return replace(source, exercises=tuple(_overridden(each, changes) for each in source.exercises))
    return _overridden(source, changes)


def _overridden(exercise: Exercise, changes: dict[str, Any]) -> Exercise:
    if exercise.problem is None or not changes:
        return exercise
    readers = {
        "method": entries.text,
        "start": entries.point,
        "basis": entries.basis,
        "iterations": entries.iterations,
        "timeout": entries.seconds,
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
    typed = {key: list(values[key]) if key == "basis" else values[key] for key in values.keys() - {"start"}}
    family = exercise.family and (
        replace(exercise.family, start=values["start"]) if "start" in values else exercise.family
    )
    return replace(
        exercise, family=family, source={**exercise.source, **dict(sorted(typed.items()))}, **values
    )


def restyled(source: Exercise | Sheet, layout: Layout) -> Exercise | Sheet:
    """With the language that it is printed in, so that the files written from it keep that too."""
    return (
        replace(source, source={**source.source, "language": layout.language}) if layout.language else source
    )


@overload
def render(solved: Renderable, format: Literal["pdf"], **options: Unpack[RenderOptions]) -> bytes: ...
@overload
def render(
    solved: Renderable, format: Literal["tex", "html", "json", "text"] = ..., **options: Unpack[RenderOptions]
) -> str: ...
@overload
def render(solved: Renderable, format: str, **options: Unpack[RenderOptions]) -> str | bytes: ...
def render(solved: Renderable, format: str = "tex", **options: Unpack[RenderOptions]) -> str | bytes:
    """A correction or marks, as `pdf` bytes, or as `tex`, `html`, `json` or `text`."""
    format = entries.one_of(FORMATS)(format)
    return _rendered(solved, format, replace(layout_of(**options), html=format == "html"))


def to_pylatex(solved: Renderable, *, number: int = 1, **options: Unpack[RenderOptions]) -> "Container":
    """A container to append to a PyLaTeX `Document`, with its packages. `number` is that of its first exercise."""
    from tracer.rendering.container import Fragment

    layout = replace(layout_of(**options), fragment=True, first_number=entries.whole_number(0, 9999)(number))
    return Fragment(str(_rendered(solved, "tex", layout)))


def _rendered(solved: Renderable, format: str, layout: Layout) -> str | bytes:
    if layout.fragment and format not in ("tex", "html"):
        raise InputError("a fragment is part of your own document", "Use it with --format tex or html.")
    if not _has_working(solved):
        if layout.detail not in (None, "result"):
            raise InputError("this run kept no working", 'Solve it again without detail="result".')
        layout = replace(layout, detail="result")
    if isinstance(solved, Marks):
        solved = replace(solved, language=layout.language or solved.language)
    if format == "json":
        if layout.statement:
            raise InputError("a JSON trace holds the answers", "Use --statement with pdf, tex or text.")
        return _json(solved)
    if format == "text":
        return _text(solved, layout)
    if isinstance(solved, Marks):
        text = marks_document(solved, layout)
    elif isinstance(solved, Comparison):
        text = comparison_document(solved, layout)
    else:
        text = sheet_document(as_correction(solved), layout)
    return _pdf(text, solved, layout) if format == "pdf" else text


def _has_working(solved: Renderable) -> bool:
    if isinstance(solved, Correction):
        return all(trace.has_working for trace in solved.traces)
    return solved.has_working if isinstance(solved, Trace) else True


def _pdf(source: str, solved: Renderable, layout: Layout) -> bytes:
    try:
        return typeset_whole(source, layout).pdf
    except InputError as error:
        if isinstance(solved, Marks) or not error.key:
            raise
        first = solved if isinstance(solved, Comparison) else as_correction(solved).solutions[0]
        raise first.exercise.origin.locate(error) from None


def layout_of(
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


def _text(solved: Renderable, layout: Layout) -> str:
    if isinstance(solved, Marks):
        from tracer.rendering.marks_terminal import marks_text

        return unstyle(marks_text(solved))
    if isinstance(solved, Comparison):
        return comparison_text(solved)
    return text_document(as_correction(solved), layout.detail, statement=layout.statement)


def _json(solved: Renderable) -> str:
    if isinstance(solved, Marks):
        data = marks_data(solved)
    elif isinstance(solved, Trace):
        data = trace_data(solved)
    else:
        data = {"format": FORMAT, "exercises": [trace_data(trace) for trace in solved.traces]}
    return json.dumps(data, ensure_ascii=False) + "\n"


@as_html.register
def _run_as_html(solved: Trace | Correction | Comparison | Marks) -> str:
    return render(solved, "html", fragment=True)


@as_html.register
def _step_as_html(step: Step) -> str:
    return part_document("step.jinja", Layout(fragment=True, html=True), Exercise(), step=step)
