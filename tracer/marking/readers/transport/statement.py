"""One thing that a student says about a transportation table."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

import sympy as sp

from tracer.marking.claims.claim import Span, span_of
from tracer.marking.claims.values import Cell, Unreadable, read_cell
from tracer.reading.syntax.pieces import Piece

_TERM = r"(?:[0-9]{1,3}(?:[ ,][0-9]{3})+(?![0-9.,/])|[0-9]{1,15}(?:[.,/][0-9]{1,15})?)(?: ?\*?M\b)?|M\b"
NUMBER = rf"(?:[-+] ?)?(?:{_TERM})(?: ?[-+*×] ?(?:{_TERM}))*"
EPSILON = r"(?:[εϵ]|\beps(?:ilon)?\b)"


class Kind(StrEnum):
    """In the order of an iteration. `CELLS` are values in cells, which may be amounts or reduced costs."""

    BASIS = "basis"
    POTENTIALS = "potentials"
    REDUCED = "reduced_costs"
    ENTERING = "entering"
    THETA = "theta"
    LEAVING = "leaving"
    PLAN = "plan"
    COST = "cost"
    CELLS = "cells"


@dataclass
class Statement:
    """`values` are by cell, or by line for potentials (column j is ~j); a lone number has the key None.

    `name` is that of a line of the form, `step` the heading in square brackets above it, and `is_final` says that
    the words around it speak of the optimum. A line of the form that gives no values is kept as `garbled`.
    """

    kind: Kind
    values: dict[Any, Cell]
    span: Span
    name: str = ""
    step: str = ""
    is_final: bool = False
    garbled: str = ""
    zeros: set[tuple[int, int]] = field(default_factory=set)

    @property
    def numbers(self) -> dict[Any, sp.Expr]:
        return {
            key: cell.value for key, cell in self.values.items() if cell.value or self.kind is not Kind.PLAN
        }


NOTHING = Cell(sp.S.Zero)


def number_in(piece: Piece, *, groups_thousands: bool = False) -> Cell | None:
    """An ε stands for 0. A total may be written 1 250 or 1,250."""
    text = re.sub(rf" ?[-+]? ?{EPSILON}", "", piece.text).strip().replace("×", "*") or "0"
    if groups_thousands:
        text = re.sub(r"(?<=[0-9])[ ,](?=[0-9]{3}\b)", "", text)
    with suppress(Unreadable):
        cell = read_cell(text.removeprefix("+"))
        return None if cell.value.is_infinite else replace(cell, span=span_of(piece))
    return None
