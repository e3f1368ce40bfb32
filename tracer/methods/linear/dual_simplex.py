"""The dual simplex method, which keeps the objective row optimal and removes negative right-hand sides.

First basis: every inequality is written with ≤ and takes its slack; equalities take the first columns that
complete the basis. If the objective row is not optimal there, phase 1 runs with its improving entries
negated, and phase 2 is the primal simplex on the true objective. `phase_one` has no effect.
Leaving: `dantzig` takes the most negative right-hand side, `bland` the negative one of smallest index.
Entering: the least ratio |reduced cost / entry| over the negative entries of that row.
`pivots` imposes the first pivots, each as the leaving variable or as [entering, leaving].
Ties go to the variable of smallest index, and a cycle is left by Bland's rule.
"""

from tracer.methods.linear.tableaux.dual_phase import infeasible_row, with_optimal_row
from tracer.methods.linear.tableaux.phases import FirstBasis, priced, slack_basis
from tracer.methods.linear.tableaux.pivoting import MOST_ITERATIONS, Pivoting, Unfinished
from tracer.methods.linear.tableaux.program import (
    OPTIONS,
    QUESTIONS,
    SHOWN,
    authors_basis,
    canonical_form,
    closed,
    with_further_questions,
)
from tracer.methods.linear.tableaux.quantities import COLUMN_RATIOS, ENTERING, LEAVING
from tracer.methods.linear.tableaux.results import Solved, finished, unfinished
from tracer.methods.method import Method, Scope, Task, linear_programs_only
from tracer.methods.quantities import PIVOT
from tracer.problem.standard_form import Rows
from tracer.trace.outcome import Outcome
from tracer.trace.recorder import Recorder


def dual_simplex(task: Task, run: Recorder) -> Outcome:
    form = canonical_form(task, run, task.problem, Rows.AT_MOST)
    first = slack_basis(form) if task.basis is None else authors_basis(task, form)
    pivoting = Pivoting(run, task)
    solved = first if isinstance(first, Solved) else _solve(run.explain(first), pivoting)
    return with_further_questions(run, closed(pivoting, solved))


def _solve(first: FirstBasis, pivoting: Pivoting) -> Solved:
    form = first.form
    tableau = priced(form, first.tableau)
    end = pivoting.dual(with_optimal_row(tableau), "phase 1 iteration" if tableau.improving else "iteration")
    if isinstance(end, Unfinished):
        return unfinished(form, end, feasible=False)
    if end.unlimited is not None:
        return infeasible_row(form, end.tableau, end.unlimited)
    if tableau.improving:
        end = pivoting.primal(priced(form, end.tableau), "phase 2 iteration")
    return finished(form, end)


METHOD = Method(
    "dual-simplex",
    dual_simplex,
    linear_programs_only,
    scope=Scope.LINEAR_PROGRAMS,
    quantities=(*SHOWN, LEAVING, COLUMN_RATIOS, ENTERING, PIVOT),
    questions=QUESTIONS,
    keys=("basis",),
    options=OPTIONS,
    iterations=MOST_ITERATIONS,
    look="notes",
)
