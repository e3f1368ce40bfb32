"""The simplex tableaux in the work on a game, read as those of a linear program that stands alone."""

from dataclasses import replace

import sympy as sp

from tracer.marking.claims.claim import Claim
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.tables import bare, is_number
from tracer.marking.context import Context
from tracer.marking.readers.steps import StepsReader
from tracer.marking.runs import Key, Steered
from tracer.marking.tableaux.slack_names import Columns
from tracer.marking.values.entries import Entry, read_entry

_INNER = ("linear program",)
_BEFORE = (("dominance",), _INNER)
_OF_THE_PIVOTS = ("basis", "tableau", "objective_row", "entering", "leaving")
_FURTHEST_SHIFT = 12


def tableau_entries(found: dict[Key, Entry], context: Context, written: ExerciseText) -> dict[Key, Entry]:
    """Only if they are those of the column player's program, with a shift that their numbers show."""
    shift = _shift_shown(context.steer(found)[0], written)
    if shift is None:
        return {}
    before = {key: entry for key, entry in ({shift.key: shift} | found).items() if key[0] in _BEFORE}

    def steer(entries: dict[Key, Entry]) -> tuple[Steered, Steered]:
        true, own = context.steer(before | _nested(entries))
        return _alone(true), _alone(own)

    truth = context.steer(before)[0]
    step, alone = truth.step_at(_INNER), _alone(truth)
    problem = step["Reading"].program.problem
    inner = replace(
        context,
        problem=problem,
        setting=replace(context.setting, own_size=len(problem.variables)),
        columns=Columns(step, next(iter(alone.slots.values())).columns),
        truth=alone,
        steer=steer,
        is_settled=False,
    )
    reader = StepsReader(inner, written)
    reader.read()
    return before | {
        key: each for key, each in _nested(reader.found.entries).items() if key[1] in _OF_THE_PIVOTS
    }


def _shift_shown(truth: Steered, written: ExerciseText) -> Entry | None:
    slot = truth.slots.get((_INNER, "shift"))
    if slot is None:
        return None
    table = truth.step_at(_INNER)["Reading"].program.game.table
    shifts = (sp.Integer(k) for k in (slot.value, *range(int(slot.value) + _FURTHEST_SHIFT)))
    for shift in filter(slot.allows, shifts):
        for claim in written.claims:
            if _is_first_tableau(claim, table, shift):
                return read_entry(written.line(claim.span), _INNER, slot.quantity, str(shift))
    return None


def _is_first_tableau(claim: Claim, table: sp.Matrix, shift: sp.Expr) -> bool:
    """Most of its rows hold a shifted row of the game, beside the columns of the slacks."""
    if claim.table is None:
        return False
    numbers = ([bare(cell).text for cell in row if is_number(cell.text)] for row in claim.table.rows)
    typed = [f" {' '.join(row)} " for row in numbers if len(row) > sum(table.shape)]
    wanted = [f" {' '.join(str(entry + shift) for entry in row)} " for row in table.tolist()]
    return 2 * sum(any(row in each for each in typed) for row in wanted) > len(wanted)


def _nested(entries: dict[Key, Entry]) -> dict[Key, Entry]:
    moved = (replace(each, path=(*_INNER, *each.path)) for each in entries.values())
    return {each.key: each for each in moved}


def _alone(run: Steered) -> Steered:
    inner = Steered()
    moved = (replace(slot, path=slot.path[1:]) for slot in run.slots.values() if slot.path[1:])
    inner.slots = {slot.key: slot for slot in moved}
    return inner
