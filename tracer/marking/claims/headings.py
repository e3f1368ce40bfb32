"""Recognises where an exercise, a phase or an iteration begins."""

import re
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache

from tracer.marking.claims.claim import Heading
from tracer.marking.claims.words import ORDINAL, lowered, ordinal_number, unaccented

_HEADING_WORDS = {
    **dict.fromkeys(("iteration", "iter", "it", "step", "etape", "tableau", "table"), "iteration"),
    **dict.fromkeys(("exercise", "exercice", "ex", "exo"), "exercise"),
    **dict.fromkeys(("result", "resultat", "conclusion", "solution"), "result"),
    **dict.fromkeys(("cut", "coupe"), "cut"),
    **dict.fromkeys(("study", "etude"), "study"),
    **{word: word for word in ("phase", "kkt", "start", "direction", "vertex", "exchange", "cleanup")},
}
_NUMBERED = ("cut", "iteration", "exercise", "phase", "exchange", "cleanup")
_ROMAN = {"i": "1", "ii": "2"}
_COUNTED = r"iterations?|iter|it|pass|passe|round|tour|move|cycle|triangle|simplexe?|tableau|table|tab|dictionary|dictionnaire|step|etape|stage|pivot"
_FIRM = ("iter", "it", "pass", "round", "tour", "tab", "dict", "tri", "k", "n", "i")
_START = re.compile(
    r"\W*(?:[0-9a-d][.)] +)?(?:(?:for|in|at|pour|a|au|dans|lors de) +(?:the +|la +|le +|l')?)?(?:"
    rf"(?P<phase>phase[ -]*(?:[12]|ii|i|one|two)\b|(?:first|second|premiere|seconde|deuxieme) phase)"
    rf"|(?P<word>{_COUNTED})\.?[ -]*(?:n ?[°o]\.? *|# *|k *= *)?(?P<number>[0-9]{{1,3}}|iv|i{{1,3}}(?= *[:.\n]| *$))(?![\w/]|[.,][0-9]| *[*=])"
    rf"|(?P<letter>[kni]) *= *(?P<value>[0-9]{{1,3}})(?![\w/]|[.,][0-9])"
    rf"|(?P<ordinal>{ORDINAL}) +(?:simplex +)?(?P<noun>{_COUNTED})\b"
    r"|(?:exercise|exercice|exo?|problem|probleme)\.? *(?:n ?[°o]\.? *)?(?P<exercise>[0-9]{1,3})\b"
    r"|(?P<end>conclusion|(?:final )?(?:result|answer)|resultat|reponse)(?= *[:.]| *$))[ \t)\]:.,*=-]*"
)
_OWN_STEP = re.compile(r"\[(?:exercise ([0-9]{1,3}) / )?((?:change|interval) [0-9][\w /-]{0,60}|summary)\]")
_CHANGE = re.compile(
    r"(?i)\W*(?:change(?:ment)?|modification) *(?:n ?[°o]\.? *)?([0-9]{1,2})\b(?: *[:.)*]+ *| *$| +(?=\())"
)


def _parts(text: str) -> tuple[str, ...] | None:
    """`[Itération n°2]` is ("iteration 2",); `phase 1, iteration 2` is ("phase 1", "iteration 2")."""
    plain = re.sub(r"n\s*[°º]|\bno\.|\bnumber\b|(?<=clean)[- ](?=up)", "", text.lower())
    plain = re.sub(r"(\d+)\s*(?:st|nd|rd|th|[eè]re|[eè]me|e)\s+([^\W\d]+)", r"\2 \1", plain)
    if not re.fullmatch(r"[\w\s\[\]()#*:.,/>=–—-]*", plain) or len(plain) > 80:
        return None
    words = [_ROMAN.get(word, word) for word in re.findall(r"[a-z]+|[0-9]+", unaccented(plain))]
    parts = []
    while words:
        word = words.pop(0)
        known = _HEADING_WORDS.get(word) or _HEADING_WORDS.get(
            "".join(get_close_matches(word, _NUMBERED, 1, 0.8))
        )
        if known is None or (known in _NUMBERED and not (words and words[0].isdigit())):
            return None
        parts.append(
            f"{known.replace('cleanup', 'clean-up')} {int(words.pop(0))}" if known in _NUMBERED else known
        )
    return tuple(parts) or None


@lru_cache(maxsize=4096)
def heading_of(line: str, above: Heading = Heading()) -> tuple[Heading, int] | None:  # noqa: B008
    """The heading that opens the line, and its length."""
    if found := _OWN_STEP.fullmatch(line.strip().lower()):
        return Heading(int(found[1] or above.exercise), path=tuple(found[2].split(" / "))), len(line)
    if found := _CHANGE.match(line):
        return Heading(above.exercise, change=int(found[1])), found.end()
    is_whole = (
        len(line) < 80 and not re.match(r"[\w ]+=", line) and not re.search(r"[(,] *-?[0-9]+ *[,)]", line)
    )
    if (
        is_whole
        and (parts := _parts(line))
        # Under a bare "Cut 1" stand its tableaux too.
        and ("[" in line or not any(part.startswith("cut") for part in parts))
        and (len(parts) > 1 or parts[0].split()[0] in _NUMBERED or "[" in line)
    ):
        return _whole(parts, above, line), len(line)
    text, heading, position = lowered(line[:200]), above, 0
    while found := _START.match(text, position):
        if (found["word"] == "pivot" and not re.search(r": *$", found[0])) or (
            found["value"] and position and heading.number != above.number
        ):
            position = found.end() if found["value"] else position
            break
        heading, position = _opened(found, replace(heading, path=(), concludes=False)), found.end()
    # A minus belongs to what follows.
    return (
        (heading, len(line[:position].rstrip("-")) if line[position : position + 1].strip() else position)
        if position
        else None
    )


def _opened(found: re.Match[str], above: Heading) -> Heading:
    if found["exercise"]:
        return Heading(int(found["exercise"]))
    if found["phase"]:
        return Heading(above.exercise, 2 if re.search("2|ii|two|second|deux", found["phase"]) else 1)
    if found["end"]:
        return replace(above, concludes=True)
    word = found["word"] or found["noun"] or found["letter"]
    text = found["number"] or found["value"] or found["ordinal"]
    if (number := ordinal_number(text)) is None:
        number = 4 if text == "iv" else len(text)
    is_firm = word.startswith(_FIRM)
    # "Step 2" inside an iteration is a step of the recipe.
    return (
        above
        if above.firm and above.number is not None and not is_firm
        else replace(above, number=number, firm=is_firm)
    )


def _whole(parts: tuple[str, ...], above: Heading, line: str) -> Heading:
    heading = replace(above, path=(), concludes=False)
    if parts[0].startswith("exercise"):
        heading, parts = Heading(int(parts[0].split()[1])), parts[1:]
    if parts and parts[0].startswith("phase"):
        heading, parts = Heading(heading.exercise, int(parts[0].split()[1])), parts[1:]
    if parts and parts[0].startswith("iteration"):
        is_firm = "[" in line or not re.search("step|tape", line.lower())
        if is_firm or not (above.firm and above.number is not None):
            heading = replace(heading, number=int(parts[0].split()[1]), firm=is_firm)
    if not parts or (
        len(parts) == 1 and not line.lstrip().startswith("[") and parts[0].startswith("iteration")
    ):
        return heading
    path = re.sub(r"(phase \d+|cut \d+) / ", r"\1 ", " / ".join(parts))
    return replace(heading, path=tuple(path.split(" / ")), concludes=parts == ("result",))
