"""What templates ask of a problem or a certificate, so that they do no mathematics themselves."""

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from itertools import groupby

import sympy as sp
from markupsafe import Markup

from tracer.exact import level_curves
from tracer.exact.function import Function
from tracer.exact.linalg import dot, is_zero, vector
from tracer.exact.numbers import Undefined, is_readable, sign, tidy
from tracer.exact.signs.definiteness import QuadraticForm
from tracer.problem.exercise import Question
from tracer.problem.model import Constraint, Problem, Relation, Sense, non_negative, variable
from tracer.problem.plain import grouped
from tracer.rendering import abridging
from tracer.rendering.domain import DomainView
from tracer.rendering.families import family, spare_letter
from tracer.rendering.lagrangian import LagrangianView, in_increments, mirrored, signed_name
from tracer.rendering.linear_sheet import LinearSheet
from tracer.rendering.mathematics import Mathematics
from tracer.rendering.rounded import rounded_apart
from tracer.rendering.tableaux import TableauView
from tracer.trace.outcome import ALONG, Farkas, Ray
from tracer.trace.steps import Trace


def generated(kinds: list[str]) -> list[Question]:
    return [Question(kind) for kind in kinds]


def with_binaries(problem: Problem) -> tuple[list[tuple[int, int, list[Constraint], bool]], set[sp.Expr]]:
    """As `grouped`, where integers ≥ 0 followed by the same ≤ 1 make one run. Also the variables of such runs."""
    runs: list[tuple[int, int, list[Constraint], bool]] = []
    binaries: set[sp.Expr] = set()
    for first, last, run in grouped(problem):
        start, _, before, _ = runs[-1] if runs else (0, 0, [], False)
        whole = [each.left for each in run if each.left in problem.integers]
        upper = [Constraint(x, Relation.LE, sp.S.One) for x in whole]
        if run == upper and before[-len(run) :] == [non_negative(x) for x in whole]:
            kept, cut = before[: -len(run)], first - len(run)
            runs[-1:] = [*[(start, cut - 1, kept, False)] * bool(kept), (cut, last, run, True)]
            binaries.update(whole)
        else:
            runs.append((first, last, run, False))
    return runs, binaries


def hundredths(tex: Mathematics, number: sp.Rational) -> Markup:
    """Rounded to two decimals."""
    printer = replace(tex.printer, numerals=replace(tex.printer.numerals, decimals=2))
    return replace(tex, printer=printer)(sp.floor(100 * number + sp.S.Half) / 100)


def level_shape(problem: Problem) -> level_curves.Lines | level_curves.Ellipses | None:
    return level_curves.level_shape(Function(problem.objective, problem.variables))


def has_domain(problem: Problem) -> bool:
    return bool(problem.domain)


def norm(u: sp.Matrix) -> sp.Expr:
    """Not simplified, since it is printed as a decimal."""
    square = dot(u, u)
    return sp.sqrt(square, evaluate=is_readable(square))


def stretches(count: int, first: int, also: Collection[int]) -> list[tuple[int, int]]:
    """Iterations from 1: alone if printed in full, and in runs if left to the table."""
    if count <= first + 4:
        return [(k, k) for k in range(1, count + 1)]
    full = {*range(1, first + 1), *also, count}
    runs = [list(run) for _, run in groupby(range(1, count + 1), key=lambda k: k in full and k)]
    return [(run[0], run[-1]) for run in runs]


def farkas_sum(problem: Problem, farkas: Farkas) -> tuple[list[tuple[int, sp.Expr, Constraint]], sp.Expr]:
    """Each weighted constraint as a·x ≤ b or a·x = b, with its number; then Σ weight·b, which is negative."""
    used = []
    for i, weight in enumerate(farkas.weights):
        if weight != 0:
            constant, terms = sp.expand(problem.functions[i + 1]).as_independent(
                *problem.variables, as_Add=True
            )
            relation = Relation.EQ if i in problem.equalities else Relation.LE
            used.append((i + 1, weight, Constraint(terms, relation, -constant)))
    return used, tidy(sp.Add(*(weight * constraint.right for _, weight, constraint in used)))


