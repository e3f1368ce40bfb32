"""Finds where a text answers yes or no in words: that a point is optimal, that a function is convex."""

import re
from collections.abc import Iterator

from tracer.marking.answers.readings import Answer
from tracer.marking.answers.vocabulary import Strength, Vocabulary
from tracer.marking.claims.claim import Claim, Span
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.words import plain_words

_VERDICTS = {
    "convex": (r"\bconvexe?\b", r"\b(?:not|non|pas|neither|ni)[- ](?:\w+ )?convexe?\b|\bnonconvex"),
    "coercive": (r"\bcoerci(?:ve|f)\b", r"\b(?:not|non|pas)[- ]?(?:\w+ )?coerci(?:ve|f)\b"),
    "exists": (
        r"\b(?:improving(?: and)? feasible|feasible (?:and improving|descent)|realisable et ameliorante)\b",
        r"\b(?:no|aucune|pas de)(?: \w+){0,3} direction\b",
    ),
    "converges": (r"\bconverge\w*", r"\bdiverge\w*|\b(?:not|pas) converge|converge pas"),
    "holds": (
        r"\bkkt\b.*\b(?:holds?|satisfied|verifiees?|point)\b|\bpoint (?:de )?kkt",
        r"\b(?:not|pas|fails?)\b.*\bkkt|\bkkt\b.*\b(?:not|pas|fails?)\b",
    ),
}


_QUESTION = re.compile(r"\? *$|\bwhether\b|^\W*(?:study|etudi\w+)\b")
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


def answers_in_words(written: ExerciseText, vocabulary: Vocabulary) -> Iterator[Answer]:
    """The last sentence that speaks of a question counts, unless a line of a form answers it."""
    text, claims = written.text, written.claims
    if not claims:
        return
    # In a sheet, what stands before the first claim may belong to another exercise.
    first = min(each.span[0] for each in claims)
    start = text.rfind("\n", 0, first) + 1 if claims[0].heading.exercise > 1 else 0
    for name in vocabulary.names & _VERDICTS.keys():
        yes, no = _VERDICTS[name]
        sentences = [
            (found.span(), "no" if re.search(no, words) else "yes")
            for found in re.compile(r"[^.\n]+").finditer(text, start)
            if re.search(f"{yes}|{no}", words := plain_words(found[0][:400])) and not _QUESTION.search(words)
        ]
        if sentences and not any(name in vocabulary.offers(each)[0] for each in claims if each.label):
            span, word = sentences[-1]
            yield Answer(Claim(span, claims[-1].heading, sides=(word,)), {name: Strength.SURE})
