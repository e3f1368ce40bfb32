"""The numbers and the names in a problem that is given as tables."""

from typing import Any

import sympy as sp

from tracer.errors import InputError
from tracer.reading import entries
from tracer.reading.parameters_table import formula
from tracer.reading.syntax.topics import Names
from tracer.reading.toml_table import Table

LONGEST_NAME = 40


def fraction_of(names: Names, value: Any) -> sp.Expr:
    number = formula(value, names) if names else entries.number(value)
    if number.is_number and not number.is_Rational:
        raise InputError(f"`{value}` is not a fraction", 'Write it as 2, "1/3" or 0.25.')
    return number


def name_of(value: Any) -> str:
    is_text = isinstance(value, str | int) and not isinstance(value, bool)
    name = " ".join(str(value).split())
    if not is_text or not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"`{value}` is not a name", f"Give 1 to {LONGEST_NAME} characters, between quotes.")
    return name


def distinct_names(table: Table, key: str, names: list[str]) -> tuple[str, ...]:
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"in `{key}`: `{name}` stands twice", "Give each its own name.", table.place(key))
    return tuple(names)
