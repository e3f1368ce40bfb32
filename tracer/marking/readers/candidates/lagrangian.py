"""The student's own Lagrangian: the letters and signs of its multipliers, and its partial derivatives."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import sympy as sp

from tracer.marking.answers.spellings import folded
from tracer.marking.claims.answers_file import read_answers
from tracer.marking.claims.claim import Claim, Span, overlap
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.readers.candidates.formulas import NAME, formula_of, is_a_multiple, is_same
from tracer.problem.model import Problem

_L = "[Lℒ𝓛Λ]"
_ARGUMENTS = r"(?: ?\([^()]*\))?"
_PARTIAL = re.compile(rf"(?:[∂d] ?{_L} ?/ ?[∂d] ?|{_L}'?_?)\{{?([^\W\d][\w{{}}]*?)\}}?'?{_ARGUMENTS}")
_OBJECTIVE = re.compile(r"(?<![A-Za-z])f(?![A-Za-z])(?:\([\w,; ]*\))?")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_USUAL_LETTERS = "λμν"
_MOST_READ = 20


@dataclass(frozen=True)
class Lagrangian:
    """`terms` give each multiplier its constraint, and the sign that takes its value to the run's convention."""

    problem: Problem
    formula: sp.Expr
    terms: Mapping[str, tuple[int, int]]

    @property
    def signs(self) -> tuple[int, ...]:
        signs = dict(self.terms.values())
        return tuple(signs.get(k, 1) for k in range(len(self.problem.constraints)))

    def partials(self, claims: Iterable[Claim]) -> tuple[list[Span], list[Span]]:
        """The right ones, and the wrong ones that are nowhere put right."""
        right, wrong = list[tuple[sp.Symbol, Span]](), list[tuple[sp.Symbol, Span]]()
        for claim, symbol, sides in islice(self._derivatives(claims), _MOST_READ):
            typed = [formula_of(side.translate(_SUBSCRIPTS), self.problem, self.terms) for side in sides[:4]]
            formulas, true = [each for each in typed if each is not None], self.formula.diff(symbol)
            if len(formulas) < len(typed) or not formulas[0].free_symbols:
                continue
            # An equation may be divided through, or have a term on its other side.
            if any(is_a_multiple(each, true) for each in (*formulas, formulas[0] - formulas[-1])):
                right.append((symbol, claim.span))
            elif not self._is_of_a_case(formulas[0], true):
                wrong.append((symbol, claim.span))
        return [span for _, span in right], [span for x, span in wrong if x not in dict(right)]

    def _derivatives(self, claims: Iterable[Claim]) -> Iterator[tuple[Claim, sp.Symbol, Sequence[str]]]:
        symbols = {folded(each.name): each for each in self.formula.free_symbols}
        for claim in claims:
            named = _PARTIAL.fullmatch(claim.name)
            found = named or _PARTIAL.fullmatch(claim.lead.rstrip(" :"))
            if found and claim.names and claim.sides and folded(found[1]) in symbols:
                yield claim, symbols[folded(found[1])], claim.sides if named else (claim.name, *claim.sides)

    def _is_of_a_case(self, typed: sp.Expr, true: sp.Expr) -> bool:
        """With zero for the multipliers of inequalities that it leaves out."""
        idle = {sp.Symbol(name) for name, (k, _) in self.terms.items() if k in self.problem.inequalities}
        return is_a_multiple(typed, true.xreplace(dict.fromkeys(idle - typed.free_symbols, sp.S.Zero)))


def _definitions(claims: Iterable[Claim]) -> list[str]:
    return [
        side.translate(_SUBSCRIPTS)
        for claim in claims
        if re.fullmatch(_L + _ARGUMENTS, claim.name) or re.search("(?i)lagrangi[ae]n", claim.lead)
        for side in claim.sides
    ][:4]


def lagrangian_in(claims: Iterable[Claim], problem: Problem) -> Lagrangian | None:
    """The first that is the objective and multiples of constraints, each with either sign."""
    found = (_understood(text, problem) for text in _definitions(claims) if problem.constraints)
    return next(filter(None, found), None)


def _sign(typed: sp.Expr, own: sp.Expr) -> int:
    return next((sign for sign in (1, -1) if is_same(typed, sign * own)), 0)


def _understood(text: str, problem: Problem) -> Lagrangian | None:
    names = {folded(each) for each in re.findall(NAME, text)} - {x.name for x in problem.variables}
    formula = formula_of(_OBJECTIVE.sub(" f ", text), problem, {*names, "f"}) if names else None
    if formula is None:
        return None
    formula = formula.xreplace({sp.Symbol("f"): problem.objective})
    zeros = {sp.Symbol(name): sp.S.Zero for name in names}
    side, terms = _sign(formula.xreplace(zeros), problem.sense.sign * problem.objective), {}
    for name in names:
        factor = formula.diff(sp.Symbol(name))
        signs = [(k, side * _sign(factor, each.function)) for k, each in enumerate(problem.constraints)]
        if len(fits := [each for each in signs if each[1]]) != 1:
            return None
        terms[name] = fits[0]
    return Lagrangian(problem, formula, terms)


def with_usual_letters(written: ExerciseText, problem: Problem) -> tuple[ExerciseText, dict[int, int]]:
    """With λ, μ, ν for the letters that the Lagrangian gives its multipliers, and the table that turns them back."""
    known = {letter for each in (*problem.variables, *problem.constants) for letter in each.name}
    free = [each for each in _USUAL_LETTERS if each not in written.text]
    for text in _definitions(written.claims) if problem.constraints else ():
        bare = re.sub(rf"sqrt|exp|ln|log|{NAME}", " ", _OBJECTIVE.sub(" ", text))
        own = [each for each in dict.fromkeys(bare) if each.isalpha() and each not in known]
        if not 0 < len(own) <= len(free):
            continue
        typed, usual = "".join(own), "".join(free[: len(own)])
        renamed = _renamed(written.text, str.maketrans(typed, usual), known | {*own})
        claims = [
            claim
            for claim in read_answers(renamed).claims
            if {*usual} & {*claim.name} or any(overlap(claim.span, each.span) for each in written.claims)
        ]
        if lagrangian_in(claims, problem):
            return replace(written, text=renamed, claims=claims), str.maketrans(usual, typed)
    return written, {}


def _renamed(text: str, table: Mapping[int, int], letters: set[str]) -> str:
    """Letter for letter, so that spans hold. Only beside a sign or a number, since `a` and `by` are words too."""

    def renamed(word: re.Match[str]) -> str:
        before, after = text[max(word.start() - 2, 0) : word.start()], text[word.end() : word.end() + 2]
        is_a_symbol = re.search(r"[-−+=*/] ?$|[0-9∂_]$", before) or re.match(
            r" ?[-−+=*/<>≤≥]|[()0-9₀-₉_]", after
        )
        return word[0].translate(table) if is_a_symbol and {*word[0]} <= letters | {"d"} else word[0]

    return re.sub(r"[^\W\d_₀-₉²³]+", renamed, text)
