"""Where a student stands in an exercise. The page keeps the answers, and sends them all each time."""

import re
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import sympy as sp

from tracer.marking.exercise_marker import ExerciseMarker
from tracer.marking.report import Item, Notation, Remark, Verdict
from tracer.marking.runs import Key, Slot
from tracer.marking.values.entries import EXAMPLES, read_entry, step_name
from tracer.marking.verdicts import diagnosis
from tracer.problem.model import Topic, variable
from tracer.problem.plain import plain
from tracer.rendering.document import Layout, part_document
from tracer.rendering.marks import Phrase, Words
from tracer.rendering.marks_notation import renumbered, restyled, reworded
from tracer.trace.hints import Hint
from tracer.trace.quantity import Shape
from tracer.web.grid_labels import Labels, labels_of
from tracer.web.own_calculation import OwnCalculation
from tracer.web.processes import Data

_PIVOTING = ("entering", "leaving", "pivot")
_ON_A_CELL = (Hint.ONE_CELL, Hint.ONE_NEW_CELL)


def progress_of(marker: ExerciseMarker, answers: list[Data], layout: Layout) -> Data:
    """An answer with no text was skipped, and shows its value. A wrong one is carried forward."""
    quantities = {quantity.name: quantity for quantity in marker.quantities}
    typed: dict[Key, str | None] = {
        _key(each): each["text"] for each in answers if each["name"] in quantities
    }
    entries = {
        key: read_entry(1, key[0], quantities[key[1]], marker.notation.as_in_the_run(text))
        for key, text in typed.items()
        if text is not None
    }
    script = marker.script(entries, settled=typed.keys() - entries.keys())
    items, words = marker.items(entries, script), Words(layout.language or "en")
    own = OwnCalculation(marker, script, typed.keys())

    def html(part: str, **more: Any) -> str:
        return part_document(
            "web/practice.jinja", layout, marker.exercise, trace=marker.trace, part=part, words=words, **more
        )

    rows, labels = [], []
    for key in {**own.reached, **typed}:
        past = own.reached[key].slots[key] if key in own.reached else None
        if item := items[key] if key in entries else past and _shown(past, own):
            rows.append((words.step(renumbered(step_name(key[0]), marker.notation)), item, key in entries))
            labels.append(_as_symbols(_labels(past, own, words) if past else None))
    slot, has_strayed = own.question, any(items[key].is_mistake for key in entries)
    points = sum((items[key].points for key in entries), Fraction(0))
    out_of = sum((items[key].weight for key in typed if key in items), Fraction(0))
    data = [(each.quantity, own.value(each)) for each in own.data if each.quantity.shape is not Shape.MATRIX]
    data = [(quantity, value) for quantity, value in data if value != ()]
    return {
        "statement": html("statement"),
        "record": html("record", rows=rows, labels=labels),
        "verdicts": [_verdict(items.get(_key(each)), words) for each in answers],
        "question": slot
        and _question(slot, own, words)
        | {
            "title": html("title", slot=slot, step=renumbered(slot.path[0], marker.notation)),
            "data": html("data", data=data) if data else "",
        },
        "summary": None if slot else words(Phrase.SCORE, words.number(points), words.number(out_of)),
        "result": None if slot else html("result", has_strayed=has_strayed),
        "figure": html("figure", points=own.points, is_over=not slot) if _has_figure(own) else "",
        "impasse": own.impasse and words.hint([Remark(own.impasse), Remark(Hint.COMPARED_WITH_TRUE)]),
    }


def _key(answer: Data) -> Key:
    return tuple(answer["step"].split(" / ")), answer["name"]


def _shown(slot: Slot, own: OwnCalculation) -> Item:
    item = Item(step_name(slot.path), slot.quantity.name, Verdict.MISSING, slot.quantity.shape)
    return replace(item, expected=own.value(slot))


