"""Finds the variants of one exercise, one copy after another.

Draws go out in batches of a fixed size, and only their results steer what comes next. So the copies depend on
the seed alone: not on who runs the draws, nor on how many copies are asked for.
"""

import random
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from itertools import islice

from tracer.problem.variant_rules import Allowance
from tracer.variants.criteria import Loosening, allowing
from tracer.variants.proposals import Drawer
from tracer.variants.routes import Walker
from tracer.variants.trial import Accepted, Draw, Failed, Model

BATCH = 32
# A draw that is built, or a whole study, costs more and fails less.
_SHORT_BATCH = 4

SAME_PATH = "a sequence of points unlike any other variant's"
SAME_ANSWER = "a final answer unlike the previous copy's"
RESCALING = "no rescaling of the model or of another copy"
REPEATS = "no constraint that most copies share"

_LOOSENINGS = {
    SAME_PATH: allowing(Allowance.SAME_POINTS),
    SAME_ANSWER: Loosening("same_answer", "true"),
    RESCALING: allowing(Allowance.RESCALING),
    REPEATS: allowing(Allowance.REPEATS),
}

Variant = tuple[Draw, Accepted]
Attempts = Callable[[Sequence[Draw]], Sequence[Accepted | Failed]]

# How long to hold out for a final answer that no copy has yet: so many draws, and a few more for each copy.
_PATIENCE, _PATIENCE_A_COPY = 1200, 2
# It ends sooner once so many batches (and draws) in a row have brought no new one.
_STALLED, _LEAST_STALLED = 4, 48
_FEW = 4
_FROM_NOTHING = 0.1
_NEAR_MISSES = 24
_CONSIDERED = 12
# Small problems have few forms. Past so many copies, one may come back with another start.
_ALL_UNLIKE = 30


class Exhausted(Exception):
    """`timed_out` is false when no untried draw could be found."""

    def __init__(self, search: "Search", *, timed_out: bool) -> None:
        super().__init__(timed_out)
        self.search = search
        self.timed_out = timed_out


