"""Limits, proved or not given."""

import sympy as sp

from tracer.exact.numbers import Undecided, tidy


def limit(expr: sp.Expr, t: sp.Symbol, point: sp.Expr, side: int = -1) -> sp.Expr:
    """From below if `side` is negative. Raises `Undecided` if there is none, or none is found."""
    try:
        found = sp.limit(expr, t, point, "-" if side < 0 else "+")
    except (NotImplementedError, ValueError, TypeError, RecursionError, sp.PoleError, sp.PolynomialError):
        raise Undecided from None
    if found in (sp.oo, -sp.oo):
        return found
    if found.has(t, sp.AccumBounds, sp.Limit, sp.oo, -sp.oo, sp.zoo, sp.nan, sp.I):
        raise Undecided
    return tidy(found)
