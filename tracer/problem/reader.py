"""Reads exercise files: one exercise, a sheet of them, or a problem alone."""

from dataclasses import fields, replace
from pathlib import Path

from tracer.errors import InputError, Place
from tracer.files import clean_text, read_text
from tracer.problem import entries
from tracer.problem.exercise import DETAILS, Exercise, Header, Origin, Question, Scheme, Sheet, Style
from tracer.problem.notation import read_notation
from tracer.problem.parser import parse_problem
from tracer.problem.prose import Prose
from tracer.problem.toml_table import Table, parse_toml

_HEADER_KEYS = tuple(field.name for field in fields(Header))
_RUN_KEYS = ("problem", "method", "start", "basis", "iterations", "decimals", "options")
_EXERCISE_KEYS = (*_RUN_KEYS, "title", "statement", "questions", "detail", "notation", "marking")
_DOCUMENT_KEYS = (*_HEADER_KEYS, "header", "language", "detail", "notation")


def read_file(path: Path) -> Exercise | Sheet:
    notices: list[str] = []
    found = read_source(read_text(path, notices), str(path), is_toml=path.suffix.lower() == ".toml")
    first = found if isinstance(found, Exercise) else found.exercises[0]
    first = replace(first, notices=(*notices, *first.notices))
    return first if isinstance(found, Exercise) else replace(found, exercises=(first, *found.exercises[1:]))


def read_source(text: str, name: str, *, is_toml: bool) -> Exercise | Sheet:
    text = clean_text(text)
    if not is_toml:
        notices: list[str] = []
        problem = parse_problem(text, Place(name), notices)
        return Exercise(problem, notices=tuple(notices), origin=Origin(Place(name)))
    table = parse_toml(text, name)
    style = Style(table.get("language", entries.language, Style.language))
    if "exercise" not in table.data:
        table.allow((*_DOCUMENT_KEYS, *_EXERCISE_KEYS, "exercise"))
        return _exercise(table, style, _header(table, own_title=False))
    table.allow((*_DOCUMENT_KEYS, "exercise"))
    style = _style(table, style)
    exercises = []
    for part in table.tables("exercise"):
        part.allow(_EXERCISE_KEYS)
        exercises.append(_exercise(part, style, Header()))
    if not exercises:
        raise InputError("the sheet has no exercise", "Add an [[exercise]] table.", table.place("exercise"))
    return Sheet(tuple(exercises), _header(table, own_title=True), style)


def _header(table: Table, *, own_title: bool) -> Header:
    """Its keys stand at the top of the file or in [header]. A lone exercise keeps the top `title`."""
    inner = table.table("header")
    inner.allow(_HEADER_KEYS)
    outer: dict[str, Prose] = {
        key: table.get(key, entries.prose, ()) for key in _HEADER_KEYS if own_title or key != "title"
    }
    return Header(**{key: inner.get(key, entries.prose, outer.get(key, ())) for key in _HEADER_KEYS})


def _style(table: Table, inherited: Style) -> Style:
    notation = {**inherited.notation, **read_notation(table.table("notation"))}
    return Style(inherited.language, table.get("detail", entries.one_of(DETAILS), inherited.detail), notation)


def _exercise(table: Table, inherited: Style, header: Header) -> Exercise:
    style = _style(table, inherited)
    questions = tuple(_question(part, style) for part in table.tables("questions", shorthand="ask"))
    notices: list[str] = []
    problem = None
    if "problem" in table.data:
        problem = parse_problem(
            table.get("problem", entries.text, ""), table.string_place("problem"), notices
        )
    elif not questions or any(q.ask for q in questions) or any(key in table.data for key in _RUN_KEYS):
        mend = 'Add problem = """...""" with an objective and its constraints, one on each line.'
        raise InputError("`problem` is missing", mend, table.place())
    for key in table.table("options").data:
        if key in (*_EXERCISE_KEYS, *_DOCUMENT_KEYS):
            cause = f"`{key}` stands under [options], where it has no effect"
            raise InputError(cause, "Move it above the line [options].", table.place("options", key))
    return Exercise(
        problem,
        method=table.get("method", entries.text, None),
        start=table.get("start", entries.point, None),
        basis=table.get("basis", entries.basis, None),
        iterations=table.get("iterations", entries.iterations, None),
        decimals=table.get("decimals", entries.decimals, None),
        options=table.table("options").data,
        title=table.get("title", entries.prose, ()),
        statement=table.get("statement", entries.prose, ()),
        questions=questions,
        header=header,
        style=style,
        marking=_scheme(table.table("marking")),
        notices=tuple(notices),
        origin=table.origin,
    )


def _scheme(table: Table) -> Scheme:
    table.allow(field.name for field in fields(Scheme))
    weights = table.table("weights")
    return Scheme(
        {name: weights.get(name, entries.share(1000), Scheme.follows) for name in weights.data},
        table.get("follows", entries.share(1), Scheme.follows),
        table.get("cells", entries.flag, Scheme.cells),
    )


def _question(table: Table, style: Style) -> Question:
    table.allow(field.name for field in fields(Question))
    example = None
    if "example" in table.data:
        table.table("example").allow((*_RUN_KEYS, "detail"))
        example = _exercise(table.table("example"), style, Header())
    question = Question(
        table.get("ask", entries.text, None),
        table.get("text", entries.prose, ()),
        table.get("correction", entries.prose, ()),
        example,
    )
    if not (question.ask or question.text):
        mend = "Give it a `text`, or name a generated question with `ask`."
        raise InputError("this question asks nothing", mend, table.place())
    return question
