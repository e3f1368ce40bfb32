"""The table of one exercise: its problem, its questions and its settings."""

from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from typing import Any

from tracer.errors import InputError, Place
from tracer.exact.numbers import constant
from tracer.problem.exercise import DETAILS, MODEL, Exercise, Header, Meanings, Question, Scheme, Style
from tracer.problem.model import Problem, Topic
from tracer.problem.parameters import Condition, Family
from tracer.reading import entries, paper_keys
from tracer.reading.free_parameter import free_parameter, with_parameter
from tracer.reading.meanings_table import commented, read_meanings
from tracer.reading.notation_table import read_notation
from tracer.reading.paper_table import read_room
from tracer.reading.parameters_table import (
    bracketed_placeholders,
    filled,
    formula,
    read_conditions,
    read_parameters,
    with_valid_model,
)
from tracer.reading.statement_checks import disagreements
from tracer.reading.syntax.parser import Context
from tracer.reading.syntax.topics import Names, parse_any
from tracer.reading.tabular.kinds import TABLE_KEYS, has_tables, table_problem
from tracer.reading.tabular.matrices import MATRIX_KEYS, matrix_problem
from tracer.reading.tabular.pasted import with_pasted_table
from tracer.reading.toml_table import Table
from tracer.reading.variants_table import read_wishes

HEADER_KEYS = ("title", "course", "institution", "author", "date", "duration", "instructions")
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
EXERCISE_KEYS = (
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
DOCUMENT_KEYS = (
    *HEADER_KEYS,
    "header",
    "paper",
    "copy",
    "language",
    "detail",
    "notation",
    "macros",
    "course_file",
)


def read_style(table: Table, inherited: Style) -> Style:
    notation = {**inherited.notation, **read_notation(table.table("notation"))}
    return Style(inherited.language, table.get("detail", entries.one_of(DETAILS), inherited.detail), notation)


def read_exercise(table: Table, inherited: Style, header: Header) -> Exercise:
    notices: list[str] = []
    table = with_pasted_table(table, notices)
    source = _source(table)
    family = _family(table, notices) if "parameters" in table.data else None
    table = _at_the_model(table, family, source) if family else table
    style = read_style(table, inherited)
    questions = tuple(_question(part, style) for part in table.tables("questions", shorthand="ask"))
    problem = _problem(table, family, notices)
    if problem is None and _needs_a_problem(table, questions):
        mend = 'Add problem = """...""" with an objective and its constraints, one on each line.'
        raise InputError("`problem` is missing", mend, table.place())
    options = _options(table)
    meanings = _meanings(table, problem, family, questions, source)
    exercise = Exercise(
        problem,
        method=table.get("method", entries.text, None),
        start=family.start_at(family.model) if family else table.get("start", entries.point, None),
        basis=table.get("basis", entries.basis, None),
        iterations=table.get("iterations", entries.iterations, None),
        decimals=table.get("decimals", entries.decimals, None),
        timeout=table.get("timeout", entries.seconds, None),
        options=options,
        title=table.get("title", table.prose, ()),
        statement=table.get("statement", table.prose, ()),
        questions=questions,
        header=header,
        style=style,
        marking=_scheme(table.table("marking")),
        variants=read_wishes(table.table("variants"), has_parameters=family is not None),
        family=family,
        source=source,
        origin=table.origin,
        meanings=meanings,
        points=paper_keys.exercise_points(table, questions),
        room=read_room(table),
    )
    return replace(exercise, notices=(*notices, *disagreements(table, exercise)))


def _source(table: Table) -> dict[str, Any]:
    """What the files of its variants start from. They give the problem as text, so the matrices are left out."""
    matrix_keys = [] if has_tables(table) else [key for key in MATRIX_KEYS if key in table.data]
    if matrix_keys and table.data.keys() & {"problem", "parameters"}:
        key = matrix_keys[0]
        raise InputError(
            f"`{key}` cannot stand beside `problem`",
            "Give the problem as text or as matrices.",
            table.place(key),
        )
    return {key: value for key, value in table.data.items() if key not in matrix_keys}


def _at_the_model(table: Table, family: Family, source: dict[str, Any]) -> Table:
    """With the values of the parameters in its texts. The start belongs to the family."""
    fill = partial(filled, family, values=family.model)
    texts = {key: table.get(key, fill, None) for key in _TEXT_KEYS if key in source}
    return replace(table, data={key: value for key, value in (source | texts).items() if key != "start"})


def _problem(table: Table, family: Family | None, notices: list[str]) -> Problem | None:
    if has_tables(table):
        return family.problem_at(family.model) if family else table_problem(table, notices, {})
    if family:
        return table.get("problem", lambda _: family.problem_at(family.model), None)
    if "problem" in table.data:
        return _typed_problem(table, table.get("problem", entries.text, ""), notices, {})
    return matrix_problem(table, notices) if table.data.keys() & {*MATRIX_KEYS} else None


def _needs_a_problem(table: Table, questions: tuple[Question, ...]) -> bool:
    """Only an exercise made of written questions does without."""
    return not questions or any(each.ask for each in questions) or any(key in table.data for key in _RUN_KEYS)


def _options(table: Table) -> dict[str, Any]:
    options = table.table("options").data
    for key in options:
        if key in (*EXERCISE_KEYS, *DOCUMENT_KEYS):
            cause = f"`{key}` stands under [options], where it has no effect"
            raise InputError(cause, "Move it above the line [options].", table.place("options", key))
    return options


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


def _typed_problem(table: Table, text: str, notices: list[str], names: Names) -> Problem:
    constants = {name: constant(name) for name in table.get("positive", entries.names, tuple[str, ...]())}
    context = Context(table.macros, partial(table.has_method_for, Topic.SET))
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
        table_problem(table, notices, names)
        if has_tables(table)
        else _typed_problem(table, text, notices, names)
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
        example = read_exercise(table.table("example"), style, Header())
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
