"""Finds the students of a list that a piece of text names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping

from tracer.classroom.spelling import words_of

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_LONGEST = 8
_APART = re.compile(r"(?i)[,;:|()\t–—]| - |\b(?:by|par)\b")
_COMPANY = re.compile(
    r"(?i)\b(?:with|avec|thanks?|merci|help\w*|aid[eé]\w*|partner\w*|binôme|collab\w*|check\w*|v[ée]rifi\w*|relu)\b"
)


def _parts(text: str) -> tuple[str, ...]:
    """In `martin2`, the number is no part of the name."""
    return tuple(words_of(re.sub(r"\d+", r" \g<0> ", text)))


def _spellings(name: str) -> set[str]:
    """Run together, from any word on: `Zoé Martin` is zoemartin and martinzoe."""
    composed = unicodedata.normalize("NFC", name).lower()
    forms = [_parts(each) for each in (name, composed.translate(_UMLAUTS))]
    # Some platforms drop the letters that they cannot write.
    if len(cut := _parts(re.sub(r"[^\0-\x7f]", "", composed))) == len(forms[0]):
        forms.append(cut)
    return {"".join(words[k:] + words[:k]) for words in forms for k in range(len(words))}


class Names:
    def __init__(self, names: Mapping[int, str]) -> None:
        self.words = {number: _parts(name) for number, name in names.items()}
        self._spelt: dict[str, set[int]] = defaultdict(set)
        self._by_word: dict[str, set[int]] = defaultdict(set)
        for number, words in self.words.items():
            if words:
                for spelling in {*_spellings(names[number]), " ".join(sorted(words))}:
                    self._spelt[spelling].add(number)
            for word in words:
                self._by_word[word].add(number)

    def _whole(self, words: tuple[str, ...]) -> set[int]:
        return self._spelt.get(" ".join(sorted(words))) or self._spelt.get("".join(words), set())

    def called(self, name: str) -> set[int]:
        """`name` is all a name, perhaps with a middle name more or less."""
        words = _parts(name)
        return self._whole(words) or self.within(name) or self.longer(name)

    def longer(self, name: str) -> set[int]:
        """Those who might sign so, leaving out part of their name."""
        words = _parts(name)
        lists = sorted((self._by_word.get(word, set()) for word in words), key=len)
        return set.intersection(*lists) if len(words) > 1 else set()

    def signing(self, line: str) -> set[int]:
        """In a heading such as `Zoé Martin, group 3`. A sentence may well name a friend."""
        if _COMPANY.search(line):
            return set()
        return {number for part in (line, *_APART.split(line)) for number in self._whole(_parts(part))}

    def within(self, text: str) -> set[int]:
        """A name inside a longer one does not count, nor does a single word among others."""
        words = _parts(text)[:40]
        windows = {
            (start, end): found
            for start in range(len(words))
            for end in range(start + 1, min(start + _LONGEST, len(words)) + 1)
            if (found := self._whole(words[start:end]))
        }
        return {
            number
            for (start, end), found in windows.items()
            if not any(a <= start and end <= b and b - a > end - start for a, b in windows)
            for number in found
            if len(self.words[number]) > 1 or end - start == len(words)
        }

    def may_be(self, name: str, number: int) -> bool:
        """Part of the name, or its start, as Rob for Robert."""
        return any(
            len(short := min(a, b, key=len)) > 1 and a.startswith(short) and b.startswith(short)
            for a in _parts(name)
            for b in self.words[number]
        ) or any(len(word) > 3 and word in "".join(_parts(name)) for word in self.words[number])
