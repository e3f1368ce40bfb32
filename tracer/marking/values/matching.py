"""Compares one answer with one value, in whichever order or layout the student wrote it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Any

import sympy as sp

from tracer.exact.linalg import matrix
from tracer.exact.numbers import Constant, Undecided, round_down, sign
from tracer.marking.claims.values import (
    Cell,
    Grid,
    Unreadable,
    read_constraints,
    read_grids,
    read_scalar,
    read_variables,
)
from tracer.marking.runs import Slot
from tracer.marking.values.analytic import read_analytic
from tracer.trace.quantity import Shape

LEAST_PLACES = 2
# Most of a class writes the same few values.
_REMEMBERED = 4096

Order = tuple[int, ...]


def equal(a: sp.Expr, b: sp.Expr) -> bool:
    if a.is_Rational and b.is_Rational:
        return a.p == b.p and a.q == b.q
    if a == b or a.is_infinite or b.is_infinite:
        return a == b
    gap = sp.expand(a - b)
    try:
        return (gap.is_number or gap.has(Constant)) and sign(gap) == 0
    except Undecided:
        return False


def approximates(cell: Cell, value: sp.Expr) -> bool:
    """Is it the value rounded or cut to the decimals given?"""
    if cell.leeway and value.is_number and value.is_finite and abs(cell.value - value).n() <= cell.leeway:
        return True
    if cell.places is None or not (value.is_number and value.is_finite):
        return False
    if cell.value.is_Rational and value.is_Rational:
        # In whole numbers, over the denominator q.
        (a, b), (p, q), scale = (cell.value.p, cell.value.q), (value.p, value.q), 10**cell.places
        cut = abs(p) * scale // q * (1 if p > 0 else -1)
        return bool(a * scale == cut * b or 2 * scale * abs(p * b - a * q) <= b * q)
    try:
        cut = sign(value) * round_down(abs(value), cell.places)
        return cell.value == cut or sign(2 * 10**cell.places * abs(value - cell.value) - 1) <= 0
    except Undecided:
        return False


def agrees(cell: Cell, value: sp.Expr, exact: bool) -> bool:
    return equal(cell.value, value) or (
        not exact and ((cell.places or 0) >= LEAST_PLACES or cell.leeway > 0) and approximates(cell, value)
    )


def as_float(value: sp.Expr) -> float | None:
    with suppress(TypeError, OverflowError):
        return value.p / value.q if value.is_Rational else float(value)
    return None


def is_about(cell: Cell, value: sp.Expr) -> bool:
    """Equal, or near enough for a value that was rounded on the way."""
    typed, true = as_float(cell.value), as_float(value)
    if cell.places is None or typed is None or true is None:
        return agrees(cell, value, False)
    return abs(typed - true) <= 2 * 10.0**-cell.places + abs(true) / 500


@dataclass(frozen=True)
class Match:
    """An answer laid over a slot's value. `grid` is None if the sizes differ; it holds None where nothing was typed.

    `order` is how the student's rows or columns were permuted to fit.
    """

    slot: Slot
    grid: Grid | None
    exact: bool
    order: Order | None = None

    @cached_property
    def pairs(self) -> list[tuple[Cell, sp.Expr]]:
        rows = zip(self.grid or (), self.slot.entries, strict=False)
        return [
            (cell, value) for cells, values in rows for cell, value in zip(cells, values, strict=True) if cell
        ]

    @cached_property
    def right(self) -> dict[tuple[int, ...], sp.Expr]:
        """The exact value behind each agreeing cell, by its position as typed."""
        return {cell.at: value for cell, value in self.pairs if agrees(cell, value, self.exact)}

    @property
    def wrong(self) -> list[tuple[Cell, sp.Expr]]:
        return [(cell, value) for cell, value in self.pairs if cell.at not in self.right]

    @cached_property
    def is_right(self) -> bool:
        return self.grid is not None and len(self.right) == len(self.pairs)

    def value(self, other: "Match | None" = None) -> Any:
        """The student's value, made exact wherever it stands for this value or for the `other`."""
        known = (
            {
                cell.at: value
                for cell, value in other.pairs
                if cell.at in other.right or approximates(cell, value)
            }
            if other
            else {}
        )

        def entry(cell: Cell | None, own: sp.Expr) -> sp.Expr:
            if cell is None or cell.at in self.right or approximates(cell, own):
                return own
            return known[cell.at] if cell.at in known and approximates(cell, known[cell.at]) else cell.value

        rows = zip(self.grid or (), self.slot.entries, strict=True)
        entries = [list(map(entry, cells, values)) for cells, values in rows]
        return (
            matrix(entries, len(entries[0])) if isinstance(self.slot.value, sp.MatrixBase) else entries[0][0]
        )


