"""Brings a cut, in whichever variables it was written, to the form in which the run holds it."""

from collections.abc import Mapping

import sympy as sp

from tracer.marking.claims.values import Cell, most_places
from tracer.marking.runs import Slot
from tracer.marking.tableaux.layouts import Naming
from tracer.marking.tableaux.typed import RHS, variable_name
from tracer.marking.values.matching import Written, agrees
from tracer.methods.integer.cuts.source_row import LegalCuts


def as_cut(
    text: str, terms: Mapping[str, sp.Expr], slack: str | None, slot: Slot, naming: Naming
) -> Written | None:
    """Of Σ terms ≥ 0, or = 0 with a `slack`. None if it is no attempt to cut off the point of this step."""
    legal = slot.legal
    if not isinstance(legal, LegalCuts) or (slack and naming.get(slack) in slot.columns):
        return None
    tableau = legal.tableau
    values = {symbol: tableau.dictionary.get(symbol, symbol) for symbol in tableau.variables}
    known = {variable_name(s.name): expr.xreplace(values) for s, expr in legal.substituted.items()}
    known |= {name: values[symbol] for name, symbol in naming.items() if symbol in values} | {RHS: sp.S.One}
    if not terms.keys() <= {*known, slack} or (slack and not terms[slack]):
        return None
    side = -1 / terms[slack] if slack else 1
    spare = sp.Add(*(side * c * known[name] for name, c in terms.items() if name != slack))
    typed = [*(spare.coeff(symbol) for symbol in tableau.variables), -spare.as_coeff_Add()[0]]
    places = most_places(text)
    for cut in legal.all if typed[-1] else ():
        is_rounded = places and all(
            agrees(Cell(a, places), b, False) for a, b in zip(typed, cut, strict=True)
        )
        if is_rounded or [entry * cut[-1] / typed[-1] for entry in typed] == list(cut):
            # The wrong way round, it is still an attempt.
            return _written(text, list(cut) if typed[-1] > 0 else typed)
    return _written(text, typed) if typed[-1] > 0 else None


def _written(text: str, entries: list[sp.Expr]) -> Written:
    return Written.of_vector(text, map(Cell, entries), is_laid=True)
