"""Reads exercise files: one exercise, a sheet of them, or a problem alone."""

import re
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from tracer.errors import InputError, Place
from tracer.exact.numbers import constant
from tracer.files import clean_text, read_text
from tracer.problem.exercise import DETAILS, MODEL, Exercise, Header, Meanings, Question, Scheme, Sheet, Style
from tracer.problem.model import Problem
from tracer.problem.origin import Origin
from tracer.problem.parameters import Condition, Family
from tracer.problem.prose import Prose
from tracer.problem.variant_rules import Wishes
from tracer.reading import entries, paper_keys
from tracer.reading.course_file import with_course
from tracer.reading.free_parameter import free_parameter, with_parameter
from tracer.reading.meanings_table import commented, read_meanings
from tracer.reading.notation_table import read_notation
from tracer.reading.paper_table import read_paper, read_room
from tracer.reading.parameters_table import (
    bracketed_placeholders,
    filled,
    formula,
    read_conditions,
    read_parameters,
    with_valid_model,
)
from tracer.reading.solver_files.lp import read_lp
from tracer.reading.solver_files.mps import read_mps
from tracer.reading.syntax.macros import read_macros
from tracer.reading.syntax.parser import Context
from tracer.reading.syntax.topics import Names, parse_any
from tracer.reading.tabular.kinds import TABLE_KEYS, has_tables, table_problem
from tracer.reading.tabular.matrices import MATRIX_KEYS, matrix_problem
from tracer.reading.toml_table import Table, parse_toml
from tracer.reading.variants_table import READERS, wishes_of

_HEADER_KEYS = ("title", "course", "institution", "author", "date", "duration", "instructions")
_RUN_KEYS = (
    "problem",
    "method",
    "start",
    "basis",
    "iterations",
    "decimals",
    "options",
    "positive",
    "timeout",
    *dict.fromkeys((*MATRIX_KEYS, *TABLE_KEYS)),
)
_EXERCISE_KEYS = (
    *_RUN_KEYS,
    "title",
    "statement",
    "questions",
    "detail",
    "notation",
    "marking",
    "variants",
    "parameters",
    "points",
    "room",
    "meanings",
)
_TEXT_KEYS = ("title", "statement", "questions", "meanings")
_DOCUMENT_KEYS = (
    *_HEADER_KEYS,
    "header",
    "paper",
    "copy",
    "language",
    "detail",
    "notation",
    "macros",
    "course_file",
)
_COURSE_KEYS = tuple(key for key in _DOCUMENT_KEYS if key not in ("title", "copy", "course_file"))


SOLVER_FILES = {".lp": read_lp, ".mps": read_mps, ".qps": read_mps}
TOML_LINE = re.compile(
    r"^[ \t]*(?:\[\[exercise\]\]|(?:problem|method|title|c|Q|costs|payoff)[ \t]*=[ \t]*[\"'\[])", re.MULTILINE
)


def read_file(path: Path, *, raw_latex: bool = False) -> Exercise | Sheet:
    notices: list[str] = []
    found = read_source(
        read_text(path, notices), str(path), raw_latex=raw_latex, folder=path.parent, notices=notices
    )
    first = found if isinstance(found, Exercise) else found.exercises[0]
    first = replace(first, notices=(*notices, *first.notices))
    return first if isinstance(found, Exercise) else replace(found, exercises=(first, *found.exercises[1:]))


def read_source(
    text: str,
    name: str = "",
    *,
    raw_latex: bool = False,
    folder: Path | None = None,
    notices: list[str] | None = None,
) -> Exercise | Sheet:
    """The ending of `name` tells the format. Where it does not, the text does. With no `folder`, no file is read."""
    text, ending, place = clean_text(text), Path(name).suffix.lower(), Place(name)
    if ending != ".toml" and (ending in SOLVER_FILES or not TOML_LINE.search(text)):
        own: list[str] = []
        read = SOLVER_FILES.get(ending)
        problem = read(text, place, own) if read else parse_any(text, place, own, {})
        if read:
            # A solver's file has no other way to write a fraction.
            problem = replace(problem, in_decimals=bool(re.search(r"[0-9]*\.[0-9]*[1-9]", text)))
        return Exercise(problem, notices=tuple(own), origin=Origin(place))
    # Text copied from a web page may keep its code fence.
    text = re.sub(r"\A\s{0,9}```\w*(?=\n)|```\s{0,9}\Z", "", text)
    table = replace(parse_toml(text, name), raw_latex=raw_latex)
    table = _with_macros(
        with_course(table, folder, _COURSE_KEYS, _check_course, [] if notices is None else notices)
    )
    style = Style(table.get("language", entries.language, Style.language))
    if "exercise" not in table.data:
        table.allow((*_DOCUMENT_KEYS, *_EXERCISE_KEYS, "exercise"))
        return _exercise(table, style, _header(table, own_title=False))
    if "points" in table.data:
        mend = "Put `points` in each [[exercise]]: the total is worked out."
        raise InputError("a sheet has no `points` of its own", mend, table.place("points"))
    table.allow((*_DOCUMENT_KEYS, "exercise"))
    style = _style(table, style)
    exercises = []
    for part in table.tables("exercise"):
        part.allow(_EXERCISE_KEYS)
        exercises.append(_exercise(part, style, Header()))
    if not exercises:
        raise InputError("the sheet has no exercise", "Add an [[exercise]] table.", table.place("exercise"))
    paper_keys.check_sheet_points(table.tables("exercise"), exercises)
    return Sheet(tuple(exercises), _header(table, own_title=True), style, table.data)