@dataclass(frozen=True, eq=False)
class Written:
    """A value as typed. `grids` holds the readings of a number, a vector or a matrix.

    A value that `is_laid` is already in the layout of its slot. `signs` are the factors that took its entries
    from the student's convention to the run's. One that is recast further is `quoted` as it was written.
    """

    text: str
    grids: Sequence[Grid] = ()
    is_laid: bool = False
    signs: tuple[int, ...] = (1, 1)  # Of all entries but the last, and of the last. In a set, of each entry.
    quoted: str = ""

    @classmethod
    @lru_cache(maxsize=_REMEMBERED)
    def read(cls, text: str, shape: Shape) -> "Written":
        if shape is Shape.SCALAR:
            return cls(text, [[[read_scalar(text)]]])
        return cls(text, read_grids(text, is_matrix=shape is Shape.MATRIX) if shape.is_numeric else ())

    @classmethod
    def of_vector(cls, text: str, cells: Iterable[Cell | None], *, is_laid: bool = False) -> "Written":
        return cls(text, [[[cell and replace(cell, at=(k,))] for k, cell in enumerate(cells, 1)]], is_laid)

    @classmethod
    def of_matrix(cls, text: str, rows: Grid, *, is_laid: bool = False) -> "Written":
        grid = [[c and replace(c, at=(i, j)) for j, c in enumerate(row, 1)] for i, row in enumerate(rows, 1)]
        return cls(text, [grid], is_laid)

    @property
    def cells(self) -> list[Cell]:
        """Those of its likeliest reading."""
        return [cell for row in (self.grids[0] if self.grids else ()) for cell in row if cell]

    def members(self, slot: Slot) -> tuple[Any, ...]:
        """The variables or constraints that it names, in the student's order."""
        shape = slot.quantity.shape
        named = (
            read_variables(self.text, slot.columns)
            if shape in (Shape.VARIABLE, Shape.VARIABLES)
            else read_constraints(self.text)
        )
        if len(named) > 1 and not shape.is_set:
            raise Unreadable
        return named

    def shown(self, slot: Slot) -> Any:
        """As it was read, in the student's own order."""
        shape = slot.quantity.shape
        if shape.is_analytic:
            return read_analytic(self.text, slot, lambda cell, value: False)
        if not shape.is_numeric:
            return self.members(slot) if shape.is_set else self.discrete(slot)
        size = sum(map(len, slot.entries))
        position = next((k for k, grid in enumerate(self.grids) if sum(map(len, grid)) == size), 0)
        grid = self.grids[position]
        # What was left out is shown as the run has it.
        known = slot.entries if len(grid) == len(slot.entries) else []
        rows = [
            [
                c.value if c else known[i][j] if known and j < len(known[i]) else sp.S.Zero
                for j, c in enumerate(row)
            ]
            for i, row in enumerate(grid)
        ]
        return rows[0][0] if shape is Shape.SCALAR else matrix(rows, len(rows[0]) if rows else 0)

    def discrete(self, slot: Slot, *, exact: bool = False) -> Any:
        """As the method would hold it: a set is sorted, unless the slot's has an order of its own."""
        if slot.quantity.shape.is_analytic:
            return read_analytic(self.text, slot, partial(agrees, exact=exact))
        named = self.members(slot)
        if not slot.quantity.shape.is_set:
            return named[0] if named else None
        rank = slot.columns.index if slot.quantity.shape is Shape.VARIABLES else int
        own, members = list(slot.value), list(dict.fromkeys(named))
        if own == sorted(own, key=rank) or len(own) != len(members):
            return tuple(sorted(members, key=rank))
        newcomers = [member for member in members if member not in own]
        return tuple(member if member in members else newcomers.pop(0) for member in own)


