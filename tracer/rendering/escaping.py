"""Makes a user's text safe for LaTeX."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import groupby

from markupsafe import Markup

from tracer.reading.prose import TOKEN
from tracer.rendering.characters import MARKS, can_be_set, clusters, full_sized, script_level
from tracer.rendering.letters import IN_THE_FONT, letter
from tracer.rendering.signs import sign

_TEXT_COMMANDS = (r"\text", r"\textbf", r"\textit", r"\textrm")
_MARKED_TOKEN = re.compile(f"(?:{TOKEN.pattern})[{MARKS}]*", re.DOTALL)
_IN_A_FORMULA = {"′": "'", "″": "''", "‴": "'''", "’": "'", "–": "-", "…": r"\dots ", "°": r"{}^\circ "}
# Characters beyond ASCII stay as they are here, since HTML shows them. `spelt_out` sees to them for TeX.
_TEXT = str.maketrans(
    {
        **{special: f"\\{special}" for special in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "\xa0": "~",
        "\n": " ",
    }
)

# As `Markup(latex)`, without its search for an `__html__` method.
marked: Callable[[str], Markup] = partial(str.__new__, Markup)


def settable(text: str) -> Markup:
    """A student's text, which must never stop TeX: what cannot be set becomes a question mark."""
    escaped = escape_text("".join(c if can_be_set(c) else "?" for c in clusters(text.replace("\n", " "))))
    return Markup(
        re.sub(r"(?<![A-Za-z\\])([Adf])\\_([BNs])(?![A-Za-z\\])", r"$\1_\2$", escaped).replace("$$", "${}$")
    )


@lru_cache(maxsize=1024, typed=True)
def escape_text(text: str) -> Markup:
    # The fonts would join -- into a dash, and << into a quotation mark.
    return Markup(re.sub(r"([-<>,])(?=\1)", r"\1{}", text.translate(_TEXT)))


def checked_mathematics(latex: str) -> Markup:
    """Mathematics that `parse_prose` has accepted. Each outer environment is made to fit the page."""
    parts, depth = [], 0
    for token in TOKEN.findall(_characters(with_scripts(latex))):
        if token.startswith("\\begin"):
            depth += 1
            token = r"\fit{" + token if depth == 1 else token
        elif token.startswith("\\end"):
            depth -= 1
            token = token + "}" if depth == 0 else token
        elif token in ("%", "#"):
            token = f"\\{token}"
        parts.append(" " if token == "\n" else token)
    return Markup("".join(parts))


def _tokens(latex: str) -> list[tuple[str, bool]]:
    """Each token, and whether it stands in the argument of a command for text."""
    tokens: list[tuple[str, bool]] = []
    depth, is_awaited = 0, False
    for token in _MARKED_TOKEN.findall(unicodedata.normalize("NFC", latex)):
        tokens.append((token, is_awaited or depth > 0))
        if is_awaited or depth:
            depth += (token == "{") - (token == "}")
        is_awaited = token in _TEXT_COMMANDS or (is_awaited and token.isspace())
    return tokens


def with_scripts(latex: str) -> str:
    """xᵢ² becomes x_{i}^{2}."""
    if latex.isascii():
        return latex
    written, taken = "", ""
    for level, group in groupby(_tokens(latex), key=lambda each: "" if each[1] else script_level(each[0])):
        typed = "".join(token for token, _ in group)
        # TeX refuses a second script on the same side, so that one gets an empty base.
        if level and written.rstrip().endswith(("^", "_")):
            written += f"{{{full_sized(typed)}}}"
        elif level:
            is_second = level in taken or re.search(rf"\{level}(?:\{{[^{{}}]*\}}|\\[A-Za-z]+|.)\Z", written)
            written += "{}" * bool(is_second) + f"{level}{{{full_sized(typed)}}}"
            taken += level
        else:
            side = "^" if typed[0] in "'′″’" else typed[0]
            written += "{}" * (side in taken) + typed
            taken = ""
    return written


def _characters(latex: str) -> str:
    if latex.isascii():
        return latex
    written = ""
    for token, is_text in _tokens(latex):
        if token.isascii() or (is_text and not written.rstrip().endswith(_TEXT_COMMANDS)):
            written += token
        elif is_text:
            written += f"{{{token}}}"
        else:
            written += _character(token, is_script=written.rstrip().endswith(("^", "_")))
    return written


def _character(token: str, *, is_script: bool) -> str:
    if latex := _IN_A_FORMULA.get(token):
        return "{" + latex.replace("'", r"\prime ").removeprefix("{}^") + "}" if is_script else latex
    # é is a letter of a word, where ŷ and x̄ are variables with an accent.
    is_word = letter(token) and (token in IN_THE_FONT or not sign(token))
    if is_word or not (latex := sign(token)):
        return rf"{{\textit{{{token}}}}}" if is_word else rf"{{\text{{{token}}}}}"
    if re.fullmatch(r"\\[A-Za-z]+", latex):
        return f"{{{latex}}}" if is_script else f"{latex} "
    return f"{{{latex}}}" if is_script or token[0].isalnum() else f"{latex} "
