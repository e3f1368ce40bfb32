"""The numbers and the names in a problem that is given as tables."""

import re
from collections.abc import Callable
from typing import Any

import sympy as sp

from tracer.errors import InputError
from tracer.reading import entries
from tracer.reading.parameters_table import formula
from tracer.reading.syntax.topics import Names
from tracer.reading.toml_table import Table

LONGEST_NAME = 40
MOST_LINES = 30


def rows_of(value: Any, cells: Callable[[Any], list[Any]], mend: str, row_mend: str) -> list[list[Any]]:
    """Of a table given as lists or as text. `cells` cuts a row up, and `row_mend` is for rows of unequal length."""
    if isinstance(value, str):
        lines = re.split(r"[;\n]|\]\s*,?\s*\[", value.strip().strip("[] \n"))
        value = [line for line in lines if line.strip()]
    if not isinstance(value, list) or not value or not all(isinstance(row, list | str) for row in value):
        raise InputError("this is not a table", mend)
    rows = list(map(cells, value))
    for number, row in enumerate(rows, 1):
        if not row or len(row) != len(rows[0]):
            cause = f"row {number} has {len(row)} entries" + f", and row 1 has {len(rows[0])}" * (number > 1)
            raise InputError(cause, row_mend)
    if max(len(rows), len(rows[0])) > MOST_LINES:
        cause = f"the table has {len(rows)} rows and {len(rows[0])} columns"
        raise InputError(cause, f"Keep to {MOST_LINES} of each.")
    return rows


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
