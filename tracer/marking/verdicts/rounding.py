"""Rounding carried forward: a value counts if it is rightly rounded from the student's own accepted values."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from tracer.exact.linalg import matrix
from tracer.marking.runs import FollowingRun, Key, Slot, Steered
from tracer.marking.values.matching import LEAST_PLACES, Match, as_float, equal
from tracer.marking.verdicts.follow_through import Script, played
from tracer.methods.method import Method, Task

# In units of the last place: what roundings that were not written down may add.
_MOST_SLACK = 6


class Rounding:
    def __init__(self, script: Script, method: Method, task: Task) -> None:
        self.script, self.method, self.task = script, method, task
        # Filled in the order of the run. The literal run takes mistakes too, so it is true only before the first.
        self.mistaken: set[Key] = set()
        self._places: dict[Steered, dict[Key, int | None]] = {}

    @cached_property
    def _literal(self) -> Steered:
        """The run that goes on from each decimal as it was typed."""
        script = self.script

        def take(slot: Slot, run: FollowingRun) -> Any:
            found = (
                script.match(slot, run)
                if slot.key in script.entries and slot.quantity.shape.is_numeric
                else None
            )
            if not found or not found.grid or not any(cell.places for cell, _ in found.pairs):
                return script.taken(set(), slot, run)
            rows = [
                [c.value if c else own for c, own in zip(*pair, strict=True)]
                for pair in zip(found.grid, slot.entries, strict=True)
            ]
            return matrix(rows, len(rows[0])) if isinstance(slot.value, sp.MatrixBase) else rows[0][0]

        most = len(script.truth.finished_steps) + 2
        run = FollowingRun(
            take,
            lambda run: len(run.finished_steps) < most and bool(script.entries.keys() - run.slots.keys()),
        )
        played(run, self.method, self.task)
        return run

    def explains(self, key: Key, run: Steered) -> bool:
        """Is the answer as near to its value in `run` as the rounding before it allows?"""
        script, slot = self.script, run.slots[key]
        if script.exact or not slot.quantity.shape.is_numeric or not (found := script.match(slot, run)).grid:
            return False
        places = [cell.places for cell, _ in found.pairs if cell.places]
        rounded = self._places_before(key, run)
        if rounded is None or not (places or rounded):
            return False
        unit = 10.0 ** -max(min(max(places, default=rounded), rounded or 99), LEAST_PLACES)
        sizes = (
            as_float(v)
            for s in run.slots.values()
            if s.path == slot.path and s.quantity.shape.is_numeric
            for row in s.entries
            for v in row
        )
        slack = unit * min(
            1 + max((abs(size) for size in sizes if size and abs(size) < 1e99), default=0) / 2, _MOST_SLACK
        )
        if _is_within(found, found, slack):
            return True
        # Rounding drifts; it does not double a value.
        scale = max((abs(as_float(value) or 0) for _, value in found.pairs), default=0)
        literal = (
            self._literal.slots.get(key)
            if rounded and _is_within(found, found, 100 * unit + scale / 10)
            else None
        )
        return (
            literal is not None
            and (run is not script.truth or not self.mistaken)
            and _is_within(found, script.match(literal, self._literal), slack)
        )

    def _places_before(self, key: Key, run: Steered) -> int | None:
        """The fewest decimals of a rounded answer before this one; 0 if only unwritten values may have been rounded."""
        if run not in self._places:
            self._places[run] = dict(self._running_places(run))
        return self._places[run][key]

    def _running_places(self, run: Steered) -> Iterator[tuple[Key, int | None]]:
        script, fewest, may_be_rounded = self.script, None, False
        for slot in (slot for slot in run.slots.values() if slot.quantity.shape.is_numeric):
            yield slot.key, fewest or (0 if may_be_rounded else None)
            if slot.key in script.entries:
                pairs = script.match(slot, run).pairs
                if any(cell.places and not equal(cell.value, value) for cell, value in pairs):
                    fewest = min(fewest or 99, max(cell.places or 0 for cell, _ in pairs))
            elif not may_be_rounded:
                may_be_rounded = any(
                    v.is_finite and not (v.is_Rational and 100 % v.q == 0)
                    for row in slot.entries
                    for v in row
                )


def _is_within(found: Match, other: Match, slack: float) -> bool:
    """Each cell lies between its two values, give or take the `slack`."""
    others = {cell.at: as_float(value) for cell, value in other.pairs}
    for cell, value in found.wrong:
        typed, first, second = as_float(cell.value), as_float(value), others.get(cell.at)
        is_fraction = cell.places is None and not cell.value.is_Integer
        if typed is None or first is None or second is None or is_fraction:
            return False
        if not min(first, second) - slack <= typed <= max(first, second) + slack:
            return False
    return True
