"""A solved sheet as LaTeX or HTML."""

import re
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import sympy as sp
from markupsafe import Markup

from tracer.errors import InputError, Place
from tracer.exact.budget import SECONDS, Overdue, is_algebra_failure, within
from tracer.marking.report import Marks
from tracer.methods.checked_run import time_limit
from tracer.methods.comparison import Comparison
from tracer.methods.registry import named
from tracer.methods.solving import Correction, Solution
from tracer.problem.exercise import Exercise
from tracer.problem.model import Problem, variable
from tracer.problem.notation import DIRECTION_LETTERS, free_letter, roles, symbols_of
from tracer.problem.points import question_points
from tracer.problem.prose import Prose
from tracer.rendering.added_variables import added_names
from tracer.rendering.characters import can_be_set, spelt_out
from tracer.rendering.checkpoints import Checkpoints
from tracer.rendering.environment import environment
from tracer.rendering.escaping import checked_mathematics
from tracer.rendering.expressions import ExpressionPrinter, symbol_name
from tracer.rendering.marks import Words
from tracer.rendering.mathematics import Mathematics
from tracer.rendering.numerals import Numerals
from tracer.rendering.paper import PaperParts
from tracer.rendering.points import Cover, explained, marked_steps
from tracer.trace.outcome import ALONG
from tracer.trace.steps import Trace

_LEAST = 10  # Seconds. The first sheet also compiles the templates.


@dataclass(frozen=True)
class Layout:
    """What to print, and how. `language` and `detail` override the file's."""

    language: str | None = None
    detail: str | None = None
    statement: bool = False
    fragment: bool = False
    templates: Path | None = None
    engine: str | None = None
    raw_latex: bool = False
    html: bool = False
    first_number: int = 1

    def template(self, name: str) -> str:
        return f"html/{name}.html" if self.html else f"latex/{name}.tex"

    @property
    def has_own_preamble(self) -> bool:
        """Then the fonts are the user's, and may have any script."""
        frames = (f"latex/{name}.tex" for name in ("preamble", "commands", "document"))
        return any(self.templates and (self.templates / name).is_file() for name in frames)

    def prints_name(self, name: str) -> bool:
        return can_be_set(name) or (self.engine in ("lualatex", "xelatex") and self.has_own_preamble)


def sheet_document(correction: Correction, layout: Layout) -> str:
    env = environment(layout.language or correction.sheet.style.language, layout.templates)
    title = correction.sheet.header.title or correction.solutions[0].exercise.title
    return assembled(env, layout, [copy_body(env, layout, correction)], plain_title(title))


def plain_title(title: Prose) -> str:
    """For a browser's tab, which can show no mathematics."""
    spans = (span for paragraph in title for span in paragraph)
    return "".join(
        span.content if span.kind == "text" else re.sub(r"[\\{}$^_]", "", span.content) for span in spans
    )


def copy_body(env: jinja2.Environment, layout: Layout, correction: Correction) -> Markup:
    """The header and the exercises of one sheet."""
    header = correction.sheet.header
    student = next(
        (name for name in (header.student, header.student_id) if name and layout.prints_name(name)), ""
    )
    with blaming(layout.templates):
        context = template_context(env, layout, Exercise(), None) | {"header": header, "student": student}
        typed = {"name": header.student, "student_id": header.student_id}
        known = {key: text if layout.prints_name(text) else "" for key, text in typed.items()}
        paper = PaperParts(env, layout.template("paper"), context | known, correction.sheet)
        context["name_box"] = paper.name_box if layout.statement else ""
        context["cover"] = Cover(correction.sheet)
        is_bare = layout.fragment and not layout.html
        parts = [] if is_bare else [Markup(env.get_template(layout.template("header")).render(context))]
        exercises = [
            _exercise_body(env, layout, each, k, paper)
            for k, each in enumerate(correction.solutions, layout.first_number)
        ]
        if layout.statement and parts:
            return Markup("\n").join(paper.around(parts[0], exercises, has_pages=not layout.fragment))
        return Markup("\n").join(parts + exercises)


def key_body(env: jinja2.Environment, layout: Layout, correction: Correction) -> Markup:
    """What a marker needs of one copy."""
    header = correction.sheet.header
    names = [name for name in (header.student, header.student_id) if name and layout.prints_name(name)]
    with blaming(layout.templates):
        parts = [env.get_template("latex/key-header.tex").render(sheet=correction.sheet, names=names)]
        for number, each in enumerate(correction.solutions, 1):
            context = template_context(env, layout, each.exercise, each.trace)
            points = Checkpoints(context["tex"], each.trace) if each.trace else None
            parts.append(env.get_template("key.jinja").render(context, number=number, checkpoints=points))
    return Markup("\n".join(parts))


