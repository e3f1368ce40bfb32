"""Exact linear algebra on SymPy's immutable matrices."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import sympy as sp
from sympy import ImmutableMatrix as Matrix
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.sdm import SDM

from tracer.exact.matrices import ImmutableDenseMatrix, rational
from tracer.exact.numbers import coprime_scale, sign, tidy


class Singular(Exception):
    """The matrix has no inverse."""


def vector(entries: Iterable[sp.Expr]) -> Matrix:
    return matrix([[entry] for entry in entries], 1)


def matrix(rows: Iterable[Iterable[sp.Expr]], width: int) -> Matrix:
    """Keeps its width even with no row."""
    lists = [list(row) for row in rows]
    # SymPy's constructor spends four times as long finding out what the entries are.
    if all(isinstance(entry, int | sp.Rational) for row in lists for entry in row):
        domain = sp.QQ
        filled = (
            {j: sp.QQ.dtype(entry.numerator, entry.denominator) for j, entry in enumerate(row) if entry}
            for row in lists
        )
    else:
        domain = sp.EXRAW
        filled = ({j: sp.S(entry) for j, entry in enumerate(row) if entry} for row in lists)
    return _sparse({i: row for i, row in enumerate(filled) if row}, (len(lists), width), domain)


def _sparse(lines: dict[int, dict[int, Any]], shape: tuple[int, int], domain: Any) -> Matrix:
    """From the non-zero entries of each non-zero row. SymPy's constructor would check every index."""
    entries = SDM({}, shape, domain)
    entries.update(lines)
    return ImmutableDenseMatrix._fromrep(DomainMatrix.from_rep(entries))


def _of(entries: DomainMatrix) -> Matrix:
    return ImmutableDenseMatrix._fromrep(entries.to_sparse())


@cache
def identity(size: int) -> Matrix:
    return _of(DomainMatrix.eye(size, sp.QQ))


def columns(A: Matrix, indices: Sequence[int]) -> Matrix:
    return _of(A._rep.extract(range(A.rows), list(indices)))


def rows(A: Matrix, indices: Sequence[int]) -> Matrix:
    lines = A._rep.rep
    return _sparse(
        {k: lines[i] for k, i in enumerate(indices) if i in lines}, (len(indices), A.cols), A._rep.domain
    )


def is_rational(A: Matrix) -> bool:
    # The domain answers at once for the usual case; walking the entries costs as much as a pivot.
    return A._rep.domain.is_Numerical or all(entry.is_Rational for entry in A)


def neat(A: Matrix) -> Matrix:
    """Every entry in its simplest form, so that equal numbers look equal."""
    return A if is_rational(A) else A.applyfunc(tidy)


def dot(u: Matrix, v: Matrix) -> sp.Expr:
    return tidy(sp.Add(*(a * b for a, b in zip(u.flat(), v.flat(), strict=True))))


def is_zero(A: Matrix) -> bool:
    return all(sign(entry) == 0 for entry in A.flat())


def echelon(A: Matrix) -> tuple[Matrix, tuple[int, ...]]:
    """The reduced row echelon form and its pivot columns."""
    if is_rational(A):
        reduced, pivots = A.to_DM(sp.QQ).rref(method="GJ")
        return _of(reduced), tuple(pivots)
    # SymPy's own rref spends most of its time guessing which entries are zero.
    lines, found = [[tidy(entry) for entry in row] for row in A.tolist()], list[int]()
    for j in range(A.cols):
        top = len(found)
        if (i := next((i for i in range(top, A.rows) if sign(lines[i][j]) != 0), None)) is not None:
            scale = tidy(1 / lines[i][j])
            pivot_row = [sp.S.One if k == j else tidy(scale * entry) for k, entry in enumerate(lines[i])]
            lines[i] = lines[top]
            lines = [[tidy(a - row[j] * b) for a, b in zip(row, pivot_row, strict=True)] for row in lines]
            lines[top] = pivot_row
            found.append(j)
    return matrix(lines, A.cols), tuple(found)


