"""What a line of text says about a transportation table."""

import re
from collections.abc import Iterator

from tracer.marking.claims.claim import span_of
from tracer.marking.claims.values import Cell
from tracer.marking.readers.transport.routes import MARK, marked_cells
from tracer.marking.readers.transport.statement import EPSILON, NOTHING, NUMBER, Kind, Statement, number_in
from tracer.reading.syntax.pieces import Piece, outside_brackets

_BREAK = re.compile(
    r"(?i);|,(?![0-9])|\.(?![0-9])|=+>|-+>|[⇒→⟹]|\t| +(?:so|and|hence|thus|then|gives?|donc|et|d'où|puis|with|avec) +"
    r"|(?<=[0-9M]) +(?=[^\W\d][\w@]* ?=)(?!M)|(?P<colon>:)(?=[^=:,;]{1,12}=)"
)
_IS = re.compile(
    r"=|≈|:|\b(?:is|are|of|becomes|est(?: de)?|vaut|devient|de|soit|gets|reçoit)\b(?= *[-$€]? ?[0-9M])"
    r"|(?i:(?<=\bcost|\bco[uû]t)|(?<=\bcosts|\bco[uû]te)|(?<=co[uû]t total)|(?<=co[uû]t minimal)|(?<=\bprofit)) (?=[$€]?[0-9][0-9 ,.]*[$€]?$)"
)
_VALUE = re.compile(
    rf" *(?:[$€£]|Rs\.?)? *({NUMBER}(?: ?[-+] ?{EPSILON})?|{EPSILON})(?![0-9(]| ?\w?@| ?[-+*×/·] ?[\w(])"
)
_POTENTIAL = re.compile(r"(?i)(?:^|[^-+\s] +|\()(?:([urα])|[vkβ])_?[{(]?([0-9]{1,2})[})]?$")
_THETA = re.compile(
    r"(?i)(?:^|[^-+\s] +)(?:[θϑqtδλΔ]|th[eê]ta|delta|(?:amount|quantit[yé])(?: \w+){0,2})(?:_?max|_?[0-9]|\*)?$"
    r"|^(?:\w+ )?min ?[({][^@]*$"
)
_COST = re.compile(
    r"(?i)(?:(?:^| )(?:[zfc]|tc|ct)(?:_?[{(]?(?:[0-9]|min|max|opt|x)[})]?|\*)?|^total|\b(?:costs?|co[uû]te?|profit|b[ée]n[ée]fice|value|valeur)"
    r"(?: (?:total|initiale?|minim\w+|maxim\w+|optim\w+|final|now|of|de|du|the|this|ce|cette|la|new|first|plan|solution|transport\w*))*)$"
)
_NOT_A_TOTAL = re.compile(
    r"(?i)reduced|r[ée]duit|margin|unit|least|lowest|cheapest|smallest|next|penalt|change|saving|dummy|ficti|opportunity|\bin cost|\bdu co|@"
)
_MOVED = re.compile(
    rf"(?i)\b(?:shift|move|transfer|reallocate|déplace|transf[eè]re)\w* ({NUMBER})(?! ?[-+*@])"
)
_SENT = re.compile(
    rf"(?i)(?<![\w@])({NUMBER}|{EPSILON}) (?:(?:units?|unités?|tonnes?|tons?) )?(?:to|in|on|at|from|en|dans|sur|de|à) (?:(?:the |la )?(?:cell|case|route) )?x?{MARK}"
)
_ROLES = {
    Kind.ENTERING: re.compile(r"(?i)\benter|\bentr(?:e|ant|ée)|\bincoming|\bbring|\bintrodui"),
    Kind.LEAVING: re.compile(r"(?i)\bleav|\bsort(?:ant\w*|ir)?\b|\boutgoing|\bexit|\bquitte|\bdrops? out"),
}
_VECTOR = re.compile(
    r"(?i)(?<![\w,+-])(?<![-+] )([uv])(?:_?[ij])? ?[=:] ?(?:[(\[]([^()\[\]=]*)[)\]]|([-0-9][-0-9/., ;]*[0-9])(?! ?[=\w]))"
)


def _clauses(line: Piece) -> Iterator[Piece]:
    free, start = set(outside_brackets(line.text)), 0
    for found in _BREAK.finditer(line.text):
        # In `with v1 = 0: u1 = 8`, the colon names nothing.
        if found.start() in free and (not found["colon"] or "=" in line.text[start : found.start()]):
            yield line[start : found.start()].strip()
            start = found.end()
    yield line[start:].strip()


