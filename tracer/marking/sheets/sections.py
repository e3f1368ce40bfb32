"""Gives each line of a text to one exercise of a sheet.

`Question 2` and `2.` may open an exercise or lie within one, and some students write no heading. So each way of
reading the headings is tried, and it is left only for one under which more of the work is right.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from math import inf

from tracer.marking.claims.answers_file import Answers
from tracer.marking.claims.claim import Span
from tracer.marking.sheets.exercise_headings import Kind, Line, Opening, lines_of
from tracer.marking.sheets.resemblance import Signs, resemblances

# How many more right values it takes to overrule each kind of heading.
_TRUST = {Kind.EXERCISE: 1.9, Kind.TITLE: 1.8, Kind.NAMED: 1.7, Kind.NUMBERED: 0.3, Kind.COUNTED: 0.2}
# One right value may be luck, so it is no ground for a break that the student did not make.
_WHOLE_GUESSED, _BREAKS_GUESSED = -0.4, -1.2
_MOST_TRIED, _MOST_MOVED, _REACH = 5, 8, 2
_DEFINITION = re.compile(r"\s*\\(?:(?:re)?newcommand|providecommand|def|DeclareMathOperator)\b")

# How much of a text is right as work on an exercise, and whether it leaves nothing to gain.
Fit = Callable[[int, str], tuple[float, bool]]


@dataclass(frozen=True)
class Sections:
    """`owners` has the exercise of each line, and `labels` are the headings that say so."""

    lines: Sequence[Line] = field(compare=False)
    owners: tuple[int, ...]
    labels: tuple[Span, ...] = field(default=(), compare=False)
    trust: float = field(default=0, compare=False)
    is_guessed: bool = field(default=False, compare=False)

    def text_of(self, number: int) -> str:
        """The rest is left blank, so that places hold. Macros serve every exercise."""
        parts, unclosed = [], 0
        for line, owner in zip(self.lines, self.owners, strict=True):
            is_macro = unclosed > 0 or bool(_DEFINITION.match(line.text))
            unclosed += line.text.count("{") - line.text.count("}") if is_macro else 0
            parts.append(line.text if owner == number or is_macro else re.sub(".", " ", line.text))
        characters = list("".join(parts))
        questions = (each.label for line in self.lines for each in line.openings if each.word == "q")
        for start, end in (*self.labels, *questions):
            characters[start:end] = " " * (end - start)
        return "".join(characters)

    def is_heading(self, span: Span) -> bool:
        return any(start <= span[0] and span[1] <= end for start, end in self.labels)

    def summary(self) -> str:
        """Such as `1: 3–9; 2: 11–14`, for the lines of each exercise."""
        runs, line_number = list[tuple[int, int, int]](), 1
        for line, owner in zip(self.lines, self.owners, strict=True):
            if line.text.strip():
                first = runs.pop()[1] if runs and runs[-1][0] == owner else line_number
                runs.append((owner, first, line_number))
            line_number += line.text.count("\n")
        return "; ".join(f"{owner}: {first}" + f"–{last}" * (last > first) for owner, first, last in runs)

    def starts(self) -> list[int]:
        """The lines at which the exercise changes."""
        return [k for k in range(1, len(self.owners)) if self.owners[k] != self.owners[k - 1]]


class Cutter:
    """`titles` has every exercise of the sheet, and `signs` gives those that have a calculation."""

    def __init__(
        self, answers: Answers, titles: Mapping[int, str], signs: Callable[[], dict[int, Signs]], fit: Fit
    ) -> None:
        self.answers, self.numbers, self.signs, self.fit = answers, list(titles), signs, fit
        self.lines = lines_of(answers.text, titles)

    def sections(self) -> Sections:
        if len(self.numbers) == 1 and not self._of_kind(Kind.EXERCISE):
            return self._under({})
        stated = self._of_kind(Kind.EXERCISE)
        if {each.number for each in stated.values()} >= {*self.numbers}:
            return self._under(stated)
        tried: dict[Sections, float] = {}
        for each in self._beside(stated) if stated else self._without_stated():
            if each not in tried:
                tried[each] = self._worth(each)
                fits = [self.fit(number, each.text_of(number)) for number in self.numbers]
                if all(is_whole or (each.trust > 1 and right >= 2) for right, is_whole in fits):
                    return each
        best = max(tried, key=tried.__getitem__)
        return self._adjusted(best) if best.is_guessed else best

    def _worth(self, sections: Sections) -> float:
        return sections.trust + sum(self.fit(number, sections.text_of(number))[0] for number in self.numbers)

    def _of_kind(self, *kinds: Kind) -> dict[int, Opening]:
        lines = enumerate(self.lines)
        return {k: each for k, line in lines for each in reversed(line.openings) if each.kind in kinds}

    def _under(self, openings: Mapping[int, Opening]) -> Sections:
        """What stands above the first heading goes to the first exercise."""
        owners = [1]
        for k in range(len(self.lines)):
            owners.append(openings[k].number if k in openings else owners[-1])
        trust = min((_TRUST[each.kind] for each in openings.values()), default=0)
        return Sections(self.lines, tuple(owners[1:]), tuple(each.label for each in openings.values()), trust)

    def _beside(self, stated: dict[int, Opening]) -> Iterator[Sections]:
        """Headings of another kind may open the exercises that these leave out, or none may."""
        yield self._under(stated)
        numbers = {each.number for each in stated.values()}
        lacking = {*self.numbers} - numbers
        titles = self._of_kind(Kind.TITLE)
        yield replace(
            self._under({k: each for k, each in titles.items() if each.number in lacking} | stated), trust=2
        )
        named = self._of_kind(Kind.TITLE, Kind.NAMED)
        yield replace(
            self._under({k: each for k, each in named.items() if each.number in lacking} | stated), trust=0
        )
        if titles:
            yield replace(self._under(stated | titles), trust=0)
        yield self._guessed()

    def _without_stated(self) -> Iterator[Sections]:
        levels: dict[object, dict[int, Opening]] = defaultdict(dict)
        for k, line in enumerate(self.lines):
            for each in (each for each in reversed(line.openings) if each.number in self.numbers):
                levels[each.kind, each.word, each.style][k] = levels[each.kind, each.word][k] = each
                if each.kind in (Kind.TITLE, Kind.NAMED):
                    levels["words"][k] = each
        readings = [self._of_a_level(openings) for openings in levels.values()]
        readings.sort(key=lambda each: (-round(each.trust), -len({*each.owners}), -each.trust))
        yield from list(dict.fromkeys(readings))[:_MOST_TRIED]
        yield self._under({})
        yield self._guessed()

    def _of_a_level(self, openings: dict[int, Opening]) -> Sections:
        """Where a number comes back, the questions are numbered like the exercises, and the work tells them apart."""
        order = [number for number, _ in groupby(each.number for each in openings.values())]
        if len(order) == len({*order}) or all(each.kind is Kind.TITLE for each in openings.values()):
            return self._under(openings)

        def cost(k: int, before: int, after: int) -> float:
            is_next = k in openings and openings[k].number == after > before
            return -1 - self.lines[k].is_apart if is_next else inf

        owners = self._likeliest(cost, [1])
        taken = {k: each for k, each in openings.items() if owners[k] != (owners[k - 1] if k else 0)}
        return self._under({k: each for k, each in taken.items() if each.number == owners[k]})

    @cached_property
    def _scores(self) -> list[dict[int, float]]:
        return resemblances(self.answers.text, self.lines, self.answers.claims, self.signs())

    def _likeliest(self, cost: Callable[[int, int, int], float], firsts: Sequence[int]) -> tuple[int, ...]:
        """The owners that resemble their lines most, less the `cost` of each change of exercise."""
        worth = {number: 0.0 if number in firsts else -inf for number in self.numbers}
        origins = []
        for k, scores in enumerate(self._scores):
            steps = {
                new: max(
                    (worth[old] - (old != new and cost(k, old, new)), -old)
                    for old in worth
                    if worth[old] > -inf
                )
                for new in worth
            }
            worth = {number: value + scores.get(number, 0) for number, (value, _) in steps.items()}
            origins.append({number: -old for number, (_, old) in steps.items()})
        owners = [max(worth, key=worth.__getitem__)]
        for each in reversed(origins):
            owners.append(each[owners[-1]])
        return tuple(reversed(owners[:-1]))

    def _cost_of_a_break(self, k: int) -> float:
        """None falls within a table or a formula."""
        line = self.lines[k]
        if not line.text.strip():
            return inf
        if line.openings or line.is_apart:
            return 1.5 - 0.5 * bool(line.openings) - 0.5 * line.is_apart
        return 2.5 if re.match(r"[^\W\d]|[$∇]", line.text) and "&" not in line.text else inf

    def _guessed(self) -> Sections:
        def cost(k: int, before: int, after: int) -> float:
            is_said = any(each.number == after for each in self.lines[k].openings)
            return self._cost_of_a_break(k) + 1.5 * (after < before) - 0.4 * is_said

        owners = self._likeliest(cost, self.numbers)
        trust = _BREAKS_GUESSED if len({*owners}) > 1 else _WHOLE_GUESSED
        return Sections(self.lines, owners, (), trust, is_guessed=True)

    def _adjusted(self, best: Sections) -> Sections:
        """A line near a guessed break may resemble both exercises. It goes where it is right."""
        breaks = [k for k in range(len(self.lines)) if self._cost_of_a_break(k) < inf]
        for start in best.starts()[:_MOST_MOVED]:
            before, after = best.owners[start - 1], best.owners[start]
            if all(self.fit(number, best.text_of(number))[1] for number in (before, after)):
                continue
            near = [k for k in breaks if k < start][-_REACH:] + [k for k in breaks if k > start][:_REACH]
            moved = []
            for k in near:
                owners = list(best.owners)
                owners[min(k, start) : max(k, start)] = [after if k < start else before] * abs(k - start)
                moved.append(replace(best, owners=tuple(owners)))
            best = max([best, *moved], key=self._worth)
        return best
