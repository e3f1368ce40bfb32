"""Recognises a quantity under the names that students give it."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import cache, lru_cache

from tracer.marking.claims.words import unaccented
from tracer.trace.quantity import Quantity

_ARGUMENT = re.compile(r"\(\s*(?:[xXP][\w^{}() ]*|A)\)\s*$")


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """`A_B^{-1}`, `A_B⁻¹` and `AB_inv` fold to one spelling, as do `α₁` and `\\alpha_1`."""
    name = (
        unicodedata.normalize("NFD", name.strip("$ "))
        .replace("\u0304", "bar")
        .replace("∇", "nabla")
        .replace("∞", "inf")
        .replace("'", "prime")
        .replace("″", "primeprime")
        .replace("ᵗ", "")
    )
    name = re.sub(r"\\bar\s*\{?\\?(\w+)\}?", r"\1bar", _ARGUMENT.sub("", name))
    name = re.sub(r"\^?\s*[{(]?\s*[-−]\s*1\s*[})]?$", "inv", unaccented(name))
    name = re.sub("[α-ωΑ-Ω]", lambda letter: unicodedata.name(letter[0], "").split()[-1], name)
    return re.sub(r"[^a-z0-9*]", "", name.lower().replace("lamda", "lambda"))


@cache
def _spellings(quantity: Quantity) -> list[str]:
    return [folded(spelling) for spelling in (quantity.name, *quantity.spellings)]


def named(name: str, quantities: Sequence[Quantity]) -> list[Quantity]:
    key = folded(name)
    return [quantity for quantity in quantities if key in _spellings(quantity)]


def nearest_name(name: str, quantities: Sequence[Quantity]) -> str:
    key = folded(name[:60])

    def likeness(quantity: Quantity) -> float:
        return max(SequenceMatcher(None, key, spelling).ratio() for spelling in _spellings(quantity))

    return max(quantities, key=likeness).name


def resembles(typed: str, name: str) -> bool:
    return SequenceMatcher(None, folded(typed[:60]), folded(name)).ratio() > 0.8