def _with_macros(table: Table) -> Table:
    text = table.get("macros", entries.text, "")
    return replace(table, macros=read_macros(text, table.string_place("macros"))) if text else table


def _check_course(course: Table) -> None:
    course = _with_macros(course)
    _style(course, Style(course.get("language", entries.language, Style.language)))
    _header(course, own_title=False)


def _header(table: Table, *, own_title: bool) -> Header:
    """Its keys stand at the top of the file or in [header]. A lone exercise keeps the top `title`."""
    inner = table.table("header")
    inner.allow(_HEADER_KEYS)
    readers = dict.fromkeys(_HEADER_KEYS, table.prose) | {"duration": partial(paper_keys.duration, table)}
    outer: dict[str, Prose] = {
        key: table.get(key, readers[key], ()) for key in _HEADER_KEYS if own_title or key != "title"
    }
    texts: dict[str, Any] = {key: inner.get(key, readers[key], outer.get(key, ())) for key in _HEADER_KEYS}
    copy = table.table("copy")
    copy.allow(("number", "student", "id", "email", "other_ids", "seed"))
    return Header(
        **texts,
        number=copy.get("number", entries.whole_number(1, 10**6), None),
        student=copy.get("student", entries.text, ""),
        student_id=copy.get("id", entries.text, ""),
        paper=read_paper(table.table("paper")),
    )


def _style(table: Table, inherited: Style) -> Style:
    notation = {**inherited.notation, **read_notation(table.table("notation"))}
    return Style(inherited.language, table.get("detail", entries.one_of(DETAILS), inherited.detail), notation)


def _exercise(table: Table, inherited: Style, header: Header) -> Exercise:
    matrix_keys, notices = () if has_tables(table) else MATRIX_KEYS, list[str]()
    source = {key: value for key, value in table.data.items() if key not in matrix_keys}
    for key in (
        key for key in matrix_keys if key in table.data and source.keys() & {"problem", "parameters"}
    ):
        raise InputError(
            f"`{key}` cannot stand beside `problem`",
            "Give the problem as text or as matrices.",
            table.place(key),
        )
    family = _family(table, notices) if "parameters" in table.data else None
    if family:
        texts = {
            key: table.get(key, partial(filled, family, values=family.model), None)
            for key in _TEXT_KEYS
            if key in source
        }
        table = replace(table, data={key: value for key, value in (source | texts).items() if key != "start"})
    style = _style(table, inherited)
    questions = tuple(_question(part, style) for part in table.tables("questions", shorthand="ask"))
    problem = None
    if has_tables(table):
        problem = family.problem_at(family.model) if family else table_problem(table, notices, {})
    elif family:
        problem = table.get("problem", lambda _: family.problem_at(family.model), None)
    elif "problem" in table.data:
        problem = _problem(table, table.get("problem", entries.text, ""), notices, {})
    elif table.data.keys() & {*MATRIX_KEYS}:
        problem = matrix_problem(table, notices)
        typed = str([table.data.get(key) for key in MATRIX_KEYS])
        problem = replace(problem, in_decimals=bool(re.search(r"\.[0-9]*[1-9]", typed)))
    elif not questions or any(q.ask for q in questions) or any(key in table.data for key in _RUN_KEYS):
        mend = 'Add problem = """...""" with an objective and its constraints, one on each line.'
        raise InputError("`problem` is missing", mend, table.place())
    for key in table.table("options").data:
        if key in (*_EXERCISE_KEYS, *_DOCUMENT_KEYS):
            cause = f"`{key}` stands under [options], where it has no effect"
            raise InputError(cause, "Move it above the line [options].", table.place("options", key))
    meanings = _meanings(table, problem, family, questions, source)
    return Exercise(
        problem,
        method=table.get("method", entries.text, None),
        start=family.start_at(family.model) if family else table.get("start", entries.point, None),
        basis=table.get("basis", entries.basis, None),
        iterations=table.get("iterations", entries.iterations, None),
        decimals=table.get("decimals", entries.decimals, None),
        timeout=table.get("timeout", entries.seconds, None),
        options=table.table("options").data,
        title=table.get("title", table.prose, ()),
        statement=table.get("statement", table.prose, ()),
        questions=questions,
        header=header,
        style=style,
        marking=_scheme(table.table("marking")),
        variants=_wishes(table.table("variants"), has_parameters=family is not None),
        family=family,
        source=source,
        notices=tuple(notices),
        origin=table.origin,
        meanings=meanings,
        points=paper_keys.exercise_points(table, questions),
        room=read_room(table),
    )


