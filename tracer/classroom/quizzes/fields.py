"""Which values a question asks for: only those that its stated rules determine."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from tracer.classroom.quizzes import linear_results, spellings, table_results
from tracer.classroom.quizzes.asked import (
    ENDINGS,
    Asked,
    Field,
    asked,
    ending,
    none_field,
    number_field,
    vector_fields,
    verdict_field,
)
from tracer.classroom.quizzes.choices import (
    Run,
    has_every_candidate,
    has_one_optimum,
    has_two_best_vertices,
    is_forced,
    is_linear,
    is_only_optimum,
)
from tracer.marking.runs import Slot
from tracer.marking.scoring.scores import given_slots
from tracer.methods.added_variables import course_names
from tracer.methods.registry import named
from tracer.problem.exercise import MODEL
from tracer.problem.model import Topic
from tracer.rendering.lagrangian import LagrangianView
from tracer.rendering.linear_sheet import LinearSheet
from tracer.rendering.mathematics import Mathematics
from tracer.trace.outcome import Kind, Reason, Status
from tracer.trace.quantity import Quantity, Shape

# How many of the first and of the last numeric quantities each iteration asks for.
_KEPT = ((2, 3), (1, 2))
_MOST_ENTRIES, _MOST_CELLS = 6, 9
_SCALED = re.compile(r"d(_\w+)?|alpha\d?")
_STATED_ENDS = (None, Reason.ITERATION_LIMIT, Reason.TOLERANCE)
_TRIAL_VALUES = (2, 3, 5, 7, 11, 13)
_OF_A_RESULT = ("ending", "optimum", "value")


class Form:
    """Its fields are the same whatever the ending: where a value does not exist, the answer is none.

    Names and signs are those of the course. `questions` are the kinds that the text sets, and "" for a written one.
    """

    def __init__(self, run: Run, tex: Mathematics, questions: Sequence[str]) -> None:
        self.run, self.trace, self.problem = run, run.trace, run.trace.problem
        self.method = named(self.trace.method)
        self.questions = list(questions)
        self.names = course_names(self.trace, tex.notation)
        self.signs, self.sheet = LagrangianView(tex, self.trace), LinearSheet(tex, self.trace)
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
    def _wanted(self) -> list[Asked]:
        """What the text asks for. A written question may ask for anything that a run always gives."""
        if self.trace.is_withdrawn:
            return []
        weights = self.trace.exercise.marking.weights
        return [
            replace(each, weight=each.weight * weights.get(each.name, 1))
            for each in self._all()
            if weights.get(each.name, 1)
            and (self.question_of(each) or ("" in self.questions and not each.serves))
            # A student's own model may have other variables, in another order.
            if not self.is_hidden or (each.step == "result" and each.name in ("ending", "value", "feasible"))
        ]

    @cached_property
    def asked(self) -> list[Asked]:
        return [each for each in self._wanted if each.rows]

    @property
    def undetermined(self) -> list[Asked]:
        return [each for each in self._wanted if not each.rows]

    def question_of(self, each: Asked) -> str:
        """It is empty if none is set that asks for this."""
        name = "optimum" if each.name == "ending" else each.name
        kinds = [kind for kind, names in self.method.asks_for if name in names]
        if each.step == "result" and each.name in (*_OF_A_RESULT, "feasible"):
            kinds += ["limit", "algorithm", *["drawing"] * is_linear(self.problem), MODEL]
        kinds += ["algorithm", *self.method.lends]
        return next((kind for kind in each.serves or kinds if kind in self.questions), "")

    def _all(self) -> Iterator[Asked]:
        trace = self.trace
        if self.problem.topic is Topic.TRANSPORT:
            yield from table_results.of_transport(trace)
            return
        yield from self._iterations()
        yield from linear_results.before_the_result(trace)
        yield from self._study()
        if self.problem.topic is Topic.GAME:
            yield from table_results.of_a_game(trace)
            return
        yield from self._result()
        yield from linear_results.after_the_result(trace, self.questions)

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
        if not self.steps or "algorithm" not in self.questions or self.is_hidden:
            return False
        if "StandardForm" not in self.trace.root:
            return not self.problem.topic.is_tabular
        form = self.trace.root["StandardForm"]
        columns = {
            symbol for step in self.steps.values() for slot in step.values() for symbol in slot.columns
        }
        return (
            form.original == self.problem
            and all(each.change == "kept" for each in form.substitutions)
            and columns <= set(form.variables)
            and len({self.names.get(symbol, symbol.name).lower() for symbol in columns}) == len(columns)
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
            # The conditions on a direction rest on these, at the first point.
            first = next(iter(self.steps.values()), {})
            parts = (self._quantity(first[name]) for name in ("gradient", "active") if name in first)
            yield from (replace(each, serves=("conditions",)) for each in parts if each)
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
                found
                for slot in known
                if slot.key not in given and not is_last and slot.quantity.name not in ("weight", "ratios")
                if not (slot.quantity.name == "x_next" and has_two_best_vertices(self.problem, step))
                if not (is_free_length and _SCALED.fullmatch(slot.quantity.name))
                if not (slot.quantity.name == "multipliers" and slot.quantity.shape is Shape.VECTOR)
                if slot.quantity.shape is not Shape.MATRIX and (found := self._quantity(slot))
            ]
            kept = {each.name: each for each in (*numeric[:head], *numeric[head:][-tail:])}
            for quantity in self.method.quantities:
                slot = step.get(quantity.name)
                is_known = slot in (*known, self._fork) if slot else not is_forked and is_last == is_final
                is_listed = slot is None or not callable(slot.legal)
                if quantity.shape is Shape.VARIABLE and quantity.weight and is_known and is_listed:
                    kept[quantity.name] = Asked(name, quantity.name, ((self._variable(slot),),))
            order = [*step, *(quantity.name for quantity in self.method.quantities)]
            yield from sorted(kept.values(), key=lambda each: order.index(each.name))
            if is_forked:
                return

    def _study(self) -> Iterator[Asked]:
        slots = [slot for slot in self.run.slots.values() if slot.quantity.closing and is_forced(slot)]
        verdict = next((slot for slot in slots if slot.quantity.shape is Shape.YES_OR_NO), None)
        for slot in slots:
            shape, name = slot.quantity.shape, slot.quantity.name
            if verdict and slots.index(slot) > slots.index(verdict):
                # These must stand there whatever the verdict.
                if shape in (Shape.SCALAR, Shape.YES_OR_NO) and (found := self._quantity(slot)):
                    yield found
            elif shape is Shape.POINTS and not verdict:
                yield from self._points(slot)
            elif name not in ("dual_solution", "primal_solution") and (found := self._quantity(slot)):
                yield found
        if verdict and verdict.value == "no":
            declared = self.method.quantities
            for quantity in declared[declared.index(verdict.quantity) :]:
                if quantity.shape is Shape.SCALAR and (verdict.path, quantity.name) not in self.run.slots:
                    yield Asked(verdict.path[0], quantity.name, ((none_field(),),))
        if "Slackness" in self.trace.root:
            yield self._partner()

    def _partner(self) -> Asked:
        """The optimum of the other problem. It is asked for only of a point that is optimal."""
        slackness = self.trace.root["Slackness"]
        name, sought = "primal_solution" if slackness.is_dual else "dual_solution", slackness.sought
        point = self.trace.root["Partner"].point if self.trace.status is Status.OPTIMAL else None
        is_known = point is None or (len(point) and is_only_optimum(sought, point))
        return asked("study", name, vector_fields(point, len(sought.variables)) if is_known else [])

    def _quantity(self, slot: Slot) -> Asked | None:
        quantity, value = slot.quantity, slot.value
        if not quantity.weight or _depends_on_layout(quantity):
            return None
        if quantity.name == "reduced_costs" and self.sheet.turned:
            value = -value
        rows: list[list[Field | None]] = []
        if quantity.shape is Shape.YES_OR_NO and value in spellings.YES_OR_NO:
            rows = [[verdict_field(value == "yes")]]
        elif quantity.shape is Shape.CONSTRAINTS:
            rows = [[self._constraints(value)]]
        elif quantity.shape is Shape.SCALAR:
            rows = [[self._number(value)]]
        elif quantity.shape is Shape.VECTOR and 0 < len(value) <= _MOST_ENTRIES:
            rows = [[self._number(entry) for entry in value]]
        elif quantity.shape is Shape.MATRIX and 0 < len(value) <= _MOST_CELLS:
            rows = [[self._number(entry) for entry in row] for row in value.tolist()]
        found = asked(slot.path[0], quantity.name, rows)
        return found if found.rows else None

    def _constraints(self, numbers: Sequence[int]) -> Field:
        """Courses differ on whether equalities count as tight, and the signs of the variables in slackness."""
        root, optional = self.trace.root, [{i + 1 for i in self.problem.equalities}]
        if "Slackness" in root:
            known, point = root["Slackness"].known, root["Slackness"].point
            optional = [{i + 1 for i in known.equalities}]
            tight = {i + 1 for i, gap in enumerate(known.gaps(point)) if gap == 0}
            optional += [tight, tight - optional[0]]
        ways = [numbers, {*numbers} - optional[0], *({*numbers} | each for each in optional)]
        accepted = (text for way in ways for text in spellings.of_constraints(way))
        return Field(tuple(numbers) or None, tuple(dict.fromkeys(accepted)))

    def _variable(self, slot: Slot | None) -> Field:
        """Any legal choice is right, under the name that the question gives it."""
        if slot is None or slot.value is None:
            return none_field()
        legal = [slot.value, *(() if slot.legal is None or callable(slot.legal) else slot.legal)]
        accepted = (text for each in legal for text in spellings.of_variable(self.names.get(each, str(each))))
        return Field(slot.value, tuple(dict.fromkeys(accepted)))

    def _points(self, slot: Slot) -> Iterator[Asked]:
        """A field for each point would tell how many there are."""
        candidates, name, step = self.trace.outcome.candidates or (), slot.quantity.name, slot.path[0]
        if not any(key[1] == "points" for key in self.run.slots) and name == "multipliers":
            yield self._dual_optimum(slot)
            return
        is_regular = all(each.multipliers is not None for each in candidates) or not self.problem.constraints
        if not has_every_candidate(self.trace) or not is_regular or not self.problem.is_smooth:
            yield asked(step, name, [], part="count" * (name != "multipliers"))
            return
        if (
            name != "points"
            and any(each.kind is Kind.UNDECIDED for each in candidates)
            and name != "multipliers"
        ):
            yield asked(step, name, [], part="count")
            return
        points = [each.point.xreplace(self.constants) for each in candidates]
        first = min(range(len(points)), key=lambda k: tuple(points[k].evalf(30)), default=None)
        if name == "multipliers":
            size = len(self.problem.constraints)
            values = None if first is None else candidates[first].multipliers
            is_known = first is None or (
                values is not None and len(values) == size and self._is_regular(points[first])
            )
            yield self._multipliers(step, values) if is_known else asked(step, name, [])
            return
        count = sp.Integer(len(slot.value))
        accepted = spellings.of_number(count) + spellings.NONE * (count == 0)
        yield Asked(step, name, ((Field(count, accepted),),), "count")
        if name == "points":
            yield asked(step, name, self._point(None if first is None else points[first]), part="first")

    def _multipliers(self, step: str, values: sp.Matrix | None) -> Asked:
        signed = None if values is None else self.signs.multipliers(values)
        return asked(
            step, "multipliers", vector_fields(signed, len(self.problem.constraints), self.constants)
        )

    def _dual_optimum(self, slot: Slot) -> Asked:
        """With no duality gap it holds the multipliers of an optimum, and a regular point has one set of them."""
        (values,), point, problem = slot.value, self.trace.point, self.problem
        gap = self.run.slots.get((slot.path, "gap"))
        is_known = gap and gap.value == 0 and len(values) == len(problem.constraints)
        if (
            is_known
            and point is not None
            and problem.is_smooth
            and self._is_regular(point.xreplace(self.constants))
        ):
            return self._multipliers(slot.path[0], values)
        return asked(slot.path[0], "multipliers", [])

    def _is_regular(self, point: sp.Matrix) -> bool:
        """Otherwise the multipliers are not unique."""
        at = dict(zip(self.problem.variables, point, strict=True))
        functions = (g.xreplace(self.constants) for g in self.problem.functions[1:])
        tight = [g for g in functions if sp.simplify(g.xreplace(at)) == 0]
        return not tight or sp.Matrix(tight).jacobian(self.problem.variables).xreplace(at).rank() == len(
            tight
        )

    def _result(self) -> Iterator[Asked]:
        trace = self.trace
        status, point, value = trace.status, trace.point, trace.value
        is_verdict = any(slot.quantity.shape is Shape.YES_OR_NO for slot in self.run.slots.values())
        if is_verdict or "Slackness" in trace.root or self.problem.goal:
            return
        if not self.method.optimises:
            yield from self._answers()
            return
        for case in trace.outcome.cases:
            if all(condition.subs(self.constants) == sp.true for condition in case.conditions):
                status, point, value = case.status, case.point, case.value
        if status not in ENDINGS:
            yield from () if trace.outcome.reason is Reason.ANSWERED else self._where_it_stops()
        elif self.problem.is_system:
            yield asked("result", "feasible", [[verdict_field(status is not Status.INFEASIBLE)]])
        else:
            exists = status is Status.OPTIMAL
            is_known = not exists or (
                point is not None and (self.leads_to_one_point or has_one_optimum(trace))
            )
            rows = self._point(point if exists else None) if is_known else []
            yield from ending("result", self.problem, status, rows, self._number(value))

    def _where_it_stops(self) -> Iterator[Asked]:
        trace = self.trace
        reached = [
            step[name] for step in self.steps.values() for name in ("x_next", "interval") if name in step
        ]
        if not reached:
            yield asked("result", "ending", [])
            return
        last = reached[-1]
        if any((each.step, each.name) == (last.path[0], last.quantity.name) for each in self._iterations()):
            return
        # Roundings add up, and another legal choice leads elsewhere.
        is_known = self.follows_steps and self._fork is None and trace.exercise.decimals is None
        is_known &= not has_two_best_vertices(self.problem, self.steps[last.path[0]])
        if not is_known or trace.point is None or trace.outcome.reason not in _STATED_ENDS:
            yield asked("result", "last point", [])
        elif last.quantity.name == "interval":
            # Which of its points stands for it is a matter of convention.
            yield asked("result", "last interval", vector_fields(last.value, 2))
        else:
            yield asked("result", "last point", self._point(trace.point))
            yield asked("result", "last value", [[self._number(trace.value)]])

    def _answers(self) -> Iterator[Asked]:
        """The numbers among the results, other than the quantities of a study."""
        recorded = {slot.quantity.name for slot in self.run.slots.values() if slot.quantity.closing}
        for name, value in self.trace.outcome.answer:
            if name not in recorded and (field := self._number(value)):
                yield Asked("result", name, ((field,),))

    def _point(self, point: sp.Matrix | None) -> list[list[Field | None]]:
        return vector_fields(point, len(self.problem.variables), self.constants)

    def _number(self, value: Any) -> Field | None:
        return number_field(value, self.constants)


def _depends_on_layout(quantity: Quantity) -> bool:
    return bool(quantity.rows or quantity.columns or quantity.z_layout)
