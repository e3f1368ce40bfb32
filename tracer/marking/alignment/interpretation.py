"""From claims to entries: the reading of a whole text with the fewest mistakes.

After a slip the student's values are no longer the run's. So the claims up to the first doubtful one steer a new
run, and all of them are aligned again with that.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tracer.marking.alignment.beam_search import Placement, Steps, aligned
from tracer.marking.alignment.fitting import LOOSE, Round
from tracer.marking.alignment.scaled_directions import rescaled
from tracer.marking.answers.readings import Answer
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.claim import Span
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.tuples import members
from tracer.marking.context import Context
from tracer.marking.runs import Key, Steered
from tracer.marking.tableaux.layouts import Naming
from tracer.marking.values.entries import Entry

_MOST_ROUNDS = 6


@dataclass
class Interpretation:
    """`true` has the places of what is right without being an answer, and `doubtful` claims that may be mistakes."""

    entries: dict[Key, Entry] = field(default_factory=dict)
    true: list[Span] = field(default_factory=list)
    doubtful: list[tuple[Span, str]] = field(default_factory=list)
    shown: set[Key] = field(default_factory=set)
    score: float = 0
    is_faultless: bool = False
    placed: dict[Answer, Key] = field(default_factory=dict)

    @property
    def is_a_form(self) -> bool:
        return all(key[1] in answer.exact for answer, key in self.placed.items())


def interpreted(
    answers: Sequence[Answer], context: Context, naming: Naming, written: ExerciseText
) -> Interpretation:
    from_zero = any(answer.claim.heading.number == 0 for answer in answers)
    answers = [each for each in answers if each.may_count]
    banned, doubtful, settled = (
        set[tuple[Answer, str]](),
        list[tuple[Span, str]](),
        set[tuple[Span | None, Key]](),
    )
    pinned: dict[Answer, Key] = {}
    headed = {answer.claim.heading.path for answer in answers}
    runs: tuple[Steered, Steered] = (context.truth, context.truth)
    trial: tuple[Placement, Round, tuple[Steered, Steered]] | None = None
    for remaining in reversed(range(2 * _MOST_ROUNDS)):
        current = Round(context, naming, runs, banned, dict(pinned), headed)
        score, placements = aligned(answers, Steps(current.slots, from_zero), current.fit)
        if _learnt(answers, placements) or rescaled(answers, placements, current.slots):
            continue
        entries = current.entries(placements, written)
        if trial and not _is_borne_out(trial[0], entries, current, trial[1]):
            banned.add((trial[0].answer, trial[0].key[1]))
            settled = {each for each in settled if each[0] != trial[0].answer.claim.span}
            pinned.pop(trial[0].answer, None)
            doubtful += [(trial[0].answer.claim.span, trial[0].key[1])] * (
                trial[0].fit.strength > Strength.WEAK and not trial[0].fit.is_true
            )
            runs, trial = trial[2], None
            continue
        first = min(
            (
                entries[key]
                for key in current.slots
                if key in entries
                and (entries[key].span, key) not in settled
                and current.differs(entries[key])
            ),
            key=lambda each: each.span or (0, 0),
            default=None,
        )
        if first is None or remaining < 2:
            break
        prefix = {
            key: each
            for key, each in entries.items()
            if (each.span or (0, 0)) <= (first.span or (0, 0)) or (each.span, key) in settled
        }
        settled |= {(each.span, key) for key, each in prefix.items()}
        placement = next(
            (each for each in placements if each.answer.claim.span == first.span and not each.is_restated),
            None,
        )
        trial = (
            (placement, current, runs)
            if placement
            and placement.fit.likeness < 1
            and placement.fit.strength < Strength.SURE
            and not _is_named(placement)
            else None
        )
        pinned |= {each.answer: each.key for each in placements if each.answer.claim.span == first.span}
        runs = context.steer(prefix)
    else:
        entries = current.entries(placements, written)
    true = [each.answer.claim.span for each in placements if each.is_restated]
    labelled = [
        a
        for a in answers
        if any(a.offers.get(name, 0) > Strength.WEAK for name in ("tableau", "entering", "leaving", "basis"))
    ]
    is_faultless = not settled and {each.answer for each in placements} >= set(labelled)
    placed = {each.answer: each.key for each in placements}
    return Interpretation(entries, true, doubtful, score=score, is_faultless=is_faultless, placed=placed)


def _is_named(placement: Placement) -> bool:
    return (
        placement.answer.exact[:1] == (placement.key[1],)
        and placement.key[1] not in ("optimum", "value")
        and not placement.fit.is_true
    )


def _is_borne_out(placement: Placement, entries: Mapping[Key, Entry], after: Round, before: Round) -> bool:
    """A claim with a doubtful label is a mistake if later work follows from it."""
    span = placement.answer.claim.span
    if all(each.span != span for each in entries.values()):
        return False
    later = [
        each for each in entries.values() if each.span and each.span > span and each.quantity.shape.is_numeric
    ]
    if any(after.follows(each, before) for each in later):
        return True
    is_contradicted = any(
        after.differs(each) and each.key in before.slots and not before.differs(each) for each in later
    )
    is_alike = placement.fit.likeness >= 0.5
    return (
        placement.fit.strength is Strength.USUAL
        and not placement.fit.is_true
        and (is_alike or not is_contradicted)
    )


def _learnt(answers: Sequence[Answer], placements: Sequence[Placement]) -> bool:
    """A symbol of the student's own that has named a quantity rightly names it throughout."""
    known = {
        (each.answer.label.stem, each.key[1])
        for each in placements
        if each.fit.likeness == 1
        and each.fit.strength < Strength.USUAL
        and each.answer.label.stem
        and not each.is_restated
        and "value" not in each.answer.offers
        and each.key[1] not in ("optimum", "value", *LOOSE)
    }
    known |= {(stem, "x_next") for stem, name in known if name == "x"}
    placed, changed = {each.answer for each in placements if each.fit.likeness == 1}, False
    for answer in (each for each in answers if each not in placed):
        for stem, name in known:
            if answer.label.stem == stem and answer.offers.get(name, Strength.NONE) < Strength.USUAL:
                answer.offers[name], changed = Strength.USUAL, True
    # And it names nothing else of that size.
    sizes = {
        (p.answer.label.stem, len(members(p.answer.claim.value))): p.key[1]
        for p in placements
        if p.fit.likeness == 1
    }
    right = {
        (each.answer.label.stem, each.key[1].removesuffix("_next"))
        for each in placements
        if each.fit.likeness == 1
    }
    for answer, (_, name), fit, _ in placements:
        is_other = (answer.label.stem, len(members(answer.claim.value))) in sizes and (
            answer.label.stem,
            name.removesuffix("_next"),
        ) not in right
        if (
            answer.label.stem
            and is_other
            and fit.likeness < 1
            and fit.strength < Strength.SURE
            and name in answer.offers
            and name not in ("optimum", "value")
        ):
            answer.offers[name], changed = Strength.NONE, True
    return changed
