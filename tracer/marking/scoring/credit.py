"""The share of its points that a quantity earns without being written, because later work shows it."""

from collections.abc import Collection, Mapping
from fractions import Fraction

import sympy as sp

from tracer.marking.report import Item, Verdict
from tracer.marking.runs import RESULT, Key, Path, Slot

ALL, HALF, NOTHING = Fraction(1), Fraction(1, 2), Fraction(0)
# Of a result that follows from a slip, unless the author has a scheme.
WRONG_RESULT = Fraction(3, 4)

# No later value can stand for these.
_MAIN = ("tableau", "objective_row")


def _is_zero(value: object) -> bool:
    return not any(value) if isinstance(value, sp.MatrixBase) else value == 0


def _is_astray(answered: Collection[Item]) -> bool:
    """Work whose values are mostly wrong, such as that on another problem, shows nothing that it leaves out."""
    # A choice may be right by luck.
    values = [item.verdict for item in answered if item.value is not None and not _is_a_choice(item)]
    wrong = values.count(Verdict.WRONG)
    return wrong >= 2 and wrong > len(values) - wrong


def _is_a_choice(item: Item) -> bool:
    return item.name in ("entering", "leaving", "basis")


class Credit:
    """`shares` are those that the written items earn, and `shown` the slots that the reader found no need to spell out."""

    def __init__(
        self,
        slots: Mapping[Key, Slot],
        given: Collection[Key],
        items: Mapping[Key, Item],
        shares: Mapping[Key, Fraction],
        shown: Collection[Key],
    ) -> None:
        self.slots, self.given, self.items, self.shares, self.shown = slots, given, items, shares, shown
        self.ranks = {key: k for k, key in enumerate(slots)}
        steps: list[Path] = [s.path for s in slots.values() if len(s.path) == 1 and not s.quantity.closing]
        paths = dict.fromkeys(steps)
        self.positions = {path: k for k, path in enumerate(paths)}
        answered = [key for key in shares if items[key].verdict not in (Verdict.MISSING, Verdict.UNREADABLE)]
        self.results = [key for key in answered if key[0] == RESULT]
        work = [
            k
            for k in answered
            if k[0] in paths and (k not in given or (k[1] == "x" and self.positions[k[0]]))
        ]
        # Zeros can be guessed, so they count only beside other work.
        reach = max(
            (self.positions[key[0]] + 1 for key in work if not _is_zero(items[key].value)), default=-1
        )
        self.work: list[list[Key]] = [[] for _ in paths]
        for key in (key for key in work if self.positions[key[0]] <= reach):
            self.work[self.positions[key[0]]].append(key)
        self.last_only_tests = bool(paths) and (list(paths)[-1], "x_next") not in slots
        self.is_astray = _is_astray([items[key] for key in answered])

    def of(self, key: Key) -> Fraction:
        if self.is_astray:
            return NOTHING
        if not self.positions:
            return self._in_a_study(key)
        return self._in_an_iteration(key) if key[0] in self.positions else self._of_the_result()

    def _in_a_study(self, key: Key) -> Fraction:
        """A right optimum after some right working shows the rest."""
        right = [each for each, share in self.shares.items() if share >= HALF]
        is_worked = (RESULT, "optimum") in right and any(each[0] != RESULT for each in right)
        if key not in self.shown and (self.shown or not is_worked):
            return NOTHING
        return HALF if any(item.is_mistake for item in self.items.values()) else ALL

    def _before_the_last(self, *names: str) -> list[Key]:
        return [key for step in self.work[-2:-1] for key in step if key[1] in names]

    def _of_the_result(self) -> Fraction:
        if self.last_only_tests:
            final = [*self._before_the_last("x_next"), *self.work[-1]]
        else:
            final = [key for key in self.work[-1] if key[1] in ("x", "x_next")]
        worth = [
            self.shares[k] * (ALL if self.items[k].verdict is Verdict.CORRECT else WRONG_RESULT)
            for k in final[-1:]
        ]
        return max([*worth, *(self.shares[key] for key in self.results if any(self.work))], default=NOTHING)

    def _in_an_iteration(self, key: Key) -> Fraction:
        """By right work in its own step or the next. A mistake in between leaves half."""
        position, last = self.positions[key[0]], len(self.work) - 1
        later = [
            k for step in self.work[position : position + 2] for k in step if self.ranks[k] > self.ranks[key]
        ]
        if position >= last - 1 and (self.work[-1] or self._before_the_last("x_next", "leaving", "entering")):
            later += self.results
        if not later and position == last and self.last_only_tests and key[1] not in _MAIN:
            # For the step that only finds the end, it is enough to have got there.
            later = [*self._before_the_last("x_next"), *self.work[-1]][-1:]
        most = HALF if key[1] in _MAIN and position and key not in self.given else ALL
        if position and any(each[1] == "cut" for each in self.work[position - 1]):
            # The tableau only has the cut added to it, so it need not be copied out.
            most = ALL
        if key[1] == "tableau" and most < ALL and not any(each[1] in _MAIN for each in later):
            return NOTHING
        for each in later:
            if self.shares[each] >= HALF or self.items[each].verdict is Verdict.FOLLOWS:
                return min(most, ALL if self.shares[each] >= WRONG_RESULT else self.shares[each])
            most = most if key in self.given else HALF
        return NOTHING
