"""The figure of a problem in one variable: the graph of its objective."""

from fractions import Fraction
from itertools import groupby

import numpy as np
import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.numbers import Undefined
from tracer.problem.model import Problem
from tracer.rendering.figure.axes import axes, locate
from tracer.rendering.figure.frame import HEIGHT, WIDTH, Frame
from tracer.rendering.figure.labels import Labeller
from tracer.rendering.figure.levels import on_grid, thinned
from tracer.rendering.figure.overlay import Overlay
from tracer.rendering.figure.polygons import fraction
from tracer.rendering.figure.scene import Point, Scene, Shape
from tracer.rendering.mathematics import Mathematics

_SAMPLES = 801


def graph(tex: Mathematics, problem: Problem, overlay: Overlay, objective: str) -> Scene:
    left, right = _widened(_landmarks(problem, overlay) or [Fraction(0)], Fraction(1, 4), Fraction(2))
    grid = {problem.variables[0]: np.linspace(float(left), float(right), _SAMPLES)}
    ys = _sampled_objective(problem, grid)
    bottom, top = _widened(_heights(problem, overlay, ys), Fraction(1, 4), Fraction(1))
    frame = Frame(((left, bottom), (right, top)), WIDTH - 1, HEIGHT - 2)
    scene = axes(tex, (problem.variables[0], objective), frame)
    locate(scene, frame, problem)
    across = np.linspace(0, frame.width, _SAMPLES)
    up = (ys - float(bottom)) / float(top - bottom) * frame.height
    if problem.inequalities and not problem.equalities:
        allowed = np.all([on_grid(each.function, grid) <= 0 for each in problem.constraints], axis=0)
        for run in runs_of(allowed):
            a, b = (round(float(across[k]), 3) for k in (run[0], run[-1]))
            scene.areas.append(Shape("region", frame.band(a, b)))
    for run in runs_of((up >= 0) & (up <= frame.height)):
        scene.lines.append(Shape("boundary", thinned(np.column_stack((across[run], up[run])))))

    def page(point: Matrix) -> Point:
        value = _height(problem, point)
        return frame.page((fraction(point[0]), bottom if value is None else value))

    overlay.draw(scene, page)
    overlay.name(Labeller(scene), page)
    return scene


def _landmarks(problem: Problem, overlay: Overlay) -> list[Fraction]:
    """The points of the run, the bounds, and the places where pieces meet."""
    joints = (side for each in problem.objective.atoms(sp.Rel) for side in each.args if side.is_number)
    places = (*(point[0] for point in overlay.points), *(bound.value for bound in problem.bounds), *joints)
    return list(map(fraction, places))


def _sampled_objective(problem: Problem, grid: dict[sp.Symbol, np.ndarray]) -> np.ndarray:
    ys = on_grid(problem.objective, grid)
    for guard, lowest in problem.hidden:
        if lowest is not None:
            ys[~(on_grid(guard, grid) >= 0)] = np.nan
    return ys


def _heights(problem: Problem, overlay: Overlay, ys: np.ndarray) -> list[Fraction]:
    """Those to show. Quantiles keep a pole or a steep side from flattening the rest."""
    finite = ys[np.abs(ys) < 1e100]
    usual = [Fraction(y) for y in (np.quantile(finite, (0.15, 0.85)) if len(finite) else (0.0,))]
    return usual + [y for point in overlay.points if (y := _height(problem, point)) is not None]


def _height(problem: Problem, point: Matrix) -> Fraction | None:
    try:
        return fraction(problem.value(point))
    except Undefined:
        return None


def _widened(values: list[Fraction], share: Fraction, alone: Fraction) -> tuple[Fraction, Fraction]:
    low, high = min(values), max(values)
    margin = (high - low) * share if high - low > abs(high) / 10**9 else alone
    return low - margin, high + margin


def runs_of(kept: np.ndarray) -> list[list[int]]:
    runs = (list(run) for is_kept, run in groupby(range(len(kept)), key=lambda k: kept[k]) if is_kept)
    return [run for run in runs if len(run) > 1]
