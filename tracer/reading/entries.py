"""Readers for single entries of an exercise, whether from its file, the command line or Python."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from tracer.errors import InputError, suggestion
from tracer.problem.exercise import LANGUAGES
from tracer.reading.syntax.expressions import parse_number
from tracer.reading.syntax.tokens import canonical_name

MAX_ITERATIONS = 10_000
MAX_DECIMALS = 20
MAX_ENTRIES = 1000
MAX_SECONDS = 86_400

_LANGUAGE_NAMES = {"english": "en", "french": "fr", "français": "fr", "francais": "fr"}


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError("text is expected", "Put it between quotes.")
    return value


def one_of(choices: Sequence[str]) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        word = str(value).strip().lower()
        if word not in choices:
            raise InputError(f"`{value}` is not a possible value", suggestion(word, choices))
        return word

    return read


def language(value: Any) -> str:
    return one_of(LANGUAGES)(_LANGUAGE_NAMES.get(str(value).lower(), value))


def whole_number(low: int, high: int) -> Callable[[Any], int]:
    def read(value: Any) -> int:
        if isinstance(value, bool) or not isinstance(value, int) or not low <= value <= high:
            raise InputError(f"`{value}` cannot be used", f"Give a whole number from {low} to {high}.")
        return value

    return read


iterations = whole_number(1, MAX_ITERATIONS)
decimals = whole_number(0, MAX_DECIMALS)


def number(value: Any) -> sp.Expr:
    if isinstance(value, sp.Expr) and value.is_number and not value.has(sp.Float):
        return value
    if isinstance(value, bool) or not isinstance(value, int | float | str | Decimal | Fraction):
        raise InputError(f"`{value}` is not a number", 'Write it as 2, "1/3" or 0.25.')
    if isinstance(value, int) and abs(value) < 10**18:
        return sp.Integer(value)
    try:
        return parse_number(str(value))
    except InputError as error:
        raise InputError(
            f"`{value}` is not a number ({error.cause})", 'Write it as 2, "1/3" or 0.25.'
        ) from None


def has_decimals(value: Any) -> bool:
    """Whether some number in it is typed as 0.65, and not as 13/20 or 2.0."""
    return bool(re.search(r"\.[0-9]*[1-9]", str(value)))


def share(most: int) -> Callable[[Any], Fraction]:
    def read(value: Any) -> Fraction:
        amount = number(value)
        if not amount.is_Rational or not 0 <= amount <= most:
            raise InputError(f"`{value}` cannot be used", f"Give a number from 0 to {most}.")
        return Fraction(int(amount.p), int(amount.q))

    return read


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"`{value}` cannot be used", "Write true or false, without quotes.")
    return value


def items(value: Any) -> list[Any]:
    """A list, or a string such as "1, 2", "(0,5; 1)" or "{x1, x3}"."""
    if isinstance(value, list | tuple | sp.MatrixBase):
        return list(value)
    if not isinstance(value, str):
        return [value]
    inner = value.strip()
    if re.fullmatch(r"\((?:[^()]|\([^()]*\))*\)|\[.*\]|\{.*\}", inner):
        inner = inner[1:-1]
    separator = ";" if ";" in inner else "," if "," in inner else r"(?<![-+*/^\s])\s+(?![*/^\s]|[-+]\s)"
    return [part.strip() for part in re.split(separator, inner)] if inner.strip() else []


def point(value: Any) -> tuple[sp.Expr, ...]:
    if len(found := items(value)) > MAX_ENTRIES:
        raise InputError(f"there are more than {MAX_ENTRIES} entries", "Give fewer.")
    return tuple(map(number, found))


def column(value: Any) -> int | str:
    """A variable, by its position from 1 or by its name."""
    if isinstance(value, bool) or not isinstance(value, int | str):
        raise InputError(f"`{value}` is not a variable", 'Give a position from 1, or a name such as "x3".')
    name = str(value).strip()
    return int(name) if re.fullmatch("-?[0-9]{1,9}", name) else canonical_name(name)


def basis(value: Any) -> tuple[int | str, ...]:
    return tuple(map(column, items(value)))


def names(value: Any) -> tuple[str, ...]:
    return tuple(canonical_name(text(each)) for each in items(value))


def seconds(value: Any) -> float:
    return float(share(MAX_SECONDS)(value))
