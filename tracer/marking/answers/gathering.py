"""Puts together what belongs together: the coordinates of a point, and the cells of a table of iterations."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from tracer.marking.answers.labels import label_of
from tracer.marking.answers.spellings import folded
from tracer.marking.claims.claim import Claim, Table, span_of
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tables import bare, is_number
from tracer.marking.claims.tuples import members
from tracer.reading.syntax.pieces import Piece

MULTIPLIER = re.compile(r"(lambda|mu|nu|u|l)([0-9]{0,2}|[a-z])")

_POINT = re.compile(r"\([^()]*[,;][^()]*\)")
_COUNTER = re.compile(r"(?i)[kni#]|it(?:[eé]r\w*)?\.?(?: ?[kn#])?|step|[eé]tape|no\.?|n°")
_PARTIAL = re.compile(
    r"[∂d] ?[A-Za-z] ?/ ?[∂d] ?([\w{}]+)(?:\(.*\))?|(?:[A-Za-z]'?|∂)_?\{?([a-z]_?[0-9]?|[0-9])\}?'?(?:\(.*\))?|∂_?\{?(\w+?)\}? ?f"
)
_SUFFIX = re.compile(
    r"\^?\*|\^?\((?:[0-9]{1,3}|[a-zλμ](?:\+1)?)\)$|\^[0-9kn]$|_\{?(?:opt|new|[kn](?:\+1)?)\}?$|(?<=^[a-z])[kn]$"
)


def cell_by_cell(claims: Iterable[Claim]) -> Iterator[Claim]:
    for claim in claims:
        yield from _cells(claim) if claim.table else [claim]


def point_by_point(claims: Iterable[Claim], text: str, size: int) -> Iterator[Claim]:
    """Points that are listed with no name are iterates, each a claim of its own."""
    for claim in claims:
        spans = [found.span() for found in _POINT.finditer(text, *claim.span)] if claim.listed else []
        is_bare = not claim.names and re.fullmatch(r"(?i)(?:.*\b(?:it[eé]r\w+|points))?[ :]*", claim.lead)
        if (
            is_bare
            and len(spans) == len(claim.listed) > 1
            and {len(members(v)) for v in claim.listed} == {size}
        ):
            for span, value in zip(spans, claim.listed, strict=True):
                yield replace(claim, span=span, sides=(value,), listed=(), label="")
        else:
            yield claim


def _cells(claim: Claim) -> Iterator[Claim]:
    """A table with a row, or a column, for each iteration. One with no heading is a matrix."""
    table = claim.table
    assert table
    rows = _upright(table)
    if not rows:
        text = "; ".join(
            " ".join(bare(cell).text for cell in row if is_number(cell.text)) for row in table.rows
        )
        name = claim.lead.rstrip(" =:")
        yield replace(
            claim, table=None, names=(name,) if claim.lead.endswith("=") else (), sides=(f"[{text}]",)
        )
        return
    header, *rows = rows
    is_counted = bool(_COUNTER.fullmatch(header[0].text)) or not header[0].text
    for row in rows:
        number = re.fullmatch(r"(?:[kni] ?= ?)?([0-9]{1,3})", row[0].text) if is_counted else None
        heading = (
            replace(claim.heading, number=int(number[1]), firm=True, path=()) if number else claim.heading
        )
        words = " ".join(cell.text for cell in row if not is_number(cell.text))
        for head, cell in list(zip(header, row, strict=False))[bool(number) :]:
            if is_number(cell.text):
                sides = tuple(side.strip() for side in re.split("[=≈]", cell.text.rstrip("* ")))
                own = re.sub(r" *[=≈].*| +\(.*\)$", "", head.text)
                is_word = re.fullmatch(r"[^\W\d_]{4,}(?: [^\W\d_]+)*", own) and not label_of(
                    own
                ).stem.startswith(("alpha", "beta", "lambda"))
                yield Claim(
                    span_of(cell),
                    heading,
                    () if is_word else (own,),
                    sides,
                    (),
                    own if is_word else "",
                    words,
                    words,
                )


def _upright(table: Table) -> list[Sequence[Piece]]:
    """The heading, then a row for each iteration."""
    rows: list[Sequence[Piece]] = [row for row in (table.header, *table.rows) if row]
    named = sum(bool(row[0].text) and not is_number(row[0].text) for row in table.rows)
    is_turned = named == len(table.rows) and (
        not table.header
        or sum(bool(re.search(r"[0-9]$", c.text)) for c in table.header) >= len(table.header) - 1
    )
    if is_turned:
        width = max(map(len, rows))
        blank = rows[0][0][:0]
        padded = [
            [*[blank] * (k == 0 and len(row) == width - 1 and bool(table.header)), *row]
            for k, row in enumerate(rows)
        ]
        columns = [[row[j] if j < len(row) else blank for row in padded] for j in range(width)]
        return [[column[0].sub(r"^\D+(?=[0-9]+$)", ""), *column[1:]] for column in columns]
    return rows if table.header else []


class Gatherer:
    """`variables` are the problem's. With `zeros`, a variable that is left out of a point is zero."""

    def __init__(self, variables: Sequence[str], objectives: set[str], *, zeros: bool) -> None:
        self.positions = {folded(name): k for k, name in enumerate(variables)}
        self.size, self.objectives, self.zeros = len(variables), objectives, zeros

    def gathered(self, claims: Iterable[Claim]) -> list[Claim]:
        """The scalars stay, since only a run can tell α1, α2 from the entries of a vector."""
        result: list[Claim] = []
        open_groups: dict[str, dict[int, Claim]] = {}
        for claim in (part for each in claims for part in self._unpacked(each)):
            parts = [part for name in claim.names if (part := self._part(name, claim))]
            if not parts and (claim.table or "," in claim.value or ";" in claim.value):
                result += self._closed(open_groups)
            for stem, position in parts:
                group = open_groups.setdefault(stem, {})
                last = next(reversed(group.values()), None)
                if last and (
                    last.heading != claim.heading
                    or claim.span[0] - last.span[1] > 300
                    or (position in group and self.zeros)
                ):
                    result += self._closed({stem: open_groups.pop(stem)})
                    group = open_groups[stem] = {}
                group.pop(position, None)
                group[position] = claim
            if not any(stem.startswith("x") for stem, _ in parts) or self.size == 1:
                result.append(claim)
            for stem in [stem for stem in dict(parts) if len(open_groups.get(stem, ())) == self.size]:
                result += self._closed({stem: open_groups.pop(stem)})
        return (
            sorted([*result, *self._closed(open_groups)], key=lambda each: each.span[1])
            if self.zeros
            else result
        )

    def _unpacked(self, claim: Claim) -> Iterator[Claim]:
        """`(x, y, λ) = (1, 2, 3)` says three things."""
        names = members(re.sub(r"\^?\*$", "", claim.name)) if claim.name[:1] in ("(", "[") else []
        values = members(claim.value)
        if len(names) < 2 or len(names) != len(values) or claim.listed:
            is_point = len(names) == self.size > 1 and all(
                self._part(name, replace(claim, sides=("0",))) for name in names
            )
            yield replace(claim, names=("x",)) if is_point else claim
            return
        for name, value in zip(names, values, strict=True):
            yield replace(claim, names=(name + "*" * claim.name.endswith("*"),), sides=(value,), label="")

    def _part(self, name: str, claim: Claim) -> tuple[str, int] | None:
        """The vector that this is an entry of, and its position."""
        if self.size == 1 or "," in claim.value.replace(",", "", 1) or re.search(r"[;\[]|, ", claim.value):
            return None
        is_scalar = is_numeric(claim.value.lstrip("±")) and (
            claim.value[:1] != "(" or len(members(claim.value)) == 1
        )
        bare_name = _SUFFIX.sub("", name.replace(" ", ""))
        partial = _PARTIAL.fullmatch(name)
        if is_scalar and (position := self._position(bare_name)) is not None:
            return "x" + "".join(_SUFFIX.findall(name.replace(" ", ""))).replace("^*", "*"), position
        if partial and (name[0] in "∂d" and re.search("[/∂]", name) or folded(name[0]) in self.objectives):  # noqa: RUF021
            variable = next(filter(None, partial.groups()))
            position = int(variable) - 1 if variable.isdigit() else self._position(variable)
            is_own = "/" not in name or folded(name[1:].partition("/")[0]) in self.objectives
            return (
                ("∇f", position)
                if is_own
                and position is not None
                and 0 <= position < self.size
                and (not is_scalar or len(claim.sides) > 1 or claim.value != "0" or not claim.sentence)
                else None
            )
        entry = re.fullmatch(r"([gdps])_?\{?([1-9]|[xyz])\}?", bare_name)
        if (
            entry
            and is_scalar
            and (position := int(entry[2]) - 1 if entry[2].isdigit() else self._position(entry[2]))
            is not None
        ):
            return (entry[1], position) if position < self.size else None
        # y3 beside x3 is the second coordinate of iterate 3.
        iterate = re.fullmatch(r"([a-z])_?\{?([0-9]{1,2})\}?", name)
        if iterate and is_scalar and iterate[1] in self.positions and not self.zeros:
            return f"x_{iterate[2]}", self.positions[iterate[1]]
        return None

    def _position(self, name: str) -> int | None:
        return self.positions.get(folded(name)) if re.fullmatch(r"[\w{}]+", name) else None

    def _closed(self, groups: dict[str, dict[int, Claim]]) -> Iterator[Claim]:
        for stem, group in list(groups.items()):
            del groups[stem]
            if not group or (len(group) < self.size and not (self.zeros and stem.startswith("x"))):
                continue
            first, last = min(group.values(), key=lambda c: c.span), max(group.values(), key=lambda c: c.span)
            entries = [
                _formula(group[k]) if stem == "∇f" else group[k].value if k in group else "0"
                for k in range(self.size)
            ]
            yield replace(
                first,
                span=(first.span[0], last.span[1]),
                names=(stem,),
                sides=(f"({'; '.join(entries)})",),
                listed=(),
                after=last.after,
                sentence=f"{first.sentence} {last.sentence}"
                + " current" * (len(group) < self.size and not re.search("(?i)optim", first.sentence)),
                label="",
            )


def _formula(claim: Claim) -> str:
    """In `f_x = 2x - 4 = 0`, the derivative is not the zero."""
    return (
        claim.sides[-2]
        if len(claim.sides) > 1 and claim.value == "0" and not is_numeric(claim.sides[-2])
        else claim.value
    )


def with_multipliers(claims: Sequence[Claim]) -> Iterator[Claim]:
    """`λ1 = 2, λ2 = 0` is also a vector."""
    group: list[Claim] = []
    for claim in [*claims, None]:
        name = (
            MULTIPLIER.fullmatch(folded(claim.name).rstrip("*"))
            if claim and is_numeric(claim.value) and "," not in claim.value[1:-1].replace(",", "", 1)
            else None
        )
        if group and (not name or not name[2]):
            if len(group) > 1:
                values = f"({'; '.join(each.value for each in group for _ in each.names)})"
                yield replace(
                    group[0],
                    span=(group[0].span[0], group[-1].span[1]),
                    names=("λ",),
                    sides=(values,),
                    label="",
                )
            group = []
        if claim:
            group += [claim] * bool(name and name[2].isdigit())
            yield claim
