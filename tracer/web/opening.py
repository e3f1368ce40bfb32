"""An exercise file, taken apart into the fields of the page. exercise.js puts it together again."""

from dataclasses import asdict, dataclass
from pathlib import PurePath
from typing import Any

import tracer
from tracer.files import clean_text, decoded
from tracer.methods import registry
from tracer.methods.loading import read_source
from tracer.methods.solving import prepare
from tracer.problem.exercise import Exercise, Sheet
from tracer.problem.plain import problem_text
from tracer.problem.tabular import table_data
from tracer.reading.exercise_file import SOLVER_FILES, TOML_LINE
from tracer.reading.toml_table import parse_toml
from tracer.variants.writing import file_text
from tracer.web.controls import KEYS, PARAMETER, typed, typed_option
from tracer.web.processes import Data, Tell

_FIELDS = ("title", "statement", "method", "positive", *KEYS)
_INHERITED = ("macros", "detail")


@dataclass(frozen=True)
class Grid:
    """The key of a table, those of the names of its lines, and of the amounts beside and below it, and of its sense."""

    cells: str
    rows: str
    columns: str
    beside: str | None = None
    below: str | None = None
    sense: str | None = None


_GRIDS = (
    Grid("costs", "sources", "destinations", "supply", "demand", "sense"),
    Grid("payoff", "rows", "columns"),
)


def open_text(request: Data, _: Tell) -> Data:
    """`part` numbers an exercise of a sheet. What has no `fields` stays a file, as does a faulty one."""
    source = tracer.loads(request["text"])
    if isinstance(source, Exercise):
        return {"fields": _fields(source, request["text"])}
    tables, number = source.source["exercise"], request["part"]
    titles = [str(table.get("title", "")).replace("$", "") for table in tables]
    if not 0 < number <= len(tables):
        return {"titles": titles}
    text = file_text(_alone(source, tables[number - 1]))
    return open_text(request | {"text": text}, _) | {"titles": titles, "text": text}


def exercise_text(upload: Data, _: Tell) -> Data:
    """Only its name tells a solver's file, so it is read here."""
    notices: list[str] = []
    text = decoded(upload["name"], upload["content"], notices)
    if PurePath(upload["name"]).suffix.lower() in SOLVER_FILES:
        source = read_source(text, upload["name"])
        if isinstance(source, Exercise) and source.problem:
            text = problem_text(source.problem)
            notices += source.notices
    return {"text": text, "notices": notices}


def _alone(sheet: Sheet, table: Data) -> Data:
    notation = {**sheet.source.get("notation", {}), **table.get("notation", {})}
    inherited = {key: sheet.source[key] for key in _INHERITED if key in sheet.source}
    return inherited | table | ({"notation": notation} if notation else {})


def _fields(exercise: Exercise, text: str) -> Data | None:
    if exercise.problem is None:
        return None
    # An option that no control shows must be refused here, or it would be dropped in silence.
    prepare(exercise)
    rest, problem = dict(exercise.source), exercise.problem
    grid = None
    if problem.topic.is_tabular:
        grid = _grid(rest, rest if exercise.family else table_data(problem))
        if grid is None:
            return None
    if "meanings" in rest:
        # Those that come from comments must follow the problem as it is edited.
        own = parse_toml(clean_text(text).strip().strip("`").removeprefix("toml"), "").data.get("meanings")
        rest = {
            key: own if key == "meanings" else value
            for key, value in rest.items()
            if own or key != "meanings"
        }
    if TOML_LINE.search(text):
        text = "" if grid else rest.pop("problem", None) or problem_text(problem)
    fields: Data = {key: typed(rest.pop(key)).strip() for key in _FIELDS if key in rest}
    if exercise.method:
        fields["method"] = registry.named(exercise.method).name
    if all(isinstance(each, str) for each in rest.get("questions", ())):
        fields["questions"] = rest.pop("questions", [])
    options = {name: typed_option(value) for name, value in rest.pop("options", {}).items()}
    if None in options.values():
        return None
    rest.pop("language", None)
    rest.pop("detail", None)
    return fields | {
        "text": text.strip("\n"),
        "grid": grid,
        PARAMETER: options.pop(PARAMETER, ""),
        "options": options,
        "detail": exercise.style.detail if "detail" in exercise.source else None,
        "rest": file_text(rest),
        "rest_keys": list(rest),
    }


def _grid(rest: Data, data: Data) -> Data | None:
    """Its keys leave `rest`."""

    def texts(value: Any) -> Any:
        return list(map(texts, value)) if isinstance(value, list) else str(value)

    grid = next((each for each in _GRIDS if each.cells in data), None)
    if grid is None:
        return None
    keys = {
        role: key
        for role, key in asdict(grid).items()
        if key and (key in data or role in ("rows", "columns", "sense"))
    }
    values = {role: texts(data.get(key, [])) for role, key in keys.items() if role != "sense"}
    if not all(isinstance(each, list) for each in (*values.values(), *values["cells"])):
        return None
    values["sense"] = str(data.get("sense", "min")).strip().lower()
    for key in keys.values():
        rest.pop(key, None)
    return {"keys": keys, **values}
