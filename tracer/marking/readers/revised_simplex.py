"""Reads the work of the revised simplex, where a quantity often goes by its formula and reduced costs come one by one."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace

from tracer.marking.answers.readings import value_text
from tracer.marking.answers.spellings import folded
from tracer.marking.answers.yes_or_no import last_verdict
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.readers.steps import StepsReader
from tracer.marking.runs import STUDY
from tracer.marking.tableaux.layouts import Naming
from tracer.marking.tableaux.reduced_costs import REDUCED_COSTS, CostsByColumn
from tracer.marking.tableaux.typed import TypedTableau

_TRANSPOSED = re.compile(r"\^ ?\{?(?:[Tt⊤]|\\top)\}?|[ᵀᵗ⊤]|(?<=[\w}])'")
_INVERSE = r"(?:a?b[0-9]?inv)"
_INDEX = r"([a-z]?[0-9]{1,2}|[a-mo-z])"
# On folded text, where a minus sign is `minus`.
_FORMULAS = {
    "A_B_inv": rf"(?:e[0-9]?)*{_INVERSE}|(?:new|nouvelle)a?b[0-9]?inv|a?bnewinv|a?binv(?:new|[0-9])",
    "x_B": rf"{_INVERSE}b|xb[0-9]?",
    "multipliers": rf"cb[0-9]?{_INVERSE}|{_INVERSE}cb",
    "column": rf"{_INVERSE}[apn]{_INDEX}",
    REDUCED_COSTS: r"c[nd]?minus.*|.*minusc[nd]|cbar[nd]?|c[nd]bar|[rsdz]n|rd?|deltan?|[cz]jminus[cz]j",
}
_ONE_COST = re.compile(
    rf"(?:cbar|cprime|chat|rc?|delta|sigma){_INDEX}|c{_INDEX}(?:bar|prime|minus.+)|.+minusc{_INDEX}"
)
_SAYS_COSTS = re.compile(r"(?i)reduced cost|co[uû]ts? (?:r[eé]duit|margina)")


class RevisedSimplexReader(StepsReader):
    def gathered(self, claims: Iterable[Claim]) -> Iterable[Claim]:
        return super().gathered(
            _with_formulas(claims, [each.name for each in self.context.problem.variables])
        )

    def namings(self, names: Sequence[str], tableaux: Sequence[TypedTableau]) -> Iterable[Naming]:
        """Some books let a vector P3 or A3 enter, which is the third column."""
        columns = self.context.columns.all
        vectors = {f"{letter}{j}": each for letter in "pa" for j, each in enumerate(columns, 1)}
        others = [name for name in names if name not in vectors]
        if len(others) < len(names):
            yield from ({**vectors, **each} for each in super().namings(others, tableaux))
        yield from super().namings(names, tableaux)

    def read(self) -> None:
        super().read()
        for name in ("feasible", "optimal"):
            if said := last_verdict(name, self.text, *self.written.extent):
                self.enter((STUDY, name), said[1], said[0])


def _folded(text: str) -> str:
    text = re.sub(r"\^ ?[({]? ?[-−] ?1 ?[)}]?|⁻¹", "inv", _TRANSPOSED.sub("", text[:80]))
    return folded(re.sub("[-−]", "minus", text.replace("*", "")))


def _terms(claim: Claim) -> list[str]:
    return [_folded(each) for each in (*claim.names, *claim.sides) if not is_numeric(each)]


def _column(claim: Claim) -> str | None:
    """That of a single reduced cost."""
    if not is_numeric(claim.value) or len(members(claim.value)) > 1 or ";" in claim.value:
        return None
    found = next(filter(None, map(_ONE_COST.fullmatch, _terms(claim))), None)
    if found is None and _SAYS_COSTS.search(claim.sentence):
        found = re.fullmatch(rf"[cds]{_INDEX}", _folded(claim.name))
    return found and next(filter(None, found.groups()))


def _renamed(claim: Claim, variables: Sequence[str]) -> Claim:
    if not is_numeric(claim.value) or not claim.names or claim.name in variables:
        return claim
    terms = _terms(claim)
    for name, pattern in _FORMULAS.items():
        if claim.label != name and any(re.fullmatch(pattern, term) for term in terms):
            return replace(claim, names=(name,), label="")
    bare = _TRANSPOSED.sub("", claim.name)
    return claim if bare == claim.name else replace(claim, names=(bare,), label="")


def _with_formulas(claims: Iterable[Claim], variables: Sequence[str]) -> Iterator[Claim]:
    """Each under the name of the quantity that its formula gives. A run of reduced costs makes one claim."""
    group: dict[str, Claim] = {}
    for claim in [*claims, None]:
        column = _column(claim) if claim else None
        first = next(iter(group.values()), None)
        is_aside = claim and not column and not claim.names and is_numeric(claim.value) and not claim.table
        if first and is_aside:
            continue
        if first and (not claim or not column or claim.heading != first.heading):
            own = {each.name: getattr(first, each.name) for each in fields(Claim)}
            span = (first.span[0], list(group.values())[-1].span[1])
            values = f"({'; '.join(map(value_text, group.values()))})"
            whole = CostsByColumn(**own, columns=tuple(group))
            yield replace(whole, span=span, names=(REDUCED_COSTS,), sides=(values,), listed=(), label="")
            group = {}
        if claim and column:
            group.setdefault(column, claim)
        elif claim:
            yield _renamed(claim, variables)
