"""From what a course calls a method to the name that tracer gives it."""

import re
import tomllib
import unicodedata
from difflib import get_close_matches
from functools import cache

from tracer.files import bundled

_FILLER = re.compile(
    r"\b(?:methode?s?|algorithme?s?|algo|probleme?s?|analys[ie]s?|conditions|the|of|and|with|de[s]?|du|l[ae]s?|et|a|[dls])\b"
)


def _words(name: str) -> str:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", name.lower()))
    return " ".join(_FILLER.sub("", re.sub(r"[\W_]", " ", plain)).split())


@cache
def _methods() -> dict[str, str]:
    names = tomllib.loads((bundled("templates") / "method-names.toml").read_text(encoding="utf-8"))
    return {_words(name): method for method, others in names.items() for name in (*others, method)}


def meant(name: str) -> str | None:
    """By the whole name, even misspelt, or else by the longest known name within it."""
    words, known = _words(name), _methods()
    if words not in known:
        # What follows these words is an option of the method.
        words = _words(re.split(r"(?i)\b(?:with|using|avec)\b", name)[0])
    close = get_close_matches(words, known, n=1, cutoff=0.8)
    within = sorted((each for each in known if {*each.split()} <= {*words.split()}), key=len, reverse=True)
    return next((known[each] for each in (*close, *within)), None)