def listed_numbers(piece: Piece) -> list[Cell] | None:
    mark = ";" if ";" in piece.text else ", " if ", " in piece.text else "," if "," in piece.text else " +"
    numbers = [number_in(each) for each in piece.strip().split(mark) if each.text.strip()]
    return None if None in numbers else list(filter(None, numbers))


def statements_in(line: Piece) -> Iterator[Statement]:
    """Its cells are marked already."""
    for found in _VECTOR.finditer(line.text):
        numbers = listed_numbers(line.group(found, 2 if found[2] is not None else 3)) or []
        values = {k if found[1] in "uU" else ~k: each for k, each in enumerate(numbers)}
        yield from [Statement(Kind.POTENTIALS, values, span_of(line.group(found)))] * (len(values) > 1)
    last: list[tuple[int, int]] = []
    for clause in (each for each in _clauses(line) if each.text):
        span, cells = span_of(clause), marked_cells(clause.text)
        roles = [kind for kind, words in _ROLES.items() if words.search(clause.text)]
        valued = list(_valued(clause))
        yield from (each for each in valued if not (roles and each.kind in (Kind.CELLS, Kind.PLAN)))
        if len(roles) == 2 and len(cells) == 2:
            roles.sort(key=lambda kind: next(_ROLES[kind].finditer(clause.text)).start())
            yield from (
                Statement(kind, {cell: NOTHING}, span) for kind, cell in zip(roles, cells, strict=True)
            )
        elif len(roles) == 1 and len({*(cells or last)}) == 1:
            yield Statement(roles[0], {(cells or last)[0]: NOTHING}, span)
        last = cells or last


def _valued(clause: Piece) -> Iterator[Statement]:
    span, sides = span_of(clause), [side.strip() for side in clause.split(_IS)]
    found = _VALUE.match(sides[-1].text) if len(sides) > 1 else None
    sent = _SENT.search(clause.text)
    is_sent = not found or re.search(r"(?i)allocat|assign|ship|send|affect|envoi|\bput\b", clause.text)
    if sent and is_sent and (amount := number_in(clause.group(sent, 1))):
        yield Statement(Kind.PLAN, {(int(sent[2]), int(sent[3])): amount}, span)
        return
    if not found:
        if (moved := _MOVED.search(clause.text)) and (amount := number_in(clause.group(moved, 1))):
            yield Statement(Kind.THETA, {None: amount}, span)
        return
    typed = sides[-1].group(found, 1)
    number = number_in(typed)
    lefts = [side.text for side in sides[:-1]]
    # In `u1 = v2 = 0` both have the value; in `v2 = c12 - u1 = 6`, only the first.
    lines = [m for left in lefts if (m := _POTENTIAL.search(left))]
    if lines and number:
        yield Statement(
            Kind.POTENTIALS, {int(m[2]) - 1 if m[1] else ~(int(m[2]) - 1): number for m in lines}, span
        )
    elif any(_COST.search(left) for left in lefts[:2]) and not _NOT_A_TOTAL.search(" ".join(lefts[:1])):
        if total := number_in(typed, groups_thousands=True):
            yield Statement(Kind.COST, {None: total}, span)
    elif number and (cells := _cells_named(lefts)):
        # `x13: 9 - 4 + 2 - 8 = -1` prices the cell.
        is_priced = any(len(re.findall("[-+] ?[0-9(]", left)) > 1 for left in lefts)
        kind = Kind.REDUCED if is_priced else cells[0]
        yield Statement(kind, dict.fromkeys(cells[1], number), span)
    elif number and any(_THETA.search(left) for left in lefts[:2]):
        yield Statement(Kind.THETA, {None: number}, span)


def _cells_named(lefts: list[str]) -> tuple[Kind, list[tuple[int, int]]] | None:
    left = next((each for each in lefts if "@" in each), "")
    cells, letters = marked_cells(left), re.findall(r"([^\W\d]*)@[0-9]+@", left)
    if not cells or re.search(r"(?i)\bmin\b|cycle|loop|boucle|penalt", left):
        return None
    if re.search(r"(?i)\b[uv]_?[0-9]", left):
        return (Kind.REDUCED, cells) if "-" in left else None
    if len(cells) > 1 or re.search(r"(?i)[-+] ?\w*@|@[0-9]+ ?[-+]", left):
        return None
    if any(re.search(r"(?i)\b[uv]_?[0-9] ?\+ ?[uv]_?[0-9]", each) and "-" not in each for each in lefts):
        return None
    if letters[0] in ("x", "X"):
        chain = [cell for each in lefts if re.fullmatch(rf"[xX]{MARK}", each) for cell in marked_cells(each)]
        return Kind.PLAN, chain or cells
    return (Kind.REDUCED if letters[0] not in ("", "c", "C") else Kind.CELLS), cells
