"""The optimality conditions in a course's signs and letters.

The methods minimise, with L = f + Σ λᵢgᵢ + Σ μⱼhⱼ and gᵢ ≤ 0. A course's Lagrangian is that one or its opposite,
and only the multipliers of equalities may change sign.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import sympy as sp
from markupsafe import Markup

from tracer.exact.numbers import Constant
from tracer.exact.signs.definiteness import QuadraticForm
from tracer.methods.kkt_check import Term, multiplier_symbols
from tracer.problem.model import Problem, Sense
from tracer.rendering.mathematics import Mathematics
from tracer.trace.steps import Trace

if TYPE_CHECKING:
    from tracer.methods.analytic.conditions.solving_steps import Working

_OPPOSITE = {"<": ">", ">": "<", r"\le": r"\ge", r"\ge": r"\le", "+": "-", "-": "+"}


def mirrored(sign: str, side: int) -> Markup:
    """A relation or a sign, after both sides are multiplied by `side`."""
    return Markup(sign if side > 0 else _OPPOSITE[sign])


def signed_name(name: str, side: int) -> Markup:
    return Markup(name if side > 0 else name[1:] if name.startswith("-") else f"-{name}")


def in_increments(tex: Mathematics, expr: sp.Expr) -> Markup:
    """An expression in h1, h2…, the entries of the vector that tests a curvature."""
    entries = (each for each in expr.free_symbols if not isinstance(each, Constant))
    return _printed(tex, expr, {each: _indexed(tex["test_vector"], each.name[1:]) for each in entries})


def _printed(
    tex: Mathematics, expr: sp.Expr, names: Mapping[sp.Symbol, str], *, rising: bool = False
) -> Markup:
    return Markup(replace(tex.printer, names={**tex.printer.names, **names}, constant_first=rising)(expr))


def _indexed(letter: str, index: object) -> Markup:
    base = f"{{{letter}}}" if "_" in letter else letter
    return Markup(f"{base}_{index}" if len(str(index)) == 1 else f"{base}_{{{index}}}")


@dataclass(frozen=True)
class LagrangianView:
    """Its methods take the values of the run, and constraints by their index."""

    tex: Mathematics
    trace: Trace

    @property
    def problem(self) -> Problem:
        return self.trace.problem

    @cached_property
    def _chosen(self) -> Mapping[str, str]:
        return self.trace.exercise.style.notation

    @cached_property
    def side(self) -> int:
        """−1 for a maximum that is kept: L is then built on the objective itself."""
        return -1 if self.problem.sense is Sense.MAX and self._chosen.get("maximum") == "kept" else 1

    @cached_property
    def inequality_side(self) -> int:
        """−1 if inequalities are written g ≥ 0."""
        return -1 if self.tex.notation.get("inequalities") == "g >= 0" else 1

    @cached_property
    def equality_side(self) -> int:
        """−1 if the multiplier of an equality is the opposite of the run's."""
        written = self.tex.notation.get("equalities")
        return self.side * (1 if written == "plus" else -1) if written else 1

    @property
    def objective(self) -> Markup:
        """The first term of L."""
        return signed_name(self.tex["objective"], self.side * self.problem.sense.sign)

    def sign(self, is_equality: bool) -> Markup:
        """The one before a multiplier in L."""
        return mirrored("+", self.side * (self.equality_side if is_equality else self.inequality_side))

    def relation(self, relation: str) -> Markup:
        """That of a constraint's function with 0, given as for g ≤ 0."""
        return mirrored(relation, self.inequality_side)

    @cached_property
    def _is_dual(self) -> bool:
        return bool(self.trace.steps) and "DualFunction" in self.trace.steps[0]

    @cached_property
    def dual(self) -> Markup:
        """The dual function is g, as in the handouts, unless the course or the problem has claimed that letter."""
        is_free = self.tex["inequality"] == "g" and not {"inequality", "dual_function"} & {*self._chosen}
        return Markup("g") if is_free else self.tex["dual_function"]

    def _beside_dual(self, letter: Markup) -> Markup:
        return self.tex["spare_constraint"] if self._is_dual and letter == self.dual else letter

    @cached_property
    def g(self) -> Markup:
        return self._beside_dual(self.tex["inequality"])

    @cached_property
    def h(self) -> Markup:
        """Where h is taken, equalities that stand alone are g."""
        is_displaced = self.tex["equality"] != self._chosen.get("equality", "h")
        is_alone = not self.problem.inequalities
        return self.g if is_displaced and is_alone else self._beside_dual(self.tex["equality"])

    def _numbered(self, letter: Markup, i: int) -> Markup:
        return _indexed(letter, i + 1) if len(self.problem.constraints) > 1 else letter

    def _is_equality(self, i: int) -> bool:
        return self.problem.constraints[i].is_equality

    def name(self, i: int) -> Markup:
        letter = self.h if self._is_equality(i) else self.g
        return Markup(f"{letter}_{{{i + 1}}}") if len(self.problem.constraints) > 1 else letter

    def function_side(self, i: int) -> int:
        return 1 if self._is_equality(i) else self.inequality_side

    def function(self, i: int, value: sp.Expr) -> sp.Expr:
        """From the run's function, value or gradient of a constraint to the course's."""
        return value if self.function_side(i) > 0 else -value

    def normal(self, i: int, partials: Iterable[sp.Expr]) -> list[sp.Expr]:
        return [self.function(i, each) for each in partials]

    def multiplier_side(self, i: int) -> int:
        return self.equality_side if self._is_equality(i) else 1

    def multipliers(self, values: Iterable[sp.Expr]) -> list[sp.Expr]:
        return [self.multiplier_side(i) * each for i, each in enumerate(values)]

    def symbol(self, i: int) -> Markup:
        """As in the handouts, equalities that stand alone take the letter of inequalities."""
        has_own = self.problem.inequalities or "equality_multiplier" in self._chosen
        role = "equality_multiplier" if self._is_equality(i) and has_own else "inequality_multiplier"
        return self._numbered(self.tex[role], i)

    @cached_property
    def symbols(self) -> list[Markup]:
        return [self.symbol(i) for i in range(len(self.problem.constraints))]

    def __call__(self, value: sp.Expr | sp.MatrixBase) -> Markup:
        """A formula in the run's multipliers, rewritten in the course's."""
        if isinstance(value, sp.MatrixBase):
            return self.tex.matrix([self(each) for each in row] for row in value.tolist())
        own = enumerate(multiplier_symbols(self.problem))
        return self._rewritten(value, [(each, self.multiplier_side(i), self.symbols[i]) for i, each in own])

    def as_written(self, value: sp.Expr) -> Markup:
        """A formula whose multipliers already have the course's signs."""
        own = zip(multiplier_symbols(self.problem), self.symbols, strict=True)
        return self._rewritten(value, [(each, 1, latex) for each, latex in own])

    def each(self, values: Iterable[sp.Expr]) -> list[Markup]:
        return [self(value) for value in values]

    def _rewritten(
        self, expr: sp.Expr, letters: list[tuple[sp.Symbol, int, Markup]], *, rising: bool = False
    ) -> Markup:
        # As a constant, a multiplier is printed before the variables.
        shown = {symbol: Constant(symbol.name, real=True) for symbol, _, _ in letters}
        expr = sp.S(expr).xreplace({symbol: side * shown[symbol] for symbol, side, _ in letters})
        return _printed(self.tex, expr, {shown[symbol]: latex for symbol, _, latex in letters}, rising=rising)

    def oriented(self, value: sp.Expr) -> sp.Expr:
        """From the run's L, or one of its derivatives, to the course's."""
        return value if self.side > 0 else -value

    def stationarity(self, partials: Iterable[sp.Expr]) -> list[sp.Expr]:
        return [self.oriented(each) for each in partials]

    def of_objective(self, partials: Iterable[sp.Expr]) -> list[sp.Expr]:
        """From the derivatives of the function minimised to those of the objective as stated."""
        return [self.problem.sense.sign * each for each in partials]

    def system(self, working: "Working") -> list[sp.Expr]:
        tight = sorted({*self.problem.equalities, *working.case.tight})
        return [
            *self.stationarity(working.conditions.stationarity(working.case.tight)),
            *(self.function(i, working.conditions.functions[i]) for i in tight),
        ]

    def slopes(self, slopes: Iterable[sp.Expr]) -> list[sp.Expr]:
        """Those of the dual function."""
        return self.stationarity(self.multipliers(slopes))

    def form(self, form: QuadraticForm) -> QuadraticForm:
        return form if self.side > 0 else QuadraticForm(-form.H)

    @cached_property
    def coordinates(self) -> Markup:
        """Their order, unless the names are x1, x2… and so show it."""
        return Markup("") if self.tex.has_evident_order else self.tex.tuple(self.problem.variables)

    def located(self, point: Sequence[sp.Expr]) -> Markup:
        return self.tex.join(filter(None, (self.coordinates, self.tex.tuple(point))), " = ")

    def candidate(self, number: int) -> Markup:
        return Markup(f"{self.tex['candidate']}_{{{number}}}")

    # The check that ends an iterative method numbers its own constraints.

    def term_symbol(self, term: Term) -> Markup:
        return _indexed(
            self.tex["equality_multiplier" if term.is_equality else "inequality_multiplier"], term.number
        )

    def term(self, term: Term) -> Term:
        if term.is_equality:
            return replace(term, multiplier=self.equality_side * term.multiplier)
        a = self.inequality_side
        return replace(term, function=a * term.function, value=a * term.value, gradient=a * term.gradient)

    def term_equation(self, expr: sp.Expr, terms: Iterable[Term]) -> Markup:
        letters = [(t.symbol, self.equality_side if t.is_equality else 1, self.term_symbol(t)) for t in terms]
        return self._rewritten(self.oriented(expr), letters, rising=True)
