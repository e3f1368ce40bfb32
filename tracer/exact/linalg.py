"""Exact linear algebra on SymPy's immutable matrices."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import chain
from operator import index

import sympy as sp
from sympy import ImmutableMatrix as Matrix
from sympy.polys.matrices import DomainMatrix
from sympy.polys.matrices.sdm import sdm_irref

from tracer.exact.matrices import ImmutableDenseMatrix, Line, combined, entry_of, rational, sparse
from tracer.exact.numbers import coprime_scale, sign, tidy

_ZERO = sp.S.Zero
_RATIONALS = frozenset(map(type, (0, *map(sp.Rational, (0, 1, -1, 2, "1/2", "1/3")))))


class Singular(Exception):
    """The matrix has no inverse."""


def vector(entries: Iterable[sp.Expr]) -> Matrix:
    listed = list(entries)
    if _RATIONALS.issuperset(map(type, listed)):
        return sparse(
            {i: {0: entry_of(a)} for i, a in enumerate(listed) if a is not _ZERO and a}, (len(listed), 1)
        )
    return matrix([[entry] for entry in listed], 1)


def matrix(rows: Iterable[Iterable[sp.Expr]], width: int) -> Matrix:
    """Keeps its width even with no row."""
    lists = [list(row) for row in rows]
    # SymPy's constructor spends four times as long finding out what the entries are.
    if _RATIONALS.issuperset(map(type, chain.from_iterable(lists))):
        domain = sp.QQ
        filled = ({j: entry_of(a) for j, a in enumerate(row) if a is not _ZERO and a} for row in lists)
    else:
        domain = sp.EXRAW
        filled = ({j: sp.S(entry) for j, entry in enumerate(row) if entry} for row in lists)
    return sparse({i: row for i, row in enumerate(filled) if row}, (len(lists), width), domain)


def _of(entries: DomainMatrix) -> Matrix:
    return ImmutableDenseMatrix._fromrep(entries.to_sparse())


@cache
def identity(size: int) -> Matrix:
    return _of(DomainMatrix.eye(size, sp.QQ))


def columns(A: Matrix, indices: Sequence[int]) -> Matrix:
    places = [(k, range(A.cols)[j]) for k, j in enumerate(indices)]
    lines = ((i, {k: line[j] for k, j in places if j in line}) for i, line in A._rep.rep.items())
    return sparse({i: line for i, line in lines if line}, (A.rows, len(places)), A._rep.domain)


def rows(A: Matrix, indices: Sequence[int]) -> Matrix:
    lines = A._rep.rep
    return sparse(
        {k: lines[i] for k, i in enumerate(indices) if i in lines}, (len(indices), A.cols), A._rep.domain
    )


def beside(A: Matrix, B: Matrix) -> Matrix:
    """As `A.row_join(B)`."""
    if not (A._rep.domain.is_QQ and B._rep.domain.is_QQ):
        return A.row_join(B)
    lines = dict(A._rep.rep)
    for i, line in B._rep.rep.items():
        lines[i] = lines.get(i, {}) | {A.cols + j: entry for j, entry in line.items()}
    return sparse(lines, (A.rows, A.cols + B.cols))


def _rational_lines(A: Matrix) -> dict[int, Line]:
    return dict((A._rep if A._rep.domain.is_QQ else A.to_DM(sp.QQ)).rep)


def is_rational(A: Matrix) -> bool:
    # The domain answers at once for the usual case; walking the entries costs as much as a pivot.
    return A._rep.domain.is_Numerical or all(entry.is_Rational for entry in A)


def neat(A: Matrix) -> Matrix:
    """Every entry in its simplest form, so that equal numbers look equal."""
    return A if is_rational(A) else A.applyfunc(tidy)


def dot(u: Matrix, v: Matrix) -> sp.Expr:
    return tidy(sp.Add(*(a * b for a, b in zip(u.flat(), v.flat(), strict=True))))


def is_zero(A: Matrix) -> bool:
    return not A._rep.rep or all(sign(entry) == 0 for entry in A.flat())


def echelon(A: Matrix) -> tuple[Matrix, tuple[int, ...]]:
    """The reduced row echelon form and its pivot columns."""
    if is_rational(A):
        reduced, pivots, _ = sdm_irref(_rational_lines(A))
        return sparse(reduced, A.shape), tuple(pivots)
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
    reduced, pivots = echelon(beside(A, identity(size)))
    if not A.is_square or pivots != tuple(range(size)):
        raise Singular
    return columns(reduced, range(size, 2 * size))


def solution(A: Matrix, b: Matrix) -> Matrix | None:
    """A solution of Ax = b whose free entries are zero, or None if there is none."""
    reduced, pivots = echelon(beside(A, b))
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
    lines = _rational_lines(A)
    pivot = lines[r][c]
    pivot_row = {j: entry / pivot for j, entry in lines[r].items()}
    for i, line in lines.items():
        if i != r and (factor := line.get(c)) is not None:
            lines[i] = combined(line, -factor, pivot_row)
    lines[r] = pivot_row
    return sparse({i: line for i, line in lines.items() if line}, A.shape, sp.QQ)


def column(A: Matrix, j: int) -> list[sp.Expr]:
    """As `A[:, j].flat()`, without building a matrix."""
    if not A._rep.domain.is_Numerical:
        return A[:, j].flat()
    if A.cols == 1:
        return A.flat()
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
            cells[j] = fraction(index(entry.numerator), index(entry.denominator))
    return lines
