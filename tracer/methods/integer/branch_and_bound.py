"""Branch and bound, for a linear program in which some variables are whole numbers.

Each iteration is a node, and `iterations` is the limit on nodes. A node is cut off if its relaxation is
infeasible, if its optimum is whole, or if its bound is no better than the incumbent. A node whose parent's
bound is no better is cut off unsolved. With `round`, a bound is first rounded to a value that the objective
takes at whole points.
`branching` takes the `first` or the `last` fractional variable, the `most-fractional` (nearest to a half), or the
one with the `largest-fraction`. `child` goes `down` (≤) or `up` (≥) first, or to the `nearest` whole number.
`next` takes the newest node (`depth`), the oldest (`breadth`), or the one whose parent has the `best-bound`.
Unless the exercise sets them, `round` starts after 30 nodes, and a very deep search turns to `best-bound`.
If the relaxation is unbounded, the tree looks for a whole point, which makes the program unbounded.
Ties go to the variable of smallest index, and to the oldest node.
"""

from dataclasses import replace

import sympy as sp

from tracer.errors import InputError
from tracer.exact.numbers import coprime_scale
from tracer.methods.integer.tree.divisibility import empty_strip, spacing_of
from tracer.methods.integer.tree.knapsack import knapsack_of
from tracer.methods.integer.tree.nodes import Explored
from tracer.methods.integer.tree.relaxations import Relaxation
from tracer.methods.integer.tree.search import BOUND, BOUNDS, BRANCHING, FATE, POINT, Plan, Search, proof_of
from tracer.methods.linear.tableaux.nested import subproblem
from tracer.methods.linear.tableaux.program import OPTIONS, canonical_form
from tracer.methods.method import Method, Option, Task, WorkShape, has_rational_data, linear_programs_only
from tracer.problem.model import Problem
from tracer.problem.standard_form import Rows
from tracer.reading import entries
from tracer.trace.outcome import Multipliers, Outcome, Ray, Reason, Status
from tracer.trace.recorder import Recorder

_MOST_NODES = 1000
# Where divisibility settles the question, the tree gets so many nodes to do it first.
_BEFORE_DIVISIBILITY = 15


def branch_and_bound(task: Task, run: Recorder) -> Outcome:
    problem, quiet = task.problem, Recorder(keeps_working=False)
    form, plan = canonical_form(task, quiet, problem, Rows.POSITIVE_B), _plan(task)
    run.notices += quiet.notices
    root = Relaxation(subproblem(quiet, "", form))
    if ray := root.solved.outcome.ray:
        ray = run.explain(Ray(ray.origin, ray.direction * coprime_scale(ray.direction)))
        run.event("unbounded relaxation")
        plan = replace(plan, problem=replace(problem, objective=sp.S.Zero, is_system=True, typed=()))
    if spacing := spacing_of(plan.problem):
        run.explain(spacing)
    strip = empty_strip(problem)
    limit = min(task.iterations, _BEFORE_DIVISIBILITY) if strip else task.iterations
    tree = run.explain(
        Search(task, run, run.explain(plan), None if ray or plan.has_tableaux else root).explore(limit)
    )
    # Variants keep the number of nodes and the reasons for cutting off, wherever they stand in the tree.
    for fate in sorted(set(map(tree.fate, tree.nodes))):
        run.event(str(fate))
    point = tree.best.point if tree.best else None
    if strip and tree.waiting:
        return Outcome(Status.INFEASIBLE, certificate=run.explain(strip).proof)
    if point is not None and ray:
        return Outcome(Status.UNBOUNDED, certificate=Ray(point, ray.direction))
    if point is not None and problem.is_system:
        return Outcome(
            Status.OPTIMAL, point, Multipliers(sp.ImmutableMatrix.zeros(len(problem.constraints), 1))
        )
    if tree.bound is None:
        return Outcome(Status.INFEASIBLE if point is None else Status.OPTIMAL, point, proof_of(tree))
    if plan.problem.is_system:
        return Outcome(Status.STOPPED, reason=Reason.NODE_LIMIT)
    run.notices.append(_gap_notice(tree))
    return Outcome(Status.STOPPED, point, proof_of(tree), Reason.NODE_LIMIT)


def _gap_notice(tree: Explored) -> str:
    found = "none was found" if tree.gap is None else f"the gap is {tree.gap}"
    return f"stopped at node {len(tree.nodes)}: no whole point does better than {tree.bound}, and {found}."


def _plan(task: Task) -> Plan:
    problem, shown = task.problem, task.options["relaxations"]
    knapsack = knapsack_of(problem)
    if shown == "auto":
        shown = "ratios" if knapsack and len(problem.variables) > 2 else "tight"
        shown = "dual-simplex" if "form" in task.imposed else shown
    if shown == "ratios" and knapsack is None:
        cause = "`ratios` needs a knapsack: a maximum under one constraint, all with positive coefficients"
        raise InputError(cause, "Use `tight`, `simplex` or `dual-simplex`.", key="options.relaxations")
    return Plan(problem, shown, knapsack if shown == "ratios" else None)


def _misfit(problem: Problem) -> str | None:
    if reason := linear_programs_only(problem):
        return reason
    if not problem.integers:
        return "no variable is declared `integer` or `binary`"
    return None if has_rational_data(problem) else "its coefficients are not all rational"


METHOD = Method(
    "branch-and-bound",
    branch_and_bound,
    _misfit,
    quantities=(BOUNDS, POINT, BOUND, FATE, BRANCHING),
    questions=("algorithm", "drawing"),
    keys=(),
    options=(
        Option.choice("branching", "first", "last", "most-fractional", "largest-fraction"),
        Option.choice("child", "down", "up", "nearest"),
        Option.choice("next", "depth", "breadth", "best-bound"),
        Option("round", False, entries.flag, "false, true"),
        Option.choice("relaxations", "auto", "tight", "ratios", "simplex", "dual-simplex"),
        *(option for option in OPTIONS if option.name in ("form", "slack")),
    ),
    iterations=_MOST_NODES,
    look="notes",
    precedence=lambda _: -1,
    takes_systems=True,
    takes_integers=True,
    work_shape=WorkShape.TREE,
)
