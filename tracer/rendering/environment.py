"""The Jinja2 environment: delimiters that suit LaTeX, escaping by default, and translations."""

import re
import zlib
from functools import cache, lru_cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import jinja2
from jinja2.runtime import Context
from markupsafe import Markup

from tracer.files import bundled
from tracer.problem.model import Relation, Sense
from tracer.rendering import views
from tracer.rendering.escaping import checked_mathematics, escape_text, marked, settable
from tracer.rendering.quantity_words import QUANTITIES, step_words
from tracer.rendering.runtime import Environment
from tracer.rendering.shorthand import Shorthand
from tracer.rendering.translation import Translations, bundled_translations

_HTML_FILTERS = {
    "html": ("mathml", "text_html"),
    "math": ("mathml", "math_html"),
    **{name: ("flow", name) for name in ("block", "flow", "formula_rows", "rules")},
    **{name: ("moments", name) for name in ("attribute", "key_of", "moments")},
}


@jinja2.pass_context
def _printed(context: Context, value: Any) -> Any:
    """Every value is escaped as text or printed as mathematics, unless it is LaTeX already."""
    if isinstance(value, Markup):
        return value
    if isinstance(value, jinja2.Undefined):
        return Markup(str(value))
    if isinstance(value, str) and not isinstance(value, Relation | Sense):
        return escape_text(value)
    return marked(str(value)) if isinstance(value, int | float) else context["tex"](value)


@jinja2.pass_context
def _on_figure(context: Context, *steps: object) -> Markup:
    """Ties what follows to these steps of the run, in a back end whose figure can follow the reader."""
    macro = getattr(context["backend"], "moments", None)
    return Markup(macro(context["trace"], steps) if macro else "")


def _fill(message: str, *parts: Markup) -> Markup:
    return marked("".join([parts[each] if isinstance(each, int) else each for each in _pieces(message)]))


@lru_cache(maxsize=4096)
def _pieces(message: str) -> list[int | Markup]:
    """The words of a sentence, escaped, and between them the position of each part."""
    return [int(p) - 1 if k % 2 else escape_text(p) for k, p in enumerate(re.split(r"\{(\d+)\}", message))]


def _for_html(module: str, name: str, *arguments: Any) -> Any:
    # Loaded on first use, since a PDF needs none of it.
    return getattr(import_module(f"tracer.rendering.html.{module}"), name)(*arguments)


def environment(language: str, overrides: Path | None = None) -> jinja2.Environment:
    """The user's templates are read afresh each time, since they may be editing them."""
    return _build(language, overrides) if overrides else _bundled(language)


@cache
def _bundled(language: str) -> jinja2.Environment:
    return _build(language, None)


def _bytecode_cache() -> jinja2.BytecodeCache | None:
    """Compiling the templates takes longer than all the rest of a run. Jinja2 keeps them in a private folder."""
    compilers = b"".join(
        Path(__file__).with_name(name).read_bytes()
        for name in ("environment.py", "runtime.py", "shorthand.py")
    )
    try:
        return jinja2.FileSystemBytecodeCache(
            pattern=f"tracer-{zlib.crc32(compilers)}-{jinja2.__version__}-%s.cache"
        )
    except (OSError, RuntimeError):
        return None


def _build(language: str, overrides: Path | None) -> jinja2.Environment:
    env = Environment(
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
        bytecode_cache=_bytecode_cache(),
        loader=jinja2.FileSystemLoader(bundled("templates"), encoding="utf-8-sig"),
        extensions=["jinja2.ext.i18n", "jinja2.ext.do", Shorthand],
    )
    translations = Translations(language, overrides) if overrides else bundled_translations(language)
    env.install_gettext_translations(translations)  # type: ignore[attr-defined]
    env.filters.update(fill=_fill, checked_mathematics=checked_mathematics)
    env.filters.update({name: partial(_for_html, *home) for name, home in _HTML_FILTERS.items()})
    env.globals.update(views.GLOBALS, settable=settable, newline=Markup("\n"), zip=zip, language=language)
    env.globals.update(quantity_words=QUANTITIES, step_words=step_words)
    # Jinja2's own `_` copies the whole context for each sentence within a loop.
    env.globals.update(on_figure=_on_figure, _=translations.gettext, old_copies={})
    if overrides:
        from tracer.rendering.overrides import override

        override(env, overrides)
    return env
