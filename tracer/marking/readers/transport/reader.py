"""Gives each statement its step, and writes it in the conventions of the run."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.values import Cell
from tracer.marking.context import Context
from tracer.marking.readers.reader import EntryReader
from tracer.marking.readers.transport.routes import Routes
from tracer.marking.readers.transport.statement import NOTHING, Kind, Statement
from tracer.marking.readers.transport.tables import is_a_plan, lines_met
from tracer.marking.readers.transport.text import TextReader
from tracer.marking.runs import OPTIMUM, VALUE, Key, Slot
from tracer.marking.values.matching import Written
from tracer.methods.network.plans.cycles import without_cycles
from tracer.methods.network.plans.quantities import QUANTITIES
from tracer.methods.network.plans.table import TransportTable

_QUANTITIES = {each.name: each for each in (*QUANTITIES, OPTIMUM, VALUE)}
_ORDER = list(Kind)
_RESULT = -1
_FURTHER_STEPS = 12
Steps = dict[int, dict[Kind, Statement]]


def _key(step: int, kind: Kind) -> Key:
    if step > 0:
        return (f"iteration {step}",), kind.value
    names = ("first_plan", "first_cost") if step == 0 else ("optimum", "value")
    return ("start" if step == 0 else "result",), names[kind is Kind.COST]


class TransportReader(EntryReader):
    """Step 0 is the start, and step −1 the result."""

    def __init__(self, context: Context, written: ExerciseText) -> None:
        super().__init__(context, written)
        self.all_answers = self.answers = []  # Its own statements take their place.
        self.table, symbols = TransportTable.of(context.problem), context.notation.symbols
        self.routes = Routes(context.problem, self.table, (symbols["source"], symbols["destination"]))
        self.steps: Steps = {}
        self.step = 0
        self.zeros: dict[int, set[tuple[int, int]]] = {}
        self.plan: dict[Any, sp.Expr] | None = None
        if "plan" in context.problem.given:
            self.plan = self.table.completed(context.problem.given["plan"]).todok()
        self.given = self.plan

    def read(self) -> None:
        garbled = []
        reader = TextReader(self.table, self.routes)
        for said in reader.statements(self.text, self.written.exercises):
            if said.garbled:
                garbled.append(said)
                continue
            self._place(self._completed(said) if said.kind is Kind.PLAN else said)
        last = len(self.context.truth.finished_steps) + _FURTHER_STEPS
        self.found.true += reader.data
        self.steps.setdefault(_RESULT, {})
        for step in sorted(self.steps, key=lambda step: (step < 0, step)):
            here = self.steps[step]
            if 0 < step <= last and not here.keys() & {Kind.ENTERING, Kind.THETA, Kind.LEAVING}:
                self._move_restated(step, here)
            if not here:
                continue
            if 0 < step <= last and Kind.BASIS not in here:
                self._infer_basis(step, here)
            for kind in sorted(here if step <= last else (), key=_ORDER.index):
                if step > 0 and kind in (Kind.THETA, Kind.LEAVING, Kind.PLAN):
                    self._infer_entering(step, here)
                self._enter(_key(step, kind), here[kind])
        for said in garbled:
            if (bound := self._bound(said)) is not None:
                path, name = _key(bound, said.kind)
                entry = self.entry(path, _QUANTITIES[name], said.garbled, said.span)
                self.found.entries.setdefault(entry.key, entry)

    def _move_restated(self, step: int, here: dict[Kind, Statement]) -> None:
        """Where nothing is moved and the run has ended, a plan or a cost is the result."""
        for kind in [kind for kind in (Kind.PLAN, Kind.COST) if kind in here]:
            if self._slot(_key(step, kind)) is None and self._slot(_key(_RESULT, kind)):
                said, result = here.pop(kind), self.steps[_RESULT]
                if result.setdefault(kind, said) is not said and result[kind].numbers == said.numbers:
                    self.found.true.append(said.span)

    def _completed(self, said: Statement) -> Statement:
        """A plan may come in parts, or as the cells that have changed, or without its dummy line."""
        before = self.steps.get(0, {}).get(Kind.PLAN)
        if before and self.step == 0 and not before.values.keys() & said.values.keys():
            said = replace(said, values=before.values | said.values, span=(before.span[0], said.span[1]))
        elif self.plan and self.step:
            merged = {cell: Cell(amount) for cell, amount in self.plan.items()} | said.values
            gone = self.steps[self.step].get(Kind.LEAVING)
            merged = {
                cell: each
                for cell, each in merged.items()
                if not gone or cell not in gone.values or cell in said.values
            }
            if lines_met(self.table, merged) == sum(self.table.shape) > lines_met(self.table, said.values):
                said = replace(said, values=merged)
        return self._with_dummy(said) if is_a_plan(self.table, said.values) else said

    def _with_dummy(self, said: Statement) -> Statement:
        if self.table.surplus == 0 or any(map(self.table.is_dummy, said.values)):
            return said
        rows, columns = self.table.own_shape
        plan = self.table.completed(self.table.laid(said.numbers)[:rows, :columns])
        left = {
            cell: Cell(x) for cell, x in plan.todok().items() if self.table.is_dummy(cell) and x.is_positive
        }
        return replace(said, values=said.values | left)

    def _place(self, said: Statement) -> None:
        step = self._bound(said)
        if step is None:
            step = {Kind.PLAN: self._plan_step, Kind.COST: self._cost_step}.get(said.kind, self._work_step)(
                said
            )
        if step is None or (said.kind is Kind.PLAN and step == 0 and "plan" in self.context.problem.given):
            self.found.true.append(said.span)
        else:
            self.steps.setdefault(step, {}).setdefault(said.kind, said)
            self.step = max(self.step, step)
        if said.kind is Kind.PLAN and step != _RESULT:
            self.plan = said.numbers
            zeros = said.zeros or said.values.keys() - said.numbers.keys()
            # A plan that is said again under its potentials opens that step.
            is_open = (
                step in (None, self.step - 1)
                and self.step > 0
                and Kind.PLAN not in self.steps.get(self.step, {})
            )
            if zeros and len(zeros) + len(self.plan) == self.table.basis_size:
                self.zeros[self.step + (not is_open)] = zeros

    def _bound(self, said: Statement) -> int | None:
        if said.name in ("first_plan", "first_cost", "optimum", "value"):
            return 0 if said.name.startswith("first") else _RESULT
        is_work = said.name or said.kind not in (Kind.PLAN, Kind.COST)
        number = self.step_named((said.step,))[0].removeprefix("iteration ")
        return int(number) if is_work and number.isdigit() and int(number) else None

    def _work_step(self, said: Statement) -> int | None:
        here = self.steps.get(self.step, {})
        if self.step == 0:
            # Before there is a plan, a least amount is an allocation, and a cell's value a cost or a penalty.
            is_early = self.plan is None and said.kind is not Kind.POTENTIALS
            return None if is_early or said.kind is Kind.THETA else 1
        if said.kind in here:
            before = here[said.kind]
            if said.numbers.items() <= before.numbers.items() and (
                Kind.PLAN not in here or len(said.values) > 1
            ):
                return None
            if said.kind is Kind.REDUCED and not here.keys() & {Kind.THETA, Kind.PLAN, Kind.LEAVING}:
                before.values = said.values | before.values
                return None
        is_over = said.kind in here or (
            said.kind in (Kind.POTENTIALS, Kind.REDUCED) and here.keys() & {Kind.THETA, Kind.LEAVING}
        )
        return self.step + bool(is_over or (Kind.PLAN in here and said.kind is not Kind.LEAVING))

    def _plan_step(self, said: Statement) -> int | None:
        here, amounts = self.steps.get(self.step, {}), said.numbers
        is_whole = 2 * len(amounts) > min(self.table.shape) and sum(amounts.values()) * 2 > sum(
            self.table.supply
        )
        is_due = self.step > 0 and Kind.PLAN not in here and bool(here.keys() & {Kind.ENTERING, Kind.THETA})
        if amounts == self.plan:
            if is_due and Kind.THETA in here and not any(here[Kind.THETA].numbers.values()):
                return self.step
            return _RESULT if said.is_final and not is_due and self.step else None
        if self.step == 0 and (self.plan is None or self.plan.items() <= amounts.items()):
            here.pop(Kind.PLAN, None)
            return _RESULT if said.is_final and self.plan is None else 0
        if not is_whole or (self.plan and amounts.items() <= self.plan.items()):
            self._keep_zeros(said)
            return None
        if is_due:
            return self.step
        is_unwritten = Kind.PLAN not in {*here, *self.steps.get(self.step - 1, ())}
        goes_on = not said.is_final and self._true_plan(self.step) is not None
        if self.step and is_unwritten and goes_on and amounts == self._true_plan(self.step - 1):
            return self.step - 1  # The plan that these potentials are those of.
        if said.is_final and (Kind.PLAN in here or self.step == 0 or self._is_last(self.step)):
            return _RESULT
        following = self.step + (self.step == 0 or Kind.PLAN in here)
        if self._is_last(following):
            return _RESULT
        # Steps may be left out.
        later = (k for k in range(following, following + 5) if self._true_plan(k) == amounts)
        return next(later, following) if following > self.step else following

    def _keep_zeros(self, said: Statement) -> None:
        """`x23 = ε` completes the plan before it."""
        if self.plan is not None:
            said.values = {cell: Cell(amount) for cell, amount in self.plan.items()} | {
                cell: NOTHING
                for cell, each in said.values.items()
                if each.value == 0 and cell not in self.plan
            }

    def _true_plan(self, step: int) -> dict[Any, sp.Expr] | None:
        slot = self.slots.get(_key(step, Kind.PLAN))
        return slot.value.todok() if slot else None

    def _is_last(self, step: int) -> bool:
        """Whether the student has found, at this step, an optimal plan to be so."""
        slot = self.slots.get(_key(_RESULT, Kind.COST))
        return bool(
            slot
            and self.plan
            and self.table.cost_of(self.table.laid(self.plan)) == slot.value
            and step in self.steps
        )

    def _cost_step(self, said: Statement) -> int | None:
        moved = {Kind.PLAN, Kind.THETA, Kind.LEAVING}
        step = max((k for k, here in self.steps.items() if k > 0 and here.keys() & moved), default=0)
        before = self.steps.get(step, {}).get(Kind.COST)
        is_over = _RESULT in self.steps or (said.is_final and (before or self.step > step or not self.steps))
        if is_over or (before and self.step > step and before.numbers != said.numbers):
            return _RESULT
        if before:
            return None if before.numbers == said.numbers else _RESULT
        return step if self.plan is not None or self.step else None

    def _slot(self, key: Key) -> Slot | None:
        """As it follows from the work so far."""
        truth, following = self.context.steer(self.found.entries)
        return following.slots.get(key) or truth.slots.get(key)

    def _infer_basis(self, step: int, said: Mapping[Kind, Statement]) -> None:
        """Where the zero basic cells lie is shown by a 0 or an ε, or else by the potentials."""
        slot = self._slot(_key(step, Kind.BASIS))
        if slot is None:
            return
        own, used = [self.table.cells[each] for each in slot.value], self._plan_before(step)
        if step in self.zeros:
            basis = [*used, *self.zeros[step]]
        else:
            u = said[Kind.POTENTIALS].numbers if Kind.POTENTIALS in said else {}
            priced = said[Kind.REDUCED].numbers if Kind.REDUCED in said else {}
            tight = [
                (i, j)
                for (i, j), cost in self.table.costs.items()
                if (
                    cost in (u[i] + u[~j], u[~j] - u[i])
                    if {i, ~j} <= u.keys()
                    else priced and not priced.get((i, j))
                )
            ]
            tight.sort(key=lambda cell: (cell in priced, cell not in own))
            basis = without_cycles([*used, *tight])
        if len(basis) == self.table.basis_size and set(basis) != set(own):
            span = next(iter(said.values())).span
            self._enter(slot.key, Statement(Kind.BASIS, dict.fromkeys(basis, NOTHING), (span[0], span[0])))

    def _infer_entering(self, step: int, said: Mapping[Kind, Statement]) -> None:
        """Where it is not named, it is the cell that the new plan begins to use."""
        key = _key(step, Kind.ENTERING)
        if key in self.found.entries or Kind.PLAN not in said or not (slot := self._slot(key)):
            return
        new = [cell for cell in said[Kind.PLAN].numbers if slot.allows(self.table.variables[cell])]
        usual = {slot.value, self.slots.get(key, slot).value}
        if len(new) == 1 and {self.table.variables[new[0]]} != usual:
            start = said[Kind.PLAN].span[0]
            self._enter(key, Statement(Kind.ENTERING, {new[0]: NOTHING}, (start, start)))

    def _plan_before(self, step: int) -> list[tuple[int, int]]:
        if written := self.steps.get(step - 1, {}).get(Kind.PLAN):
            return list(written.numbers)
        slot = self._slot(_key(step - 1, Kind.PLAN))
        return list(slot.value.todok() if slot else self.given or ())

    def _enter(self, key: Key, said: Statement) -> None:
        text, (rows, columns) = self.text[slice(*said.span)], self.table.shape
        grid: Sequence[Sequence[Cell | None]] = ()
        if said.kind in (Kind.BASIS, Kind.ENTERING, Kind.LEAVING):
            text = ", ".join(each.name for each in self.table.named(said.values))
        elif said.kind in (Kind.THETA, Kind.COST):
            grid = [[said.values[None]]]
        elif key[1] == "optimum":
            grid = [
                [said.values.get(cell, NOTHING)] for cell in self.table.costs if not self.table.is_dummy(cell)
            ]
        elif key[1] == "first_plan" and self._is_begun(said):
            self.found.true.append(said.span)
            return
        elif said.kind is Kind.PLAN:
            grid = [[said.values.get((i, j), NOTHING) for j in range(columns)] for i in range(rows)]
        else:
            slot = self._slot(key)
            grid = self._potentials(said, slot) if said.kind is Kind.POTENTIALS else self._reduced(said, slot)
            if slot and _is_a_right_part(grid, slot):
                self.found.true.append(said.span)
                return
        if key[1] in ("optimum", "potentials"):
            written = Written.of_vector(text, (row[0] for row in grid), is_laid=True)
        else:
            written = Written.of_matrix(text, grid, is_laid=True) if grid else Written(text, is_laid=True)
        entry = self.entry(key[0], _QUANTITIES[key[1]], written, said.span)
        # What is only inferred has a line, and no text of its own.
        self.found.entries[key] = entry if said.span[1] > said.span[0] else replace(entry, span=None)

    def _is_begun(self, said: Statement) -> bool:
        """Right allocations, of which some are missing or were put in other words."""
        slot = self.slots.get(_key(0, Kind.PLAN))
        return bool(slot and not said.name and said.numbers.items() < slot.value.todok().items())

    def _potentials(self, said: Statement, slot: Slot | None) -> list[list[Cell | None]]:
        """Some courses set vⱼ − uᵢ to the cost, and a maximum may have been turned into a minimum."""
        rows, columns = self.table.shape
        lines = [*range(rows), *(~j for j in range(columns))]
        if slot is None:
            return [[said.values.get(line)] for line in lines]
        ours, readings = dict(zip(lines, slot.value, strict=True)), []
        for signs in ((1, 1), (-1, 1), (1, -1), (-1, -1))[: 3 + (self.table.sign < 0)]:
            theirs = {k: signs[k < 0] * value for k, value in said.numbers.items() if k in ours}
            shifts = {k: (value - ours[k]) * (1 if k >= 0 else -1) for k, value in theirs.items()}
            groups = (
                [[k for k in shifts if (k < 0) == side] for side in (0, 1)]
                if signs == (-1, -1)
                else [[*shifts]]
            )
            right = [
                k
                for group in filter(None, groups)
                for usual, _ in Counter(shifts[k] for k in group).most_common(1)
                for k in group
                if shifts[k] == usual
            ]
            usual = shifts[right[0]] if right else 0
            if len(right) == len(lines) and signs == (1, 1):
                return [[said.values[line]] for line in lines]
            read = {
                k: ours[k] if k in right else value - usual * (1 if k >= 0 else -1)
                for k, value in theirs.items()
            }
            readings.append((len(right), read))
        best = max(readings, key=lambda reading: reading[0])[1]
        return [[replace(said.values[k], value=best[k]) if k in best else None] for k in lines]

    def _reduced(self, said: Statement, slot: Slot | None) -> list[list[Cell | None]]:
        """uᵢ + vⱼ − cᵢⱼ is as usual as its opposite."""
        rows, columns = self.table.shape
        ours = slot.value.todok() if slot else {}
        votes = sum(
            (ours[k] == value) - (ours[k] == -value) for k, value in said.numbers.items() if k in ours
        )
        values = {cell: -each if votes < 0 else each for cell, each in said.values.items()}
        return [[values.get((i, j)) for j in range(columns)] for i in range(rows)]


def _is_a_right_part(grid: Sequence[Sequence[Cell | None]], slot: Slot) -> bool:
    """Too few of the values to stand for them all."""
    pairs = list(zip((each for row in grid for each in row), slot.value, strict=True))
    is_right = all(each is None or each.value == value for each, value in pairs)
    return is_right and 2 * sum(bool(each and value) for each, value in pairs) < sum(
        bool(value) for _, value in pairs
    )
