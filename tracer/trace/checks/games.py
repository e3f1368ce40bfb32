"""Checks the solution of a matrix game against its payoff table."""

import sympy as sp

from tracer.trace.outcome import Guarantees


def both_hold(payoff: sp.Matrix, found: Guarantees, value: sp.Expr | None) -> bool:
    """Two distributions, of which one wins at least the value and the other loses at most that."""
    table, p, q = payoff.tolist(), list(found.p), list(found.q)
    if value is None or (len(p), len(q)) != payoff.shape or not sum(p) == sum(q) == 1 or min(*p, *q) < 0:
        return False
    gains = (sum(weight * row[j] for weight, row in zip(p, table, strict=True)) for j in range(len(q)))
    losses = (sum(weight * entry for weight, entry in zip(q, row, strict=True)) for row in table)
    return bool(min(gains) >= value >= max(losses))