def comparison_document(comparison: Comparison, layout: Layout) -> str:
    exercise = comparison.exercise
    env = environment(layout.language or exercise.style.language, layout.templates)
    with blaming(layout.templates):
        context = template_context(env, layout, exercise, comparison.traces[0])
        body = env.get_template("comparison.jinja").render(context, comparison=comparison)
    return assembled(env, layout, [Markup(body)])


def marks_document(marks: Marks, layout: Layout) -> str:
    from tracer.rendering.marks_sheet import marks_context

    env = environment(marks.language, layout.templates)
    context = template_context(env, layout, Exercise(), None)
    context |= marks_context(marks, context["tex"], html=layout.html)
    with blaming(layout.templates):
        page = env.get_template(layout.template("marked")).make_module(context)
        body = env.get_template("marks.jinja").render(context, page=page)
    return assembled(env, layout, [Markup(body)])


def part_document(name: str, layout: Layout, exercise: Exercise, **more: Any) -> Markup:
    """One template about a run, for a page or a notebook."""
    env = environment(layout.language or exercise.style.language)
    body = env.get_template(name).render(template_context(env, layout, exercise, more.get("trace")) | more)
    return Markup(assembled(env, layout, [Markup(body)]))


def assembled(env: jinja2.Environment, layout: Layout, bodies: Iterable[Markup], title: str = "") -> str:
    with blaming(layout.templates):
        frame = env.get_template(layout.template("fragment" if layout.fragment else "document"))
        latex = frame.render(bodies=bodies if layout.html else _for_tex(env, bodies), title=title)
    # The dots of a cut number also end its formula.
    return re.sub(r"(\{\\ldots\}\$?)\.\n", "\\1\n", re.sub("\n\n\n+", "\n\n", latex))


def _for_tex(env: jinja2.Environment, bodies: Iterable[Markup]) -> list[Markup]:
    """The macros for rare characters and for a paper go with the first body, since any frame, however old, prints that."""
    spelt = [Markup(spelt_out(str(body))) for body in bodies]
    if any("\\tracer" in body for body in spelt):
        spelt[0] = Markup(env.get_template("latex/characters.tex").render()) + spelt[0]
    if any("\\paper" in body for body in spelt):
        spelt[0] = Markup(env.get_template("latex/paper-commands.tex").render()) + spelt[0]
    return spelt


def _exercise_body(
    env: jinja2.Environment, layout: Layout, solution: Solution, number: int, paper: PaperParts
) -> Markup:
    def part(name: str, exercise: Exercise, trace: Trace | None, **more: Any) -> Markup:
        return Markup(env.get_template(name).render(template_context(env, layout, exercise, trace) | more))

    def worked(name: str, exercise: Exercise, trace: Trace | None, **more: Any) -> Markup:
        """Some of the working is only found now, so it has a time limit of its own."""
        if trace is None:
            return part(name, exercise, trace, **more)
        if not trace.is_withdrawn:
            seconds = time_limit(named(trace.method), trace.problem, max(exercise.timeout or SECONDS, _LEAST))
            try:
                return within(seconds, lambda: part(name, exercise, trace, **more))
            except Overdue:
                pass
            except Exception as error:
                if layout.templates or not is_algebra_failure(error):
                    raise
        return part("no-working.jinja", exercise, trace, **more)

    examples = [trace and worked("example.jinja", trace.exercise, trace) for trace in solution.examples]

    def lent(kind: str, trace: Trace) -> list[Markup]:
        """The question and its answer, in the notation of the exercise's own method."""
        context = template_context(env, layout, solution.exercise, solution.trace) | {
            "trace": trace,
            "kind": kind,
        }
        template = env.get_template("borrowed.jinja")
        return [Markup(template.render(context, is_answer=is_answer)) for is_answer in (False, True)]

    borrowed = {kind: lent(kind, trace) for kind, trace in solution.borrowed.items()}
    more = {"number": number, "examples": examples, "borrowed": borrowed}
    more |= {"room": partial(paper.room, solution)} if layout.statement else {}
    more["has_room"] = layout.statement and paper.has_room(solution.exercise)
    return worked("exercise.jinja", solution.exercise, solution.trace, **more)


