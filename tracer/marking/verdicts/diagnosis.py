"""Names the slip that a wrong answer shows."""

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from tracer.exact.numbers import Undecided
from tracer.marking.claims.values import Cell
from tracer.marking.report import Remark
from tracer.marking.runs import Slot
from tracer.marking.values.matching import Match, Written, approximates, equal
from tracer.trace.hints import Hint
from tracer.trace.quantity import Shape
from tracer.trace.steps import Step


def usual_slips(slot: Slot, step: Step, answer: Any, found: Match | None) -> Iterator[Remark]:
    """Those that the quantity declares. One that does not apply to this step or answer is passed over."""
    for slip in slot.quantity.slips:
        with suppress(KeyError, ValueError, TypeError, Undecided):
            if (slip.when and slip.when(step, answer)) or (
                slip.gives and found and _is(found, slip.gives(step))
            ):
                yield Remark(slip.hint)


def _is(found: Match, value: Any) -> bool:
    return Match(replace(found.slot, value=value), found.grid, exact=False).is_right


def numeric(written: Written, found: Match, wrong: list[tuple[Cell, sp.Expr]], step: Step) -> list[Remark]:
    slot = found.slot
    if found.grid is None:
        return [_size(written, slot)]
    if all(approximates(cell, value) for cell, value in wrong):
        return [Remark(Hint.EXACT if found.exact else Hint.MORE_DIGITS)]
    remark = next(usual_slips(slot, step, found.value(), found), None) or _pattern(found, wrong)
    remarks = [remark] if remark else []
    if len(wrong) == 1 and len(found.pairs) > 1:
        remarks.append(Remark(Hint.ONE_CELL, (f"({', '.join(map(str, wrong[0][0].at))})",)))
    return remarks or reminder(slot, step.quantities)


def reminder(slot: Slot, names: Collection[str]) -> list[Remark]:
    """`names` are those of the method's quantities, and a formula speaks of no others."""
    formula = slot.quantity.formula
    if "α₂" in formula and "alpha2" not in names:
        formula = formula.replace("α₂", "α") if {"alpha", "d"} <= {*names} else ""
    return (
        [Remark(formula) if isinstance(formula, Hint) else Remark(Hint.FORMULA, (formula,))]
        if formula
        else []
    )


def _size(written: Written, slot: Slot) -> Remark:
    def size(grid: Any) -> str:
        return (
            f"{len(grid)} × {len(grid[0]) if grid else 0}"
            if slot.quantity.shape is Shape.MATRIX
            else str(len(grid))
        )

    grid, values = written.grids[0], slot.entries
    turned = list(zip(*grid, strict=True))
    if (
        slot.quantity.shape is Shape.MATRIX
        and size(turned) == size(values)
        and Match(slot, turned, False).is_right
    ):
        return Remark(Hint.TRANSPOSE)
    return Remark(Hint.SIZE, (size(grid), size(values)))


def _pattern(found: Match, wrong: list[tuple[Cell, sp.Expr]]) -> Remark | None:
    value = found.slot.value
    is_square = isinstance(value, sp.MatrixBase) and value.is_square
    if is_square and _is(found, value.T):
        return Remark(Hint.TRANSPOSE)
    if all(equal(-cell.value, entry) or approximates(-cell, entry) for cell, entry in wrong):
        return Remark(Hint.SIGN)
    if all(cell.value * entry == 1 for cell, entry in wrong):
        return Remark(Hint.RECIPROCAL)
    typed, true = (
        sorted(map(str, side)) for side in zip(*((c.value, v) for c, v in found.pairs), strict=True)
    )
    if typed == true:
        return Remark(Hint.ORDER)
    factors = {
        cell.value / entry if entry != 0 else None
        for cell, entry in found.pairs
        if cell.value != 0 or entry != 0
    }
    if len(wrong) > 1 and len(factors) == 1 and not factors & {None, 0}:
        return Remark(Hint.MULTIPLE)
    return None


def discrete(slot: Slot, step: Step, answer: Any) -> list[Remark]:
    if remark := next(usual_slips(slot, step, answer, None), None):
        return [remark]
    if not slot.quantity.shape.is_set:
        return (
            reminder(slot, step.quantities) if slot.quantity.shape.is_analytic else [Remark(Hint.NOT_ALLOWED)]
        )
    if slot.quantity.shape is Shape.POINTS and len(answer) == len(slot.value) == 1:
        typed, true = list(answer[0]), list(slot.value[0])
        places = [k for k, pair in enumerate(zip(typed, true, strict=False), 1) if not equal(*pair)]
        if len(typed) == len(true) > 1 and len(places) == 1:
            return [Remark(Hint.ONE_CELL, (f"({places[0]})",))]
        if Counter(typed) == Counter(true):
            return [Remark(Hint.ORDER)]
    if slot.legal is None:
        return [
            Remark(Hint.MEMBERS, (len(set(slot.value) - set(answer)), len(set(answer) - set(slot.value))))
        ]
    return [
        Remark(Hint.NOT_A_BASIS)
        if len(answer) == len(slot.value)
        else Remark(Hint.SIZE, (len(answer), len(slot.value)))
    ]
