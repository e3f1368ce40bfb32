"""The Jinja2 environment: delimiters that suit LaTeX, escaping by default, and translations."""

import gettext
import re
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.runtime import Context
from markupsafe import Markup

from tracer.files import bundled
from tracer.problem.model import Relation, Sense
from tracer.rendering import views
from tracer.rendering.escaping import checked_mathematics, escape_text
from tracer.rendering.shorthand import Shorthand


class _Translations(gettext.NullTranslations):
    """Reads the .po file itself, so that no compiled copy can fall behind it."""

    def __init__(self, language: str, folders: list[Path]) -> None:
        super().__init__()
        self.messages: dict[str, str] = {}
        for folder in reversed(folders):
            if (path := folder / "translations" / f"{language}.po").is_file():
                from babel.messages.pofile import read_po  # English needs no Babel, which is slow to load.

                with path.open("rb") as file:
                    self.messages |= {str(m.id): str(m.string) for m in read_po(file) if m.id and m.string}

    def gettext(self, message: str) -> str:
        # A space before high punctuation is French, and must not end a line.
        return re.sub(r" (?=[:;?!»])|(?<=«) ", "\xa0", self.messages.get(message, message))


@jinja2.pass_context
def _printed(context: Context, value: Any) -> Any:
    """Every value is escaped as text or printed as mathematics, unless it is LaTeX already."""
    if isinstance(value, Markup | jinja2.Undefined):
        return value
    if isinstance(value, str) and not isinstance(value, Relation | Sense):
        return escape_text(value)
    return Markup(value) if isinstance(value, int | float) else context["tex"](value)


def _fill(message: str, *parts: Markup) -> Markup:
    pieces = re.split(r"\{(\d+)\}", message)
    return Markup("".join(parts[int(p) - 1] if k % 2 else escape_text(p) for k, p in enumerate(pieces)))


def environment(language: str, overrides: Path | None = None) -> jinja2.Environment:
    """The user's templates are read afresh each time, since they may be editing them."""
    return _build(language, overrides) if overrides else _bundled(language)


@cache
def _bundled(language: str) -> jinja2.Environment:
    return _build(language, None)


def _build(language: str, overrides: Path | None) -> jinja2.Environment:
    folders = [*([overrides] if overrides else []), bundled("templates")]
    env = jinja2.Environment(
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
        autoescape=True,
        auto_reload=False,
        finalize=_printed,
        loader=jinja2.FileSystemLoader(folders, encoding="utf-8-sig"),
        extensions=["jinja2.ext.i18n", "jinja2.ext.do", Shorthand],
    )
    env.install_gettext_translations(_Translations(language, folders))  # type: ignore[attr-defined]
    env.filters.update(fill=_fill, checked_mathematics=checked_mathematics)
    env.globals.update(views.GLOBALS, newline=Markup("\n"), zip=zip, language=language)
    return env
