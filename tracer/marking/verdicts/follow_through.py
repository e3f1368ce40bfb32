"""One student's answers to one exercise, set against the runs of the method."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from tracer.exact.budget import Overdue, within
from tracer.marking.claims.values import Unreadable
from tracer.marking.runs import Finished, FollowingRun, Key, Slot, Steered, Stuck, TrueRun
from tracer.marking.values.entries import Entry
from tracer.marking.values.matching import Match, Order, match
from tracer.methods.checked_run import GRACE
from tracer.methods.method import Method, Task
from tracer.trace.hints import Hint
from tracer.trace.quantity import Shape

Way = Mapping[Key, Any]

_MOST_TRIALS = 12


def played(run: FollowingRun, method: Method, task: Task) -> Hint | None:
    """Why the run could not go on, if it could not."""
    try:
        within(task.timeout + GRACE, partial(run.play, method, task))
    except Finished:
        return None
    except Stuck as stuck:
        return stuck.hint
    except (Exception, Overdue):
        # A wrong value can break a method in any way; none is the tool's failure.
        return Hint.IMPASSE
    return None


class Script:
    """`true_run` solves along a way. After `follow`, `derived` holds the run that reached each slot.

    A `settled` choice was shown to the student, so it cannot have been made otherwise.
    """

    def __init__(
        self,
        entries: dict[Key, Entry],
        true_run: Callable[[Way], TrueRun],
        own_size: int,
        exact: bool,
        settled: Collection[Key] = (),
    ) -> None:
        self.entries = {key: entry for key, entry in entries.items() if entry.trouble is None}
        self.own_size = own_size
        self.exact = exact
        self.settled = settled
        self._true_run = true_run
        self._matches: dict[Slot, Match] = {}
        self._wrong_in: dict[TrueRun, list[Key]] = {}
        self.derived: dict[Key, Steered] = {}
        self.impasses: list[tuple[Key, Hint]] = []
        self.truth = self._students_way()

    def match(self, slot: Slot, run: Steered) -> Match:
        if slot not in self._matches:
            written = self.entries[slot.key].written
            orders = tuple(self._orders(slot, run))
            self._matches[slot] = match(written, slot, orders, exact=self.exact, own_size=self.own_size)
        return self._matches[slot]

    def _orders(self, slot: Slot, run: Steered) -> list[Order]:
        """Those in which the student has listed the set that this quantity follows, here or before."""
        name = slot.quantity.rows or slot.quantity.columns
        anchor = run.slots.get((slot.path, name or ""))
        if anchor is None:
            return []
        orders = []
        for other in run.slots.values():
            if other is slot:
                break
            if other.key not in self.entries:
                continue
            if (
                other.quantity.name == name
                and anchor.quantity.shape.is_set
                and {*other.value} == {*anchor.value}
            ):
                with suppress(Unreadable, ValueError):
                    listed = self.entries[other.key].written.members(other)
                    orders += (
                        [tuple(map(listed.index, anchor.value))] if len(listed) == len(anchor.value) else []
                    )
            elif other.path == slot.path and name in (other.quantity.rows, other.quantity.columns):
                orders += filter(None, [self.match(other, run).order])
        return orders

    def answer(self, slot: Slot, run: Steered) -> Any:
        """The student's value in the form that the method uses, or None if it has no such form."""
        if slot.quantity.shape.is_numeric:
            found = self.match(slot, run)
            if not found.grid:
                return None
            # A rounded answer may stand for another of the listed choices.
            listed = () if found.is_right or callable(slot.legal) else slot.legal or ()
            others = (replace(found, slot=replace(slot, value=each)) for each in listed)
            return next((each for each in others if each.is_right), found).value()
        with suppress(Unreadable):
            return self.entries[slot.key].written.discrete(slot, exact=self.exact)
        return None

    def is_same(self, slot: Slot, run: Steered) -> bool:
        if slot.quantity.shape.is_numeric:
            return self.match(slot, run).is_right
        return self.answer(slot, run) == slot.value

    def is_allowed(self, slot: Slot, run: Steered) -> bool:
        """Is it another choice that the method leaves open?"""
        if slot.legal is None or (answer := self.answer(slot, run)) is None:
            return False
        if slot.quantity.shape.is_numeric and not all(c.is_finite for c, _ in self.match(slot, run).pairs):
            return False
        return slot.allows(answer)

    def wrong(self, run: TrueRun) -> list[Key]:
        if run not in self._wrong_in:
            self._wrong_in[run] = [
                key for key in self.entries if key not in run.slots or not self.is_same(run.slots[key], run)
            ]
        return self._wrong_in[run]

    def _along(self, way: Way) -> TrueRun:
        """The true run along `way` and along every legal choice that the student has written."""
        run = self._true_run(way)
        for slot in run.slots.values():
            is_open = slot.legal is not None and slot.key in self.entries and slot.key not in way
            if is_open and not self.is_same(slot, run) and self.is_allowed(slot, run):
                return self._along({**way, slot.key: self.answer(slot, run)})
        return run

    def _students_way(self) -> TrueRun:
        """A choice that was made but not written shows in the values that come after it."""
        unwritten: dict[Key, Any] = {}
        best, trials = self._along(unwritten), 0
        while (wrong := self.wrong(best)) and trials < _MOST_TRIALS:
            options = self._open_choices(best, set(wrong), unwritten)[: _MOST_TRIALS - trials]
            trials += len(options)
            tried = [({**unwritten, key: value}) for key, value in options]
            way, run = min(
                ((way, self._along(way)) for way in tried),
                key=lambda pair: len(self.wrong(pair[1])),
                default=(unwritten, best),
            )
            if len(self.wrong(run)) >= len(wrong):
                break
            unwritten, best = way, run
        return best

    def _open_choices(self, run: TrueRun, wrong: set[Key], taken: Way) -> list[tuple[Key, Any]]:
        """The alternatives before the first wrong answer, the latest first."""
        options: list[tuple[Key, Any]] = []
        for key, slot in run.slots.items():
            if key in wrong:
                break
            if (
                slot.legal is not None
                and not callable(slot.legal)
                and key not in {*self.entries, *taken, *self.settled}
            ):
                options += [(key, value) for value in slot.legal if value != slot.value]
        return options[::-1]

    def follow(self, method: Method, task: Task) -> None:
        """Runs the student's own calculation. After an impasse it starts again from the true run."""
        ignored: set[Key] = set()
        while doubtful := set(self.wrong(self.truth)) - ignored:
            run = FollowingRun(partial(self.taken, ignored), partial(self._goes_on, doubtful))
            run.answered = self.entries.keys()
            hint = played(run, method, task)
            reached = [key for key in run.slots if key in self.entries and key not in ignored]
            self.derived |= dict.fromkeys(reached, run)
            if hint is None or not reached:
                return
            self.impasses.append((reached[-1], hint))
            ignored |= set(reached)

    def continued(self, method: Method, task: Task, more: int) -> Steered:
        """The calculation that follows from the answers, for `more` steps than the true one at most."""
        if not self.wrong(self.truth):
            return self.truth
        most = len(self.truth.finished_steps) + more
        run = FollowingRun(partial(self.taken, set()), lambda run: len(run.finished_steps) < most)
        played(run, method, task)
        return run

    def _goes_on(self, doubtful: set[Key], run: FollowingRun) -> bool:
        """An answer that is true needs no following."""
        waiting = doubtful - run.slots.keys()
        return bool(waiting) and len(run.finished_steps) <= len(self.truth.finished_steps) + len(self.entries)

    def taken(self, ignored: set[Key], slot: Slot, run: FollowingRun) -> Any:
        true = self.truth.slots.get(slot.key)
        if slot.key not in self.entries or slot.key in ignored:
            return true.value if true and slot.allows(true.value) else slot.value
        if slot.quantity.shape.is_numeric:
            found = self.match(slot, run)
            return found.value(self.match(true, self.truth) if true else None) if found.grid else slot.value
        answer = self.answer(slot, run)
        has_size = slot.quantity.shape in (Shape.VARIABLES, Shape.FORMULAS)
        misfits = has_size and len(answer or ()) != len(slot.value)
        return slot.value if answer is None or misfits else answer
