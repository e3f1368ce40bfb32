"""Reads the column of ratios beside a tableau, once the entering variable is known."""

from collections.abc import Sequence

import sympy as sp

from tracer.marking.claims.values import Cell
from tracer.marking.tableaux.layouts import Laid
from tracer.marking.values.matching import Written, is_about
from tracer.problem.plain import plain


def _own_ratios(laid: Laid, column: int) -> list[sp.Expr | None]:
    """From the student's own cells. None where the row sets no limit."""
    return [
        b.value / a.value if a and b and a.value.is_positive and b.is_finite else None
        for a, b in ((line[column], line[-1]) for line in laid.body)
    ]


def _agreement(cells: Sequence[Cell | None], ratios: Sequence[sp.Expr | None]) -> float:
    pairs = [(cell, ratio) for cell, ratio in zip(cells, ratios, strict=False) if cell and ratio is not None]
    return sum(is_about(*pair) for pair in pairs) / len(pairs) if pairs else 0


def ratio_column(laid: Laid, entering: sp.Symbol, earlier: Sequence[sp.Expr]) -> Written | None:
    """None if it may hold other ratios: those of another column, or the `earlier` ones that led to this tableau."""
    columns = laid.slot.columns
    if entering not in columns or not any(laid.ratios):
        return None
    own = _own_ratios(laid, columns.index(entering))
    share = _agreement(laid.ratios, own)
    others = [earlier, *(_own_ratios(laid, j) for j, x in enumerate(columns) if x not in (laid.basis or ()))]
    if share < 1 and (share < 1 / 3 or any(_agreement(laid.ratios, each) > share for each in others)):
        return None
    # What stands beside a row that sets no limit is a matter of habit.
    cells = [Cell(sp.oo) if ratio is None else cell for cell, ratio in zip(laid.ratios, own, strict=True)]
    if not all(cells):
        return None
    text = ", ".join(plain(cell.value) for cell in cells if cell)
    return Written.of_vector(f"({text})", cells, is_laid=True)
