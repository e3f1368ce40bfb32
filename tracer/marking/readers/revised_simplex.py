"""Reads the work of the revised simplex, where a quantity often goes by its formula and reduced costs come one by one."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace

import sympy as sp

from tracer.marking.answers.gathering import members
from tracer.marking.answers.readings import Readings, value_text
from tracer.marking.answers.spellings import folded
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.values import Cell, Unreadable, read_cell
from tracer.marking.runs import Slot
from tracer.marking.tableaux.layouts import Naming
from tracer.marking.tableaux.typed import variable_name
from tracer.marking.values.matching import Written, agrees
from tracer.trace.quantity import Shape

REDUCED_COSTS = "reduced_costs"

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


@dataclass(frozen=True, eq=False)
class CostsByColumn(Claim):
    """`columns` has the number or the name of the variable of each entry."""

    columns: tuple[str, ...] = ()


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


def with_formulas(claims: Iterable[Claim], variables: Sequence[str]) -> Iterator[Claim]:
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


def cost_readings(claim: Claim, slot: Slot, basis: Sequence[sp.Symbol], naming: Naming) -> Readings:
    """As cⱼ − zⱼ and as zⱼ − cⱼ. The zeros of the basic variables may be left out."""
    text = value_text(claim)
    if not is_numeric(text):
        return {}
    try:
        text = "; ".join(claim.listed) if claim.listed and len(members(text)) == 1 else text
        grid = (
            Written.read(text, Shape.VECTOR).grids[0]
            if text[0] in "([" or ";" in text
            else [[read_cell(text)]]
        )
    except Unreadable:
        return {}
    cells = [row[0] for row in grid if row[0]]
    readings = {}
    for side in (1, -1):
        signed = [cell if side > 0 else -cell for cell in cells]
        if places := _places(claim, signed, slot, basis, naming):
            laid = {j: replace(cell, at=(j + 1,)) for j, cell in zip(places, signed, strict=True)}
            readings[side] = Written(text, [[[laid.get(j)] for j in range(len(slot.value))]], is_laid=True)
    return dict(readings.items())


def _places(
    claim: Claim, cells: Sequence[Cell], slot: Slot, basis: Sequence[sp.Symbol], naming: Naming
) -> list[int]:
    columns, others = slot.columns, [j for j, symbol in enumerate(slot.columns) if symbol not in basis]
    if isinstance(claim, CostsByColumn):
        symbols = [naming.get(variable_name(name)) for name in claim.columns]
        places = [
            int(name) - 1 if name.isdigit() else columns.index(symbol) if symbol in columns else -1
            for name, symbol in zip(claim.columns, symbols, strict=True)
        ]
        return places if all(0 <= j < len(columns) for j in places) else []
    if len(cells) == len(columns):
        return list(range(len(columns)))
    if len(cells) > len(others):
        return []
    # The leaving variable may have taken the entering one's place, and artificial ones may have gone.
    left, found = others[: len(cells)], {}
    for is_in_place in (True, False):
        for k, cell in enumerate(cells):
            fitting = [
                j for j in left if agrees(cell, slot.value[j], False) and (j == others[k] or not is_in_place)
            ]
            if fitting and k not in found:
                found[k] = left.pop(left.index(fitting[0]))
    if len(cells) < len(others) and left:
        return []
    return [found[k] if k in found else left.pop(0) for k in range(len(cells))]
