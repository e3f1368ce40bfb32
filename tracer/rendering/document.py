"""A solved sheet as LaTeX."""

import re
import tomllib
import traceback
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2
import sympy as sp
from markupsafe import Markup

from tracer.errors import InputError, Place
from tracer.files import bundled
from tracer.marking.report import Item, Marks
from tracer.methods.registry import named
from tracer.methods.solving import Correction, Solution
from tracer.problem.exercise import Exercise, Header
from tracer.rendering.environment import environment
from tracer.rendering.escaping import checked_mathematics, settable
from tracer.rendering.expressions import ExpressionPrinter
from tracer.rendering.marks import Words, by_step
from tracer.rendering.mathematics import Mathematics
from tracer.rendering.numerals import Numerals
from tracer.trace.steps import Trace


@dataclass(frozen=True)
class Layout:
    """What to print, and how. `language` and `detail` override the file's."""

    language: str | None = None
    detail: str | None = None
    statement: bool = False
    fragment: bool = False
    templates: Path | None = None
    engine: str | None = None


def latex_document(correction: Correction, layout: Layout) -> str:
    env = environment(layout.language or correction.sheet.style.language, layout.templates)
    bodies = (exercise_body(env, layout, each, k) for k, each in enumerate(correction.solutions, 1))
    return assembled(env, layout, correction.sheet.header, bodies)


def marks_document(marks: Marks, layout: Layout) -> str:
    env = environment(marks.language, layout.templates)
    context = _context(env, layout, Exercise(), None)
    more = {
        "marks": marks,
        "steps": by_step(marks),
        "words": Words(marks.language),
        "safe": settable,
        "exact": sp.Rational,
    }
    body = (
        Markup(env.get_template(name).render(context | more, boxed=partial(_boxed, context["tex"])))
        for name in ["marks.jinja"]
    )
    return assembled(env, layout, Header(), body)


def _boxed(tex: Mathematics, item: Item) -> list[list[Markup]]:
    """The student's entries, with a box round each wrong one."""
    wrong = {(*cell, 1)[:2] for cell in item.cells or ()}
    return [
        [
            Markup(rf"\boxed{{\textstyle {tex(entry)}}}") if (i, j) in wrong else tex(entry)
            for j, entry in enumerate(row, 1)
        ]
        for i, row in enumerate(item.value.tolist(), 1)
    ]


def assembled(env: jinja2.Environment, layout: Layout, header: Header, bodies: Iterable[Markup]) -> str:
    """`bodies` are rendered here, so that a fault in one of the user's templates is reported as such."""
    try:
        template = env.get_template("latex/fragment.tex" if layout.fragment else "latex/document.tex")
        latex = template.render(header=header, exercises=list(bodies))
    except Exception as error:
        raise _blame_override(error, layout.templates) from None
    return re.sub(r"\n{3,}", "\n\n", latex)


def exercise_body(env: jinja2.Environment, layout: Layout, solution: Solution, number: int) -> Markup:
    def part(name: str, exercise: Exercise, trace: Trace | None, **more: Any) -> Markup:
        return Markup(env.get_template(name).render(_context(env, layout, exercise, trace) | more))

    examples = [trace and part("example.jinja", trace.exercise, trace) for trace in solution.examples]
    return part("exercise.jinja", solution.exercise, solution.trace, number=number, examples=examples)


def _context(
    env: jinja2.Environment, layout: Layout, exercise: Exercise, trace: Trace | None
) -> dict[str, Any]:
    notation = _notation(exercise, trace)
    numerals = Numerals(exercise.decimals, "{,}" if env.globals["language"] == "fr" else ".")
    order = trace.problem.variables if trace else ()
    tex = Mathematics(ExpressionPrinter(numerals, notation["step"], order), notation)
    return {
        "backend": env.get_template("latex/macros.tex").make_module({"tex": tex}),
        "tex": tex,
        "draw": partial(_draw, tex),
        "exercise": exercise,
        "trace": trace,
        "detail": layout.detail or exercise.style.detail,
        "statement_only": layout.statement,
    }


def _draw(tex: Mathematics, *args: Any, **kwargs: Any) -> object:
    from tracer.rendering.figure.plane import draw  # NumPy is loaded only for a sheet with a figure.

    return draw(tex, *args, **kwargs)


@cache
def _looks() -> dict[str, dict[str, str]]:
    return tomllib.loads((bundled("templates") / "looks.toml").read_text(encoding="utf-8"))


def _notation(exercise: Exercise, trace: Trace | None) -> dict[str, str]:
    own = {key: str(checked_mathematics(value)) for key, value in exercise.style.notation.items()}
    look = own.get("look") or (named(trace.method).look if trace else "lecture")
    return _looks()[look] | own


def _blame_override(error: Exception, overrides: Path | None) -> Exception:
    """An error inside one of the user's own templates is bad input, with a line to point at."""
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    for file, line in reversed(frames):
        if (
            overrides
            and Path(file).resolve().is_relative_to(overrides.resolve())
            and not file.endswith(".py")
        ):
            cause = f"this template fails: {getattr(error, 'message', None) or error}"
            return InputError(
                cause, "Compare it with the bundled template of the same name.", Place(file, line)
            )
    return error
