"""Marks as coloured text. Without its colours it says as much."""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from click import style

from tracer.exact.numbers import short_decimal
from tracer.marking.report import Item, Marks, Verdict, amount
from tracer.marking.values.entries import EXAMPLES
from tracer.problem.plain import plain
from tracer.rendering.marked_text import Row, passages
from tracer.rendering.marks import (
    Phrase,
    Words,
    account,
    entries,
    is_in_decimals,
    plain_value,
    printable,
    shortened,
)
from tracer.rendering.marks_notation import in_course_notation

_STYLES: dict[str, dict[str, Any]] = {
    "correct": {"fg": "green"},
    "follows": {"fg": "yellow"},
    "wrong": {"fg": "red", "bold": True},
    "unreadable": {"fg": "magenta"},
    "unplaced": {"fg": "magenta"},
    "remark": {"dim": True},
}
_MARGIN = " " * 7
_INDENT = _MARGIN + " " * 13


def _inked(text: str, ink: str) -> str:
    return style(text, **_STYLES[ink]) if ink in _STYLES else text


def verdict_line(item: Item, words: Words) -> str:
    """For a value just typed at the prompt."""
    unread = item.verdict is Verdict.UNREADABLE
    hint = (
        words(Phrase.WRITE_LIKE, EXAMPLES[item.shape]) if unread and item.shape else words.hint(item.remarks)
    )
    return f"  {_inked(words.verdict(item), item.verdict)}  {hint}".rstrip()


def marks_text(marks: Marks) -> str:
    marks, words = in_course_notation(marks), Words(marks.language)
    lines = [style(printable(marks.student), bold=True)] if marks.student else []
    lines += [style(f"! {doubt}", fg="magenta", bold=True) for doubt in words.doubts(marks)]
    lines += [""] * bool(lines)
    for passage in passages(marks):
        lines += [line for row in passage.rows for line in _row_lines(row)]
        lines += [line for item in passage.items for line in _item_lines(item, words)]
        verdict = _inked(words(Phrase.NOT_MARKED).ljust(10), "unplaced")
        lines += [
            f"{_MARGIN}? {verdict} {words(Phrase.FITS_NOTHING, shortened(text))}" for text in passage.unplaced
        ]
    lines += ["", *words.outcome(marks)]
    for phrase, steps in account(marks):
        listed = (
            words.listed(step, [words.name(i.name, i.notation) for i in items]) for step, items in steps
        )
        lines.append(words(phrase, "; ".join(listed)))
    return "\n".join([*lines, *words.not_marked(marks)]) + "\n"


def _row_lines(row: Row) -> Iterator[str]:
    typed = "".join(_inked(text, ink) for text, ink in row.runs)
    yield f"{style(f'{row.number or str():>4} │', dim=True)} {typed}".rstrip()
    carets = "".join((" ", "^")[glyph.ink == "wrong"] * glyph.width for glyph in row.glyphs).rstrip()
    if carets:
        yield f"{style('     │', dim=True)} {_inked(carets, 'wrong')}"


def _decimals(value: Any) -> str:
    def decimal(entry: sp.Expr) -> str:
        if entry.is_Integer or not (entry.is_number and entry.is_real):
            return plain(entry)
        return (entry.is_Rational and short_decimal(entry.p, entry.q, 15)) or str(entry.evalf(6))

    rows = [", ".join(map(decimal, row)) for row in entries(value)]
    if not isinstance(value, sp.MatrixBase):
        return rows[0]
    return f"({', '.join(rows)})" if value.cols == 1 else f"[{'; '.join(rows)}]"


def _item_lines(item: Item, words: Words) -> Iterator[str]:
    sign = {Verdict.CORRECT: "✓", Verdict.FOLLOWS: "~", Verdict.WRONG: "✗"}.get(item.verdict, "?")
    verdict = _inked(f"{sign} {words.verdict(item):10}", item.verdict)
    value = (item.given or "") if item.value is None else plain_value(item.value, item.shape)
    in_decimals = is_in_decimals(item)
    value = _decimals(item.value) if in_decimals else value
    reading = " = ".join(filter(None, (words.where(item), shortened(value, 400))))
    points = style(f"  [{amount(item.points)}/{amount(item.weight)}]", dim=True) if item.weight else ""
    yield f"{_MARGIN}{verdict} {reading}{points}"
    if item.verdict is not Verdict.CORRECT and item.expected is not None:
        forms = [plain_value(item.expected, item.shape)]
        forms += [_decimals(item.expected)] if in_decimals and entries(item.expected) else []
        yield f"{_INDENT}{words(Phrase.EXPECTED)} = {' ≈ '.join(dict.fromkeys(forms))}"
    if item.cells and len(item.cells) > 1 and not item.wrong_spans:
        yield f"{_INDENT}✗ {' '.join(plain(cell) for cell in item.cells)}"
    if item.remarks:
        yield f"{_INDENT}{words.hint(item.remarks)}"
