"""Which constraint each of a student's multipliers belongs to, as far as their own text shows it."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import islice

import sympy as sp

from tracer.marking.answers.spellings import folded
from tracer.marking.claims.claim import Span
from tracer.marking.claims.typography import plain_text
from tracer.marking.readers.candidates.formulas import NAME, formula_of, is_same, value_at
from tracer.marking.values.matching import as_float
from tracer.problem.model import Problem

_FUNCTION = r"(?<![A-Za-z])((?:[ghcC]|[Cc]onstraint |[Cc]ontrainte )_?[{(]?[0-9]{1,2})[})]?"
_DEFINITION = re.compile(rf"{_FUNCTION}(?:\([\w, ]*\))? ?(?::=|[=:]) ?([^,;:\n]{{1,120}})")
_TIMES_A_FUNCTION = re.compile(rf"({NAME}) ?\*? ?{_FUNCTION}")
_TIMES_A_BRACKET = re.compile(rf"({NAME}) ?\*? ?[(\[]((?:[^()\[\]\n]|\([^()\n]*\)){{1,120}})[)\]]")
_BREAK = re.compile(r"[;:\n⇒→⟹]|[,.](?![0-9])|=+>|\b(?!lambda|mu|nu|sqrt|exp|ln|log|xy)[^\W\d_λμν]{2,}\b")
_MOST_READ = 60


def index_of(name: str) -> int | None:
    found = re.search("[0-9]+$", name)
    return int(found[0]) if found else None


class Numbering:
    """`names` are those of the student's multipliers, folded. Constraints count from 0."""

    def __init__(self, problem: Problem, text: str, names: Collection[str]) -> None:
        self.problem, self.text, self.names = problem, plain_text(text).text, names
        self.typed = text
        self.is_mixed = bool(problem.equalities and problem.inequalities)

    def is_usual(self, name: str, constraint: int) -> bool:
        """Equalities and inequalities may each be counted on their own."""
        kind = self.problem.equalities if constraint in self.problem.equalities else self.problem.inequalities
        return index_of(name) in (None, constraint + 1, list(kind).index(constraint) + 1)

    @cached_property
    def functions(self) -> dict[str, int]:
        """The constraint that bears each of the student's numbers, as in `g1 = x + y - 4`."""
        return _agreed(
            (_short(found[1]), self._constraint(_BREAK.split(found[2])[0]))
            for found in list(_DEFINITION.finditer(self.text))[:_MOST_READ]
        )

    def shown(self) -> dict[str, int]:
        """By `λ1(x + y - 4)`, by `λ1 g2`, or else by the function that bears the multiplier's number."""
        functions = self.functions
        numbered = _agreed((name[1:], k) for name, k in functions.items())
        pairs = [(folded(name), functions.get(_short(k))) for name, k in _TIMES_A_FUNCTION.findall(self.text)]
        for name, factor in _TIMES_A_BRACKET.findall(self.text)[:_MOST_READ]:
            # A lone term may as well be a derivative.
            pairs.append((folded(name), self._constraint(factor) if re.search(r"\w.*[-+]", factor) else None))
        indices = [index_of(name) for name in self.names]
        alike = {
            name: numbered[str(k)]
            for name, k in zip(self.names, indices, strict=True)
            if str(k) in numbered and indices.count(k) == 1 and not self.is_mixed
        }
        return alike | _agreed(pairs)

    def lines(self) -> Iterator[Span]:
        """Those that set out the constraints or the Lagrangian, which are no unread work."""
        for line in islice(re.finditer(r"\S.*", self.typed), _MOST_READ):
            text = plain_text(line[0]).text
            formulas = (each[1] for kind in (_DEFINITION, _TIMES_A_BRACKET) for each in kind.findall(text))
            defined = (self._constraint(_BREAK.split(each)[0]) for each in islice(formulas, _MOST_READ))
            if _TIMES_A_FUNCTION.search(text) or any(each is not None for each in defined):
                yield line.span()

    def equations_met(self, point: Iterable[sp.Expr], values: Mapping[str, sp.Expr]) -> set[str]:
        """Those of the student's equations in the multipliers that hold with these values."""
        known = dict(zip(self.problem.variables, point, strict=True))
        known |= {sp.Symbol(name): values.get(name, sp.S.Zero) for name in self.names}
        floats = {symbol: as_float(value) or 0 for symbol, value in known.items()}
        return {text for text, gap in self._equations if abs(value_at(gap, floats)) < 0.03}

    @cached_property
    def _equations(self) -> list[tuple[str, sp.Expr]]:
        return list(self._read_equations())

    def _read_equations(self) -> Iterator[tuple[str, sp.Expr]]:
        clauses = [each for each in _BREAK.split(self.text) if "=" in each and re.search(NAME, each)]
        for clause in clauses[:_MOST_READ]:
            left, right = map(self._formula, clause.split("=")[-2:])
            if left is not None and right is not None and len((left - right).free_symbols) > 1:
                yield clause, left - right

    def _formula(self, text: str) -> sp.Expr | None:
        return formula_of(text, self.problem, self.names)

    def _constraint(self, text: str) -> int | None:
        """The one that a formula or an inequality stands for, with either sign."""
        sides = [self._formula(side) for side in re.split("[<>]?=|[≤≥<>]", text)[:2]]
        if sides[0] is None or sides[-1] is None:
            return None
        typed = sides[0] - sides[-1] * (len(sides) - 1)
        found = [
            k
            for k, each in enumerate(self.problem.constraints)
            if any(is_same(typed, own) for own in (each.function, -each.function, each.left))
        ]
        return found[0] if len(found) == 1 else None


def _short(function: str) -> str:
    return f"{function[0].lower()}{index_of(function)}"


def _agreed(pairs: Iterable[tuple[str, int | None]]) -> dict[str, int]:
    """A name that is given to two constraints shows nothing."""
    known = {(name, k) for name, k in pairs if k is not None}
    return {name: k for name, k in known if sum(other == name for other, _ in known) == 1}
