"""The simplex tableaux in the work on a game, read as those of a linear program that stands alone."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp

from tracer.marking.alignment.fitting import Context
from tracer.marking.alignment.interpretation import Interpretation
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.tables import bare, is_number
from tracer.marking.runs import Key, Steered
from tracer.marking.tableaux.slack_names import Columns
from tracer.marking.values.entries import Entry, read_entry

_INNER = ("linear program",)
_OF_THE_PIVOTS = ("basis", "tableau", "objective_row", "entering", "leaving")
_FURTHEST_SHIFT = 12

Reading = Callable[[Columns, Context], Interpretation]


def add_tableaux(found: Interpretation, claims: Sequence[Claim], context: Context, read: Reading) -> None:
    """Only if they are those of the column player's program, with a shift that their numbers show."""
    truth = context.steer(found.entries)[0]
    slot = truth.slots.get((_INNER, "shift"))
    if slot is None:
        return
    table = truth.step_at(_INNER)["Reading"].program.game.table
    shifts = (sp.Integer(k) for k in (slot.value, *range(int(slot.value) + _FURTHEST_SHIFT)))
    pairs = ((k, claim) for k in shifts if slot.allows(k) for claim in claims)
    shift, first = next((pair for pair in pairs if _is_first_tableau(pair[1], table, pair[0])), (None, None))
    if first is None:
        return
    said = read_entry(context.line_of(first.span[0]), _INNER, slot.quantity, str(shift))
    found.entries.setdefault(slot.key, said)
    before = {key: entry for key, entry in found.entries.items() if key[0] in (("dominance",), _INNER)}

    def steer(entries: dict[Key, Entry]) -> tuple[Steered, Steered]:
        true, own = context.steer(before | _nested(entries))
        return _alone(true), _alone(own)

    truth = context.steer(before)[0]
    step, alone = truth.step_at(_INNER), _alone(truth)
    problem = step["Reading"].program.problem
    setting = replace(context.setting, own_size=len(problem.variables))
    columns = Columns(step, next(iter(alone.slots.values())).columns)
    inner = read(columns, Context(problem, setting, alone, steer, context.line_of, False))
    found.entries |= {key: each for key, each in _nested(inner.entries).items() if key[1] in _OF_THE_PIVOTS}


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
