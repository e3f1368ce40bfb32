"""Credit for what is not written does not go to a quantity that is written, with a value that fits nothing."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from tracer.marking.answers.gathering import with_multipliers
from tracer.marking.answers.vocabulary import Strength, Vocabulary
from tracer.marking.claims.claim import Claim, overlap
from tracer.marking.scoring.scored_work import Work


def without_undue_credit(work: Work, claims: Iterable[Claim], vocabulary: Vocabulary) -> Work:
    """In work with no mistake, such a value is scratch work. Where a name comes at each step, none is to blame."""
    if not any(item.is_mistake for item in work.items.values()):
        return work
    names, counts = set(_unplaced_names(work, claims, vocabulary)), Counter(name for _, name in work.items)
    # The value at the optimum is among those at the candidates.
    names |= {"value" for item in work.items.values() if item.name == "values" and item.is_mistake}
    undue = {
        key: replace(item, points=Fraction(0), implied=False)
        for key, item in work.items.items()
        if item.implied and item.name in names and counts[item.name] == 1
    }
    return replace(work, items=work.items | undue)


def _unplaced_names(work: Work, claims: Iterable[Claim], vocabulary: Vocabulary) -> Iterator[str]:
    placed = [*work.true, *(item.span for item in work.items.values() if item.span)]
    unplaced = {span for span in work.valued if not any(overlap(span, each) for each in placed)}
    for claim in with_multipliers([claim for claim in claims if claim.span in unplaced]):
        yield from (
            name for name, strength in vocabulary.offers(claim)[0].items() if strength >= Strength.USUAL
        )
