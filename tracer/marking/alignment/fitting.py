"""How well each claim fits a quantity of the run, in one round of alignment."""

import re
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from tracer.marking.alignment.beam_search import Fit, Placement
from tracer.marking.alignment.true_statements import Facts
from tracer.marking.answers.readings import Answer, Readings, likeness, readings_of
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.values import PARAMETER, Cell
from tracer.marking.context import Context
from tracer.marking.runs import RESULT, RESULTS, Key, Path, Slot, Steered
from tracer.marking.tableaux.layouts import Laid, Naming, laid_over
from tracer.marking.tableaux.reduced_costs import REDUCED_COSTS, cost_readings
from tracer.marking.tableaux.typed import TypedTableau
from tracer.marking.values.entries import Entry
from tracer.marking.values.matching import Written
from tracer.trace.quantity import Shape

# Outside a form, these are written in too many ways for a different value to be a mistake by itself.
LOOSE = (
    "ratios",
    "pivot",
    "active",
    "dropped",
    "added",
    "lambda",
    "mu",
    "A_s",
    "weight",
    "delta",
    "d_raw",
    "simplex",
    "values",
)


class Round:
    """One alignment, with the student's own run where it has a slot and with the true one elsewhere."""

    def __init__(
        self,
        context: Context,
        naming: Naming,
        runs: tuple[Steered, Steered],
        banned: set[tuple[Answer, str]],
        pinned: Mapping[Answer, Key],
        headed: Collection[Path],
    ) -> None:
        self.context, self.naming, self.banned, self.pinned = context, naming, banned, pinned
        self.truth, self.own = runs
        paths = {RESULT, *headed, *(path for path, _ in self.own.slots)}
        is_cut = not any(slot.quantity.closing for slot in self.own.slots.values())
        self.slots = dict(self.own.slots) | {
            k: s for k, s in self.truth.slots.items() if k not in self.own.slots and (is_cut or k[0] in paths)
        }
        steps = dict.fromkeys(path for path, _ in self.slots if len(path) == 1)
        self.before: dict[Path, Path] = {later: earlier for earlier, later in pairwise(steps)}
        self.facts = Facts(context.problem, self.slots)
        self._fits: dict[tuple[Answer, Key], Fit | None] = {}

    def references(self, key: Key) -> list[Slot]:
        true = self.truth.slots.get(key)
        return [self.slots[key], *([true] if true and true.value != self.slots[key].value else [])]

    def laid(self, answer: Answer, slot: Slot) -> Laid | None:
        assert answer.tableau
        cache, key = answer.tableau.laid, (slot, id(self.naming))
        if key not in cache:
            typed = self._at_this_step(answer.tableau, slot)
            cache[key] = typed and laid_over(typed, slot, self.slots[slot.path, "basis"].value, self.naming)
        found = cache[key]
        return found if isinstance(found, Laid) else None

    def _at_this_step(self, typed: TypedTableau, slot: Slot) -> TypedTableau | None:
        """A student may carry the parameter through the pivots that the run makes at its first value."""
        start, row = self.context.setting.parameter_start, self.slots.get((slot.path, "objective_row"), slot)
        if (
            start is None
            or not typed.has(PARAMETER)
            or any(each.value.has(PARAMETER) for each in (slot, row))
        ):
            return typed
        # The last of those tableaux, with the parameter, is that of the first interval.
        return typed.at(PARAMETER, start) if (slot.path, "entering") in self.slots else None

    def likeness(self, readings: Readings, key: Key) -> float | None:
        found = (
            likeness(each, slot, self.context.setting)
            for slot in self.references(key)
            for each in readings.values()
        )
        return max((each for each in found if each is not None), default=None)

    def fit(self, answer: Answer, key: Key) -> Fit | None:
        if self.pinned.get(answer, key) != key or (answer.tableau is not None) != (key[1] == "tableau"):
            return None
        if (answer, key) not in self._fits:
            fit = self._of_tableau(answer, key) if answer.tableau else self._of_value(answer, key)
            if fit and fit.likeness < 1 and (answer, key[1]) in self.banned:
                fit = fit._replace(strength=Strength.NONE)
            self._fits[answer, key] = fit and fit._replace(is_pinned=answer in self.pinned)
        return self._fits[answer, key]

    def _of_tableau(self, answer: Answer, key: Key) -> Fit | None:
        laid, objective = self.laid(answer, self.slots[key]), (key[0], "objective_row")
        if laid is None or not laid.body or objective not in self.slots:
            return None
        body = self.likeness({1: laid.written}, key)
        row = (
            self.likeness(dict(laid.objective_readings(self.slots[objective]).items()), objective)
            if (body or 0) > 0.4
            else None
        )
        if body is None:
            return None
        strength = answer.offers["tableau"] if body == 1 or not laid.is_half_done else Strength.NONE
        return Fit(
            body,
            strength,
            bonus=2 + 1.5 * (row if row is not None else 0.4) if strength and body > 0.5 else 0,
        )

    def _readings(self, answer: Answer, slot: Slot) -> Readings:
        basis = self.slots.get((slot.path, "basis"))
        if slot.quantity.name == REDUCED_COSTS and basis:
            return cost_readings(answer.claim, slot, basis.value, self.naming)
        return readings_of(answer, slot, self.naming, self.context.setting)

    def _of_value(self, answer: Answer, key: Key) -> Fit | None:
        slot, name = self.slots[key], key[1]
        if name not in answer.offers and not _may_go_by_value(answer, slot):
            return None
        readings, strength = self._readings(answer, slot), answer.offers.get(name, Strength.NONE)
        if not readings:
            return None
        found, written = self.likeness(readings, key), next(iter(readings.values()))
        if found is None:
            is_of_a_form = answer.exact == (name,) and answer.claim.label == name
            has_wrong_size = len(written.cells) > 1 and slot.quantity.shape is not Shape.SCALAR
            return Fit(0, Strength.USUAL) if is_of_a_form and has_wrong_size else None
        if strength is Strength.NONE:
            return Fit(1, strength) if found == 1 and _is_telling(answer, written.cells) else None
        if found == 1:
            return Fit(1, strength)
        is_a_zero_in_passing = name == "optimum" and answer.claim.sides == ("0",) and len(written.cells) > 1
        if (name in RESULTS and strength is Strength.WEAK) or (
            is_a_zero_in_passing and not answer.claim.names
        ):
            return None
        is_true = bool(written.cells) and self.facts.holds(written, slot)
        if name in RESULTS:
            is_claimed = self.context.is_settled and strength > (Strength.USUAL if is_true else Strength.WEAK)
            return Fit(
                found, strength if is_claimed or answer.claim.label == name else Strength.NONE, is_true
            )
        return Fit(found, _as_a_mistake(answer, name, written.cells), is_true)

    def entries(self, placements: Sequence[Placement], typed: ExerciseText) -> dict[Key, Entry]:
        """What a student keeps throughout, such as a sign, is the convention that most of their values follow."""
        parts: dict[Key, tuple[Answer, Readings]] = {}
        for placement in placements:
            for key, readings in self._parts(placement, parts):
                if readings and key in self.slots:
                    parts.setdefault(key, (placement.answer, readings))
        votes: dict[tuple[str, str], dict[Hashable, float]] = {}
        for key, (_, readings) in parts.items():
            tally = votes.setdefault(_family(key), {})
            for convention, written in readings.items() if len(readings) > 1 else ():
                tally[convention] = tally.get(convention, 0) + (self.likeness({1: written}, key) or 0) ** 2
        entries = {}
        for key, (answer, readings) in parts.items():
            convention = max(readings, key=lambda each: votes[_family(key)].get(each, 0))
            span = answer.claim.span
            entries[key] = Entry(
                typed.line(span),
                key[0],
                self.slots[key].quantity,
                readings[convention],
                span=span,
            )
        return entries

    def _parts(self, placement: Placement, given: Mapping[Key, object]) -> Iterator[tuple[Key, Readings]]:
        answer, (path, _), slot = placement.answer, placement.key, self.slots[placement.key]
        if answer.tableau is None:
            # A point or a matrix that is carried over was worked out in the step before.
            earlier = self.before.get(path, ()), f"{placement.key[1]}_next"
            is_early = earlier in self.slots and earlier not in given and placement.key[1] not in answer.exact
            if not placement.is_restated:
                yield (
                    earlier if is_early else placement.key,
                    self._readings(answer, slot),
                )
            return
        laid = self.laid(answer, slot)
        assert laid
        yield placement.key, {1: laid.written}
        yield (
            (path, "objective_row"),
            dict(laid.objective_readings(self.slots[path, "objective_row"]).items()),
        )
        if all(laid.labels):
            yield (path, "basis"), {1: Written(", ".join(map(str, laid.labels)))}
        # Another basis than the run's shows which pivot was taken.
        before = self.before.get(path, ())
        if (
            (before, "basis") in self.slots
            and laid.basis
            and set(laid.basis) != set(self.slots[path, "basis"].value)
        ):
            old, new = set(self.slots[before, "basis"].value), set(laid.basis)
            if len(new - old) == len(old - new) == 1:
                for name, side in (("entering", new - old), ("leaving", old - new)):
                    yield (before, name), {1: Written(str(side.pop()))}

    def differs(self, entry: Entry) -> bool:
        """Would the run go otherwise with this value?"""
        slot = self.slots[entry.key]
        if slot.legal is not None:
            slot = replace(slot, legal=None)
        return likeness(entry.written, slot, self.context.setting) != 1

    def follows(self, entry: Entry, before: "Round") -> bool:
        """Is it right here, and wrong in the run of the round `before`?"""
        return not self.differs(entry) and (entry.key not in before.slots or before.differs(entry))


