"""Marks answers to an exercise or a sheet. One marker serves a whole class, and shares its runs."""

import re
from bisect import bisect_right
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from tracer.errors import InputError, suggestion
from tracer.marking.alignment.fitting import Context
from tracer.marking.alignment.interpretation import Interpretation
from tracer.marking.answers.readings import Answer, Setting
from tracer.marking.answers.vocabulary import Vocabulary
from tracer.marking.asides import asides_of, doubts_of, strays_of
from tracer.marking.claims.answers_file import read_answers
from tracer.marking.claims.claim import Claim, Span
from tracer.marking.programs.written_dual import marked_dual
from tracer.marking.programs.written_model import written_model
from tracer.marking.readers.parametric import masked, with_breakpoints, with_usual_parameter
from tracer.marking.readers.steps import Reader
from tracer.marking.readers.transport.reader import TransportWork
from tracer.marking.readers.trees.judging import TreeMarker
from tracer.marking.report import ByHand, Item, Marks, Remark, Verdict
from tracer.marking.runs import OPTIMUM, VALUE, Key, Slot, Steered, TrueRun
from tracer.marking.scoring.scored_work import Work, scored_work
from tracer.marking.scoring.scores import Scoring, given_slots
from tracer.marking.tableaux.slack_names import Columns
from tracer.marking.values.entries import Entry, step_name
from tracer.marking.verdicts.follow_through import Script, Way
from tracer.marking.verdicts.judging import judged
from tracer.marking.verdicts.rounding import Rounding
from tracer.methods.solving import prepare, standing_run
from tracer.problem.exercise import Exercise, Sheet
from tracer.problem.model import Sense, Topic
from tracer.problem.notation import symbols_of
from tracer.reading.entries import language as read_language
from tracer.trace.hints import Hint
from tracer.trace.outcome import Reason, Status

# A slip may lengthen a run by so many steps.
_FURTHER_STEPS = 4
_DECIMALS = 10
_DUAL = re.compile(r"(?i)dual|\(D\)")


