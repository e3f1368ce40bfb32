"""What every report of marks says, and marks as JSON."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import StrEnum
from fractions import Fraction
from itertools import groupby
from typing import Any

import sympy as sp

from tracer.exact.numbers import short_decimal
from tracer.marking.claims.claim import line_at
from tracer.marking.report import Aside, ByHand, Item, Marks, Notation, Remark, Verdict, amount
from tracer.problem.exercise import MODEL
from tracer.problem.plain import plain
from tracer.rendering.characters import MARKS
from tracer.rendering.marks_notation import plain_symbol
from tracer.rendering.quantity_words import QUANTITIES, STEPS
from tracer.rendering.translation import bundled_translations
from tracer.trace.json_format import FORMAT, encode
from tracer.trace.quantity import Shape

_MOST_LISTED = 8


class Phrase(StrEnum):
    """The English text is the key of its translation."""

    CORRECT = "correct"
    CUT = "cut"
    FOLLOWS = "follows"
    WRONG = "wrong"
    UNREADABLE = "unreadable"
    EXPECTED = "expected"
    SCORE = "Score: {1} out of {2}."
    POINT = "{1} point"
    POINTS = "{1} points"
    QUESTION = "question {1}"
    BY_HAND = "Left to a person, and not in the score: {1}."
    AWARDED = "Marked by a person, and in the score: {1}."
    OUT_OF = "{1} out of {2}"
    NOT_FOUND = "No answer was found for {1}."
    HEAD_EXERCISES = "If there is one, put a heading such as “Exercise {1}” above it."
    CLASS_BY_HAND = "Up to {1} of each copy are left to a person, and are not in these scores."
    FORM_MODEL = "Write your program here: the objective, then one constraint on each line."
    MODEL = "model"
    COVERAGE = "The answers cover {1} of the {2} quantities."
    FIRST_MISTAKE = "First mistake: {1}, on line {2}."
    NO_MISTAKE = "No mistake in what is answered."
    FOLLOWS_MEANS = "“follows” marks a value that is wrong, but rightly derived from your earlier ones."
    NOT_MARKED = "not marked"
    FITS_NOTHING = "“{1}” fits no quantity of the calculation."
    IMPLIED = "Not found, but credited since your later work shows it: {1}."
    IMPLIED_POINTS = "The score includes {1} for steps that were not found in your text."
    SCORE_OF_THE_REST = "The work that was found earns {1} out of {2}."
    MISSING = "Missing: {1}."
    UNREAD_LINES = "Not marked, and no mistake: what could not be read or placed ({1})."
    OTHER_LINES = "Not marked, and no mistake: remarks, data and side working ({1})."
    LINE = "line {1}"
    LINES = "lines {1}"
    LOOK = "a person should look"
    TO_LOOK_AT = "A person should look at {1} of the {2} files."
    FILES_NOT_MARKED = "Files that were not marked"
    NOBODYS = "This work could not be tied to one student."
    ABSENT = "Students who handed in nothing: {1}."
    COMMONEST = "Commonest mistakes"
    STUDENTS = "{1} of {2} students"
    FORM_NAME = "name"
    FORM_ANY = "Fill in any of the lines, and leave the others empty."
    FORM_REPEAT = "Copy this block for each further iteration, and change its number."
    FORM_LIKE = "like {1}"
    WRITE_LIKE = "Write it like {1}."
    PRACTICE_KEYS = "Type ? for a hint, nothing to skip and see the value, or q to quit."
    PRACTICE_TALLY = "Right at once: {1}. Right after another try: {2}. Skipped: {3}."
    ITERATION = "iteration"
    EXERCISE = "exercise"
    RESULT = "result"
    STUDY = "study"


class Words:
    def __init__(self, language: str) -> None:
        self.language = language
        self.translate = bundled_translations(language).gettext

    def __call__(self, phrase: Phrase, *details: object) -> str:
        return re.sub(r"\{(\d)\}", lambda field: str(details[int(field[1]) - 1]), self.translate(phrase))

    def hint(self, remarks: Sequence[Remark]) -> str:
        text = printable(" ".join(remark.text(self.translate) for remark in remarks))
        # A hint may quote a student's word, and no line of a page can hold a very long one.
        return re.sub(r"(\S{45})\S{5,}", r"\1…", text)

    def verdict(self, item: Item) -> str:
        return self(Phrase[item.verdict.name])

    def step(self, name: str) -> str:
        parts = name.split(" / ")
        return " / ".join(
            self.translate(STEPS[part]) if part in STEPS else self.heading(part) for part in parts
        )

    def heading(self, name: str) -> str:
        """A step as a form has it, in words that are read back."""
        return re.sub("iteration|exercise|result|study|model|cut", lambda word: self(Phrase(word[0])), name)

    def name(self, name: str, notation: Notation | None = None) -> str:
        symbol = plain_symbol(name, notation) if notation else ""
        if symbol or name in QUANTITIES:
            return printable(symbol) or self.translate(QUANTITIES[name])
        # An underscore stays only before a subscript, as in A_B.
        return shortened(name if re.fullmatch(r"\w_\w", name) else name.replace("_", " "))

    def where(self, item: Item) -> str:
        if item.verdict is Verdict.UNREADABLE and item.shape is None:
            return ""
        name = "" if item.name == MODEL else self.name(item.name, item.notation)
        return ", ".join(filter(None, (printable(self.step(item.step)), name)))

    def listed(self, step: str, names: Sequence[str]) -> str:
        return self.step(step) + (f" ({', '.join(names)})" if names else "")

    def number(self, points: Fraction) -> str:
        return str(amount(points)).replace(".", "," if self.language == "fr" else ".")

    def points(self, points: Fraction) -> str:
        is_one = points < 2 if self.language == "fr" else points == 1
        return self(Phrase.POINT if is_one else Phrase.POINTS, self.exact(points))

    def exact(self, points: Fraction) -> str:
        """Thirds stay fractions, so that what is printed adds up. Eighths are decimals, as the quarters beside them."""
        if points.denominator in (8, 16):
            return str(float(points)).replace(".", "," if self.language == "fr" else ".")
        return str(points) if 100 % points.denominator and points.denominator <= 24 else self.number(points)

    def by_hand(self, marks: Marks) -> list[str]:
        left = [
            self.question(each) + f" ({self.points(each.points)})" * bool(each.points)
            for each in marks.by_hand
        ]
        awarded = [
            f"{self.question(each)} ({self(Phrase.OUT_OF, self.exact(points), self.exact(each.points))})"
            for each, points in marks.awarded
        ]
        kinds = ((Phrase.AWARDED, awarded), (Phrase.BY_HAND, left))
        return [self(phrase, "; ".join(listed)) for phrase, listed in kinds if listed]

    def question(self, left: ByHand) -> str:
        exercise = f"{self(Phrase.EXERCISE)} {left.exercise}" if left.exercise else ""
        question = self(Phrase.QUESTION, left.question) if left.question else ""
        return ", ".join(filter(None, (exercise, question))) or self(Phrase.EXERCISE)

    def not_found(self, marks: Marks) -> list[str]:
        listed = [
            f"{self(Phrase.EXERCISE)} {number}" + f" ({shortened(title)})" * bool(title)
            for number, title in marks.not_found
        ]
        return [self(Phrase.NOT_FOUND, ", ".join(listed))] if listed else []

    def lines(self, numbers: Iterable[int]) -> str:
        """Such as `lines 1–3, 7`."""
        ordered = sorted(set(numbers))
        runs = [[n for _, n in run] for _, run in groupby(enumerate(ordered), lambda each: each[1] - each[0])]
        listed = [f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs]
        shown = listed[: 3 * _MOST_LISTED] + ["…"] * (len(listed) > 3 * _MOST_LISTED)
        return self(Phrase.LINES if ordered[1:] else Phrase.LINE, ", ".join(shown))

    def doubts(self, marks: Marks) -> list[str]:
        return list(dict.fromkeys(self.hint([doubt]) for doubt in marks.doubts))

    def outcome(self, marks: Marks) -> list[str]:
        lines = [
            self(Phrase.SCORE, self.number(marks.score), self.number(marks.out_of)),
            *self.by_hand(marks),
            *(
                f"{said} {self(Phrase.HEAD_EXERCISES, marks.not_found[0][0])}"
                for said in self.not_found(marks)
            ),
        ]
        begun = marks.begun if marks.answered else marks
        if marks.not_found and marks.answered:
            lines.append(self(Phrase.SCORE_OF_THE_REST, self.number(begun.score), self.number(begun.out_of)))
        if begun.answered < begun.asked:
            lines.append(self(Phrase.COVERAGE, begun.answered, begun.asked))
        if implied := sum((item.points for item in marks.items if item.implied), Fraction(0)):
            lines.append(self(Phrase.IMPLIED_POINTS, self.points(round(implied, 2))))
        if first := marks.first_mistake:
            lines.append(self(Phrase.FIRST_MISTAKE, self.where(first), slip_line(first, marks.text)))
        elif marks.answered:
            lines.append(self(Phrase.NO_MISTAKE))
        lines += dict.fromkeys(self.hint([each]) for each in marks.assumed)
        if any(item.verdict is Verdict.FOLLOWS for item in marks.items):
            lines.append(self(Phrase.FOLLOWS_MEANS))
        return lines

    def summary(self, marks: Marks) -> list[str]:
        """For a template that has no place of its own for doubts."""
        return [*self.doubts(marks), *self.outcome(marks)]

    def not_marked(self, marks: Marks) -> list[str]:
        marked = {item.line for item in marks.items}
        others = {each.line for each in marks.not_marked if each.kind is not Aside.UNPLACED} - marked
        unread = unread_lines(marks)
        kinds = ((Phrase.UNREAD_LINES, unread), (Phrase.OTHER_LINES, others - {*unread}))
        return [self(phrase, self.lines(numbers)) for phrase, numbers in kinds if numbers]


def slip_line(item: Item, text: str) -> int | None:
    """That of its first wrong cell, since a tableau takes several lines."""
    return line_at(text, min(item.wrong_spans)[0]) if item.wrong_spans and text else item.line


def unread_lines(marks: Marks) -> list[int]:
    unplaced = {each.line for each in marks.not_marked if each.kind is Aside.UNPLACED}
    return sorted(unplaced | {i.line for i in marks.items if i.line and i.verdict is Verdict.UNREADABLE})


def account(marks: Marks) -> list[tuple[Phrase, list[tuple[str, list[Item]]]]]:
    """Step by step, what was credited unwritten and what is missing. A whole step lists no items."""
    marks = marks.begun if marks.answered else marks
    asked = Counter(item.step for item in marks.items if item.weight)
    unwritten: dict[Phrase, dict[str, list[Item]]] = {Phrase.IMPLIED: {}, Phrase.MISSING: {}}
    for item in marks.items:
        if item.weight and item.verdict is Verdict.MISSING:
            steps = unwritten[Phrase.IMPLIED if item.implied else Phrase.MISSING]
            steps.setdefault(item.step, []).append(item)
    found = []
    for phrase, steps in unwritten.items():
        listed = [(step, items if len(items) < asked[step] else []) for step, items in steps.items()]
        if len(listed) > _MOST_LISTED:
            listed[_MOST_LISTED - 2 : -1] = [("…", [])]
        found += [(phrase, listed)] if listed else []
    return found


def shortened(text: str, most: int = 50) -> str:
    text = " ".join(re.sub("[\u2500-\u257f]", " ", printable(text)).split())
    return text if len(text) <= most else text[: most - 1] + "…"


def printable(text: str) -> str:
    """A student's text cannot move the cursor of the terminal that shows it."""
    text = re.sub(f"([{MARKS}]{{3}})[{MARKS}]+", r"\1", text)
    return "".join(c if c.isprintable() or c == "\xa0" else " " for c in text.replace("\n", "; "))


