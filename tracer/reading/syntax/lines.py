"""Cuts the text of a problem into statements, leaving out labels, remarks and linking words."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, zip_longest

from tracer.errors import InputError, Place
from tracer.reading.syntax import words
from tracer.reading.syntax.definitions import without_named_sets
from tracer.reading.syntax.macros import Macros
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.sentences import may_have_lead_ins
from tracer.reading.syntax.tokens import FUNCTIONS, NAME, canonical_name
from tracer.reading.syntax.typography import plain_mathematics, without_comments
from tracer.reading.syntax.vectors import with_vectors_written_out

MAX_LINES = 5000
MAX_LINE = 50_000

SENSE = re.compile(
    rf" *{words.SENSE}(?: of| de)?(?![^\W\d_])(?![0-9]+\b *[-+<>=≤≥,])\.? *:?",
    re.IGNORECASE,
)
RELATION = re.compile("[<>=≤≥≠∈≷]")
_SEPARATOR = re.compile(
    rf"\n|;|(?-i:(?<=[\w)])(?<!\b\w\.\w) ?[.?!] +(?=[A-ZÉ][a-zé’']+ [^\W\d]))|(?<![\w\\])(?:{words.SUBJECT_TO}|(?:{words.LINKS})\b(?! {{0,9}}(?:[+*/^<>=≤≥,)]|- |(?:{words.WHOLE})\b(?! +(?!{words.FOR_ALL})[^\W\d]))))(?: {{0,9}}:)?"
    r"|\b(?:for|on|pour)(?= +\(?[a-z](?:[0-9_]\w*)?(?: *, *[a-z]\w*)*\)? *[<>≥∈])"
    r"|(?:^|(?<=  ))(?:st|sc|sa|constraints?|contraintes?|bounds|restrictions?)\b\.? *:?(?= *$| +[\w(]| +-\w|  )",
    re.IGNORECASE | re.MULTILINE,
)
# A semicolon parts the ends of an interval or the members of a range, too.
_INNER_SEMICOLONS = re.compile(
    r"(?:∈|\bin\b|[\[\]] *[×*]) *[\[\]({]{1,2}[^\[\]{};\n]{1,40}(?:;[^\[\](){};\n]{1,40}){1,30}(?=[\[\])}])"
    r"|\b[i-k] *= *[0-9]+(?: *(?:;|,|and|et) *(?:[0-9]+|…|\.\.\.)){1,30}(?= *(?:$|[).]))",
    re.MULTILINE,
)
_LABEL = re.compile(r" *(?:[•▪●◦‣]|(?P<name>[\w(][\w .'’(){}-]{0,40}):(?!=)|\w{1,9}\) |\[\w{1,20}\] )")
_SIGNATURE = re.compile(r"\b[fgh] *: *R[\w^()+*]{0,9} *(?:→|->) *R\b *,?")
_CHAINED_NAME = re.compile(
    rf"(?:^|(?<=,)|(?<=  )) *({NAME}) *(?P<of>\([\w ,{{}}]{{1,40}}\))? *:?="
    r"(?=[^<>=≤≥,]*[^\W\d][^<>=≤≥,]*[<>=≤≥]+ *-?[0-9./]+ *(?:$|,|  ))"
)
_LEADER = re.compile(
    r"(?:… ?|\. ?\. ?\.+ ?|-{3,} ?){1,20}+(?=\( *(?:[0-9]{1,2}|[ivx]{1,4}) *\) *$)", re.MULTILINE
)
_MARKS = re.compile(r"[(\[] *[0-9.,]{1,4} *(?:marks?|points?|pts?\.?) *[)\]]")
_MULTIPLIER = re.compile(
    r"(?<=[0-9])  +: *((?:lambda|mu|nu|pi|[λμνyuv])(?:_?[0-9]|_\{[0-9]\})?) *$", re.MULTILINE
)
_FUNCTION_NAME = re.compile(r" *[fghcFGH](?:_?\{?\w{1,3}\}?)? ?\([\w ,{}]{1,40}\) *:?=(?=.*[<>≤≥=])")
NUMBERING = re.compile(
    r" *(?:[0-9]{1,3}\.|\( *(?:[0-9]{1,3}|[A-Z]{1,4}(?:_?\{?[0-9]{1,3}\}?)?'?|c_?[0-9]{1,3}|[ivx]{2,4}|i) *\))"
    r"(?: +(?=[-+\w(])(?![-+] )|  +| *$)| *(?:I{1,3}|IV|VI{0,3})\.?  +(?=[-\w(])"
)
_TAG = re.compile(
    r"(?<=[\w)}²³.,]) +[(\[] *([0-9]{1,3}(?:\.[0-9]{1,3})?[a-z]?|\*+|[^\W\d][\w '’{}]{0,60}|[^\W\d]{3}[\w '’.,:/-]{0,60}) *[)\]][ .,]*$"
)
_REMARK = re.compile(
    r"(?<=[\w)}²³.,])(?:  +| *→ *)([^\W\d_]{2}(?:[^\W\d_]| [^\W\d_]{3})[\w '’.,:/%-]{0,80})$"
)
_CALL = re.compile(rf"(?:{'|'.join(FUNCTIONS)}|∈|\bin)$", re.IGNORECASE)
_RESTRICTING = re.compile(rf"\b(?:{words.RESTRICTING}|{words.FREE}|{words.FOR_ALL})\b", re.IGNORECASE)
_INSTRUCTION = re.compile(rf"(?:\(?\w[.)] +)?(?:{words.INSTRUCTIONS}) ", re.IGNORECASE)
_OF_SIGNS = re.compile(
    rf"\b(?:{words.WHOLE}|\w*(?:positi|n[eé]gati)\w*|whole|least|most|moins)\b", re.IGNORECASE
)
_OF_KIND = re.compile(
    rf"\b(?:{words.WHOLE}|\w*(?:positi|n[eé]gati)\w*|whole|or|ou|if|si|unless)\b", re.IGNORECASE
)
_OPEN_END = re.compile(r"[-–+*·×/^(<>=≤≥]$")
_NAMES = re.compile(rf" *{NAME}(?: *, *{NAME})*+")


def pieces_of(
    text: str, place: Place, macros: Macros | None = None, notices: list[str] | None = None
) -> Iterator[Piece]:
    whole = Piece.of(text, place)
    for count, line in enumerate(re.finditer(".+", text), 1):
        if count > MAX_LINES or len(line[0]) > MAX_LINE:
            cause = (
                f"the problem has more than {MAX_LINES} lines, or this one more than {MAX_LINE} characters"
            )
            mend = "Use a smaller problem, or give it as matrices or as an LP file."
            raise whole.error(cause, mend, line.start())
    plain = plain_mathematics(without_comments(whole), macros)
    plain = with_vectors_written_out(plain, [] if notices is None else notices)
    if may_have_lead_ins(plain):
        # Its patterns are slow to compile, and most problems have no sentence.
        from tracer.reading.syntax.lead_ins import without_lead_ins

        plain = without_lead_ins(plain)
    plain = without_named_sets(plain.sub(_SIGNATURE, "")).sub(
        _INNER_SEMICOLONS, lambda m: re.sub(" *(?:;|and|et) *", ", ", m[0])
    )
    plain = plain.sub(_LEADER, "  ").sub(_MARKS, "").sub(_MULTIPLIER, r"  (\1)")
    for piece in islice(plain.split(_SEPARATOR), 4 * MAX_LINES):
        piece = _without_lone_braces(piece.strip(" ,").rstrip(" ,."))
        if piece.text.strip(" _*:") and not re.fullmatch(r"[-=_* ]{3,}", piece.text):
            yield piece
    if len(_SEPARATOR.findall(plain.text)) >= 4 * MAX_LINES:
        raise whole.error(f"the problem has more than {MAX_LINES} lines", "Use a smaller problem.")


def _without_lone_braces(piece: Piece) -> Piece:
    """A brace that pairs with none only gathered the constraints."""
    surplus = piece.text.count("{") - piece.text.count("}")
    return piece.sub(r"^\{ *|\{$" if surplus > 0 else r"[ ,.]*\}$", "") if surplus else piece


def names_in(text: str) -> list[str]:
    return [canonical_name(name) for name in re.findall(rf"(?<![^\W\d]|\\){NAME}", text)]


def without_label(piece: Piece) -> Piece:
    found = _LABEL.match(piece.text)
    return replace(piece[found.end() :], label=(found["name"] or "").strip(" ()")) if found else piece


def _without_dashes(pieces: list[Piece], notices: list[str]) -> list[Piece]:
    """A dash before every constraint is the bullet of a list, or a minus."""
    opening = [
        each
        for each in pieces
        if RELATION.search(each.text) and not each.start.text[: (each.start.column or 1) - 1].strip()
    ]
    dashed = [each for each in opening if each.text.startswith("- ")]
    if len(dashed) < 2 or len(dashed) < len(opening) or "\\\\" in dashed[0].source.text:
        return pieces
    if any(re.match(rf"- +(?:-|{NAME} *(?:,|(?:>=|≥) *0))", each.text) for each in dashed):
        notices.append(
            f"{dashed[0].place}: the dash before each constraint is read as a bullet, not as a minus."
        )
        return [each[2:] if any(each is other for other in dashed) else each for each in pieces]
    if len(dashed) > 2:
        mend = "Remove the bullets, or write each minus with no space after it."
        raise dashed[0].error("the dash before each constraint may be a bullet or a minus", mend)
    notices.append(f"{dashed[0].place}: the dash before each constraint is read as a minus, not as a bullet.")
    return pieces


def statements_of(objective: Piece, pieces: list[Piece], notices: list[str]) -> list[Piece]:
    """The objective, then the constraints: each whole, with no label."""
    pieces = _without_dashes(pieces, notices)
    formulas = (
        _REMARK.sub("", _TAG.sub("", each.text[-200:])) + " " + each.text[:-200]
        for each in (objective, *pieces)
    )
    names = {
        name
        for text in formulas
        if not (_is_sentence(text) or _INSTRUCTION.match(text))
        for name in names_in(text)
    }
    counts = Counter(name for each in (objective, *pieces) for name in names_in(each.text))
    joined = [_untagged(objective, names, notices)]
    for piece, following in zip_longest(pieces, pieces[1:]):
        piece = _unlabelled(_untagged(piece, names, notices), notices).strip(" ,")
        if not piece.text:
            continue
        piece = _without_chained_names(piece, counts)
        if glue := _continuation(joined, piece.text, following.text if following else ""):
            joined[-1] = joined[-1].joined(joined[-1].rstrip(), glue, piece)
        elif _is_aside(piece.text, names):
            notices.append(f"{piece.place}: `{piece.text[:40]}` is read as a remark, and left out.")
        else:
            joined.append(piece)
    return joined


def _without_chained_names(piece: Piece, counts: Counter[str]) -> Piece:
    """In `g1 = x - 2 <= 0`, a name that stands nowhere else is that of the constraint."""
    return piece.sub(_CHAINED_NAME, lambda m: "" if m["of"] or counts[canonical_name(m[1])] == 1 else m[0])


def _is_sentence(text: str) -> bool:
    return bool(
        re.fullmatch(r"[\w :,.?'’()/-]{1,400}", text)
        and re.search(r"[^\W\d]{2} [^\W\d]{2,} \(?[^\W\d]", text)
    )


def _is_aside(text: str, names: set[str]) -> bool:
    """A sentence that says what to do, or that says nothing of the variables."""
    if _INSTRUCTION.match(text) and not RELATION.search(text) and not _OF_SIGNS.search(text):
        return True
    return _is_sentence(text) and _is_remark(text, names) and not re.search("[0-9]", text)


def _is_remark(text: str, names: set[str]) -> bool:
    """Not if it names a variable, or has a word that could restrict one."""
    own = set(names_in(text)) - ({"a"} if " " in text else set())
    return not own & (names | {"pi", *FUNCTIONS}) and not _RESTRICTING.search(text)


def _unlabelled(piece: Piece, notices: list[str]) -> Piece:
    piece = without_label(piece)
    piece = piece[named.end() :] if (named := _FUNCTION_NAME.match(piece.text)) else piece
    numbering = NUMBERING.match(piece.text)
    if numbering and not re.search(r"\([0-9]+\) *[^\W\d]", piece.text[numbering.end() :]):
        notices.append(f"{piece.place}: `{numbering[0].strip()}` is read as the number of a constraint.")
        return piece[numbering.end() :]
    return piece


def _untagged(piece: Piece, names: set[str], notices: list[str]) -> Piece:
    """In `x <= 4 (2)` the bracket names the constraint, and is no factor."""
    tail = piece.text[-100:]
    tag = _TAG.search(tail) or (_REMARK.search(tail) if RELATION.search(piece.text) else None)
    if not tag or _CALL.search(tail[: tag.start()].rstrip()) or SENSE.fullmatch(piece.text[: -len(tag[0])]):
        return piece
    # In a cell of its own, a sentence only glosses the constraint before it.
    is_gloss = (
        tag.re is _REMARK
        and len(tag[1].split()) > 3
        and not _OF_KIND.search(tag[1])
        and not set(names_in(tag[1])) & names
    )
    is_heading = len(tag[1].split()) > 1 and re.search("constraint|contrainte", tag[1], re.IGNORECASE)
    is_sign = re.fullmatch(r"non[- ]?n[eé]gativit[yé]\w*(?: \w+)?|positivité", tag[1], re.IGNORECASE)
    if not (_is_remark(tag[1], names) or is_sign or is_gloss or (is_heading and _is_remark(tag[1], set()))):
        return piece
    notices.append(f"{piece.place}: `{tag[0].strip()}` is read as a label.")
    return replace(piece[: -len(tag[0])].rstrip(" ,."), label=tag[1].strip())


def _continuation(joined: list[Piece], text: str, following: str) -> str:
    """What joins `text` to the last statement, if it carries that on."""
    last, is_objective = joined[-1].text.rstrip(), len(joined) == 1
    is_open = _OPEN_END.search(last[-1:]) and not re.search(r"(?:∈ *R\S*|[_^])[-+*]$", last[-20:])
    if is_open or (is_objective and (not last or SENSE.fullmatch(last))):
        return " "
    if RELATION.match(text):
        return " " * (not is_objective or text[0] == "=")
    if (
        not is_objective
        and _NAMES.fullmatch(last)
        and re.match(rf"{_NAMES.pattern}(?: *[<>≤≥∈]| +[^\W\d]{{3}})", text)
    ):
        return ", " * (not re.search(r"(?<![\w{])[^\W\d_]{3}", last))
    is_unfinished = (
        not is_objective and not RELATION.search(last) and not re.search(r"[^\W\d]{3} *$", last[-9:])
    )
    # Terms above a line that opens with a plus or a relation begin that constraint.
    is_opening = not is_objective and (following[:1] == "+" or RELATION.match(following))
    return " " * (text[0] in "+-–" and (is_unfinished or not (RELATION.search(text) or is_opening)))


def unequal_error(piece: Piece) -> InputError:
    return piece.error("`≠` cannot be a constraint", "Solve the problem once with <= and once with >=.")
