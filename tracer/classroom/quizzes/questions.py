"""The questions of one copy: a statement, fields and feedback for each exercise, for either platform."""

import re
import unicodedata
from base64 import b64decode
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from tracer.classroom.quizzes import mathjax
from tracer.classroom.quizzes.asked import Asked, Field
from tracer.classroom.quizzes.choices import ruled_run
from tracer.classroom.quizzes.fields import Form
from tracer.classroom.quizzes.picture import INKS, Picture
from tracer.methods.loading import read_source
from tracer.methods.questions import borrowed_exercises
from tracer.methods.solving import Correction, solution_of
from tracer.problem.exercise import Exercise, Header, Sheet
from tracer.problem.points import question_points
from tracer.problem.prose import Prose
from tracer.rendering.document import Layout, blaming, copy_body, plain_title, template_context
from tracer.rendering.environment import environment
from tracer.rendering.html.flow import flow

_FIELD = re.compile(r"<input (\d+)>")
_PICTURE = re.compile(r'(?<=<img src=")data:image/png;base64,([^"]*)')
_CORRECTION = "<!--part--><hr correction><!--/-->"


@dataclass(frozen=True)
class Blank:
    """With `choices`, the first `accepted` text is one of them. `share` is relative to the other blanks."""

    accepted: tuple[str, ...]
    choices: tuple[str, ...]
    share: Fraction


@dataclass(frozen=True)
class QuizQuestion:
    """`text` and `feedback` are HTML, and the names are plain text. Without blanks, a person marks it.

    `unmarked` are the numbers of the questions that have no field, and `undetermined` names other results with none.
    """

    quiz: str
    exercise: str
    variant: str
    text: str
    feedback: str
    blanks: tuple[Blank, ...]
    points: Fraction | None
    preface: str = ""
    unmarked: tuple[int, ...] = ()
    undetermined: tuple[str, ...] = ()

    def filled(self, field: Callable[[int, Blank], str]) -> str:
        return _FIELD.sub(lambda found: field(int(found[1]), self.blanks[int(found[1])]), self.text)


def with_files(html: str, folder: str) -> tuple[str, dict[str, bytes]]:
    """Its pictures become files, which it cites in `folder`."""
    files: dict[str, bytes] = {}

    def cited(found: re.Match[str]) -> str:
        name = f"figure-{sha256(found[1].encode()).hexdigest()[:12]}.png"
        files[name] = b64decode(found[1])
        return f"{folder}/{name}"

    return _PICTURE.sub(cited, html), files


def copy_questions(text: str, layout: Layout) -> list[QuizQuestion]:
    """From the copy's own file, so that what is asked is what is kept."""
    source = read_source(text, raw_latex=layout.raw_latex)
    env = _environment(layout.language or source.style.language, layout.templates)
    exercises = source.exercises if isinstance(source, Sheet) else (source,)
    layout = replace(layout, html=True)
    with blaming(layout.templates):
        return [_question(env, layout, each, k, source.header) for k, each in enumerate(exercises, 1)]


def _question(
    env: jinja2.Environment, layout: Layout, exercise: Exercise, number: int, header: Header
) -> QuizQuestion:
    # The paper's room to answer and its marking scheme do not hold here.
    points, worth = exercise.total, question_points(exercise)
    questions = tuple(replace(question, room=None, points=None) for question in exercise.questions)
    exercise = replace(exercise, room=None, points=None, questions=questions)
    run = None if exercise.problem is None else ruled_run(exercise)
    trace = run.trace if run else None
    solution = solution_of(trace.exercise if trace else exercise, trace)
    solved = Correction(Sheet((solution.exercise,), style=exercise.style), (solution,))
    statement, correction = (
        str(copy_body(env, replace(layout, statement=alone, first_number=number), solved))
        for alone in (True, False)
    )
    context = template_context(env, layout, solution.exercise, trace)
    kinds = _kinds(env, context)
    form = Form(run, context["tex"], kinds) if run else None
    lent = borrowed_exercises(solution.exercise, form.method) if form and not form.is_hidden else {}
    forms = [form] if form else []
    forms += [Form(ruled_run(each), context["tex"], [kind]) for kind, each in lent.items()]
    held = [(each, one.question_of(each)) for one in forms for each in one.asked]
    asked = [each for each, _ in held]
    parts: Any = env.get_template("quiz/fields.jinja").make_module(context | {"form": form, "asked": asked})
    blanks = tuple(
        _blank(field, share, parts.words)
        for each, share in zip(asked, _shares(held, kinds, worth), strict=True)
        for row in each.rows
        for field in row
    )
    marked = {kind for _, kind in held if kind}
    undetermined = (each for one in forms for each in one.undetermined)
    name = " — ".join(filter(None, [parts.words["exercise"].format("", number), _line(exercise.title)]))
    return QuizQuestion(
        quiz=_line(header.title or exercise.title if number == 1 else header.title) or parts.words["quiz"],
        exercise=name,
        variant=f"{parts.words['variant']} {header.number or 1:03d}",
        text=_html(statement + (str(parts.fields()) if asked else "")),
        feedback=_html((str(parts.answers()) if asked else "") + correction.split(_CORRECTION, 1)[-1]),
        blanks=blanks,
        points=points,
        preface=_html(str(parts.preface(header))),
        unmarked=tuple(k for k, kind in enumerate(kinds, 1) if kind not in marked),
        undetermined=tuple(dict.fromkeys(" ".join(str(parts.named(each)).split()) for each in undetermined)),
    )


