"""The lines of a student's text, with what may be the heading of an exercise on each."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from tracer.marking.claims.claim import Heading, Span
from tracer.marking.claims.headings import heading_of
from tracer.marking.claims.words import ORDINAL, lowered, ordinal_number, plain_words

_LINE = re.compile(r".(?:(?!\\(?:(?:sub)*section|paragraph|item|question)\b).)*\n?|\n")
_OPENING = re.compile(
    r"(?:[ \t>{]|#+|\*+|__?|={2,}|-{2,}|[-•] |\\item\b *\[?|\\begin\{(?:center|enumerate|description)\}"
    r"|\\begin\{(?=ex|prob|quest|sol|answ)|\\[hv]space\*?\{[^{}]*\}|\\(?!begin|end)[A-Za-z]+\*? *\{?)*"
)
_CLOSING = re.compile(r"[ \t.:)\]}*_#=°]*(?:[-–—]+ )?")
_TITLE = re.compile(r"#+(?= )|\\(?:chapter|(?:sub)*section|paragraph|question|item)\b|\\begin\{$")
_RULE = re.compile(r"\s*(?:[-=_*]{3,}|\\(?:newpage|clearpage|pagebreak|hrule\w*|bigskip))\s*")
_LIST = re.compile(r"\\(begin|end)\{(?:enumerate|itemize|description)\}")

_ROMANS = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
_CARDINALS = [
    "one un",
    "two deux",
    "three trois",
    "four quatre",
    "five cinq",
    "six",
    "seven sept",
    "eight huit",
]
_SPELT = {
    word: k for names in (_ROMANS, _CARDINALS) for k, row in enumerate(names, 1) for word in row.split()
}
_EXERCISE = r"exerci[sc]e|exo?|probleme?|prob|pb"
_NOUN = (
    rf"{_EXERCISE}|question|quest|qu?|qn|partie|part|section|task|tache|item|solution|answer|reponse|n ?[°o]"
)
_NAMED = re.compile(
    r"[\[(]?(?:(?:answers?|solutions?|reponses?|corrige) +(?:to|of|for|a|au|de|du) +(?:the +|la +|l['’])?)?(?:"
    rf"(?P<ordinal>{ORDINAL}) +(?P<after>{_EXERCISE}|question|partie|part)\b"
    rf"|(?P<noun>{_NOUN})(?:[.}}]?[ ~#\[{{-]*(?:(?:n ?[°o]|number|numero)\.? *)?(?P<digits>[0-9]{{1,2}})"
    r"(?:[.-][0-9]{1,2}|\.?[a-h]| ?\([a-h]\))?"
    rf"|\.?[ ~]+(?P<spelt>{'|'.join(_SPELT)}|[a-h])(?= *(?:[-–—.:()\]}}*]|$))))(?![^\W_]|[/^']|_\w*[0-9])(?! *=(?!=))"
)
_BARE = re.compile(
    r"(?P<open>[(\[]?)(?:(?P<digits>[0-9]{1,2})(?P<part>\.[0-9]{1,2}(?= +[A-Z]|\))|[. ]?\(?[a-h](?=[.)]))?"
    r"|(?P<spelt>[IVX]{1,4}|[A-H]))(?P<close>°\)?|[.)\]:/](?=[\s*}\]]|$)| +[-–—](?= +[^\W\d]{3})"
    r"| +(?=[A-ZÉ][^\W\d]{2})|(?=[*}]*\s*$))"
)
_ANSWER = re.compile(r"\W*(?:answer|solution|reponse)s?\W*")
_RUN_IN = re.compile(r"[^:.*}]+(?=[:.*}])")
_POINTS = re.compile(r"[(\[] *[0-9.,]+ *(?:points?|pts?|marks?) *[)\]]")
# These number the candidates of one exercise as often as the exercises of a sheet.
_LOOSE_NOUNS = ("solution", "answer", "reponse")


class Kind(Enum):
    EXERCISE = auto()  # Exercise 2, which can mean nothing else
    TITLE = auto()  # The exercise's own title
    NAMED = auto()  # Q2 or Part B, which may also lie within an exercise
    NUMBERED = auto()  # 2. or 2), which may also be a step
    COUNTED = auto()  # \section{...} or \item, whose number is its rank


@dataclass(frozen=True)
class Opening:
    """Those of one level share a `word` and a `style`. The `label` says nothing but which exercise this is."""

    kind: Kind
    number: int
    label: Span
    word: str = ""
    style: str = ""


@dataclass(frozen=True)
class Line:
    span: Span
    text: str
    openings: tuple[Opening, ...]
    is_apart: bool  # It follows a blank line or a rule.


def lines_of(text: str, titles: Mapping[int, str]) -> list[Line]:
    """A LaTeX title or item begins a line wherever it stands."""
    named = Counter(map(_words, titles.values()))
    numbers = {words: k for k, title in titles.items() if (words := _words(title)) and named[words] == 1}
    lines, ranks, depth, is_apart = [], Counter[str](), 0, True
    for found in _LINE.finditer(text):
        line = found[0][:200].rstrip()
        markup = _matched(_OPENING, line, 0)
        depth += _nesting(markup)
        openings = list(_openings(line, markup, found.start(), depth, numbers))
        if title := _TITLE.search(markup):
            style = f"{title[0]}{depth}"
            ranks[style] += 1
            openings.append(Opening(Kind.COUNTED, ranks[style], (found.start(), found.start()), style, style))
        depth += _nesting(found[0][len(markup) :])
        lines.append(Line(found.span(), found[0], tuple(openings), is_apart))
        is_apart = not line or bool(_RULE.fullmatch(line))
    return lines


def _openings(line: str, markup: str, start: int, depth: int, titles: Mapping[str, int]) -> Iterator[Opening]:
    body, style = line[len(markup) :], f"{_LIST.sub('', markup)}{depth}"
    if not body or body.startswith(("%", "//")):
        return

    def label(length: int) -> Span:
        """With its markup, unless that closes further on."""
        end = len(markup) + length
        # What is left of a title must not read as the heading of a result.
        if (markup.lstrip().startswith("#") and "=" not in line) or _ANSWER.fullmatch(lowered(line), end):
            end = len(line)
        whole = line[: end + len(_matched(_CLOSING, line, end))]
        is_closed = whole.count("{") == whole.count("}") and whole.count("[") == whole.count("]")
        if is_closed and not whole.count("**") % 2 and not _LIST.search(whole) and "\\begin" not in whole:
            return start, start + len(whole)
        return (start, start) if "\\begin" in whole else (start + len(markup), start + end)

    named, bare = _NAMED.match(lowered(body)), _BARE.match(body)
    rest = body[found.end() :] if (found := named or bare) else body.lstrip("0123456789")
    if number := titles.get(_words(body)) or titles.get(_words(rest)):
        yield Opening(Kind.TITLE, number, label(len(body)))
    elif (lead := _RUN_IN.match(body)) and (number := titles.get(_words(lead[0]))):
        yield Opening(Kind.TITLE, number, label(lead.end()))
    # The claims know these headings, and the steps that may follow on their line.
    known = heading_of(body.replace("~", " ").rstrip("}*"), Heading(-1))
    if known and known[0].exercise >= 0:
        yield Opening(Kind.EXERCISE, known[0].exercise, (start, start))
    elif named and (number := _number(named, body)):
        noun = named["noun"] or named["after"]
        kind = Kind.NUMBERED if noun in _LOOSE_NOUNS else Kind.NAMED
        kind = Kind.EXERCISE if re.fullmatch(_EXERCISE, noun) else kind
        yield Opening(kind, number, label(named.end()), "q" if noun[0] == "q" else noun, style)
    elif bare and (bare["digits"] or bare["close"] or markup.strip()) and (number := _number(bare, body)):
        word = "1" if bare["digits"] else "I" if bare["spelt"][0] in "IVX" else "A"
        style += bare["open"] + bare["close"] * (not bare["part"]) + "." * bool(bare["part"])
        yield Opening(Kind.NUMBERED, number, label(bare.end()), word, style)


def _number(found: re.Match[str], body: str) -> int | None:
    if found["digits"]:
        return int(found["digits"])
    if not found["spelt"]:
        return ordinal_number(found["ordinal"])
    typed = body[slice(*found.span("spelt"))]
    # A small letter is a question within an exercise.
    return _SPELT.get(typed.lower()) or ("ABCDEFGH".find(typed) + 1)


def _matched(pattern: re.Pattern[str], line: str, position: int) -> str:
    found = pattern.match(line, position)
    return found[0] if found else ""


def _nesting(text: str) -> int:
    return sum(1 if word == "begin" else -1 for word in _LIST.findall(text))


def _words(title: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", plain_words(re.sub(r"\\[A-Za-z]+", " ", _POINTS.sub("", title)))))
