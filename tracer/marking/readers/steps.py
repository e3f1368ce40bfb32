"""Reads the claims of one exercise as its answers."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tracer.marking.alignment.beam_search import Steps
from tracer.marking.alignment.fitting import Context
from tracer.marking.alignment.interpretation import Interpretation, interpreted
from tracer.marking.answers.gathering import MULTIPLIER, Gatherer, by_cells
from tracer.marking.answers.guesses import without_guesses
from tracer.marking.answers.readings import Answer
from tracer.marking.answers.spellings import folded
from tracer.marking.answers.vocabulary import Label, Strength, Vocabulary, plain_words
from tracer.marking.answers.yes_or_no import last_verdict
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.readers.cuts import WrittenCuts
from tracer.marking.readers.games.reader import GameWork
from tracer.marking.readers.games.tableaux import add_tableaux
from tracer.marking.readers.interval_search import IntervalSearch
from tracer.marking.readers.revised_simplex import with_formulas
from tracer.marking.readers.slackness import SlacknessWork, extent
from tracer.marking.tableaux.slack_names import Columns
from tracer.marking.tableaux.typed import (
    TypedTableau,
    from_matrix,
    is_objective,
    tableaux_of,
    variable_name,
    with_dictionaries,
)
from tracer.marking.values.entries import Entry, read_entry
from tracer.reading.syntax.pieces import Piece

_RETRACTED = re.compile(
    r"[^\n=]{0,40}?(?:\b(?:no,? wait|wait,|oops|oups|sorry|pardon|scratch that|I mean|my mistake|je me suis tromp|that(?:'s| is) wrong|c'est faux)|\bnon?[,!] )",
    re.IGNORECASE,
)
_VERDICTS = {
    "convex": (r"\bconvexe?\b", r"\b(?:not|non|pas|neither|ni)[- ](?:\w+ )?convexe?\b|\bnonconvex"),
    "coercive": (r"\bcoerci(?:ve|f)\b", r"\b(?:not|non|pas)[- ]?(?:\w+ )?coerci(?:ve|f)\b"),
    "exists": (
        r"\b(?:improving(?: and)? feasible|feasible (?:and improving|descent)|realisable et ameliorante)\b",
        r"\b(?:no|aucune|pas de)(?: \w+){0,3} direction\b",
    ),
    "converges": (r"\bconverge\w*", r"\bdiverge\w*|\b(?:not|pas) converge|converge pas"),
    "holds": (
        r"\bkkt\b.*\b(?:holds?|satisfied|verifiees?|point)\b|\bpoint (?:de )?kkt",
        r"\b(?:not|pas|fails?)\b.*\bkkt|\bkkt\b.*\b(?:not|pas|fails?)\b",
    ),
}
_QUESTION = re.compile(r"\? *$|\bwhether\b|^\W*(?:study|etudi\w+)\b")


class Reader:
    def __init__(self, vocabulary: Vocabulary, columns: Columns, context: Context) -> None:
        self.vocabulary, self.columns, self.context = vocabulary, columns, context
        slots = context.truth.slots
        self.height = next(
            (len(s.entries) for (path, name), s in slots.items() if name == "tableau" and len(path) == 1), 0
        )
        self.is_study = (("study",), "points") in slots
        self.gatherer = Gatherer(
            [each.name for each in context.problem.variables], vocabulary.objectives, zeros=self.height > 0
        )

    def read(
        self, claims: Sequence[Claim], text: str, context: Context
    ) -> tuple[list[Answer], Interpretation]:
        cuts = WrittenCuts(claims, text, self.columns, self.height) if self.columns.cut_slacks else None
        answers: list[Answer] = []
        for passage, cut in cuts.passages if cuts else [(claims, None)]:
            answers += [answer for each in self._answers(passage) for answer in each] + ([cut] if cut else [])
        answers += self._verdicts(claims, text)
        for answer in (each for each in answers if _RETRACTED.match(text, each.claim.span[1])):
            answer.offers = dict.fromkeys(answer.offers, Strength.NONE)
        kept = list(without_guesses(answers, context))
        if (("pure strategies",), "maximin") in context.truth.slots:
            guesses = {each.claim.span for each in answers} - {each.claim.span for each in kept}
            return answers, self._game(kept, [c for c in claims if c.span not in guesses], text, context)
        if "dual_solution" in self.vocabulary.names and "Slackness" in context.truth.finish():
            return answers, SlacknessWork(kept, claims, context, text).read()
        if "interval" in self.vocabulary.names:
            return answers, IntervalSearch(kept, context, text, self.vocabulary.objectives).read()
        if self.is_study:
            from tracer.marking.readers.candidates.reader import Study  # NumPy is slow to load.

            return answers, Study(kept, context, text, self.vocabulary.objectives).read()
        tableaux = [each.tableau for each in answers if each.tableau]
        names = [name for each in tableaux if each.is_solved or len(tableaux) > 1 for name in each.names]
        for answer in (each for each in answers if each.offers.keys() & {"entering", "leaving", "basis"}):
            words = re.findall(
                r"[^\W\d]\w{0,3}(?:\{\w+\})?'*", " ".join(answer.claim.listed) or answer.claim.value
            )
            names += map(
                variable_name,
                words if not is_numeric(answer.claim.value) and len(answer.claim.value) < 60 else (),
            )
        names += [
            variable_name(row.label)
            for each in tableaux
            if not each.is_dictionary
            for row in each.rows
            if re.fullmatch(r"[a-y]_?[0-9]?", row.label) and not is_objective(row.label)
        ]
        best = None
        namings = self.columns.namings(cuts.of_the_relaxation(names) if cuts else names, tableaux)
        for naming in map(cuts.named, namings) if cuts else namings:
            found = interpreted(kept, context, naming)
            best = found if best is None or found.score > best.score else best
            if found.is_faultless:
                break
        assert best
        self._add_strays(kept, best, context)
        _add_basis_test(best, claims, text, context)
        return answers, best

    def _game(
        self, kept: Sequence[Answer], claims: Sequence[Claim], text: str, context: Context
    ) -> Interpretation:
        def pivots(columns: Columns, inner: Context) -> Interpretation:
            return Reader(self.vocabulary, columns, inner).read(claims, text, inner)[1]

        found = GameWork(kept, claims, context, text).read()
        if any(claim.table for claim in claims):
            add_tableaux(found, claims, context, pivots)
        return found

    def _answers(self, claims: Sequence[Claim]) -> Iterator[list[Answer]]:
        if not self.height:
            cells = (part for claim in claims for part in (by_cells(claim) if claim.table else [claim]))
            names = [each.name for each in self.context.problem.variables]
            is_revised = "eta_matrix" in self.vocabulary.names
            gathered = self.gatherer.gathered(with_formulas(cells, names) if is_revised else cells)
            yield from map(self._labelled, gathered if self.is_study else _with_multipliers(gathered))
            return
        header: tuple[Piece, ...] = ()
        own, waiting = self.columns.own_names, list[Claim]()
        for claim, typed in [*with_dictionaries(claims, own), (None, None)]:
            matrix = (
                from_matrix(claim.value)
                if claim and not typed and ";" in claim.value and is_numeric(claim.value)
                else None
            )
            if claim and not (typed or claim.table or matrix):
                waiting.append(claim)
                continue
            yield from map(self._labelled, self.gatherer.gathered(waiting))
            waiting = []
            if claim and claim.table:
                # A heading serves the tableaux below it too.
                is_alike = len(header) == len(claim.table.rows[0]) and claim.table.is_ruled
                header = claim.table.header or header * is_alike
                table = replace(claim.table, header=header)
                yield [
                    _tableau(replace(claim, span=span), each)
                    for each, span in tableaux_of(table, own, self.height, claim.span)
                ]
            elif claim and (found := typed or matrix):
                yield [_tableau(claim, found)]

    def _labelled(self, claim: Claim) -> list[Answer]:
        """In `α2 = α1 = 1/6`, each name makes a claim."""
        others = [
            replace(claim, names=(name,), label="", lead="")
            for name in claim.names[1:2]
            if name != claim.name
        ]
        answers = [
            Answer(each, *self.vocabulary.offers(each), tuple(q.name for q in self.vocabulary.exactly(each)))
            for each in (*others, claim)
        ]
        for answer in answers[:-1]:
            answer.offers = {name: min(strength, Strength.WEAK) for name, strength in answer.offers.items()}
        for answer in answers:
            if "tableau" in answer.offers and (matrix := from_matrix(answer.claim.value)):
                answer.tableau = matrix
        return answers

    def _verdicts(self, claims: Sequence[Claim], text: str) -> Iterator[Answer]:
        """A yes or a no in words. The last sentence that speaks of it counts."""
        start, end = (min(each.span[0] for each in claims), len(text)) if claims else (0, len(text))
        # In a sheet, what stands before the first claim may belong to another exercise.
        start = text.rfind("\n", 0, start) + 1 if claims and claims[0].heading.exercise > 1 else 0
        for name in self.vocabulary.names & _VERDICTS.keys():
            yes, no = _VERDICTS[name]
            sentences = [
                m
                for m in re.compile(r"[^.\n]+").finditer(text, start, end)
                if re.search(f"{yes}|{no}", words := plain_words(m[0][:400])) and not _QUESTION.search(words)
            ]
            if (
                sentences
                and claims
                and not any(name in self.vocabulary.offers(each)[0] for each in claims if each.label)
            ):
                word = "no" if re.search(no, plain_words(sentences[-1][0][:400])) else "yes"
                yield Answer(
                    Claim(sentences[-1].span(), claims[-1].heading, sides=(word,)), {name: Strength.SURE}
                )

    def _add_strays(self, answers: Sequence[Answer], found: Interpretation, context: Context) -> None:
        """A line of a form keeps its place even if its value cannot be read, or the step has no such quantity."""
        steps = Steps(context.truth.slots, any(each.claim.heading.number == 0 for each in answers))
        quantities = {each.name: each for each in self.vocabulary.quantities}
        path: tuple[str, ...] = next(iter(steps.paths), ("study",))
        for answer in answers:
            if answer in found.placed:
                path = found.placed[answer][0] if found.placed[answer][0] in steps.positions else path
                continue
            claim, bound = answer.claim, steps.bound(answer.claim.heading)
            for name in (name for name in answer.exact[:1] if len(claim.label) > 2 and not answer.tableau):
                closing = quantities[name].closing
                entry = read_entry(
                    context.line_of(claim.span[0]),
                    (closing,) if closing else bound or path,
                    quantities[name],
                    "; ".join(claim.listed) or claim.value,
                )
                is_absent = (
                    bound
                    and not closing
                    and entry.key not in context.truth.slots
                    and set(claim.value) - set("0(), ")
                )
                if entry.key not in found.entries and (is_absent or self._is_garbled(entry)):
                    found.entries[entry.key] = replace(entry, span=claim.span)

    def _is_garbled(self, entry: Entry) -> bool:
        """Meant as a value, unlike a formula."""
        if entry.quantity.shape.is_numeric:
            return entry.trouble is not None and is_numeric(entry.written.text)
        return entry.key in self.context.truth.slots and not self.context.is_readable(entry)


def _add_basis_test(found: Interpretation, claims: Sequence[Claim], text: str, context: Context) -> None:
    for name in ("feasible", "optimal"):
        slot = context.truth.slots.get((("study",), name))
        if (
            slot
            and slot.key not in found.entries
            and (said := last_verdict(name, text, *extent(claims, text)))
        ):
            entry = read_entry(context.line_of(said[0][0]), slot.path, slot.quantity, said[1])
            found.entries[slot.key] = replace(entry, span=said[0])


def _tableau(claim: Claim, typed: TypedTableau) -> Answer:
    # Equations that are not solved for a variable are most often the problem, said again.
    is_other = claim.names and not re.match("(?i)t|$", claim.name)
    is_complete = typed.is_solved or any(
        is_objective(row.label) and not row.is_solved for row in typed.rows if row.label
    )
    strength = Strength.SURE if is_complete and not is_other else Strength.NONE
    return Answer(claim, {"tableau": strength}, Label(), tableau=typed)


def _with_multipliers(claims: Sequence[Claim]) -> Iterator[Claim]:
    """`λ1 = 2, λ2 = 0` is also a vector."""
    group: list[Claim] = []
    for claim in [*claims, None]:
        name = (
            MULTIPLIER.fullmatch(folded(claim.name).rstrip("*"))
            if claim and is_numeric(claim.value) and "," not in claim.value[1:-1].replace(",", "", 1)
            else None
        )
        if group and (not name or not name[2]):
            if len(group) > 1:
                values = f"({'; '.join(each.value for each in group for _ in each.names)})"
                yield replace(
                    group[0],
                    span=(group[0].span[0], group[-1].span[1]),
                    names=("λ",),
                    sides=(values,),
                    label="",
                )
            group = []
        if claim:
            group += [claim] * bool(name and name[2].isdigit())
            yield claim
