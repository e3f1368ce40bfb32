"""Matches claims to the slots of a run, in order, by label, shape, position and value together.

It is a beam search over the claims. A state knows its step, the slots that are taken, and how the student numbers
things. The constants are what each kind of evidence is worth.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

from tracer.marking.answers.readings import Answer
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.claim import Heading
from tracer.marking.runs import RESULT, RESULTS, Key, Path, Slot

_WIDTH = 6
_RIGHT = {Strength.NONE: 2.4, Strength.WEAK: 3.5, Strength.USUAL: 4.2, Strength.SURE: 5.0}
_WRONG = {Strength.WEAK: -1.0, Strength.USUAL: -0.5, Strength.SURE: 0.0}
_DROPPED = {Strength.NONE: 0.0, Strength.WEAK: -1.4, Strength.USUAL: -2.5, Strength.SURE: -4.0}
_RESTATED, _REPEATED, _SCRATCH = 1.2, -1.4, -0.9
_NEXT_STEP, _SKIPPED_STEP, _OUT_OF_ORDER, _RENUMBERED = 0.3, 1.3, 0.6, 2.0
_EARLY_MULTIPLIER, _HOPELESS = 5, -9
# The steps before these are often left out, so a longer jump to them costs no more.
_MOST_SKIPPED = {"cut": 1, "tableau": 2, **dict.fromkeys(RESULTS, 0)}
_SEQUELS = ("change", "interval 1")
_PIVOT = (("entering", "leaving"), ("leaving", "entering"))


class Fit(NamedTuple):
    """`likeness` is 1 for a right value. `is_true` says that a wrong one is true of something else."""

    likeness: float
    strength: Strength
    is_true: bool = False
    bonus: float = 0
    is_pinned: bool = False


class Placement(NamedTuple):
    answer: Answer
    key: Key
    fit: Fit
    is_restated: bool


@dataclass(frozen=True)
class _State:
    score: float
    step: int
    taken: int
    offsets: Mapping[tuple[str, str], int]
    last: "tuple[Placement, _State] | None"


def counts_from_zero(answers: Iterable[Answer]) -> bool:
    return any(answer.claim.heading.number == 0 for answer in answers)


class Steps:
    """The steps of a run in order, apart from those that close it and may be spoken of at any time."""

    def __init__(self, slots: Mapping[Key, Slot], from_zero: bool) -> None:
        self.slots, self.from_zero = slots, from_zero
        self.bits = {key: 1 << k for k, key in enumerate(slots)}
        self.names: dict[Path, list[str]] = {}
        for path, name in slots:
            self.names.setdefault(path, []).append(name)
        self.closing = [
            path
            for path in self.names
            if len(path) == 1 and slots[path, self.names[path][0]].quantity.closing
        ]
        self.paths: list[Path] = [path for path in self.names if len(path) == 1 and path not in self.closing]
        self.positions: dict[Path, int] = {path: k for k, path in enumerate(self.paths)}
        self.cuts = [k for k, path in enumerate(self.paths) if "cut" in self.names[path]]
        self.results = [k for k, path in enumerate(self.paths) if "optimum" in self.names[path]]
        stages = [re.sub("[0-9]+$", "", path[0]) for path in self.paths]
        self.ends = [k for k, (stage, following) in enumerate(pairwise([*stages, ""])) if stage != following]
        # The work after the optimum may come with none before it.
        subjects = [path[0].split()[:2] if path[0].startswith(_SEQUELS) else [] for path in self.paths]
        self.openings = [k for k, (last, own) in enumerate(pairwise([[], *subjects])) if own and own != last]
        self.phases: dict[int | None, list[int]] = {
            phase: [k for k, path in enumerate(self.paths) if path[0].startswith(f"phase {phase}")]
            for phase in (1, 2)
        }

    def opening_after(self, position: int) -> list[int]:
        return [k for k in self.openings if k > position][:1]

    def is_solved_in(self, taken: int) -> bool:
        """Whether these slots hold some of the work that comes before the first opening."""
        before = self.paths[: self.openings[0]]
        return any(taken & self.bits[path, name] for path in before for name in self.names[path])

    def of_change(self, heading: Heading) -> list[Path]:
        """Under `Change 2`, only the steps of that change are spoken of."""
        return [path for path in self.paths if path[0].split()[:2] == ["change", str(heading.change)]]

    def under(self, heading: Heading) -> int | None:
        """The position of the step that a heading names. Plain numbers run on through the phases."""
        if self.of_change(heading):
            return None
        own = self.phases.get(heading.phase, ())
        if heading.path[:1] in self.positions and not (own or self.from_zero):
            return self.positions[heading.path[:1]]
        if heading.number is None:
            return None
        return (own[0] if own else 0) + heading.number - (not self.from_zero)

    def bound(self, heading: Heading) -> Path | None:
        """The only step that may answer a heading in square brackets."""
        if not heading.path or not heading.path[0].startswith("iteration"):
            return heading.path or None
        position = self.under(heading)
        return (
            *(
                self.paths[position]
                if position is not None and 0 <= position < len(self.paths)
                else heading.path[:1]
            ),
            *heading.path[1:],
        )


Fitting = Callable[[Answer, Key], Fit | None]


def aligned(answers: Sequence[Answer], steps: Steps, fitting: Fitting) -> tuple[float, list[Placement]]:
    beam = [_State(0, 0, 0, {}, None)]
    for answer in answers:
        # The states of a beam mostly ask about the same few steps.
        fits = cache(partial(_fits, answer, steps, fitting))
        best: dict[tuple[int, int], _State] = {}
        for state in (after for before in beam for after in _moves(before, answer, steps, fits)):
            if (key := (state.step, state.taken)) not in best or state.score > best[key].score:
                best[key] = state
        beam = sorted(best.values(), key=lambda state: -state.score)[:_WIDTH]
        beam = [state for state in beam if state.score > beam[0].score + _HOPELESS]
    placements, state = [], beam[0]
    while state.last:
        placement, state = state.last
        placements.append(placement)
    return beam[0].score, placements[::-1]


def _paths(state: _State, answer: Answer, steps: Steps) -> list[Path]:
    heading, index = answer.claim.heading, answer.label.index
    if bound := steps.bound(heading):
        return [bound, *(path for path in steps.closing if path != bound)]
    if heading.change and (own := steps.of_change(heading)):
        return own
    positions = set(range(state.step - 1, state.step + 3))
    if (named := steps.under(heading)) is not None:
        positions |= {named, named + 1}
    if index is not None:
        positions |= {index - 1, index}
    # The pivots between two cuts are often left out.
    cuts = [k for k in steps.cuts if k > state.step][:1]
    positions.update(k + shift for k in cuts for shift in ((-1,) if answer.tableau else (0,)))
    if answer.tableau:
        # So are those before the last tableau of a stage.
        positions.update(k + shift for k in [k for k in steps.ends if k > state.step][:1] for shift in (0, 1))
    positions.update(k + shift for k in steps.opening_after(state.step) for shift in (0, 1))
    if answer.offers.keys() & RESULTS:
        positions.update([k for k in steps.results if k >= state.step][:1])
    positions.update(steps.phases.get(heading.phase, ())[:1])
    return [*(steps.paths[k] for k in sorted(positions) if 0 <= k < len(steps.paths)), *steps.closing]


def _fits(answer: Answer, steps: Steps, fitting: Fitting, path: Path) -> list[tuple[str, Fit]]:
    return [(name, fit) for name in steps.names.get(path, ()) if (fit := fitting(answer, (path, name)))]


def _moves(
    state: _State, answer: Answer, steps: Steps, fits: Callable[[Path], list[tuple[str, Fit]]]
) -> Iterator[_State]:
    """The states after the answer takes each slot that it fits, and that after it is dropped."""
    dropped, bound = 0.0, steps.bound(answer.claim.heading)
    for path in _paths(state, answer, steps):
        position = steps.positions.get(path, state.step)
        for name, fit in fits(path):
            is_ahead = position > state.step and not (bound or fit.is_pinned)
            if is_ahead and _is_due(state, answer, steps, name, position):
                continue
            if not bound and _is_another_point(state, answer, steps, (path, name)):
                continue
            is_taken = bool(state.taken & steps.bits[path, name])
            dropped = min(dropped, _if_dropped(fit, 0 if bound else position - state.step, is_taken))
            placement = Placement(answer, (path, name), fit, is_restated=is_taken)
            if is_taken and fit.likeness == 1 and position <= state.step:
                yield replace(state, score=state.score + _RESTATED, last=(placement, state))
            elif not is_taken and (fit.likeness == 1 or fit.strength is not Strength.NONE):
                yield from _taking(state, placement, steps, position, is_bound=bool(bound))
    yield _State(state.score + dropped, state.step, state.taken, state.offsets, state.last)


def _if_dropped(fit: Fit, ahead: int, is_taken: bool) -> float:
    """The score of leaving out an answer that fits a slot so many steps `ahead`."""
    if fit.is_pinned:
        return _HOPELESS
    if ahead == 0:
        return max(_SCRATCH if fit.is_true else _REPEATED if is_taken else _HOPELESS, _DROPPED[fit.strength])
    return max(_DROPPED[fit.strength], _REPEATED) if ahead > 0 and not fit.is_true else 0


def _taking(
    state: _State, placement: Placement, steps: Steps, position: int, *, is_bound: bool
) -> Iterator[_State]:
    """A wrong value goes back to an earlier step only if its index says so."""
    answer, (path, name), fit, _ = placement
    cost, offsets, is_right = 0.0, state.offsets, fit.likeness == 1
    if not is_bound and path not in steps.closing:
        cost, offsets = _cost(state, answer, steps, position, name, is_right)
    if path == ("kkt",) and not is_bound and "alpha2" in answer.offers and state.step < len(steps.paths) - 1:
        cost += _EARLY_MULTIPLIER  # λ is a step length until the run is over.
    if (
        path == RESULT
        and not (is_bound or is_right)
        and steps.openings
        and not steps.is_solved_in(state.taken)
    ):
        cost += _OUT_OF_ORDER  # It is more likely a result after the optimum.
    gain = _RIGHT[fit.strength] if is_right else _WRONG[fit.strength] + 2 * fit.likeness - 0.3 * fit.is_true
    goes_back = position < state.step and steps.under(answer.claim.heading) != position and not is_bound
    if is_right or fit.is_pinned or not goes_back or (answer.label.index is not None and cost < 0.5):
        score, taken = state.score + (fit.bonus + gain) - cost, state.taken | steps.bits[path, name]
        yield _State(score, state.step if goes_back else position, taken, offsets, (placement, state))


def _is_another_point(state: _State, answer: Answer, steps: Steps, key: Key) -> bool:
    """A conclusion is not the start of a step that is under way, nor is the last iterate a conclusion."""
    (path, name), concludes = key, answer.offers.get("optimum", Strength.NONE) > Strength.WEAK
    if name == "x" and concludes and answer.label.index is None and "x_next" in steps.names[path]:
        is_begun = any(state.taken & steps.bits[path, other] for other in steps.names[path] if other != "x")
        is_final = answer.offers["optimum"] is Strength.SURE and path != steps.paths[0]
        return name not in answer.exact and (is_begun or is_final)
    if name == "optimum" and not concludes and answer.label.index is not None and "x_next" in answer.offers:
        return any(steps.bits.get((steps.paths[k], "x_next"), 0) & ~state.taken for k in (state.step, -1))
    return False


def _is_due(state: _State, answer: Answer, steps: Steps, name: str, position: int) -> bool:
    """A quantity called by its name belongs to the step in hand, while that still waits for it."""
    path = steps.paths[state.step]
    names = steps.names[path]
    # In "x1 enters, x3 leaves", both belong to one pivot.
    ends_pivot = answer.offers.get(name, Strength.NONE) >= Strength.USUAL and any(
        state.taken & steps.bits.get((path, first), 0) for first, second in _PIVOT if second == name
    )
    if (
        not (name in answer.exact or ends_pivot)
        or name not in names
        or answer.label.index is not None
        or answer.claim.heading.phase
    ):
        return False
    is_waiting = not any(
        state.taken & steps.bits[path, other]
        for other in (
            [name]
            if answer.claim.label == name and name not in ("x", "gradient")
            else names[names.index(name) :]
        )
    )
    return is_waiting and steps.under(answer.claim.heading) in (None, state.step)


def _cost(
    state: _State, answer: Answer, steps: Steps, position: int, name: str, is_right: bool
) -> tuple[float, Mapping[tuple[str, str], int]]:
    """Of placing the answer at this step, given its heading, its index and what came before."""
    heading, path, offsets = answer.claim.heading, steps.paths[position], state.offsets
    cost, is_named, doubled = 0.0, False, 1 if is_right else 2
    numbers = []
    if (named := steps.under(heading)) is not None:
        usual = {0: 0, 1: 0.5 if answer.tableau or name in ("x", "gradient") else 1.2, -1: 0.8}
        numbers.append((("heading", name), position - named, usual, 1 if heading.firm else 0.3))
    if (index := answer.label.index) is not None:
        numbers.append(
            ((answer.label.stem, ""), index - position - name.endswith("_next"), {0: 0, 1: 0.3}, 1)
        )
    for key, offset, usual, weight in numbers:
        known = offsets.get(key)
        price = usual.get(offset, 2.5) if known is None else _RENUMBERED * (offset != known)
        cost += weight * price * (doubled if price > 0.5 else 1)
        is_named |= price == 0 and weight == 1
        offsets = offsets if known == offset else {**offsets, key: offset}
    if heading.phase and path[0].startswith("phase") and not path[0].startswith(f"phase {heading.phase}"):
        cost += 1.5 * doubled
    is_named |= heading.phase == 2 and path == ("phase 2 iteration 1",)
    if heading.change and (own := steps.of_change(heading)):
        state = replace(state, step=max(state.step, steps.positions[own[0]] + 1))
    if position > state.step and not is_named:
        first = next((k for k in steps.opening_after(state.step) if k <= position), state.step + 1)
        skipped = sum(k not in steps.cuts for k in range(first, position))
        cost += _NEXT_STEP + _SKIPPED_STEP * min(skipped, _MOST_SKIPPED.get(name, skipped))
    later = steps.names[path][steps.names[path].index(name) + 1 :]
    if not is_named and (
        position < state.step or any(state.taken & steps.bits[path, other] for other in later)
    ):
        cost += _OUT_OF_ORDER * doubled
    return cost, offsets
