"""Finds the cuts in a text, as inequalities or as rows with a new slack, and the names of those slacks."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import sympy as sp

from tracer.marking.answers.readings import Answer
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.claim import Claim, Heading, overlap, span_of
from tracer.marking.claims.headings import heading_of
from tracer.marking.claims.sentences import inequalities_in
from tracer.marking.claims.typography import plain_text
from tracer.marking.context import Context
from tracer.marking.readers.steps import StepsReader
from tracer.marking.tableaux.dictionaries import NEXT_LINE, equation_of, linear_terms
from tracer.marking.tableaux.layouts import Naming
from tracer.marking.tableaux.slack_names import Columns
from tracer.marking.tableaux.typed import RHS, TypedTableau, is_objective, tableaux_of, variable_name

_CUT = re.compile(r"(?i)\b(?:cut|coupe|gomor\w+|troncature)\b")
_A_CASE = re.compile(r"(?i)\b(?:or|ou|if|si|either|soit|case|cas)\b")
_SOURCE = re.compile(r"(?i)\bsource\b")


class CutsReader(StepsReader):
    @staticmethod
    def suits(context: Context) -> bool:
        return bool(context.columns.cut_slacks)

    @cached_property
    def _cuts(self) -> "_WrittenCuts":
        return _WrittenCuts(self.written.claims, self.text, self.context.columns, self.height)

    def answers_in(self, claims: Sequence[Claim]) -> Iterator[Answer]:
        for passage, cut in self._cuts.passages:
            yield from super().answers_in(passage)
            yield from filter(None, [cut])

    def namings(self, names: Sequence[str], tableaux: Sequence[TypedTableau]) -> Iterable[Naming]:
        return map(self._cuts.named, super().namings(self._cuts.of_the_relaxation(names), tableaux))


class _WrittenCuts:
    """`passages` has the claims up to each cut, with that cut if it is stated."""

    def __init__(self, claims: Sequence[Claim], text: str, columns: Columns, height: int) -> None:
        self.columns, self.height = columns, height
        self.slacks: list[str] = []
        self._seen: set[str] = set()
        self._has_tableau = False
        stated = list(_inequalities(text, {each.heading.exercise for each in claims} or {1}))
        kept = [
            each
            for each in claims
            if each.table or not any(overlap(each.span, cut.claim.span) for cut in stated)
        ]
        parts: list[Claim | Answer] = [*kept, *stated]
        parts.sort(key=lambda each: (each.claim if isinstance(each, Answer) else each).span)
        self.passages: list[tuple[list[Claim], Answer | None]] = []
        waiting: list[Claim] = []
        for k, part in enumerate(parts):
            count = len(self.slacks)
            found = part if isinstance(part, Answer) else self._read(part, parts[max(k - 1, 0) : k + 2])
            if isinstance(found, Answer):
                self._seen |= (found.cut or {}).keys() - {RHS}
                found.claim = _unnumbered(found.claim)
                self._close(waiting, found, count)
                waiting = []
            else:
                # A dictionary that is written again with its new row begins at a blank line.
                start = text.rfind("\n\n", 0, found.span[0]) if len(self.slacks) > count else len(text)
                if len(again := [each for each in waiting if each.span[0] > start]) >= height:
                    self._close(waiting[: -len(again)], None, count)
                    waiting = again
                waiting.append(found)
        self._close(waiting, None, len(self.slacks))

    def _close(self, claims: list[Claim], cut: Answer | None, slacks: int) -> None:
        """Once there are `slacks`, a heading parts two dictionaries and numbers nothing."""
        if slacks:
            groups = groupby(claims, lambda claim: claim.heading)
            self.passages += [(list(map(_unnumbered, group)), None) for _, group in groups]
        self.passages.append(([] if slacks else claims, cut))

    def of_the_relaxation(self, names: Sequence[str]) -> list[str]:
        """The `names` of other variables than the slacks of the cuts, with those that only a cut uses."""
        used = (
            name for _, cut in self.passages if cut for name in cut.cut or () if not names and name != RHS
        )
        later = {variable_name(each.name) for each in self.columns.cut_slacks} - self._seen
        return [name for name in (*names, *used) if name not in (*self.slacks, *later)]

    def named(self, naming: Naming) -> Naming:
        """With the slacks of the cuts."""
        run = self.columns.cut_slacks
        usual = {name: s for s in run if (name := variable_name(s.name)) not in self._seen}
        return {**usual, **naming, **dict(zip(self.slacks, run, strict=False))}

    def _read(self, claim: Claim, around: Sequence[Claim | Answer]) -> Claim | Answer:
        if claim.table:
            self._read_table(claim)
        if claim.table or not (found := equation_of(claim)) or len(found.cells) < 3:
            return claim
        terms = {str(name): -cell.value if name == RHS else cell.value for name, cell in found.cells.items()}
        new = [name for name in terms if name not in (*self._seen, RHS) and self._is_variable(name)]
        is_past_phase_one = (
            self._has_tableau or not self.columns.kinds[3] or not all(c.is_Integer for c in terms.values())
        )
        is_cut = len(new) == 1 and self._knows_all and is_past_phase_one
        self._seen.update(new)
        self.slacks += new * is_cut
        if is_cut and (claim.lead or not any(_is_next_row(claim, each) for each in around)):
            return Answer(claim, {"cut": Strength.SURE}, cut=terms, slack=new[0])
        basic = next(iter(terms))
        if _SOURCE.search(claim.lead) and terms[basic] == 1 and self._is_variable(basic):
            return Claim(claim.span, claim.heading, ("source",), (basic,))
        return claim

    @property
    def _knows_all(self) -> bool:
        return len(self._seen) >= len(self.columns.own) + len(self.columns.kinds[0])

    def _is_variable(self, name: str) -> bool:
        return name in self.columns.own_names or (bool(name) and not is_objective(name))

    def _read_table(self, claim: Claim) -> None:
        assert claim.table
        for typed, _ in tableaux_of(claim.table, self.columns.own_names, self.height, claim.span):
            body = [row.label for row in typed.rows if not row.label or self._is_variable(row.label)]
            labels = [variable_name(label) for label in body if label]
            # The labels of a full tableau are among its columns, or name no variable.
            names = [
                *typed.names,
                *(labels if len(typed.names) < len(self.columns.own) + self.height else ()),
            ]
            new = [name for name in dict.fromkeys(names) if name not in self._seen]
            more = len(body) - self.height
            if typed.names and (more > 0 or self.slacks):
                self.slacks += new if self._knows_all else new[len(new) - more :]
            self._seen.update(new)
            self._has_tableau = True


def _is_next_row(claim: Claim, other: Claim | Answer) -> bool:
    """Are they two rows of a dictionary?"""
    if (
        other is claim
        or isinstance(other, Answer)
        or not (found := equation_of(other))
        or not found.is_solved
    ):
        return False
    gap = max(claim.span[0] - other.span[1], other.span[0] - claim.span[1])
    return gap < NEXT_LINE and claim.name.isalnum() and not (other.lead and other.span > claim.span)


def _unnumbered(claim: Claim) -> Claim:
    """After a cut, some number their tableaux on and some start again."""
    heading = claim.heading
    path = heading.path if heading.path and heading.path[0].startswith(("cut", "result")) else ()
    return replace(claim, heading=Heading(heading.exercise, path=path, concludes=heading.concludes))


def _inequalities(text: str, exercises: set[int]) -> Iterator[Answer]:
    heading, above = Heading(), ""
    for line in plain_text(text).split("\n"):
        line = line[:1000].strip()
        if opened := heading_of(line.text[:200], heading):
            heading, line = opened[0], line[opened[1] :]
        for small, large in inequalities_in(line) if heading.exercise in exercises else ():
            if terms := _difference(linear_terms(large.text), linear_terms(small.text)):
                is_named = _CUT.search(line.text) or (_CUT.search(above) and above.endswith(":"))
                is_case = _A_CASE.search(line.text) and not is_named
                strength = Strength.WEAK if is_case else Strength.SURE if is_named else Strength.USUAL
                span = span_of(small, large)
                yield Answer(Claim(span, heading, sides=(text[slice(*span)],)), {"cut": strength}, cut=terms)
        above = line.text or above


def _difference(
    large: Mapping[str, sp.Expr] | None, small: Mapping[str, sp.Expr] | None
) -> dict[str, sp.Expr] | None:
    """None for what can be no cut, as x3 ≥ 0."""
    if not large or not small:
        return None
    terms = {name: large.get(name, sp.S.Zero) - small.get(name, sp.S.Zero) for name in {**large, **small}}
    is_sign = len(terms) == 2 and terms[RHS] == 0 and sum(terms.values()) == 1
    return terms if len(terms) > 1 and not is_sign and all(c.is_Rational for c in terms.values()) else None
