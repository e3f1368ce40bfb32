"""Reads linear equations, and gathers those that are the rows of one dictionary."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

import sympy as sp

from tracer.errors import InputError
from tracer.exact.function import affine_parts
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.values import MASK, PARAMETER, Cell, most_places
from tracer.marking.tableaux.typed import RHS, Row, TypedTableau, is_objective, variable_name
from tracer.methods.linear.tableaux.tableau import BIG_M
from tracer.reading.syntax.expressions import parse_number

# The most characters between two rows.
NEXT_LINE = 12
_TERM_NAME = re.compile(r"(?<![^\W\d])M?((?:[Ss](?=[Gg][0-9]))?[^\W\d]_?\{?[0-9]{0,2}\}?'{0,2})")


@lru_cache(maxsize=4096)
def linear_terms(text: str) -> dict[str, sp.Expr] | None:
    """The coefficient of each name, and the constant under RHS."""
    text = re.sub(f"{MASK}+", " § ", text)
    if len(text) > 400 or re.search(r"[^\W\d_]{3}|[,;] |[\[<>^²]", text):
        return None
    names: dict[str, sp.Symbol] = {}

    def renamed(found: re.Match[str]) -> str:
        if found[0] == "M":
            return " M "
        symbol = names.setdefault(variable_name(found[1]), sp.Symbol(f"v{len(names)}", real=True))
        return f" {'M ' * (found[0] != found[1])}{symbol} "

    plain = re.sub(" +", " ", _TERM_NAME.sub(renamed, text))
    with suppress(InputError):
        known = {"M": BIG_M, "t": PARAMETER, **{symbol.name: symbol for symbol in names.values()}}
        expr = parse_number(plain.replace("§", "t"), known)
        if parts := affine_parts(sp.expand(expr), tuple(names.values())) if names else ([], expr):
            return {**dict(zip(names, parts[0], strict=True)), RHS: parts[1]}
    return None


def equation_of(claim: Claim) -> Row | None:
    """A linear equation as a row."""
    left = linear_terms(re.sub(r"^\([0-9]\) +", "", claim.name)) if claim.names and not claim.listed else None
    right = linear_terms(claim.value) if left else None
    if not left or not right:
        return None
    lone = [name for name in left if name != RHS]
    cells = {name: left.get(name, 0) - right.get(name, 0) for name in {**left, **right} if name != RHS}
    places = most_places(claim.value)
    typed: dict[str | int, Cell] = {
        name: Cell(sp.expand(value), places, span=claim.span)
        for name, value in (*cells.items(), (RHS, right[RHS] - left[RHS]))
    }
    is_solved = len(lone) == 1 and left[RHS] == 0
    label = lone[0] if is_solved else next((name for name in lone if name in ("z", "w", "f")), "")
    return Row(label, typed, is_solved)


def _is_same(row: Row, other: Row) -> bool:
    first, second = ({name: cell.value for name, cell in each.cells.items()} for each in (row, other))
    return first == second


class _Dictionary:
    """The rows so far, by label. `waiting` are the other claims since its first row."""

    def __init__(self, own: set[str]) -> None:
        self.own, self.is_solved = own, True
        self.rows: dict[str, Row] = {}
        self.claims: dict[str, Claim] = {}
        self.waiting: list[Claim] = []

    def add(self, row: Row, claim: Claim) -> None:
        if not (row.is_solved and is_objective(row.label)) or not self.rows:
            self.is_solved = row.is_solved
        label = row.label or str(len(self.rows))
        self.rows[label], self.claims[label] = row, claim

    def is_aside(self, row: Row, claim: Claim) -> bool:
        """As z = 9 + 3t along a ray, or a variable's value that does not stand among the rows."""
        names = {name for each in self.rows.values() for name in each.cells}
        if row.label in self.rows and self.waiting and row.cells.keys() - names:
            return True
        last = next(reversed(self.claims.values()), None)
        is_adjacent = last and not self.waiting and claim.label and claim.span[0] - last.span[1] < NEXT_LINE
        return len(row.cells) < 3 and not (is_adjacent and row.label not in self.rows)

    def ends_before(self, row: Row, claim: Claim) -> bool:
        """Mostly when a basic variable of one row stands on the right of another."""
        if not self.rows:
            return False
        basic = {label for label in self.rows if label in self.own or not is_objective(label)}
        clashes = any(
            label in row.cells or row.label in self.rows[label].cells for label in basic - {row.label}
        )
        is_other_kind = (
            row.is_solved != self.is_solved and (basic or self.waiting) and not is_objective(row.label)
        )
        # A row that a pivot or a cut leaves as it was may open the next dictionary.
        is_again = (
            len(self.rows) > 2 and row.label in list(self.rows)[:-1] and _is_same(row, self.rows[row.label])
        )
        is_headed = claim.heading != next(iter(self.claims.values())).heading
        return bool(is_headed or is_other_kind or is_again or (clashes if row.is_solved else self.waiting))

    def closed(self) -> Iterator[tuple[Claim, TypedTableau | None]]:
        if rows := tuple(self.rows.values()):
            names = dict.fromkeys(
                str(name)
                for row in rows
                for name in row.cells
                if name != RHS and (name in self.own or not (name == row.label and is_objective(row.label)))
            )
            parts = list(self.claims.values())
            span = min(each.span[0] for each in parts), max(each.span[1] for each in parts)
            yield Claim(span, parts[0].heading), TypedTableau(rows, tuple(names), True, self.is_solved)
        yield from ((each, None) for each in self.waiting)


def with_dictionaries(claims: Sequence[Claim], own: set[str]) -> Iterator[tuple[Claim, TypedTableau | None]]:
    """The rows of a dictionary make one claim."""
    current = _Dictionary(own)
    for claim in claims:
        row = equation_of(claim)
        if row and current.is_aside(row, claim):
            row = None
        if row is None:
            current.waiting.append(claim)
        if current.ends_before(row, claim) if row else claim.table or not current.rows:
            yield from current.closed()
            current = _Dictionary(own)
        if row:
            current.add(row, claim)
    yield from current.closed()
