"""Writes out finite sums and products, and lists with dots."""

import re
from collections.abc import Mapping
from itertools import product
from math import prod

from tracer.reading.syntax.members import STEM, Members, Values
from tracer.reading.syntax.pieces import Piece, closing_bracket, listed, outside_brackets
from tracer.reading.syntax.ranges import end_value, letters_of, ranges_in, span

SUM = re.compile(r"[∑∏]|Σ(?= *_)|\bsum(?= *_[({])")
_LIMIT = re.compile(r" *([_^]) *(?:(?=[({])|([A-Za-z]|[0-9]))")
DOTS = r"(?:…|\.\.+)"
_TERM = rf"({STEM})(?:_?([0-9]{{1,3}})|_\{{([0-9]{{1,3}})\}}|_\{{?([nmN])\}}?|(n)\b)((?:\^(?:[0-9]|\([0-9]\))|[²³])?)"
_ELLIPSIS = re.compile(rf"(?<![^\W\d]){_TERM} *([,+]?) *{DOTS} *[,+]? *{_TERM}(?![0-9])")
_SPAN_BELOW = re.compile(rf"({STEM})_\{{([0-9]{{1,3}}),?(?:{DOTS}|-|:),?([0-9]{{1,3}})\}}")


def summed(known: Members, piece: Piece, outer: Values, *, if_stated: bool = False) -> Piece:
    """`if_stated` stops at a sum whose range is not all in numbers."""
    while found := SUM.search(piece.text):
        known.spend(piece, 10 + len(piece.text) // 50)
        limits, position = _limits(piece, found.end())
        if if_stated and not re.fullmatch(
            r"[^A-Za-z]*[a-z][^A-Za-z]*[0-9]\W*", piece.text[found.end() : position]
        ):
            break
        end = _end_of_term(piece.text, position)
        term = piece[position:end].strip()
        terms = [known.at(term, values) for values in _terms(known, piece.group(found), limits, term, outer)]
        parts = (each.joined("(", summed(known, each, outer, if_stated=if_stated), ")") for each in terms)
        glue = "*" if found[0] == "∏" else " + "
        piece = piece.joined(piece[: found.start()], " (", *listed(parts, glue), ") ", piece[end:])
    return piece


def _terms(
    known: Members, sign: Piece, limits: Mapping[str, Piece], term: Piece, outer: Values
) -> list[dict[str, str]]:
    below = limits.get("_", sign[:0]).sub(r"\(([0-9]+)\)", r"\1").strip()
    start = re.fullmatch(r"([a-z]) *=(.*)", below.text)
    letters = set(re.findall("[a-z]", below.text)) if re.fullmatch("[a-z, ]*", below.text) else None
    if start and "^" in limits:
        low, high = (end_value(end, known.sizes) for end in (start[2], limits["^"].text))
        if low is not None and high is not None:
            return [{start[1]: value} for value in span(low, high, below)]
        letters = {start[1]} if low == 1 and re.fullmatch("[A-Za-z]", limits["^"].text.strip()) else None
    elif letters is None:
        ranges, rest = ranges_in(below, set("abcdefghijklmnopqrstuvwxyz"), known.sizes)
        stated = {letter: each.values for each in ranges for letter in each.letters if each.values}
        if stated and stated.keys() == letters_of(ranges) and not rest.text:
            known.spend(sign, prod(map(len, stated.values())))
            return [dict(zip(stated, chosen, strict=True)) for chosen in product(*stated.values())]
    elif not letters:
        letters = known.free(term) & set("ijk") - outer.keys()
    if not (found := letters and known.existing(term, letters, known.in_objective)):
        raise sign.error(
            "the range of this sum is not known", r"Give it in numbers, as in \sum_{j=1}^{3} x_j."
        )
    known.notices.append(f"{sign.place}: this sum is read over the variables of the objective.")
    return found


def dotted(known: Members, piece: Piece) -> Piece:
    def below(found: re.Match[str]) -> str:
        return ", ".join(found[1] + each for each in _indices(known, piece, found[1], found[2], found[3]))

    spelled = piece.sub(_SPAN_BELOW, below)
    return spelled.sub(_ELLIPSIS, lambda found: _filled_in(known, spelled, found))


def _indices(known: Members, piece: Piece, stem: str, low: str, high: str) -> list[str]:
    numbers = [each for each in known.members.get(stem, ()) if each.isdigit()]
    if not high.isdigit() and high not in known.sizes:
        if low not in ("0", "1", "2") or not numbers:
            raise piece.error(f"`{high}` is not known", "Write the last index as a number.")
        return sorted((each for each in numbers if int(each) >= int(low)), key=int)
    every = span(int(low), known.sizes.get(high) or int(high), piece)
    # From x11 to x34 there is no x20.
    has_pairs = len(low) == len(high) == 2 and low[0] != high[0] and "1" not in numbers
    return [each for each in every if each in numbers or not has_pairs]


def _filled_in(known: Members, piece: Piece, found: re.Match[str]) -> str:
    """The terms that an ellipsis stands for, or its own text if they are not certain."""
    first, glue, last = found.groups()[:6], found[7] or ",", found.groups()[7:]
    (stem, low, power), (last_stem, high, last_power) = (
        (term[0], "".join(filter(None, term[1:5])), term[5]) for term in (first, last)
    )
    before = piece.text[: found.start()]
    if (stem, power) != (last_stem, last_power) or not low.isdigit():
        return found[0]
    if before.rstrip()[-1:] not in ("", *"+,(<=>≤≥"):
        return found[0]
    if glue == "+" and not (high.isdigit() or high in known.sizes or known.in_objective):
        return found[0]
    earlier = re.search(rf"{stem}_?\{{?([0-9]+)\}}?{re.escape(power)} *[,+] *$", before[-40:])
    if earlier and int(earlier[1]) + 1 != int(low):
        return found[0]
    return f"{glue} ".join(f"{stem}{each}{power}" for each in _indices(known, piece, stem, low, high))


def _limits(piece: Piece, position: int) -> tuple[dict[str, Piece], int]:
    limits: dict[str, Piece] = {}
    while (found := _LIMIT.match(piece.text, position)) and found[1] not in limits:
        end = None if found[2] else closing_bracket(piece.text, found.end())
        digits = re.compile("[0-9]*").match(piece.text, found.end())
        position = end + 1 if end else digits.end() if digits and (found[2] or "").isdigit() else found.end()
        limits[found[1]] = piece[found.end() + 1 : end] if end else piece[found.end() - 1 : position]
    return limits, position


def _end_of_term(text: str, start: int) -> int:
    """A sum reaches to the next plus, minus, comma or relation outside brackets and bars."""
    for k in outside_brackets(text, start):
        before = text[start:k].strip()
        is_sign = text[k] in "+-" and before[-1:] not in ("", "^", "*", "/") and before.count("|") % 2 == 0
        is_comma = text[k] == "," and not re.fullmatch("[0-9],[0-9]", text[k - 1 : k + 2])
        if is_sign or is_comma or text[k] in "<>=≤≥)]}":
            return k
    return len(text)
