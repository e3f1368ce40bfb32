"""The ways to type a right answer. Both platforms compare text, since their number fields misread 1/7."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import floor

import sympy as sp

from tracer.exact.numbers import is_implicit
from tracer.problem.plain import plain
from tracer.rendering.signs import GREEK

NONE = ("none", "aucun", "aucune")
YES_OR_NO = {"yes": ("yes", "oui", "y", "o", "true", "vrai"), "no": ("no", "non", "n", "false", "faux")}
_INFINITY = ("inf", "infinity", "infini", "∞", "oo")
_FEWEST, _MOST, _CALCULATOR = 2, 6, 10
_COMMON_FACTORS = range(2, 13)


def of_number(value: sp.Expr) -> tuple[str, ...]:
    """The plainest comes first."""
    if value.is_infinite:
        return (*_signed(_INFINITY, (), is_negative=bool(value < 0)), *NONE)
    near = value if value.is_Rational else sp.Rational(sp.re(value.evalf(40)))
    size = abs(Fraction(near.p, near.q))
    usual, rare = _rational(size) if value.is_Rational else ([], [])
    usual += _decimals(size, range(_FEWEST, max(_MOST, _leading_zeros(size) + 3) + 1))
    rare += _decimals(size, range(_MOST + 1, _CALCULATOR + 1)) if size.denominator > 1 else ()
    rare += [text[1:] for text in usual if text.startswith("0.")]
    found = _signed(usual, rare, is_negative=near < 0)
    if not value.is_Rational:
        found += _closed_forms(value)
    elif near < 0:
        p, q = size.numerator, size.denominator
        found += [f"{p}/-{q}", f"-({p}/{q})", f"(-{p})/{q}"] * (q > 1)
    elif near == 0:
        found.append("-0")
    return tuple(dict.fromkeys(found))


def of_variable(name: str) -> tuple[str, ...]:
    """A Greek letter may be typed as the question prints it."""
    letters = name.rstrip("0123456789")
    stem, _, index = name.partition("_") if "_" in name else (letters, "", name[len(letters) :])
    lowered = index.translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
    stems = [stem, *(letter for letter, spelt in GREEK.items() if spelt.removeprefix("var") == stem)]
    ends = [index, f"_{index}", f" {index}", lowered] if index else [""]
    return tuple(dict.fromkeys([name, *(each + end for each in stems for end in ends)]))


def of_constraints(numbers: Iterable[int]) -> tuple[str, ...]:
    """In increasing order, as the question asks."""
    texts = [str(number) for number in sorted(numbers)]
    lists = [glue.join(texts) for glue in (", ", ",", " ", ";", "; ")]
    lists += [f"({each})" for each in lists[:2]] + [", ".join(f"({text})" for text in texts)]
    return tuple(dict.fromkeys(lists)) if texts else NONE


def _signed(usual: Iterable[str], rare: Iterable[str], *, is_negative: bool) -> list[str]:
    usual = list(dict.fromkeys(usual))
    if is_negative:
        others = [f"−{text}" for text in usual] + [sign + usual[0] for sign in ("- ", "− ", "–")]
        return [f"-{text}" for text in (*usual, *rare)] + others
    return [*usual, *rare, f"+{usual[0]}"]


def _rational(size: Fraction) -> tuple[list[str], list[str]]:
    p, q = size.numerator, size.denominator
    if q == 1:
        unreduced = [f"{k * p}/{k}" for k in range(1, 7)] if p else []
        return [str(p), f"{p}.0", f"{p},0"], [f"{p}.", f"{p:,}".replace(",", " "), *unreduced]
    usual = [f"{p}/{q}", f"{p} / {q}", *(_decimals(size, [1]) if 10 % q == 0 else ())]
    unreduced = [f"{k * p}/{k * q}" for k in _COMMON_FACTORS] + [f"{k * p} / {k * q}" for k in (2, 3, 4)]
    unreduced += [f"{p * ten // q}/{ten}" for ten in (100, 1000) if ten % q == 0]
    return usual, [f"{p} /{q}", f"{p}/ {q}", *unreduced]


def _leading_zeros(size: Fraction) -> int:
    return len(str(floor(1 / size))) - 1 if 0 < size < 1 else 0


def _decimals(size: Fraction, counts: Iterable[int]) -> Iterator[str]:
    """Rounded either way at a half, or cut. 0.00 stands for zero alone."""
    for count in counts:
        scaled = size * 10**count
        for units in (floor(scaled + Fraction(1, 2)), floor(scaled)):
            if units or not size:
                whole, part = divmod(units, 10**count)
                yield from (f"{whole}{mark}{part:0{count}d}" for mark in ".,")


def _closed_forms(value: sp.Expr) -> list[str]:
    """A star would be a wildcard for Moodle."""
    if is_implicit(value) or len(text := plain(value)) > 30 or "**" in text:
        return []
    text = text.replace("*", "")
    return [text, text.replace(" ", ""), text.replace(" ", "").replace("sqrt", "√")]
