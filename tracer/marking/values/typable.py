"""A true value, in a form that the marker can read back."""

from typing import Any

import sympy as sp

from tracer.exact.numbers import is_implicit
from tracer.problem.plain import plain


def typable(value: Any) -> str:
    """As a student could type it: a root with no closed form has only its decimals."""
    if isinstance(value, sp.MatrixBase):
        return plain(value.applyfunc(_in_decimals))
    return plain(_in_decimals(value) if isinstance(value, sp.Expr) else value)


def _in_decimals(value: sp.Expr) -> sp.Expr:
    return value.evalf(12) if value.is_number and is_implicit(value) else value
