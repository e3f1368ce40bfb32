"""Writes out what is said of a vector of variables: xᵀQx, cᵀx, Ax ≤ b and ‖x‖².

LaTeX's matrices arrive as ⟪1¦2‡3¦4⟫. What cannot be written out with certainty is refused.
"""

import re

from tracer.errors import InputError
from tracer.reading.syntax.commands import MATRIX_CELL, MATRIX_CLOSE, MATRIX_OPEN, MATRIX_ROW
from tracer.reading.syntax.pieces import Piece

MAX_SIZE = 12

Rows = list[list[str]]

_T = r"(?: *(?:\^ *\(? *[Tᵀt] *\)|\^ *[Tᵀt]|ᵀ))"
_ENTRY = r" *-? *(?:[0-9.]+(?:/[0-9]+)?|\([0-9]+/[0-9]+\)) *"
_MATRIX = rf"{MATRIX_OPEN}[^{MATRIX_OPEN}{MATRIX_CLOSE}]*{MATRIX_CLOSE}"
_DATA = rf"(?:{_MATRIX}|\({_ENTRY}(?:,{_ENTRY})+\)){_T}?"
_GIVEN = re.compile(
    rf"(?:\b(?:where|with|and|où|avec|et) +)?(?<![\w^])([A-Za-w]) *= *({_DATA})(?= *(?:[,.;\n]|$|and\b|et\b| ))"
)
_NORM = re.compile(
    r"(?:‖|\|\|)([^‖|\n]{1,400})(?:‖|\|\|)(_\{?2\}?)?( *(?:\^ *(?:2|\(2\))(?![0-9.])|²))?(_\{?2\}?)?(?!_)"
)
_ON_THE_LEFT = re.compile(
    r"(?:(?<=[-+=(])|(?<=/2\))|(?<=min)|(?<=max)) *(?:\^(?:[tT]|\([tT]\))|ᵗ) *([A-Za-z])"
)
_X = r"x(?![\w(]| *\^| *[²³])"
_MEND = "Write each row out, or give the data as the keys `c`, `A`, `b` and `Q`."


def with_vectors_written_out(plain: Piece, notices: list[str]) -> Piece:
    if not re.search(rf"{MATRIX_OPEN}|‖|\|\|x[^|]*\|\|", plain.text):
        return plain
    written = plain.sub(" {3,}", "  ").sub(_ON_THE_LEFT, r" \1ᵀ ").sub(_NORM, _norm_of_a_tuple)
    if MATRIX_OPEN in written.text or _NORM.search(written.text):
        written = _Vector(_with_data_in_place(written), notices).written_out()
    if (position := written.text.find(MATRIX_OPEN)) >= 0:
        raise written.error("this matrix cannot be read with certainty", _MEND, position)
    return written


def _norm_of_a_tuple(found: re.Match[str]) -> str:
    inner = re.fullmatch(r" *\(([^()]*[a-z][^()]*)\) *", found[1])
    if not inner or "," not in inner[1] or re.search("[0-9],[0-9]", inner[1]):
        return found[0]
    return _norm(inner[1].split(","), is_squared=bool(found[3]))


def _norm(entries: list[str], *, is_squared: bool) -> str:
    return f" {'sqrt' * (not is_squared)}({' + '.join(f'({each})^2' for each in entries)})"


def _with_data_in_place(plain: Piece) -> Piece:
    """`Q = matrix` gives way to the matrix, wherever Q stands."""
    given = [(found[1], found[2]) for found in _GIVEN.finditer(plain.text)]
    data, rest = dict(given), plain.sub(_GIVEN, "")
    if not data or len(data) < len(given):
        return plain
    names = re.compile(
        rf"(?:(?<![^\W\d]|[_.])|(?<=\^[Tt])|(?<=ᵀ))(?<!\^)([{''.join(data)}])(?=ᵀ|x?(?![\w.(])|x?\.(?!\w))"
    )
    used = names.findall(rest.text)
    if {*used} != {*data} or len(used) > 4 * MAX_SIZE:
        return plain
    # The transposition of a column that was typed as a row changes nothing to a scalar product.
    return rest.sub(names, lambda m: _typed(_rows(data[m[1]])))


def _rows(text: str) -> Rows:
    body = re.sub(rf"{_T}$", "", text)
    if body[0] == MATRIX_OPEN:
        rows = [row.split(MATRIX_CELL) for row in body[1:-1].split(MATRIX_ROW) if row.strip()]
    else:
        rows = [body[1:-1].split(",")]
    is_whole = len({*map(len, rows)}) == 1 and all(cell.strip() for row in rows for cell in row)
    if not is_whole:
        return []
    return rows if body == text else [list(column) for column in zip(*rows, strict=True)]


def _typed(rows: Rows) -> str:
    return MATRIX_OPEN + MATRIX_ROW.join(map(MATRIX_CELL.join, rows)) + MATRIX_CLOSE


