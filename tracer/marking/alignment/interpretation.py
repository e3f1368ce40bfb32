"""From claims to entries: the reading of a whole text with the fewest mistakes.

After a slip the student's values are no longer the run's. So the claims up to the first doubtful one steer a new
run, and all of them are aligned again with that.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tracer.marking.alignment.beam_search import Placement, Steps, aligned, counts_from_zero
from tracer.marking.alignment.fitting import LOOSE, Round
from tracer.marking.alignment.scaled_directions import rescaled
from tracer.marking.answers.readings import Answer
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.claim import Span
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.tuples import members
from tracer.marking.context import Context
from tracer.marking.runs import RESULTS, Key, Steered
from tracer.marking.tableaux.layouts import Naming
from tracer.marking.values.entries import Entry

_MOST_ROUNDS, _MOST_RETRIES = 12, 3


@dataclass
class Interpretation:
    """`true` has the places of what is right without being an answer, and `doubtful` claims that may be mistakes.

    `names` has the student's own name for some variables of the run.
    """

    entries: dict[Key, Entry] = field(default_factory=dict)
    true: list[Span] = field(default_factory=list)
    doubtful: list[tuple[Span, str]] = field(default_factory=list)
    shown: set[Key] = field(default_factory=set)
    score: float = 0
    is_faultless: bool = False
    placed: dict[Answer, Key] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)

    @property
    def is_a_form(self) -> bool:
        return all(key[1] in answer.exact for answer, key in self.placed.items())


@dataclass(frozen=True)
class _Trial:
    """A wrong value under a doubtful label, taken for a slip until the next round shows otherwise."""

    placement: Placement
    round: Round
    runs: tuple[Steered, Steered]


class _Interpreter:
    """`settled` entries have steered the run. A `pinned` answer keeps its slot, and a `banned` one is no mistake."""

    def __init__(self, answers: Sequence[Answer], context: Context, naming: Naming) -> None:
        self.answers, self.context, self.naming = [a for a in answers if a.may_count], context, naming
        self.from_zero = counts_from_zero(answers)
        self.runs: tuple[Steered, Steered] = (context.truth, context.truth)
        self.banned: set[tuple[Answer, str]] = set()
        self.settled: set[tuple[Span | None, Key]] = set()
        self.pinned: dict[Answer, Key] = {}
        self.doubtful: list[tuple[Span, str]] = []
        self.trial: _Trial | None = None

    def read(self, written: ExerciseText) -> Interpretation:
        answers, headed = self.answers, {answer.claim.heading.path for answer in self.answers}
        for remaining in reversed(range(_MOST_ROUNDS)):
            current = Round(self.context, self.naming, self.runs, self.banned, dict(self.pinned), headed)
            score, placements = aligned(answers, Steps(current.slots, self.from_zero), current.fit)
            if _learnt(answers, placements) or rescaled(answers, placements, current.slots):
                continue
            entries = current.entries(placements, written)
            if self.trial and not _is_borne_out(self.trial.placement, entries, current, self.trial.round):
                self._withdraw(self.trial)
            elif (first := self._first_difference(entries, current)) and remaining > 1:
                self._follow(first, entries, placements, current)
            else:
                break
        else:
            entries = current.entries(placements, written)
        placed = {each.answer: each.key for each in placements}
        true = [each.answer.claim.span for each in placements if each.is_restated]
        is_faultless = not self.settled and all(each in placed for each in answers if _names_variables(each))
        return Interpretation(
            entries, true, self.doubtful, score=score, is_faultless=is_faultless, placed=placed
        )

    def out_of_turn(self, found: Interpretation) -> dict[Answer, Key]:
        """The first choice that was placed beyond the step in hand, where it is legal too."""
        current = Round(self.context, self.naming, self.runs, self.banned, {}, ())
        steps, taken, reached = Steps(current.slots, self.from_zero), set[Key](), 0
        for answer, (path, name) in found.placed.items():
            if path not in steps.positions:
                continue
            position = steps.positions[path]
            if name in ("entering", "leaving") and answer not in self.pinned:
                due = next(((p, name) for p in steps.paths[reached:position] if (p, name) not in taken), None)
                is_free = steps.under(answer.claim.heading) is None and not answer.claim.heading.change
                if due and is_free and due in current.slots and current.slots[due].legal is not None:
                    fit = current.fit(answer, due)
                    if fit and fit.likeness == 1:
                        return {answer: due}
            taken.add((path, name))
            reached = max(reached, position) if name in ("tableau", "entering") else reached
        return {}

    def _withdraw(self, trial: _Trial) -> None:
        answer, (_, name), fit, _ = trial.placement
        self.banned.add((answer, name))
        self.settled = {each for each in self.settled if each[0] != answer.claim.span}
        self.pinned.pop(answer, None)
        if fit.strength > Strength.WEAK and not fit.is_true:
            self.doubtful.append((answer.claim.span, name))
        self.runs, self.trial = trial.runs, None

    def _first_difference(self, entries: Mapping[Key, Entry], current: Round) -> Entry | None:
        fresh = (
            entries[k] for k in current.slots if k in entries and (entries[k].span, k) not in self.settled
        )
        return min(filter(current.differs, fresh), key=_place, default=None)

    def _follow(
        self, first: Entry, entries: Mapping[Key, Entry], placements: Sequence[Placement], current: Round
    ) -> None:
        """The entries up to `first` steer the next run."""
        prefix = {
            key: each
            for key, each in entries.items()
            if _place(each) <= _place(first) or (each.span, key) in self.settled
        }
        self.settled |= {(each.span, key) for key, each in prefix.items()}
        own = [each for each in placements if each.answer.claim.span == first.span]
        placement = next((each for each in own if not each.is_restated), None)
        self.trial = _Trial(placement, current, self.runs) if placement and _is_doubtful(placement) else None
        self.pinned |= {each.answer: each.key for each in own}
        self.runs = self.context.steer(prefix)


def interpreted(
    answers: Sequence[Answer], context: Context, naming: Naming, written: ExerciseText
) -> Interpretation:
    """A legal pivot of the student's own may look like a later one of the run, so it is tried in its turn too."""
    reader, in_turn = _Interpreter(answers, context, naming), dict[Answer, Key]()
    best = reader.read(written)
    while len(in_turn) < _MOST_RETRIES and (early := reader.out_of_turn(best)):
        in_turn |= early
        reader = _Interpreter(answers, context, naming)
        reader.pinned |= in_turn
        found = reader.read(written)
        if found.score <= best.score:
            break
        best = found
    return best


