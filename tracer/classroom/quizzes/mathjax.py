r"""From the LaTeX that the templates write to HTML whose mathematics stands in \( \), for MathJax 2.7."""

import re
from collections.abc import Iterator
from functools import lru_cache

from markupsafe import Markup, escape

from tracer.reading.prose import TOKEN
from tracer.rendering.escaping import with_scripts
from tracer.rendering.html.mathml import next_argument, split_outside, text_parts

_TEXT_COMMANDS = (r"\text", r"\textrm", r"\textit", r"\textbf")
_ARRAYS = {
    r"\mat": (r"\begin{pmatrix}", r"\end{pmatrix}"),
    r"\bmat": (r"\begin{bmatrix}", r"\end{bmatrix}"),
    r"\system": (r"\left\{\begin{alignedat}{2}", r"\end{alignedat}\right."),
    r"\lone": (r"\begin{alignedat}{2}", r"\end{alignedat}"),
}
# Square brackets would be a blank for Canvas.
_REPLACED = {
    "[": r"\lbrack ",
    "]": r"\rbrack ",
    r"\bm": r"\boldsymbol ",
    r"\llbracket": r"\lbrack\!\lbrack ",
    r"\rrbracket": r"\rbrack\!\rbrack ",
    "\n": " ",
    **dict.fromkeys((r"\fit", r"\ensuremath", r"\allowbreak"), " "),
}
_OUT_OF_TEXT = {"\\": r"\backslash ", "[": r"\lbrack ", "]": r"\rbrack ", **{c: f"\\{c}" for c in "{}$#%&_"}}


def plain_html(text: str) -> Markup:
    """A span round a character keeps it out of a field, a blank or a formula, even after an editor saved it."""
    return Markup(re.sub(r"[\\{\[$@]", lambda found: f"<span>&#{ord(found[0])};</span>", str(escape(text))))


def text_html(latex: str) -> Markup:
    """A plain string is text. `Markup` is text as the LaTeX back end would print it, with its $...$."""
    if not isinstance(latex, Markup):
        return plain_html(latex)
    parts = text_parts(str(latex))
    return Markup("".join(math_html(part) if is_math else plain_html(part) for is_math, part in parts))


@lru_cache(maxsize=4096)
def math_html(latex: str) -> Markup:
    latex = re.sub(r"\\sqrt\[([^\]]*)\]", r"\\root \1 \\of ", with_scripts(str(latex)))
    latex = re.sub(r"\\\\\[-?[\d.]+[a-z]{2}\]", r"\\\\ ", latex)
    # With the space, no group reads as a field of Moodle's.
    standard = re.sub(r"\{(?=\d*:|#)", "{ ", re.sub("  +", " ", _standard(latex))).strip()
    return Markup(rf"\({escape(standard)}\)".replace("&#39;", "'") if standard else "")


def displayed(latex: str) -> Markup:
    """The rows of a formula. A lone row may break at its wide spaces."""
    rows = split_outside(str(latex), "\\\\")
    if any(len(split_outside(row, "&")) > 1 for row in rows):
        cells = [split_outside(row, "&") for row in rows]
        aligned = (f"{row[0]} & {' '.join(row[1:])}" if row[1:] else f"& {row[0]}" for row in cells)
        return math_html(r"\begin{aligned}" + r" \\ ".join(aligned) + r"\end{aligned}")
    lines = (
        [row] if r"\left" in row and r"\qquad" in _fenced(row) else split_outside(row, r"\qquad")
        for row in rows
    )
    return Markup("<br>").join(
        Markup(" &emsp; ").join(math_html(rf"\displaystyle {part}") for part in line if part.strip())
        for line in lines
    )


def _fenced(latex: str) -> str:
    r"""What stands between \left and \right."""
    depth, inside = 0, ""
    for token in TOKEN.findall(latex):
        depth += (token == r"\left") - (token == r"\right")
        inside += token * (depth > 0)
    return inside


def _standard(latex: str) -> str:
    tokens: Iterator[str] = iter(TOKEN.findall(latex))
    written = ""
    for token in tokens:
        if token in _TEXT_COMMANDS:
            written += _text(token, next_argument(tokens))
        elif token == r"\styled":
            next_argument(tokens)
            written += _text(r"\text", next_argument(tokens))
        elif token in _ARRAYS:
            opening, closing = _ARRAYS[token]
            rows = [split_outside(row, "&") for row in split_outside(next_argument(tokens), "\\\\")]
            # The remark of a constraint is set flush left.
            glued = (
                " & ".join([*row[:2], "", *row[2:]] if "aligned" in opening and row[2:] else row)
                for row in rows
            )
            written += opening + _standard(r" \\ ".join(glued)) + closing
        else:
            written += _REPLACED.get(token, token)
    return written


def _text(command: str, latex: str) -> str:
    """MathJax reads no command within text."""
    pieces, words = [], ""
    for is_math, part in (*text_parts(latex.replace("{,}", ",") if "$" not in latex else latex), (True, "")):
        for piece in [part] if is_math else part.replace("--", "–"):
            if is_math or piece in _OUT_OF_TEXT:
                pieces += [f"{command}{{{words}}}"] * bool(words)
                pieces.append(_standard(piece) if is_math else _OUT_OF_TEXT[piece])
                words = ""
            else:
                words += piece
    joined = "".join(pieces)
    return joined if len(pieces) == 2 and joined.startswith(command) else f"{{{joined}}}"
