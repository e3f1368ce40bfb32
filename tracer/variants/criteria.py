"""What a variant must be like, and the recorder that abandons a draw as soon as it is not."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import sympy as sp

from tracer.exact.linalg import is_rational
from tracer.exact.numbers import is_implicit
from tracer.methods.registry import named
from tracer.problem.variant_rules import Allowance, Wishes
from tracer.trace.outcome import Outcome, Reason, Status
from tracer.trace.quantity import Quantity
from tracer.trace.recorder import Recorder
from tracer.trace.steps import Step, Trace

T = TypeVar("T")
Path = tuple[str, ...]

LEAST_DENOMINATOR = 12
LEAST_NUMERATOR = 500
_SMALL_NUMERATOR = 200

SHAPE = "the shape of the solution"
ENDING = "the ending"
COMPLICATION = "no tie or degeneracy"

# A variant may lack these, and may not add them. Every other event is part of the shape.
_COMPLICATIONS = ("tie for", "degenerate", "several limits at once", "passed over", "implicit roots")
_DEGENERACY = ("stalled", "unblocked", "exchange of zeros", "cycle", "redundant row", "zero reduced cost")
_INCIDENTAL = ("rounded", "shortened", "zigzag")


@dataclass(frozen=True)
class Loosening:
    """A line of [variants] that would have let a draw go further. A `bound` is that key's new ceiling."""

    key: str
    value: str = ""
    bound: int = 0


def allowing(allowance: Allowance) -> Loosening:
    return Loosening("allow", f'["{allowance}"]')


_ANY_SHAPE = Loosening("shape", '"any"')


class Rejected(Exception):
    def __init__(self, condition: str, loosening: Loosening | None = None) -> None:
        super().__init__(condition)
        self.condition = condition
        self.loosening = loosening or (_ANY_SHAPE if condition in (SHAPE, ENDING, COMPLICATION) else None)


def _numbers(value: Any) -> list[sp.Expr]:
    if isinstance(value, sp.MatrixBase):
        return value.flat() if is_rational(value) else _numbers(tuple(value.flat()))
    if isinstance(value, tuple):
        return [number for member in value for number in _numbers(member)]
    if isinstance(value, sp.Expr):
        return [value] if value.is_Rational or value.is_number else list(value.atoms(sp.Rational))
    return []


def _fractions(numbers: Sequence[sp.Expr]) -> list[sp.Rational]:
    return [part for each in numbers for part in ([each] if each.is_Rational else each.atoms(sp.Rational))]


@dataclass(frozen=True)
class Sizes:
    denominator: int = LEAST_DENOMINATOR
    numerator: int = LEAST_NUMERATOR
    irrational: bool = False

    def widened(self, value: Any) -> "Sizes":
        numbers = [number for number in _numbers(value) if number.is_finite]
        parts = _fractions(numbers)
        return Sizes(
            max(self.denominator, 1, *(part.q for part in parts)),
            max(self.numerator, 0, *(3 * abs(part.p) for part in parts)),
            self.irrational or not all(number.is_Rational for number in numbers),
        )


@dataclass(frozen=True)
class Difficulty:
    """The largest denominator and numerator among the quantities that carry marks."""

    denominator: int = 1
    numerator: int = 1


def difficulty_of(root: Step) -> Difficulty:
    if "by calculator" in root.events:
        return Difficulty()
    values = tuple(value for step in root.steps for each, value in step.entries.items() if each.weight)
    parts = _fractions(_numbers(values))
    return Difficulty(max([1, *(part.q for part in parts)]), max([1, *(abs(part.p) for part in parts)]))


