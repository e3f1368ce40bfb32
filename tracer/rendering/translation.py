"""Translations, read from the .po file itself so that no compiled copy can fall behind it."""

import gettext
import re
from functools import cache
from pathlib import Path

from tracer.files import bundled


class Translations(gettext.NullTranslations):
    def __init__(self, language: str, overrides: Path | None = None) -> None:
        super().__init__()
        self.messages: dict[str, str] = {}
        for folder in (bundled("templates"), *([overrides] if overrides else [])):
            if (path := folder / "translations" / f"{language}.po").is_file():
                from babel.messages.pofile import read_po  # English needs no Babel, which is slow to load.

                with path.open("rb") as file:
                    catalog = read_po(file)
                known = (*catalog.obsolete.values(), *catalog)
                self.messages |= {str(m.id): str(m.string) for m in known if m.id and m.string}

    def gettext(self, message: str) -> str:
        text = self.messages.get(message)
        return str(message) if text is None else _unbreakable(text)


@cache
def _unbreakable(text: str) -> str:
    """In French, the space before high punctuation must not end a line."""
    return re.sub(r" (?=[:;?!»])|(?<=«) ", "\xa0", text)


bundled_translations = cache(Translations)
