"""Scores as a fair lecturer would: the working counts most, and what later work shows need not be written."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction

import sympy as sp

from tracer.marking.report import Item, Remark, Verdict
from tracer.marking.runs import RESULT, Key, Slot
from tracer.marking.scoring.credit import HALF, WRONG_RESULT, Credit
from tracer.problem.exercise import Exercise
from tracer.trace.hints import Hint

_LITTLE = Fraction(1, 10)
# Given with the exercise in the first step.
_DATA = ("x", "basis", "K", "simplex", "weight", "delta")


def given_slots(slots: Mapping[Key, Slot]) -> set[Key]:
    """Data, and values that are unchanged since the step before: writing them shows no work."""
    given, last = set(), dict[str, Slot]()
    for slot in (slot for slot in slots.values() if len(slot.path) == 1 and not slot.quantity.closing):
        name = slot.quantity.name
        before = last.get(f"{name}_next") or last.get(name)
        is_computed = name == "x" and (slot.path, "weight") in slots
        if (before.value == slot.value if before else name in _DATA and not is_computed) or name == "weight":
            given.add(slot.key)
        last[name] = slot
    # A step or a pivot that happens to be the same again is work all the same.
    return {
        key
        for key in given
        if key[1]
        in (*_DATA, "tableau", "A_B", "A_N", "A_B_inv", "A_s", "projector", "hessian", "active", "gradient")
    }


class Scoring:
    """`slots` are those of the true run, along the student's way."""

    def __init__(self, exercise: Exercise, slots: Mapping[Key, Slot], *, iterates: bool) -> None:
        self.scheme, self.slots, self.iterates = exercise.marking, slots, iterates
        self.has_scheme = bool(self.scheme.weights) or "follows" in exercise.source.get("marking", ())
        self.given = given_slots(slots)
        results = [key for key in slots if key[0] == RESULT]
        working = sum(self._usual(slot) for slot in slots.values() if slot.path != RESULT)
        # The result is a fifth of the whole, to the nearest half point.
        self.of_result = (
            max(Fraction(round(working / (2 * len(results))), 2), HALF) if results else Fraction(0)
        )

    def _usual(self, slot: Slot) -> Fraction:
        return Fraction(
            self.scheme.weights.get(slot.quantity.name, slot.quantity.weight) if len(slot.path) == 1 else 0
        )

    def weight(self, slot: Slot) -> Fraction:
        """The working of an inner method is marked when given, and is never required."""
        if slot.path != RESULT or slot.quantity.name in self.scheme.weights:
            return self._usual(slot)
        return Fraction(not self.iterates) if self.scheme.weights else self.of_result

    def scored(
        self, items: Mapping[Key, Item], shown: Collection[Key], *, is_a_form: bool
    ) -> dict[Key, Item]:
        """`shown` are slots that the reader found no need to spell out. A form under an author's scheme gets what it fills in."""
        items, shares, is_invented = dict(items), dict[Key, Fraction](), False
        for key in (key for key in self.slots if key in items):
            item = items[key]
            if (
                item.verdict is Verdict.WRONG
                and not is_invented
                and _is_invented(item, self.slots[key], key[0] == next(iter(self.slots))[0])
            ):
                is_invented, items[key] = True, replace(item, remarks=(*item.remarks, Remark(Hint.INVENTED)))
            shares[key] = self._share(item, key, is_invented)
        scored, credit = {}, Credit(self.slots, self.given, items, shares, shown)
        for key, item in items.items():
            weight, share = (
                self.weight(self.slots[key]) if key in self.slots else Fraction(0),
                shares.get(key, Fraction(0)),
            )
            is_free = (
                item.verdict is Verdict.MISSING
                and key[1] not in self.scheme.weights
                and not (is_a_form and self.has_scheme)
            )
            if is_free or (key in self.given and item.verdict is Verdict.CORRECT and not self.has_scheme):
                share = credit.of(key) or share * _LITTLE * is_invented or share * (not is_invented)
            scored[key] = replace(
                item, weight=weight, points=weight * share, implied=is_free and share * weight > 0
            )
        return scored

    def share_if_it_follows(self, key: Key) -> Fraction:
        return WRONG_RESULT if key[0] == RESULT and not self.has_scheme else self.scheme.follows

    def _share(self, item: Item, key: Key, is_invented: bool) -> Fraction:
        if item.verdict is Verdict.FOLLOWS:
            return self.scheme.follows * _LITTLE if is_invented else self.share_if_it_follows(key)
        if self.scheme.cells and item.cells:
            return max(1 - Fraction(len(item.cells), len(item.value)), Fraction(0))
        is_luck = is_invented and not self.has_scheme and not item.shape.is_numeric if item.shape else False
        return (
            _LITTLE
            if is_luck and item.verdict is Verdict.CORRECT
            else Fraction(item.verdict is Verdict.CORRECT)
        )


def _is_invented(item: Item, slot: Slot, is_first: bool) -> bool:
    """All zeros and ones where the true value is not, or a matrix of data that has little to do with the problem's."""
    if (
        not isinstance(item.value, sp.MatrixBase)
        or not isinstance(slot.value, sp.MatrixBase)
        or len(item.value) < 2
    ):
        return False
    telling = sum(entry not in (0, 1, -1) for entry in slot.value)
    is_trivial = (
        all(entry in (0, 1, -1) for entry in item.value) and len(item.cells or ()) > 1 and telling > 1
    )
    return is_trivial or (
        is_first
        and slot.legal is None
        and slot.value.cols > 2
        and len(item.cells or ()) > max(3, 2 * telling // 3)
    )
