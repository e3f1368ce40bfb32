"""Marks the work on one exercise: reads it, judges it and scores it. A class shares its runs."""

import re
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from tracer.errors import InputError, suggestion
from tracer.marking.alignment.interpretation import Interpretation
from tracer.marking.answers.readings import Setting
from tracer.marking.answers.vocabulary import Vocabulary
from tracer.marking.asides import restated_rows
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.context import Context
from tracer.marking.defaults import assumed
from tracer.marking.readers.choice import reader_for
from tracer.marking.readers.parametric import with_usual_parameter
from tracer.marking.report import Item, Notation, Remark, Verdict
from tracer.marking.runs import OPTIMUM, RESULT, VALUE, Key, Slot, Steered, TrueRun
from tracer.marking.scoring.scored_work import Work
from tracer.marking.scoring.scores import Scoring, given_slots
from tracer.marking.tableaux.slack_names import Columns
from tracer.marking.values.entries import Entry, step_name
from tracer.marking.verdicts.follow_through import Script, Way
from tracer.marking.verdicts.judging import judged
from tracer.marking.verdicts.rounding import Rounding
from tracer.methods.added_variables import course_names
from tracer.methods.solving import prepare, standing_run
from tracer.problem.exercise import Exercise
from tracer.problem.model import Sense
from tracer.problem.notation import symbols_of
from tracer.trace.hints import Hint
from tracer.trace.outcome import Reason, Status

# A slip may lengthen a run by so many steps.
_FURTHER_STEPS = 4
_DECIMALS = 10


class ExerciseMarker:
    def __init__(self, exercise: Exercise, *, exact: bool = False) -> None:
        self.exercise, self.exact, self.trace = exercise, exact, standing_run(exercise)
        self.method, self.task = prepare(exercise)
        if self.task.problem.parameter is not None:
            self.task = replace(self.task, problem=with_usual_parameter(self.task.problem))
        self._solve = lru_cache(maxsize=256)(self._run_along)
        self.quantities = [*self.method.quantities, *([OPTIMUM, VALUE] if self.method.optimises else [])]
        self._check_weights()
        self._scoring = Scoring(exercise, self.true_run({}).slots, iterates=self.method.iterates)

    def _check_weights(self) -> None:
        names = [quantity.name for quantity in self.quantities]
        for name in self.exercise.marking.weights.keys() - set(names):
            cause = f"{self.method.name} has no quantity `{name}`"
            error = InputError(cause, suggestion(name, names), key=f"marking.weights.{name}")
            raise self.exercise.origin.locate(error)

    @cached_property
    def notation(self) -> Notation:
        symbols = dict(symbols_of(self.exercise, self.method.look))
        return Notation(symbols, {x.name: name for x, name in course_names(self.trace, symbols).items()})

    @cached_property
    def _context(self) -> Context:
        truth, problem = self.true_run({}), self.task.problem
        slots, declared = truth.slots.values(), {quantity.name for quantity in self.quantities}
        inner = {slot.quantity.name: slot.quantity for slot in slots if slot.quantity.name not in declared}
        names = [x.name for x in problem.variables]
        return Context(
            self.trace,
            problem,
            Setting(len(names), problem.sense is Sense.MAX, self.exact),
            self.notation,
            Vocabulary(self.quantities, inner.values(), self.notation.symbols, names),
            Columns(
                self.trace.root, [each for slot in slots if len(slot.path) == 1 for each in slot.columns]
            ),
            truth,
            self._steer,
            is_settled=self.trace.status is Status.OPTIMAL,
        )

    @property
    def vocabulary(self) -> Vocabulary:
        return self._context.vocabulary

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
        weights = self.exercise.marking.weights
        given = {key for key in given_slots(slots) if key[1] not in weights}
        return [
            slot
            for key, slot in slots.items()
            if self.weight(slot)
            and key not in given
            and (key[0] != RESULT or not self.method.iterates or key[1] in weights)
        ]

    def script(self, entries: dict[Key, Entry], settled: Collection[Key] = ()) -> Script:
        script = Script(entries, self.true_run, len(self.task.problem.variables), self.exact, settled)
        script.follow(self.method, self.task)
        return script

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
        scored = scoring.scored(items, shown, is_a_form=is_a_form)
        return {key: replace(item, notation=self.notation) for key, item in scored.items()}

    def work(self, written: ExerciseText) -> Work:
        reader = reader_for(self.method.work_shape, self._context)(self._context, written)
        work = reader.work(self._judged)
        work.true += restated_rows(written, self.task.problem)
        return replace(
            work, method=self.method, assumed=list(assumed(self.task, self.trace, work.items.values()))
        )

    def _judged(self, found: Interpretation) -> dict[Key, Item]:
        is_a_form = found.is_a_form and not found.shown
        return self.items(found.entries, self.script(found.entries), found.shown, is_a_form=is_a_form)
