"""SymPy's immutable matrix, without its cost of making an object for every entry of every intermediate result."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from operator import index
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.sdm import SDM

# The non-zero entries of a row, by column. Matrices share their rows, so none is ever changed.
Line = dict[int, Any]


class ImmutableDenseMatrix(sp.ImmutableDenseMatrix):
    """It keeps the name, since SymPy hashes and prints by it. Rational arithmetic is done on the sparse rows."""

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

    def __len__(self) -> int:
        return int(self._rows * self._cols)

    def __getitem__(self, key: Any) -> Any:
        if (
            type(key) is int
            and -len(self) <= key < len(self)
            and (self._cols == 1 or "_entries" in vars(self))
        ):
            return self._entries[key]
        return super().__getitem__(key)

    def __eq__(self, other: Any) -> Any:
        if _is_over_Q(self) and _is_over_Q(other):
            return bool(self.shape == other.shape and dict.__eq__(self._rep.rep, other._rep.rep))
        return super().__eq__(other)

    __hash__ = sp.ImmutableDenseMatrix.__hash__

    def _scaled(self, factor: Any) -> "ImmutableDenseMatrix":
        lines = {i: {j: factor * a for j, a in line.items()} for i, line in self._rep.rep.items() if factor}
        return sparse(lines, self.shape)

    def __neg__(self) -> Any:
        return self._scaled(-1) if _is_over_Q(self) else super().__neg__()

    def __mul__(self, other: Any) -> Any:
        if _is_over_Q(self) and isinstance(other, sp.Rational):
            return self._scaled(entry_of(other))
        if not (_is_over_Q(self) and _is_over_Q(other) and self._cols == other._rows):
            return super().__mul__(other)
        right, lines = other._rep.rep, {}
        for i, line in self._rep.rep.items():
            row: Line = {}
            for k, a in line.items():
                for j, b in right[k].items() if k in right else ():
                    row[j] = row[j] + a * b if j in row else a * b
            if row := {j: entry for j, entry in row.items() if entry}:
                lines[i] = row
        return sparse(lines, (self._rows, other._cols))

    def __rmul__(self, other: Any) -> Any:
        return self * other if isinstance(other, sp.Rational) else super().__rmul__(other)

    def __add__(self, other: Any) -> Any:
        if not (_is_over_Q(self) and _is_over_Q(other) and self.shape == other.shape):
            return super().__add__(other)
        lines = dict(self._rep.rep)
        for i, line in other._rep.rep.items():
            if row := (combined(lines.pop(i), 1, line) if i in lines else line):
                lines[i] = row
        return sparse(lines, self.shape)

    def __sub__(self, other: Any) -> Any:
        return self + -other if _is_over_Q(other) else super().__sub__(other)

    def transpose(self) -> "ImmutableDenseMatrix":
        lines: dict[int, Line] = {}
        for i, line in self._rep.rep.items():
            for j, entry in line.items():
                lines.setdefault(j, {})[i] = entry
        return sparse(lines, (self._cols, self._rows), self._rep.domain)


def _is_over_Q(other: object) -> bool:
    return type(other) is ImmutableDenseMatrix and bool(other._rep.domain.is_QQ)


def sparse(lines: dict[int, Line], shape: tuple[int, int], domain: Any = sp.QQ) -> ImmutableDenseMatrix:
    """From the non-zero rows. SymPy's constructors would check every index."""
    entries: Any = dict.__new__(SDM)
    entries.update(lines)
    entries.shape = entries.rows, entries.cols = shape
    entries.domain = domain
    rep: Any = object.__new__(DomainMatrix)
    rep.rep, rep.shape, rep.domain = entries, shape, domain
    return ImmutableDenseMatrix._fromrep(rep)


def combined(line: Line, factor: Any, other: Line) -> Line:
    """line + factor · other, for a factor that is not zero."""
    total = dict(line)
    for j, entry in other.items():
        if j not in total:
            total[j] = factor * entry
        elif changed := total[j] + factor * entry:
            total[j] = changed
        else:
            del total[j]
    return total


def entry_of(number: Any) -> Any:
    """An int or a rational, as a sparse row holds it. `rational` is the way back."""
    if type(number) is int:
        return sp.QQ.dtype(number)
    return sp.QQ.dtype(number.p) if number.q == 1 else sp.QQ.dtype(number.p, number.q)


def rational(entry: Any) -> sp.Rational:
    """From FLINT's, which is in lowest terms already."""
    return _number(index(entry.numerator), index(entry.denominator))


_number = lru_cache(maxsize=4096)(sp.Rational.from_coprime_ints)
