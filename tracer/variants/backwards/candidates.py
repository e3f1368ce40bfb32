"""For a study of the optimality conditions: one candidate is chosen, with its multipliers and its tight set.

The other candidates follow from the coefficients. Newton's method finds them, and they must be friendly too.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from tracer.problem.model import Problem
from tracer.trace.checks.float_search import compiled
from tracer.trace.outcome import Candidate, Outcome
from tracer.variants.backwards.floats import dot, is_positive_definite, solved
from tracer.variants.backwards.friendly import as_simple_as, coordinate, denominator, multiplier
from tracer.variants.backwards.system import FAULTS, ZERO, Numbers, Requirement, System
from tracer.variants.criteria import Standard

_NEWTON_STEPS, _OTHER_STARTS = 25, 4


def _tight(model: Problem, candidate: Candidate) -> tuple[int, ...]:
    at = model.f.at(candidate.point)
    gaps = (compiled(each.function.xreplace(at), ())(()) for each in model.constraints)
    return tuple(i for i, gap in enumerate(gaps) if abs(gap) < ZERO)


def _equations(problem: Problem, tight: tuple[int, ...], multipliers: list[sp.Symbol]) -> list[sp.Expr]:
    rows = [problem.constraints[i].function for i in tight]
    terms = [(problem.sense.sign, problem.objective), *zip(multipliers, rows, strict=True)]
    return [*(sp.Add(*(weight * g.diff(x) for weight, g in terms)) for x in problem.variables), *rows]


def _multipliers(candidate: Candidate, tight: tuple[int, ...]) -> list[sp.Expr]:
    return [] if candidate.multipliers is None else [candidate.multipliers[i] for i in tight]


def _is_plain(model: Problem, candidate: Candidate) -> bool:
    """A single point where the conditions hold, and not an end, a corner or a whole curve."""
    if candidate.equations or candidate.point.free_symbols or candidate.point.has(sp.CRootOf):
        return False
    tight = _tight(model, candidate)
    if tight and candidate.multipliers is None:
        return False
    equations = _equations(model, tight, _multipliers(candidate, tight))
    try:
        point = [float(x) for x in candidate.point]
        return all(abs(compiled(each, model.variables)(point)) < ZERO for each in equations)
    except FAULTS:
        return False


def require_candidates(
    system: System, family: Problem, model: Problem, outcome: Outcome, standard: Standard, keeps_whole: bool
) -> None:
    (least, most), largest = standard.denominators, standard.numerators[1]
    plain = [each for each in outcome.candidates or () if _is_plain(model, each)]
    size = len(system.unknowns)
    # The optimum tells variants apart, unless it is the origin.
    for chosen in sorted(plain, key=lambda each: (not any(each.point), not each.is_global)):
        is_whole = keeps_whole and chosen.is_global and all(x.is_Integer for x in chosen.point)
        coordinates = [found for x in chosen.point if (found := coordinate(x, is_whole, most))]
        if len(coordinates) == len(chosen.point):
            break
    else:
        return
    tight = _tight(model, chosen)
    at = dict(zip(family.variables, system.add(coordinates, telling=True), strict=True))
    multipliers = system.add(
        [multiplier(each, most, standard.has_roots) for each in _multipliers(chosen, tight)]
    )
    for equation in _equations(family, tight, multipliers):
        system.require(equation.xreplace(at), 0)
    for i in (i for i in family.inequalities if i not in tight):
        system.require(family.constraints[i].function.xreplace(at), -1)
    if len(tight) > 1:
        _require_crossing(system, [family.constraints[i].function for i in tight], at)
    if chosen.value.is_Rational:
        system.require(family.objective.xreplace(at) ** 2 - largest**2, -1, 0)
    if 1 < least <= max(x.q if x.is_Rational else 1 for x in (*chosen.point, *_multipliers(chosen, tight))):
        _require_fraction(system, range(size, len(system.unknowns)), least, most)
    others = _Others(system, size, family, model, plain, chosen, most)
    if standard.has_roots:
        others.is_simple_value = math.isfinite
    system.screen, system.is_hopeless = others.are_friendly, others.has_awkward_point


def _require_fraction(system: System, chosen: range, least: int, most: int) -> None:
    def is_hard_enough(numbers: Numbers) -> float:
        return any((denominator(numbers[k], most) or 1) >= least for k in chosen)

    system.requirements.append(Requirement(is_hard_enough, (1,), frozenset(chosen)))


def _require_crossing(system: System, rows: list[sp.Expr], at: dict[sp.Symbol, sp.Symbol]) -> None:
    """Tight constraints that merely touched would leave the multipliers open."""
    normals = [[g.diff(x).xreplace(at) for x in at] for g in rows]
    formulas = [[compiled(each, system.symbols) for each in row] for row in normals]

    def are_independent(numbers: Numbers) -> float:
        vectors = [[each(numbers) for each in row] for row in formulas]
        return is_positive_definite([[dot(u, v) for v in vectors] for u in vectors])

    if len(rows) <= len(at):
        system.requirements.append(
            Requirement(are_independent, (1,), system.involved(sp.ImmutableMatrix(normals)))
        )


@dataclass(frozen=True)
class _Case:
    """The conditions with one tight set, on the parameters, then the point, then its multipliers."""

    equations: list[Callable[[Numbers], float]]
    jacobian: list[list[Callable[[Numbers], float]]]
    signs: list[Callable[[Numbers], float]]
    starts: list[Numbers]

    def root(self, parameters: Numbers, start: Numbers) -> Numbers | None:
        """None unless it is feasible, with multipliers of the right sign."""
        z = start
        try:
            for _ in range(_NEWTON_STEPS):
                numbers = parameters + z
                gaps = [each(numbers) for each in self.equations]
                if max(map(abs, gaps)) < 1e-11:
                    return z if all(each(numbers) < ZERO for each in self.signs) else None
                move = solved([[each(numbers) for each in row] for row in self.jacobian], gaps)
                z = [a - b for a, b in zip(z, move, strict=True)]
        except FAULTS:
            pass
        return None


class _Others:
    def __init__(
        self,
        system: System,
        size: int,
        family: Problem,
        model: Problem,
        plain: list[Candidate],
        chosen: Candidate,
        most: int,
    ) -> None:
        self.size, self.chance, self.own = size, system.chance, [float(x) for x in chosen.point]
        self.count, parameters = len(plain), system.symbols[:size]
        self.is_simple = as_simple_as([x for each in plain for x in each.point], most)
        self.is_simple_value = as_simple_as([each.value for each in plain], most)
        self.value = compiled(family.objective, [*parameters, *family.variables])
        self.cases: dict[tuple[int, ...], _Case] = {}
        for each in plain:
            if (tight := _tight(model, each)) not in self.cases:
                self.cases[tight] = _case(family, parameters, tight)
            self.cases[tight].starts.append([float(x) for x in (*each.point, *_multipliers(each, tight))])

    def has_awkward_point(self, parameters: Numbers) -> bool:
        roots = (case.root(parameters, start) for case in self.cases.values() for start in case.starts)
        return not all(self._is_friendly(parameters, root) for root in roots if root)

    def _is_friendly(self, parameters: Numbers, root: Numbers) -> bool:
        point = root[: len(self.own)]
        # Newton's method only crawls towards a degenerate point, so that is known to a few places.
        if all(abs(2 * x - round(2 * x)) < 1e-3 for x in point):
            return True
        return all(map(self.is_simple, point)) and self.is_simple_value(self.value(parameters + root))

    def are_friendly(self, numbers: Numbers) -> bool:
        n, parameters = len(self.own), numbers[: self.size]
        point = numbers[self.size : self.size + n]
        found = {tuple(round(x, 2) for x in point)}
        if not self.is_simple_value(self.value(numbers)):
            return False
        stretch = [new / old if old else 1 for new, old in zip(point, self.own, strict=True)]
        for case in self.cases.values():
            starts = [[x * k for x, k in zip(z, stretch, strict=False)] + z[n:] for z in case.starts]
            others = [
                [(x or 1) * self.chance.uniform(-2, 2) for x in self.chance.choice(starts)]
                for _ in range(_OTHER_STARTS)
            ]
            for root in filter(None, (case.root(parameters, start) for start in starts + others)):
                if not self._is_friendly(parameters, root):
                    return False
                found.add(tuple(round(x, 2) for x in root[:n]))
        return len(found) >= self.count


def _case(family: Problem, parameters: list[sp.Symbol], tight: tuple[int, ...]) -> _Case:
    multipliers = [sp.Dummy(real=True) for _ in tight]
    unknowns = [*family.variables, *multipliers]
    symbols, equations = [*parameters, *unknowns], _equations(family, tight, multipliers)
    signs = [
        -multipliers[tight.index(i)] if i in tight else family.constraints[i].function
        for i in family.inequalities
    ]
    return _Case(
        [compiled(each, symbols) for each in equations],
        [[compiled(each.diff(z), symbols) for z in unknowns] for each in equations],
        [compiled(each, symbols) for each in signs],
        [],
    )
