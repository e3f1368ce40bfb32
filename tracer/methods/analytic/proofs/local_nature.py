"""What a candidate is locally: by the second-order test, or by a further argument where that says nothing."""

from dataclasses import dataclass, replace
from itertools import combinations, islice, product

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.exact.function import Function
from tracer.exact.linalg import identity, kernel, neat, vector
from tracer.exact.numbers import Undecided, Undefined, sign, tidy
from tracer.exact.signs.definiteness import Definiteness, QuadraticForm
from tracer.exact.signs.positivity import dominant_powers, non_negative_form
from tracer.methods.analytic.conditions.cases import Conditions, Indices, Trial
from tracer.problem.model import Problem, variable
from tracer.trace.outcome import ALONG, Kind

_MOST_PROBES = 400


@dataclass(frozen=True)
class Probe:
    """Along the `curve`, f − f(P) is the `change`, which has the sign `side` for small t > 0."""

    curve: Matrix
    change: sp.Expr
    side: int


@dataclass(frozen=True)
class Nature:
    """`form` is the `hessian` of the Lagrangian along the `tangents` of the `binding` constraints.

    Where that is singular, f − f(P) may be plainly signed (`signed`), or ruled by its `lowest` terms in h.
    The `idle` constraints are tight with a zero multiplier. The `ways` respect them, with the curvature along each.
    """

    kind: Kind
    hessian: Matrix | None = None
    binding: Indices = ()
    tangents: Matrix | None = None
    form: QuadraticForm | None = None
    signed: sp.Expr | None = None
    lowest: tuple[sp.Expr, sp.Expr] | None = None
    probes: tuple[Probe, ...] = ()
    idle: Indices = ()
    ways: tuple[tuple[Matrix, sp.Expr], ...] = ()


def nature_of(conditions: Conditions, trial: Trial, *, is_regular: bool) -> Nature:
    problem, point = conditions.problem, trial.point
    nature, is_interior = Nature(Kind.UNDECIDED), not problem.equalities and not conditions.active(point)
    is_interior &= is_regular or not problem.hidden
    if trial.multipliers is not None:
        try:
            nature = _second_order(conditions, trial, is_regular)
        except Undefined:
            is_interior = False
    if nature.kind is not Kind.UNDECIDED:
        return nature
    change = problem.objective - trial.value
    for side, kind in ((1, Kind.MINIMUM), (-1, Kind.MAXIMUM)):
        if (form := non_negative_form(side * change, problem.variables)) is not None:
            return replace(nature, kind=kind, signed=form if side > 0 else sp.Mul(-1, form, evaluate=False))
    return _by_expansion(problem, point, change, nature) if is_interior else nature


def _second_order(conditions: Conditions, trial: Trial, is_regular: bool) -> Nature:
    problem, point, multipliers = conditions.problem, trial.point, trial.multipliers
    assert multipliers is not None
    # With no multiplier to keep the sign of, a maximum is studied as it stands.
    side = problem.sense.sign if problem.constraints else 1
    L = conditions.lagrangian(multipliers.flat()) if problem.constraints else problem.objective
    H = Function(L, problem.variables).hessian_at(point)
    active = conditions.active(point)
    pressing = tuple(i for i in active if sign(multipliers[i]) > 0)
    binding = tuple(sorted((*conditions.equalities, *pressing)))
    Z = kernel(conditions.normals_at(point, binding)) if binding else identity(len(point))
    form = QuadraticForm(neat(Z.T * H * Z)) if Z.cols else None
    idle = tuple(i for i in active if i not in pressing)
    kind, ways = Kind.UNDECIDED, list[tuple[Matrix, sp.Expr]]()
    if form is None or form.kind is Definiteness.POSITIVE:
        kind = Kind.MINIMUM
    elif form.kind is Definiteness.NEGATIVE and not pressing:
        kind = Kind.MAXIMUM
    elif is_regular and pressing == active and form.down is not None and (pressing or form.up is not None):
        kind = Kind.SADDLE if Z.cols == len(point) - len(binding) else kind
    elif idle and conditions.are_independent(point, (*binding, *idle)):
        # Leaving a binding constraint already makes f worse.
        ways = _ways(form, Z, conditions.normals_at(point, idle), (-1,) if pressing else (-1, 1))
        kind = Kind.SADDLE if ways else kind
    kind = kind if side > 0 else kind.opposite
    return Nature(kind, H, binding, Z, form, idle=idle, ways=tuple(ways))


def _ways(
    form: QuadraticForm, Z: Matrix, walls: Matrix, sides: tuple[int, ...]
) -> list[tuple[Matrix, sp.Expr]]:
    """For each side, a tangent that crosses no wall and whose curvature has that sign. All of them, or none."""
    W = neat(walls * Z)
    faces = (
        kernel(W.extract([*rows], [*range(W.cols)]))
        for rows in combinations(range(W.rows), W.rows - 1)
        if rows
    )
    edges = [face[:, k] for face in faces for k in range(face.cols)]
    small = (vector(entries) for entries in islice(product((0, 1, -1), repeat=Z.cols), 1, 81))
    tried = (way * h for h in (form.down, form.up, *edges, *small) if h is not None for way in (1, -1))
    found: dict[int, tuple[Matrix, sp.Expr]] = {}
    for h in tried:
        if all(sign(each) <= 0 for each in neat(W * h)):
            found.setdefault(sign(form(h)), (neat(Z * h), form(h)))
        if all(side in found for side in sides):
            return [found[side] for side in sides]
    return []


def _by_expansion(problem: Problem, point: Matrix, change: sp.Expr, nature: Nature) -> Nature:
    if problem.f.degree is None or problem.constants or not all(x.is_Rational for x in point):
        return nature
    h = tuple(variable(f"h{k}") for k in range(1, len(point) + 1))
    local = sp.expand(change.xreplace(problem.f.at(point + vector(h))))
    for side, kind in ((1, Kind.MINIMUM), (-1, Kind.MAXIMUM)):
        if (powers := dominant_powers(side * local, h, near_zero=True)) is not None:
            return replace(nature, kind=kind, lowest=(local, side * powers))
    probes: dict[int, Probe] = {}
    for move in islice(_moves(len(point), nature), _MOST_PROBES):
        along = sp.expand(local.xreplace(dict(zip(h, move, strict=True))))
        if along != 0:
            side = sign(tidy(sp.Poly(along, ALONG).terms()[-1][1]))
            probes.setdefault(side, Probe(point + move, along, side))
        if len(probes) == 2:
            return replace(nature, kind=Kind.SADDLE, probes=(probes[1], probes[-1]))
    return nature


def _moves(size: int, nature: Nature) -> list[Matrix]:
    """Lines, then parabolas that leave along a direction of zero curvature."""
    if nature.hessian is None:
        raise Undecided
    t, axes = ALONG, [identity(size)[:, k] for k in range(size)]
    null = kernel(nature.hessian)
    flat = [side * null[:, k] for k in range(null.cols) for side in (1, -1)]
    small = (vector(entries) for entries in islice(product((0, 1, -1, 2, -2), repeat=size), 1, 126))
    curved = [h for h in (nature.form.up, nature.form.down) if h is not None] if nature.form else []
    bends = (1, -1, 2, -2, sp.S.Half, -sp.S.Half, 3, -3, sp.Rational(3, 2), -sp.Rational(3, 2), 4, -4)
    return [
        *(t * v for v in (*axes, *curved, *flat, *small)),
        *(t * v + c * t**power * w for power in (2, 3) for c in bends for v in flat for w in axes),
    ]
