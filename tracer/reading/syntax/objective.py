"""Finds the objective of a problem, however it is announced."""

import re
from dataclasses import dataclass, replace

from tracer.errors import InputError
from tracer.problem.goal import Goal
from tracer.problem.model import Sense
from tracer.reading.syntax import words
from tracer.reading.syntax.lines import NUMBERING, RELATION, SENSE, names_in, statements_of, without_label
from tracer.reading.syntax.pieces import Piece, closing_bracket, outside_brackets
from tracer.reading.syntax.sentences import check_one_request, goal_of, sentence_error
from tracer.reading.syntax.tokens import check_commands

_I = re.IGNORECASE
_ARROW = re.compile(
    rf"(?:(?:→|->|=>|=|  ) *\(?|\() *{words.SENSE}(?P<under>_\((?:[^()]|\([^()]*\))*\))? *[.!]? *\)? *$", _I
)
_SENSE_AS_INDEX = re.compile(rf" *(\w) *(?:_? *[({{]|_| ) *{words.SENSE} *[)}}]? *(?==)", _I)
_SENSE_IN_BRACKETS = re.compile(rf" *[(\[] *{words.SENSE} *[)\]]", _I)
_VALUE_NAME = re.compile(r" *\(?\w{1,4}(?:_\{\w{1,9}\})?(?:\^?\*)?(?:\(\w{1,4}\))?\)? *:?= *")
_SENTENCE = re.compile(
    rf"(?:[^\W\d][\w'’]*[ ,.:]+|[0-9]+[ .:)]+|\( *\w{{1,4}} *\)[ .:]*){{1,60}}?(?=-? *{words.SENSE}\b)", _I
)
_FILLER = re.compile(
    r"^ *(?:(?:the|la|le|les|value|values|valeur|of|de|du|function|fonction|objective|objectif|following|suivante?"
    r"|global|absolute|absolu)\b *:? *)+(?=[\w(]|$)",
    _I,
)
_BOTH = re.compile(r"\b(min|max)\w*(?: values?)? *(?:and|et|or|ou|/|,) *(?:the |le )?(?!\1)m(?:in|ax)", _I)
_UNDER = re.compile(r" *_ *(?:(?=[({])|\w{1,9}(?= ))")
_NAME = re.compile(
    r" *(?:\( *(?P<bracketed>\w{1,3}) *\)|(?P<name>[^\W\d](?:[\w '’]|_\{\w{1,9}\}){0,80}?)(?:\^?\*)? *(?:\((?P<of>[\w ,…{}.]{0,200})\))?) *:?=(?![<>=])"
)
_PROBLEM_NAME = re.compile(r"\( *[A-Z]{1,4}(?:_?\{?[0-9]\}?|')? *\)[ :]*")
_WORDS_ALONE = re.compile(r"(?=.* [^\W\d]{3})[\w :,.'’-]{1,200}")
_WORD_OF_AN_OBJECTIVE = re.compile(r"m[aáií][nx]|optim|extrem|profit|co[sû]t|obje[ck]t", _I)
_MEND = "Begin with `min` or `max` and the objective, as in `min x1^2 + x2`."


@dataclass(frozen=True)
class Objective:
    """`declared` are the variables that stand under `min`, or in f(x, y). A system has no `sense`."""

    sense: Sense | None
    formula: Piece
    name: str = ""
    declared: tuple[str, ...] = ()
    goal: Goal | None = None


def objective_and_constraints(pieces: list[Piece], notices: list[str]) -> tuple[Objective, list[Piece]]:
    for k, piece in enumerate(pieces):
        if goal := goal_of(piece):
            check_one_request(pieces[k + 1 :])
            check_one_request(
                [*pieces[:k], *pieces[k + 1 :]]
                if any(RELATION.search(each.text) for each in pieces[:k])
                else []
            )
            least = piece.joined("min ", piece[len(goal) + 1 :])
            if _as_objective(least) is None:
                raise piece.error("the problem does not begin with an objective", _MEND)
            objective, constraints = _objective_at(k, [*pieces[:k], least, *pieces[k + 1 :]], notices)
            return replace(objective, goal=goal), constraints
    position = _position(pieces)
    return _system(pieces, notices) if position is None else _objective_at(position, pieces, notices)