def template_context(
    env: jinja2.Environment, layout: Layout, exercise: Exercise, trace: Trace | None
) -> dict[str, Any]:
    has_old_copies = _has_old_copies(env, exercise)
    # They call every objective f.
    unnamed = has_old_copies and exercise.problem and replace(exercise.problem, name="")
    notation = _notation(replace(exercise, problem=unnamed) if unnamed else exercise, trace)
    numerals = Numerals(
        exercise.decimals, "{,}" if env.globals["language"] == "fr" else ".", exercise.in_decimals
    )
    order = exercise.problem.variables if exercise.problem else ()
    names = _direction_entries(exercise.problem, notation["direction"]) if exercise.problem else {}
    names = {**names, ALONG: notation["curve_parameter"]}
    if trace and "Weighted" in trace.root:
        names[trace.root["Weighted"].weighting.c] = notation["weight"]
    names |= added_names(trace, notation) if trace else {}
    tex = Mathematics(ExpressionPrinter(numerals, notation["step"], order, names=names), notation)
    return {
        "backend": env.get_template(layout.template("macros")).make_module({"tex": tex}),
        "tex": tex,
        "draw": partial(_draw, tex),
        "exercise": exercise,
        "trace": trace,
        "detail": layout.detail or exercise.style.detail,
        "statement_only": layout.statement,
        "has_old_copies": has_old_copies,
        "wording": Words(str(env.globals["language"])),
        "question_points": question_points,
        "marked_steps": marked_steps,
        "explained": explained,
    }


def _has_old_copies(env: jinja2.Environment, exercise: Exercise) -> bool:
    """Whether edited copies of the released templates have a part in this exercise."""
    copies: Any = env.globals["old_copies"]
    return any(copy.knows(exercise.style.notation) for name, copy in copies.items() if name != "marks.jinja")


def _draw(
    tex: Mathematics, problem: Problem, names: dict[int, Markup], objective: str | None, **added: Any
) -> object:
    # NumPy is loaded only for a sheet with a figure.
    from tracer.rendering.figure.graph import graph
    from tracer.rendering.figure.overlay import Overlay
    from tracer.rendering.figure.plane import plane
    from tracer.rendering.figure.projection import projected

    if len(problem.variables) == 3:
        return projected(tex, problem, Overlay(**added))
    if len(problem.variables) == 1:
        return graph(tex, problem, Overlay(**added), objective or tex["objective"])
    return plane(tex, problem, Overlay(**added), names, objective)


def _notation(exercise: Exercise, trace: Trace | None) -> dict[str, str]:
    own = {key: str(checked_mathematics(value)) for key, value in exercise.style.notation.items()}
    checked = replace(exercise, style=replace(exercise.style, notation=own))
    notation = dict(symbols_of(checked, named(trace.method).look if trace else "lecture"))
    if exercise.problem and exercise.problem.name:
        notation["objective"] = symbol_name(exercise.problem.name)
    # A sheet adds indices and primes, which TeX refuses after others, and sets some symbols as indices.
    for role in {"objective", *own}.intersection(roles()) - {"point", "alpha1", "alpha2"}:
        if re.search("[_^']|^[A-Za-z]{2}", notation[role]):
            notation[role] = f"{{{notation[role]}}}"
    return notation


def _direction_entries(problem: Problem, direction: str) -> dict[sp.Symbol, str]:
    """The unknowns of a linear program for the direction take its letter."""
    letter = free_letter(DIRECTION_LETTERS, problem)
    numbers = range(1, len(problem.variables) + 1) if letter != direction else ()
    return {
        variable(f"{letter}{j}{mark}"): f"{direction}_{{{j}}}{mark}"
        for j in numbers
        for mark in ("", "'", "''")
    }


@contextmanager
def blaming(overrides: Path | None) -> Iterator[None]:
    """An error inside one of the user's own templates is bad input, with a line to point at."""
    try:
        yield
    except Exception as error:
        for frame in reversed(traceback.extract_tb(error.__traceback__)):
            file = Path(frame.filename)
            if (
                overrides
                and file.resolve().is_relative_to(overrides)
                and file.suffix in (".tex", ".jinja", ".html")
            ):
                cause = f"this template fails: {getattr(error, 'message', None) or error}"
                mend = "Compare it with the bundled template of the same name."
                raise InputError(cause, mend, Place(str(file), frame.lineno)) from None
        raise