def _kinds(env: jinja2.Environment, context: dict[str, Any]) -> list[str]:
    """Those of the questions that the statement prints. A written one has none."""
    exercise, trace = context["exercise"], context["trace"]
    if exercise.questions or trace is None or trace.is_withdrawn:
        return [question.ask or "" for question in exercise.questions]
    is_system = trace.problem.is_system and "Explored" not in trace.root
    name = "parts/system.jinja" if is_system else f"methods/{trace.method}.jinja"
    method: Any = env.get_template(name).make_module(context)
    return [str(kind) for kind in method.questions]


def _shares(held: list[tuple[Asked, str]], kinds: list[str], worth: list[Fraction]) -> list[Fraction]:
    """Of one field of each quantity. Questions keep the proportions that their points have on paper."""
    points = dict(zip(kinds, worth, strict=False))
    if not all(kind and points.get(kind) for _, kind in held):
        return [each.weight for each, _ in held]
    totals = {kind: sum(each.weight * each.size for each, own in held if own == kind) for kind in points}
    return [points[kind] * each.weight / totals[kind] for each, kind in held]


def _blank(field: Field, share: Fraction, words: dict[str, str]) -> Blank:
    if not field.choices:
        first = [words["none"]] if field.value is None else []
        return Blank(tuple(dict.fromkeys([*first, *field.accepted])), (), share)
    word = words[field.value]
    bare = unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode()
    accepted = tuple(dict.fromkeys(filter(None, [word, bare, field.value, *field.accepted])))
    return Blank(accepted, tuple(words[choice] for choice in field.choices), share)


def _line(title: Prose) -> str:
    return " ".join(plain_title(title).split())[:120]


def _html(body: str) -> str:
    """Without folds, which a platform may remove with their content, or characters that XML refuses."""
    html = re.sub(r"<details[^>]*><summary>(.*?)</summary>", r"<h5>\1</h5>", str(flow(body)), flags=re.DOTALL)
    return re.sub("</details>|[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "", str(html))


class _Loader(jinja2.BaseLoader):
    """The HTML back end, in which the quiz's own macros take the place of those that need a style sheet."""

    def __init__(self, usual: jinja2.BaseLoader) -> None:
        self.usual = usual

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str | None, Any]:
        if template == "html/header.html":
            return "", None, None
        source, path, is_current = self.usual.get_source(environment, template)
        if template == "html/macros.html":
            own, path, _ = self.usual.get_source(environment, "quiz/macros.html")
            source += own
        return source, path, is_current


def _environment(language: str, overrides: Path | None) -> jinja2.Environment:
    return _for_mathjax(environment(language, overrides)) if overrides else _bundled(language)


@cache
def _bundled(language: str) -> jinja2.Environment:
    return _for_mathjax(environment(language))


def _for_mathjax(usual: jinja2.Environment) -> jinja2.Environment:
    assert usual.loader
    env = usual.overlay(loader=_Loader(usual.loader))
    # Jinja2 applies filters to constants as it compiles, so the compiled templates cannot be shared.
    if isinstance(cached := usual.bytecode_cache, jinja2.FileSystemBytecodeCache):
        env.bytecode_cache = jinja2.FileSystemBytecodeCache(cached.directory, f"quiz-{cached.pattern}")
    env.filters = usual.filters | {"html": mathjax.text_html, "math": mathjax.math_html}
    env.globals = {
        **usual.globals,
        "picture": Picture,
        "displayed": mathjax.displayed,
        "inks": {style: Markup(ink) for style, ink in INKS.items()},
    }
    return env
