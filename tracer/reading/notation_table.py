"""The [notation] table: how a course writes its mathematics, apart from its language."""

import re
from typing import Any

from tracer.errors import InputError
from tracer.problem.notation import roles
from tracer.problem.tableau_style import CONVENTIONS, LETTERS
from tracer.reading import entries
from tracer.reading.prose import parse_prose
from tracer.reading.toml_table import Table

CHOICES = {
    "look": ("lecture", "slides", "notes", "descent", "row-zero", "z-bottom", "cj-zj", "zj-cj", "minimum"),
    "numbers": ("fractions", "decimals"),
    "transpose": ("left", "right"),
    "brackets": ("round", "square"),
    "inequalities": ("g <= 0", "g >= 0"),
    "equalities": ("plus", "minus"),
    "tableau": ("f-bottom", "z-top"),
    **CONVENTIONS,
}


def is_notation_key(key: str) -> bool:
    return key in (*CHOICES, "first_iteration", *roles(), *LETTERS)


def read_notation(table: Table) -> dict[str, str]:
    readers = (
        {key: entries.one_of(choices) for key, choices in CHOICES.items()}
        | {"first_iteration": _first_iteration}
        | dict.fromkeys(roles(), _symbol)
        | dict.fromkeys(LETTERS, _letter)
    )
    table.allow(tuple(readers))
    return {key: table.get(key, readers[key], "") for key in table.data}


def _first_iteration(value: Any) -> str:
    if str(value) not in ("0", "1"):
        raise InputError(f"iterations cannot be numbered from `{value}`", "Write 0 or 1.")
    return str(value)


def _letter(value: Any) -> str:
    if not isinstance(value, str) or not re.fullmatch("[A-Za-z]", value):
        raise InputError(f"`{value}` is not a letter", 'Give one letter, as in "s". Its indices are added.')
    return value


def _symbol(value: Any) -> str:
    latex = entries.text(value).strip().strip("$")
    spans = [span for paragraph in parse_prose(f"${latex}$") for span in paragraph]
    if [span.kind for span in spans] != ["inline"]:
        raise InputError(f"`{value}` is not one symbol", r"Write it in LaTeX, as in 'x' or '\lambda_{\max}'.")
    return spans[0].content
