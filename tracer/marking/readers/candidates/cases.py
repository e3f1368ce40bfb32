"""Tells a point that solves one case of the conditions, and was rightly rejected, from a wrong one."""

from collections.abc import Sequence
from contextlib import suppress

import sympy as sp

from tracer.exact.linalg import vector
from tracer.exact.numbers import Undecided, Undefined
from tracer.marking.claims.values import Cell
from tracer.problem.model import Problem


def case_multipliers(problem: Problem, cells: Sequence[Cell]) -> list[float] | None:
    """Those with which the point solves some case, whatever their signs."""
    import numpy as np  # It is slow to load.

    point = vector(cell.value for cell in cells)
    tolerance = 0.03 if any(cell.places for cell in cells) else 1e-9
    with suppress(Undefined, Undecided, TypeError, np.linalg.LinAlgError):
        gaps = [float(gap) for gap in problem.gaps(point)] if problem.constraints else []
        if any(abs(gaps[i]) > tolerance for i in problem.equalities):
            return None
        gradient = np.array(problem.f.gradient(point), dtype=float).ravel()
        tight = [i for i, gap in enumerate(gaps) if abs(gap) <= tolerance]
        normals = (
            np.array(problem.normals(point), dtype=float)[tight].T if tight else np.zeros((len(point), 1))
        )
        weights = np.linalg.lstsq(normals, -gradient, rcond=None)[0]
        if np.linalg.norm(normals @ weights + gradient) <= tolerance * (1 + np.linalg.norm(gradient)):
            return list(weights)
    return None


def lone_multipliers(problem: Problem, cells: Sequence[Cell]) -> list[sp.Expr]:
    """What each equation of stationarity gives at the point, with one constraint at a time."""
    point = vector(cell.value for cell in cells)
    with suppress(Undefined, Undecided):
        gradient, normals = problem.f.gradient(point), problem.normals(point).tolist()
        return [
            -slope / each for row in normals for slope, each in zip(gradient, row, strict=True) if each != 0
        ]
    return []
