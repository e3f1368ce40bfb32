"""The words that say what becomes of the node of a tree."""

import re

from tracer.marking.claims.words import lowered

# The first that matches at a place wins, so a denial comes before what it denies.
_FATES = {
    "": r"branch[- ]*(?:and|&)[- ]*bound|separation et evaluation|(?:not?|pas|non) (?:be |yet )?(?:prun|fathom|cut|elagu|steril)\w*"
    r"|(?:an|the|d'une?) (?:\w+ )?(?:integer|entiere?) (?:program|problem)\w*|(?:en )?nombres entiers|no (?:further |more )?branching",
    "infeasible": r"[iu]n-?feas\w*|not feasible|no (?:feasible )?(?:solution|point)s?\b(?! (?:of|in|here|can|better))|empty|impossible"
    r"|irrealisable|(?:non|pas)[- ](?:realisable|admissible|faisable)|infaisable|\bvide|(?:pas de|aucune|sans) solution\b(?! meilleure)|∅",
    "open": r"(?:not?|non|pas|n't)[- ](?:an? |all |yet |encore |toute?s? )?(?:integ|whole|entier|binary)\w*|fraction\w*",
    "whole": r"integer\b|integral\w*|whole|\bentiere?s?\b|\bint\b|integrite|(?:new|first|becomes the) incumbent|candidate?\b",
    "bound": r"by (?:its |the )?bound\w*|bounded\b|domin\w+|worse|no better|not better|can(?:no|')t (?:beat|improve|do better)"
    r"|par (?:la |sa )?borne|moins bon\w*|pas (?:mieux|meilleur\w*)|(?:^|(?<=[=,(>:] )|(?<=\())(?:bound|borne)(?=[ .)]*$)",
    "cut": r"prun\w+|fathom\w*|\bcut\b|discard\w*|\bstop\w*|closed?\b|kill\w*|elagu\w+|steril\w+|\bcoup\w+|abandon\w*|sonde\w*|\bferme\w*|arret\w*|[✗✘]",
    "branched": r"branch(?:ed|ing|ement)?\b|\bsplit\b|\bsepar\w+|on branche\b",
}


FATE_WORDS = "|".join(f"(?P<fate{k}>{pattern})" for k, pattern in enumerate(_FATES.values()))


def fate_in(found: re.Match[str]) -> str:
    """Of a match of `FATE_WORDS`. It is empty for words that only look like a fate."""
    return next(fate for k, fate in enumerate(_FATES) if found[f"fate{k}"] is not None)


def fate_of(text: str) -> str | None:
    found = re.search(FATE_WORDS, lowered(text))
    return fate_in(found) if found else None
