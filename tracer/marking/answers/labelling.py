"""Makes answers of claims: each is offered to the quantities that its label may name."""

import re
from collections.abc import Iterable
from dataclasses import replace

from tracer.marking.answers.labels import Label
from tracer.marking.answers.readings import Answer
from tracer.marking.answers.vocabulary import Strength, Vocabulary
from tracer.marking.claims.claim import Claim
from tracer.marking.tableaux.typed import TypedTableau, from_matrix, is_objective

_RETRACTED = re.compile(
    r"[^\n=]{0,40}?(?:\b(?:no,? wait|wait,|oops|oups|sorry|pardon|scratch that|I mean|my mistake|je me suis tromp|that(?:'s| is) wrong|c'est faux)|\bnon?[,!] )",
    re.IGNORECASE,
)


def labelled(claim: Claim, vocabulary: Vocabulary) -> list[Answer]:
    """In `α2 = α1 = 1/6`, each name makes an answer."""
    others = [
        replace(claim, names=(name,), label="", lead="") for name in claim.names[1:2] if name != claim.name
    ]
    answers = [
        Answer(each, *vocabulary.offers(each), tuple(q.name for q in vocabulary.exactly(each)))
        for each in (*others, claim)
    ]
    for answer in answers[:-1]:
        answer.offers = {name: min(strength, Strength.WEAK) for name, strength in answer.offers.items()}
    for answer in (each for each in answers if "tableau" in each.offers):
        answer.tableau = from_matrix(answer.claim.value)
    return answers


def tableau_answer(claim: Claim, typed: TypedTableau) -> Answer:
    # Equations that are not solved for a variable are most often the problem, said again.
    is_other = claim.names and not re.match("(?i)t|$", claim.name)
    is_complete = typed.is_solved or any(
        is_objective(row.label) and not row.is_solved for row in typed.rows if row.label
    )
    strength = Strength.SURE if is_complete and not is_other else Strength.NONE
    return Answer(claim, {"tableau": strength}, Label(), tableau=typed)


def weaken_retracted(answers: Iterable[Answer], text: str) -> None:
    """What its author takes back can no longer be a mistake."""
    for answer in (each for each in answers if _RETRACTED.match(text, each.claim.span[1])):
        answer.offers = dict.fromkeys(answer.offers, Strength.NONE)
