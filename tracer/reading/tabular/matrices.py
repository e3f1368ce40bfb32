"""A problem given by its matrices: ½·ᵗx·Q·x + ᵗc·x, under constraints that compare A·x with b."""

from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from tracer.errors import InputError
from tracer.problem.model import Constraint, Problem, Relation, Sense, Topic, linear_form, variable
from tracer.reading import entries
from tracer.reading.syntax.parser import check_size
from tracer.reading.toml_table import Table

MATRIX_KEYS = ("A", "b", "c", "Q", "sense", "relations", "lower", "upper")

Rows = list[tuple[sp.Expr, ...]]
_SPELLINGS = {"≤": "<=", "≥": ">=", "==": "=", "=<": "<=", "=>": ">="}


def matrix_problem(table: Table, notices: list[str]) -> Problem:
    A, Q = (table.get(key, _rows, Rows()) for key in ("A", "Q"))
    b, c = (table.get(key, _entries, tuple[sp.Expr, ...]()) for key in ("b", "c"))
    in_decimals = entries.has_decimals([table.data.get(key) for key in MATRIX_KEYS])
    if not c and not Q:
        if not table.has_method_for(Topic.MATRICES):
            raise InputError("the objective is missing", "Give `c`, `Q` or both.", table.place("A"))
        givens = tuple((key, sp.ImmutableMatrix(value)) for key, value in (("A", A), ("b", b)) if value)
        return Problem(Sense.MIN, sp.S.Zero, (), (), Topic.MATRICES, givens, in_decimals=in_decimals)
    x = tuple(variable(f"x{j}") for j in range(1, len(c or Q) + 1))
    if Q:
        _check_shape(table, "Q", Q, (len(x), len(x)))
    if A or b:
        _check_shape(table, "A", A, (len(b), len(x)))
    constraints = (*_constraints(table, A, b, x), *_bounds(table, x))
    guesses = {"sense": 'sense = "min"', "relations": 'relations = "<="' * bool(b)}
    if taken := [guess for key, guess in guesses.items() if key not in table.data and guess]:
        notices.append(f"{table.place('c' if c else 'Q')}: read with {' and '.join(taken)}.")
    sense = Sense(table.get("sense", entries.one_of(list(Sense)), "min"))
    terms = (entry * x[i] * x[j] / 2 for i, row in enumerate(Q) for j, entry in enumerate(row) if entry)
    objective = sp.Add(*terms, linear_form(list(c), x) if c else 0)
    # `lower` speaks of every variable, so one that it leaves unbounded is meant to be free.
    free = x if "lower" in table.data and not Q else ()
    return Problem(sense, objective, constraints, x, in_decimals=in_decimals, free=free)


def _check_shape(table: Table, key: str, rows: Rows, shape: tuple[int, int]) -> None:
    if (len(rows), len(rows[0]) if rows else 0) != shape:
        mend = f"Give it {shape[0]} rows of {shape[1]} entries, to match {'`b` and ' * (key == 'A')}the objective."
        raise InputError(f"`{key}` does not have the right size", mend, table.place(key))


def _constraints(
    table: Table, A: Rows, b: tuple[sp.Expr, ...], x: tuple[sp.Symbol, ...]
) -> Iterator[Constraint]:
    relations = table.get("relations", _each(_relation, len(b)), [Relation.LE] * len(b))
    for row, relation, right in zip(A, relations, b, strict=True):
        yield Constraint(linear_form(list(row), x), relation, right)


def _bounds(table: Table, x: tuple[sp.Symbol, ...]) -> Iterator[Constraint]:
    for key, relation in (("lower", Relation.GE), ("upper", Relation.LE)):
        for symbol, bound in zip(x, table.get(key, _each(_bound, len(x)), [None] * len(x)), strict=True):
            if bound is not None:
                yield Constraint(symbol, relation, bound)


def _entries(value: Any) -> tuple[sp.Expr, ...]:
    items = entries.items(value)
    check_size(len(items), 0, None)
    return entries.point(items)


def _rows(value: Any) -> Rows:
    lines = value.strip().strip("[]").replace("\n", ";").split(";") if isinstance(value, str) else value
    if not isinstance(lines, list) or not all(isinstance(line, list | str) for line in lines):
        raise InputError("this is not a matrix", 'Write it as [[1, 2], [3, 4]] or "1 2; 3 4".')
    lines = [entries.items(line) for line in lines if entries.items(line)]
    check_size(max(map(len, lines), default=0), len(lines), None)
    if len({len(line) for line in lines}) > 1:
        raise InputError("the rows have different lengths", "Give each row one entry for each variable.")
    return list(map(entries.point, lines))


def _each(read: Callable[[Any], Any], count: int) -> Callable[[Any], list[Any]]:
    def for_all(value: Any) -> list[Any]:
        values = value if isinstance(value, list) else [value] * count
        if len(values) != count:
            raise InputError(f"there are {len(values)} entries", f"Give one for all, or {count}.")
        return list(map(read, values))

    return for_all


def _relation(value: Any) -> Relation:
    return Relation(entries.one_of(list(Relation))(_SPELLINGS.get(str(value), value)))


def _bound(value: Any) -> sp.Expr | None:
    return (
        None
        if str(value).lower().lstrip("+-") in ("inf", "infinity", "none", "free")
        else entries.number(value)
    )
