"""One page for the lecturer: how the class did, and what is left for a person."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from statistics import mean, median

from tracer.classroom.gradebook import Row, commonest_mistakes
from tracer.marking.report import Item, Marks
from tracer.rendering.environment import environment
from tracer.rendering.marks import Phrase, Words, printable
from tracer.rendering.marks_notation import in_course_notation, renumbered

_BANDS = 10
_MOST_BARS = 15


@dataclass(frozen=True)
class Bar:
    """`length` is a percentage of the longest bar."""

    label: str
    count: int
    length: float


def class_page(rows: Sequence[Row], language: str, title: str) -> str:
    words = Words(language)
    # Work that is nobody's may have been marked against the wrong copy, so it stays out of the figures.
    counted = [row for row in rows if row.marks and not row.is_nobodys]
    marked = [in_course_notation(row.marks) for row in counted if row.marks]
    percents = [100 * marks.share for marks in marked if marks.out_of]
    firsts, elsewhere = _first_mistakes(marked, words)
    return (
        environment(language)
        .get_template("html/class.html")
        .render(
            title=title,
            words=words,
            Phrase=Phrase,
            printable=printable,
            marked=len(marked),
            left_to_mark=max((marks.left_to_mark for marks in marked), default=0),
            figures=[words.number(round(f(percents), 1)) for f in (mean, median, min, max) if percents],
            spread=_spread(percents),
            firsts=firsts,
            elsewhere=elsewhere,
            faultless=sum(bool(marks.answered) and not marks.first_mistake for marks in marked),
            mistakes=[
                replace(each, step=renumbered(each.step, each.notation))
                for each in commonest_mistakes(counted)
            ],
            to_look_at=[
                replace(row, problem=row.problem.removeprefix(f"{row.file}: "))
                for row in rows
                if row.needs_person and row.file
            ],
            absent=[row for row in rows if row.is_absent],
        )
    )


def _bars(counts: Sequence[tuple[str, int]]) -> list[Bar]:
    longest = max((count for _, count in counts), default=0)
    return [Bar(label, count, round(100 * count / longest, 1)) for label, count in counts if longest]


def _spread(percents: Sequence[Fraction]) -> list[Bar]:
    """A band holds its lower end, and the last one both."""
    width = 100 // _BANDS
    bands = Counter(min(percent // width, _BANDS - 1) for percent in percents)
    return _bars([(f"{k * width}–{(k + 1) * width}", bands[k]) for k in range(_BANDS)])


def _first_mistakes(marked: Sequence[Marks], words: Words) -> tuple[list[Bar], int]:
    """The commonest places in the order of the calculation, and how many students slip elsewhere."""
    counts: Counter[tuple[str, str]] = Counter()
    seen: dict[tuple[str, str], tuple[Item, Marks]] = {}
    for marks in marked:
        if first := marks.first_mistake:
            counts[first.step, first.name] += 1
            seen.setdefault((first.step, first.name), (first, marks))
    shown = dict(counts.most_common(_MOST_BARS))
    # Copies differ in length, so each one's places are merged in before the next that is already known.
    order: list[tuple[str, str]] = []
    for _, marks in (seen[place] for place in shown):
        position = len(order)
        for place in ((item.step, item.name) for item in reversed(marks.items)):
            if place in order:
                position = order.index(place)
            elif place in shown:
                order.insert(position, place)
    bars = _bars([(words.where(seen[place][0]), shown[place]) for place in order])
    return bars, counts.total() - sum(shown.values())