def _objective_at(position: int, pieces: list[Piece], notices: list[str]) -> tuple[Objective, list[Piece]]:
    above = [each for each in pieces[:position] if not _is_prose(each)]
    if any(_is_prose(each) and not _PROBLEM_NAME.fullmatch(each.text) for each in pieces[:position]):
        _check_one_sense(pieces[0], pieces[position])
        notices.append(
            f"{pieces[0].place}: what stands above the objective is taken as a title, and left out."
        )
    first, others = _as_objective(pieces[position]), [*above, *pieces[position + 1 :]]
    assert first
    _check_one_objective(others)
    is_negated = first.text.lstrip().startswith("-")
    first = first.strip(" -") if is_negated else first
    word = SENSE.match(first.text)
    assert word
    sense = Sense.MIN if word["sense"].lower() in ("min", "mín", "inf") else Sense.MAX
    formula, declared, under = _under(first[word.end() :])
    formula, *constraints = statements_of(formula.sub(_FILLER, ""), others, notices)
    formula, inside = with_constraints_apart(_opened(formula.strip()))
    objective, constraints = _named(Objective(sense, formula, "", declared)), [*inside, *constraints, *under]
    if is_negated:
        notices.append(
            f"{first.place}: `-{sense}` of a function is read as `{sense.opposite}` of its opposite."
        )
        objective = Objective(
            sense.opposite, formula.joined("-(", objective.formula, ")"), "", objective.declared
        )
    return objective, constraints


def is_objective(piece: Piece) -> bool:
    return goal_of(piece) is not None or _as_objective(piece) is not None


def _position(pieces: list[Piece]) -> int | None:
    above = next((k for k, piece in enumerate(pieces) if not _is_prose(piece)), len(pieces))
    starts = [k for k, piece in enumerate(pieces[: above + 1]) if _as_objective(piece)]
    if starts:
        # "Maximum profit" is a title if a real objective follows it.
        return next((k for k in starts if not _is_title(pieces[k])), starts[-1])
    return next((k for k, piece in enumerate(pieces) if _as_objective(piece)), None)


def _is_title(piece: Piece) -> bool:
    return bool(_WORDS_ALONE.fullmatch(piece.text)) or _is_prose(piece, 5)


def _as_objective(piece: Piece) -> Piece | None:
    """From its `min` or `max` on, or from the minus before that."""
    if not re.search("m[aáií][nxs]|inf|sup", piece.text, _I):
        return None
    arrow = _ARROW.search(piece.text, max(len(piece.text) - 60, 0))
    if (
        arrow
        and not SENSE.match(piece.text)
        and re.search(r"[-+=^*(]|[0-9] *[a-z]", piece.text[: arrow.start()])
    ):
        return piece.joined(
            piece.group(arrow, "sense"), piece.group(arrow, "under"), " ", _unlabelled(piece[: arrow.start()])
        )
    bare = _unlabelled(piece)
    if found := _SENSE_AS_INDEX.match(bare.text):
        return bare.joined(bare.group(found, "sense"), " ", bare.group(found, 1), bare[found.end() :])
    if found := _SENSE_IN_BRACKETS.match(bare.text):
        return bare.joined(bare.group(found, "sense"), " ", bare[found.end() :])
    openings = (pattern.match(bare.text) for pattern in (_VALUE_NAME, _SENTENCE))
    for each in (piece, bare, *(bare[found.end() :] for found in openings if found)):
        word = SENSE.match(text := each.text.lstrip(" -"))
        # max(a, b) is a function, and `inf` or `sup` may be names.
        is_call = (
            re.match(r"m.. *[({]", text) and _has_list(text) and (each is not piece or RELATION.search(text))
        )
        if (
            word
            and not is_call
            and not (word["sense"].lower() in ("inf", "sup") and text[word.end() :][:1] in "<>=≤≥+,")
        ):
            return each
    return None


def _has_list(text: str) -> bool:
    """Whether its first bracket holds several arguments, and no constraint."""
    first = min(k for k in map(text.find, "({") if k >= 0)
    inner = "".join(text[k] for k in outside_brackets(text, first + 1))
    return "," in inner and not RELATION.search(inner)


def _unlabelled(piece: Piece) -> Piece:
    piece = piece if SENSE.match(piece.text) else without_label(piece)
    found = NUMBERING.match(piece.text) or re.match(r" *\( *[A-Z][\w{}']{0,6} *\) *:? *", piece.text)
    return piece[found.end() :].strip(" {") if found else piece


def _is_prose(piece: Piece, least_words: int = 0) -> bool:
    text = piece.text[:500]
    count = len(re.findall(r"(?<![\w\\])[^\W\d_]{2,}(?= |$)", text))
    if (
        count >= 4
        and not RELATION.search(text)
        and not re.search(r"[\w)] *[-+] *[0-9]*[a-z][_0-9]|[0-9][a-z] *[-+]", text)
    ):
        return True
    return count >= least_words and not re.search(
        r"[<>≤≥∈]|[0-9][A-Za-z]?[0-9]? *[+=^]|^[^=]{0,30}=|[\w}] *[+^] *[\w(]", text
    )


def _check_one_objective(others: list[Piece]) -> None:
    for other in others:
        if (
            _as_objective(other)
            and not re.search(r"[<>≤≥]|^ *m..\(.*=", other.text)
            and not _is_prose(other, 4)
        ):
            raise other.error("the problem has a second objective", "Keep one `min` or `max` line.")


