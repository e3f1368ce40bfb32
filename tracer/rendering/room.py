"""Room to answer. It depends on the question and the size of the problem, never on the run, which it would betray."""

from collections.abc import Iterator
from dataclasses import dataclass

from tracer.methods.registry import named
from tracer.methods.solving import Solution
from tracer.problem.exercise import Question
from tracer.problem.notation import symbols_of
from tracer.problem.paper import Paper, Room
from tracer.problem.tableau_style import conventions_of
from tracer.trace.quantity import Shape
from tracer.trace.steps import Trace

_DRAWINGS = ("drawing", "balls")
_LINES = {"candidates": 24, "dual-function": 12, "nature": 12, "kkt": 10, "model": 10, "conclusion": 6}
_SHORT, _STUDY, _MOST_LINES = 8, 20, 60
_ITERATIONS = 3  # Where the exercise sets no limit.
_MOST_COLUMNS, _MOST_ROWS, _MOST_TABLEAUX = 18, 16, 10


@dataclass(frozen=True)
class Space:
    """`rows` and `columns` are those of each tableau."""

    lines: int = 0
    grids: int = 0
    tableaux: int = 0
    rows: int = 0
    columns: int = 0


def space_for(question: Question, solution: Solution, paper: Paper) -> Space:
    wish = next(each for each in (question.room, solution.exercise.room, paper.room) if each is not None)
    if wish is False:
        return Space()
    trace = solution.trace
    room = _suited(question.ask, trace) if wish is True else wish
    lines = _lines(question.ask, trace) if room.lines is None else room.lines
    if room.tableaux == 0:
        return Space(lines, room.grids or 0)
    equations, rows, columns = _tableau_size(trace)
    count = room.tableaux or min(equations + 4, _MOST_TABLEAUX)
    if columns > _MOST_COLUMNS or rows > _MOST_ROWS:
        # Such cells would hold no fraction, and squared paper serves better.
        return Space(lines, (room.grids or 0) + (count + 1) // 2)
    return Space(lines, room.grids or 0, count, rows, columns)


def _suited(kind: str | None, trace: Trace | None) -> Room:
    if kind in _DRAWINGS:
        return Room(lines=2, grids=1)
    if kind == "algorithm" and trace and _has_tableaux(trace):
        return Room(lines=5, tableaux=None)
    return Room(lines=None)


def _has_tableaux(trace: Trace) -> bool:
    records = any(quantity.name == "tableau" for quantity in named(trace.method).quantities)
    return records and "FirstBasis" in trace.root and trace.options.get("form") != "dictionary"


def _lines(kind: str | None, trace: Trace | None) -> int:
    if kind != "algorithm" or trace is None:
        return _LINES.get(kind or "", _SHORT)
    method = named(trace.method)
    if not method.iterates:
        return _STUDY
    worked = [quantity for quantity in method.quantities if quantity.weight and not quantity.closing]
    each = 2 + sum(2 if quantity.shape is Shape.MATRIX else 1 for quantity in worked)
    return min(each * (trace.exercise.iterations or _ITERATIONS) + 2, _MOST_LINES)


def _tableau_size(trace: Trace | None) -> tuple[int, int, int]:
    """The equations, rows and columns. There is always a place for artificial variables and a second objective."""
    if trace is None:
        equations, variables = 3, 6
    elif "FirstBasis" in trace.root:
        form = trace.root["FirstBasis"].form
        equations, variables = len(form.rows), len(form.variables)
    else:
        equations = max(sum(len(each.left.free_symbols) > 1 for each in trace.problem.constraints), 2)
        variables = len(trace.problem.variables) + equations
    style = conventions_of(
        symbols_of(trace.exercise, named(trace.method).look) if trace else {"tableau": "f-bottom"}
    )
    sides = 1 + sum(style[f"{side}_column"] != "none" for side in ("basis", "ratio", "cost", "objective"))
    costs = style["cost_column"] != "none" or style["zj_row"] == "shown"
    return equations, 1 + costs + equations + (style["zj_row"] == "shown") + 2, variables + equations + sides


def shortages(solution: Solution, paper: Paper) -> Iterator[tuple[int, int]]:
    """How many tableaux the correction has, and how many the statement offers, where these are too few."""
    if solution.trace is None:
        return
    needed = sum("Tableau" in step for step in solution.trace.steps)
    for question in solution.exercise.questions or (Question("algorithm"),):
        if (
            question.ask == "algorithm"
            and 0 < (given := space_for(question, solution, paper).tableaux) < needed
        ):
            yield needed, given
