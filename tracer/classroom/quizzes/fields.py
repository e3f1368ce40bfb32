"""Which values a question asks for: only those that its stated rules determine."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy as sp

from tracer.classroom.quizzes import spellings
from tracer.classroom.quizzes.choices import Run, has_every_candidate, has_one_optimum, is_forced, is_linear
from tracer.marking.runs import Slot
from tracer.marking.scoring.scores import given_slots
from tracer.methods.registry import named
from tracer.trace.outcome import Kind, Reason, Status
from tracer.trace.quantity import Quantity, Shape

ENDINGS = (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED, Status.NO_OPTIMUM)
# How many of the first and of the last numeric quantities each iteration asks for.
_KEPT = ((2, 3), (1, 2))
_MOST_ENTRIES, _MOST_CELLS = 6, 9
_SCALED = re.compile(r"d(_\w+)?|alpha\d?")
_STATED_ENDS = (None, Reason.ITERATION_LIMIT, Reason.TOLERANCE)
_TRIAL_VALUES = (2, 3, 5, 7, 11, 13)


@dataclass(frozen=True)
class Field:
    """`value` is None where there is none. With `choices`, it is one of these words."""

    value: Any
    accepted: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Asked:
    """A quantity, with its fields row by row. Of a set, the `part` asked is its `count` or its `first` member."""

    step: str
    name: str
    rows: tuple[tuple[Field, ...], ...]
    part: str = ""
    weight: Fraction = Fraction(1)


class Form:
    """Its fields are the same whatever the ending: where a value does not exist, the answer is none."""

    def __init__(self, run: Run) -> None:
        self.run, self.trace, self.problem = run, run.trace, run.trace.problem
        self.method = named(self.trace.method)
        self.asks = {question.ask for question in self.trace.exercise.questions}
        self.is_hidden = self.trace.exercise.hides_problem
        self.constants = {
            symbol: sp.Integer(_TRIAL_VALUES[k % len(_TRIAL_VALUES)])
            for k, symbol in enumerate(self.problem.constants)
        }
        self.steps: dict[str, dict[str, Slot]] = {}
        for slot in run.slots.values():
            if not slot.quantity.closing:
                self.steps.setdefault(slot.path[0], {})[slot.quantity.name] = slot

    @cached_property
    def asked(self) -> list[Asked]:
        # A student's own model may have other variables, in another order.
        found = [] if self.is_hidden else [*self._iterations(), *self._study()]
        weights = self.trace.exercise.marking.weights
        weighted = (
            replace(each, weight=weights.get(each.name, each.weight)) for each in (*found, *self._result())
        )
        return [each for each in weighted if each.weight]

    @cached_property
    def data(self) -> list[Slot]:
        """Where the first iteration starts, which the question must state."""
        first = next(iter(self.steps.values()), {})
        given = given_slots(self.run.slots)
        shown = [slot for slot in first.values() if slot.quantity.shape is Shape.VARIABLES]
        if "x" in first and first["x"].key in given and self.trace.exercise.start is None:
            shown.insert(0, first["x"])
        return shown

    @cached_property
    def follows_steps(self) -> bool:
        """Courses differ on artificial variables, on free ones and on the dual's, so their steps are not asked."""
        if not self.steps or (self.asks and "algorithm" not in self.asks) or self.is_hidden:
            return False
        if "StandardForm" not in self.trace.root:
            return True
        form = self.trace.root["StandardForm"]
        columns = {
            symbol for step in self.steps.values() for slot in step.values() for symbol in slot.columns
        }
        return (
            form.original == self.problem
            and all(each.change == "kept" for each in form.substitutions)
            and columns <= set(form.variables)
            and len({symbol.name.lower() for symbol in columns}) == len(columns)
        )

    @cached_property
    def leads_to_one_point(self) -> bool:
        """Whether the steps decide which optimum is found. A linear program can also be solved on a drawing."""
        return self.follows_steps and self._fork is None and not is_linear(self.problem)

    @cached_property
    def _fork(self) -> Slot | None:
        """The first choice at which a student may rightly take another way."""
        slots = (slot for step in self.steps.values() for slot in step.values())
        return next((slot for slot in slots if slot not in self.data and not is_forced(slot)), None)

    def _iterations(self) -> Iterator[Asked]:
        if not self.follows_steps:
            return
        given = given_slots(self.run.slots)
        for (name, step), (head, tail) in zip(self.steps.items(), _KEPT, strict=False):
            slots, is_forked = list(step.values()), self._fork in step.values()
            known = slots[: slots.index(self._fork)] if self._fork and is_forked else slots
            is_free_length = "d" in step and (step["d"].legal is not None or len(step["d"].value) == 1)
            # What the last step holds would tell how the run ends.
            is_final = name == next(reversed(self.steps))
            is_last = is_final and self.trace.status in ENDINGS
            numeric = [
                asked
                for slot in known
                if slot.key not in given and not is_last and slot.quantity.name not in ("weight", "ratios")
                if not (is_free_length and _SCALED.fullmatch(slot.quantity.name))
                if not (slot.quantity.name == "multipliers" and slot.quantity.shape is Shape.VECTOR)
                if slot.quantity.shape is not Shape.MATRIX and (asked := self._quantity(slot))
            ]
            kept = {each.name: each for each in (*numeric[:head], *numeric[head:][-tail:])}
            for quantity in self.method.quantities:
                slot = step.get(quantity.name)
                is_known = slot in (*known, self._fork) if slot else not is_forked and is_last == is_final
                is_listed = slot is None or not callable(slot.legal)
                if quantity.shape is Shape.VARIABLE and quantity.weight and is_known and is_listed:
                    kept[quantity.name] = Asked(name, quantity.name, ((_variable(slot),),))
            order = [*step, *(quantity.name for quantity in self.method.quantities)]
            yield from sorted(kept.values(), key=lambda each: order.index(each.name))
            if is_forked:
                return

    def _study(self) -> Iterator[Asked]:
        slots = [slot for slot in self.run.slots.values() if slot.quantity.closing and is_forced(slot)]
        verdict = next((slot for slot in slots if slot.quantity.shape is Shape.YES_OR_NO), None)
        for slot in slots:
            if verdict and slots.index(slot) > slots.index(verdict):
                # These must stand there whatever the verdict.
                if slot.quantity.shape is Shape.SCALAR and (asked := self._quantity(slot)):
                    yield asked
            elif slot.quantity.shape is Shape.POINTS:
                yield from () if verdict else self._points(slot)
            elif slot.quantity.name == "multipliers" and not self._has_one_set_of(slot.value):
                continue
            elif asked := self._quantity(slot):
                yield asked
        if verdict and verdict.value == "no":
            declared = self.method.quantities
            for quantity in declared[declared.index(verdict.quantity) :]:
                if quantity.shape is Shape.SCALAR and (verdict.path, quantity.name) not in self.run.slots:
                    yield Asked(verdict.path[0], quantity.name, ((_none(),),))

    def _quantity(self, slot: Slot) -> Asked | None:
        quantity, value = slot.quantity, slot.value
        if not quantity.weight or _depends_on_layout(quantity):
            return None
        rows: list[list[Field | None]] = []
        if quantity.shape is Shape.YES_OR_NO and value in spellings.YES_OR_NO:
            rows = [[Field(value, spellings.YES_OR_NO[value], tuple(spellings.YES_OR_NO))]]
        elif quantity.shape is Shape.CONSTRAINTS:
            rows = [[Field(tuple(value) or None, spellings.of_constraints(value))]]
        elif quantity.shape is Shape.SCALAR:
            rows = [[self._number(value)]]
        elif quantity.shape is Shape.VECTOR and 0 < len(value) <= _MOST_ENTRIES:
            rows = [[self._number(entry) for entry in value]]
        elif quantity.shape is Shape.MATRIX and 0 < len(value) <= _MOST_CELLS:
            rows = [[self._number(entry) for entry in row] for row in value.tolist()]
        return _asked(slot.path[0], quantity.name, rows)

    def _points(self, slot: Slot) -> Iterator[Asked]:
        """A field for each point would tell how many there are."""
        candidates, name, step = self.trace.outcome.candidates or (), slot.quantity.name, slot.path[0]
        is_regular = all(each.multipliers is not None for each in candidates) or not self.problem.constraints
        if not has_every_candidate(self.trace) or not is_regular or not self.problem.is_smooth:
            return
        if (
            name != "points"
            and any(each.kind is Kind.UNDECIDED for each in candidates)
            and name != "multipliers"
        ):
            return
        points = [each.point.xreplace(self.constants) for each in candidates]
        first = min(range(len(points)), key=lambda k: tuple(points[k].evalf(30)), default=None)
        if name == "multipliers":
            size = len(self.problem.constraints)
            values = None if first is None else candidates[first].multipliers
            if first is None or (
                values is not None and len(values) == size and self._is_regular(points[first])
            ):
                yield from filter(None, [self._vector(step, name, values, size)])
            return
        count = sp.Integer(len(slot.value))
        accepted = spellings.of_number(count) + spellings.NONE * (count == 0)
        yield Asked(step, name, ((Field(count, accepted),),), "count")
        if name == "points":
            point = None if first is None else points[first]
            if asked := self._vector(step, name, point, len(self.problem.variables)):
                yield replace(asked, part="first")

    def _has_one_set_of(self, multipliers: sp.Matrix) -> bool:
        point, problem = self.trace.point, self.problem
        if point is None or not problem.is_smooth or len(multipliers) != len(problem.constraints):
            return False
        return self._is_regular(point.xreplace(self.constants))

    def _is_regular(self, point: sp.Matrix) -> bool:
        """Otherwise the multipliers are not unique."""
        at = dict(zip(self.problem.variables, point, strict=True))
        functions = (g.xreplace(self.constants) for g in self.problem.functions[1:])
        tight = [g for g in functions if sp.simplify(g.xreplace(at)) == 0]
        return not tight or sp.Matrix(tight).jacobian(self.problem.variables).xreplace(at).rank() == len(
            tight
        )

    def _result(self) -> Iterator[Asked]:
        trace, size = self.trace, len(self.problem.variables)
        status, point, value = trace.status, trace.point, trace.value
        is_verdict = any(slot.quantity.shape is Shape.YES_OR_NO for slot in self.run.slots.values())
        if trace.is_withdrawn or is_verdict:
            return
        if not self.method.optimises:
            yield from self._answers()
            return
        for case in trace.outcome.cases:
            if all(condition.subs(self.constants) == sp.true for condition in case.conditions):
                status, point, value = case.status, case.point, case.value
        is_followed = self.follows_steps and self._fork is None
        if status not in ENDINGS:
            # Roundings add up, and a short run has already asked for its last point.
            is_worth_it = trace.exercise.decimals is None and len(self.steps) > len(_KEPT)
            # A point that is no iterate, such as the middle of an interval, is a matter of convention.
            is_worth_it &= any("x_next" in step for step in self.steps.values())
            if is_followed and is_worth_it and point is not None and trace.outcome.reason in _STATED_ENDS:
                yield from filter(None, [self._vector("result", "last point", point, size)])
                yield from filter(None, [_asked("result", "last value", [[self._number(value)]])])
        elif self.problem.is_system:
            word = "no" if status is Status.INFEASIBLE else "yes"
            yield Asked("result", "feasible", ((Field(word, spellings.YES_OR_NO[word], ("yes", "no")),),))
        else:
            yield Asked("result", "ending", ((Field(str(status), choices=tuple(map(str, ENDINGS))),),))
            exists = status is Status.OPTIMAL
            is_known = not exists or (
                point is not None and (self.leads_to_one_point or has_one_optimum(trace))
            )
            if is_known and not self.is_hidden:
                yield from filter(None, [self._vector("result", "optimum", point if exists else None, size)])
            best = self._number(value) if exists else _none()
            if status is Status.UNBOUNDED:
                best = Field(None, spellings.of_number(sp.oo if self.problem.sense == "max" else -sp.oo))
            yield from filter(None, [_asked("result", "value", [[best]])])

    def _answers(self) -> Iterator[Asked]:
        """The numbers among the results, other than the quantities of a study."""
        recorded = {slot.quantity.name for slot in self.run.slots.values() if slot.quantity.closing}
        for name, value in self.trace.outcome.answer:
            if name not in recorded and (field := self._number(value)):
                yield Asked("result", name, ((field,),))

    def _vector(self, step: str, name: str, value: sp.Matrix | None, size: int) -> Asked | None:
        fields = [_none()] * size if value is None else [self._number(entry) for entry in value]
        return _asked(step, name, [fields]) if size <= 2 * _MOST_ENTRIES else None

    def _number(self, value: Any) -> Field | None:
        return number_field(value, self.constants)


def number_field(value: Any, constants: Mapping[sp.Symbol, sp.Expr]) -> Field | None:
    """None for a formula, which no list of spellings can mark."""
    if not isinstance(value, sp.Expr | int):
        return None
    number = sp.S(value).subs(constants) if constants else sp.S(value)
    if not number.is_number or not (number in (sp.oo, -sp.oo) or number.evalf(30, chop=True).is_real):
        return None
    if constants and not number.is_Rational:
        number = sp.simplify(number)
    return Field(number, spellings.of_number(number))


def _depends_on_layout(quantity: Quantity) -> bool:
    return bool(quantity.rows or quantity.columns or quantity.z_layout)


def _asked(step: str, name: str, rows: Any) -> Asked | None:
    return Asked(step, name, tuple(map(tuple, rows))) if rows and all(map(all, rows)) else None


def _none() -> Field:
    return Field(None, spellings.NONE)


def _variable(slot: Slot | None) -> Field:
    """Any legal choice is right."""
    if slot is None or slot.value is None:
        return _none()
    legal = [slot.value, *(() if slot.legal is None or callable(slot.legal) else slot.legal)]
    return Field(
        slot.value, tuple(dict.fromkeys(text for each in legal for text in spellings.of_variable(str(each))))
    )
