"""Cuts the text of a problem into statements, leaving out titles, labels, comments and linking words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from tracer.errors import InputError, Place
from tracer.problem.domains import with_plain_domains
from tracer.problem.typography import blanked, plain_line

MAX_LINES = 5000
MAX_LINE = 50_000

SENSE = re.compile(
    r" *(min|max)(?:imi[sz]e|imi[sz]e[rz]|imum(?: of| de)?)?(?![^\W\d_])(?![0-9]+\b *[-+<>=≤≥,])\.? *:?",
    re.IGNORECASE,
)
RELATION = re.compile("[<>=≤≥⩽⩾≦≧≠∈]")
_SEPARATOR = re.compile(
    r";|\b(?:s\. ?[tcàa]\.|s\.l\.c\.|t\. ?q\.|s[./][tcà]\b|(?:subject(?:ed)?|subj\.) +to(?: +the +constraints?)?\b|such +that\b"
    r"|(?:sous|avec) +(?:les? +|la +)?contraintes?\b|under(?: +the +constraints?)?\b|(?:sujet|soumis)e? +(?:à|a|aux)(?: +contraintes)?\b"
    r"|tel(?:le)?s? +que\b|(?:and|et|with|avec|where|où)\b(?! {0,9}[-+*/^<>=≤≥,)])) {0,9}:?"
    r"|^ *(?:st|sc|constraints?|contraintes?|bounds)\b *:?(?= *$| +[\w(])",
    re.IGNORECASE,
)
_LABEL = re.compile(
    r"^ *(?:[•▪●◦‣]|[\w(][\w .'’()-]{0,40}:(?!=)|\w{1,9}\) |\[\w{1,20}\] |[fgh]\w{0,3} ?\([\w ,]{1,40}\) *:?=(?=.*[<>≤≥⩽⩾=]))"
)
_NUMBERING = re.compile(
    r"^ *(?:[0-9]{1,3}\.|\((?:[0-9]{1,3}|[PDC][0-9]{0,3}|PL|LP|c[0-9]{1,3})\)) +(?=[-−+\w(])(?![-−+] )"
)
_TAG = re.compile(r"(?<=[\w)²³.,]) +[(\[] *([0-9]{1,3}(?:\.[0-9]{1,3})?|[^\W\d][\w '’]{0,40}) *[)\]][ .,]*$")
_CALL = re.compile(r"(?:sqrt|exp|log|ln|sin|cos|abs|min|max)$", re.IGNORECASE)
_ARROW = re.compile(r"(?:→|->|⟶) *(min|max)\w*\.? *$", re.IGNORECASE)
_WORDS_ALONE = re.compile(r"(?=.* [^\W\d]{3})[\w :,.'’-]{1,200}")
_OPEN_END = re.compile(r"[-−–+*·×/^(<>=≤≥⩽⩾]$")


@dataclass(frozen=True)
class Piece:
    """One statement, which begins `indent` characters into the line of `place`."""

    text: str
    place: Place
    indent: int

    @property
    def start(self) -> Place:
        return replace(self.place, column=self.indent + len(self.text) - len(self.text.lstrip()) + 1)

    def after(self, length: int) -> "Piece":
        return Piece(self.text[length:], self.place, self.indent + length)


def code_lines(text: str, place: Place) -> Iterator[tuple[str, Place, int]]:
    """Each line without its comment and its LaTeX, with its place and the margin before it."""
    comment = re.compile(r"#|//|^ *```" + (r"|(?<![\\0-9])%" if "\\" in text else r"|^ *%"))
    count = 0
    for number, line in (numbered for numbered in enumerate(text.split("\n")) if numbered[1]):
        margin = (place.column or 1) - 1 if number == 0 else 0
        where = Place(place.file, (place.line or 1) + number, None, place.text[:margin].ljust(margin) + line)
        if (count := count + 1) > MAX_LINES or len(line) > MAX_LINE:
            cause = (
                f"the problem has more than {MAX_LINES} lines, or this one more than {MAX_LINE} characters"
            )
            raise InputError(cause, "Use a smaller problem, or give it as matrices or as an LP file.", where)
        if (code := plain_line(comment.split(line, maxsplit=1)[0])).strip(" -=_*") != "":
            yield code, where, margin


def pieces_of(text: str, place: Place) -> Iterator[Piece]:
    for code, where, margin in code_lines(text, place):
        cuts = [(0, 0), *(match.span() for match in _SEPARATOR.finditer(code)), (len(code), len(code))]
        for (_, start), (end, _) in pairwise(cuts):
            if piece := code[start:end].rstrip(" ,."):
                yield Piece(piece, where, margin + start)


def _as_objective(piece: Piece) -> Piece | None:
    """Without a label before it, and with `→ max` turned round."""
    if arrow := _ARROW.search(piece.text[-30:]):
        return Piece(
            f"{arrow[1]} {piece.text[: len(piece.text) - len(arrow[0])]}", piece.place, piece.indent - 4
        )
    for text in (piece.text, blanked(_NUMBERING, blanked(_LABEL, piece.text))):
        # An inequality that opens with max(...) is a constraint.
        if SENSE.match(text) and not re.match(r" *m..\([^,]*,.*[<>≤≥⩽⩾=]", text):
            return replace(piece, text=text)
    return None


def _is_prose(piece: Piece) -> bool:
    return not re.search(r"[<>≤≥⩽⩾]|[0-9][A-Za-z]?[0-9]? *[+=^]|^[^=]{0,9}=|\w *[+^] *\w", piece.text[:500])


def from_objective(pieces: list[Piece], notices: list[str]) -> list[Piece]:
    """Whatever stands above the objective is a title, unless it looks like mathematics."""
    above = next((k for k, piece in enumerate(pieces) if not _is_prose(piece)), len(pieces))
    starts = [k for k, piece in enumerate(pieces[: above + 1]) if _as_objective(piece)]
    if not starts:
        mend = "Begin with `min` or `max` and the objective, as in `min x1^2 + x2`."
        raise InputError(
            "the problem does not begin with an objective", mend, pieces[min(above, len(pieces) - 1)].start
        )
    # "Maximum profit" is a title if a real objective follows it.
    first = next((k for k in starts if not _WORDS_ALONE.fullmatch(pieces[k].text)), starts[-1])
    if first:
        notices.append(
            f"{pieces[0].place}: what stands above the objective is taken as a title, and left out."
        )
    return [_as_objective(pieces[first]) or pieces[first], *pieces[first + 1 :]]


def statements_of(pieces: list[Piece], notices: list[str]) -> list[Piece]:
    """The objective, then the constraints: each whole, with no label."""
    words = re.findall(
        r"[^\W\d]\w*", " ".join(_TAG.sub("", piece.text[-200:]) + " " + piece.text[:-200] for piece in pieces)
    )
    names, joined = {word.replace("_", "") for word in words}, list[Piece]()
    for k, piece in enumerate(pieces):
        piece = (
            _untagged(piece, names, notices)
            if k == 0
            else _unlabelled(_untagged(piece, names, notices), notices)
        )
        if joined and piece.text.strip() and _continues(joined, piece.text.strip()):
            joined[-1] = replace(joined[-1], text=f"{joined[-1].text} {piece.text.strip()}")
        elif piece.text.strip() or k == 0:
            joined.append(piece)
    constraints = (replace(piece, text=with_plain_domains(piece.text, piece.start)) for piece in joined[1:])
    return [joined[0], *(piece for piece in constraints if piece.text.strip(" ,"))]


def _unlabelled(piece: Piece, notices: list[str]) -> Piece:
    text = blanked(_LABEL, piece.text)
    numbering = _NUMBERING.match(text)
    if numbering and not re.search(r"\([0-9]+\) *[^\W\d]", text[numbering.end() :]):
        notices.append(f"{piece.place}: `{numbering[0].strip()}` is read as the number of a constraint.")
        text = blanked(_NUMBERING, text)
    return replace(piece, text=text)


def _untagged(piece: Piece, names: set[str], notices: list[str]) -> Piece:
    """In `x <= 4 (2)` the bracket names the constraint, and is no factor."""
    tail = piece.text[-100:]
    tag = _TAG.search(tail)
    if not tag or tag[1].replace("_", "") in names | {"pi"} or _CALL.search(tail[: tag.start()]):
        return piece
    notices.append(f"{piece.place}: `{tag[0].strip()}` is read as a label.")
    return replace(piece, text=piece.text[: len(piece.text) - len(tag[0])].rstrip(" ,."))


def _continues(joined: list[Piece], text: str) -> bool:
    last = joined[-1].text.rstrip()
    if _OPEN_END.search(last[-1:]) or (len(joined) == 1 and SENSE.fullmatch(last)):
        return True
    is_unfinished = (
        len(joined) > 1 and not RELATION.search(last) and not re.search("[^\\W\\d]{3} *$", last[-9:])
    )
    if RELATION.match(text):
        return len(joined) > 1
    return text[0] in "+-−–" and (is_unfinished or not RELATION.search(text))
