"""A result that is told in a sentence: "make 3 of x1 and 4 of x2", "f falls from 9 to 1/4"."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, pairwise

import sympy as sp

from tracer.marking.answers.spellings import folded
from tracer.marking.answers.vocabulary import OF_A_VARIABLE, OPTIMAL
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Cell, Unreadable, read_scalar
from tracer.marking.claims.words import plain_words
from tracer.marking.values.matching import as_float, is_about

_DECIDES = re.compile(
    r"\b(?:mak(?:e|ing)|produc(?:e|ing)|buy|sell|produi[rst]\w*|fabriqu\w+|achet\w+|vendre)\b"
)
_OF_ANOTHER_THING = re.compile(
    r"coef|\bcosts? (?:of|for) [a-z][0-9]|reduced|reduit|margina|ratio\b|rapport|entry|entries|row|column|colonne"
    r"|ligne|\b(?:each|per|chaque|par|if|si|would|more|less|extra|instead|at most|at least|only|alone|seul\w*)\b"
)
_AMOUNT_OF = re.compile(r"(?:[^\W\d]+ )?(?:of|de|du)(?: (?:product|produit|type))?")
_IS = re.compile(r"is|vaut|equals|est egale? a")
_SUBJECT = r"\b(?:f|z|value|valeur|objective|objectif|cost|cout|profit|benefice)\b"
_FALLS = re.compile(
    rf"{_SUBJECT}(?: [a-z']+){{0,4}} (?:from|de) (?P<first>\S+)(?: down| up)? (?:to|a) (?P<last>\S+?)[ .!]*$"
)
_ENDS_AT = re.compile(rf"{_SUBJECT}.*\b(?:is|est|vaut|of|de|to|a|at)(?: :)?$|{_SUBJECT} :$")
_NOT_THE_RESULT = re.compile(
    r"\b(?:true|exact\w*|actual|real|vraie?|error|erreur|gap|ecart|by|gain|if|si|would|dual|shadow|margina\w+|reduced"
    r"|reduits?|per|par|each|chaque|range|check|verif\w+|slack|unused|relax\w+|bound|borne|coef\w+|gradient|norme?)\b|%"
)


def with_amounts_named(claims: Sequence[Claim], variables: Sequence[str]) -> Iterator[Claim]:
    """A sentence that concludes, and gives every variable an amount in words, states a point."""
    own = {folded(name) for name in variables}
    for sentence, group in groupby(claims, lambda each: each.sentence):
        listed, words = list(group), plain_words(sentence)
        amounts = {pair: named for pair in pairwise(listed) if (named := _amount(*pair, own))}
        is_point = sorted(folded(each.name) for each in amounts.values()) == sorted(own)
        if (
            not is_point
            or _OF_ANOTHER_THING.search(words)
            or not (_DECIDES.search(words) or OPTIMAL.search(words))
        ):
            yield from listed
            continue
        is_last = listed[-1] is claims[-1] and re.search(r"\bm(?:ax|in)\b", words)
        told = f"{sentence} {'optimal' if is_last else 'solution'}"
        firsts, seconds = {a: named for (a, _), named in amounts.items()}, {b for _, b in amounts}
        for claim in listed:
            if claim in firsts:
                yield replace(firsts[claim], sentence=told)
            elif claim not in seconds:
                yield claim


def _amount(first: Claim, second: Claim, own: set[str]) -> Claim | None:
    if first.names or second.names or first.listed or second.listed:
        return None
    link = plain_words(first.after)
    name, value = (second, first) if _AMOUNT_OF.fullmatch(link) else (first, second)
    is_linked = name is second or (
        _IS.fullmatch(link) and not re.search(r"(?<!value )(?<!valeur )\b(?:of|de|for|under)$", first.lead)
    )
    is_a_price = re.search(_SUBJECT + " (?:of|de)$", plain_words(value.lead))
    if is_linked and not is_a_price and folded(name.value) in own and is_numeric(value.value):
        span = first.span[0], second.span[1]
        return replace(value, span=span, names=(name.value,), lead="", after=second.after)
    return None


def _number(text: str) -> Cell | None:
    with suppress(Unreadable):
        if is_numeric(text) and len(members(text)) == 1 and (cell := read_scalar(text)).is_finite:
            return cell
    return None


def _is_among(cell: Cell, values: Sequence[sp.Expr], *, is_rounded: bool) -> bool:
    """Generous with rounding and signs, since a miss is held against the work."""
    typed, slack = abs(as_float(cell.value) or 0), 0.03 * is_rounded
    return any(
        is_about(cell, value)
        or is_about(-cell, value)
        or abs(typed - (true := abs(as_float(value) or 0))) <= slack * true
        for value in values
    )


def final_value(claim: Claim, values: Sequence[sp.Expr], *, is_rounded: bool) -> bool:
    """In "f falls from a to b", where a is f at the start, b is the last value. An earlier one is no mistake."""
    found = _FALLS.search(plain_words(claim.sentence).partition(" (")[0])
    if not found or _NOT_THE_RESULT.search(plain_words(claim.sentence)) or not values:
        return False
    first, last = _number(found["first"]), _number(claim.value)
    if not first or not last or claim.value.rstrip(".") != found["last"] or not is_about(first, values[0]):
        return False
    if is_about(last, values[-1]):
        return True
    start, end, told = (as_float(each) or 0 for each in (values[0], values[-1], last.value))
    is_beyond = (told - end) * (end - start) > 0  # It may be where the method is heading.
    return not is_beyond and not _is_among(last, values, is_rounded=is_rounded or bool(last.places))


def is_a_stray_value(claim: Claim, is_named: bool, known: Sequence[sp.Expr], *, is_rounded: bool) -> bool:
    """Whether it is told as a value of the objective, and is none of the `known` numbers."""
    cell = _number(claim.value)
    lead, fall = plain_words(claim.lead), _FALLS.search(plain_words(claim.sentence))
    is_in_words = _ENDS_AT.search(lead) or (fall and fall["last"] == claim.value.rstrip("."))
    is_told = is_named or (not claim.names and is_in_words and not OF_A_VARIABLE.search(lead))
    return bool(
        cell
        and is_told
        and not _NOT_THE_RESULT.search(plain_words(claim.sentence))
        and not _is_among(cell, known, is_rounded=is_rounded or bool(cell.places))
    )
