"""Chooses and lays out the recorded quantities that a marker checks. It knows no method."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, takewhile
from typing import Any

import sympy as sp

from tracer.problem.model import Problem
from tracer.rendering.lagrangian import LagrangianView
from tracer.rendering.mathematics import Mathematics
from tracer.rendering.points import Stretch
from tracer.trace.outcome import Candidate
from tracer.trace.quantity import Quantity, Shape
from tracer.trace.steps import Step, Trace

_FIRST, _LAST = 5, 2  # The steps that are kept of a long run.
_LARGEST_MATRIX, _LARGEST_TABLEAU, _LONGEST = 42, 140, 24  # In entries.
_WIDEST = 105  # In characters.
_MULTIPLIERS = ("multipliers", "mu")
# What a table of candidates, or a tableau with its pivot, already shows.
_OF_CANDIDATES = ("points", "multipliers", "values", "minima", "maxima", "saddles")
_PARTS = {"d_N": "d", "d_B": "d", "d_raw": "d"}


@dataclass(frozen=True)
class Checkpoints:
    tex: Mathematics
    trace: Trace

    @cached_property
    def _marked(self) -> list[Step]:
        return [step for step in self.trace.steps if step.entries]

    @cached_property
    def _repeated(self) -> list[Step]:
        return [step for step in self._marked if step.name[-1:].isdigit()]

    @cached_property
    def iterations(self) -> list[Step]:
        steps = self._repeated
        return steps if len(steps) <= _FIRST + _LAST + 1 else [*steps[:_FIRST], *steps[-_LAST:]]

    @property
    def left_out(self) -> int:
        return len(self._repeated) - len(self.iterations)

    @property
    def has_tableaux(self) -> bool:
        """A step between two of them, such as a cut, may have none."""
        steps = [step for step in self.iterations if "tableau" in step.quantities or "Tableau" in step]
        return bool(steps) and all(
            "Tableau" in step and len(step["Tableau"].rows) <= _LARGEST_TABLEAU for step in steps
        )

    @property
    def has_nodes(self) -> bool:
        """Whether its iterations are the nodes of a tree."""
        return "Explored" in self.trace.root

    @property
    def other_program(self) -> Problem | None:
        """The program of the tableaux, where it is not the one stated."""
        root = self.trace.root
        solved = root["FirstBasis"].form.original if "FirstBasis" in root else None
        return solved if solved and solved.variables != self.trace.problem.variables else None

    def label(self, step: Step) -> str:
        """Its number as the correction prints it."""
        found = re.search(r"iteration (\d+)$", step.name)
        return str(self.tex.iteration(int(found[1]))) if found else step.name.split()[-1]

    @cached_property
    def columns(self) -> list[Quantity]:
        """Of the matrices only the last, which the others lead to. A point is not repeated from the row above."""
        order: list[Quantity] = []
        for step in self.iterations:
            at = 0
            for each in (each for each, value in step.entries.items() if _fits(each, value)):
                if each not in order:
                    order.insert(at, each)
                at = order.index(each) + 1
        found = {each.name: each for each in order}
        matrices = [name for name, each in found.items() if each.shape is Shape.MATRIX]
        return [
            each
            for name, each in found.items()
            if name not in matrices[:-1] and f"{name}_next" not in found and _PARTS.get(name) not in found
        ]

    @cached_property
    def candidates(self) -> Sequence[Candidate]:
        """Those that are plain points, if all are."""
        found = self.trace.outcome.candidates or ()
        is_plain = not any(each.equations or each.conditions for each in found)
        is_studied = any("points" in step.quantities for step in self._marked)
        return found if is_plain and is_studied else ()

    @property
    def others(self) -> list[tuple[Quantity, Any]]:
        """What is recorded outside the iterations."""
        return [pair for step in (*self.before, *self.after) for pair in self.recorded(step)]

    @property
    def before(self) -> list[Step]:
        return list(takewhile(lambda step: not step.name[-1:].isdigit(), self._marked))

    @property
    def after(self) -> list[Step]:
        return [step for step in self._marked[len(self.before) :] if not step.name[-1:].isdigit()]

    def recorded(self, step: Step) -> list[tuple[Quantity, Any]]:
        return [
            (quantity, value)
            for quantity, value in step.entries.items()
            if _fits(quantity, value)
            and not (self.candidates and quantity.name in _OF_CANDIDATES)
            and not (quantity.shape is Shape.VECTOR and not len(value))
            and quantity.name not in self._in_the_result
        ]

    @cached_property
    def _in_the_result(self) -> set[str]:
        """What the final answer to a problem given as a table says again."""
        if not self.trace.problem.topic.is_tabular:
            return set()
        asked = self.trace.exercise.asked
        first = ["first_cost"] if not asked or "first-plan" in asked else []
        return {"value", *first, *(name for name, _ in self.trace.outcome.answer)}

    @property
    def has_default_signs(self) -> bool:
        """Whether multipliers are printed whose sign may not be the course's."""
        names = {each.name for each in (*self.columns, *(quantity for quantity, _ in self.others))}
        signs = LagrangianView(self.tex, self.trace)
        return (signs.equality_side < 0 or signs.side < 0) and bool(names & {*_MULTIPLIERS})

    def value(self, step: Step, quantity: Quantity) -> Any:
        """None where the step has none, or one too long for a key."""
        value = step.quantities.get(quantity.name)
        return value if value is not None and _fits(quantity, value) else None

    def cells(self, step: Step, quantity: Quantity) -> list[Any]:
        """Its value. The potentials of the rows and those of the columns have a cell each."""
        value = self.value(step, quantity)
        if quantity.name != "potentials":
            return [value]
        rows = self.trace.root["TransportTable"].shape[0]
        return [None, None] if value is None else [value[:rows], value[rows:]]

    @staticmethod
    def paid_alike(stretches: Sequence[Stretch]) -> list[Stretch]:
        """Joins the iterations in a row that earn the same, since a key does not list their quantities."""

        def kind(stretch: Stretch) -> object:
            names = {step.rstrip("0123456789") for step in stretch.steps}
            return (names, stretch.points) if all("iteration" in name for name in names) else stretch

        runs = (list(run) for _, run in groupby(stretches, kind))
        return [replace(run[0], steps=tuple(step for each in run for step in each.steps)) for run in runs]

    def tables(self, rows: Sequence[Sequence[str]]) -> list[list[list[str]]]:
        """Cut into runs of columns that fit the page, each with the first column."""
        widths = [max(map(_width, cells)) for cells in zip(*rows, strict=True)]
        count = -(-sum(widths) // _WIDEST)
        runs: list[list[int]] = [[] for _ in range(count)]
        for j in range(1, len(widths)):
            runs[(sum(widths[:j]) + widths[j] // 2) * count // sum(widths)].append(j)
        filled = (([row for row in rows if any(row[j] for j in run)], run) for run in runs if run)
        return [[[row[j] for j in (0, *run)] for row in kept] for kept, run in filled]


def _fits(quantity: Quantity, value: Any) -> bool:
    size = len(value) if isinstance(value, sp.MatrixBase | tuple | list) else 1
    return size <= (_LARGEST_MATRIX if quantity.shape is Shape.MATRIX else _LONGEST)


def _width(cell: str) -> int:
    """Roughly: a fraction is as wide as its longer half, and a matrix as its longest row."""
    flat = re.sub(
        r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", lambda found: max(found.groups(), key=len), str(cell)
    )
    return 2 + max(len(re.sub(r"\\[a-zA-Z]+|[{}_^$\\]", "", row)) for row in flat.split("\\\\"))
