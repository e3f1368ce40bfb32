"""What marks.jinja is given."""

from functools import partial
from typing import Any

import sympy as sp
from markupsafe import Markup

from tracer.marking.report import Item, Marks, Verdict
from tracer.rendering.escaping import checked_mathematics, escape_text
from tracer.rendering.marked_text import passages
from tracer.rendering.marks import (
    Phrase,
    Words,
    account,
    by_step,
    entries,
    is_in_decimals,
    plain_value,
    shortened,
)
from tracer.rendering.marks_notation import in_course_notation, symbol_of
from tracer.rendering.mathematics import Mathematics
from tracer.rendering.typewriter import breakable, typewritten


def marks_context(marks: Marks, tex: Mathematics, *, html: bool) -> dict[str, Any]:
    marks = in_course_notation(marks)
    return {
        "marks": marks,
        "words": Words(marks.language),
        "Phrase": Phrase,
        "passages": passages(marks),
        "account": account(marks),
        "safe": escape_text if html else breakable,
        "typewritten": typewritten,
        "shortened": shortened,
        "symbol": lambda item: checked_mathematics(symbol_of(item.name, item.notation)),
        "shows_value": _shows_value,
        "is_in_decimals": is_in_decimals,
        "boxed": partial(_boxed, tex),
        "decimals": partial(_decimals, tex),
        # For users' copies of the older template.
        "steps": by_step(marks),
        "exact": sp.Rational,
    }


def _shows_value(item: Item) -> bool:
    """A right tableau is not printed twice, and no page can hold a value of any length."""
    if item.value is None or len(plain_value(item.value, item.shape)) > 600:
        return False
    is_large = isinstance(item.value, sp.MatrixBase) and item.value.cols > 3
    return not (is_large and item.span and item.verdict is Verdict.CORRECT)


def _decimals(tex: Mathematics, value: Any) -> list[list[Markup]]:
    return [
        [tex.decimal(entry) if entry.is_number and entry.is_real else tex(entry) for entry in row]
        for row in entries(value)
    ]


def _boxed(tex: Mathematics, item: Item) -> list[list[Markup]]:
    """The student's entries, with a box round each wrong one."""
    wrong = {(*cell, 1)[:2] for cell in item.cells or ()}
    exact = [[tex(entry) for entry in row] for row in entries(item.value)]
    return [
        [
            Markup(rf"\boxed{{\textstyle {entry}}}") if (i, j) in wrong else entry
            for j, entry in enumerate(row, 1)
        ]
        for i, row in enumerate(_decimals(tex, item.value) if is_in_decimals(item) else exact, 1)
    ]
