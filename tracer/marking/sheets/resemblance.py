"""How much each line of a text looks like work on an exercise, by its numbers and its names. It marks nothing."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.typography import plain_text
from tracer.marking.claims.words import plain_words, without_markup
from tracer.marking.exercise_marker import ExerciseMarker
from tracer.marking.sheets.exercise_headings import Line

_NUMBER = re.compile(r"(?<![\w^.])(?<!\w\()([0-9]{1,12}(?:\.[0-9]{1,12})?)(?:/([1-9][0-9]{0,11}))?")
_MULTIPLIER = re.compile("lambda|[λμ]|\\bmu(?![a-z])")
# English and French words mostly begin alike: simplex, simplexe.
_STEM = 5


class Signs:
    """What work on one exercise is likely to hold."""

    def __init__(self, marker: ExerciseMarker) -> None:
        self.vocabulary, problem = marker.vocabulary, marker.task.problem
        values = [
            abs(entry.p) / entry.q
            for slot in marker.true_run({}).slots.values()
            if slot.quantity.shape.is_numeric
            for row in slot.entries
            for entry in row
            if getattr(entry, "is_Rational", False) and max(abs(entry.p), entry.q) < 10**12
        ]
        stated = " ".join(str(marker.exercise.source.get(key, "")) for key in ("sources", "destinations"))
        named = " ".join([marker.method.name, *self.vocabulary.names, stated]).replace("_", " ")
        self.tokens = {
            *_of_numbers(values),
            *_of_numbers(_numbers(str(marker.exercise.source.get("problem", "")))),
            *(word for word in _of_words(named) if len(word) > 2),
            *(x.name.lower() for x in problem.variables),
        }

    def names(self, claim: Claim) -> bool:
        offers = self.vocabulary.offers(claim)[0]
        return any(
            each >= Strength.USUAL for name, each in offers.items() if name not in ("optimum", "value")
        )


def resemblances(
    text: str, lines: Sequence[Line], claims: Iterable[Claim], signs: dict[int, Signs]
) -> list[dict[int, float]]:
    starts = [line.span[0] for line in lines]
    scores = [dict.fromkeys(signs, 0.0) for _ in lines]

    def vote(offset: int, numbers: list[int], weight: float) -> None:
        for number in numbers:
            scores[bisect_right(starts, offset) - 1][number] += weight / len(numbers)

    # A title of Markdown is a comment to the claims.
    for piece in plain_text(text.replace("#", " ")).split("\n"):
        line = piece.text[:500]
        for token in {*_of_numbers(_numbers(line)), *_of_words(line)}:
            weight = 0.3 if token in (0, 1, 2, (0, 0), (0, 1), (1, 0)) else 1
            vote(piece.offset(0), [k for k, each in signs.items() if token in each.tokens], weight)
    for claim in (claim for claim in claims if not claim.table):
        vote(claim.span[0], [k for k, each in signs.items() if each.names(claim)], 1.5)
    return scores


def _numbers(text: str) -> list[float]:
    return [float(top) / int(bottom or 1) for top, bottom in _NUMBER.findall(text)]


def _of_numbers(values: Iterable[float]) -> list[object]:
    rounded = [round(each, 2) for each in values]
    return [*rounded, *pairwise(rounded)]


def _of_words(text: str) -> Iterator[str]:
    text = _MULTIPLIER.sub(" multiplier ", plain_words(without_markup(text)))
    return (word[:_STEM] for word in re.findall("[a-z]+[0-9]*", text))
