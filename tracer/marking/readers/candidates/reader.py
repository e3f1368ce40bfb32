"""Reads an analytic solution. Its answers are sets, whose members lie scattered among rejected cases."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined
from tracer.marking.answers.conclusions import is_called_otherwise
from tracer.marking.answers.readings import Answer, likeness, readings_of
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.claim import Claim, Span
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Cell
from tracer.marking.context import Context
from tracer.marking.readers.candidates.cases import case_multipliers
from tracer.marking.readers.candidates.lagrangian import lagrangian_in, with_usual_letters
from tracer.marking.readers.candidates.mentions import Mention, mentions_in, numbers_in
from tracer.marking.readers.candidates.multipliers import Multipliers, multipliers_in
from tracer.marking.readers.reader import EntryReader
from tracer.marking.report import Remark
from tracer.marking.runs import RESULT, STUDY, Key
from tracer.marking.values.matching import is_about
from tracer.marking.values.typable import typable
from tracer.problem.model import Sense
from tracer.trace.hints import Hint

_NATURES = ("minima", "maxima", "saddles")


def _is(mention: Mention, point: Iterable[sp.Expr]) -> bool:
    return all(map(is_about, mention.cells, point))


def _is_loose(claim: Claim) -> bool:
    """Free work uses these names too, for a value at one point."""
    name = claim.label.strip().lower()
    return name == "gradient" or (name == "multipliers" and not claim.heading.path)


def _set(texts: Iterable[str]) -> str:
    return "{" + "; ".join(dict.fromkeys(texts)) + "}"


class CandidatesReader(EntryReader):
    def __init__(self, context: Context, written: ExerciseText) -> None:
        written, self.letters = with_usual_letters(written, context.problem)
        super().__init__(context, written)
        self.lagrangian = lagrangian_in(written.claims, context.problem)
        self.problem = context.problem
        claims, names = [each.claim for each in self.answers], [each.name for each in self.problem.variables]
        self.mentions = mentions_in(claims, self.text, names, context.vocabulary.objectives)

    @staticmethod
    def suits(context: Context) -> bool:
        return (STUDY, "points") in context.truth.slots

    def gathered(self, claims: Iterable[Claim]) -> Iterable[Claim]:
        """The multipliers stay apart, since each belongs to its own case."""
        return self.gatherer().gathered(claims)

    def read(self) -> None:
        self.enter_form(each for each in self.answers if not _is_loose(each.claim))
        self._gradient()
        self._steer()
        kept = self._points()
        self._steer()
        self._multipliers(kept)
        self._natures(kept)
        self._optimum(kept)
        self._values(kept)
        self._credit(kept)
        self._partials(kept)

    def _enter(self, key: Key, text: str, spans: Sequence[Span]) -> None:
        """At the first of the places that say it."""
        if spans and self.enter(key, text, spans[0]):
            self.found.true += spans[1:]

    def _steer(self) -> None:
        if self.found.entries:
            self.slots |= self.context.steer(self.found.entries)[1].slots

    def _known(self, name: str) -> list[sp.Matrix]:
        """The members of a set, in the student's own run and in the true one."""
        slots = (run.get((STUDY, name)) for run in (self.slots, self.context.truth.slots))
        return list(dict.fromkeys(member for slot in slots if slot for member in slot.value))

    def _gradient(self) -> None:
        slot = self.slots.get(key := (STUDY, "gradient"))
        for answer in self.answers if slot else ():
            is_named = answer.offers.get("gradient", Strength.NONE) >= Strength.USUAL and not is_numeric(
                answer.label.argument
            )
            is_formula = not all(map(is_numeric, answer.claim.sides)) or answer.claim.label == "gradient"
            if slot and is_named and is_formula:
                readings = readings_of(answer, slot, {}, self.context.setting).values()
                fits = [
                    (fit, k, each)
                    for k, each in enumerate(readings)
                    if (fit := likeness(each, slot, self.context.setting)) is not None
                ]
                if fits:
                    self._enter(
                        key, max(fits, key=lambda each: (each[0], -each[1]))[2].text, [answer.claim.span]
                    )

    def _points(self) -> list[Mention]:
        """The mentions of the points that the student keeps."""
        slot, known = self.slots[STUDY, "points"], self._known("points")
        rejected = [each for each in self.mentions if "rejected" in each.tags]
        right = [each for each in self.mentions if any(_is(each, point) for point in known)]
        others = [
            m for m in self.mentions if m not in right and not any(m.texts == each.texts for each in rejected)
        ]
        scratch = [
            each
            for each in others
            if self.problem.inequalities and case_multipliers(self.problem, each.cells) is not None
        ]
        self.found.true += [each.span for each in (*scratch, *rejected, *right)]
        missing = [point for point in slot.value if not any(_is(each, point) for each in right)]
        others = [each for each in others if each not in scratch]
        wrong = [each for each in others if each.is_listed or (missing and any(each.tags.values()))]
        if missing and not wrong:
            solved = [each for each in others if not each.is_passing and (each.claim.names or each.tags)]
            wrong = solved[-len(missing) :] if not right or len(self.problem.variables) > 1 else []
        wrong = [each for each in others if any(each.texts == other.texts for other in wrong)]
        kept = sorted([*right, *wrong], key=lambda each: each.span)
        # In one variable, ends and corners are candidates that a list of critical points need not have.
        is_whole = (
            not self.problem.inequalities
            and self.problem.is_smooth
            and (any(each.is_listed for each in kept) or (STUDY, "gradient") in self.found.entries)
        )
        if kept and (wrong or not missing or is_whole) and self._has_working():
            texts = [typable(point) for point in known if any(_is(each, point) for each in right)] + [
                each.text for each in wrong
            ]
            self._enter(
                (STUDY, "points"),
                _set(texts),
                [each.span for each in (*wrong, *(m for m in kept if m.is_listed), *kept)],
            )
        return kept

    def _untrue(self, kept: Sequence[Mention]) -> list[Mention]:
        return [each for each in kept if not any(_is(each, point) for point in self._known("points"))]

    def _has_working(self) -> bool:
        said = {each.span for each in self.mentions}
        others = [
            a for a in self.answers if a.claim.span not in said and a.claim.names and "value" not in a.offers
        ]
        return (
            bool(others)
            or any(each.is_listed for each in self.mentions)
            or len({each.texts for each in self.mentions}) > 1
        )

    def _multipliers(self, kept: Sequence[Mention]) -> None:
        key = STUDY, "multipliers"
        if key not in self.slots:
            return
        typed, true = list(multipliers_in(self.answers, self.problem)), self.context.truth.slots.get(key)
        own = self.slots[key].value
        multipliers = Multipliers(
            self.problem, self.written, typed, own, (true or self.slots[key]).value, self.lagrangian
        )
        reading = multipliers.reading(self.mentions, kept, self._untrue(kept))
        self.found.true += multipliers.true
        if reading and reading.read and key not in self.found.entries:
            self.found.true += [each.claim.span for each in reading.read]
            self.found.entries[key] = reading.lettered(self.letters).entry(self.slots[key], self.written)

    def _partials(self, kept: Sequence[Mention]) -> None:
        """The derivatives of L have no points of their own: a slip in one is where a wrong answer starts."""
        right, wrong = self.lagrangian.partials(self.written.claims) if self.lagrangian else ([], [])
        self.found.true += right
        entries, has_other_points = self.found.entries, bool(self._untrue(kept))
        entry = entries.get((STUDY, "points" if has_other_points else "multipliers"))
        if (
            wrong
            and entry
            and entry.span
            and wrong[0] < entry.span
            and (has_other_points or entry.wrong_spans)
        ):
            self.found.true += [entry.span, *entry.wrong_spans]
            entries[entry.key] = replace(
                entry,
                line=self.written.line(wrong[0]),
                span=wrong[0],
                wrong_spans=tuple(wrong),
                remarks=(Remark(Hint.WRONG_PARTIAL),),
            )

    def _natures(self, kept: Sequence[Mention]) -> None:
        for name in (name for name in _NATURES if (STUDY, name) in self.slots):
            known, own = self._known(name), self.slots[STUDY, name].value
            tagged = [each for each in kept if name in each.tags]
            right = [each for each in tagged if any(_is(each, point) for point in known)]
            # A point may be spoken of twice; one right word outweighs a stray one.
            is_settled = [
                m
                for m in kept
                if any(other in m.tags and any(_is(m, p) for p in self._known(other)) for other in _NATURES)
            ]
            true = (
                self.context.truth.slots[STUDY, "points"].value
                if self.problem.constraints
                else self._known("points")
            )
            wrong = [
                m
                for m in tagged
                if m not in right
                and (m.tags[name] or (len(m.tags) == 1 and not self.problem.constraints))
                and any(_is(m, p) for p in true)
                and not any(m.texts == s.texts for s in is_settled)
            ]
            if wrong or (right and all(any(_is(each, point) for each in right) for point in own)):
                texts = [typable(point) for point in known if any(_is(each, point) for each in right)] + [
                    each.text for each in wrong
                ]
                self._enter((STUDY, name), _set(texts), [each.span for each in (*wrong, *right)])

    def _optimum(self, kept: Sequence[Mention]) -> None:
        key, word = (RESULT, "optimum"), "minima" if self.problem.sense is Sense.MIN else "maxima"
        if key not in self.slots:
            return
        slots = [slot for slot in (self.slots[key], self.context.truth.slots.get(key)) if slot]

        def is_best(mention: Mention) -> bool:
            point = vector(cell.value for cell in mention.cells)
            return any(_is(mention, slot.value) or slot.allows(point) for slot in slots)

        said = [m for m in self.mentions if m.tags.keys() & {word, "optimum"} or "*" in m.claim.name]
        best = (
            [each for each in reversed(said or kept) if is_best(each)]
            if said or len({m.texts for m in kept}) == 1
            else []
        )
        wrong = [
            m
            for m in said
            if m.tags.get("optimum")
            or m.tags.get(f"global {word}")
            or (m.tags.get(word) and self.problem.inequalities)
        ]
        points = self.found.entries.get((STUDY, "points"))
        sense = self.problem.sense
        best = [m for m in kept if is_best(m) and is_called_otherwise(self.written, m.span, sense)] or best
        if best:
            exact = next((typable(slot.value) for slot in slots if _is(best[0], slot.value)), best[0].text)
            # A point that is classed wrongly is one mistake, not two.
            classed = [each.span for each in self.found.entries.values() if each.quantity.name in _NATURES]
            self._enter(
                key, exact, [] if best[0].span in classed and word not in best[0].tags else [best[0].span]
            )
        elif (
            wrong
            and self.context.is_settled
            and not any(
                is_best(each) and "rejected" not in each.tags and each.span > wrong[-1].span for each in kept
            )
        ):
            # A wrong point is one mistake, not two.
            is_counted = points and wrong[-1].text in points.written.text
            self._enter(key, wrong[-1].text, [] if is_counted else [wrong[-1].span])

    def _typed_values(
        self, kept: Sequence[Mention]
    ) -> tuple[list[tuple[Cell, Claim]], list[tuple[Cell, Answer]]]:
        """Those that f takes at some point of the work, and those that are wrong."""
        typed, wrong = list[tuple[Cell, Claim]](), list[tuple[Cell, Answer]]()
        values = {}
        for mention in self.mentions:
            with suppress(Undefined, Undecided):
                values[mention] = self.problem.value(vector(cell.value for cell in mention.cells))
        known = [*self._known("values"), *values.values()]
        for answer in (
            each
            for each in self.answers
            if "value" in each.offers and is_numeric(each.claim.value) and len(members(each.claim.value)) == 1
        ):
            for cell in numbers_in(answer.claim)[:1]:
                if any(
                    is_about(cell, value) or (self.context.setting.is_maximum and is_about(-cell, value))
                    for value in known
                ):
                    typed.append((cell, answer.claim))
                elif self._is_beside(answer.claim, kept) or (
                    answer.offers["value"] > Strength.WEAK and not answer.label.index
                ):
                    wrong.append((cell, answer))
        return typed, wrong

    def _values(self, kept: Sequence[Mention]) -> None:
        typed, wrong = self._typed_values(kept)
        self.found.true += [claim.span for _, claim in typed]
        final, listed = self.slots.get((RESULT, "value")), self.slots.get((STUDY, "values"))
        for cell, claim in reversed(typed) if final else ():
            if final and is_about(cell, final.value):
                self._enter(final.key, typable(final.value), [claim.span])
        missing = [
            value
            for value in (listed.value if listed else ())
            if not any(is_about(cell, value) for cell, _ in typed)
        ]
        for cell, answer in wrong:
            is_at_a_point = answer.label.argument and any(each.span == answer.claim.span for each in kept)
            if is_at_a_point or (missing and (self._is_beside(answer.claim, kept) or not final)):
                self._enter(
                    (STUDY, "values"),
                    _set(typable(each.value) for each in (cell, *(c for c, _ in typed))),
                    [answer.claim.span],
                )
            elif self.context.is_settled and (STUDY, "values") not in self.found.entries:
                self._enter((RESULT, "value"), typable(cell.value), [answer.claim.span])
        if listed and typed and not missing and self._has_working():
            self._enter(listed.key, _set(map(typable, listed.value)), [claim.span for _, claim in typed])

    def _is_beside(self, claim: Claim, kept: Sequence[Mention]) -> bool:
        return any(self.written.line(each.span) == self.written.line(claim.span) for each in kept)

    def _credit(self, kept: Sequence[Mention]) -> None:
        """What a worked solution need not spell out."""
        entries = self.found.entries
        has_points = (STUDY, "points") in entries
        if not self._has_working() or not (has_points or (RESULT, "optimum") in entries):
            return
        natures = [key for key in self.slots if key[1] in _NATURES]
        is_classified = all(key in entries or not self.slots[key].value for key in natures)
        if (
            is_classified
            or (RESULT, "optimum") in entries
            or (any(each.tags for each in kept) and self.problem.constraints)
        ):
            self.found.shown |= self.context.truth.slots.keys()
        else:
            self.found.shown |= {(STUDY, "gradient"), (STUDY, "multipliers")}