def concealed(marks: Marks) -> Marks:
    return replace(marks, items=tuple(replace(item, expected=None) for item in marks.items))


def by_step(marks: Marks) -> list[tuple[str, list[Item]]]:
    """The answered items, each step once."""
    answered = [item for item in marks.items if item.verdict is not Verdict.MISSING]
    rank = {step: k for k, step in enumerate(dict.fromkeys(item.step for item in answered))}
    ordered = sorted(answered, key=lambda item: rank[item.step])
    return [(step, list(items)) for step, items in groupby(ordered, key=lambda item: item.step)]


def plain_value(value: Any, shape: Shape | None) -> str:
    return "{" + ", ".join(map(plain, value)) + "}" if shape and shape.is_set else plain(value)


def entries(value: Any) -> list[list[sp.Expr]]:
    """The rows of a number, a vector or a matrix. Any other value has none."""
    if isinstance(value, sp.MatrixBase):
        return list(value.tolist())
    return [[value]] if isinstance(value, sp.Expr) else []


def is_in_decimals(item: Item) -> bool:
    """Then the report answers in decimals too: nobody recognises their 0.667 in 667/1000."""
    typed = (item.given or "").replace("{,}", ".").replace(",", ".")
    broken = (entry for row in entries(item.value) for entry in row if entry.is_Rational and entry.q > 1)
    return any((text := short_decimal(abs(entry.p), entry.q, 15)) and text in typed for entry in broken)


