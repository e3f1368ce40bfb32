"""Tells a wrong answer from a true statement about something else."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property

import sympy as sp

from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined
from tracer.marking.answers.vocabulary import STEP_LENGTHS
from tracer.marking.claims.values import Cell
from tracer.marking.runs import Key, Slot
from tracer.marking.values.matching import Written, as_float, is_about
from tracer.problem.model import Problem


class Facts:
    """What is true of a run, beyond the value of each slot."""

    def __init__(self, problem: Problem, slots: Mapping[Key, Slot]) -> None:
        self.problem, self.slots = problem, slots

    def holds(self, written: Written, slot: Slot) -> bool:
        cells, name = written.cells, slot.quantity.name
        with suppress(Undefined, Undecided):
            if name in STEP_LENGTHS and len(cells) == 1:
                return self._is_on_the_line(cells[0], slot)
            if name == "optimum":
                return any(all(map(is_about, cells, point)) for point in self._points)
            if name == "value" and len(cells) == 1:
                return any(is_about(each, value) for value in self.values for each in (cells[0], -cells[0]))
        return False

    @cached_property
    def values(self) -> list[sp.Expr]:
        return list(map(self.problem.value, self._points))

    @cached_property
    def _points(self) -> list[sp.Matrix]:
        """Those that the run visits, in the problem's own variables."""
        variables, points = self.problem.variables, []
        for (path, name), slot in self.slots.items():
            if name in ("tableau", "x_B") and len(path) == 1 and (path, "basis") in self.slots:
                values = dict(zip(self.slots[path, "basis"].value, slot.value[:, -1], strict=False))
                points.append(vector(values.get(symbol, 0) for symbol in variables))
            elif name in ("x", "x_next", "optimum") and len(slot.value) >= len(variables):
                points.append(vector(slot.value[: len(variables)]))
        return list(dict.fromkeys(points))

    def _is_on_the_line(self, cell: Cell, slot: Slot) -> bool:
        """The least point of the whole line, or the step at which some constraint becomes tight."""
        x, d = (self.slots.get((slot.path, name)) for name in ("x", "d"))
        if not x or not d or not cell.is_finite:
            return False
        size = len(self.problem.variables)
        point, direction = vector((x.value + cell.value * d.value)[:size]), vector(d.value[:size])
        slopes = [
            as_float(self.problem.f.gradient(each).dot(direction)) or 0
            for each in (point, vector(x.value[:size]))
        ]
        gaps = self.problem.gaps(point) if self.problem.constraints else []
        before = self.problem.gaps(vector(x.value[:size])) if self.problem.constraints else []
        return abs(slopes[0]) <= abs(slopes[1]) * (1e-2 if cell.places else 1e-12) or any(
            a == 0 != b for a, b in zip(gaps, before, strict=True)
        )
