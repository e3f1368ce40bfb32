"""Quantities that several families of methods record."""

from typing import Any

from tracer.exact.numbers import compare, sign
from tracer.trace.hints import Hint
from tracer.trace.quantity import Quantity, Shape, Slip
from tracer.trace.steps import Step


def _is_ratio_on_negative(step: Step, answer: Any) -> bool:
    limit = step["StepLimit"]
    return any(
        sign(rate) < 0 and abs(answer) == -room / rate
        for room, rate in zip(limit.room, limit.rate, strict=True)
    )


def _is_too_long(step: Step, answer: Any) -> bool:
    return compare(answer, step["LineMinimum"].upper) > 0


X = Quantity("x", Shape.VECTOR, ("point", "current point", "point courant", "P"), slacks_optional=True)
GRADIENT = Quantity("gradient", Shape.VECTOR, ("grad", "grad f", "gradient f", "∇f", "∇"), "∇f(x)")
D = Quantity("d", Shape.VECTOR, ("direction",))
ALPHA1 = Quantity(
    "alpha1",
    Shape.SCALAR,
    ("alpha max", "lambda max", "t max", "a1", "largest step", "max step", "pas maximal", "pas max"),
    "α₁ = max {α : x + αd ∈ S}",
    (
        Slip(Hint.NOT_LEAST_RATIO, when=lambda step, answer: answer in step["StepLimit"].bounds),
        Slip(Hint.NEGATIVE_RATIO, when=_is_ratio_on_negative),
    ),
)
ALPHA2 = Quantity(
    "alpha2",
    Shape.SCALAR,
    ("alpha", "lambda", "lambda bar", "alpha*", "lambda*", "a2", "step", "step size", "pas", "pas optimal"),
    "α₂ = argmin {f(x + αd) : 0 ≤ α ≤ α₁}",
    (
        Slip(Hint.BEYOND_LIMIT, when=_is_too_long),
        Slip(Hint.PAST_MINIMUM, lambda step: step["LineMinimum"].upper),
    ),
)
X_NEXT = Quantity(
    "x_next",
    Shape.VECTOR,
    ("next x", "new x", "x new", "next point", "new point", "nouveau point", "point suivant", "x suivant"),
    "x + α₂d",
    slacks_optional=True,
)
BASIS = Quantity("basis", Shape.VARIABLES, ("B", "base", "basic variables", "variables de base"))
ENTERING = Quantity(
    "entering",
    Shape.VARIABLE,
    ("enters", "in", "entering variable", "entre", "entrante", "variable entrante"),
    Hint.LARGEST_ENTERS,
)
LEAVING = Quantity(
    "leaving",
    Shape.VARIABLE,
    ("leaves", "out", "leaving variable", "sort", "sortante", "variable sortante"),
    Hint.ZERO_LEAVES,
)
PIVOT = Quantity("pivot", Shape.SCALAR, ("pi",), Hint.WHERE_IS_THE_PIVOT)
