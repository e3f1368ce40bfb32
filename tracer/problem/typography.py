"""Turns LaTeX and the letters of word processors into plain mathematics.

Each change keeps the length of the line, so that a message still points at the right column.
"""

import re
import unicodedata
from collections.abc import Callable

_SYMBOLS = {
    **dict.fromkeys(("le", "leq", "leqslant", "leqq"), "<="),
    **dict.fromkeys(("ge", "geq", "geqslant", "geqq"), ">="),
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("dots", "ldots", "cdots"), "…"),
    **dict.fromkeys(("to", "rightarrow", "longrightarrow"), "→"),
    **dict.fromkeys(("vert", "lvert", "rvert"), "|"),
    **{"ne": "≠", "neq": "≠", "lt": "<", "gt": ">", "div": "/", "in": "∈", "forall": "∀", "infty": "∞"},
    **{"colon": ":", "cr": ";", "newline": ";", "varepsilon": "epsilon", "varphi": "phi"},
    **dict.fromkeys(
        ("quad", "qquad", "displaystyle", "textstyle", "nonumber", "notag", "hfill", "limits"), ""
    ),
    **dict.fromkeys(
        ("left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr", "bigg", "Bigg", "hline"), ""
    ),
}
_WORDS = """
    min max exp log ln sin cos pi alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho
    sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega
""".split()  # noqa: SIM905
_LAYOUT = re.compile(
    r"\\begin\{(?:array|alignat\*?|alignedat|tabular)\}\{[^{}]{0,40}(?:\{[^{}]{0,9}\}[^{}]{0,40}){0,9}\}"
    r"|\\(?:begin|end|tag\*?|label|[hv]space\*?|phantom)\{[^{}]{0,80}\}|\\left ?(?:\\\{|\\lbrace|\.)|\\right ?(?:\.|\\\})"
    r"|\\[,;:! ()\[\]]|\\$|[&$~⎧⎨⎩⎪⎫⎬⎭]"
)
_STYLED = re.compile(
    r"\\(?:text(?:rm|bf|it|normal)?|mbox|math(?:rm|bf|it|bb|op)|operatorname\*?|boldsymbol|bm|vec) ?\{([^{}]{0,80})\}"
)
_GROUP = r" {0,9}(?:\{([^{}]*)\}|([0-9A-Za-z]))"
_DEEPEST = 52
# The invisible operators of equation editors, and signs that look like ours.
_LOOKALIKES = str.maketrans("\u2061\u2062\u2063∕⁄÷∙≼≽⪯⪰\t", "   ///*≤≥≤≥ ")


def blanked(pattern: str | re.Pattern[str], text: str, new: Callable[[re.Match[str]], str] | str = "") -> str:
    """Each match gives way to `new`, with spaces before it."""
    return re.sub(
        pattern, lambda m: (m.expand(new) if isinstance(new, str) else new(m)).rjust(len(m[0])), text
    )


def plain_line(line: str) -> str:
    line = line.translate(_LOOKALIKES)
    if not line.isascii():
        line = re.sub(
            "[ℎℓℕℝℤ\uff01-\uff5e\U0001d400-\U0001d7ff]", lambda m: unicodedata.normalize("NFKC", m[0]), line
        )
    if not re.search(r"[\\{}&$~⎧-⎭]", line):
        return line
    line = blanked(r"\\\\(?:\[[0-9.]{1,6} ?[a-z]{2}\])?", line, ";")
    line = blanked(r"[0-9]{1,300}\{,\}[0-9]", line, lambda m: m[0].replace("{,}", ","))
    line = blanked(r"\\mathrm\{e\}\^(?=\{)", line, "exp")
    line = blanked(_STYLED, blanked(_STYLED, blanked(_LAYOUT, line), lambda m: m[1]), lambda m: m[1])
    line = blanked(r"\\([A-Za-z]{1,20})", line, _command)
    return _without_braces(blanked(r"\\([{}_])", line, lambda m: {"{": "⦃", "}": "⦄", "_": "_"}[m[1]]))


def _command(found: re.Match[str]) -> str:
    return found[1] if found[1] in _WORDS else _SYMBOLS.get(found[1], found[0])


def _without_braces(line: str) -> str:
    """From the innermost outwards. A brace that pairs with none only gathered the constraints."""
    line = re.sub(
        r"(?<!min)(?<!max) {0,20}_ {0,20}\{ {0,20}(\w{1,20}(?: ?, ?\w{1,9})?) ?\}", _subscript, line
    )
    for _ in range(_DEEPEST if "{" * _DEEPEST not in line else 0):
        before = line
        line = blanked(r"\\[dt]?frac" + _GROUP * 2, line, lambda m: _fraction(m[1] or m[2], m[3] or m[4]))
        line = blanked(r"\\sqrt\[([0-9]{1,2})\]\{([^{}]*)\}", line, r"((\2)^(1/\1))")
        line = blanked(r"\\sqrt" + _GROUP, line, lambda m: f"sqrt({m[1] or m[2]})")
        line = blanked(r"\\underset\{([^{}]*)\}\{ *(min|max) *\}", line, r"\2_(\1)")
        line = re.sub(
            r"(\\[a-z]+(?:\[[0-9]+\])? *(?:\{[^{}]*\} *)?)?\{([^{}]*)\}",
            lambda m: m[0] if m[1] else f"({m[2]})",
            line,
        )
        if line == before:
            break
    line = line.replace("⦃", "{").replace("⦄", "}")
    return line if line.count("{") == line.count("}") else blanked(r"^ *\{|\} *$", line)


def _subscript(found: re.Match[str]) -> str:
    return ("_" + re.sub(" ?, ?", "_", found[1])).ljust(len(found[0]))


def _fraction(top: str | None, bottom: str | None) -> str:
    parts = (
        part if re.fullmatch("[0-9]+|[A-Za-z]", part) else f"({part})" for part in (top or "", bottom or "")
    )
    return f"({'/'.join(parts)})"
