"""A variant as an ordinary exercise file."""

import re
import secrets
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

import sympy as sp
import tomli_w

from tracer.errors import InputError, Place
from tracer.exact.numbers import short_decimal
from tracer.problem.exercise import Exercise
from tracer.problem.parameters import Family, Values
from tracer.problem.plain import problem_text
from tracer.problem.standard_form import standard_form
from tracer.problem.tabular import table_data
from tracer.reading.parameters_table import PLACEHOLDER, filled, formula
from tracer.variants.criteria import Inspector
from tracer.variants.new_changes import with_new_changes
from tracer.variants.trial import Model

_ABOUT_VARIANTS = ("variants", "parameters", "copy")
_NUMBER = re.compile(r"(?<![\w^{.,])[0-9]+(?:[.,][0-9]+)?(?![0-9])|(?<=frac\{)[0-9]+")


def _numbers_in(text: object) -> set[sp.Rational]:
    return {sp.Rational(number.replace(",", ".")) for number in _NUMBER.findall(str(text))} - {0}


def _check_story(exercise: Exercise, family: Family) -> None:
    """Where the program is hidden, the story is the only place to learn a number that changes."""
    if not exercise.hides_problem:
        return
    questions = (each for each in exercise.source.get("questions", ()) if isinstance(each, dict))
    story = " ".join(
        [str(exercise.source.get("statement", "")), *(str(q.get("text", "")) for q in questions)]
    )
    told = {x for text in PLACEHOLDER.findall(story) for x in formula(text, family.names).free_symbols}
    used = {x for side in family.problem.sides for x in side.free_symbols}
    for each in family.parameters:
        if each.symbol in used - told and len(each.values) > 1:
            cause = f"`{each.symbol}` changes the hidden program, and the story does not give it"
            mend = f"Write {{{{{each.symbol}}}}} in the statement, or give it a single value."
            raise exercise.origin.locate(InputError(cause, mend, key="statement"))


def stale_text(model: Model) -> list[tuple[str | int, ...]]:
    """The written parts that quote numbers of the model, and so would be false in a variant."""
    if model.exercise.family:
        _check_story(model.exercise, model.exercise.family)
        return []
    if model.exercise.hides_problem:
        cause = "the question `model` needs its story, whose numbers would not follow those of a variant"
        mend = "Name the numbers in [parameters] and write {{name}} in the statement, or remove `model`."
        raise model.exercise.origin.locate(InputError(cause, mend, key="statement"))
    data, varying = model.exercise.source, {abs(each.model) for each in model.family.parameters}
    stale: list[tuple[str | int, ...]] = [
        (key,) for key in ("statement",) if _numbers_in(data.get(key, "")) & varying
    ]
    for position, question in enumerate(data.get("questions", ())):
        written = question if isinstance(question, dict) else {}
        if quoting := [key for key in ("text", "correction") if _numbers_in(written.get(key, ""))]:
            stale.append(("questions", position))
            if "ask" not in question and model.exercise.total is not None:
                cause = f"question {position + 1} has points, and its `{quoting[0]}` quotes numbers that change in a variant"
                mend = "Name the numbers in [parameters] and write {{name}} there, or word it without them."
                raise model.exercise.origin.locate(InputError(cause, mend, key=f"questions.{position}"))
    return stale


def notices(model: Model) -> Iterator[str]:
    def place(*part: str | int) -> Place:
        return model.exercise.origin.keys.get(".".join(map(str, part)), model.exercise.origin.place)

    for part in (stale := stale_text(model)):
        yield f"{place(*part)}: this text quotes numbers that change, so the variants leave it out. [parameters] would keep it true."
    for k, question in enumerate(model.exercise.questions if ("statement",) in stale else ()):
        if question.text and ("questions", k) not in stale:
            yield f"{place('questions', k)}: question {k + 1} stays on every copy, without the statement. Check that it can still be answered."


