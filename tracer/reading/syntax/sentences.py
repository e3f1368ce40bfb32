"""Tells a sentence among the lines of a problem, and refuses one that cannot be read."""

import re

from tracer.errors import InputError
from tracer.problem.goal import Goal
from tracer.reading.syntax.pieces import Piece

_I = re.IGNORECASE
CRITICAL = r"(?:(?:critical|stationary|turning) +point(?:s|\(s\))?|points? +(?:critiques?|stationnaires?))"
_WORD = r"(?<![\w\\])(?!(?:sqrt|exp|log|ln|sin|cos|tan|abs|min|max|pi)\b)[^\W\d_]{2,}"
_PROSE = re.compile(
    rf"{_WORD}(?:[ ,'’]+(?:\w[ '’]+)?{_WORD}){{2}}|^ *[^\W\d] {_WORD} {_WORD}|^ *(?:let|soit|the|consider|find|suppose|assume|on|la|le|les) ",
    _I,
)
_ASKS = re.compile(rf"\b(?:m(?:in|ax)(?:im\w+)?\b(?! *\()|extr[eé]m|{CRITICAL})", _I)


def may_have_lead_ins(plain: Piece) -> bool:
    return len(plain.text) <= 5000 and bool(re.search(r"[^\W\d_]{4}|\b(?:on|sur)\b", plain.text))


def goal_of(piece: Piece) -> Goal | None:
    return next((goal for goal in Goal if piece.text.startswith(f"{goal} ")), None)


def check_one_request(pieces: list[Piece]) -> None:
    """Constraints below a second request may belong to it alone."""
    for k, piece in enumerate(pieces):
        if _ASKS.search(piece.text) and any(re.search("[<>=≤≥∈]", each.text) for each in pieces[k:]):
            mend = "Make one exercise of each, or move this sentence to `questions`."
            raise piece.error("this asks a second question", mend)


def sentence_error(piece: Piece) -> InputError | None:
    """For a piece that could not be read, if it is prose."""
    return unsafe(piece) if _PROSE.search(piece.text[:500]) else None


def unsafe(piece: Piece) -> InputError:
    return piece.error(
        "this sentence cannot be read safely",
        "Move it to `statement`. In `problem`, keep `min`, `max` or `extrema of`, the function, and the constraints.",
    )
