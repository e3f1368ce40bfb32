"""Brings names, headings and ids to the form in which they are compared."""

import re
import unicodedata

# Unicode does not split these into a letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)


def words_of(text: str) -> list[str]:
    """In lower case, without accents or punctuation."""
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.category(c).startswith("M")))


def id_key(text: str) -> str:
    """Brightspace puts a `#` before an id, and a spreadsheet drops its leading zeros."""
    return re.sub(r"^0+(?=[0-9]+$)", "", text.strip().lstrip("#'").casefold())