class Search:
    def __init__(self, model: Model, seed: str, attempts: Attempts, is_overdue: Callable[[], bool]) -> None:
        self.model, self.attempts, self.is_overdue = model, attempts, is_overdue
        self.chance = random.Random(seed)
        self.rejections: Counter[str] = Counter()
        self.drawer = Drawer(model, self.chance, self.rejections)
        is_study = not model.method.iterates and not model.task.problem.is_linear
        self.batch = _SHORT_BATCH if self.drawer.builder or is_study else BATCH
        # A builder looks for new answers by itself, and spares the runs.
        self.stalled = (
            self.batch
            if self.drawer.builder and model.trace.outcome.candidates
            else max(_STALLED * self.batch, _LEAST_STALLED)
        )
        self.walker = Walker(model, self.drawer)
        self.loosenings: Counter[Loosening] = Counter()
        self.tried: set[Draw] = set()
        self.copies: list[Variant] = []
        self.uses: Counter[str] = Counter()
        self.waiting: dict[str, list[Variant]] = {}
        self.parents: dict[str, list[Draw]] = {}
        self.near_misses: list[tuple[int, float, Draw]] = []
        # Students may have seen the model, unless it is only one member of an author's family.
        self.is_authored = model.exercise.family is not None
        self.paths: set[Hashable] = set() if self.is_authored else set(model.own.paths)
        self.scales: set[Hashable] = set() if self.is_authored else {model.own.up_to_scale}
        self.started: set[Hashable] = {(model.own.up_to_scale, model.own.heading)}
        self.constraints: Counter[Hashable] = Counter()
        self.objectives: Counter[Hashable] = Counter()
        self._last_news = 0
        self._is_dry = False

    @property
    def commonest_rejection(self) -> str:
        condition, count = next(iter((+self.rejections).most_common(1)), ("none was tried", 0))
        return f"{condition} ({count} of {self.rejections.total()})" if count else condition

    @property
    def advice(self) -> list[str]:
        """Lines of [variants], for the conditions that rejected most draws."""
        counts: Counter[tuple[str, str]] = Counter()
        bounds: dict[str, list[int]] = {}
        for each, count in self.loosenings.items():
            counts[each.key, each.value] += count
            bounds.setdefault(each.key, []).extend([each.bound] * count if each.bound else [])
        lines: dict[str, str] = {}
        for (key, value), _ in counts.most_common():
            if not (key == "shape" and "any" in self.model.exercise.variants.shape):
                # Three in four of the draws that a ceiling stopped would have passed this one.
                lines.setdefault(key, value or str(sorted(bounds[key])[len(bounds[key]) * 3 // 4]))
        # Another shape is another exercise, so it comes last.
        keys = sorted(list(lines)[:3], key=lambda key: key == "shape")
        return [f"{key} = {lines[key]}" for key in keys]

    @property
    def spread(self) -> str:
        def among_copies(name: str) -> str:
            sizes = [getattr(found.difficulty, name) for _, found in self.copies]
            own = getattr(self.model.own.difficulty, name)
            low, high = min(sizes), max(sizes)
            return f"{name} {low}{f' to {high}' * (low < high)} (model: {own})"

        if self.model.standard.is_rounded:
            return "The calculation is rounded, so its fractions are not compared"
        return f"Largest {among_copies('denominator')}, largest {among_copies('numerator')}"

    def next_copy(self) -> Draw:
        while True:
            ready = self._ready()
            # A walk among vertices aims at new optima, so it shows sooner that they have run out.
            is_walk = self.walker.has_tableaux and self.walker.routes and len(self.copies) >= _FEW
            stall = _LEAST_STALLED if is_walk else self.stalled
            is_patient = len(self.tried) < min(
                _PATIENCE * self.batch // BATCH + _PATIENCE_A_COPY * len(self.copies),
                self._last_news + stall,
            )
            if ready and (self._is_dry or not (is_patient and self.uses[ready[0][1].answer])):
                return self._take(ready)
            if self._is_dry or self.is_overdue():
                for variants in self.waiting.values():
                    for _, found in variants:
                        self._reject(self._clash(found) or self._hindrance(found) or SAME_ANSWER)
                raise Exhausted(self, timed_out=not self._is_dry)
            self._draw_batch()

    def _reject(self, condition: str, loosening: Loosening | None = None) -> None:
        self.rejections[condition] += 1
        if loosening := loosening or _LOOSENINGS.get(condition):
            self.loosenings[loosening] += 1

    def _clash(self, found: Accepted) -> str | None:
        """Why it can never be a copy. An author's family may hold nothing but rescalings."""
        if Allowance.SAME_POINTS not in self.model.exercise.variants.allow and self.paths & {*found.paths}:
            return SAME_PATH
        is_another = (
            len(self.copies) >= _ALL_UNLIKE and (found.up_to_scale, found.heading) not in self.started
        )
        return RESCALING if self._is_rescaling(found) and not (self.is_authored or is_another) else None

    def _is_rescaling(self, found: Accepted) -> bool:
        return found.up_to_scale is not None and found.up_to_scale in self.scales

    def _hindrance(self, found: Accepted) -> str | None:
        """Why it cannot be the next copy. An exam may stop at any copy, so each must leave it fair."""
        wishes = self.model.exercise.variants
        if self.copies and not wishes.same_answer and found.answer == self.copies[-1][1].answer:
            return SAME_ANSWER
        is_exempt = self.is_authored or Allowance.REPEATS in wishes.allow
        return (
            REPEATS if not is_exempt and self._repeats(found) >= max(1, (len(self.copies) + 1) // 2) else None
        )

    def _repeats(self, found: Accepted) -> int:
        return max((self.constraints[each] for each in found.constraints), default=0)

    def _ready(self) -> list[Variant]:
        """Some that may come next, among those whose final answer has been used least."""
        answers = self.chance.sample(list(self.waiting), len(self.waiting))
        ready: list[Variant] = []
        for answer in sorted(answers, key=self.uses.__getitem__):
            if len(ready) >= 2 * _CONSIDERED or (ready and self.uses[answer] > self.uses[ready[0][1].answer]):
                break
            kept = []
            for variant in self.waiting.pop(answer):
                if clash := self._clash(variant[1]):
                    self._reject(clash)
                else:
                    kept.append(variant)
            if kept:
                self.waiting[answer] = kept
            ready += islice((variant for variant in kept if not self._hindrance(variant[1])), 4)
        return ready

    def _take(self, ready: list[Variant]) -> Draw:
        """The one least like the others: in its value and constraints first, then in its numbers."""
        recent = [draw for draw, _ in self.copies[-3:]] or [self.drawer.model]

        def novelty(variant: Variant) -> tuple[int, ...]:
            draw, found = variant
            return (
                not self._is_rescaling(found),
                not self.copies or found.value != self.copies[-1][1].value,
                -self._repeats(found) - self.objectives[found.objective],
                min(sum(a != b for a, b in zip(draw, other, strict=True)) for other in recent),
            )

        draw, found = chosen = max(ready, key=novelty)
        self.waiting[found.answer].remove(chosen)
        self.uses[found.answer] += 1
        self.paths.update(found.paths)
        self.scales.add(found.up_to_scale)
        self.started.add((found.up_to_scale, found.heading))
        self.constraints.update(found.constraints)
        self.objectives[found.objective] += 1
        self.copies.append(chosen)
        return draw

    def _parent(self, families: list[list[Draw]]) -> Draw | None:
        """Each final answer is as likely as another, so that rare ones breed too."""
        luck = self.chance.random()
        if families and luck > _FROM_NOTHING:
            return self.chance.choice(self.chance.choice(families))
        if families or luck < 0.4:
            return None
        return (
            self.chance.choice(self.near_misses)[2] if self.near_misses and luck < 0.85 else self.drawer.model
        )

    def _draw_batch(self) -> None:
        families, batch = list(self.parents.values()), []
        for misses in range(60 * BATCH):
            # When the neighbours of the parents run out, only fresh draws can tell that nothing is left.
            is_building = self.drawer.builder and not self.drawer.builder.is_retired
            proposer = self.walker if misses < 3 * BATCH and not is_building else self.drawer
            draw = proposer.propose(self._parent(families) if misses < 20 * BATCH else None)
            if draw is not None and draw not in self.tried:
                self.tried.add(draw)
                batch.append(draw)
            if len(batch) == self.batch:
                break
        self._is_dry = not batch
        for draw, result in zip(batch, self.attempts(batch), strict=True):
            self._learn(draw, result)
        self.near_misses = sorted(self.near_misses)[-_NEAR_MISSES:]

    def _learn(self, draw: Draw, result: Accepted | Failed) -> None:
        if isinstance(result, Failed):
            self._reject(result.condition, result.loosening)
            self.near_misses.append((result.progress, self.chance.random(), draw))
            return
        if result.answer not in self.parents:
            self._last_news = len(self.tried)
        self.parents.setdefault(result.answer, []).append(draw)
        self.drawer.favour(draw)
        self.walker.learn(draw, result.route)
        self.waiting.setdefault(result.answer, []).append((draw, result))
