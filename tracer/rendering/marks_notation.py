"""Puts marks in the notation of their course, as its sheets print it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from tracer.marking.answers.spellings import folded
from tracer.marking.report import Item, Marks, Notation, Remark
from tracer.problem.model import variable
from tracer.rendering.signs import GREEK
from tracer.trace.hints import Hint

# The quantities that a sheet calls by a symbol, which is made of the roles in angle brackets.
_SYMBOLS = {
    "x": "<vector>",
    "d": "<direction>",
    "d_B": "<direction>_<basic>",
    "d_N": "<direction>_<non_basic>",
    "alpha": "<step>",
    "alpha1": "<alpha1>",
    "alpha2": "<alpha2>",
    "A_B": "<constraint_matrix>_<basic>",
    "A_N": "<constraint_matrix>_<non_basic>",
    "A_B_inv": "<constraint_matrix>_<basic>^{-1}",
    "A_s": "<constraint_matrix>_<tight_mark>",
    "K": "<inverse_hessian>",
    "K_next": "<inverse_hessian>_{k+1}",
    "u": "<move>",
    "v": "<gradient_change>",
    "y": "<trial_point>",
    "delta": "<mesh>",
    "lambda": "<inequality_multiplier>",
    "mu": "<equality_multiplier>",
    "theta": "<shifted_amount>",
    "p": "<row_mixture>",
    "q": "<column_mixture>",
}
_IN_A_FORMULA = re.compile(r"α[₁₂]?|(?<![A-Za-z_])(?:A_[BNs]|d_N|K_next|d|u(?= =|$)|v(?= =))(?![\w(])")
_SPELT = {"α": "alpha", "α₁": "alpha1", "α₂": "alpha2"}
_LETTERS = {name: letter for letter, name in GREEK.items()}
_ACCENTS = {"bar": "\u0304", "overline": "\u0304", "hat": "\u0302", "tilde": "\u0303"}


def in_course_notation(marks: Marks) -> Marks:
    """For a person to read. JSON and the grade book keep the names of the trace."""
    return replace(marks, items=tuple(map(restyled, marks.items)))


def restyled(item: Item) -> Item:
    names = item.notation.names
    return replace(
        item,
        step=renumbered(item.step, item.notation),
        value=_signed(_renamed(item.value, names), item.signs),
        expected=_signed(_renamed(item.expected, names), item.signs),
        signs=(1, 1),
        remarks=tuple(reworded(remark, item.notation) for remark in item.remarks),
    )


def renumbered(step: str, notation: Notation) -> str:
    return re.sub(r"(?<=iteration )\d+", lambda k: str(int(k[0]) - notation.counts_from_zero), step)


def _signed(value: Any, signs: tuple[int, ...]) -> Any:
    """An endless ratio has no sign."""
    if -1 in signs and isinstance(value, tuple):
        return tuple(
            sp.ImmutableMatrix(signs).multiply_elementwise(each) if len(each) == len(signs) else each
            for each in value
        )
    if -1 not in signs or not isinstance(value, sp.MatrixBase | sp.Expr):
        return value
    if not isinstance(value, sp.MatrixBase):
        return signs[1] * value
    factors = [*[signs[0]] * (len(value) - 1), signs[1]]
    entries = [x if x.is_infinite else sp.expand(sign * x) for sign, x in zip(factors, value, strict=False)]
    return sp.ImmutableMatrix(*value.shape, entries)


def _renamed(value: Any, names: Mapping[str, str]) -> Any:
    if isinstance(value, tuple):
        return tuple(_renamed(each, names) for each in value)
    return variable(names[value.name]) if isinstance(value, sp.Symbol) and value.name in names else value


def reworded(remark: Remark, notation: Notation) -> Remark:
    def symbol(found: re.Match[str]) -> str:
        return plain_symbol(_SPELT.get(found[0], found[0]), notation) or found[0]

    if remark.hint is Hint.UNKNOWN_VARIABLE:
        return replace(remark, details=(*remark.details[:-1], notation.printed(str(remark.details[-1]))))
    if remark.hint is Hint.FORMULA:
        return replace(remark, details=(_IN_A_FORMULA.sub(symbol, str(remark.details[0])),))
    return remark


def symbol_of(name: str, notation: Notation) -> str:
    """The LaTeX of a quantity. It is empty for one that goes by words."""
    pattern = _SYMBOLS.get(name, "") if notation.symbols else ""

    def part(role: re.Match[str]) -> str:
        latex = notation.symbols[role[1]]
        return latex if role[0] == pattern or len(latex) == 1 else f"{{{latex}}}"

    latex = re.sub(r"<(\w+)>", part, pattern)
    # Where no step is too long, the role of the longest holds its value.
    return "" if r"\infty" in latex else latex


def plain_symbol(name: str, notation: Notation) -> str:
    """For a terminal. It is empty too where the quantity's own name spells it, as alpha1 does α₁."""
    latex = symbol_of(name, notation)
    text = re.sub(
        r"\\(?:math|text|operatorname|boldsymbol|bm)[a-z]*|\\var| ", lambda m: "\\" * (m[0] == "\\var"), latex
    )
    text = re.sub(r"\\([A-Za-z]+)", lambda m: m[0] if m[1] in _ACCENTS else _LETTERS.get(m[1], m[1]), text)
    text = re.sub(rf"\\({'|'.join(_ACCENTS)})\{{*(\w)", lambda m: m[2] + _ACCENTS[m[1]], text)
    text = unicodedata.normalize("NFC", re.sub(r"[{}\\]|\^(?=\*)", "", text.replace("_{k+1}", "_next")))
    return "" if folded(text) == folded(name) and text[:1].isupper() == name[:1].isupper() else text