def _meanings(
    table: Table,
    problem: Problem | None,
    family: Family | None,
    questions: tuple[Question, ...],
    source: dict[str, Any],
) -> Meanings:
    """The comments that serve as meanings are added to `source`, since a variant's problem has no comment."""
    asked = next((question for question in questions if question.ask == MODEL), None)
    given = table.table("meanings")
    if asked is None or problem is None:
        if given.data:
            mend = 'Ask it, as in questions = ["model", "algorithm"], or remove this table.'
            raise InputError("[meanings] serves the question `model` alone", mend, given.place())
        return Meanings()
    if not (asked.text or table.get("statement", table.prose, ())):
        cause = "the question `model` hides the problem, and there is no story to go by"
        raise InputError(cause, "Tell it in `statement`.", table.place("questions"))

    def parse(text: str) -> Problem:
        context, names = Context(table.macros), dict(family.names if family else {})
        names |= {each.name: each for each in problem.constants}
        return parse_any(bracketed_placeholders(text), Place(), [], names, context)

    typed, comments = {}, {}
    for key, text in commented(table.get("problem", entries.text, ""), parse):
        # A comment is free to be no valid prose.
        with suppress(InputError):
            comments[key] = table.prose(filled(family, text, family.model) if family else text)
            typed[key] = text
    if typed:
        own = source.get("meanings", {})
        source["meanings"] = {key: text for key, text in typed.items() if key not in own} | own
    return read_meanings(given, problem, comments)


def _problem(table: Table, text: str, notices: list[str], names: Names) -> Problem:
    constants = {name: constant(name) for name in table.get("positive", entries.names, tuple[str, ...]())}
    context = Context(table.macros, is_open=str(table.data.get("method")).strip().lower() == "convexity")
    free = free_parameter(table)
    problem = parse_any(text, table.string_place("problem"), notices, {**constants, **free, **names}, context)
    for symbol in free.values():
        problem = with_parameter(problem, symbol, table)
    for name in constants.keys() - {each.name for each in problem.constants}:
        raise InputError(
            f"`{name}` does not stand in the problem", "Remove it from `positive`.", table.place("positive")
        )
    return problem


def _family(table: Table, notices: list[str]) -> Family:
    given = table.table("parameters")
    parameters, names = read_parameters(given)
    text = bracketed_placeholders(table.get("problem", entries.text, ""))
    problem = (
        table_problem(table, notices, names) if has_tables(table) else _problem(table, text, notices, names)
    )
    start = table.get(
        "start", lambda value: tuple(formula(each, names) for each in entries.items(value)), None
    )
    conditions: tuple[Condition, ...] = table.table("variants").get(
        "conditions", partial(read_conditions, names=names), ()
    )
    chosen = {name for name, value in given.data.items() if isinstance(value, dict) and "value" in value}
    try:
        return with_valid_model(Family(problem, start, tuple(parameters), names, conditions), chosen)
    except InputError as error:
        raise table.origin.locate(error) from None


def _wishes(table: Table, *, has_parameters: bool) -> Wishes:
    table.allow((*READERS, "conditions"))
    for key in table.data.keys() & ({"range", "fixed", "free"} if has_parameters else {"conditions"}):
        mend = (
            "Set the ranges in [parameters]."
            if has_parameters
            else "Name the numbers in a [parameters] table."
        )
        raise InputError(
            f"`{key}` applies only {'without' if has_parameters else 'with'} parameters",
            mend,
            table.place(key),
        )
    given: dict[str, Any] = {key: table.get(key, READERS[key], None) for key in table.data if key in READERS}
    return wishes_of(given)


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
        table.get("text", table.prose, ()),
        table.get("correction", table.prose, ()),
        example,
        table.get("points", paper_keys.points, None),
        read_room(table),
    )
    if not (question.ask or question.text):
        mend = "Give it a `text`, or name a generated question with `ask`."
        raise InputError("this question asks nothing", mend, table.place())
    return question
