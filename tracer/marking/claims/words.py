"""Words as every reader looks for them: in lower case, without accents, in English and in French."""

import re
import unicodedata

_ORDINALS = (
    "first premier premiere",
    "second seconde deuxieme",
    "third troisieme",
    "fourth quatrieme",
    "fifth cinquieme",
    "sixth sixieme",
)
ORDINAL = "|".join([*" ".join(_ORDINALS).split(), "[0-9]{1,3} ?(?:st|nd|rd|th|eme|ere?|re|e)"])
REMOVES = (
    r"(?:delet|remov|drop|discard|reject|exclud|supprim|elimin|enlev|retir|rejet|barr|ecart)\w*|cross\w* out"
)


def unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def plain_words(text: str) -> str:
    return unaccented(text).lower()


def lowered(text: str) -> str:
    """As `plain_words`, but letter for letter, so that places hold. Signs such as ≠ are kept."""
    return "".join(plain_words(c)[:1] or c if c.isalpha() or c.isdigit() else c for c in text)


def ordinal_number(word: str) -> int | None:
    if digits := re.match("[0-9]+", word):
        return int(digits[0])
    return next((k for k, words in enumerate(_ORDINALS, 1) if word in words.split()), None)


def without_markup(name: str) -> str:
    """`P_{1}` is `P1`."""
    return re.sub("[_{}]", "", name)
