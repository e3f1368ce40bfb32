"""Declarations of whole-number variables: `x, y integer`, `x ∈ {0, 1}`, `x, y >= 0 and integer`."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tracer.errors import InputError, Place, suggestion
from tracer.problem.names import members_of
from tracer.reading.syntax import words
from tracer.reading.syntax.lines import names_in, unequal_error
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.tokens import NAME

_I = re.IGNORECASE
_BINARY = r"binary|binaries|bin|boolean|binaires?|bool[ée]en(?:ne)?s?"
_SIGN = rf"{words.NON_NEGATIVE}|naturel(?:le)?s?|(?:>=|≥) *0"
_KIND = (
    rf"(?:(?:an?|des?|nombres?|à valeurs?) +)*(?:(?P<before>{_SIGN}|positive)[ ,]+(?:(?:and|et) +)?)?"
    rf"(?P<word>{words.WHOLE}|whole(?: +numbers?)?)(?:[- ]+(?:valued|variables?|numbers?|relatifs?))?"
    rf"(?: +(?:(?:and|et) +)?(?P<after>{_SIGN}))?"
)
_OWN = rf"(?!(?i:{words.WHOLE}|are|is|all|sont|est)\b){NAME}"
_NAMES = rf"\(? *(?P<names>{_OWN}(?: *, *{_OWN}){{0,300}}+)(?: *\))?"
_EVERY = rf"(?P<every>{words.ALL_VARIABLES}|tou(?:te)?s)"
_START, _END = r"(?:^|(?<=,)|(?<=  )) *", r" *(?=,|$|  )"
_IS = r"(?:(?:is|are|est|sont|must be)(?: all| tou(?:te)?s)? +)?"
_POWER = r"(?: *(?:\^ *[({]?(?:[0-9]+|[a-z])[)}]?|[²³ⁿ]))?"
_PLUS = r"(?P<plus> *[_^]? *[({]? *(?:[-+₊⁺*]{1,2}|(?:>=?|≥) *0|0) *[)}]?)?"
_SET = (
    rf"(?-i:(?P<set>[NZB]))(?!\w*[A-Za-z]){_POWER}{_PLUS}{_POWER}"
    rf"|\{{(?P<members> *-?[0-9]+(?: *[,;] *(?:-?[0-9]+|…|\.\.\.))+) *\}}{_POWER}"
)
_DECLARATIONS = [
    re.compile(rf"{_START}{form}{_END}", _I)
    for form in (
        rf"(?:{_EVERY}|{_NAMES}) +{_IS}\(?{_KIND}\)?",
        rf"{_NAMES} *∈ *(?:{_SET})",
        rf"{_NAMES} *= *(?P<members>0 +o[ru] +1)",
        rf"{_KIND} +{_NAMES}",
    )
]
# It follows bounds, and is about their variables.
_TRAILING = re.compile(rf"(?:^|,| )[ (]*(?:(?:and|et) +)?(?:(?:all|tou(?:te)?s) +)?{_KIND}\)?{_END}", _I)
_BOUNDS = re.compile(rf"(?:(?:-?[0-9.]+|{NAME}) *(?:,|[<>]=?|[≤≥]|$) *)+")
_LEFT_OVER = re.compile(
    rf"\b(?:{words.WHOLE})\b(?! *[-+*/^<>=≤≥,])|(?-i:∈ *[NZB]\b)|∈ *[{{] *-?[0-9]+ *[,;]", _I
)
_MEND = "Write `x1, x2 integer` or `x1, x2 binary` on a line of its own."


@dataclass(frozen=True)
class Declared:
    """With no `names`, it is about every variable."""

    names: tuple[str, ...]
    place: Place


def without_declarations(statements: Sequence[Piece], declared: list[Declared]) -> list[Piece]:
    """Each gives way to the bounds that it implies. The first statement is the objective."""
    kept = [statements[0]]
    for piece in statements[1:]:
        if len(piece.text) <= 5000:
            if re.fullmatch(words.WHOLE, piece.label, _I) and re.fullmatch(_NAMES, piece.text):
                piece = Piece.of(f"{piece.text} {piece.label}", piece.start)
            piece = _without(piece, kept[-1].text if kept[1:] else "", declared)
        kept += [piece] if piece.text else []
    return kept


def _without(piece: Piece, previous: str, declared: list[Declared]) -> Piece:
    def bounds(found: re.Match[str], names: str | None) -> str:
        declared.append(Declared(tuple(names_in(names or "")), piece.at(found.start())))
        low, high = _range(found.groupdict(), piece)
        subjects = names or "all variables"
        if high is not None and not names:
            raise piece.error("the binary variables are not named", _MEND)
        return " " + ", ".join(
            f"{subjects} {sign} {end}" for sign, end in ((">=", low), ("<=", high)) if end is not None
        )

    def trailing(found: re.Match[str]) -> str:
        before = found.string[: found.start()].strip(" ,") or previous
        if not _BOUNDS.fullmatch(before):
            return found[0]
        return "," + bounds(found, ", ".join(dict.fromkeys(re.findall(NAME, before))))

    count = len(declared)
    for pattern in _DECLARATIONS:
        piece = piece.sub(pattern, lambda found: bounds(found, found["names"]))
    piece = piece.sub(_TRAILING, trailing)
    if _LEFT_OVER.search(piece.text):
        raise piece.error("it is not clear which variables are whole numbers here", _MEND)
    return piece.sub(r",(?: *,)+", ",").strip(" ,") if len(declared) > count else piece


def _range(said: dict[str, str | None], piece: Piece) -> tuple[int | None, int | None]:
    word, plus, members = (said.get(key) or "" for key in ("word", "plus", "members"))
    if said.get("set") == "B" or re.fullmatch(_BINARY, word, _I):
        return 0, 1
    if members:
        listed = re.findall(r"-?[0-9]+|…|\.\.\.", members)
        numbers = [int(each) if each[-1].isdigit() else None for each in listed]
        if any(a is not None and b is not None and b != a + 1 for a, b in pairwise(numbers)):
            raise piece.error("these values are not consecutive", "Use a binary variable for each.")
        return numbers[0], numbers[-1]
    is_strict = bool(re.search(r"\*|\+\+|>(?!=)", plus)) or (said.get("before") or "").lower() == "positive"
    if "-" in plus:
        return None, -is_strict
    is_signed = said.get("set") == "N" or plus.strip(" ^*{}()") or said.get("before") or said.get("after")
    if is_strict and not is_signed:
        raise unequal_error(piece)
    return (int(is_strict) if is_signed else None), None


def whole_names(declared: Sequence[Declared], variables: Collection[str]) -> set[str]:
    """A name such as x or x_j stands for its family."""
    found: set[str] = set()
    for each in declared:
        found |= set() if each.names else {*variables}
        for name in each.names:
            stem = re.sub(r"(?<=.)_?[ijk]{1,2}$|_[a-z]{1,2}$", "", name)
            members = (
                [name] if name in variables else members_of(name, variables) or members_of(stem, variables)
            )
            if not members:
                cause = f"`{name}` is declared a whole number, and stands nowhere else"
                raise InputError(cause, suggestion(name, variables), each.place)
            found |= {*members}
    return found
