"""Quantities that several families of methods record."""

from tracer.trace.quantity import Quantity, Shape

X = Quantity("x", Shape.VECTOR, "x", ("point", "current point", "point courant", "P"))
GRADIENT = Quantity("gradient", Shape.VECTOR, "∇f", ("grad", "grad f", "gradient f", "nabla f"))
D = Quantity("d", Shape.VECTOR, "d", ("direction",))
ALPHA1 = Quantity(
    "alpha1", Shape.SCALAR, "α₁", ("alpha max", "lambda max", "largest step", "pas maximal", "pas max")
)
ALPHA2 = Quantity(
    "alpha2", Shape.SCALAR, "α₂", ("alpha", "lambda", "step", "step size", "pas", "pas optimal")
)
X_NEXT = Quantity(
    "x_next",
    Shape.VECTOR,
    "next x",
    ("new x", "x new", "next point", "new point", "nouveau point", "point suivant"),
)
BASIS = Quantity("basis", Shape.VARIABLES, "B", ("base", "basic variables", "variables de base"))
ENTERING = Quantity(
    "entering",
    Shape.VARIABLE,
    "entering",
    ("enters", "in", "entering variable", "entrante", "variable entrante"),
)
LEAVING = Quantity(
    "leaving",
    Shape.VARIABLE,
    "leaving",
    ("leaves", "out", "leaving variable", "sortante", "variable sortante"),
)
PIVOT = Quantity("pivot", Shape.SCALAR, "pivot", ("pi",))
