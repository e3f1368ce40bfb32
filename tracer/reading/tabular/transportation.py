"""A transportation problem: a table of unit costs, what each source has and what each destination wants."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError
from tracer.problem.model import Problem, Sense, Topic
from tracer.problem.tabular import route_variable
from tracer.reading import entries
from tracer.reading.syntax.topics import Names
from tracer.reading.tabular.cells import distinct_names, fraction_of, name_of, rows_of
from tracer.reading.toml_table import Table

KEYS = ("costs", "supply", "demand")
OPTIONAL_KEYS = ("sources", "destinations", "sense", "plan")

_FORBIDDEN = re.compile(r"(?i)[+-]?(?:m|inf|infinity|infini|∞)|[x×*]|[-–—]+|forbidden|interdit")
_NOTHING = re.compile(r"[-–—.]*")


def read_transport(table: Table, notices: list[str], names: Names) -> Problem:
    sense = Sense(table.get("sense", entries.one_of(list(Sense)), "min"))
    costs = table.get("costs", partial(_rows, partial(_cost, names, sense)), Matrix())
    givens = {"costs": costs}
    labels = {}
    for key, label, count, line in (
        ("supply", "sources", costs.rows, "row"),
        ("demand", "destinations", costs.cols, "column"),
    ):
        read = partial(_list, count, line)
        givens[key] = Matrix(table.get(key, partial(read, partial(_amount, names)), []))
        if label in table.data:
            labels[label] = distinct_names(table, label, table.get(label, partial(read, name_of), []))
    if "plan" in table.data:
        givens["plan"] = table.get("plan", partial(_rows, partial(_shipped, names)), Matrix())
    routes = (route_variable(i, j, costs.shape) for i in range(costs.rows) for j in range(costs.cols))
    return Problem(
        sense,
        sp.S.Zero,
        (),
        tuple(routes),
        Topic.TRANSPORT,
        tuple(givens.items()),
        labels=tuple(labels.items()),
    )


def _items(value: Any) -> list[Any]:
    """Between blanks, a dash is an entry and no subtraction."""
    is_spaced = isinstance(value, str) and not re.search("[,;]", value)
    return value.strip().strip("[]()").split() if is_spaced else entries.items(value)


def _rows(read: Callable[[Any], sp.Expr], value: Any) -> Matrix:
    mend = "Write one list for each source, as in [[1, 2], [3, 4]]."
    row_mend = 'Give each row one entry for each destination; "M" forbids a route.'
    return Matrix([[read(entry) for entry in row] for row in rows_of(value, _items, mend, row_mend)])


def _list(count: int, line: str, read: Callable[[Any], Any], value: Any) -> list[Any]:
    found = entries.items(value)
    if len(found) != count:
        cause = f"there are {len(found)} entries, and `costs` has {count} {line}{'s' * (count > 1)}"
        raise InputError(cause, f"Give one for each {line}. A row is a source, and a column a destination.")
    return list(map(read, found))


def _cost(names: Names, sense: Sense, value: Any) -> sp.Expr:
    word = str(value).strip()
    if word in names or not _FORBIDDEN.fullmatch(word):
        try:
            return fraction_of(names, value)
        except InputError as error:
            raise InputError(error.cause, f'{error.mend} "M" forbids a route.') from None
    if sense is Sense.MIN and re.match(r"-[^-]", word):
        raise InputError(f"a cost of `{value}` has no meaning", 'Write "M" to forbid the route.')
    return sp.oo


def _amount(names: Names, value: Any) -> sp.Expr:
    amount = fraction_of(names, value)
    if amount.is_Rational and amount < 0:
        raise InputError(f"`{value}` is negative", "Give amounts of 0 or more.")
    return amount


def _shipped(names: Names, value: Any) -> sp.Expr:
    return sp.S.Zero if _NOTHING.fullmatch(str(value).strip()) else _amount(names, value)
