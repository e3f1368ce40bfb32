"""Reads the value on an answer's line: a number, a vector, a matrix, variables or constraints."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import sympy as sp

from tracer.errors import InputError
from tracer.methods.linear.tableaux.tableau import BIG_M
from tracer.problem.model import FreeParameter
from tracer.reading.syntax.expressions import parse_number
from tracer.reading.syntax.tokens import canonical_name

# A letter that nobody types. It is put in place of the parameter of an exercise that has one.
MASK, PARAMETER = "Ŧ", FreeParameter("t", real=True)
_CONSTANTS = {"M": BIG_M, "e": sp.E, "E": sp.E}
_NOTHING = re.compile(r"(?i)none|nothing|no|empty|aucune?|rien|vide|∅|ø|\\emptyset|[-–—/]+|[({\[]\s*[)}\]]")
_INFINITY = re.compile(r"(?i)\+?\s*(∞|\\?inf(ty|ini|inity|inite)?|oo)|-+|/|none")
_DECIMAL = re.compile(r"[-+]?[0-9]{0,30}[.,]([0-9]{1,30})")
_SCIENTIFIC = re.compile(r"[-+]?[0-9](?:[.,]([0-9]{1,30}))?[eE]([-+]?[0-9]{1,2})")
_FRACTION = re.compile(r"([-+]?[0-9]{1,30})(?:/([1-9][0-9]{0,29}))?")
MIXED = re.compile(r"(-?)([1-9][0-9]{0,8}) ([1-9][0-9]{0,2})/([1-9][0-9]{0,2})")
_LABEL = re.compile(r"(?i)(?!(?:M|e|pi|inf|oo)$)(?:[a-z]_?[0-9₀-₉]*['+-]*|basis|base|rhs)")
_SPACES = r"(?<![-+*/^\s])\s+(?![*/^\s]|[-+]\s)"


class Unreadable(Exception):
    """`word` is the unknown variable, if that is the trouble."""

    def __init__(self, word: str | None = None) -> None:
        super().__init__(word)
        self.word = word


@dataclass(frozen=True)
class Cell:
    """`places` counts the decimals of a number written with some. `at` is its position as typed, from 1."""

    value: sp.Expr
    places: int | None = None
    at: tuple[int, ...] = ()
    span: tuple[int, int] | None = None
    leeway: float = 0  # How far the rounding of earlier work may have moved it.

    @property
    def is_finite(self) -> bool:
        return bool(self.value.is_number and self.value.is_finite)

    def __neg__(self) -> "Cell":
        return replace(self, value=-self.value)


Cells = list[list[Cell]]
# With None for what was left out.
Grid = Sequence[Sequence[Cell | None]]


def is_nothing(text: str) -> bool:
    return _NOTHING.fullmatch(text.strip(" .")) is not None


@lru_cache(maxsize=4096)
def read_cell(text: str) -> Cell:
    text = re.sub(r"(\.+|…)$|(?<=^-) +", "", text.strip())
    if _INFINITY.fullmatch(text):
        return Cell(sp.oo)
    if fraction := _FRACTION.fullmatch(text):
        return Cell(sp.Rational(int(fraction[1]), int(fraction[2] or 1)))
    if mixed := MIXED.fullmatch(text):
        size = int(mixed[2]) + sp.Rational(int(mixed[3]), int(mixed[4]))
        return Cell(-size if mixed[1] else size)
    if decimal := _DECIMAL.fullmatch(text):
        return Cell(sp.Rational(int(re.sub("[.,]", "", text)), 10 ** len(decimal[1])), len(decimal[1]))
    if power := _SCIENTIFIC.fullmatch(text):
        return Cell(sp.Rational(text.replace(",", ".")), max(len(power[1] or "") - int(power[2]), 0) or None)
    if MASK in text:
        with suppress(InputError):
            return Cell(sp.expand(parse_number(re.sub(f"{MASK}+", "t", text), {"t": PARAMETER})))
        raise Unreadable
    if least := re.fullmatch(r"min\s*[({](.*)[)}]", text):
        return min((read_cell(part) for part in re.split("[,;]", least[1])), key=_rational_value)
    try:
        return Cell(
            sp.expand(
                parse_number(re.sub(r"√\s*([0-9]+)", r"sqrt(\1)", text).replace("√", "sqrt"), _CONSTANTS)
            )
        )
    except InputError:
        raise Unreadable from None


def _rational_value(cell: Cell) -> Any:
    if not cell.value.is_number:
        raise Unreadable
    return cell.value


def most_places(text: str) -> int | None:
    """The decimals of its longest number, if any has some."""
    return max(map(len, re.findall(r"[.,]([0-9]+)", text)), default=None)


def cleaned(text: str) -> str:
    text = re.sub(r"\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}", r"\1/\2", re.sub("[−–—]", "-", text))
    text = re.sub(r"\\begin\{\w+\}|\\left\W?(?<=[(\[])", "[", re.sub(r"\\end\{\w+\}|\\right[)\]]", "]", text))
    text = text.replace("\\\\", ";").replace("&", " ").replace("$", "").replace("|", " ").replace("⁄", "/")
    for sign, fraction in zip("½⅓⅔¼¾", ("1/2", "1/3", "2/3", "1/4", "3/4"), strict=True):
        text = re.sub(rf"(?<![0-9]){sign}", fraction, text)
    return text.strip().rstrip(";,")


def unwrapped(text: str) -> str | None:
    """What stands between the outer brackets, if one pair holds the whole text."""
    depth = 0
    for position, character in enumerate(text):
        depth += (character in "([{") - (character in ")]}")
        if depth <= 0:
            return text[1:-1].strip() if 0 < position == len(text) - 1 and depth == 0 else None
    return None


def read_scalar(text: str) -> Cell:
    text = cleaned(text)
    return read_cell(unwrapped(text) or text)


def read_grids(text: str, *, is_matrix: bool) -> list[Cells]:
    """Each possible reading, the likeliest first: a comma parts entries, or else it is a decimal mark."""
    text = re.sub(r"(?<=[)\]])\.$", "", cleaned(text))
    text, transposed = re.subn(r"(?<=[)\]])\s*(\^\s*\{?[Tt]\}?|ᵀ|'|T)$|^(\^?t|ᵗ)\s*(?=[(\[])", "", text)
    factor = sp.S.One
    scaled = re.fullmatch(r"(\(?-?[0-9/]*\)?)\s*[*·×]?\s*([(\[].*[\s,;].*)", text, re.DOTALL)
    if scaled and scaled[1].strip("()") and unwrapped(scaled[2]) is not None:
        factor, text = read_scalar(scaled[1] + "1" * (scaled[1] == "-")).value, scaled[2]
        if factor in (0, sp.oo):
            raise Unreadable
    inner = unwrapped(text)
    body = re.sub(r"[)\]]\s*[,;]?\s*[(\[]", ";", text if inner is None else inner)
    if body != inner and unwrapped(body) is not None or re.fullmatch(r"[(\[][^()\[\]]*[)\]]", body):  # noqa: RUF021
        body = body[1:-1]
    rows = [row.strip(" ,") for row in re.split(r"[;\n]", body) if row.strip(" ,")]
    grids = []
    for decimal_comma in _comma_readings(body, is_matrix):
        try:
            grid = _numbered(list(_rows(rows, decimal_comma)), factor, is_matrix)
        except Unreadable:
            continue
        grids.append(
            [list(column) for column in zip(*grid, strict=False)] if transposed and is_matrix else grid
        )
    if not grids:
        raise Unreadable
    return grids


def _comma_readings(body: str, is_matrix: bool) -> tuple[bool, ...]:
    if not re.search(r"[0-9],[0-9]", body):
        return (False,)
    other_separator = re.search(r"[0-9],? +[-+0-9]", body) or (not is_matrix and re.search(r"[;\n]", body))
    return (True, False) if other_separator else (False, True)


def _rows(rows: list[str], decimal_comma: bool) -> Iterator[list[Cell]]:
    for row in rows:
        row = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", row) if decimal_comma else row
        # Alone between spaces, a dash is an empty ratio; in `4 - M` it is a subtraction.
        spaces = _SPACES if re.search(r"M|Ŧ|sqrt|√|\*|\s/\s|pi|exp|log|ln", row) else r"\s+"
        words = [word.strip() for word in re.split("," if "," in row else spaces, row)]
        if len(words) > 1 and all(_LABEL.fullmatch(word) for word in words):
            continue
        yield [
            read_cell(word)
            for word in (words[1:] if len(words) > 1 and _LABEL.fullmatch(words[0]) else words)
        ]


def _numbered(rows: Cells, factor: sp.Expr, is_matrix: bool) -> Cells:
    def placed(cell: Cell, *at: int) -> Cell:
        return (
            Cell(cell.value, cell.places, at)
            if factor == 1
            else Cell(sp.expand(factor * cell.value), None, at)
        )

    if not is_matrix:
        return [[placed(cell, k)] for k, cell in enumerate((cell for row in rows for cell in row), 1)]
    if len({len(row) for row in rows}) > 1:
        raise Unreadable
    return [[placed(cell, i, j) for j, cell in enumerate(row, 1)] for i, row in enumerate(rows, 1)]


def _members(text: str) -> list[str]:
    text = re.sub(r"_\{(\w+)\}", r"\1", cleaned(text).rstrip("."))
    return [] if is_nothing(text) else re.findall(r"[^\s,;(){}\[\]\\]+", re.sub(r"\b(and|et)\b", " ", text))


@lru_cache(maxsize=4096)
def read_variables(text: str, columns: tuple[sp.Symbol, ...]) -> tuple[sp.Symbol, ...]:
    """By name, or by position from 1."""
    known = {symbol.name.lower(): symbol for symbol in columns} | {symbol.name: symbol for symbol in columns}
    known |= {str(position): symbol for position, symbol in enumerate(columns, 1)}
    found = []
    for word in _members(text):
        spelt = re.sub("[’′]", "'", word).replace("″", "''").replace('"', "''").replace("^", "")
        stem, mark = re.fullmatch(r"(.*?)(['+-]*)", spelt.replace("⁺", "+").replace("⁻", "-")).groups()  # type: ignore[union-attr]
        name = canonical_name(stem) + mark
        if name not in known and name.lower() not in known:
            raise Unreadable(word)
        found.append(known.get(name, known.get(name.lower())))
    return tuple(found)


def read_constraints(text: str) -> tuple[int, ...]:
    """`2`, `(2)`, `g2` or `constraint 2`."""
    words = _members(re.sub(r"(?i)constraints?|contraintes?", "", text) or "?")
    numbers = [re.fullmatch(r"[gchL]?([0-9]{1,4})", canonical_name(word)) for word in words]
    if not all(numbers):
        raise Unreadable
    return tuple(int(number[1]) for number in numbers if number)