def marks_data(marks: Marks) -> dict[str, Any]:
    words = Words(marks.language)

    def item_data(item: Item) -> dict[str, Any]:
        return {
            "step": item.step,
            "name": item.name,
            "verdict": str(item.verdict),
            "given": item.given if item.value is None else encode(item.value, item.shape),
            "expected": None if item.expected is None else encode(item.expected, item.shape),
            "hint": words.hint(item.remarks) or None,
            **({} if item.cells is None else {"cells": [list(cell) for cell in item.cells]}),
            "line": item.line,
            "weight": amount(item.weight),
            "points": amount(item.points),
            "span": item.span and list(item.span),
            "wrong_spans": [list(span) for span in item.wrong_spans],
            "implied": item.implied,
        }

    first = marks.first_mistake
    return {
        "format": FORMAT,
        "student": marks.student,
        "score": amount(marks.score),
        "out_of": amount(marks.out_of),
        "answered": marks.answered,
        "asked": marks.asked,
        "first_mistake": first and {"step": first.step, "name": first.name, "line": first.line},
        "needs_person": bool(marks.doubts or marks.by_hand),
        "by_hand": [
            {"exercise": each.exercise, "question": each.question, "points": amount(each.points)}
            for each in marks.by_hand
        ],
        "not_found": [number for number, _ in marks.not_found],
        "doubts": words.doubts(marks),
        "assumed": [words.hint([each]) for each in marks.assumed],
        "items": [item_data(item) for item in marks.items],
        "not_marked": [
            {"line": each.line, "text": marks.text[slice(*each.span)], "kind": str(each.kind)}
            for each in marks.not_marked
        ],
    }
