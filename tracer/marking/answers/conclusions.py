"""Finds a conclusion that calls the optimum what it is not, such as the maximum of a function that is minimised."""

import re

from tracer.marking.claims.claim import Span
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.words import lowered
from tracer.problem.model import Sense

_LINK = (
    r"(?:[ $]{1,3}(?:is|est|gives|donne|an?|the|un|le|point|de|global|local|strict|unique|absolute|therefore"
    r"|thus|hence|so|donc|bien|which|qui|it|this|c'est)){0,9}[ $]{1,3}"
)
_THIS_POINT = r"[^\n]*\n\W*(?:so |hence |thus |donc )?(?:this|it|ce|c'est)"
_PLACE = (
    r"(?: (?:global|local|absolu|point|value|is|est|vaut|of|de|[fz]|=|attained|reached|occurs|atteint|at|en"
    r"|pour|when|-?[0-9][0-9./]*),?){0,9}[ :=$]*(?:[a-z]\*? ?= ?)?$"
)
_NEAR = 200


def _noun(sense: Sense) -> str:
    return rf"\b{sense}(?:im(?:um|i[sz]er|iseur))?\b"


def _is_turned(text: str, other: Sense) -> bool:
    """Whether the student may be speaking of −f, or of a dual."""
    signs = (
        r"[-−] ?[fz]\b|\bdual|\boppos|\bthe negative\b",
        r"\b[fglz](?:\([^()]*\))? ?= ?[-−][0-9./ ]*[a-z(](?![a-z]{2})",
        rf"\b{other}imi[sz](?:e|ing|ons|ation)\b",
        rf"\b{other}(?:imiser)?\b[ _:]*(?:[-−({{0-9]|[a-z](?![a-z]))",
    )
    without_ratio_tests = re.sub(r"\bmin ?[({][^a-z\n]*[)}]", "", text)
    return bool(re.search("|".join(signs), without_ratio_tests))


def is_called_otherwise(written: ExerciseText, span: Span, sense: Sense) -> bool:
    """Whether the words next to this point give it the other sense."""
    (start, end), other = written.extent, sense.opposite
    lead = re.match(r"(?:[^\W\d]{2,} )*", written.text[slice(*span)])
    before = lowered(written.text[start : span[0] + len(lead[0] if lead else "")]).rpartition("\n")[2][
        -_NEAR:
    ]
    after = lowered(written.text[span[1] : end][:_NEAR])
    rest_of_line = after.partition("\n")[0]
    named = rf"{_LINK}{_noun(other)}(?! (?:of|de|du) (?!f\b)| ratio)"
    is_said = (
        re.match(rf"[,:]?{named}", after)
        or (re.match(_THIS_POINT + named, after) and "(" not in rest_of_line)
        or (re.search(_noun(other) + _PLACE, before) and not re.search(r"\b(?:not?|pas|aucun|ni)\b", before))
    )
    return (
        bool(is_said)
        and not re.search(_noun(sense), f"{before} {rest_of_line}")
        and not _is_turned(lowered(written.text[start:end]), other)
    )