class ExerciseMarker:
    def __init__(self, exercise: Exercise, *, exact: bool = False) -> None:
        self.exercise = exercise
        self.exact = exact
        self.trace = standing_run(exercise)
        self.method, self.task = prepare(exercise)
        if self.task.problem.parameter is not None:
            self.task = replace(self.task, problem=with_usual_parameter(self.task.problem))
        self._solve = lru_cache(maxsize=256)(self._run_along)
        truth, problem = self.true_run({}), self.task.problem
        self.quantities = [*self.method.quantities, *([OPTIMUM, VALUE] if self.method.optimises else [])]
        self.iterations = list(
            dict.fromkeys(p for p, _ in truth.slots if len(p) == 1 and "iteration" in p[0])
        )
        names = [quantity.name for quantity in self.quantities]
        for name in exercise.marking.weights.keys() - set(names):
            cause = f"{self.method.name} has no quantity `{name}`"
            raise exercise.origin.locate(
                InputError(cause, suggestion(name, names), key=f"marking.weights.{name}")
            )
        self._scoring = Scoring(exercise, truth.slots, iterates=self.method.iterates)
        inner = {
            slot.quantity.name: slot.quantity
            for slot in truth.slots.values()
            if slot.quantity.name not in names
        }
        self.vocabulary = Vocabulary(
            [*self.quantities, *inner.values()],
            symbols_of(exercise, self.method.look),
            [x.name for x in problem.variables],
        )
        setting = Setting(len(problem.variables), problem.sense is Sense.MAX, exact)
        self._context = Context(
            problem, setting, truth, self._steer, lambda _: 1, self.trace.status is Status.OPTIMAL
        )
        columns = [each for slot in truth.slots.values() if len(slot.path) == 1 for each in slot.columns]
        self._reader = Reader(self.vocabulary, Columns(self.trace.root, columns), self._context)

    def suited_to(self, text: str) -> "ExerciseMarker":
        """Where exact values give out before the last iteration asked for, work in decimals goes on."""
        is_cut = (
            self.trace.outcome.reason is Reason.UNREADABLE and self.exercise.iterations and not self.exact
        )
        return (
            self._in_decimals
            if is_cut and self.exercise.decimals is None and re.search("[0-9][.,][0-9]{3}", text)
            else self
        )

    @cached_property
    def _in_decimals(self) -> "ExerciseMarker":
        return ExerciseMarker(replace(self.exercise, decimals=_DECIMALS))

    @cached_property
    def _trees(self) -> TreeMarker:
        return TreeMarker(self.trace, self.method, self.vocabulary.objectives, exact=self.exact)

    def true_run(self, way: Way) -> TrueRun:
        return self._solve(frozenset(way.items()))

    def _run_along(self, way: frozenset[tuple[Key, Any]]) -> TrueRun:
        run = TrueRun(dict(way))
        run.play(self.method, self.task)
        return run

    def _steer(self, entries: dict[Key, Entry]) -> tuple[Steered, Steered]:
        script = Script(entries, self.true_run, len(self.task.problem.variables), self.exact)
        return script.truth, script.continued(self.method, self.task, _FURTHER_STEPS)

    def weight(self, slot: Slot) -> Fraction:
        return self._scoring.weight(slot)

    def worth_asking(self, script: Script, run: Steered | None = None) -> list[Slot]:
        """In practice: neither data nor unchanged values, nor a result that the last step has just given."""
        slots = (run or script.truth).slots
        given = given_slots(slots) - {key for key in slots if key[1] in self.exercise.marking.weights}
        is_asked = self.exercise.marking.weights.keys().__contains__
        return [
            slot
            for key, slot in slots.items()
            if self.weight(slot)
            and key not in given
            and (key[0] != ("result",) or not self.method.iterates or is_asked(key[1]))
        ]

    def script(self, entries: dict[Key, Entry], settled: Collection[Key] = ()) -> Script:
        script = Script(entries, self.true_run, len(self.task.problem.variables), self.exact, settled)
        script.follow(self.method, self.task)
        return script

    def read(self, claims: Sequence[Claim], text: str) -> tuple[list[Answer], Interpretation]:
        starts = [0, *(found.end() for found in re.finditer("\n", text))]
        context = replace(self._context, line_of=lambda offset: bisect_right(starts, offset))
        if self.task.problem.topic is Topic.TRANSPORT:
            return [], TransportWork(context, text, symbols_of(self.exercise, self.method.look)).read(claims)
        return self._reader.read(claims, text, context)

    def items(
        self,
        entries: dict[Key, Entry],
        script: Script,
        shown: Collection[Key] = (),
        *,
        is_a_form: bool = True,
    ) -> dict[Key, Item]:
        slots, rounding = script.truth.slots, Rounding(script, self.method, self.task)
        scoring = Scoring(self.exercise, slots, iterates=self.method.iterates)
        items = {}
        for key in {**slots, **entries}:
            if key in entries:
                items[key] = judged(entries[key], script, rounding)
            elif scoring.weight(slot := slots[key]):
                items[key] = Item(
                    step_name(key[0]), key[1], Verdict.MISSING, slot.quantity.shape, expected=slot.value
                )
        for last, hint in script.impasses:
            keys = list(script.derived[last].slots)
            blamed = [key for key in keys[: keys.index(last) + 1] if key in items and items[key].is_mistake]
            for key in blamed[-1:]:
                items[key] = replace(
                    items[key], remarks=(*items[key].remarks, Remark(hint), Remark(Hint.COMPARED_WITH_TRUE))
                )
        return scoring.scored(items, shown, is_a_form=is_a_form)

    def work(self, claims: Sequence[Claim], text: str) -> Work:
        if "Explored" in self.trace.root:
            return self._trees.work(text, {claim.heading.exercise for claim in claims})
        read, found = self.read(claims, text)
        is_a_form = found.is_a_form and not found.shown
        return Work(
            self.method,
            self.items(found.entries, self.script(found.entries), found.shown, is_a_form=is_a_form),
            strays=list(strays_of(read, found, self.quantities, text)),
            true=found.true,
            doubtful=found.doubtful,
            valued=[each.claim.span for each in read if each.is_valued],
        )