def _entries(text: str) -> list[str]:
    """Those of a row or of a column."""
    rows = _rows(text)
    return [cell for row in rows for cell in row] if rows and 1 in (len(rows), len(rows[0])) else []


class _Vector:
    """The text of a problem in x = (x1, ..., xn)."""

    def __init__(self, plain: Piece, notices: list[str]) -> None:
        self.plain = plain
        self.x = [f"x{j + 1}" for j in range(self._size(notices))]

    def _size(self, notices: list[str]) -> int:
        text = self.plain.text
        spaces = re.findall(r"(?:(?<![\w,] )(?<![\w,])x *∈|: ) *R(?:_\{?\+\}?)?\^?\(?([0-9]+|[²³])", text)
        sizes = {int(each.translate(str.maketrans("²³", "23"))) for each in spaces}
        factors = (_rows(each) for each in re.findall(rf"({_MATRIX}{_T}?) *\*? *{_X}", text))
        sizes |= {len(rows[0]) for rows in factors if rows and len(rows[0]) > 1}
        named = {int(each) for each in re.findall(r"(?<![^\W\d])x_?\{?([0-9]{1,3})", text.translate(_BELOW))}
        if not sizes and len(named) > 1 and named == {*range(1, len(named) + 1)}:
            notices.append(f"{self.plain.place}: `x` is read as a vector of {len(named)} entries.")
            sizes = {len(named)}
        size = max(sizes, default=0)
        return size if len(sizes) == 1 and size <= MAX_SIZE and named <= {*range(1, size + 1)} else 0

    def written_out(self) -> Piece:
        if not self.x:
            return self.plain
        own, times = rf"(?<![^\W\d]|_)x{_T} *", r" *\*? *"
        plain = self.plain.sub(_NORM, self._norm)
        plain = plain.sub(rf"{own}({_MATRIX}{_T}?){times}{_X}", self._quadratic)
        plain = plain.sub(rf"{own}{_X}", _norm(self.x, is_squared=True))
        plain = plain.sub(
            rf"(?m)(?:^|(?<=[,;.:] )|(?<=  )|(?<=\bto )) *({_MATRIX}{_T}?){times}x *([<>]?=|[≤≥]) *({_DATA})(?= *(?:[,.;]|$| ))",
            self._system,
        )
        plain = plain.sub(rf"{own}({_DATA})(?! *{_X})", self._scalar_product)
        plain = plain.sub(rf"(?<![\w)ᵀ{MATRIX_CLOSE}])({_DATA}){times}{_X}", self._scalar_product)
        self._check_no_vector_left(plain)
        return plain

    def _product(self, row: list[str]) -> str:
        return " + ".join(f"({a})*{x}" for a, x in zip(row, self.x, strict=True))

    def _fits(self, rows: Rows) -> bool:
        return bool(rows) and len(rows[0]) == len(self.x)

    def _quadratic(self, found: re.Match[str]) -> str:
        Q = _rows(found[1])
        if not self._fits(Q) or len(Q) != len(self.x):
            return found[0]
        terms = (
            f"({q})*{x}*{y}"
            for row, x in zip(Q, self.x, strict=True)
            for q, y in zip(row, self.x, strict=True)
        )
        return f" ({' + '.join(terms)})"

    def _scalar_product(self, found: re.Match[str]) -> str:
        entries = _entries(found[1])
        return f" ({self._product(entries)})" if self._fits([entries]) else found[0]

    def _system(self, found: re.Match[str]) -> str:
        A, b = _rows(found[1]), _entries(found[3])
        if not self._fits(A) or len(A) != len(b):
            return found[0]
        return "".join(f"\n{self._product(row)} {found[2]} {end}\n" for row, end in zip(A, b, strict=True))

    def _norm(self, found: re.Match[str]) -> str:
        inner = re.fullmatch(rf" *({_MATRIX})? *x *(?:([-+]) *({_DATA}))? *", found[1])
        if not inner or (inner[1] and not self._fits(_rows(inner[1]))):
            return found[0]
        entries = [self._product(row) for row in _rows(inner[1])] if inner[1] else self.x
        if inner[3]:
            if len(shifts := _entries(inner[3])) != len(entries):
                return found[0]
            entries = [f"{each} {inner[2]} ({shift})" for each, shift in zip(entries, shifts, strict=True)]
        return _norm(entries, is_squared=bool(found[3]))

    def _check_no_vector_left(self, plain: Piece) -> None:
        """Beside its entries, x would pass for one more variable."""
        if re.search(f"[‖{MATRIX_OPEN}]", plain.text):
            return
        allowed = r"[A-Za-z] ?\(x\) *:?=|_ *[({]?x\b|(?<![-+*/] )(?<![-+*/\w)])x *(?:∈|[<>]=|[≤≥])"
        blanked = re.sub(allowed, lambda m: " " * len(m[0]), plain.text)
        if found := re.search(r"(?<![^\W\d]|_)x(?![\w₀-₉])", blanked):
            raise InputError("`x` is a vector, and is used here as a number", _MEND, plain.at(found.start()))


_BELOW = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