def _floor(size: int) -> int:
    """A third of a small number, and one digit less than a long one."""
    return max(-(-min(size, 100) // 3), size // 10)


def _events(step: Step, path: Path = ()) -> Iterator[tuple[Path, tuple[str, ...]]]:
    yield path, step.events
    for inner in step.steps:
        yield from _events(inner, (*path, inner.name))


def _shape(events: Sequence[str]) -> list[str]:
    return [event for event in events if not event.startswith((*_COMPLICATIONS, *_INCIDENTAL))]


def iterations_of(steps: Sequence[Step]) -> int:
    return sum("iteration" in step.name for step in steps)


class Standard:
    """The model's shape, event by event, or else the one that the author asks for."""

    def __init__(self, model: Trace, wishes: Wishes) -> None:
        self.wishes = wishes
        self.events: Mapping[Path, tuple[str, ...]] | None = (
            None if wishes.changes_shape else dict(_events(model.root))
        )
        endings = [Status(word) for word in wishes.shape if word in tuple(Status)]
        self.is_lucky = "LastPoint" in model.root and not wishes.shape
        status, reason = self.ending(model.root, model.outcome)
        self.statuses = endings or ([Status.OPTIMAL] if wishes.shape else [status])
        self.reason = reason if status in self.statuses else None
        self.iterations = wishes.iterations or (
            2 if named(model.method).iterates else 0,
            iterations_of(model.steps) + 3,
        )
        self.is_rounded = model.exercise.decimals is not None or "by calculator" in model.root.events
        # An inner method's working and optional quantities never loosen the bounds on the main ones.
        self.main = self.others = Sizes()
        for step in model.root.walk():
            for quantity, value in step.entries.items():
                self.others = self.others.widened(value)
                is_main = quantity.weight and any(step is top for top in model.steps)
                self.main = self.main.widened(value) if is_main else self.main
        # Under a root, a friendly point has a value such as 4·∛2, even where the model's happens to be whole.
        self.has_roots = any(
            each.exp.is_Rational and not each.exp.is_Integer and each.base.is_Symbol
            for each in model.problem.objective.atoms(sp.Pow)
        )
        self.difficulty = own = difficulty_of(model.root)
        if not named(model.method).iterates and not model.exercise.family:
            # Here the numbers are results to compare, and not the entries of a long calculation.
            largest = 20 * own.numerator
            self.main = replace(self.main, numerator=min(self.main.numerator, max(_SMALL_NUMERATOR, largest)))
        if model.problem.is_linear and not (wishes.changes_shape or model.exercise.family):
            # Next to tableaux in whole numbers or halves, twelfths are another exercise.
            self.main = replace(
                self.main, denominator=min(self.main.denominator, max(6, 4 * own.denominator))
            )
        denominator, numerator = self._ceilings(self.main)
        # The author's ranges, or rounding, settle the difficulty more than the model's own numbers do.
        least = Difficulty() if self.is_rounded or model.exercise.family else own
        has_fractions = min(least.denominator, denominator) > 2
        self.denominators = (
            wishes.least_denominator or max(_floor(min(least.denominator, denominator)), 1 + has_fractions),
            denominator,
        )
        self.numerators = (wishes.least_numerator or max(1, min(least.numerator, numerator) // 10), numerator)

    def _ceilings(self, sizes: Sizes) -> tuple[int, int]:
        denominator = self.wishes.denominator or sizes.denominator
        return denominator, self.wishes.numerator or max(sizes.numerator, 10 * denominator)

    def check_difficulty(self, found: Difficulty) -> None:
        for key, size, (low, high) in (
            ("denominator", found.denominator, self.denominators),
            ("numerator", found.numerator, self.numerators),
        ):
            if size < low:
                raise Rejected(f"a {key} of {low} or more", Loosening(key, f"[1, {high}]"))

    def check_value(self, path: Path, quantity: Quantity, value: Any) -> None:
        if self.is_rounded and not self.wishes.denominator:
            return
        sizes = self.main if quantity.weight and len(path) == 1 else self.others
        denominator, numerator = self._ceilings(sizes)
        may_be_irrational = sizes.irrational or (self.has_roots and quantity.inherits_roots)
        for number in _numbers(value):
            if number.is_Rational and number.q <= denominator and abs(number.p) <= numerator:
                continue
            if not (number.is_Rational or number.is_infinite or may_be_irrational):
                raise Rejected("no irrational number")
            if not number.is_Rational and is_implicit(number):
                raise Rejected("no root without a closed form")
            if not (number.is_Rational or sizes.irrational):
                continue
            for part in _fractions([number]):
                if part.q > denominator:
                    raise Rejected(
                        f"denominators up to {denominator}", Loosening("denominator", bound=part.q)
                    )
                if abs(part.p) > numerator:
                    raise Rejected(f"numerators up to {numerator}", Loosening("numerator", bound=abs(part.p)))

    @property
    def _more_iterations(self) -> Loosening:
        return Loosening("iterations", f"[{max(1, self.iterations[0] - 1)}, {self.iterations[1] + 1}]")

    def check_step(self, path: Path, before: Sequence[Step]) -> None:
        if self.events is not None:
            if path not in self.events:
                raise Rejected(SHAPE)
        elif len(path) == 1 and "iteration" in path[0]:
            if iterations_of(before) >= self.iterations[1]:
                raise Rejected("the number of iterations", self._more_iterations)
            if ("one phase" if path[0].startswith("phase") else "two phases") in self.wishes.shape:
                raise Rejected("the number of phases")

    def check_event(self, path: Path, event: str) -> None:
        if event in _INCIDENTAL:
            return
        if event.startswith("trivial") and self.events is None:
            raise Rejected("an exercise that is not trivial")
        is_complication = event.startswith((*_COMPLICATIONS, *_DEGENERACY))
        if self.events is not None:
            if event not in self.events[path]:
                raise Rejected(COMPLICATION if is_complication else SHAPE)
        elif is_complication and len(path) < 2 and not self._tolerates(event):
            raise Rejected(COMPLICATION)

    def _tolerates(self, event: str) -> bool:
        if event == "zero reduced cost":
            return bool({"several optima", "any"} & {*self.wishes.shape})
        return bool({"degenerate", "any"} & {*self.wishes.shape})

    def check_finished(self, path: Path, events: Sequence[str]) -> None:
        if self.events is not None and _shape(events) != _shape(self.events[path]):
            raise Rejected(SHAPE)

    def ending(self, root: Step, outcome: Outcome) -> tuple[Status, Reason | None]:
        """That the model's last point happens to be optimal is not asked of its variants."""
        if self.is_lucky and "LastPoint" in root:
            return root["LastPoint"].reason.status, root["LastPoint"].reason
        return outcome.status, outcome.reason

    def check_run(self, root: Step, outcome: Outcome) -> None:
        shape, (status, reason) = self.wishes.shape, self.ending(root, outcome)
        if "any" not in shape and (status not in self.statuses or reason is not self.reason):
            raise Rejected(ENDING)
        self.check_finished((), root.events)
        if self.events is not None:
            if dict(_events(root)).keys() != self.events.keys():
                raise Rejected(SHAPE)
        elif iterations_of(root.steps) < self.iterations[0]:
            raise Rejected("the number of iterations", self._more_iterations)
        elif "degenerate" in shape and not any("degenerate" in step.events for step in root.steps):
            raise Rejected("a degenerate point")
        elif "several optima" in shape and not ("Optima" in root and root["Optima"].other):
            raise Rejected("several optima")


class Inspector(Recorder):
    """`progress` counts the quantities that have passed."""

    def __init__(self, standard: Standard) -> None:
        super().__init__()
        self.standard = standard
        self.progress = 0

    def computed(self, quantity: Quantity, value: T) -> T:
        self.standard.check_value(self.path, quantity, value)
        self.progress += 1
        return value

    def chosen(self, quantity: Quantity, legal: Sequence[T] | Callable[[T], bool], preferred: T) -> T:
        return self.computed(quantity, preferred)

    def event(self, name: str) -> None:
        self.standard.check_event(self.path, name)
        super().event(name)

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        path = (*self.path, name)
        self.standard.check_step(path, self.finished_steps)
        with super().step(name):
            yield
        self.standard.check_finished(path, self.finished_steps[-1].events)