def _with_parameter(part: ExerciseMarker, text: str, place: int | None) -> list[Claim]:
    claims = [each for each in read_answers(text).claims if place in (None, each.heading.exercise)]
    outcome = part.trace.outcome
    given = [outcome.intervals[0].low, outcome.intervals[-1].high, part.trace.root["Parametric"].start]
    return with_breakpoints(claims, text, [value for _, value in outcome.answer], given)


class Marker:
    """In a sheet, answers stand under headings such as [exercise 2]."""

    def __init__(self, source: Exercise | Sheet, *, exact: bool = False, language: str | None = None) -> None:
        self.header = source.header
        self.is_sheet = isinstance(source, Sheet)
        self.language = read_language(language or source.style.language)
        exercises = source.exercises if isinstance(source, Sheet) else (source,)
        self.exercises = exercises
        computed = [(number, each) for number, each in enumerate(exercises, 1) if each.problem is not None]
        if not computed:
            error = InputError("there is no calculation to mark here", "Give an exercise with a `problem`.")
            raise exercises[0].origin.locate(error)
        self.parts = {number: ExerciseMarker(exercise, exact=exact) for number, exercise in computed}

    def mark(self, text: str, student: str = "", *, any_variant: bool = False) -> Marks:
        answers = read_answers(text)
        if answers.variant and not any_variant and self.header.number not in (None, answers.variant):
            cause = f"these are answers to variant {answers.variant}, and the exercise is variant {self.header.number}"
            raise InputError(cause, "Give that variant's file, or the folder of the whole exam.")
        claims, items, by_hand = answers.claims, list[Item](), list[ByHand]()
        true, valued, doubtful, doubts = list[Span](), list[Span](), list[tuple[Span, str]](), list[Remark]()
        for number, exercise in enumerate(self.exercises, 1):
            place = number if self.is_sheet else None
            own = [claim for claim in claims if place in (None, claim.heading.exercise)]
            work = self._work(number, own, answers.text) if number in self.parts else Work()
            scored, left = scored_work(exercise, work)
            prefix = f"exercise {number} / " * self.is_sheet
            items += [replace(item, step=prefix + item.step) for item in scored]
            by_hand += [ByHand(place, question, points) for question, points in left]
            true, doubtful, valued = true + work.true, doubtful + work.doubtful, valued + work.valued
            doubts += work.doubts
        valued += [each.span for each in claims if self.is_sheet and each.heading.exercise not in self.parts]
        name = self.header.student or answers.student or student
        marks = Marks(name, tuple(items), self.language, answers.text, by_hand=tuple(by_hand))
        marks = replace(marks, not_marked=asides_of(marks, true, valued))
        return replace(marks, doubts=(*doubts_of(marks, doubtful), *doubts))

    def _work(self, number: int, claims: Sequence[Claim], text: str) -> Work:
        part = self.parts[number].suited_to(text)
        exercise, place = part.exercise, number if self.is_sheet else None
        if (parameter := part.trace.problem.parameter) is not None:
            claims = _with_parameter(part, text := masked(text, parameter), place)
        model = written_model(text, part.task.problem, place) if exercise.hides_problem else None
        if model and model.order:
            claims = [claim for claim in claims if not model.holds(claim.span)]
        work = part.work(claims, text)
        if model and work.share < 1 and (own := model.as_exercise(exercise)):
            with suppress(InputError):
                other = ExerciseMarker(own, exact=part.exact).work(claims, text)
                work = other if other.share > work.share else work
        if "Dual" in part.trace.root and claims and len(self.parts) == 1 and _DUAL.search(text):
            work.programs += filter(None, [marked_dual(text, part.trace.root["Dual"].problem)])
        if model and model.order:
            work.programs.append(model.item(text))
        elif exercise.hides_problem and any(item.is_mistake for item in work.items.values()):
            work.doubts.append(
                Remark(Hint.OTHER_MODEL, (model.line(text),)) if model else Remark(Hint.NO_MODEL)
            )
        return work
