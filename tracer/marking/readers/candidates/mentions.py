"""The points that an analytic solution speaks of, with what it says of each."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

from tracer.marking.answers.labels import label_of
from tracer.marking.answers.readings import value_text
from tracer.marking.claims.claim import Claim, Span
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members, signed
from tracer.marking.claims.values import Cell, Unreadable, read_cell
from tracer.marking.claims.words import lowered, plain_words, without_markup

_TAGS = re.compile(
    r"(?P<rejected>\breje\w+|\binfeasible|\bnot (?:feasible|admissible|valid|allowed|possible|a kkt|ok)|\b(?:non|pas) (?:admissible|realisable)"
    r"|\bviol\w+|\bcontradi\w+|\bimpossible|\bdiscard\w*|\bexclu\w*|\becart[eo]\w*|\bconvient pas|\bfails?\b|\babsurde?|\binvalid|\bno good|[✗✘❌])"
    r"|(?P<saddles>\bsaddle|\bselles?\b|\bcols?\b|\bneither\b[^.\n]*|\bni \w+ ni \w+|\bno extremum|\b(?:not an|pas un|pas d') ?extremum|\binflection)"
    r"|(?P<negated>\b(?:not|no|pas|aucun|non)(?: (?:a|an|un|de|the|le|local|global))* m(?:in|ax)\w*)"
    r"|(?P<minima>\bminim(?:um|a|ums|izer|iser|iseur)\b|(?<=local )min\b|(?<=global )min\b|\bmin\b(?= local| global| at| en|\W*$))"
    r"|(?P<maxima>\bmaxim(?:um|a|ums|izer|iser|iseur)\b|(?<=local )max\b|(?<=global )max\b|\bmax\b(?= local| global| at| en|\W*$))"
    r"|(?P<optimum>\boptim(?:al|ale|um)\b(?! value)(?<!valeur optimale))",
    re.MULTILINE,
)
_LISTING = re.compile(
    r"(?:critical|stationary|kkt) points?|points? (?:critiques?|stationnaires?|kkt)|candidate?s"
)
_CLAUSE_END = re.compile(r"[.;,] |\n|\b(?:and|et|while|but|mais)\b")
_NOT_POINTS = ("g", "h", "d", "lambda", "mu", "nu", "u", "v", "nablaf", "grad", "gradf")


@dataclass(eq=False)
class Mention:
    """`tags` say for each word whether it surely belongs to this point. `is_listed` if it is called a candidate."""

    cells: tuple[Cell, ...]
    texts: tuple[str, ...]
    span: Span
    claim: Claim
    is_listed: bool = False
    is_passing: bool = False
    tags: dict[str, bool] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return f"({'; '.join(self.texts)})"


def numbers_in(claim: Claim) -> list[Cell]:
    cells = []
    for text in (
        each
        for value in claim.listed or (value_text(claim),)
        for member in members(value)
        for part in members(member)
        for each in signed(part)
    ):
        with suppress(Unreadable):
            cells += [read_cell(text)] if is_numeric(text) else []
    return cells


def _points(text: str, size: int) -> Iterator[tuple[tuple[Cell, ...], tuple[str, ...]]]:
    text = re.sub(r"^[A-Z]_?[0-9]?(?=\()", "", text)
    if text[:1] == "{":
        for member in members(text) if members(text) != [text] else ():
            yield from _points(member, size)
        return
    sides = ("", "-") if text[:2] == "±(" else ("",)
    parts = members(text.lstrip("±")) if size > 1 or text[:1] == "(" else [text]
    if (size <= len(parts) <= size + 3 * (size > 1) and is_numeric(text) and text[:1] != "[") or (
        len(parts) == size and is_numeric(text)
    ):
        for side, texts in product(sides, product(*map(signed, parts[:size]))):
            with suppress(Unreadable):
                texts = tuple(f"-({each})" if side else each for each in texts)
                cells = tuple(map(read_cell, texts))
                if all(cell.is_finite for cell in cells):
                    yield cells, texts


def mentions_in(
    claims: Sequence[Claim], text: str, variables: Sequence[str], objectives: set[str]
) -> list[Mention]:
    size, mentions, named = len(variables), list[Mention](), dict[str, Mention]()
    stems = {"x", "p", *(label_of(each).stem for each in variables)}
    for claim in claims:
        label = label_of(claim.name or claim.value if not is_numeric(claim.value) or claim.names else "")
        is_listed = bool(_LISTING.search(plain_words(f"{claim.lead} {claim.after}")))
        is_point = not claim.names or (
            label.stem
            and label.stem not in (*_NOT_POINTS, *objectives)
            and not label.argument
            and "∇" not in claim.name
        )
        if size == 1:
            is_point = label.stem in stems and not label.argument if claim.names else is_listed
        values = (claim.listed or (value_text(claim),)) if is_point else ()
        found = [
            Mention(*each, claim.span, claim, is_listed) for value in values for each in _points(value, size)
        ]
        if found and claim.names:
            named[without_markup(claim.name)] = found[0]
        elif found and claim.value[:1].isupper():
            named[claim.value.partition("(")[0].replace("_", "")] = found[0]
        for key in (
            () if found else (label.argument, *(() if claim.names else claim.listed or (claim.value,)))
        ):
            if earlier := named.get(without_markup(key)) if key not in variables else None:
                found.append(Mention(earlier.cells, earlier.texts, claim.span, claim, is_passing=True))
        argument = label.argument or (
            str(label.index) if size == 1 and label.index is not None and "(" in claim.name else ""
        )
        if not found and argument:
            found = [
                Mention(*each, claim.span, claim, is_passing=True) for each in _points(f"({argument})", size)
            ]
        mentions += found
    _tag(mentions, lowered(text))
    return mentions


def _tag(mentions: Sequence[Mention], text: str) -> None:
    position = 0
    for found in _TAGS.finditer(text) if mentions else ():
        while position < len(mentions) and mentions[position].span[0] <= found.start():
            position += 1
        before = mentions[position - 1] if position else None
        after = mentions[position] if position < len(mentions) else None
        tag, (owner, is_sure) = found.lastgroup or "", _owner(found, before, after)
        if owner is None or tag == "negated":
            continue
        for each in (m for m in mentions[max(position - 8, 0) : position + 8] if m.span == owner.span):
            each.tags[tag] = is_sure or each.tags.get(tag, False)
            if re.search("global|absolu", text[max(found.start() - 12, 0) : found.end() + 12]):
                each.tags[f"global {tag}"] = is_sure


def _owner(word: re.Match[str], before: Mention | None, after: Mention | None) -> tuple[Mention | None, bool]:
    """The point of its own clause, or else the last point before it; and whether that is sure."""
    if before and before.span[1] >= word.end():
        return before, True  # Inside a line of a form.
    behind = word.string[before.span[1] : word.start()] if before else "\n"
    if after and word.lastgroup != "rejected":
        ahead = word.string[word.end() : after.span[0]]
        is_near = len(ahead) < 70 and not re.search(r"[.;] |\.$|\.\n|\n.*\n", ahead)
        goes_on = "\n" not in ahead or ahead.strip()[-1:] in (":", "t", "n")
        points_ahead = re.search(r"(?:\b(?:at|en|pour|for|when)|[:=])[\s$]*$", ahead)
        if is_near and goes_on and (points_ahead or _CLAUSE_END.search(behind)):
            return after, True
    return before if len(behind) < 400 else None, not re.search(r"\n|\. ", behind)