def _place(entry: Entry) -> Span:
    return entry.span or (0, 0)


def _names_variables(answer: Answer) -> bool:
    return any(
        answer.offers.get(name, 0) > Strength.WEAK for name in ("tableau", "entering", "leaving", "basis")
    )


def _is_doubtful(placement: Placement) -> bool:
    answer, (_, name), fit, _ = placement
    is_named = answer.exact[:1] == (name,) and name not in RESULTS and not fit.is_true
    return fit.likeness < 1 and fit.strength < Strength.SURE and not is_named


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
    """Whether the right answers have shown anything new about the student's own symbols."""
    right = [each for each in placements if each.fit.likeness == 1]
    return any([_names_throughout(answers, right), _names_nothing_else(placements, right)])


def _names_throughout(answers: Sequence[Answer], right: Sequence[Placement]) -> bool:
    """A symbol that has named a quantity rightly names it throughout."""
    known = {
        (answer.label.stem, name)
        for answer, (_, name), fit, is_restated in right
        if fit.strength < Strength.USUAL and answer.label.stem and not is_restated
        if "value" not in answer.offers and name not in (*RESULTS, *LOOSE)
    }
    known |= {(stem, "x_next") for stem, name in known if name == "x"}
    placed, changed = {each.answer for each in right}, False
    for answer in (each for each in answers if each not in placed):
        for stem, name in known:
            if answer.label.stem == stem and answer.offers.get(name, Strength.NONE) < Strength.USUAL:
                answer.offers[name], changed = Strength.USUAL, True
    return changed


def _names_nothing_else(placements: Sequence[Placement], right: Sequence[Placement]) -> bool:
    """Nor does it name another quantity of that size."""
    sizes = {(each.answer.label.stem, len(members(each.answer.claim.value))) for each in right}
    meanings = {(each.answer.label.stem, each.key[1].removesuffix("_next")) for each in right}
    changed = False
    for answer, (_, name), fit, _ in placements:
        stem = answer.label.stem
        is_taken = stem and (stem, len(members(answer.claim.value))) in sizes
        is_other = is_taken and (stem, name.removesuffix("_next")) not in meanings and name not in RESULTS
        if is_other and fit.likeness < 1 and fit.strength < Strength.SURE and name in answer.offers:
            answer.offers[name], changed = Strength.NONE, True
    return changed
