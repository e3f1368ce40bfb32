"""Reads the answers of analytic exercises: sets of points or numbers in any order, formulas, yes or no."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import sympy as sp

from tracer.errors import InputError
from tracer.exact.linalg import vector
from tracer.marking.claims.fates import fate_of
from tracer.marking.claims.tuples import MOST_SIGNS, signed
from tracer.marking.claims.values import Cell, Unreadable, cleaned, is_nothing, read_cell, unwrapped
from tracer.marking.claims.words import unaccented
from tracer.marking.runs import Slot
from tracer.methods.integer.tree.nodes import Fate
from tracer.reading.syntax.expressions import parse_number
from tracer.trace.quantity import Shape

Agrees = Callable[[Cell, sp.Expr], bool]

_WORDS = dict.fromkeys(("yes", "y", "true", "oui", "vrai"), "yes") | dict.fromkeys(
    ("no", "n", "false", "non", "faux"), "no"
)


def read_analytic(text: str, slot: Slot, agrees: Agrees) -> Any:
    """Whatever agrees with the slot's value becomes that value, so that equal answers compare equal."""
    shape = slot.quantity.shape
    if shape is Shape.YES_OR_NO:
        if (word := _WORDS.get(unaccented(text).lower().strip(" .!"))) is None:
            raise Unreadable
        return word
    if shape is Shape.FATE:
        if (fate := fate_of(text)) not in list(Fate):
            raise Unreadable
        return fate
    if shape is Shape.FORMULAS:
        return _formulas(cleaned(text), slot)
    own = [list(member) if shape is Shape.POINTS else [member] for member in slot.value]
    known, others = set(), []
    for cells in [] if is_nothing(text) else _members(cleaned(text), slot):
        same = [
            k for k, values in enumerate(own) if len(values) == len(cells) and all(map(agrees, cells, values))
        ]
        known.update(same)
        if not same:
            others.append(vector(cell.value for cell in cells) if shape is Shape.POINTS else cells[0].value)
    return (*(slot.value[k] for k in sorted(known)), *dict.fromkeys(others))


def _parts(text: str) -> list[str]:
    """Split outside all brackets: at semicolons if there is one, and else at commas."""
    depth, outer = 0, ""
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        outer += character if depth == 0 else "_"
    marks = r"[;\n]|\b(?:and|et|or|ou)\b" + ("" if ";" in outer else "|,")
    cuts = [(0, 0), *(found.span() for found in re.finditer(marks, outer)), (len(text), len(text))]
    parts = (text[a:b].strip() for (_, a), (b, _) in zip(cuts, cuts[1:], strict=False))  # noqa: RUF007
    return [part for part in parts if part]


def _members(text: str, slot: Slot) -> Iterator[list[Cell]]:
    text = re.sub(r"\\([{}])", r"\1", text).replace("\\pm", "±").replace("+/-", "±").rstrip(".")
    text = re.sub(r"(?<=\))\s+(?=\()", ",", text) if slot.quantity.shape is Shape.POINTS else text
    inner = unwrapped(text)
    is_one_point = slot.quantity.shape is Shape.POINTS and inner is not None and text[0] != "{"
    if is_one_point and any(map(unwrapped, _parts(inner or ""))):
        is_one_point = not all(unwrapped(part.lstrip("±")) for part in _parts(inner or ""))
    for member in [text] if is_one_point else _parts(text if inner is None else inner):
        if member.count("±") > MOST_SIGNS:
            raise Unreadable
        for spelling in signed(member):
            yield _cells(spelling, slot)


def _cells(text: str, slot: Slot) -> list[Cell]:
    if slot.quantity.shape is Shape.POINTS and (inner := unwrapped(text.lstrip("+-"))) is not None:
        cells = [_cell(part, slot) for part in _parts(inner)]
        return [-cell for cell in cells] if text[0] == "-" else cells
    return [_cell(text, slot)]


def _cell(text: str, slot: Slot) -> Cell:
    try:
        return read_cell(text)
    except Unreadable:
        return Cell(_formula(text, slot))


def _formula(text: str, slot: Slot) -> sp.Expr:
    names = {"e": sp.E} | {symbol.name: symbol for symbol in slot.columns}
    for stem in ("lambda", "mu"):
        # A lone multiplier may go without its number.
        numbered = [symbol for symbol in slot.columns if re.fullmatch(rf"{stem}\d+", symbol.name)]
        names = {stem: numbered[0], **names} if len(numbered) == 1 else names
    try:
        return parse_number(re.sub(r"√\s*(\w+)", r"sqrt(\1)", text).replace("√", "sqrt"), names)
    except InputError:
        raise Unreadable from None


def _formulas(text: str, slot: Slot) -> tuple[sp.Expr, ...]:
    typed = [_formula(part, slot) for part in _parts(unwrapped(text) or text)]
    if len(typed) != len(slot.value):
        return tuple(typed)
    pairs = zip(typed, slot.value, strict=True)
    return tuple(own if sp.expand(sp.numer(sp.together(own - each))) == 0 else each for each, own in pairs)
