"""Makes a user's text safe for LaTeX."""

import re

from markupsafe import Markup

from tracer.problem.prose import TOKEN

_GREEK_NAMES = """
    alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon
    varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega
"""
GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", _GREEK_NAMES.split(), strict=True))
# What people type in prose, and the text fonts lack.
_MATHEMATICAL = {
    **{letter: f"\\{name}" for letter, name in GREEK.items()},
    **{digit: f"{{}}_{k}" for k, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"{{}}^{k}" for k, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{sign: rf"\mathbb{{{letter}}}" for sign, letter in zip("ℝℕℤℚℂ", "RNZQC", strict=True)},
    **{"≤": r"\le", "≥": r"\ge", "⩽": r"\le", "⩾": r"\ge", "≠": r"\ne", "≈": r"\approx", "−": "-"},
    **{"∞": r"\infty", "∇": r"\nabla", "∂": r"\partial", "∈": r"\in", "∉": r"\notin", "⊂": r"\subset"},
    **{"∀": r"\forall", "∃": r"\exists", "∑": r"\sum", "∪": r"\cup", "∩": r"\cap", "∅": r"\emptyset"},
    **{"→": r"\to", "⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow", "√": r"\surd", "′": "{}'", "‖": r"\|"},
    **{"×": r"\times", "·": r"\cdot", "±": r"\pm", "⁻": "{}^-", "ᵗ": "{}^t"},
}
_TEXT = str.maketrans(
    {
        **{special: f"\\{special}" for special in "&%$#_{}"},
        **{sign: f"${latex}$" for sign, latex in _MATHEMATICAL.items()},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "\xa0": "~",
        "\n": " ",
    }
)


# The Latin letters that LaTeX's fonts lack.
_UNSET = "ĦħĸĿŀŉŦŧſ"


def can_be_set(text: str) -> bool:
    """With the embedded engine, which knows Latin scripts only."""
    return all(
        c in _MATHEMATICAL or c in "\xa0–—‘’“”…€" or (c < "ƀ" and c.isprintable() and c not in _UNSET)
        for c in text
    )


def settable(text: str) -> Markup:
    """A student's text, which must never stop TeX: what cannot be set becomes a question mark."""
    escaped = escape_text("".join(c if can_be_set(c) else "?" for c in " ".join(text.split("\n"))))
    return Markup(
        re.sub(r"(?<![A-Za-z\\])([Adf])\\_([BNs])(?![A-Za-z\\])", r"$\1_\2$", escaped).replace("$$", "${}$")
    )


def escape_text(text: str) -> Markup:
    # The fonts would join -- into a dash, and << into a quotation mark.
    return Markup(re.sub(r"([-<>,])(?=\1)", r"\1{}", text.translate(_TEXT)).replace("$$", "${}$"))


def checked_mathematics(latex: str) -> Markup:
    """Mathematics that `parse_prose` has accepted. Each outer environment is made to fit the page."""
    parts, depth = [], 0
    for token in TOKEN.findall(latex):
        if token.startswith("\\begin"):
            depth += 1
            token = r"\fit{" + token if depth == 1 else token
        elif token.startswith("\\end"):
            depth -= 1
            token = token + "}" if depth == 0 else token
        elif token in ("%", "#"):
            token = f"\\{token}"
        elif token in _MATHEMATICAL:
            token = rf"\ensuremath{{{_MATHEMATICAL[token]}}}"
        elif not token.isascii():
            token = rf"\text{{{token}}}"
        parts.append(" " if token == "\n" else token)
    return Markup("".join(parts))
