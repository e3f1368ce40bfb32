"""One quantity at a time, following the student wherever the method leaves a choice."""

from dataclasses import replace

from tracer.marking.exercise_marker import ExerciseMarker
from tracer.marking.report import Item, Remark, Verdict
from tracer.marking.runs import Key, Slot
from tracer.marking.values.entries import Entry, read_entry
from tracer.marking.verdicts import diagnosis
from tracer.problem.plain import plain
from tracer.trace.hints import Hint
from tracer.trace.quantity import Shape


class Practice:
    def __init__(self, marker: ExerciseMarker) -> None:
        self.marker = marker
        self.accepted: dict[Key, Entry] = {}
        self.skipped: set[Key] = set()
        self.missed: set[Key] = set()

    @property
    def question(self) -> Slot | None:
        slots = self.marker.worth_asking(self.marker.script(self.accepted))
        waiting = (slot for slot in slots if slot.key not in self.accepted and slot.key not in self.skipped)
        return next(waiting, None)

    @property
    def first_time(self) -> int:
        return len(self.accepted.keys() - self.missed)

    def answer(self, slot: Slot, text: str) -> Item:
        """A right answer moves on; a wrong one leaves the question open."""
        entries = {**self.accepted, slot.key: read_entry(1, slot.path, slot.quantity, text)}
        script = self.marker.script(entries, settled=self.skipped)
        item = self.marker.items(entries, script)[slot.key]
        # Nothing is carried forward here.
        item = replace(item, remarks=tuple(r for r in item.remarks if r.hint is not Hint.COMPARED_WITH_TRUE))
        if item.verdict is Verdict.CORRECT:
            self.accepted = entries
        elif item.verdict is not Verdict.UNREADABLE:
            self.missed.add(slot.key)
        return item

    def hint(self, slot: Slot) -> list[Remark]:
        """How to find the quantity, or else a little of its value."""
        value, shape = slot.value, slot.quantity.shape
        if reminder := diagnosis.reminder(slot, [each.name for each in self.marker.quantities]):
            return reminder
        if shape in (Shape.VECTOR, Shape.MATRIX) and len(value) > 1:
            size = f"{value.rows} × {value.cols}" if shape is Shape.MATRIX else len(value)
            return [Remark(Hint.BEGINS, (size, plain(value[0])))]
        return [Remark(Hint.COUNT, (len(value) if shape.is_set else 1,))]

    def skip(self, slot: Slot) -> None:
        self.skipped.add(slot.key)
