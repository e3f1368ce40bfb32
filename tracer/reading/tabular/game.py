"""A matrix game: what the column player pays the row player, and the names of their strategies."""

import re
from functools import partial
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.problem.model import Problem, Sense, Topic
from tracer.reading import entries
from tracer.reading.syntax.topics import Names
from tracer.reading.tabular.cells import distinct_names, fraction_of, name_of, rows_of
from tracer.reading.toml_table import Table

KEYS = ("payoff",)
OPTIONAL_KEYS = ("rows", "columns")


def read_game(table: Table, notices: list[str], names: Names) -> Problem:
    payoff = table.get("payoff", partial(_payoff, names), Matrix())
    labels = tuple(
        (key, distinct_names(table, key, table.get(key, partial(_names, key, count), [])))
        for key, count in zip(OPTIONAL_KEYS, payoff.shape, strict=True)
        if key in table.data
    )
    return Problem(Sense.MAX, sp.S.Zero, (), (), Topic.GAME, (("payoff", payoff),), labels=labels)


def _payoff(names: Names, value: Any) -> Matrix:
    mend = "Write one list for each strategy of the row player, as in [[1, 4], [5, 2]]."
    row_mend = "Give each row one entry for each strategy of the column player."
    rows = rows_of(value, _row, mend, row_mend)
    for number, row in enumerate(rows, 1):
        if any(isinstance(entry, list) for entry in row):
            raise InputError(
                f"row {number} has a pair of payoffs", "The sum is zero: give the row player's gain alone."
            )
    return Matrix([[fraction_of(names, entry) for entry in row] for row in rows])


def _row(value: list[Any] | str) -> list[Any]:
    """`1 -2` is two entries. With blanks too, a comma could be a decimal one."""
    if not isinstance(value, str):
        return value
    text = value.strip().strip("[]")
    if re.search(r"[0-9],[0-9]", text) and re.search(r"[0-9] +-?[0-9]", text):
        raise InputError(f"`{text}` can be read in two ways", "Write decimals with a point, as in 0.5.")
    return list(entries.items(text)) if "," in text else text.split()


def _names(key: str, count: int, value: Any) -> list[str]:
    found = entries.items(value)
    if len(found) != count:
        cause = f"there are {len(found)} names, and `payoff` has {count} {key if count > 1 else key[:-1]}"
        raise InputError(cause, "Give one name for each.")
    return list(map(name_of, found))
