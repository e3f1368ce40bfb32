"""Lays a typed tableau over one step of a run: its body, its objective rows and its basis."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from tracer.exact.numbers import short_decimal
from tracer.marking.claims.values import Cell
from tracer.marking.claims.words import without_markup
from tracer.marking.runs import Slot
from tracer.marking.tableaux.typed import RHS, SCALE, Row, TypedTableau, is_objective
from tracer.marking.values.matching import Written, agrees
from tracer.methods.linear.tableaux.tableau import BIG_M
from tracer.problem.plain import plain

Line = list[Cell | None]
Naming = Mapping[str, sp.Symbol]

_ZERO = Cell(sp.S.Zero)


def _times(line: Line, factor: sp.Expr) -> Line:
    if factor == 1:
        return line
    return [
        c and replace(c, value=c.value * factor if c.value.is_Rational else sp.expand(c.value * factor))
        for c in line
    ]


def _likeness(line: Line, values: Sequence[sp.Expr]) -> int:
    return sum(1 for cell, value in zip(line, values, strict=True) if cell and agrees(cell, value, False))


def _text(lines: Sequence[Line]) -> str:
    return "; ".join(" ".join(_as_typed(cell) if cell else "·" for cell in line) for line in lines)


def _as_typed(cell: Cell) -> str:
    """A decimal stays one, so that the report answers in decimals too."""
    value = cell.value
    decimal = short_decimal(value.p, value.q, cell.places) if cell.places and value.is_Rational else None
    return decimal or plain(value).replace(" ", "")


@dataclass(frozen=True)
class Laid:
    """`labels` has the variable that names each row, if one does."""

    slot: Slot
    body: Sequence[Line]
    labels: Sequence[sp.Symbol | None]
    objectives: Sequence[Line]
    ratios: Sequence[Cell | None] = ()

    @cached_property
    def written(self) -> Written:
        return Written.of_matrix(f"[{_text(self.body)}]", self.body, is_laid=True)

    @cached_property
    def basis(self) -> list[sp.Symbol] | None:
        """By its unit columns, or else by its labels."""
        units = []
        for line, label in zip(self.body, self.labels, strict=True):
            found = [
                symbol
                for j, symbol in enumerate(self.slot.columns)
                if (cell := line[j])
                and cell.value == 1
                and sum(bool((c := other[j]) and c.value != 0) for other in self.body) == 1
            ]
            found.sort(
                key=lambda s: (
                    s != label,
                    any((c := o[self.slot.columns.index(s)]) and c.value != 0 for o in self.objectives),
                )
            )
            units.append(found[0] if found else label)
        return None if None in units or not units else units

    def objective_readings(self, true: Slot) -> dict[tuple[int, int], Written]:
        """By the signs of the coefficients and of the corner. A row that is true but not yet priced out is none."""
        values = [row[0] for row in true.entries]

        def signed(line: Line, signs: tuple[int, int]) -> Line:
            return [*_times(line[:-1], signs[0]), *_times(line[-1:], signs[1])]

        conventions = ((1, 1), (-1, -1), (1, -1), (-1, 1))
        lines = [each for line in self.objectives for each in (line, *_rescaled(line, values))]
        best = max(
            lines,
            key=lambda line: max(
                _likeness(signed(line, s), values) - sum(map(bool, line)) for s in conventions
            ),
            default=None,
        )
        if best is None:
            return {}
        if all(
            _likeness(signed(best, s), values) < sum(map(bool, best)) for s in conventions
        ) and self._is_unpriced(values):
            return {}
        return {
            s: replace(Written.of_vector(f"({_text([best])})", signed(best, s), is_laid=True), signs=s)
            for s in conventions
        }

    def _is_unpriced(self, values: Sequence[sp.Expr]) -> bool:
        positions = [self.slot.columns.index(symbol) for symbol in self.basis or ()]
        for line in self.objectives:
            priced = [cell.value if cell else sp.S.Zero for cell in line]
            factors = [priced[j] for j in positions]
            for factor, row in zip(factors, self.body, strict=False):
                priced = [
                    sp.expand(a - factor * (b.value if b else 0)) for a, b in zip(priced, row, strict=True)
                ]
            shown = [j for j, cell in enumerate(line[:-1]) if cell]
            if any(factors) and any(
                all(sp.expand(s * priced[j] - values[j]) == 0 for j in shown) for s in (1, -1)
            ):
                return True
        return False

    @cached_property
    def is_half_done(self) -> bool:
        """The same equations as the run's, in the middle of a pivot."""
        if not self.body or (self.basis and all(self._is_unit(symbol) for symbol in self.basis)):
            return False
        shown = [j for j in range(len(self.body[0])) if all(line[j] for line in self.body)]
        typed = sp.Matrix([[c.value for j in shown if (c := line[j])] for line in self.body])
        true = self.slot.value[:, shown]
        return (
            all(entry.is_Rational for entry in typed)
            and len(shown) > len(self.body)
            and typed.rank() == true.rank() == typed.col_join(true).rank()
        )

    def _is_unit(self, symbol: sp.Symbol) -> bool:
        column = [line[self.slot.columns.index(symbol)] for line in self.body]
        return not any(column) or [cell.value for cell in column if cell and cell.value != 0] == [1]


def _rescaled(line: Line, values: Sequence[sp.Expr]) -> Iterator[Line]:
    """A row that was multiplied to clear its fractions."""
    pairs = [
        (cell.value, value) for cell, value in zip(line, values, strict=True) if cell and cell.value != 0
    ]
    if len(pairs) > 1 and all(typed.is_Integer and value.is_Rational for typed, value in pairs):
        factors = {abs(value / typed) for typed, value in pairs}
        if len(factors) == 1 and 0 < min(factors) < 1 and any(not value.is_Integer for _, value in pairs):
            yield _times(line, min(factors))


