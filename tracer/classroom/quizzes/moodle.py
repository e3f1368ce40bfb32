"""Moodle XML: a category for each exercise, and a question with embedded answers for each variant."""

import html
from base64 import b64encode
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, lcm
from xml.etree.ElementTree import Element, SubElement, tostring

from tracer.classroom.quizzes.questions import Blank, QuizQuestion, with_files

_ESCAPED = str.maketrans({"}": r"\}", "#": r"\#", "~": "&#126;", "*": r"\*"})


def moodle_xml(exercises: Sequence[Sequence[QuizQuestion]]) -> bytes:
    quiz, scale = Element("quiz"), _scale(exercises)
    for variants in exercises:
        first = variants[0]
        # A doubled slash is one within a name, and the spaces keep it apart from those between names.
        names = (exercises[0][0].quiz, first.exercise)
        path = "/".join(
            name.replace("/", "//").join(" " * ("/" in end) for end in (name[0], name[-1])) for name in names
        )
        _text(SubElement(quiz, "question", type="category"), "category", f"$course$/top/{path}")
        total = int(first.points * scale) if first.points else max(_least_total(each) for each in variants)
        for question in variants:
            _question(quiz, question, total)
    # The comment is where the exam's folder puts its checksum.
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(quiz, "unicode").encode() + b"\n<!--\n-->\n"


def _least_total(question: QuizQuestion) -> int:
    shares = [blank.share for blank in question.blanks]
    return ceil(sum(shares) / min(shares)) if shares else 1


def _scale(exercises: Sequence[Sequence[QuizQuestion]]) -> int:
    """Weights are whole numbers from 1, so all the points may have to be multiplied by the same number."""
    marked = [(each.points, _least_total(each)) for variants in exercises for each in variants if each.points]
    unit = lcm(*(points.denominator for points, _ in marked))
    return unit * max([1, *(ceil(count / (points * unit)) for points, count in marked)])


def weights(shares: Sequence[Fraction], total: int) -> list[int]:
    """As near the shares as whole numbers allow. What is left over goes to the last fields, the result."""
    fair = [share * total / sum(shares) for share in shares]
    given = [max(1, floor(each)) for each in fair]
    while (spare := total - sum(given)) and given:
        places = [k for k in range(len(given)) if spare > 0 or given[k] > 1]
        step = 1 if spare > 0 else -1
        given[max(places, key=lambda k: (step * (fair[k] - given[k]), step * k))] += step
    return given


def _question(quiz: Element, question: QuizQuestion, total: int) -> None:
    marks = weights([blank.share for blank in question.blanks], total)
    element = SubElement(quiz, "question", type="cloze" if marks else "essay")
    element.tail = "\n"
    _text(element, "name", f"{question.exercise} — {question.variant}")
    text = question.filled(lambda k, blank: _field(blank, marks[k]))
    for tag, content in (("questiontext", text), ("generalfeedback", question.feedback)):
        cited, files = with_files(content, "@@PLUGINFILE@@")
        holder = _text(element, tag, cited, format="html")
        for name, picture in files.items():
            SubElement(holder, "file", name=name, path="/", encoding="base64").text = b64encode(
                picture
            ).decode()
    if not marks:
        SubElement(element, "defaultgrade").text = str(total)
        SubElement(element, "responseformat").text = "editor"


def _field(blank: Blank, weight: int) -> str:
    answers = [
        "=" * (text in blank.accepted) + html.escape(text, quote=False).translate(_ESCAPED)
        for text in blank.choices or blank.accepted
    ]
    return f"{{{weight}:{'MULTICHOICE' if blank.choices else 'SHORTANSWER'}:{'~'.join(answers)}}}"


def _text(parent: Element, tag: str, text: str, format: str | None = None) -> Element:
    holder = SubElement(parent, tag, {"format": format} if format else {})
    SubElement(holder, "text").text = text
    return holder
