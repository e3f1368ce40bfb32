"""The search for a short derivation. It follows the likeliest moves, then departs from them once, twice…"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

import sympy as sp

from tracer.exact.budget import Budget, is_algebra_failure
from tracer.exact.function import guards
from tracer.methods.analytic.derivation import shortening
from tracer.methods.analytic.derivation.choices import choices
from tracer.methods.analytic.derivation.forms import expanded, parted, symbols
from tracer.methods.analytic.derivation.moves import Cases, Equation, Fact, Facts, Moves, Roots, Solution
from tracer.methods.analytic.derivation.position import Option, Position, Step
from tracer.methods.analytic.derivation.signs import Knowledge, is_constant

T = TypeVar("T")

# Positions looked at: to shorten a derivation, and to find one. The clock only guards against one endless step.
_TO_SHORTEN, _TO_FIND, _SECONDS = 25, 500, 15
_DEPARTURES, _DEEPEST, _LONGEST, _SHORT_ENOUGH = 3, 40, 70, 4


@dataclass(frozen=True)
class Derivation:
    equations: tuple[Equation, ...]
    unknowns: tuple[sp.Symbol, ...]
    multipliers: frozenset[sp.Symbol]
    facts: Facts
    moves: Moves = ()

    @property
    def endings(self) -> list[Solution]:
        return shortening.solutions(self.moves)

    @property
    def solutions(self) -> list[dict[sp.Symbol, sp.Expr]]:
        """Each once. An unknown that is left free is its own value, and `endings` say what binds it."""
        found = (tuple(ending.values[u] for u in self.unknowns) for ending in self.endings)
        return [dict(zip(self.unknowns, values, strict=True)) for values in dict.fromkeys(found)]

    @property
    def is_periodic(self) -> bool:
        """Some unknown is found only up to a multiple of 2π."""
        return any(isinstance(each, Roots) and each.is_periodic for each in shortening.every(self.moves))

    @property
    def length(self) -> float:
        return shortening.length(self.moves)

    def restated(self, equations: Sequence[sp.Expr], opposite: Iterable[sp.Symbol]) -> "Derivation | None":
        """For the same equations up to their signs, where each `opposite` letter now stands for its opposite."""
        change = {u: -u for u in opposite}
        facts = tuple(
            replace(f, expr=f.expr.xreplace(change), now=f.now.xreplace(change)) for f in self.facts
        )
        given = _given([each.xreplace(change) for each in equations], self.unknowns, self.multipliers)
        is_same = [each.expr for each in given] == [each.expr for each in self.equations]
        if is_same and not any(symbols(each.expr) & {*change} for each in given):
            return self
        return _derived(replace(self, equations=given, facts=facts))


def derive(
    equations: Iterable[sp.Expr],
    unknowns: Iterable[sp.Symbol],
    *,
    multipliers: Iterable[sp.Symbol] = (),
    positive: Iterable[sp.Expr] = (),
    non_negative: Iterable[sp.Expr] = (),
    nonzero: Iterable[sp.Expr] = (),
) -> Derivation | None:
    """The equations are expressions that vanish. None if no short derivation is found.

    The `multipliers` are unknowns too. Any other letter is a parameter, by which nothing is divided unless it is
    known not to be zero.
    """
    system, own = [sp.S(each) for each in equations], tuple(multipliers)
    letters = tuple(dict.fromkeys((*unknowns, *own)))
    known = [(each, 1) for each in positive] + [(each, 0) for each in non_negative]
    facts = _facts([g for each in system for g in guards(each)], [*known, *((e, None) for e in nonzero)])
    return _derived(Derivation(_given(system, letters, frozenset(own)), letters, frozenset(own), facts))


def derive_as_written(equations: Iterable[Equation], unknowns: Iterable[sp.Symbol]) -> Derivation | None:
    """Each equation keeps its two sides."""
    return _derived(Derivation(tuple(equations), tuple(unknowns), frozenset(), ()))


def _given(
    system: Sequence[sp.Expr], unknowns: Sequence[sp.Symbol], multipliers: frozenset[sp.Symbol]
) -> tuple[Equation, ...]:
    """A constraint has its constant on the right."""
    equations = []
    for expr in (each for each in system if each != 0):
        left, constant = parted(expr, unknowns)
        is_constraint = multipliers and symbols(expr).isdisjoint(multipliers) and left != 0
        side = -1 if all(term.could_extract_minus_sign() for term in sp.Add.make_args(left)) else 1
        equations.append(Equation(side * left, -side * constant) if is_constraint else Equation(expr))
    return tuple(equations)


def _facts(domain: list[tuple[sp.Expr, int | None]], given: list[tuple[sp.Expr, int | None]]) -> Facts:
    kinds: dict[sp.Expr, set[int | None]] = {}
    for expr, lowest in (*domain, *given):
        kinds.setdefault(expr, set()).add(lowest)
    facts = []
    for expr, own in kinds.items():
        if not is_constant(expr) and not expr.has(sp.Piecewise):
            origin = "domain" if own <= {lowest for each, lowest in domain if each == expr} else "given"
            relation = ">" if 1 in own or len(own) > 1 else ">=" if 0 in own else "!="
            facts.append(Fact(expr, relation, origin, expr))  # type: ignore[arg-type]
    return tuple(fact for fact in facts if not _is_evident(fact))


def _is_evident(fact: Fact) -> bool:
    found = Knowledge(()).sign(fact.expr)
    return bool(found and found.side > 0 and found.is_strict)


def _derived(problem: Derivation) -> Derivation | None:
    if any(each.left.has(sp.Piecewise, sp.Abs, sp.sign, sp.Max, sp.Min) for each in problem.equations):
        return None
    moves = Budget(_SECONDS).attempt(_Search().run, problem)
    return replace(problem, moves=moves) if moves else None


@dataclass
class _Node:
    at: Position
    options: list[Option] | None = None
    steps: dict[int, tuple[Step, list["_Node"]] | None] = field(default_factory=dict)
    best: Moves | None = None
    length: float = _LONGEST
    departures: int = -1


class _Search:
    def __init__(self) -> None:
        self.positions, self.most = 0, _TO_FIND

    def run(self, problem: Derivation) -> Moves | None:
        equations = tuple(each for each in problem.equations if expanded(each.expr) != 0)
        root = _Node(Position(problem.unknowns, problem.multipliers, equations, Knowledge(problem.facts)))
        for departures in range(_DEPARTURES + 1):
            self._explore(root, departures, 0)
            if root.best:
                # A long derivation is worth a longer look.
                self.most = min(_TO_FIND, max(_TO_SHORTEN, int(3 * root.length)))
            if root.length <= _SHORT_ENOUGH or self.positions >= self.most:
                break
        return root.best

    def _explore(self, node: _Node, departures: int, depth: int) -> None:
        if node.departures >= departures or depth > _DEEPEST:
            return
        if node.options is None:
            if self.positions >= self.most:
                return
            self.positions += 1
            node.options = _unless_algebra_fails(partial(choices, node.at)) or []
        node.departures = departures
        # An early choice matters most, so it is questioned first.
        others = range(1, len(node.options)) if departures else ()
        for k in (*others, 0) if node.options else ():
            self._follow(node, k, departures - (k > 0), depth)

    def _follow(self, node: _Node, k: int, departures: int, depth: int) -> None:
        if k not in node.steps:
            if self.positions >= self.most:
                return
            node.steps[k] = _taken((node.options or [])[k])
        if not (taken := node.steps[k]):
            return
        step, children = taken
        for child in children:
            self._explore(child, departures, depth + 1)
            if child.best is None:
                return
        later = children[0].best or () if step.then else ()
        if step.cases:
            pairs = zip(step.cases, children, strict=True)
            later = (Cases(tuple(replace(case, moves=child.best or ()) for (case, _), child in pairs)),)
        moves = shortening.joined(step.moves, later)
        if (length := shortening.length(moves)) < node.length:
            node.best, node.length = moves, length


def _taken(option: Option) -> tuple[Step, list[_Node]] | None:
    if (step := _unless_algebra_fails(option.step)) is None:
        return None
    return step, [_Node(step.then)] if step.then else [_Node(at) for _, at in step.cases]


def _unless_algebra_fails(work: Callable[[], T]) -> T | None:
    try:
        return work()
    except Exception as error:
        if not is_algebra_failure(error):
            raise
        return None