def laid_over(typed: TypedTableau, slot: Slot, basis: Sequence[sp.Symbol], naming: Naming) -> Laid | None:
    """The layout that fits best. None if it has not the size of a tableau of this step."""
    options = [
        option
        for lines in (_by_name(typed, slot, naming) if typed.names else _by_position(typed, slot))
        for option in _splits(typed, lines, slot, basis, naming)
    ]
    if len(options) < 2:
        return next(iter(options), None)
    return max(
        options, key=lambda each: sum(max(_likeness(line, row) for row in slot.entries) for line in each.body)
    )


def _by_name(typed: TypedTableau, slot: Slot, naming: Naming) -> Iterator[list[Line]]:
    """Each way to put the cells of every row under the run's columns, by their heading."""
    keys = {naming[name]: name for name in typed.names if name in naming}
    if 2 * len(keys) < len(typed.names) or not keys:
        return
    # In a dictionary an absent variable is zero, but an artificial one may be dropped at any time.
    zeros = dict.fromkeys((*keys, *slot.columns[: len(keys)]) if typed.is_dictionary else (), _ZERO)
    lines = []
    for row in typed.rows:
        line = [*(row.cells.get(keys.get(x, ""), zeros.get(x)) for x in slot.columns), row.cells.get(RHS)]
        scale = None if row.label in naming else row.cells.get(row.label if typed.is_dictionary else SCALE)
        is_scaled = scale and scale.value.is_Rational and scale.value
        lines.append(_times(line, 1 / abs(scale.value)) if scale and is_scaled else line)
    yield lines
    if len(keys) <= len(slot.columns) - len(slot.entries) and not typed.is_dictionary:
        # A condensed tableau may be a dictionary, with the other sign.
        yield [[*_times(line[:-1], -1), line[-1]] for line in lines]


def _by_position(typed: TypedTableau, slot: Slot) -> Iterator[list[Line]]:
    """With no heading. The right-hand side comes last or first, and other columns may stand around."""
    count, height, widths = len(slot.columns), len(slot.entries), sorted(len(row.cells) for row in typed.rows)
    median = widths[(len(widths) - 1) // 2]
    width = min((each for each in widths if each >= max(median - 1, count + 1)), default=median)
    if width > count + height + 3:
        return
    orders = []
    if width > max(count - height, 2):
        orders.append([*(j if j < width - 1 else -1 for j in range(count)), width - 1])
    if width == count + 1:
        orders.append([*range(1, count + 1), 0])
    if width > count + 1:
        orders += [[*range(1, count + 1), width - 1], list(range(count + 1))]
    if width > count + 2:
        orders.append([*range(2, count + 2), width - 1])
    for order in orders:
        yield [[row.cells.get(j) for j in order] for row in typed.rows]


def _splits(
    typed: TypedTableau, lines: list[Line], slot: Slot, basis: Sequence[sp.Symbol], naming: Naming
) -> Iterator[Laid]:
    height, rows = len(slot.entries), typed.rows
    labels = [naming.get(row.label) or naming.get(without_markup(row.label)) for row in rows]
    others = [k for k, row in enumerate(rows) if not (is_objective(row.label) and labels[k] is None)]
    if len(others) == height:
        bodies = [others]
    elif height < len(others) <= height + 2 and not typed.is_dictionary:
        bodies = [others[first : first + height] for first in (0, len(others) - height)]
    else:
        bodies = [[]] if typed.is_dictionary and len(others) < min(height, len(rows)) else []
    for body in bodies:
        objectives = [k for k in range(len(rows)) if k not in body and (body or k not in others)]
        named = [label if label in slot.columns else None for label in (labels[k] for k in body)]
        scaled = [_normalised(lines[k], label, slot, basis) for k, label in zip(body, named, strict=True)]
        ratios = [rows[k].ratio for k in body]
        yield Laid(slot, scaled, named, _objectives([(rows[k], lines[k]) for k in objectives]), ratios)


def _normalised(line: Line, label: sp.Symbol | None, slot: Slot, basis: Sequence[sp.Symbol]) -> Line:
    """A row may be scaled: its basic variable then has another coefficient than 1."""
    cells = [line[slot.columns.index(symbol)] for symbol in ([label] if label else basis)]
    factors = [cell.value for cell in cells if cell and cell.value.is_Rational and cell.value != 0]
    if len(factors) != 1 or factors[0] == 1:
        return line
    return max(
        (line, _times(line, 1 / factors[0])),
        key=lambda each: max(_likeness(each, row) for row in slot.entries),
    )


def _objectives(rows: list[tuple[Row, Line]]) -> list[Line]:
    differences = [line for row, line in rows if re.search("[cz].*-.*[cz]|δ|delta|net|bar", row.label)]
    totals = [line for row, line in rows if re.fullmatch(r"z_?\{?j?\}?", row.label)]
    if differences and totals:
        # The row of the zj only lends its corner, whose sign is then no matter of convention.
        return [[*line[:-1], line[-1] or totals[0][-1]] for line in differences]
    lines = [line for row, line in rows if not re.fullmatch(r"z_?\{?j\}?", row.label) or len(rows) == 1]
    if len(lines) == 2:
        # Big M may take a row of its own.
        pairs = (lines, lines[::-1])
        return lines + [
            [
                a and b and replace(a, value=sp.expand(a.value + BIG_M * b.value))
                for a, b in zip(*pair, strict=True)
            ]
            for pair in pairs
        ]
    return lines