def ray_of(problem: Problem, ray: Ray) -> tuple[sp.Symbol, sp.Expr]:
    """A parameter that is none of the variables, and the objective along the ray."""
    t = variable("tau" if variable("t") in problem.variables else "t")
    return t, sp.expand(problem.objective.xreplace(problem.f.at(ray.origin + t * ray.direction)))


def unit_balls(S: sp.Matrix | None) -> tuple[Problem, list[tuple[str, list[sp.Matrix]]]]:
    """An empty plane, and the outline of the unit ball for the norms 1, 2, ∞ and S."""
    turns = [vector(sp.Rational(f(k * math.pi / 48)) for f in (math.cos, math.sin)) for k in range(96)]
    outlines = [turns[::24], turns, [vector(corner) for corner in ((1, 1), (-1, 1), (-1, -1), (1, -1))]]
    if S is not None:
        outlines.append([u / sp.Rational(math.sqrt(dot(u, S * u))) for u in turns])
    plane = Problem(Sense.MIN, sp.S.Zero, (), (variable("x1"), variable("x2")))
    return plane, [(f"rival{k}", outline) for k, outline in enumerate(outlines)]


def gradients_at(problem: Problem, point: sp.Matrix) -> tuple[sp.Matrix | None, list[tuple[int, sp.Matrix]]]:
    """−∇f for the function minimised, and the gradient of each tight constraint with its index. None is zero."""
    with suppress(Undefined):
        descent, normals = -problem.f.gradient(point), problem.normals(point)
        tight = [(i, normals[i, :].T) for i, gap in enumerate(problem.gaps(point)) if sign(gap) == 0]
        return None if is_zero(descent) else descent, [
            (i, normal) for i, normal in tight if not is_zero(normal)
        ]
    return None, []


def second_derivatives(problem: Problem) -> sp.Matrix:
    H = sp.hessian(problem.objective, problem.variables)
    return H.applyfunc(sp.factor if problem.f.degree is None else sp.expand)


def are_independent(u: sp.Matrix, v: sp.Matrix) -> bool:
    return sign(u[0] * v[1] - u[1] * v[0]) != 0


def is_two_squares(problem: Problem) -> bool:
    """With each of at most two variables written once, the objective is as quickly substituted as any formula."""
    written = [part for part in sp.preorder_traversal(problem.objective) if part in problem.variables]
    return len(written) == len(set(written)) <= 2


def have_same_candidates(trace: Trace, other: Trace) -> bool:
    """Whether one list, found once, serves both runs."""
    if other.is_withdrawn or any(
        "Survey" not in each.steps[0] or each.outcome.cases for each in (trace, other)
    ):
        return False
    own, others = ({each.point for each in run.outcome.candidates or ()} for run in (trace, other))
    return own == others


def figure_of(module: str, name: str, *data: object) -> object:
    """A figure that one family of methods draws. NumPy is loaded only for a sheet that has one."""
    return _on_first_use(f"rendering.figure.{module}", name)(*data)


def _on_first_use(module: str, name: str) -> Callable[..., object]:
    """Most sheets need none of these, and loading them all would slow every command."""
    return lambda *given, **named: getattr(import_module(f"tracer.{module}"), name)(*given, **named)


GLOBALS = {
    "abridging": abridging,
    "along": ALONG,
    "derivation_view": _on_first_use("rendering.derivation", "DerivationView"),
    "pricing": _on_first_use("methods.linear.changes.revision", "pricing"),
    "scheme_of": _on_first_use("marking.scoring.marking_scheme", "scheme_of"),
    "domain_view": DomainView,
    "lagrangian_view": LagrangianView,
    "quadratic_form": QuadraticForm,
    "linear_sheet": LinearSheet,
    "tableau_view": TableauView,
    "transport_view": _on_first_use("rendering.transport", "TransportView"),
    **{
        view.__name__: view
        for view in (
            grouped,
            hundredths,
            with_binaries,
            generated,
            level_shape,
            has_domain,
            norm,
            is_two_squares,
            stretches,
            farkas_sum,
            ray_of,
            unit_balls,
            gradients_at,
            are_independent,
            second_derivatives,
            in_increments,
            mirrored,
            signed_name,
            family,
            spare_letter,
            rounded_apart,
            have_same_candidates,
            figure_of,
        )
    },
}
