"""What every format describes: rows and columns, with exact decimals."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

import sympy as sp

from tracer.errors import InputError, Place
from tracer.problem.model import Constraint, Problem, Relation, Sense, variable
from tracer.problem.names import natural_order
from tracer.reading.syntax.expressions import MAX_DIGITS
from tracer.reading.syntax.parser import check_size, parse_problem

# A term's variables: none for the constant, two for a product.
Terms = dict[tuple[str, ...], Fraction]
# None is no limit.
Limit = Fraction | None

_INFINITE = 10**20
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD]([-+]?\d+))?", re.ASCII)


def special_error(place: Place) -> InputError:
    mend = "Model this with binary variables, or remove it."
    return InputError("semi-continuous variables and special ordered sets are not supported", mend, place)


def decimal(text: str, place: Place) -> Fraction:
    if (value := _decimal(text)) is None:
        mend = f"Write it like -1.5 or 2e3, within {MAX_DIGITS} digits."
        raise InputError(f"`{text[:40]}` is not a number that can be used", mend, place)
    return value


@lru_cache(maxsize=4096)
def _decimal(text: str) -> Fraction | None:
    found = _NUMBER.fullmatch(text) if len(text) <= MAX_DIGITS else None
    return (
        Fraction(text.lower().replace("d", "e")) if found and abs(int(found[1] or 0)) <= MAX_DIGITS else None
    )


def limit(text: str, side: int, place: Place) -> Limit:
    """A lower limit if `side` is −1, and an upper one if it is 1. From 10²⁰ on, solvers mean infinity."""
    is_word = text.lower().lstrip("+-") in ("inf", "infinity")
    value = Fraction(-_INFINITE if text.startswith("-") else _INFINITE) if is_word else decimal(text, place)
    if value * side <= -_INFINITE:
        raise InputError(f"no value can meet the limit `{text}`", "Check its sign.", place)
    return None if value * side >= _INFINITE else value


@dataclass
class Row:
    terms: Terms = field(default_factory=dict)
    low: Limit = None
    high: Limit = None

    def add(self, names: tuple[str, ...], value: Fraction) -> None:
        self.terms[names] = self.terms[names] + value if names in self.terms else value


@dataclass
class Program:
    """In every format a column is non-negative until a bound says otherwise."""

    sense: Sense = Sense.MIN
    objective: Row = field(default_factory=Row)
    rows: list[Row] = field(default_factory=list)
    columns: dict[str, Row] = field(default_factory=dict)
    # Where each column first appears, and where a number stands as a term of its own.
    places: dict[str, Place] = field(default_factory=dict)
    constants: dict[str, Place] = field(default_factory=dict)
    integers: set[str] = field(default_factory=set)

    def declare_whole(self, name: str, place: Place, *, is_binary: bool) -> Row:
        if name not in self.columns:
            raise InputError(f"`{name[:40]}` is not a variable of the problem", "Check its spelling.", place)
        self.integers.add(name)
        column = self.columns[name]
        if is_binary:
            column.low = max(column.low or Fraction(0), Fraction(0))
            column.high = Fraction(1) if column.high is None else min(column.high, Fraction(1))
        return column

    def column(self, name: str, place: Place) -> Row:
        if name not in self.columns:
            self.columns[name] = Row({(name,): Fraction(1)}, Fraction(0))
            self.places[name] = place
            check_size(len(self.columns), 0, place)
        return self.columns[name]

    def row(self, place: Place) -> Row:
        self.rows.append(Row())
        check_size(0, len(self.rows), place)
        return self.rows[-1]

    def problem(self, place: Place, notices: list[str]) -> Problem:
        if not self.columns:
            raise InputError("the file has no variable", "Check that it is complete.", place)
        names = sorted(self.columns, key=lambda name: natural_order(name[:200]))
        symbols = {name: variable(name) for name in names}
        if not _read_back(names):
            symbols = {name: variable(f"x{j}") for j, name in enumerate(self.columns, 1)}
            shown = ", ".join(f"{symbol} is `{name[:40]}`" for name, symbol in list(symbols.items())[:10])
            notices.append(
                f"{place}: some names cannot stand in a formula, so the columns are called x1, x2... in their order:"
                f" {shown}{'...' if len(symbols) > 10 else '.'}"
            )

        def expression(row: Row) -> sp.Expr:
            return sp.Add(
                *(sp.Mul(sp.Rational(c), *map(symbols.__getitem__, term)) for term, c in row.terms.items())
            )

        constraints = []
        for row in (*self.rows, *map(self.columns.__getitem__, symbols)):
            sides = (
                [(Relation.EQ, row.low)]
                if row.low == row.high
                else [(Relation.GE, row.low), (Relation.LE, row.high)]
            )
            left = expression(row)
            constraints += [
                Constraint(left, relation, sp.Rational(end)) for relation, end in sides if end is not None
            ]
        integers = tuple(symbol for name, symbol in symbols.items() if name in self.integers)
        objective, variables = expression(self.objective), tuple(symbols.values())
        # A column loses its lower bound only where the file says so.
        free = tuple(symbol for name, symbol in symbols.items() if self.columns[name].low is None)
        return Problem(self.sense, objective, tuple(constraints), variables, integers=integers, free=free)


def _read_back(names: list[str]) -> bool:
    with suppress(InputError):
        if all(re.fullmatch(r"\w{1,40}", name) for name in names):
            text = f"min {' + '.join(names)}\n" + "".join(f"{name} >= 0\n" for name in names)
            return [symbol.name for symbol in parse_problem(text).variables] == names
    return False