def _check_one_sense(first: Piece, objective: Piece) -> None:
    typed = first.source.text[first.offset(0) : objective.offset(len(objective.text))]
    if (found := _BOTH.search(typed)) and found.end() > objective.offset(0) - first.offset(0):
        mend = "Move the sentence to `statement`, and write `extrema of` before the function."
        raise objective.error("both the minimum and the maximum are asked for", mend)


def _under(piece: Piece) -> tuple[Piece, tuple[str, ...], list[Piece]]:
    """What stands under `min` names the variables, or constrains them."""
    found = _UNDER.match(piece.text)
    if not found:
        return piece, (), []
    end = closing_bracket(piece.text, found.end()) if piece.text[found.end() :][:1] in ("(", "{") else None
    under = piece[found.end() + 1 : end] if end else piece[piece.text.index("_") + 1 : found.end()]
    rest = piece[end + 1 if end else found.end() :].strip(" :")
    if not RELATION.search(under.text):
        return rest, tuple(names_in(under.text)), []
    head = under.text.partition("∈")[0]
    return rest, () if RELATION.search(head) or under.text.count("∈") > 1 else tuple(names_in(head)), [under]


def _opened(formula: Piece) -> Piece:
    """Without brackets that hold the name of the objective, or its constraints too."""
    if formula.text[:1] in ("(", "[", "{"):
        end = closing_bracket(formula.text, 0)
        if end == len(formula.text) - 1 and RELATION.search(formula.text):
            return formula[1:-1]
        if end is None and formula.text[0] == "{":
            return formula[1:]
    return formula


def with_constraints_apart(formula: Piece) -> tuple[Piece, list[Piece]]:
    """Constraints may follow the objective after a colon, a bar, a comma or a gap."""
    text = formula.text
    named = _NAME.match(text)
    relation = next(
        (k for k in outside_brackets(text, named.end() if named else 0) if RELATION.match(text, k)), None
    )
    for k in outside_brackets(text[:relation], named.end() if named else 0) if relation else ():
        is_gap = (
            text[k : k + 2] == "  " and re.search(r"[\w)}²³]$", text[:k]) and re.match(r" +[\w(]", text[k:])
        )
        is_comma = text[k] == "," and not re.fullmatch("[0-9],[0-9]", text[k - 1 : k + 2])
        if text[k] == ":" or is_gap or is_comma or (text[k] == "|" and text.count("|") == 1):
            return formula[:k], [formula[k + 1 :].strip()]
    return formula, []


def _named(objective: Objective) -> Objective:
    """Takes off `z =`."""
    formula = objective.formula.strip()
    name, declared = "", objective.declared
    while named := _NAME.match(formula.text):
        name = name or (named["bracketed"] or named["name"]).split()[-1]
        declared = declared or tuple(names_in(named["of"] or ""))
        formula = formula[named.end() :]
    if after := re.search(r"(?<![<>=])=:? *([^\W\d]\w{0,2})(?:\([\w ,{}]*\))? *$", formula.text[-40:]):
        name, formula = name or after[1], formula[: -len(after[0])]
    return replace(objective, formula=formula, name="".join(names_in(name)[:1]), declared=declared)


def _system(pieces: list[Piece], notices: list[str]) -> tuple[Objective, list[Piece]]:
    """Constraints alone ask for a feasible point, unless something suggests an objective that was not understood."""
    for piece in pieces:
        check_commands(piece)
    first = next((k for k, piece in enumerate(pieces) if not _is_prose(piece)), len(pieces) - 1)
    error = InputError("the problem does not begin with an objective", _MEND, pieces[first].start)
    if any(RELATION.search(piece.text) for piece in pieces):
        error = sentence_error(pieces[first]) or error
    if _WORD_OF_AN_OBJECTIVE.search(" ".join(piece.text for piece in pieces[: first + 1])):
        raise error
    zero, *constraints = statements_of(pieces[first].written("0"), pieces[first:], notices)
    relations = len(re.findall(f"{RELATION.pattern}+", constraints[0].text)) if constraints else 0
    if relations == 0 or relations == len(constraints) == 1:
        raise error
    for each in constraints:
        if _defines_a_name(each, [other for other in constraints if other is not each]):
            cause = "this looks like an objective, but has no `min` or `max`"
            raise sentence_error(each) or each.error(cause, _MEND)
    notices.append(
        f"{pieces[first].place}: there is no objective, so a point that meets the constraints is sought."
    )
    return Objective(None, zero), constraints


def _defines_a_name(piece: Piece, others: list[Piece]) -> bool:
    """As `z = x + y` does, where z stands in none of the `others`."""
    left, equals, right = piece.text.partition("=")
    if not equals or RELATION.search(right):
        return False
    sides = [names_in(side) for side in (left, right) if re.fullmatch(r"[\w (),{}]*", side)]
    used = {name for other in others for name in names_in(other.text)}
    return any(names[0 if "(" in left else -1] not in used for names in sides if names)