def _may_go_by_value(answer: Answer, slot: Slot) -> bool:
    """With no label for this quantity, and no usual label for another."""
    is_labelled = any(each >= Strength.USUAL for name, each in answer.offers.items() if name not in RESULTS)
    is_of_f = answer.label.stem and "value" in answer.offers
    is_open = slot.quantity.shape.is_numeric and slot.quantity.name not in ("value", "pivot")
    return is_open and not (is_labelled or is_of_f)


def _is_telling(answer: Answer, cells: Sequence[Cell]) -> bool:
    """Zeros, ones and a bare whole number are right by chance too often."""
    is_rare = any(c.value not in (0, 1) or (c.value and answer.label.index is not None) for c in cells)
    return is_rare and bool(len(cells) > 1 or answer.label.stem or not cells[0].value.is_Integer)


def _as_a_mistake(answer: Answer, name: str, cells: Sequence[Cell]) -> Strength:
    """How surely a value that differs is meant as this quantity."""
    claim, strength = answer.claim, answer.offers[name]
    if claim.value == "0" and (len(cells) > 1 or len(claim.sides) > 1 or answer.label.argument.isalpha()):
        return Strength.NONE  # `∇f(x) = 0` is an equation to solve.
    is_loose = name in LOOSE and name not in answer.exact
    is_multiplier = name in ("lambda", "mu") and not claim.heading.path
    return min(strength, Strength.WEAK) if is_loose or is_multiplier else strength


def _family(key: Key) -> tuple[str, str]:
    name = "K" if key[1] == "K_next" else key[1]
    return re.sub(r" \d+$", "", key[0][0]) if name == "objective_row" else "", name