@lru_cache(maxsize=_REMEMBERED)
def match(written: Written, slot: Slot, orders: tuple[Order, ...], *, exact: bool, own_size: int) -> Match:
    """The reading that fits best; the plainest wins a tie. `orders` are those that the student has shown."""
    best = Match(slot, None, exact)
    for grid in written.grids:
        for layout in _layouts(grid, slot, own_size, written.is_laid):
            for candidate in _arrangements(layout, slot, orders, exact):
                if candidate.is_right:
                    return candidate
                if best.grid is None or len(candidate.right) > len(best.right):
                    best = candidate
    return best


def _layouts(grid: Grid, slot: Slot, own_size: int, is_laid: bool) -> Iterator[Grid]:
    quantity, values = slot.quantity, slot.entries
    size, is_vector = (len(values), len(values[0]) if values else 0), quantity.shape is Shape.VECTOR
    readings: list[Grid] = [grid]
    if is_laid:
        pass
    elif quantity.z_layout and is_vector:
        negated = [[row[0] and -row[0]] for row in grid]
        readings += [negated, negated[1:]]
    elif quantity.z_layout:
        readings.append(
            [row[1:] for row in grid] if all(row[0] and row[0].value == 0 for row in grid) else grid
        )
    if quantity.shape is Shape.MATRIX and 1 in size:
        readings.append(list(zip(*grid, strict=True)))
    if is_vector and quantity.slacks_optional and len(grid) == own_size:
        readings.append([*grid, *[[None]] * (size[0] - own_size)])
    if is_vector and len(grid) == sum(row[0] is not sp.oo for row in values):
        # Ratios are often listed only for the rows that have one.
        typed = iter(grid)
        readings.append([[None] if row[0] is sp.oo else next(typed) for row in values])
    yield from (each for each in readings if (len(each), len(each[0]) if each else 0) == size)


def _arrangements(grid: Grid, slot: Slot, orders: Sequence[Order], exact: bool) -> Iterator[Match]:
    yield Match(slot, grid, exact)
    quantity = slot.quantity
    if not (quantity.rows or quantity.columns):
        return
    flip = (lambda rows: list(zip(*rows, strict=True))) if quantity.columns else list
    lines = flip(grid)

    def arranged(order: Order) -> Match:
        full = (*order, *range(len(order), len(lines)))
        return Match(slot, flip([lines[k] for k in full]), exact, order)

    yield from (arranged(order) for order in orders if len(order) <= len(lines))
    if quantity.shape is Shape.MATRIX:
        # A matrix shows its own order, as long as most of it is recognisable.
        guess = arranged(_likeliest_order(lines, flip(slot.entries), exact))
        if 4 * len(guess.wrong) < len(guess.pairs):
            yield guess


def _likeliest_order(lines: Sequence[Any], values: Sequence[Any], exact: bool) -> Order:
    """For each true line, the typed line that is most like it."""
    likeness = [
        (
            -sum(agrees(cell, entry, exact) for cell, entry in zip(line, value, strict=True) if cell),
            i != k,
            i,
            k,
        )
        for i, value in enumerate(values)
        for k, line in enumerate(lines)
    ]
    order: dict[int, int] = {}
    for _, _, i, k in sorted(likeness):
        if i not in order and k not in order.values():
            order[i] = k
    return tuple(order[i] for i in range(len(values)))
