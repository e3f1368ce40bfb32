"""Finds where a text says that a point or a basis is feasible, or optimal."""

import re
from collections.abc import Iterator

from tracer.marking.answers.vocabulary import plain_words
from tracer.marking.claims.claim import Span

_WORDS = {
    "feasible": r"(?:in|un|ir|non)?(?:feasible|realisables?|admissibles?)",
    "optimal": r"(?:non|sub)?optim(?:al|ale|ales|aux|um)",
}
_NOT = (
    r"(?:\b(?:not|non|pas|neither|nor|ni|cannot|never|sub)|n['’]t)[- ]"
    r"(?:(?:an?|une?|be|etre|primal|dual|basic|solution|base|point|de|donc|even|yet|encore|therefore|the|la|le) )*(?:l['’])?$"
)
_UNASSERTED = re.compile(
    r"\? *$|\b(?:whether|if|iff|si|ssi|suppos\w+|assum\w+|would|serait|were|check|test\w*|verifions|must|doit|for \S+ to be|pour que)\b"
)
_THEN = re.compile(r"\b(?:so|hence|thus|therefore|donc|ainsi)\b|=>|⇒|→|:")


def verdicts(name: str, text: str, start: int, end: int) -> Iterator[tuple[Span, str, str]]:
    """The place, the yes or no, and the words of each sentence that asserts one."""
    for sentence in re.compile(r"(?:[^.\n]|\.(?=[0-9]))+").finditer(text, start, end):
        words = plain_words(sentence[0][:600])
        for found in re.finditer(rf"\b{_WORDS[name]}\b", words):
            before, after = words[: found.start()], words[found.end() :]
            reply = re.match(r" *[?:=]+ *(yes|oui|no|non)\b", after)
            if reply:
                yield sentence.span(), "yes" if reply[1] in ("yes", "oui") else "no", words
            elif not _UNASSERTED.search(_THEN.split(before)[-1] + _THEN.split(after)[0]):
                is_denied = re.search(_NOT, before) or re.match("in|un|ir|non|sub", found[0])
                yield sentence.span(), "no" if is_denied else "yes", words


def last_verdict(name: str, text: str, start: int, end: int) -> tuple[Span, str] | None:
    """A text that denies it may go on to speak of what is optimal instead, so a no outweighs a yes."""
    said = [each for each in verdicts(name, text, start, end) if name == "optimal" or "dual" not in each[2]]
    return max(
        ((span, word) for span, word, _ in said), key=lambda each: (each[1] == "no", each[0]), default=None
    )
