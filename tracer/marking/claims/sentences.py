"""Finds the chains of equalities and the bare values in a line of words and mathematics."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from tracer.marking.claims.claim import Claim, Heading, span_of
from tracer.reading.syntax.pieces import Piece, closing_bracket, outside_brackets
from tracer.reading.syntax.tokens import ARCS, GREEK_NAMES

_MATH_WORDS = {
    *GREEK_NAMES,
    *ARCS,
    "tan",
    "sqrt",
    "exp",
    "log",
    "sin",
    "cos",
    "inf",
    "infty",
    "grad",
    "Hess",
    "hess",
    "xyz",
    "det",
}
_SHORT_WORDS = set(
    """is at so we en de et la le on où ou to of in by it as if or an un du au ne se il no be do up my he me us ok
    ce ça sa si ni es go ie eg""".split()  # noqa: SIM905
)
_TOKEN = re.compile(
    r"(?P<stop>[.!?](?= |$)(?<!\.\.)(?<!\b[a-z]\.[a-z]\.))|(?P<part>(?<![0-9]),|,(?![0-9])|;|=+>|-+>|<-+|[→⇒⟹⇔∴✓✔]|\t)"
    r"|(?P<colon>:(?!=))|(?P<space> +)|(?P<open>[(\[{])|(?P<word>[^\W\d_⁰-⁹¹²³]+(?:['-][^\W\d_]{2,})*(?![\w^\u0300-\u036f]))"
    r"|(?P<math>[^\W\d][\w\u0300-\u036f]*|[0-9]+(?:[.,][0-9]+)*|.)"
)
_EQUALS = re.compile(r":=|(?<![<>!=])=+|~=?|[≈←]")
_INEQUALITY = re.compile(r"[<>!]=?|[≤≥≠∈]")
_LETTER = re.compile(r"[^\W\d_]")
_CONSTANT = re.compile(
    r"a(?:rc)?(?:sin|cos|tan)|"
    r"sqrt|min|inf\w*|exp|log|ln|pi|oo|(?<=[0-9])[eE](?=[-+]?[0-9])|\be\b(?=\^)|M|Ŧ|\^?\(?T\)?$"
)
_NAME = re.compile(r"[^\W\d][\w\u0300-\u036f]*(?:[_^]\{?[\w,+]*\}?|\^?\(?[-+*'][)0-9]*|'+|\*)*")
_JUXTAPOSED = re.compile(rf"(.*[0-9)\]}}]) +((?:∇ ?)?{_NAME.pattern}(?:\([^()]*\))?)")
_SIGNS = "-+*/^=≈·×<>≤≥"


@dataclass(frozen=True)
class _Run:
    """`kind` is math, word, part, colon or stop."""

    kind: str
    piece: Piece


@lru_cache(maxsize=8192)
def is_numeric(text: str) -> bool:
    """No letter stands in it, but those of constants and functions."""
    return bool(re.search(r"[0-9∞∅½⅓⅔¼¾]|inf|^[({\[] *[)}\]]$|^-?M$|Ŧ", text)) and not _LETTER.search(
        _CONSTANT.sub("", text).replace("²", "").replace("³", "")
    )


def _is_word(text: str, line: str, start: int, end: int) -> bool:
    before, after = line[max(start - 3, 0) : start], line[end : end + 12]
    if (
        text in _MATH_WORDS
        or after[:1] in ("(", "{", "*")
        or (re.search(r"[0-9^_/*∇∂]$|[-+=] ?$", before) and len(text) < 3)
    ):
        return text in _SHORT_WORDS and after[:1] == " "
    if text in ("min", "max"):
        return not (re.match(" ?[({\\[]", after) and re.search("[=≈] ?$", before))
    if text in ("a", "A", "I", "y"):
        return (
            bool(
                re.match(r" [^\W\d]{2}", after)
                and text != "y"
                and not re.match(" (?:and|et|is|est|enter|entre|leav|sort|out|in\b|quit)", after)
            )
            or before.lower() == "on "
            or before == "il "
        )
    is_symbol = len(text) <= 2 or bool(
        re.fullmatch(r"[A-Za-zα-ω]m(?:ax|in)|[A-Za-zα-ω]opt|.*[α-ω].*|.+[A-Z].?", text) and not text.isupper()
    )
    return text == "à" or text.lower() in _SHORT_WORDS or not is_symbol


def _is_remark(inner: str) -> bool:
    words = [
        each for each in re.findall(r"(?<![\w^{])[^\W\d_]{3,}(?![\w(])", inner) if each not in _MATH_WORDS
    ]
    return (
        bool(set(words) - {"min", "max", "and", "none", "next", "new", "opt"})
        or (words != [] and inner in words[0])
        or bool(re.search("[=<>≤≥]", inner))
    )


def _runs(line: Piece) -> list[_Run]:
    text, position, spans = line.text, 0, list[tuple[str, int, int]]()
    while found := _TOKEN.match(text, position):
        kind, (start, position) = found.lastgroup or "", found.span()
        if kind == "open":
            end = closing_bracket(text, start)
            is_attached = start > 0 and text[start - 1] not in " :"
            if _is_remark(text[start + 1 : end]) and not (is_attached and "=" not in text[start:end]):
                kind = "part"
            else:
                kind, position = "math", len(text) if end is None else end + 1
        elif kind == "word" and not _is_word(found[0], text, start, position):
            kind = "math"
        elif kind == "math" and found[0] in ")]}":
            kind = "part"
        elif kind == "space":
            is_gap = (
                len(found[0]) > 1
                and text[start - 1 : start] not in _SIGNS
                and text[position : position + 1] not in _SIGNS
            )
            is_tag = (
                re.match(r"\( ?[0-9ivx*]{1,3} ?\)\W*$", text[position:])
                and text[start - 1 : start] not in _SIGNS + ":"
            )
            if not is_gap and not (is_tag and spans and spans[-1][0] == "math"):
                continue
            kind = "part"
        if spans and spans[-1][0] == kind and kind in ("math", "word"):
            start = spans.pop()[1]
        spans.append((kind, start, position))
    return [_Run(kind, line[start:end]) for kind, start, end in spans]


def _split(piece: Piece, pattern: re.Pattern[str]) -> list[Piece]:
    outer = set(outside_brackets(piece.text))
    cuts = [found.span() for found in pattern.finditer(piece.text) if found.start() in outer]
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(piece.text)]
    return [piece[start:end].strip() for start, end in zip(starts, ends, strict=True)]


def _next_value(sides: list[list[Piece]]) -> str:
    """The first side, without the name of one more equality that may follow it."""
    text = sides[0][0].text
    found = _JUXTAPOSED.fullmatch(text[:300]) if len(sides) > 1 and not is_numeric(text) else None
    return found[1] if found else text


def _chains(run: Piece) -> Iterator[list[Piece]]:
    """In `0 <= t = 1/2 < 1` the equality alone is a claim. In `B = (0, 1) f = 11` there are two."""
    parts = _split(run, _INEQUALITY)
    for part in parts:
        chain, *sides = ([side] for side in _split(part, _EQUALS))
        for k, (side,) in enumerate(sides):
            found = _JUXTAPOSED.fullmatch(side.text[:300]) if k + 1 < len(sides) else None
            following = _next_value(sides[k + 1 :]) if found else ""
            is_scalar = (
                found
                and (not re.search(r"[,;]", following) or re.fullmatch("-?[0-9]+,[0-9]+", following))
                and not re.search("[-+*]", found[1][1:])
            )
            if (
                found
                and is_numeric(found[1])
                and (found[1][-1] in ")]}" or is_scalar)
                and is_numeric(following)
            ):
                yield [*chain, side.group(found, 1)]
                chain = [side.group(found, 2)]
            else:
                chain.append(side)
        if len(chain) > 1 or len(parts) == 1:
            yield chain


def inequalities_in(line: Piece) -> Iterator[tuple[Piece, Piece]]:
    """The smaller and the larger side of each ≤ or ≥."""
    for run in (run.piece for run in _runs(line) if run.kind == "math"):
        outer = set(outside_brackets(run.text))
        signs = [found[0] for found in _INEQUALITY.finditer(run.text) if found.start() in outer]
        parts = [_split(part, _EQUALS) for part in _split(run, _INEQUALITY)]
        for sign, before, after in zip(signs, parts, parts[1:], strict=False):
            if sign in ("<=", "≤", ">=", "≥") and before[-1].text and after[0].text:
                yield (before[-1], after[0]) if sign in ("<=", "≤") else (after[0], before[-1])


# A parameter that tends to a limit does not take that value.
_LIMIT = re.compile(r"\s*(?:[a-wα-ω]|mu|rho|eps\w*)\s*(?:->|→)\s*(?:0\+?|\+?∞|\+?inf\w*)\s*")


def _joined(runs: list[_Run], line: Piece) -> list[_Run]:
    """`name: value` and `name → value` are chains, and a word may be the value of one."""
    joined: list[_Run] = []
    for run in runs:
        link = joined[-1] if len(joined) > 1 and joined[-2].kind == run.kind == "math" else None
        is_link = link and (link.kind == "colon" or link.piece.text in ("->", "→"))
        if (
            is_link
            and is_numeric(run.piece.text)
            and not re.search("[=<>≤≥]", joined[-2].piece.text + run.piece.text)
            and not is_numeric(joined[-2].piece.text)
            and not _LIMIT.fullmatch(f"{joined[-2].piece.text}{joined[-1].piece.text}{run.piece.text}")
        ):
            joined[-2:] = [_Run("math", line.joined(joined[-2].piece, " = ", run.piece))]
        elif (
            run.kind == "word" and joined and joined[-1].kind == "math" and joined[-1].piece.text[-1] in "=≈"
        ):
            joined[-1] = _Run("math", line.joined(joined[-1].piece, " ", run.piece))
        else:
            joined.append(run)
    return joined


def claims_in(line: Piece, heading: Heading, lead: str = "") -> tuple[list[Claim], str]:
    """`lead` has the words that the line above left open. Those that this line leaves open are returned."""
    runs, claims, first = _joined(_runs(line), line), list[Claim](), 0
    opened = lead
    for end in [*(k + 1 for k, run in enumerate(runs) if run.kind == "stop"), len(runs)]:
        if end > first:
            sentence = f"{opened} {' '.join(run.piece.text for run in runs[first:end])}".strip()[:600]
            found, lead = _in_sentence(runs[first:end], heading, sentence, opened)
            claims += found
        first, opened = end, ""
    return _as_a_form(line, claims, heading), lead


def _in_sentence(runs: list[_Run], heading: Heading, sentence: str, lead: str) -> tuple[list[Claim], str]:
    claims, position = list[Claim](), 0
    while position < len(runs):
        run, position = runs[position], position + 1
        if run.kind != "math":
            lead = f"{lead} {run.piece.text}".strip()[-200:] if run.kind in ("word", "colon") else ""
            continue
        chains = list(_chains(run.piece))
        for chain in chains:
            more, position = (
                _further(runs, position, chain[-1].text) if chain is chains[-1] else ([], position)
            )
            after = " ".join(each.piece.text for each in _words_from(runs, position))
            claim = _claim(chain, more, heading)
            if claim:
                claims.append(replace(claim, lead=lead, after=after, sentence=sentence))
        is_named = (
            len(chains) == 1
            and len(chains[0]) == 1
            and not is_numeric(run.piece.text)
            and len(run.piece.text) < 12
        )
        # In "the gradient at x1 is (1, 2)", the words go on past the name.
        lead = f"{lead} {run.piece.text}" if is_named else ""
    return claims, lead


def _words_from(runs: list[_Run], position: int) -> Iterator[_Run]:
    for k, run in enumerate(runs[position : position + 4]):
        if run.kind not in ("word", "colon") and (
            k or run.piece.text not in ("(", "->", "→", "⇒", "=>", "<-")
        ):
            return
        yield run


def _further(runs: list[_Run], position: int, first: str) -> tuple[list[Piece], int]:
    """The other members of a list of values or of names."""
    members = []
    while position + 1 < len(runs) and (runs[position].piece.text.strip() in ("", ",", ";", "and", "et")):
        sides = _split(runs[position + 1].piece, _EQUALS)
        is_followed = (
            position + 2 < len(runs)
            and runs[position + 2].kind in ("word", "colon")
            and runs[position + 2].piece.text not in ("and", "et")
        )
        is_value = is_numeric(first) and all(
            is_numeric(side.text) or side.text in ("-", "∞") for side in sides
        )
        is_name = _NAME.fullmatch(first) and len(sides) == 1 and _NAME.fullmatch(sides[0].text)
        if (
            runs[position + 1].kind != "math"
            or not (is_value or is_name)
            or _INEQUALITY.search(sides[-1].text)
        ):
            break
        if is_followed and (is_name or re.match(r"(?:is|est|gives|donne)\b", runs[position + 2].piece.text)):
            break
        members.append(sides[-1])
        position += 2
    return members, position


def _claim(chain: list[Piece], more: list[Piece], heading: Heading) -> Claim | None:
    texts = [side.text for side in chain]
    if not texts[-1]:
        return None
    names = [] if len(texts) == 1 or is_numeric(texts[0]) else texts[:1]
    sides = texts[len(names) :]
    names += [text for text in sides[:-1] if len(text) < 40 and _NAME.fullmatch(text)]
    listed = (texts[-1], *(each.text for each in more)) if more else ()
    return Claim(
        span_of(*chain, *more), heading, tuple(filter(None, names)), tuple(filter(None, sides)), listed
    )


def _as_a_form(line: Piece, claims: list[Claim], heading: Heading) -> list[Claim]:
    """A line `label = value` and nothing else may hold any value, and has its label whole."""
    found = re.fullmatch(r"([^=:≈←]{1,60}?) *(?::=|[=:≈←]) *(.+)", line.text.strip(), re.DOTALL)
    if not found or re.search(r"[,;.] ", found[1].partition("(")[0]):
        return claims
    start = line.offset(line.text.index(found[2], len(found[1])))
    valued = [each for each in claims if each.span[1] > start]
    if any(each not in valued and (each.names or "," in each.value) for each in claims):
        return claims
    value = found[2].strip().rstrip(",;")
    if not valued and len(value.split()) == 1:
        return [
            Claim(span_of(line), heading, (), (value.rstrip("."),), (), found[1], "", line.text, found[1])
        ]
    if (
        len(valued) != 1
        or valued[0].after
        or (
            valued[0].names
            and line.text.index(valued[0].name) >= len(found[1])
            and not is_numeric(valued[0].value)
        )
    ):
        return claims
    return [replace(valued[0], label=found[1].strip(), span=span_of(line))]
