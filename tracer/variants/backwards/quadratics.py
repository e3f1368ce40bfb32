"""For a descent on a convex quadratic: the Hessian H and the first gradient g are chosen, then the start.

H and g alone fix some landmarks, as moves from the start. Those that the model's path goes through must be friendly.
"""

from collections.abc import Callable, Sequence
from functools import partial

import sympy as sp

from tracer.problem.model import Problem
from tracer.trace.checks.float_search import compiled
from tracer.variants.backwards.floats import Vector, dot, is_positive_definite, solved
from tracer.variants.backwards.friendly import denominator, slope
from tracer.variants.backwards.system import FAULTS, ZERO, Numbers, Requirement, System

Landmark = Callable[[list[Vector], Vector], Vector]


def _lowest(dimension: int, H: list[Vector], g: Vector) -> Vector:
    """The minimiser of f among the combinations of g, Hg, H²g…, so many of them."""
    if dimension == len(g):
        return solved(H, [-x for x in g])
    powers = [g]
    for _ in range(dimension):
        powers.append([dot(row, powers[-1]) for row in H])
    basis = powers[:-1]
    weights = solved([[dot(u, v) for v in powers[1:]] for u in basis], [-dot(u, g) for u in basis])
    return [dot(weights, column) for column in zip(*basis, strict=True)]


def _zigzag(k: int, H: list[Vector], g: Vector) -> Vector:
    """In the plane, two steps at right angles shrink the error by Kantorovich's ratio, and keep its direction."""
    first, whole = _lowest(1, H, g), _lowest(len(g), H, g)
    ratio = (1 - dot(g, first) / dot(g, whole)) ** (k // 2)
    return [end + ratio * (k % 2 * x - end) for x, end in zip(first, whole, strict=True)]


def _landmarks(model: Problem, path: Sequence[sp.Matrix], least: int) -> list[tuple[Landmark, range]]:
    """Each with the denominators that it may have. One that is hard in the model stays about as hard."""
    n, start = len(model.variables), path[0]
    H = [[float(x) for x in row] for row in model.f.hessian.tolist()]
    g = [float(x) for x in model.f.gradient(start)]
    whole = -model.f.hessian.solve(model.f.gradient(start))
    found: list[tuple[Landmark, range]] = []
    for k, point in enumerate(path[1:], 1):
        for landmark in (partial(_lowest, min(k, n)), partial(_zigzag, k)):
            move = point - start
            if move != whole and all(abs(a - b) < ZERO for a, b in zip(landmark(H, g), move, strict=True)):
                own = max(x.q for x in move)
                found.append((landmark, range(own // 3 if own > 4 * least else 1, max(least, own) + 1)))
                break
    largest = max(x.q for x in whole)
    return [
        *found[:1],
        (partial(_lowest, n), range(1, 2 if largest == 1 else max(least, largest) + 1)),
        *found[1:],
    ]


def require_friendly_steps(
    system: System,
    family: Problem,
    start: Sequence[sp.Expr],
    model: Problem,
    path: Sequence[sp.Matrix],
    least: int,
    most: int,
) -> None:
    """Denominators may always reach `least`, and never pass `most`."""
    own = list(model.f.gradient(path[0]))
    if not any(own) or not all(
        x.is_Rational for x in (*own, *model.f.hessian, *(x for p in path for x in p))
    ):
        return
    if not is_positive_definite([[float(x) for x in row] for row in model.f.hessian.tolist()]):
        return
    try:
        landmarks = _landmarks(model, path, least)
    except FAULTS:
        return
    size, at = len(system.unknowns), dict(zip(family.variables, start, strict=True))
    partials = [family.sense.sign * family.objective.diff(x) for x in family.variables]
    for each, symbol in zip(partials, system.add([slope(own) for _ in own], telling=True), strict=True):
        system.require(each.xreplace(at) - symbol, 0)
    hessian = [[each.diff(x).expand() for x in family.variables] for each in partials]
    entries = [[compiled(each, system.symbols) for each in row] for row in hessian]
    system.telling += sorted(system.involved(sp.ImmutableMatrix(hessian)))

    def is_friendly(numbers: Numbers) -> float:
        H, g = [[entry(numbers) for entry in row] for row in entries], numbers[size:]
        return (
            is_positive_definite(H)
            and all(
                max(denominator(x, most) or allowed.stop for x in landmark(H, g)) in allowed
                for landmark, allowed in landmarks
            )
            and (len(path) < 3 or len(g) < 2 or not _is_axis(H, g))
        )

    system.example = dict(enumerate(map(float, own), size))
    system.first = Requirement(is_friendly, (1,), frozenset(system.telling))


def _is_axis(H: list[Vector], g: Vector) -> bool:
    """Then the first step would end the exercise."""
    image = [dot(row, g) for row in H]
    return abs(dot(g, image) ** 2 - dot(g, g) * dot(image, image)) < ZERO
