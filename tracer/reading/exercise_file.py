"""Reads exercise files: one exercise, a sheet of them, or a problem alone."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any

from tracer.errors import InputError, Place, first_of
from tracer.files import clean_text
from tracer.problem.exercise import Exercise, Header, Scheme, Sheet, Style
from tracer.problem.origin import Origin
from tracer.problem.prose import Prose
from tracer.reading import entries, paper_keys
from tracer.reading.course_file import with_course
from tracer.reading.exercise_table import DOCUMENT_KEYS, EXERCISE_KEYS, HEADER_KEYS, read_exercise, read_style
from tracer.reading.key_names import usual_key
from tracer.reading.notation_table import is_notation_key
from tracer.reading.paper_table import read_paper
from tracer.reading.syntax.macros import read_macros
from tracer.reading.syntax.topics import parse_any
from tracer.reading.tabular.pasted import with_pasted_table
from tracer.reading.toml_table import Table, TopicsOf, parse_toml

_COURSE_KEYS = tuple(key for key in DOCUMENT_KEYS if key not in ("title", "copy", "course_file"))
_MARKING_KEYS = tuple(field.name for field in fields(Scheme))
CheckMethod = Callable[[str], object]
IsOption = Callable[[str], bool]

SOLVER_FILES = (".lp", ".mps", ".qps")
TOML_LINE = re.compile(
    r"^[ \t]*(?:\[\[exercise\]\]|(?:problem|method|title|c|Q|costs|payoff)[ \t]*=[ \t]*[\"'\[])", re.MULTILINE
)


def read_exercises(
    text: str,
    name: str,
    topics_of: TopicsOf,
    notices: list[str],
    *,
    raw_latex: bool = False,
    folder: Path | None = None,
    check_method: CheckMethod = str,
    is_option: IsOption = lambda _: False,
) -> Exercise | Sheet:
    """The ending of `name` tells the format. Where it does not, the text does. With no `folder`, no file is read."""
    text, ending = clean_text(text), Path(name).suffix.lower()
    if ending != ".toml" and (ending in SOLVER_FILES or not TOML_LINE.search(text)):
        alone = Table({"problem": text}, (), {(): Place(name)})
        if ending not in SOLVER_FILES and (pasted := with_pasted_table(alone, notices)) is not alone:
            return read_exercise(pasted, Style(), Header())
        return _problem_alone(text, ending, Place(name))
    # Text copied from a web page may keep its code fence.
    text = re.sub(r"\A\s{0,9}```\w*(?=\n)|```\s{0,9}\Z", "", text)
    table = replace(parse_toml(text, name), raw_latex=raw_latex, topics_of=topics_of, notices=notices)
    table = _with_macros(with_course(table, folder, _COURSE_KEYS, _check_course, notices))
    style = Style(table.get("language", entries.language, Style.language))
    if "exercise" in table.data:
        return _sheet(table, style, check_method, is_option)
    _check_placed(table, (*DOCUMENT_KEYS, *EXERCISE_KEYS), is_option, "")
    table.allow((*DOCUMENT_KEYS, *EXERCISE_KEYS, "exercise"))
    return read_exercise(table, style, _header(table, own_title=False))


def _problem_alone(text: str, ending: str, place: Place) -> Exercise:
    notices: list[str] = []
    if ending in SOLVER_FILES:
        # These readers are loaded only for such a file.
        from tracer.reading.solver_files.lp import read_lp
        from tracer.reading.solver_files.mps import read_mps

        read = read_lp if ending == ".lp" else read_mps
        # A solver's file has no other way to write a fraction.
        problem = replace(read(text, place, notices), in_decimals=entries.has_decimals(text))
    else:
        problem = parse_any(text, place, notices, {})
    return Exercise(problem, notices=tuple(notices), origin=Origin(place))


def _sheet(table: Table, inherited: Style, check_method: CheckMethod, is_option: IsOption) -> Sheet:
    if "points" in table.data:
        mend = "Put `points` in each [[exercise]]: the total is worked out."
        raise InputError("a sheet has no `points` of its own", mend, table.place("points"))
    _check_placed(table, (*DOCUMENT_KEYS, *EXERCISE_KEYS, "exercise"), is_option, "exercise.")
    table.allow((*DOCUMENT_KEYS, "exercise"))
    style, exercises = read_style(table, inherited), []
    errors: list[InputError] = []
    for part in table.tables("exercise"):
        try:
            _check_placed(part, EXERCISE_KEYS, is_option, "exercise.")
            part.allow(EXERCISE_KEYS)
            exercises.append(read_exercise(part, style, Header()))
        except InputError as error:
            errors.append(error)
    if errors:
        errors += _unknown_methods(table, check_method)
        raise first_of(sorted(errors, key=lambda each: (each.place and each.place.line) or 0))
    if not exercises:
        raise InputError("the sheet has no exercise", "Add an [[exercise]] table.", table.place("exercise"))
    paper_keys.check_sheet_points(table.tables("exercise"), exercises)
    return Sheet(tuple(exercises), _header(table, own_title=True), style, table.data)


def _check_placed(table: Table, known: Collection[str], is_option: IsOption, prefix: str) -> None:
    """A key that belongs to an inner table is sent there."""
    for key in (key for key in table.data if key not in known and usual_key(key, known) == key):
        homes = {"options": is_option(key), "notation": is_notation_key(key), "marking": key in _MARKING_KEYS}
        if home := next((name for name, is_home in homes.items() if is_home), None):
            mend = f"Put it under `[{prefix}{home}]`, below the other keys."
            raise InputError(f"`{key}` is not a known key here", mend, table.place(key))


def _unknown_methods(table: Table, check_method: CheckMethod) -> Iterator[InputError]:
    """In a sheet that can be read, these wait for the run, where `--method` may replace them."""
    for part in table.tables("exercise"):
        try:
            if isinstance(name := part.data.get("method"), str):
                check_method(name)
        except InputError as error:
            yield part.origin.locate(error)


def _with_macros(table: Table) -> Table:
    text = table.get("macros", entries.text, "")
    return replace(table, macros=read_macros(text, table.string_place("macros"))) if text else table


def _check_course(course: Table) -> None:
    course = _with_macros(course)
    read_style(course, Style(course.get("language", entries.language, Style.language)))
    _header(course, own_title=False)


def _header(table: Table, *, own_title: bool) -> Header:
    """Its keys stand at the top of the file or in [header]. A lone exercise keeps the top `title`."""
    inner = table.table("header")
    inner.allow(HEADER_KEYS)
    readers = dict.fromkeys(HEADER_KEYS, table.prose) | {"duration": partial(paper_keys.duration, table)}
    outer: dict[str, Prose] = {
        key: table.get(key, readers[key], ()) for key in HEADER_KEYS if own_title or key != "title"
    }
    texts: dict[str, Any] = {key: inner.get(key, readers[key], outer.get(key, ())) for key in HEADER_KEYS}
    copy = table.table("copy")
    copy.allow(("number", "student", "id", "email", "other_ids", "seed"))
    return Header(
        **texts,
        number=copy.get("number", entries.whole_number(1, 10**6), None),
        student=copy.get("student", entries.text, ""),
        student_id=copy.get("id", entries.text, ""),
        paper=read_paper(table.table("paper")),
    )
