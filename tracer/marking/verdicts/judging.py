"""The verdict on one answer, from the true run and from the student's own."""

from dataclasses import replace

from tracer.marking.claims.values import Unreadable
from tracer.marking.report import Item, Remark, Verdict
from tracer.marking.runs import Slot, Steered
from tracer.marking.values.entries import EXAMPLES, Entry, step_name
from tracer.marking.verdicts import diagnosis
from tracer.marking.verdicts.follow_through import Script
from tracer.marking.verdicts.rounding import Rounding
from tracer.methods.columns import listed
from tracer.trace.hints import Hint
from tracer.trace.quantity import Shape


def judged(entry: Entry, script: Script, rounding: Rounding) -> Item:
    """Called in the order of the run."""
    item = _judged(entry, script, rounding)
    if entry.follows and item.is_mistake:
        item = replace(item, verdict=Verdict.FOLLOWS, remarks=())
    if item.is_mistake:
        rounding.mistaken.add(entry.key)
    if entry.is_denied and not item.is_mistake:
        item = replace(item, verdict=Verdict.WRONG, expected=None)
    if entry.written.quoted:
        item = replace(item, given=entry.written.quoted, value=None)
    if entry.wrong_spans and not item.is_mistake:
        return item  # It follows from an earlier slip, of which its reader knew nothing.
    return replace(
        item,
        remarks=entry.remarks or item.remarks,
        wrong_spans=entry.wrong_spans or item.wrong_spans,
        signs=entry.written.signs,
    )


def _judged(entry: Entry, script: Script, rounding: Rounding) -> Item:
    true = script.truth.slots.get(entry.key)
    shape = entry.quantity.shape
    expected = true and true.value
    item = Item(
        step_name(entry.path),
        entry.quantity.name,
        Verdict.WRONG,
        shape,
        entry.written.text,
        expected=expected,
        line=entry.line,
        span=entry.span,
    )
    if entry.trouble:
        return replace(item, verdict=Verdict.UNREADABLE, remarks=(entry.trouble,))
    runs = [run for run in (script.truth, script.derived.get(entry.key)) if run and entry.key in run.slots]
    if true is None and entry.says_none:
        return replace(item, verdict=Verdict.CORRECT)
    if not runs:
        return replace(item, remarks=(Remark(Hint.NOT_IN_RUN),))
    slots = [(run.slots[entry.key], run) for run in runs]
    if unreadable := _unreadable(entry, slots[0][0]):
        return replace(item, verdict=Verdict.UNREADABLE, remarks=(unreadable,))
    item = replace(item, value=entry.written.shown(slots[0][0]))
    for slot, run in slots:
        if script.is_same(slot, run) or script.is_allowed(slot, run) or rounding.explains(entry.key, run):
            is_own = run is script.truth or (
                not rounding.mistaken and any(cell.places for cell in entry.written.cells)
            )
            return replace(item, verdict=Verdict.CORRECT if is_own else Verdict.FOLLOWS)
    slot, run = slots[-1]
    if not shape.is_numeric:
        return replace(
            item, remarks=tuple(diagnosis.discrete(slot, run.step_at(slot.path), script.answer(slot, run)))
        )
    return _with_cells(item, entry, script, slots)


def _with_cells(item: Item, entry: Entry, script: Script, slots: list[tuple[Slot, Steered]]) -> Item:
    """A cell is wrong when it is neither the true value nor the one that the student's own work gives."""
    matches = [(script.match(slot, run), run) for slot, run in slots]
    right = {at for found, _ in matches for at in found.right}
    found, run = max(reversed(matches), key=lambda pair: (pair[0].grid is not None, len(pair[0].right)))
    wrong = [(cell, value) for cell, value in found.wrong if cell.at not in right]
    if found.grid is not None and not wrong:
        return replace(item, verdict=Verdict.FOLLOWS)
    remarks = diagnosis.numeric(entry.written, found, wrong, run.step_at(entry.path))
    if matches[0][1] is script.truth and len(matches[0][0].wrong) > len(wrong):
        # The report shows the true value, from which more entries differ.
        remarks = [replace(r, hint=Hint.ONE_NEW_CELL) if r.hint is Hint.ONE_CELL else r for r in remarks]
    if found.slot.legal is not None and found.grid is not None and not remarks:
        remarks = [Remark(Hint.NOT_ALLOWED)]
    typed = [cell for cell, _ in wrong] or entry.written.cells
    cells = tuple(sorted(cell.at for cell in typed)) if entry.quantity.shape is not Shape.SCALAR else None
    return replace(
        item,
        remarks=tuple(remarks),
        cells=cells,
        wrong_spans=tuple(dict.fromkeys(c.span for c, _ in wrong if c.span)),
    )


def _unreadable(entry: Entry, slot: Slot) -> Remark | None:
    """Variables can be read only once the columns of their step are known."""
    try:
        if not entry.quantity.shape.is_numeric:
            entry.written.shown(slot)
    except Unreadable as error:
        if error.word:
            return Remark(Hint.UNKNOWN_VARIABLE, (entry.line, error.word[:40], listed(slot.columns)))
        return Remark(Hint.BAD_VALUE, (entry.line, entry.quantity.name, EXAMPLES[entry.quantity.shape]))
    return None
