"""Expressions in LaTeX as a lecturer writes them: no `+ -3`, no `1x`, variables in their order."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise
from math import lcm
from operator import itemgetter
from typing import Any

import sympy as sp

from tracer.exact.function import STEP
from tracer.exact.numbers import Constant, is_implicit
from tracer.exact.polynomials import opposite
from tracer.problem.as_typed import OddRoot
from tracer.problem.model import FreeParameter
from tracer.problem.names import natural_order
from tracer.problem.plain import as_chain
from tracer.rendering.escaping import escape_text
from tracer.rendering.numerals import Numerals
from tracer.rendering.signs import GREEK
from tracer.trace.outcome import ALONG

_GREEK_NAMES = {*GREEK.values(), "epsilon", "phi"}
_NAME = re.compile(r"(.+?)(\d*)('*|[+-])")
_SUBSCRIPTED = re.compile(rf"([A-Za-z]|{'|'.join(_GREEK_NAMES)})(?:_([^\W_]\w*)|([0-9]+_\w+))")
_UNBREAKABLE = 160
_FUNCTION_NAMES = {sp.log: "ln", sp.asin: "arcsin", sp.acos: "arccos", sp.atan: "arctan"}
_SIGNS = {"<": "<", ">": ">", "<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne"}


def bracketed(latex: str) -> str:
    if not re.search(r"\\frac|\\sqrt|\\left|\\begin|\\mat\b", latex):
        return f"({latex})"
    # TeX never breaks a line between \left and \right.
    return (
        rf"\left({latex}\right)"
        if len(latex) < _UNBREAKABLE or r"\begin" in latex
        else rf"\Bigl({latex}\Bigr)"
    )


def signed_sum(terms: Iterable[str]) -> str:
    first, *rest = list(terms) or ["0"]
    return first + "".join([f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in rest])


@lru_cache(maxsize=4096)
def symbol_name(name: str) -> str:
    match = _NAME.fullmatch(name)
    assert match
    stem, index, mark = match.groups()
    if parts := _SUBSCRIPTED.fullmatch(stem + index):
        stem, index = parts[1], ",".join(map(_word, (parts[2] or parts[3]).split("_")))
    subscript = "" if not index else f"_{index}" if len(index) == 1 else f"_{{{index}}}"
    stem = _word(stem) if len(stem) == 1 or stem in _GREEK_NAMES else rf"\textit{{{escape_text(stem)}}}"
    return stem + subscript + (f"^{mark}" if mark in ("+", "-") else mark)


def _word(name: str) -> str:
    if name in _GREEK_NAMES:
        return f"\\{name}"
    return name if re.fullmatch("[0-9]*[A-Za-z]{0,2}[0-9]*", name) else rf"\textit{{{escape_text(name)}}}"


@dataclass(frozen=True)
class ExpressionPrinter:
    """`values` are printed in place of their symbols, with nothing worked out."""

    numerals: Numerals
    step: str = r"\alpha"
    order: tuple[sp.Symbol, ...] = ()
    constant_first: bool = False
    values: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    names: Mapping[sp.Symbol, str] = field(default_factory=dict)

    def __call__(self, expr: sp.Expr, *, inner: bool = False) -> str:
        if expr.is_Rational:
            return self.numerals.rational(int(expr.p), int(expr.q))
        if self.values and expr in self.values:
            return replace(self, values={}, constant_first=True)(self.values[expr], inner=inner)
        if expr.is_Symbol:
            return self._symbol(expr)
        if isinstance(expr, sp.Piecewise):
            return self._cases(expr)
        if expr.is_Atom and not is_implicit(expr):
            return {sp.oo: r"+\infty", -sp.oo: r"-\infty", sp.pi: r"\pi", sp.E: r"\mathrm{e}"}[expr]
        if (linear := self._linear(expr)) is not None:
            return linear
        if expr.is_number and self.numerals.is_too_long(expr):
            return self.numerals.decimal(expr)
        if expr.is_Add:
            return self._sum(expr, inner)
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_negative):
            return self._product(expr)
        return self._power(*expr.args) if expr.is_Pow else self._call(expr)

    def factor(self, expr: sp.Expr) -> str:
        """In brackets where it would not read as one factor."""
        latex = self(expr, inner=True)
        shown = self.values.get(expr, expr)
        is_sum = (
            shown.is_Add
            and not (shown.is_number and is_implicit(shown))
            and not (shown.is_number and latex.startswith(r"\frac") and _denominator(shown) > 1)
        )
        return bracketed(latex) if is_sum or expr.is_Piecewise or latex.startswith("-") else latex

    def _symbol(self, symbol: sp.Symbol) -> str:
        if symbol.is_Dummy and symbol == STEP:
            return self.step
        if name := self.names.get(symbol):
            return name
        is_along = symbol.name == ALONG.name and symbol == ALONG
        return (
            r"\tau"
            if is_along and any(x.name == ALONG.name for x in self.order)
            else symbol_name(symbol.name)
        )

    def _cases(self, expr: sp.Piecewise) -> str:
        rows = []
        for k, (piece, condition) in enumerate(expr.args):
            own = _own_part(condition, [earlier for _, earlier in expr.args[:k]])
            rows.append(f"{self(piece)}, & {self._condition(own)}")
        return r"\fit{\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}}"

    def _condition(self, condition: sp.Basic) -> str:
        parts = as_chain(condition) if isinstance(condition, sp.And) else None
        if isinstance(condition, sp.Rel):
            return f"{self(condition.lhs)} {_SIGNS[condition.rel_op]} {self(condition.rhs)}"
        if parts:
            return " ".join(_SIGNS[part] if isinstance(part, str) else self(part) for part in parts)
        if not condition.args:
            return r"\top" if condition else r"\bot"
        glue = r" \;\wedge\; " if isinstance(condition, sp.And) else r" \;\vee\; "
        return glue.join(
            self._condition(each) if each.is_Relational else f"({self._condition(each)})"
            for each in condition.args
        )

    def _linear(self, expr: sp.Expr) -> str | None:
        """A short cut for the long rows of a linear program. It prints what `_sum` would."""
        if not expr.is_Add or len(expr.args) < 3 or self.values:
            return None
        texts, variables = [], self._variables
        for term in expr.args:
            c, *symbols = term.args if term.is_Mul else (sp.S.One, term)
            if len(symbols) > 1 or not c.is_Rational or (known := variables.get(symbols[0])) is None:
                return None
            position, name, glue = known
            texts.append((position, c, name, glue))
        return signed_sum(
            [
                "-" * (c.p < 0)
                + (name if (size := self.numerals.rational(abs(c.p), c.q)) == "1" else size + glue + name)
                for _, c, name, glue in sorted(texts, key=itemgetter(0))
            ]
        )

    @cached_property
    def _variables(self) -> dict[sp.Symbol, tuple[int, str, str]]:
        """The position of each, its name, and the space between a coefficient and that name."""
        names = enumerate(zip(self.order, map(self, self.order), strict=True))
        return {x: (k, name, r"\," if r"\textit" in name else " ") for k, (x, name) in names}

    def _sum(self, expr: sp.Expr, inner: bool) -> str:
        if expr.is_number and (denominator := _denominator(expr)) > 1:
            return rf"\frac{{{self(sp.expand_mul(expr * denominator), inner=True)}}}{{{denominator}}}"
        terms = _in_order(expr.args, self._term_order, sp.default_sort_key)
        texts = [self.factor(term) if term in self.values else self(term) for term in terms]
        movable = inner or terms[-1].is_number
        if len(texts) == 2 and texts[0][0] == "-" != texts[1][0] and movable and not self.constant_first:
            texts.reverse()
        return signed_sum(texts)

    def _product(self, expr: sp.Expr) -> str:
        coefficient, rest = expr.as_coeff_Mul()
        minus = "-" * (coefficient.p < 0 if coefficient.is_Rational else bool(coefficient < 0))
        factors = _in_order(sp.Mul.make_args(rest), self._factor_order, str)
        below = [1 / each for each in factors if each.is_Pow and each.exp.is_negative]
        above = [each for each in factors if not (each.is_Pow and each.exp.is_negative)]
        size = opposite(coefficient) if minus else coefficient
        as_fraction = self(size).startswith(r"\frac")
        if as_fraction and (below or expr.is_number):
            above, below = [sp.Integer(size.p), *above], [sp.Integer(size.q), *below]
        else:
            above = [size, *above]
        if not below:
            return minus + self._juxtaposed(above)
        top, bottom = (self._juxtaposed(part, alone=True) for part in (above, below))
        return rf"{minus}\frac{{{top}}}{{{bottom}}}"

    def _juxtaposed(self, factors: list[sp.Expr], *, alone: bool = False) -> str:
        factors = [factor for factor in factors if factor is not sp.S.One] or [sp.S.One]
        if alone and len(factors) == 1:
            return self(factors[0], inner=True)
        latex, *others = map(self.factor, factors)
        for other in others:
            glue = (
                r" \cdot " if re.match(r"\d|\\frac", other) else r"\," if r"\textit" in latex + other else " "
            )
            latex += glue + other
        return latex

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> str:
        if exponent.is_Rational and exponent.p == 1 and (exponent.q == 2 or r"\frac" in self(exponent)):
            index = "" if exponent.q == 2 else f"[{exponent.q}]"
            return rf"\sqrt{index}{{{self(base, inner=True)}}}"
        latex, shown = self(base, inner=True), self.values.get(base, base)
        if base.func in (sp.sin, sp.cos) and exponent.is_Integer and latex.startswith((r"\sin", r"\cos")):
            return f"{latex[:4]}^{{{exponent}}}{latex[4:]}"
        if shown.func is not sp.Abs and (not shown.is_Atom or re.search(r"^-|\\frac|\\cdot|[\^']", latex)):
            latex = bracketed(latex)
        power = self(exponent, inner=True)
        power = str(exponent) if exponent.is_Rational and r"\frac" in power else power
        return f"{latex}^{power}" if len(power) == 1 else f"{latex}^{{{power}}}"

    def _call(self, expr: sp.Expr) -> str:
        if isinstance(expr, OddRoot):
            return self._power(expr.args[0], 1 / expr.args[1])
        argument = ", ".join(self(each, inner=True) for each in expr.args)
        if expr.func is sp.Abs:
            return rf"\left|{argument}\right|"
        is_short = len(argument) < 20 and r"\frac" not in argument
        if expr.func is sp.exp and is_short and all(symbol.name != "e" for symbol in self.order):
            return rf"\mathrm{{e}}^{{{argument}}}"
        name = _FUNCTION_NAMES.get(expr.func, expr.func.__name__.lower())
        return f"\\{name}{bracketed(argument)}"

    @cached_property
    def _positions(self) -> dict[sp.Symbol, int]:
        return {symbol: position for position, symbol in enumerate(self.order)}

    def _rank(self, symbol: sp.Symbol) -> tuple[object, ...]:
        return self._positions.get(symbol, len(self.order)), natural_order(symbol.name)

    def _term_order(self, term: sp.Expr) -> tuple[object, ...]:
        powers = _powers(term)
        total = sum(powers.values())
        leading = sorted((self._rank(symbol), -power) for symbol, power in powers.items())
        return total if self.constant_first else -total, leading, not term.is_Rational

    def _factor_order(self, factor: sp.Expr) -> tuple[object, ...]:
        base = factor.as_base_exp()[0]
        # Named constants and multipliers are coefficients, and stand before the variables.
        is_coefficient = isinstance(base, Constant) or (
            base not in self.order and getattr(base, "name", "").startswith(("lambda", "mu"))
        )
        is_coefficient |= all(isinstance(symbol, FreeParameter) for symbol in factor.free_symbols)
        kind = 0 if factor.is_number else 1 if is_coefficient else 2 if base.is_Symbol else 3
        return (
            kind,
            bool(factor.atoms(sp.Function)),
            sorted(map(self._rank, factor.free_symbols)),
        )


def _own_part(condition: sp.Basic, earlier: list[sp.Basic]) -> sp.Basic:
    """Where a case applies. SymPy drops the bounds that earlier cases imply, and "otherwise" has none."""
    rest = sp.And(condition, sp.Not(sp.Or(*earlier))).to_nnf()
    relations = [each.canonical for each in rest.atoms(sp.Rel)]
    if len(rest.free_symbols) != 1 or not all(
        each.lhs.is_Symbol and each.rhs.is_number for each in relations
    ):
        return rest if condition is sp.true else condition
    found = rest.as_set().as_relational(*rest.free_symbols)
    found = found.xreplace({each: sp.true for each in found.atoms(sp.Rel) if each.has(sp.oo, -sp.oo)})
    return found.xreplace({each: each.canonical for each in found.atoms(sp.Rel)})


def _in_order(
    parts: Sequence[sp.Expr], key: Callable[[sp.Expr], Any], last: Callable[[sp.Expr], Any]
) -> list[sp.Expr]:
    """The `last` key is costly, and so is used only to break a tie."""
    if len(parts) < 2:
        return list(parts)
    keyed = sorted(((key(part), part) for part in parts), key=itemgetter(0))
    if any(a[0] == b[0] for a, b in pairwise(keyed)):
        keyed.sort(key=lambda pair: (pair[0], last(pair[1])))
    return [part for _, part in keyed]


def _denominator(number: sp.Expr) -> int:
    return lcm(*(int(term.as_coeff_Mul()[0].q) for term in number.args))


@lru_cache(maxsize=4096)
def _powers(expr: sp.Expr) -> Counter[sp.Symbol]:
    """The degree in each variable, doubled so that roots, quotients and functions can count as a half."""
    if isinstance(expr, FreeParameter):
        return Counter()
    if expr.is_Symbol:
        return Counter({expr: 2})
    parts = [_powers(arg) for arg in expr.args]
    if expr.is_Mul:
        return sum(parts, Counter())
    if expr.is_Add:
        return max(parts, key=lambda part: (part.total(), sorted(-ord(s.name[-1]) for s in part)))
    if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return Counter({symbol: power * int(expr.exp) for symbol, power in parts[0].items()})
    return Counter(sorted(expr.free_symbols, key=lambda symbol: natural_order(symbol.name))[:1])
