"""What a sheet calls the quantities and the steps of a run. The English is the key of each translation."""

import re
from collections.abc import Callable

# A quantity that is not here goes by its symbol, which `parts/quantity_names.jinja` gives.
QUANTITIES = {
    "active": "tight constraints",
    "added": "added constraint",
    "basis": "basis",
    "bound": "bound",
    "bounds": "bounds at this node",
    "branching": "branching variable",
    "breakpoints": "critical values",
    "centroid": "centroid",
    "coercive": "coercivity",
    "column": "entering column",
    "column_maxima": "maxima of the columns",
    "contracted": "contracted point",
    "converges": "convergence",
    "convex": "convex",
    "cost": "cost",
    "cut": "cut",
    "cut_multiple": "factor of the cut",
    "d_raw": "unscaled direction",
    "dropped": "dropped constraint",
    "dropped_columns": "dominated columns",
    "dropped_rows": "dominated rows",
    "dual_function": "dual function",
    "dual_solution": "solution of the dual",
    "entering": "entering variable",
    "eta_matrix": "eta matrix",
    "exists": "existence of a direction",
    "expanded": "expanded point",
    "explored": "explored point",
    "f1": "value at the left trial point",
    "f2": "value at the right trial point",
    "fate": "outcome",
    "feasible": "feasibility",
    "first_cost": "cost of the first plan",
    "first_plan": "first plan",
    "gap": "duality gap",
    "gradient": "gradient",
    "hessian": "Hessian",
    "holds": "KKT conditions",
    "interval": "interval",
    "inverse": "inverse",
    "leaving": "leaving variable",
    "limit": "limit",
    "maxima": "maxima",
    "maximin": "maximin",
    "minima": "minima",
    "minimax": "minimax",
    "minimiser": "minimiser",
    "multipliers": "multipliers",
    "objective_row": "objective row",
    "optimal": "optimality",
    "optimum": "optimal point",
    "order": "order",
    "pivot": "pivot",
    "plan": "new plan",
    "point": "point",
    "points": "points found",
    "potentials": "potentials",
    "primal_solution": "solution of the primal",
    "projector": "projector",
    "rate": "rate",
    "ratios": "ratios",
    "reduced_costs": "reduced costs",
    "reduced_gradient": "reduced gradient",
    "reflected": "reflected point",
    "row_minima": "minima of the rows",
    "saddles": "saddle points",
    "second_centroid": "second centroid",
    "second_derivative": "second derivative",
    "second_reflected": "second reflected point",
    "shift": "constant added to the gains",
    "simplex": "simplex",
    "source": "source row",
    "tableau": "tableau",
    "value": "value",
    "values": "values",
    "vertex": "vertex",
    "weight": "weight",
    "x1": "left trial point",
    "x2": "right trial point",
    "x_next": "next point",
}
# The name of a step is a run of these, each perhaps with a number.
STEPS = {
    **{word: word for word in ("iteration", "phase", "tableau", "cut", "interval", "exchange", "result")},
    **{word: word for word in ("summary", "relaxation", "dominance", "pure strategies", "linear program")},
    "change": "change",
    "clean-up": "removal of an artificial variable",
    "kkt": "KKT conditions",
    "start": "starting solution",
    "strategies": "optimal strategies",
    "study": "study",
}
_STEP = re.compile(rf"({'|'.join(STEPS)})(?: (\d+))?")


def step_words(name: str, translate: Callable[[str], str], iteration: Callable[[int], int]) -> str:
    """Only iterations follow the course's numbering."""
    parts = (
        translate(STEPS[word]) + (f" {iteration(int(k)) if word == 'iteration' else k}" if k else "")
        for word, k in _STEP.findall(name)
    )
    return ", ".join(parts) or name
