"""Lays reduced costs under the columns of a step, whichever of them are written and in either sign."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from tracer.marking.answers.readings import Readings, value_text
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Cell, Unreadable, read_cell
from tracer.marking.runs import Slot
from tracer.marking.tableaux.layouts import Naming
from tracer.marking.tableaux.typed import variable_name
from tracer.marking.values.matching import Written, agrees
from tracer.trace.quantity import Shape

REDUCED_COSTS = "reduced_costs"


@dataclass(frozen=True, eq=False)
class CostsByColumn(Claim):
    """`columns` has the number or the name of the variable of each entry."""

    columns: tuple[str, ...] = ()


def cost_readings(claim: Claim, slot: Slot, basis: Sequence[sp.Symbol], naming: Naming) -> Readings:
    """As cⱼ − zⱼ and as zⱼ − cⱼ. The zeros of the basic variables may be left out."""
    text = value_text(claim)
    if not is_numeric(text):
        return {}
    try:
        text = "; ".join(claim.listed) if claim.listed and len(members(text)) == 1 else text
        grid = (
            Written.read(text, Shape.VECTOR).grids[0]
            if text[0] in "([" or ";" in text
            else [[read_cell(text)]]
        )
    except Unreadable:
        return {}
    cells = [row[0] for row in grid if row[0]]
    readings = {}
    for side in (1, -1):
        signed = [cell if side > 0 else -cell for cell in cells]
        if places := _places(claim, signed, slot, basis, naming):
            laid = dict(zip(places, signed, strict=True))
            readings[side] = Written.of_vector(text, map(laid.get, range(len(slot.value))), is_laid=True)
    return dict(readings.items())


def _places(
    claim: Claim, cells: Sequence[Cell], slot: Slot, basis: Sequence[sp.Symbol], naming: Naming
) -> list[int]:
    columns, others = slot.columns, [j for j, symbol in enumerate(slot.columns) if symbol not in basis]
    if isinstance(claim, CostsByColumn):
        symbols = [naming.get(variable_name(name)) for name in claim.columns]
        places = [
            int(name) - 1 if name.isdigit() else columns.index(symbol) if symbol in columns else -1
            for name, symbol in zip(claim.columns, symbols, strict=True)
        ]
        return places if all(0 <= j < len(columns) for j in places) else []
    if len(cells) == len(columns):
        return list(range(len(columns)))
    if len(cells) > len(others):
        return []
    # The leaving variable may have taken the entering one's place, and artificial ones may have gone.
    left, found = others[: len(cells)], {}
    for is_in_place in (True, False):
        for k, cell in enumerate(cells):
            fitting = [
                j for j in left if agrees(cell, slot.value[j], False) and (j == others[k] or not is_in_place)
            ]
            if fitting and k not in found:
                found[k] = left.pop(left.index(fitting[0]))
    if len(cells) < len(others) and left:
        return []
    return [found[k] if k in found else left.pop(0) for k in range(len(cells))]
