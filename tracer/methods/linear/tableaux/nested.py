"""The simplex method as a step within another method."""

from dataclasses import dataclass

from sympy import ImmutableMatrix as Matrix

from tracer.methods.linear.tableaux.phases import phase_one, ready_basis, two_phases
from tracer.methods.linear.tableaux.pivoting import Pivoting
from tracer.methods.linear.tableaux.results import Solved
from tracer.problem.model import Problem
from tracer.problem.standard_form import Rows, StandardForm, standard_form
from tracer.trace.recorder import Recorder


@dataclass(frozen=True)
class FoundPoint:
    point: Matrix


def feasible_point(run: Recorder, problem: Problem) -> Matrix | Solved:
    """By phase 1, in a step named `start`. Only the constraints of `problem` need be linear."""
    with run.step("start"):
        form = run.explain(standard_form(problem, orientation=Rows.POSITIVE_B))
        end = phase_one(ready_basis(form), Pivoting(run))
        if isinstance(end, Solved):
            return run.explain(end)
        return run.explain(FoundPoint(form.user_point(end.solution))).point


def subproblem(run: Recorder, name: str, form: StandardForm, letter: str | None = None) -> Solved:
    with run.step(name):
        return run.explain(two_phases(ready_basis(run.explain(form), letter), Pivoting(run)))


def solved_aside(problem: Problem) -> Solved:
    """For its result alone."""
    return subproblem(Recorder(keeps_working=False), "", standard_form(problem, orientation=Rows.POSITIVE_B))
