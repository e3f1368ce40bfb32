"""SymPy's immutable matrix, without its cost of making an object for every entry of every intermediate result."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sympy as sp


class ImmutableDenseMatrix(sp.ImmutableDenseMatrix):
    """It keeps the name, since SymPy hashes and prints by it."""

    _class_priority = sp.ImmutableDenseMatrix._class_priority + 1

    @classmethod
    def _fromrep(cls, rep: Any) -> "ImmutableDenseMatrix":
        made = object.__new__(cls)
        made._assumptions, made._mhash, made._rep = cls.default_assumptions, None, rep
        made._rows, made._cols = rep.shape
        return made

    @cached_property
    def _entries(self) -> tuple[sp.Expr, ...]:
        if not self._rep.domain.is_Numerical:
            return tuple(self._rep.to_sympy().to_list_flat())
        entries, width = [sp.S.Zero] * (self._rows * self._cols), self._cols
        for i, line in self._rep.rep.items():
            for j, entry in line.items():
                entries[i * width + j] = rational(entry)
        return tuple(entries)

    @cached_property
    def _args(self) -> tuple[sp.Basic, ...]:
        return sp.Integer(self._rows), sp.Integer(self._cols), sp.Tuple(*self._entries, sympify=False)

    def flat(self) -> list[sp.Expr]:
        return list(self._entries)

    def tolist(self) -> list[list[sp.Expr]]:
        return [list(self._entries[i * self._cols : (i + 1) * self._cols]) for i in range(self._rows)]

    def __iter__(self) -> Iterator[sp.Expr]:
        return iter(self._entries)


def rational(entry: Any) -> sp.Rational:
    """From FLINT's, which is in lowest terms already."""
    p, q = int(entry.numerator), int(entry.denominator)
    return sp.Integer(p) if q == 1 else sp.Rational.from_coprime_ints(p, q)
