"""A student may shorten a direction, and then takes longer steps along it. Both are brought back to the run's scale."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import sympy as sp

from tracer.marking.alignment.beam_search import Placement
from tracer.marking.answers.readings import Answer, value_text
from tracer.marking.answers.vocabulary import STEP_LENGTHS, Strength
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Unreadable, read_cell
from tracer.marking.claims.words import plain_words
from tracer.marking.runs import Key, Path, Slot
from tracer.marking.values.matching import is_about

_ON_PURPOSE = re.compile(
    r"normali|scal|unit|proportion|simplif|colin|parallel|multiple|\buse\b|\btake\b|prend|∝"
)


def _factor(answer: Answer, slot: Slot) -> sp.Expr | None:
    """The run's direction over the student's, if they plainly meant a multiple."""
    text = value_text(answer.claim)
    with suppress(Unreadable):
        cells = [read_cell(part) for part in members(text)] if is_numeric(text) else []
        true = list(slot.value)
        if len(cells) != len(true) or len(true) < 2 or not all(c.is_finite for c in cells):
            return None
        length = sp.sqrt(sum(value**2 for value in true))
        if length not in (0, 1) and all(
            is_about(cell, value / length) for cell, value in zip(cells, true, strict=True)
        ):
            return length
        factor = next(
            (value / cell.value for cell, value in zip(cells, true, strict=True) if cell.value != 0),
            sp.S.Zero,
        )
        is_multiple = (
            factor.is_positive
            and factor != 1
            and all(cell.value * factor == value for cell, value in zip(cells, true, strict=True))
        )
        is_reduced = (
            all(cell.value.is_Integer for cell in cells) and sp.igcd(*(cell.value for cell in cells)) == 1
        )
        if is_multiple and (is_reduced or _ON_PURPOSE.search(plain_words(answer.claim.sentence))):
            return factor
    return None


def rescaled(answers: Sequence[Answer], placements: Sequence[Placement], slots: Mapping[Key, Slot]) -> bool:
    """Whether a new scale was found. A step that is fixed allows none."""
    placed, changed = {each.answer: each.key[0] for each in placements}, False
    path: Path = ()
    factor: sp.Expr = sp.S.One
    for answer in answers:
        if placed.get(answer, path) != path:
            path, factor = placed[answer], sp.S.One
        slot = slots.get((path, "d"))
        is_free = (
            slot and slot.legal is None and (path, "hessian") not in slots and not answer.claim.heading.path
        )
        if slot and is_free and answer.offers.get("d", Strength.NONE) >= Strength.USUAL and answer.scale == 1:
            if found := _factor(answer, slot):
                answer.scale, factor, changed = found, found, True
        elif factor != 1 and answer.offers.keys() & STEP_LENGTHS and len(members(answer.claim.value)) == 1:
            answer.scale = 1 / factor
    return changed
