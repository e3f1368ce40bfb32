"""What is said of variables in words or with sets: `x free`, `x ∈ [0, 4]`, `all variables are non-negative`."""

import re
from collections.abc import Collection, Sequence

from tracer.problem.names import members_of, natural_order
from tracer.reading.syntax import words
from tracer.reading.syntax.lines import names_in, unequal_error
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.tokens import NAME

_I = re.IGNORECASE
_LIST = rf"(?:(?<=^)|(?<=,)|(?<=  )) *\(? *(?P<names>{NAME}(?:(?: *,|  ) *(?!(?i:{words.FREE})\b){NAME}){{0,300}}+)(?: *\))?(?:\^[Tᵀt])?"
_IS = r" ++(?:(?:is|are|est|sont)(?: all| tou(?:te)?s)? +)?"
_END = r" *(?=,|$|  )"
_POWER = r"(?: *(?:\^ *\(?(?P<size{0}>[0-9]|[a-z])\)?|(?P<small{0}>[²³ⁿ])))?"
_FREE = re.compile(
    _LIST + rf"(?:{_IS}\(?(?:{words.FREE})\)?| *(?:≷|><) *0| *∈ *R{_POWER.format(1)}(?: *[×*] *R)*){_END}",
    _I,
)
_SIGNED = re.compile(
    _LIST
    + rf" *∈ *\(?R{_POWER.format(1)} *(?P<sign>(?:[_^]? *[({{]? *(?:[-+₊⁺*]{{1,2}}|(?:>=?|≥) *0) *[)}}]?){{1,2}})\)?{_POWER.format(2)}{_END}"
)
_WORDED = re.compile(
    rf"{_IS}(?:(?P<weak>{words.NON_NEGATIVE})|(?:strictly )?positive|strictement positi\w+){_END}", _I
)
_ALL = re.compile(rf"^ *(?:{words.ALL_VARIABLES})\b(?= *[>≥]|{_IS}(?:{words.NON_NEGATIVE}|{words.FREE}))", _I)
_DECLARATION = re.compile(rf"^ *(?:(?:decision )?variables?|w\.r\.t\.?) *:? +(?={NAME})", _I)
_SPAN = r"([\[\](])([^\[\],;]{1,80}), +([^\[\],;]{1,80}?)([\[\]]|\)(?! *[\[\])]))"
_INTERVALS = re.compile(
    _LIST + rf" *∈ *(?P<spans>{_SPAN}(?: *[×*x] *{_SPAN}){{0,9}}){_POWER.format(1)}{_END}"
)
_INFINITE = r"[-+]? *(?:∞|inf(?:inity|ty)?\b)"
_TUPLE = re.compile(rf"(?<![\w)}}]) ?\( *({NAME}(?: *, *{NAME})+) *\)(?:\^[Tᵀt])?(?= *(?:>=|≥) *0 *(?:$|,))")


def with_plain_domains(
    statements: Sequence[Piece], known: Collection[str], free: dict[str, bool]
) -> list[Piece]:
    """The same constraints, as inequalities on named variables. The first statement is the objective.

    `free` receives the names that are declared so, and whether that is in words rather than by ∈ ℝ.
    """
    formulas = (
        each.text
        for each in statements
        if each is statements[0] or re.search("[-+].*[<>=≤≥]|[<>=≤≥].*[-+]", each.text[:5000])
    )
    names = {name for text in formulas for name in names_in(text)} - set(known)
    plain = (_plain(each, names, free) if len(each.text) <= 5000 else each for each in statements[1:])
    return [statements[0], *(each for each in plain if each.text)]


def _plain(piece: Piece, names: set[str], free: dict[str, bool]) -> Piece:
    if re.search("≠|!=|<>", piece.text):
        raise unequal_error(piece)
    if not re.search(r"[∈≷∞]|[^\W\d_]{2}|\.[rR]\.|><|\(", piece.text):
        return piece
    every = sorted(
        (name for name in names if not re.fullmatch("sqrt|exp|log|ln|sin|cos|abs|min|max|pi", name)),
        key=natural_order,
    )
    piece = piece.sub(_ALL, lambda _: ", ".join(every))
    if declared := _DECLARATION.match(piece.text):
        piece = piece[declared.end() :]
        piece = piece[:0] if re.fullmatch(_LIST, piece.text) else piece
    piece = piece.sub(rf"{_INFINITE} *(?:<=?|≤)(?= *{NAME} *(?:<=?|≤) *{_INFINITE})", "∞<").sub(
        rf"∞< *{NAME} *(?:<=?|≤) *{_INFINITE}", ""
    )
    piece = piece.sub(rf"^ *- *∞ *(?:<=?|≤)|(?<=[\w}}]) *(?:<=?|≤) *\+? *∞{_END}", "")
    piece = piece.sub(
        r"(∈ *[\[\](] *-?[0-9]+),([-+]?(?:[0-9]+|∞) *[\[\])])|([×*] *\[-?[0-9]+),(-?[0-9]+\])",
        lambda m: m[0].replace(",", ", "),
    )
    piece = piece.sub(
        r"(?<=[\[\](])([^\[\],;]{1,40}),(?=[^ 0-9][^\[\],;]{0,40}[\[\])])|(?<=[^0-9]),(?=[0-9.]+ *[\[\])])",
        r"\1, ",
    )
    piece = piece.sub(_TUPLE, r"\1").sub(_WORDED, lambda m: " >= 0" if m["weak"] else " > 0")
    piece = piece.sub(_SIGNED, lambda m: _signed(piece, m, names)).sub(
        _INTERVALS, lambda m: _within(piece, m, names)
    )
    for found in _FREE.finditer(piece.text):
        free |= dict.fromkeys(names_in(found["names"]), "∈" not in found[0])
    return piece.sub(_FREE, "").sub(r",(?: *,)+", ",").strip(" ,")


def _listed(piece: Piece, found: re.Match[str], names: set[str]) -> list[str]:
    """A single name in ℝ² must be that of a family."""
    listed = re.findall(NAME, found["names"])
    sizes = {value for key, value in found.groupdict().items() if key[:-1] in ("size", "small")} - {None, "1"}
    if sizes and len(listed) == 1 and not members_of(names_in(listed[0])[0], names):
        raise piece.error(
            f"`{listed[0]}` is a vector here, but its entries are not named after it",
            "List the variables, as in x, y >= 0.",
        )
    return listed


def _signed(piece: Piece, found: re.Match[str], names: set[str]) -> str:
    sign = found["sign"]
    is_strict = bool(re.search(r"\*|\+ *\+|--|>(?!=)", sign))
    if not re.search("[-+₊⁺>≥]", sign):
        raise unequal_error(piece)
    return (
        f" {', '.join(_listed(piece, found, names))} {'<' if '-' in sign else '>'}{'=' * (not is_strict)} 0"
    )


def _within(piece: Piece, found: re.Match[str], names: set[str]) -> str:
    listed, spans = _listed(piece, found, names), re.findall(_SPAN, found["spans"])
    if len(spans) > 1 and len(listed) == 1:
        listed = members_of(names_in(listed[0])[0], names)
    if len(spans) not in (1, len(listed)):
        raise piece.error("there is not one interval for each variable", "Bound each variable by itself.")
    bounds = []
    for name, (opening, low, high, closing) in zip(listed, spans * len(listed), strict=False):
        if not re.fullmatch(_INFINITE, low.strip()):
            bounds.append(f"{name} >{'=' * (opening == '[')} {low}")
        if not re.fullmatch(_INFINITE, high.strip()):
            bounds.append(f"{name} <{'=' * (closing == ']')} {high}")
    return " " + ", ".join(bounds)
