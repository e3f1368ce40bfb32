"""The labels of a list's items."""

import re
from dataclasses import dataclass

_USUAL = ("(a)", "(i)", "1.")
_COUNTERS = {"alph": "a", "Alph": "A", "roman": "i", "Roman": "I", "arabic": "1"}
_NUMERALS = ((50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))


@dataclass
class List:
    """`first` is the label of a first item, such as (a). With no counter in it, all items have it."""

    first: str
    count: int = 0

    def next_label(self) -> str:
        self.count += 1
        return re.sub(
            r"\b[aAiI1]\b(?!.*\b[aAiI1]\b)", lambda found: _counted(found[0], self.count), self.first
        )


def opened(environment: str, options: str, around: list[List]) -> List:
    """Numbers would pass for those of the sheet's questions, so letters come first."""
    if environment in ("itemize", "compactitem", "description"):
        return List("" if environment == "description" else "–" if around else "•")
    usual = next((first for first in _USUAL if all(each.first != first for each in around)), _USUAL[-1])
    named = re.search(r"label\s*=([^,]*)", options)
    label = named[1] if named else "" if re.search("=|[a-z]{5}", options) else options
    label = re.sub(
        r"\\([A-Za-z]+)\*?|[{}$]|\0\d+\x01", lambda found: _COUNTERS.get(found[1], ""), label
    ).strip()
    start = re.search(r"start\s*=\s*([0-9]{1,2})\b", options)
    return List(label or usual, max(int(start[1]) - 1, 0) if start else 0)


def _counted(first: str, number: int) -> str:
    if first in "aA" and number <= 26:
        return chr(ord(first) + number - 1)
    if first not in "iI" or number >= 90:
        return str(number)
    roman = ""
    for value, letters in _NUMERALS:
        times, number = divmod(number, value)
        roman += letters * times
    return roman.upper() if first == "I" else roman
