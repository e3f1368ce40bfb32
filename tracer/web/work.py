"""What the page asks for. Each function takes a checked request, and a way to tell its progress."""

import tracer
from tracer.api import restyled
from tracer.errors import InputError
from tracer.marking.exercise_marker import ExerciseMarker
from tracer.methods import registry
from tracer.problem.exercise import Exercise, Sheet
from tracer.problem.plain import problem_text
from tracer.rendering.document import part_document
from tracer.rendering.sheet_notices import sheet_notices
from tracer.variants.writing import file_text
from tracer.web.controls import controls_of
from tracer.web.exercises import exercise_of, layout_of, source_of
from tracer.web.practising import progress_of
from tracer.web.processes import Data, Tell


def read(request: Data, _: Tell) -> Data:
    """How the text was read, and the methods that fit."""
    source = tracer.loads(request["text"])
    exercises = [
        each for each in (source.exercises if isinstance(source, Sheet) else [source]) if each.problem
    ]
    found: Data = {
        "html": "".join(part_document("web/read.jinja", layout_of(request), each) for each in exercises),
        "notices": [notice for each in exercises for notice in each.notices],
        "methods": [],
    }
    if isinstance(source, Exercise) and source.problem:
        fitting = registry.fitting_methods(source.problem)
        try:
            own = registry.method_for(source.problem, source.method) if source.method or not fitting else None
        except InputError as error:
            raise source.origin.locate(error) from None
        method = own or registry.default_among(fitting, source.problem) or fitting[0]
        asked = [question.ask for question in source.questions if question.ask]
        found["methods"] = [controls_of(each, source.problem, asked) for each in fitting]
        found["method"] = method.name
    return found


def solve(request: Data, _: Tell) -> Data:
    solved = tracer.solve(source_of(request))
    html = tracer.render(
        solved, "html", language=request["language"], detail=request["detail"], fragment=True
    )
    return {"html": html, "notices": list(sheet_notices(solved))}


def download(request: Data, _: Tell) -> str | bytes:
    source = restyled(source_of(request), layout_of(request))
    if request["format"] != "toml":
        return tracer.render(
            tracer.solve(source), request["format"], language=request["language"], detail=request["detail"]
        )
    if isinstance(source, Sheet):
        return request["text"]
    data = {
        "problem": problem_text(source.problem)
        if source.problem and not source.problem.topic.is_tabular
        else None,
        **source.source,
        "start": request["start"] or source.source.get("start"),
    }
    return file_text({key: value for key, value in data.items() if value not in (None, {}, [])})


def practise(request: Data, _: Tell) -> Data:
    return progress_of(ExerciseMarker(exercise_of(request)), request["answers"], layout_of(request))


def another(request: Data, _: Tell) -> Data:
    (text,) = tracer.make_variants(exercise_of(request), 1, seed=request["seed"])
    return {"text": text.partition("\n[copy]")[0]}
