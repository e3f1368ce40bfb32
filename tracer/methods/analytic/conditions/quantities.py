"""The quantities of a study of optimality conditions."""

from tracer.methods.method import Task
from tracer.trace.quantity import Quantity, Shape

STUDY = "study"


def asked(
    name: str, shape: Shape, *spellings: str, formula: str = "", inherits_roots: bool = False
) -> Quantity:
    return Quantity(name, shape, spellings, formula, closing=STUDY, inherits_roots=inherits_roots)


GRADIENT = asked(
    "gradient", Shape.FORMULAS, "grad", "grad f", "∇f", "∇", "derivative", "dérivée", formula="∇f(x)"
)
POINTS = asked(
    "points",
    Shape.POINTS,
    *("candidates", "candidats", "stationary points", "critical points", "KKT points"),
    *("points stationnaires", "points critiques"),
)
MULTIPLIERS = asked(
    "multipliers", Shape.POINTS, "multiplicateurs", "lambda", "lambdas", "mu", inherits_roots=True
)
ACTIVE = asked("active", Shape.CONSTRAINTS, "tight", "I", "actives", "contraintes actives", "saturées")
VALUES = asked("values", Shape.NUMBERS, "valeurs", inherits_roots=True)
MINIMA = asked("minima", Shape.POINTS, "local minima", "minima locaux", "minimums", "minimum", "min")
MAXIMA = asked("maxima", Shape.POINTS, "local maxima", "maxima locaux", "maximums", "maximum", "max")
SADDLES = asked(
    "saddles", Shape.POINTS, "saddle", "saddle points", "selles", "points selles", "point selle", "cols"
)


def not_asked(task: Task) -> tuple[Quantity, ...]:
    return () if task.problem.compares_values else (VALUES,)


QUESTIONS = ("candidates", "nature", "conclusion", "drawing", "algorithm")
ASKS_FOR = (
    ("candidates", ("gradient", "points", "multipliers", "active", "holds")),
    ("nature", ("minima", "maxima", "saddles")),
    ("conclusion", ("values", "optimum", "value")),
)
