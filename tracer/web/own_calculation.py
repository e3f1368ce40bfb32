"""The calculation on a student's screen: the values that they kept, right or wrong, and what follows from them."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import groupby, takewhile
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.marking.exercise_marker import ExerciseMarker
from tracer.marking.runs import FollowingRun, Key, Slot, Steered
from tracer.marking.verdicts.follow_through import Script, played
from tracer.methods.linear.tableaux.tableau import BIG_M
from tracer.problem.model import Topic
from tracer.problem.standard_form import StandardForm
from tracer.trace.hints import Hint
from tracer.trace.steps import Step

_FURTHER_STEPS = 4
# Other steps may be about another problem, such as one with changed data.
_ON_THE_WAY = re.compile(r"^(phase \d )?(iteration|cut) ")
_POINTS = ("x", "x_next", "point")


class OwnCalculation:
    """`run` is the one that reaches the `question`. After an `impasse` it starts again from the true values."""

    def __init__(self, marker: ExerciseMarker, script: Script, done: Collection[Key]) -> None:
        self.marker = marker
        self.reached: dict[Key, Steered] = {}
        self.impasse: Hint | None = None
        ignored: set[Key] = set()
        while True:
            self.run, stuck = self._followed(script, ignored)
            asked = list(filter(_can_be_typed, marker.worth_asking(script, self.run)))
            self.asked = {slot.key for slot in asked}
            waiting = (slot for slot in asked if slot.key not in done and slot.key not in self.reached)
            self.question = next(waiting, None)
            fresh = [slot.key for slot in self.behind if slot.key in done and slot.key not in self.reached]
            self.impasse = None if fresh else self.impasse
            self.reached |= dict.fromkeys(fresh, self.run)
            if self.question or stuck is None:
                return
            self.impasse = stuck
            # With nothing more to set aside, only the true run is left.
            ignored |= (script.entries.keys() & fresh) or script.entries.keys()

    def _followed(self, script: Script, ignored: set[Key]) -> tuple[Steered, Hint | None]:
        if not set(script.wrong(script.truth)) - ignored:
            return script.truth, None
        most = len(script.truth.finished_steps) + _FURTHER_STEPS
        run = FollowingRun(partial(script.taken, ignored), lambda run: len(run.finished_steps) < most)
        run.answered = script.entries.keys()
        return run, played(run, self.marker.method, self.marker.task)

    @property
    def behind(self) -> list[Slot]:
        return list(takewhile(lambda slot: slot is not self.question, self.run.slots.values()))

    def step(self, slot: Slot) -> Step:
        return self.reached.get(slot.key, self.run).step_at(slot.path)

    def value(self, slot: Slot) -> Any:
        """The one that the calculation went on with."""
        return self.step(slot)[slot.quantity.name]

    @property
    def data(self) -> list[Slot]:
        """What the question's step starts from, which nobody is asked."""
        here = [slot for slot in self.behind if self.question and slot.path == self.question.path]
        return list(takewhile(lambda slot: slot.key not in self.asked, here))

    @property
    def tableau(self) -> Any:
        """The latest that is whole."""
        steps = [self.run.step_at(slot.path) for slot in self.behind if slot.quantity.name == "objective_row"]
        return next((step["Tableau"] for step in reversed(steps) if "Tableau" in step), None)

    @property
    def points(self) -> list[Matrix]:
        """Those reached so far, in the problem's own variables."""
        problem = self.marker.task.problem
        if problem.topic is not Topic.PROGRAM:
            return []
        found = (p for p in self._points() if len(p) == len(problem.variables) and all(map(_is_drawable, p)))
        return [point for point, _ in groupby(found)]

    def _points(self) -> Iterator[Matrix]:
        root, problem = self.run.finish(), self.marker.task.problem
        form = next((fact for fact in root.facts if isinstance(fact, StandardForm)), None)
        if form and form.original.variables != problem.variables:
            return
        for slot in (
            slot for slot in self.behind if len(slot.path) == 1 and _ON_THE_WAY.search(slot.path[0])
        ):
            step = self.run.step_at(slot.path)
            if slot.quantity.name in _POINTS and isinstance(point := step[slot.quantity.name], sp.MatrixBase):
                yield form.user_point(point) if form and len(point) == len(form.variables) else point
            elif form and slot.quantity.name in ("objective_row", "reduced_costs") and "Tableau" in step:
                yield form.user_point(Matrix([step["Tableau"].b.get(name, 0) for name in form.variables]))


def _can_be_typed(slot: Slot) -> bool:
    """A cell is read as a number, so a row that holds a parameter is shown in its tableau, and not asked."""
    return not slot.quantity.shape.is_numeric or getattr(slot.value, "free_symbols", set()) <= {BIG_M}


def _is_drawable(entry: sp.Expr) -> bool:
    return bool(entry.is_number and entry.is_real and abs(entry) < 10**6)
