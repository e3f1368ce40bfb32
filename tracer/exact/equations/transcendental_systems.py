"""The solutions in a box of a system with sines, or with roots that have no closed form."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations

import sympy as sp

from tracer.exact.equations.elimination import Equations, factors_of, triangular_systems
from tracer.exact.equations.moves import Solved
from tracer.exact.equations.one_unknown import exponentiated, is_defined, solved, vanishing
from tracer.exact.equations.systems import Piece, Values, solve_system
from tracer.exact.equations.trigonometry import as_product, waves
from tracer.exact.equations.unit_circles import on_circles
from tracer.exact.function import affine_parts, guards
from tracer.exact.linalg import vector
from tracer.exact.numbers import Constant, Undecided, compare, is_real, sign, tidy
from tracer.exact.signs.intervals import WHOLE_LINE, Interval, bounds_of
from tracer.exact.signs.positivity import Symbols, never_zero

_DEEPEST = 24


@dataclass(frozen=True)
class Region:
    """Where solutions are sought. A variable with a period runs over one, without its end."""

    box: Mapping[sp.Symbol, Interval] = field(default_factory=dict)
    periods: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)

    @property
    def limits(self) -> dict[sp.Symbol, Interval]:
        """Those that the constraints set."""
        return {x: ends for x, ends in self.box.items() if x not in self.periods and ends != WHOLE_LINE}

    def window(self, x: sp.Symbol) -> Interval:
        return (sp.S.Zero, self.periods[x]) if x in self.periods else self.box.get(x, WHOLE_LINE)

    def holds(self, x: sp.Symbol, value: sp.Expr) -> bool:
        low, high = self.window(x)
        return compare(low, value) <= 0 and compare(value, high) < (x not in self.periods)


@dataclass(frozen=True)
class Line:
    """A line of working on `equations`, which hold once the values that are `given` are put in.

    Its `kind` is `isolate` (x = the result), `solve` (for x, or for the angle that it stands for), `subtract`,
    `factor`, `exponentiate`, `square`, `mirror`, `eliminate`, `outside` (the domain), `false` (the branch ends),
    or `circle` (the cosines and sines are the unknowns).
    """

    kind: str
    given: tuple[tuple[sp.Expr, sp.Expr], ...]
    equations: Equations
    x: sp.Expr | None = None
    results: Equations = ()
    solved: Solved | None = None


def solve_within(
    equations: Sequence[sp.Expr], unknowns: Symbols, region: Region
) -> tuple[list[Piece], list[Line]]:
    """As `solve_system`, but a solution outside the region may be left out. The lines show any work by hand."""
    if any(_suits_hand(each, unknowns) for each in equations) and not sp.Tuple(*equations).has(Constant):
        with suppress(Undecided):
            return _by_hand(equations, unknowns, region)
    if not any(waves(each, *unknowns) for each in equations):
        try:
            return solve_system(equations, unknowns), []
        except Undecided:
            if any(each.has(Constant) for each in equations) or all(e.is_polynomial() for e in equations):
                raise
    return _by_hand(equations, unknowns, region)


def _suits_hand(equation: sp.Expr, unknowns: Symbols) -> bool:
    """It equates two radicals, or is a sum of logarithms."""
    radicands = {part.base for part in equation.atoms(sp.Pow) if not part.exp.is_Integer and part.base.is_Add}
    if sum(each.has(*unknowns) for each in radicands) == 2 and equation.is_Add and len(equation.args) == 2:
        return True
    return len(equation.atoms(sp.log)) > 1 and exponentiated(equation, *unknowns) is not None


def _by_hand(
    equations: Sequence[sp.Expr], unknowns: Symbols, region: Region
) -> tuple[list[Piece], list[Line]]:
    search = _Search(unknowns, region)
    points, families = [], []
    for values, rest in search.branches(tuple(equations), _Branch()):
        if rest is not None:
            families.append(Piece((*(x - value for x, value in values.items()), *rest), None))
        elif not all(is_defined(each, values) for each in equations):
            search.lines.append(Line("outside", (), (), results=tuple(values[x] for x in unknowns)))
        elif all(region.holds(*each) for each in values.items()):
            points.append(vector(values[x] for x in unknowns))
    if not all(each.is_polynomial(*unknowns) for piece in families for each in piece.equations):
        raise Undecided
    return [Piece(tuple(equations), tuple(dict.fromkeys(points))), *dict.fromkeys(families)], search.lines


@dataclass(frozen=True)
class _Branch:
    known: tuple[tuple[sp.Symbol, sp.Expr], ...] = ()
    given: tuple[tuple[sp.Expr, sp.Expr], ...] = ()
    depth: int = 0
    is_eliminated: bool = False
    squared: Equations = ()  # The solutions must be checked in these.

    def supposing(self, left: sp.Expr, right: sp.Expr) -> "_Branch":
        return replace(self, given=(*self.given, (left, right)))

    def setting(self, x: sp.Symbol, value: sp.Expr) -> "_Branch":
        known = tuple((y, _put(formula, {x: value})) for y, formula in self.known)
        return replace(self.supposing(x, value), known=(*known, (x, value)))

    def at(self, unknowns: Symbols, point: Iterable[sp.Expr]) -> "_Branch":
        branch = self
        for x, value in zip(unknowns, point, strict=True):
            branch = branch.setting(x, value)
        return branch


# The values of some unknowns, and None if that is all of them. Else the polynomials that the others solve.
_Found = Iterator[tuple[Values, Equations | None]]


def _put(expr: sp.Expr, values: Values) -> sp.Expr:
    found = sp.S(expr.xreplace(values))
    return tidy(found) if found.is_number and is_real(found) else found


def _checked(branch: _Branch, rest: Equations | None) -> _Found:
    if branch.squared and rest is not None:
        raise Undecided
    values = dict(branch.known)
    # The two terms of each have equal squares, so they cancel unless they have the same sign.
    terms = ([sign(term.xreplace(values)) for term in each.args] for each in branch.squared)
    if all(is_defined(each, values) for each in branch.squared) and all(a == -b for a, b in terms):
        yield values, rest


class _Search:
    def __init__(self, unknowns: Symbols, region: Region) -> None:
        self.unknowns, self.region = unknowns, region
        self.lines: list[Line] = []

    def branches(self, equations: Equations, branch: _Branch) -> _Found:
        if branch.depth > _DEEPEST:
            raise Undecided
        branch, known = replace(branch, depth=branch.depth + 1), dict(branch.known)
        left = tuple(x for x in self.unknowns if x not in known)
        written, equations = equations, tuple(_put(each, known) for each in equations)
        if not all(map(is_real, equations)):
            return
        for equation, value in zip(written, equations, strict=True):
            if value.is_number and sign(value):
                self._note("false", branch, (equation,))
                return
        equations = tuple(
            e for e in dict.fromkeys(equations) if not e.is_number and factors_of(e, left) is not None
        )
        if not left or not equations:
            yield from _checked(branch, () if left else None)
            return
        for rule in (
            self._single,
            self._logarithms,
            self._isolated,
            self._in_one_angle,
            self._subtracted,
            self._factored,
            self._squared,
            self._mirrored,
            self._on_circles,
            self._eliminated,
        ):
            count = len(self.lines)
            with suppress(Undecided):
                if (found := rule(equations, left, branch)) is not None:
                    yield from list(found)
                    return
            del self.lines[count:]
        raise Undecided

    def _note(
        self,
        kind: str,
        branch: _Branch,
        equations: Equations,
        x: sp.Expr | None = None,
        results: Equations = (),
        solved: Solved | None = None,
    ) -> None:
        self.lines.append(Line(kind, branch.given, equations, x, results, solved))

    def _each(self, systems: Sequence[tuple[Equations, _Branch]]) -> _Found:
        return (found for system, branch in systems for found in self.branches(system, branch))

    def _single(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        single = [(each, x) for each in equations for x in left if each.free_symbols == {x}]
        if not single:
            return None
        equation, x = min(single, key=lambda pair: sp.count_ops(pair[0]))
        found = solved(
            sp.expand(equation) if equation.is_polynomial(x) else equation, x, self.region.window(x)
        )
        roots = tuple(root for root in found.roots if self.region.holds(x, root))
        if not (equation.is_polynomial(x) and sp.degree(equation, x) == 1 and roots):
            self._note("solve", branch, (equation,), x, roots, found)
        return self._each([(_without(equations, equation), branch.setting(x, root)) for root in roots])

    def _logarithms(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        for equation in equations:
            if sides := exponentiated(equation, *left):
                self._note("exponentiate", branch, (equation,), None, sides)
                return self.branches((sides[0] - sides[1], *_without(equations, equation)), branch)
        return None

    def _isolated(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        for equation in sorted(equations, key=sp.count_ops):
            for x in left[::-1]:
                slope = equation.diff(x)
                if slope == 0 or slope.has(x) or not (slope.is_nonzero or never_zero(slope, left)):
                    continue
                if x in self.region.periods:
                    continue
                value = sp.expand_mul(-equation.xreplace({x: sp.S.Zero}) / slope)
                if is_real(value):
                    self._note("isolate", branch, (equation,), x, (value,))
                    return self.branches(_without(equations, equation), branch.setting(x, value))
        return None

    def _in_one_angle(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        """As cos(x + y) = 0, which leaves a few lines of the box."""
        taken = {x.name for x in self.unknowns}
        theta = sp.Dummy(
            next((name for name in ("theta", "phi", "psi") if name not in taken), "theta'"), real=True
        )
        for equation in equations:
            for angle in (wave.args[0] for wave in waves(equation, *left)):
                if (parts := affine_parts(angle, left)) is None:
                    continue
                x, rate = [(x, rate) for x, rate in zip(left, parts[0], strict=True) if rate != 0][-1]
                back = sp.expand((theta - angle) / rate + x)
                reduced = equation.xreplace({x: back}).replace(
                    lambda part: part.func in (sp.sin, sp.cos),
                    lambda part: part.func(sp.expand(part.args[0])),
                )
                if reduced.free_symbols == {theta}:
                    found = solved(reduced, theta, bounds_of(angle, {y: self.region.window(y) for y in left}))
                    self._note("solve", branch, (equation,), angle, found.roots, found)
                    values = (sp.expand(back.xreplace({theta: root})) for root in found.roots)
                    return self._each([(_without(equations, equation), branch.setting(x, v)) for v in values])
        return None

    def _factored(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        for equation in equations:
            product = as_product(equation, *left)
            form = equation if product is None else product
            factors = vanishing(factors_of(form, left) or ())
            if len(factors) != 1 or sp.count_ops(factors[0]) < sp.count_ops(equation) - 1:
                self._note("factor", branch, (equation,), product, factors)
                rest = _without(equations, equation)
                return self._each([((f, *rest), branch.supposing(f, sp.S.Zero)) for f in factors])
        return None

    def _subtracted(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        """Two equations that share a term, when a shorter one comes of them."""
        for k, first in enumerate(equations):
            for second in equations[k + 1 :]:
                own = sp.expand_mul(second).as_coefficients_dict()
                for term, weight in sp.expand_mul(first).as_coefficients_dict().items():
                    if len(term.free_symbols) < 2 or term not in own or term.is_polynomial():
                        continue
                    result = sp.expand_mul(first - weight / own[term] * second)
                    if result.is_polynomial() or as_product(result, *left) is not None:
                        self._note("subtract", branch, (first, second), term, (result,))
                        return self.branches((result, *_without(equations, second)), branch)
        return None

    def _squared(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        for equation in equations:
            terms = sp.Add.make_args(equation)
            if len(terms) != 2 or equation.is_rational_function(*left):
                continue
            if (difference := terms[0] ** 2 - terms[1] ** 2).is_rational_function(*left):
                result = sp.factor(sp.numer(sp.together(difference)))
                self._note("square", branch, (equation,), result, (terms[0], -terms[1]))
                own = replace(branch, squared=(*branch.squared, equation))
                return self.branches((result, *_without(equations, equation)), own)
        return None

    def _mirrored(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        """Two equations differ by h(x) − h(y), where h is strictly monotone."""
        for first, second in combinations(equations, 2):
            difference = sp.expand_mul(first - second)
            for x, y in combinations(left, 2):
                h = difference.as_independent(x, as_Add=True)[1]
                if h.free_symbols != {x} or guards(h) or sp.expand(difference - h + h.xreplace({x: y})) != 0:
                    continue
                if never_zero(h.diff(x), left):
                    self._note("mirror", branch, (first, second), h, (h.xreplace({x: y}), h.diff(x), y, x))
                    return self.branches(_without(equations, second), branch.setting(y, x))
        return None

    def _on_circles(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        if (circles := on_circles(equations, left)) is None:
            return None
        points = circles.solutions({x: self.region.window(x) for x in left})
        self._note("circle", branch, circles.shown)
        return self._each([((), branch.at(left, point)) for point in points])

    def _eliminated(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found | None:
        if all(each.is_polynomial(*left) for each in equations):
            return self._polynomials(equations, left, branch)
        if branch.is_eliminated:
            return None
        systems = triangular_systems(equations, left)
        for system in systems:
            self._note("eliminate", branch, system)
        # Clearing a root may bring in solutions, so the first equations stay, to be checked.
        return self._each(
            [((*system, *equations), replace(branch, is_eliminated=True)) for system in systems]
        )

    def _polynomials(self, equations: Equations, left: Symbols, branch: _Branch) -> _Found:
        self._note("eliminate", branch, equations)
        for piece in solve_system(equations, left):
            if piece.points is None:
                yield from _checked(branch, piece.equations)
            for point in piece.points or ():
                yield from _checked(branch.at(left, point), None)


def _without(equations: Equations, equation: sp.Expr) -> Equations:
    return tuple(each for each in equations if each != equation)
