"""The two recorders of marking. One takes the student's legal choices; the other, all their values."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeVar

import sympy as sp

from tracer.errors import InputError
from tracer.exact.numbers import Undecided, Undefined, compare
from tracer.methods.method import Method, Task
from tracer.problem.model import Problem, Topic
from tracer.trace.checks.transportation import is_plan, plan_value
from tracer.trace.hints import Hint
from tracer.trace.outcome import Status
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.recorder import Recorder
from tracer.trace.steps import Step

T = TypeVar("T")
Path = tuple[str, ...]
Key = tuple[Path, str]
STUDY: Path = ("study",)
RESULT: Path = ("result",)

OPTIMUM = Quantity(
    "optimum",
    Shape.VECTOR,
    ("x*", "solution", "optimal point", "optimal solution", "solution optimale", "point", "x"),
    weight=0,
    closing="result",
)
VALUE = Quantity(
    "value",
    Shape.SCALAR,
    ("f*", "z*", "optimal value", "valeur", "valeur optimale", "f", "z"),
    weight=0,
    closing="result",
)


RESULTS = (OPTIMUM.name, VALUE.name)


@dataclass(frozen=True, eq=False)
class Slot:
    """A quantity as one run reached it. `legal` is None unless it is a choice."""

    path: Path
    quantity: Quantity
    value: Any
    columns: tuple[sp.Symbol, ...] = ()
    legal: Sequence[Any] | Callable[[Any], bool] | None = None

    @cached_property
    def entries(self) -> list[list[sp.Expr]]:
        """The rows of a numeric value."""
        return self.value.tolist() if isinstance(self.value, sp.MatrixBase) else [[self.value]]

    @cached_property
    def key(self) -> Key:
        return self.path, self.quantity.name

    def allows(self, value: Any) -> bool:
        if self.legal is None:
            return False
        try:
            return self.legal(value) if callable(self.legal) else value in self.legal
        except (Undefined, Undecided):
            return False


class Stuck(Exception):
    def __init__(self, hint: Hint) -> None:
        super().__init__(hint)
        self.hint = hint


def _value(problem: Problem, point: sp.Matrix) -> sp.Expr:
    return plan_value(problem, point) if problem.topic is Topic.TRANSPORT else problem.value(point)


def _is_as_good(problem: Problem, optimum: sp.Matrix, point: sp.Matrix) -> bool:
    with suppress(Undecided, Undefined):
        is_feasible = is_plan(problem, point) if problem.topic is Topic.TRANSPORT else problem.admits(point)
        return is_feasible and compare(_value(problem, point), _value(problem, optimum)) == 0
    return False


class Steered(Recorder):
    """Keeps each slot in order, and goes on with what `steer` returns for it."""

    def __init__(self) -> None:
        super().__init__()
        self.slots: dict[Key, Slot] = {}

    def steer(self, slot: Slot) -> Any:
        raise NotImplementedError

    def computed(self, quantity: Quantity, value: T) -> T:
        return self._reach(Slot(self.path, quantity, value, self.columns))

    def chosen(self, quantity: Quantity, legal: Sequence[T] | Callable[[T], bool], preferred: T) -> T:
        return self._reach(Slot(self.path, quantity, preferred, self.columns, legal))

    def _reach(self, slot: Slot) -> Any:
        self.slots[slot.key] = slot
        return self.steer(slot)

    def play(self, method: Method, task: Task) -> None:
        problem = task.problem
        outcome = method.run(task, self)
        has_multipliers = any(each.multipliers is not None for each in outcome.candidates or ())
        if problem.goal and problem.inequalities and (has_multipliers or len(problem.variables) > 1):
            cause = "under inequalities, the minimum and the maximum cannot be marked together"
            raise InputError(cause, "Make one exercise with `min` and one with `max`.", key="problem")
        # Where both senses are sought, no one point is the optimum.
        if outcome.point is not None and not problem.goal:
            with self.step("result"):
                ties = (
                    partial(_is_as_good, task.problem, outcome.point)
                    if outcome.status is Status.OPTIMAL
                    else ()
                )
                point = self.choose(OPTIMUM, legal=ties, preferred=outcome.point)
                if not task.problem.is_system:
                    self.record(VALUE, _value(task.problem, point))

    def step_at(self, path: Path) -> Step:
        step = self.finish()
        for name in path:
            step = next(inner for inner in step.steps if inner.name == name)
        return step


class TrueRun(Steered):
    """The right calculation, along the student's `way` wherever the method leaves a choice."""

    def __init__(self, way: Mapping[Key, Any]) -> None:
        super().__init__()
        self.way = way

    def steer(self, slot: Slot) -> Any:
        if slot.key in self.way and slot.allows(self.way[slot.key]):
            slot = self.slots[slot.key] = Slot(
                slot.path, slot.quantity, self.way[slot.key], slot.columns, slot.legal
            )
        return slot.value


class Finished(Exception):
    """No answer is left to follow."""


class FollowingRun(Steered):
    """The student's calculation. `take` gives their value for a slot; `goes_on` is asked at each step."""

    def __init__(
        self, take: Callable[[Slot, "FollowingRun"], Any], goes_on: Callable[["FollowingRun"], bool]
    ) -> None:
        super().__init__()
        self.take = take
        self.goes_on = goes_on
        self.has_left_the_truth = False

    def steer(self, slot: Slot) -> Any:
        value = self.take(slot, self)
        self.has_left_the_truth |= value != slot.value
        return value

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        if not self.path and not self.goes_on(self):
            raise Finished
        with super().step(name):
            yield

    def require(self, condition: Callable[[], bool], otherwise: Hint) -> None:
        if self.has_left_the_truth and not condition():
            raise Stuck(otherwise)