def exercise_data(model: Model, values: Values) -> dict[str, Any]:
    family, given = model.family, model.task.start
    data = {key: value for key, value in model.exercise.source.items() if key not in _ABOUT_VARIANTS}
    problem, start = family.problem_at(values), family.start_at(values)
    source = model.exercise.source
    if _has_decimals(source.get("parameters")):
        problem = replace(problem, in_decimals=True)
    data.pop("problem", None)
    data.pop("start", None)
    data = filled(family, data, values) if model.exercise.family else _without(data, stale_text(model))
    data = {**{key: data[key] for key in ("title",) if key in data}, "method": model.method.name, **data}
    data["method"] = model.method.name
    data |= table_data(problem) if problem.topic.is_tabular else {"problem": problem_text(problem)}
    if model.draws_changes:
        task = with_new_changes(
            replace(model.task, problem=family.problem_at(values)), model.standard, Inspector(model.standard)
        )
        data["options"] = {**data["options"], "changes": list(task.options["changes"])}
    if start is not None and given is not None:
        point = (
            start
            if len(start) == len(given)
            else standard_form(problem).augmented_point(sp.ImmutableMatrix(start))
        )
        in_decimals = problem.in_decimals or _has_decimals(source.get("start"))
        data["start"] = [_entry(entry, in_decimals) for entry in point]
    return data


def _has_decimals(typed: object) -> bool:
    return bool(re.search(r"[0-9]\.[0-9]*[1-9]", str(typed)))


def _entry(number: sp.Expr, in_decimals: bool) -> int | Decimal | str:
    if number.is_Integer:
        return int(number)
    text = in_decimals and number.is_Rational and short_decimal(number.p, number.q)
    return Decimal(text) if text else str(number).replace("**", "^")


def _without(data: dict[str, Any], stale: list[tuple[str | int, ...]]) -> dict[str, Any]:
    kept = {key: value for key, value in data.items() if (key,) not in stale}
    questions = [
        _generated(question) if ("questions", position) in stale else question
        for position, question in enumerate(data.get("questions", ()))
    ]
    kept.pop("questions", None)
    return kept | ({"questions": [each for each in questions if each]} if any(questions) else {})


def _generated(question: dict[str, Any]) -> object:
    kept = {key: question[key] for key in ("ask", "points", "room") if key in question}
    return kept if "ask" in kept and len(kept) > 1 else question.get("ask")


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (tomli_w.dumps({key: 0}).removesuffix("0\n") + _inline(each) for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").strip()


def _dumped(data: Mapping[str, Any]) -> str:
    """A formula names the parameters above it, and tomli_w would move it before those that are tables."""
    mark, tables = secrets.token_hex(8), list[str]()

    def stand_in(value: Any) -> str:
        tables.append(_inline(value))
        return f"{mark}-{len(tables) - 1}"

    def ordered(table: Mapping[str, Any]) -> dict[str, Any]:
        kept = dict(table)
        if "parameters" in kept:
            kept["parameters"] = {name: stand_in(each) for name, each in kept["parameters"].items()}
        return kept | ({"exercise": list(map(ordered, kept["exercise"]))} if "exercise" in kept else {})

    text = tomli_w.dumps(ordered(data), multiline_strings=True)
    return re.sub(f'"{mark}-([0-9]+)"', lambda found: tables[int(found[1])], text)


def file_text(data: Mapping[str, Any]) -> str:
    text = _dumped(data)
    # Short lists of numbers read better on one line, and so does each row of a table.
    text = re.sub(
        r"(?m)^    \[\n((?: {8}.*,\n)+)    \]", lambda m: f"    [{' '.join(m[1].split())[:-1]}]", text
    )
    return re.sub(
        r"(?m)^(start|basis|supply|demand) = \[\n((?: +.*,\n)+)\]",
        lambda m: f"{m[1]} = [{' '.join(m[2].split())[:-1]}]",
        text,
    )