def independent_columns(A: Matrix, order: Sequence[int] | None = None) -> list[int]:
    """A largest independent set of columns, each taken in `order` if it adds to the rank."""
    order = range(A.cols) if order is None else order
    return [order[position] for position in echelon(columns(A, order))[1]]


def inverse(A: Matrix) -> Matrix:
    size = A.rows
    reduced, pivots = echelon(A.row_join(identity(size)))
    if not A.is_square or pivots != tuple(range(size)):
        raise Singular
    return columns(reduced, range(size, 2 * size))


def solution(A: Matrix, b: Matrix) -> Matrix | None:
    """A solution of Ax = b whose free entries are zero, or None if there is none."""
    reduced, pivots = echelon(A.row_join(b))
    if A.cols in pivots:
        return None
    values = dict(zip(pivots, reduced[:, A.cols].flat(), strict=False))
    return vector(values.get(j, 0) for j in range(A.cols))


@cache
def unit(size: int, position: int) -> Matrix:
    return vector(int(k == position) for k in range(size))


def dependencies(A: Matrix) -> dict[int, dict[int, sp.Expr]]:
    """Each row that is a combination of earlier ones, with the weights of those."""
    reduced, pivots = echelon(A.T)
    return {
        row: {kept: reduced[k, row] for k, kept in enumerate(pivots) if reduced[k, row] != 0}
        for row in range(A.rows)
        if row not in pivots
    }


def kernel(A: Matrix) -> Matrix:
    """Its columns are a basis of the solutions of Ah = 0, in whole numbers where they can be."""
    reduced, pivots = echelon(A) if A.rows else (A, ())
    basis = []
    for j in (j for j in range(A.cols) if j not in pivots):
        entries = {j: sp.S.One} | {pivot: -reduced[k, j] for k, pivot in enumerate(pivots)}
        scale = coprime_scale(entries.values())
        basis.append([scale * entries.get(k, 0) for k in range(A.cols)])
    return matrix(basis, A.cols).T


def pivoted(A: Matrix, r: int, c: int) -> Matrix:
    """Row operations that turn column c into the unit column of row r."""
    if not A._rep.domain.is_Numerical:
        row = neat(A[r, :] / A[r, c])
        return neat(A - (A[:, c] - unit(A.rows, r)) * row)
    # On the sparse rows themselves, which leaves alone those that do not change.
    lines = dict(A._rep.convert_to(sp.QQ).rep)
    pivot = lines[r][c]
    pivot_row = {j: entry / pivot for j, entry in lines[r].items()}
    for i, line in lines.items():
        if i != r and (factor := line.get(c)) is not None:
            lines[i] = line = dict(line)
            for j, entry in pivot_row.items():
                if changed := (line[j] - factor * entry if j in line else -factor * entry):
                    line[j] = changed
                else:
                    del line[j]
    lines[r] = pivot_row
    return _sparse({i: line for i, line in lines.items() if line}, A.shape, sp.QQ)


def column(A: Matrix, j: int) -> list[sp.Expr]:
    """As `A[:, j].flat()`, without building a matrix."""
    if not A._rep.domain.is_Numerical:
        return A[:, j].flat()
    lines, j = A._rep.rep, j % A.cols
    entries = (lines.get(i, {}).get(j) for i in range(A.rows))
    return [sp.S.Zero if entry is None else rational(entry) for entry in entries]


def printed(A: Matrix, fraction: Callable[[int, int], str]) -> list[list[str]] | None:
    """Each entry p/q as `fraction(p, q)` writes it. None unless all are rational."""
    if not A._rep.domain.is_Numerical:
        return None
    lines = [["0"] * A.cols for _ in range(A.rows)]
    for i, line in A._rep.rep.items():
        cells = lines[i]
        for j, entry in line.items():
            cells[j] = fraction(int(entry.numerator), int(entry.denominator))
    return lines