def _labels(slot: Slot, own: OwnCalculation, words: Words) -> Labels | None:
    problem = own.marker.task.problem
    labels = labels_of(slot, own.step(slot), problem, words.translate("Dummy"))
    return labels and Labels(*(list(map(own.marker.notation.printed, side)) for side in labels))


def _as_symbols(labels: Labels | None) -> Data | None:
    """A label such as x1 is set as mathematics, and any other stays text."""
    if labels is None:
        return None
    return {
        side: [variable(name) if re.fullmatch("[A-Za-z][0-9]*", name) else name for name in names]
        for side, names in labels._asdict().items()
    }


def _has_figure(own: OwnCalculation) -> bool:
    """Where the whole task is to find the optimum, the level curves would give it away."""
    method, problem = own.marker.method, own.marker.task.problem
    is_drawn = problem.topic is Topic.PROGRAM and len(problem.variables) in method.drawn
    has_letters = any(side.free_symbols - {*problem.variables} for side in problem.sides)
    return is_drawn and not has_letters and (method.iterates or not own.question)


def _verdict(item: Item | None, words: Words) -> Data | None:
    """`advice` leaves it to the page to name the wrong `cells`."""
    if item is None or item.verdict is Verdict.MISSING:
        return None
    item = restyled(item)
    hint = words.hint(item.remarks)
    advice = words.hint([remark for remark in item.remarks if remark.hint not in _ON_A_CELL])
    if item.verdict is Verdict.UNREADABLE and item.shape:
        hint = advice = words(Phrase.WRITE_LIKE, EXAMPLES[item.shape])
    return {
        "verdict": str(item.verdict),
        "word": words.verdict(item),
        "hint": hint,
        "advice": advice,
        "cells": item.cells or (),
    }


def _question(slot: Slot, own: OwnCalculation, words: Words) -> Data:
    shape, name, labels = slot.quantity.shape, slot.quantity.name, _labels(slot, own, words)
    example = plain(slot.columns[0]) if shape is Shape.VARIABLE and slot.columns else EXAMPLES[shape]
    recalled = diagnosis.reminder(slot, [each.name for each in own.marker.quantities])
    reminder = words.hint([reworded(each, own.marker.notation) for each in recalled])
    tableau = _tableau(own.tableau, own.marker.notation) if own.tableau else None
    is_plan = shape is Shape.MATRIX and own.marker.task.problem.topic is Topic.TRANSPORT
    return {
        "step": step_name(slot.path),
        "name": name,
        "example": words(Phrase.FORM_LIKE, example),
        "grid": labels and (len(labels.rows) or 1, len(labels.columns)),
        "columns": _names(slot.columns, own.marker.notation) if name in ("tableau", "objective_row") else [],
        "labels": labels and labels._asdict(),
        "blank": plain(sp.oo) if name == "ratios" else "0" if is_plan else None,
        "hint": (labels and (reminder or _first_entry(slot, labels, words)))
        or f"{reminder} {words(Phrase.WRITE_LIKE, example)}".strip(),
        "tableau": tableau if name in _PIVOTING and (slot.path, "tableau") in own.run.slots else None,
        "last_tableau": tableau,
    }


def _names(variables: Iterable[sp.Symbol], notation: Notation) -> list[str]:
    return [notation.printed(plain(each)) for each in variables]


def _first_entry(slot: Slot, labels: Labels, words: Words) -> str:
    size = f"{len(labels.rows)} × {len(labels.columns)}" if labels.rows else len(labels.columns)
    return words.hint([Remark(Hint.BEGINS, (size, plain(slot.value[0])))]) if len(slot.value) > 1 else ""


def _tableau(tableau: Any, notation: Notation) -> Data:
    return {
        "columns": _names(tableau.variables, notation),
        "basis": _names(tableau.basis, notation),
        "rows": [list(map(plain, row)) for row in (*tableau.rows.tolist(), tableau.objective.flat())],
    }
