"""A KKT point in floats, by a primal-dual interior-point method. It only suggests which constraints are tight."""

import random
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from tracer.methods.analytic.conditions.cases import Conditions, Indices
from tracer.trace.checks.float_search import compiled

Floats = NDArray[np.float64]

_STEPS, _HALVINGS, _RESIDUAL, _GAP = 120, 30, 1e-8, 1e-13


@dataclass(frozen=True)
class Estimate:
    """The `tight` inequalities have positive multipliers and independent gradients."""

    point: Floats
    value: float
    tight: Indices


class _Smooth:
    """A function with those of its first and second derivatives that are not zero."""

    def __init__(self, expr: sp.Expr, partials: Sequence[sp.Expr], variables: Sequence[sp.Symbol]) -> None:
        self.value = compiled(expr, variables)
        self.first = [compiled(each, variables) for each in partials]
        self.second = [
            (j, k, compiled(each.diff(x), variables))
            for j, each in enumerate(partials)
            for k, x in enumerate(variables[: j + 1])
            if each.has(x)
        ]


class _Search:
    """The inequalities are g + s = 0 with s > 0, and each product λs is driven to zero."""

    def __init__(self, conditions: Conditions) -> None:
        problem = conditions.problem
        self.inequalities, self.count = problem.inequalities, len(problem.inequalities)
        self.functions = [_Smooth(problem.f.expr, conditions.gradient.flat(), problem.variables)] + [
            _Smooth(conditions.functions[i], conditions.normals[i], problem.variables)
            for i in (*problem.inequalities, *conditions.equalities)
        ]

    def at(self, x: Floats) -> tuple[Floats, Floats] | None:
        """The values and the gradients, f first. None outside the domain."""
        entries = x.tolist()
        with suppress(ArithmeticError, ValueError):
            table = np.array(
                [[f.value(entries), *(d(entries) for d in f.first)] for f in self.functions], float
            )
            return (table[:, 0], table[:, 1:]) if np.isfinite(table).all() else None
        return None

    def curvature(self, x: Floats, multipliers: Floats) -> Floats:
        H, entries = np.zeros((len(x), len(x))), x.tolist()
        for weight, f in zip((1, *multipliers), self.functions, strict=True):
            for j, k, second in f.second:
                H[j, k] = H[k, j] = H[j, k] + weight * second(entries)
        return H

    def from_start(self, x: Floats) -> Estimate | None:
        if (here := self.at(x)) is None:
            return None
        m, n = self.count, len(x)
        s, y = np.maximum(-here[0][1 : m + 1], 1), np.ones(len(self.functions) - 1)
        y[m:] = 0
        for _ in range(_STEPS):
            values, gradients = here
            J, scale = gradients[1:], 1 + np.abs(gradients[0]).max()
            dual, primal, gap = gradients[0] + y @ J, values[1:].copy(), s @ y[:m] / m
            primal[:m] += s
            residual = max(np.abs(dual).max() / scale, np.abs(primal).max() / (1 + np.abs(x).max()))
            if residual < _RESIDUAL and gap < _GAP * scale:
                return Estimate(x, values[0], self.support(J, y, s))
            target = max(gap / 5, min(gap, residual / 100), _GAP / 10)
            H, give = self.curvature(x, y), np.full(len(y), 1e-12)
            give[:m] = s / y[:m]
            # Where L curves downwards along the constraints, Newton's step would head for a maximum.
            lowest = np.linalg.eigvalsh(H + (J.T / np.maximum(give, 1e-6)) @ J)[0]
            H += np.eye(n) * (1e-9 + (-1.5 * lowest if lowest < -1e-7 else 0))
            primal[:m] += target / y[:m] - s
            step = np.linalg.solve(np.block([[H, J.T], [J, -np.diag(give)]]), -np.concatenate([dual, primal]))
            dx, dy = step[:n], step[n:]
            ds = target / y[:m] - s - give[:m] * dy[:m]
            length = min(_room(s, ds), 2 * (1 + np.abs(x).max()) / (np.abs(dx).max() + _GAP))
            lengths = (length / 2**k for k in range(_HALVINGS))
            length = next((each for each in lengths if self.at(x + 1.01 * each * dx)), 0)
            x, s, y = x + length * dx, s + length * ds, y + _room(y[:m], dy[:m]) * dy
            if (here := self.at(x)) is None:
                break
        return None

    def support(self, J: Floats, y: Floats, s: Floats) -> Indices:
        """While the gradients are dependent, their multipliers shift until one more is zero (Carathéodory)."""
        y = y.copy()
        tight = [k for k in range(self.count) if y[k] > 100 * s[k]]
        while tight:
            rows = J[[*tight, *range(self.count, len(y))]]
            if np.linalg.matrix_rank(rows, 1e-6) == len(rows):
                break
            shift = np.linalg.svd(rows)[0][: len(tight), -1]
            shift = shift if shift.max() > 1e-9 else -shift
            ratios = np.where(shift > 1e-9, y[tight] / shift, np.inf)
            y[tight] -= ratios.min() * shift
            del tight[int(ratios.argmin())]
        return tuple(self.inequalities[k] for k in tight)


def _room(values: Floats, moves: Floats) -> float:
    """The longest step, up to 1, that keeps the values positive."""
    return float(min([1, *(-0.99 * values[moves < 0] / moves[moves < 0])]))


def estimates(conditions: Conditions, starts: int) -> Iterator[Estimate]:
    search, size, draw = _Search(conditions), len(conditions.problem.variables), random.Random(0)
    for k in range(starts):
        start = [(1.0, 0.1)[k] if k < 2 else draw.uniform(-3 * (k % 2), 3) for _ in range(size)]
        found = None
        with np.errstate(all="ignore"), suppress(ArithmeticError, ValueError):
            found = search.from_start(np.array(start))
        if found:
            yield found
