"""What a pasted exercise says of its run, such as where to start. That belongs to other keys than `problem`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from tracer.errors import InputError, Place
from tracer.reading.syntax.pieces import Piece

_POINT = r"\s*(?:\\left|\\bigl?)?(?:[(\[]|\\begin\{[pb]matrix\})[^=\n]{1,60}?(?:,|;|\\\\)"
_START = re.compile(
    r"(?i:\b(?:start(?:ing)?\s+(?:from|at|with|point)|initial\s+(?:point|guess|iterate)|from\s+the\s+(?:point|origin)"
    r"|[àa]\s+partir\s+d[eu]|en\s+partant\s+d[eu]|point\s+(?:initial|de\s+d\S{1,3}part))\b)"
    rf"|(?:\^\{{?\(0\)\}}?|⁽⁰⁾|[_^]\{{?0\}}?|(?<=[A-Za-z])[0₀⁰])\s*={_POINT}"
)
_SETTINGS = (
    (_START, "start", "start = [0, 0]"),
    (
        re.compile(
            r"(?i)\b(?:\d+|one|two|three|four|five|une|deux|trois|quatre|cinq)\$?\s+it\S{1,3}rations?\b"
        ),
        "iterations",
        "iterations = 2",
    ),
)


@contextmanager
def pointing_to_keys(text: str, place: Place) -> Iterator[None]:
    """An error on the line of such words is put down to them."""
    try:
        yield
    except InputError as error:
        for pattern, key, example in _SETTINGS:
            for found in pattern.finditer(text):
                cause = f"this belongs to the key `{key}`, and not to the problem"
                own = Piece.of(text, place).error(
                    cause, f"Cut these words, and add a line such as `{example}`.", found.start()
                )
                if error.place and own.place and error.place.line == own.place.line:
                    raise own from None
        raise
