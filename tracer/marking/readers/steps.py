"""Reads work that is a row of iterations or of tableaux, by aligning it with the run."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, groupby
from typing import cast

import sympy as sp

from tracer.marking.alignment.beam_search import Steps, counts_from_zero
from tracer.marking.alignment.interpretation import Interpretation, interpreted
from tracer.marking.alignment.true_statements import Facts
from tracer.marking.answers.gathering import point_by_point
from tracer.marking.answers.labelling import labelled, tableau_answer
from tracer.marking.answers.readings import Answer, likeness
from tracer.marking.answers.results_in_words import final_value, is_a_stray_value, with_amounts_named
from tracer.marking.answers.vocabulary import Strength
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.readers.candidates.multipliers import Multipliers, multipliers_in
from tracer.marking.readers.newton_step import with_newton_directions, wrong_inverses
from tracer.marking.readers.reader import EntryReader
from tracer.marking.runs import RESULT, STUDY
from tracer.marking.tableaux.dictionaries import with_dictionaries
from tracer.marking.tableaux.layouts import Naming, laid_over
from tracer.marking.tableaux.ratio_column import ratio_column
from tracer.marking.tableaux.typed import TypedTableau, from_matrix, is_objective, tableaux_of, variable_name
from tracer.marking.values.entries import Entry
from tracer.reading.syntax.pieces import Piece
from tracer.trace.quantity import Shape

_NAMING = {"entering", "leaving", "basis"}
_POINTS = ("x", "x_next")


class StepsReader(EntryReader):
    @cached_property
    def height(self) -> int:
        """The rows of a tableau, or 0 if the run has none."""
        tableaux = (slot for (path, name), slot in self.slots.items() if name == "tableau" and len(path) == 1)
        return next((len(slot.entries) for slot in tableaux), 0)

    def read(self) -> None:
        tableaux = [each.tableau for each in self.all_answers if each.tableau]
        self._offer_own_objective(tableaux)
        tried, namings, names = [], [], list(self._variable_names(tableaux))
        headings, borne_out = {name for each in tableaux for name in each.names}, 0
        for naming in self.namings(names, tableaux):
            # To leave out a column that is right at first would only hide its later slips.
            if len(headings & naming.keys()) < borne_out:
                continue
            tried.append(interpreted(self.answers, self.context, naming, self.written))
            namings.append(naming)
            tried[-1].names = self._own_names(naming, names)
            if self._starts_right(tried[-1]):
                borne_out = len(headings & naming.keys())
            if tried[-1].is_faultless:
                break
        self.found = max(tried, key=lambda each: each.score)
        self._keep_lines_of_a_form()
        self._read_multipliers()
        if any(row.ratio for each in tableaux for row in each.rows):
            self._read_ratio_columns(namings[tried.index(self.found)])

        self.found.entries |= {
            each.key: each for each in wrong_inverses(self.found.entries, self.written, self.context)
        }
        self._read_final_value()

    def _read_final_value(self) -> None:
        """What the last lines say of the objective is judged, or else shown to a person if it fits nothing."""
        found, key, problem = self.found, (RESULT, "value"), self.context.problem
        if key in found.entries or key not in self.slots or not found.entries:
            return
        line = max(each.line for each in found.entries.values())
        last = [
            a for a in self.all_answers if a not in found.placed and self.written.line(a.claim.span) >= line
        ]
        if not last:
            return
        runs = self.context.steer(found.entries)
        values = Facts(problem, runs[1].slots).values or Facts(problem, self.slots).values
        known = [*values, *Facts(problem, runs[0].slots).values, self.slots[key].value]
        is_rounded = any(cell.places for each in found.entries.values() for cell in each.written.cells)
        is_reached = (RESULT, "optimum") in found.entries or any(
            each in found.entries for each in [k for k in self.slots if k[1] in ("x_next", "tableau")][-1:]
        )
        for answer in last if is_reached else ():
            claim = answer.claim
            if len(members(claim.value.rstrip("."))) > 1 or answer.offers.get("x_next"):
                return  # Work that goes further than asked ends on another value, and rightly so.
            if final_value(claim, values, is_rounded=is_rounded):
                self.enter(key, claim.value, claim.span)
                return
            is_named = (
                bool(claim.names) and "value" in answer.offers and not is_numeric(answer.label.argument)
            )
            is_optimal = answer.label.is_starred or re.search(r"(?i)\bm(?:in|ax)|optim", claim.sentence)
            if is_optimal and not self.context.is_settled:
                continue  # The true optimum may be quoted after a run that stops short of it.
            if is_a_stray_value(claim, is_named, known, is_rounded=is_rounded):
                found.doubtful += {(claim.span, "value")} - {*found.doubtful}

    def _read_ratio_columns(self, naming: Naming) -> None:
        slots = self.context.steer(self.found.entries)[1].slots
        earlier: list[sp.Expr] = []
        for answer, (path, _) in self.found.placed.items():
            slot, entering = slots.get((path, "ratios")), slots.get((path, "entering"))
            if not (
                answer.tableau and slot and slot.quantity.rows and entering and (path, "tableau") in slots
            ):
                continue
            laid = laid_over(answer.tableau, slots[path, "tableau"], slots[path, "basis"].value, naming)
            if laid and (written := ratio_column(laid, entering.value, earlier)):
                entry = self.entry(path, slot.quantity, written, answer.claim.span)
                self.found.entries.setdefault(slot.key, entry)
            earlier = list(slot.value)

    def _read_multipliers(self) -> None:
        """Those of a study that lists no candidates. A line of a form stands as it is."""
        slot = self.slots.get((STUDY, "multipliers"))
        if (
            slot is None
            or slot.quantity.shape is not Shape.POINTS
            or any(a.claim.label == "multipliers" for a in self.answers)
        ):
            return
        problem, entry = self.context.problem, self.found.entries.get(slot.key)
        answers = (
            Answer(each.claim, {}, each.label) for each in self.answers if len(members(each.claim.value)) == 1
        )
        multipliers = Multipliers(
            problem, self.written, list(multipliers_in(answers, problem)), slot.value, slot.value
        )
        reading = multipliers.reading((), ()) or (entry and entry.span and multipliers.doubted(entry.span))
        if entry and reading and reading.read:
            self.found.true += [*multipliers.true, *(each.claim.span for each in reading.read)]
            self.found.entries[slot.key] = reading.entry(slot, self.written)

    def _offer_own_objective(self, tableaux: Sequence[TypedTableau]) -> None:
        """The letter of the objective row may name the optimal value."""
        objectives = {
            row.label for each in tableaux for row in each.rows if row.label and is_objective(row.label)
        }
        for answer in (each for each in self.answers if each.claim.name.lower().rstrip("*") in objectives):
            answer.offers.setdefault("value", Strength.WEAK)

    def _starts_right(self, found: Interpretation) -> bool:
        first = next((each for key, each in found.entries.items() if key[1] == "tableau"), None)
        slot = first and self.slots.get(first.key)
        return bool(first and slot and self.context.is_right(first.written, slot))

    def _own_names(self, naming: Naming, used: Sequence[str]) -> dict[str, str]:
        """Empty if two variables would then be printed alike."""
        printed = {x.name: self.context.notation.printed(x.name) for x in self.context.columns.all}
        own = {naming[name].name: name for name in reversed(used) if name in naming}
        own = {x: name for x, name in own.items() if x in printed and name != variable_name(printed[x])}
        return own if len({*(printed | own).values()}) == len(printed) else {}

    def namings(self, names: Sequence[str], tableaux: Sequence[TypedTableau]) -> Iterable[Naming]:
        columns, printed = self.context.columns, self.context.notation.names
        course = {variable_name(printed.get(each.name, each.name)): each for each in columns.all}
        is_used = any(variable_name(name) in names for name in printed.values())
        guessed = columns.namings(names, tableaux)
        return [course, *guessed] if is_used and set(names) <= course.keys() else guessed

    def _variable_names(self, tableaux: Sequence[TypedTableau]) -> Iterator[str]:
        """Those that the student uses: above the tableaux, in the choices, and beside the rows."""
        yield from (name for each in tableaux if each.is_solved or len(tableaux) > 1 for name in each.names)
        for claim in (each.claim for each in self.all_answers if each.offers.keys() & _NAMING):
            if not is_numeric(claim.value) and len(claim.value) < 60:
                yield from map(variable_name, re.findall(r"[^\W\d]\w{0,3}(?:\{\w+\})?'*", claim.all_values))
        for row in (row for each in tableaux if not each.is_dictionary for row in each.rows):
            if re.fullmatch(r"[a-y]_?[0-9]?", row.label) and not is_objective(row.label):
                yield variable_name(row.label)

    def answers_in(self, claims: Sequence[Claim]) -> Iterator[Answer]:
        claims = list(with_amounts_named(claims, [each.name for each in self.context.problem.variables]))
        if not self.height:
            claims = list(with_newton_directions(claims, self.context))
            if "x_next" in self.context.vocabulary.names:
                claims = list(point_by_point(claims, self.text, self.context.setting.own_size))
            yield from super().answers_in(claims)
            return
        for is_value, parts in groupby(self._with_tableaux(claims), lambda each: isinstance(each, Claim)):
            if is_value:
                for claim in self.gatherer(zeros=True).gathered(cast(Iterator[Claim], parts)):
                    yield from labelled(claim, self.context.vocabulary)
            else:
                yield from chain.from_iterable(cast(Iterator[list[Answer]], parts))

    def _with_tableaux(self, claims: Sequence[Claim]) -> Iterator[Claim | list[Answer]]:
        """A table, a dictionary or a matrix is replaced by the tableaux that it holds."""
        header: tuple[Piece, ...] = ()
        own = self.context.columns.own_names
        for claim, typed in with_dictionaries(claims, own):
            if claim.table:
                # A heading serves the tableaux below it too.
                is_alike = len(header) == len(claim.table.rows[0]) and claim.table.is_ruled
                header = claim.table.header or header * is_alike
                found = tableaux_of(replace(claim.table, header=header), own, self.height, claim.span)
                yield [tableau_answer(replace(claim, span=span), each) for each, span in found]
                continue
            if not typed and ";" in claim.value and is_numeric(claim.value):
                typed = from_matrix(claim.value)
            yield [tableau_answer(claim, typed)] if typed else claim

    def _keep_lines_of_a_form(self) -> None:
        """Such a line keeps its place even if its value cannot be read, or the step has no such quantity."""
        found, steps = self.found, Steps(self.slots, counts_from_zero(self.answers))
        quantities = {each.name: each for each in self.context.vocabulary.quantities}
        path = next(iter(steps.paths), STUDY)
        for answer in self.answers:
            claim = answer.claim
            if answer in found.placed:
                path = found.placed[answer][0] if found.placed[answer][0] in steps.positions else path
            elif answer.exact and len(claim.label) > 2 and not answer.tableau:
                quantity, bound = quantities[answer.exact[0]], steps.bound(claim.heading)
                step = (quantity.closing,) if quantity.closing else bound or path
                value = self.context.notation.as_in_the_run(claim.all_values)
                entry = self.entry(step, quantity, value, claim.span)
                is_absent = bound and not quantity.closing and entry.key not in self.slots
                if is_absent and self._is_the_end_again(entry):
                    found.true.append(claim.span)
                    if quantity.name in _POINTS:
                        self.enter((RESULT, "optimum"), value, claim.span)
                elif (is_absent and set(claim.value) - set("0(), ")) or self._is_garbled(entry):
                    found.entries.setdefault(entry.key, entry)

    def _is_the_end_again(self, entry: Entry) -> bool:
        """Once the run is over, its last point or basis may be said again as that of one more step."""
        stem = entry.quantity.name.removesuffix("_next")
        last = [
            slot
            for (path, name), slot in self.slots.items()
            if name.removesuffix("_next") == stem and len(path) == 1
        ]
        is_a_state = entry.quantity.name in (*_POINTS, "basis", "objective_row", "K", "K_next", "gradient")
        return bool(
            is_a_state and last and not entry.trouble and self.context.is_right(entry.written, last[-1])
        )

    def _is_garbled(self, entry: Entry) -> bool:
        """Meant as a value, unlike a formula."""
        if entry.quantity.shape.is_numeric:
            return entry.trouble is not None and is_numeric(entry.written.text)
        slot = self.slots.get(entry.key)
        return slot is not None and likeness(entry.written, slot, self.context.setting) is None
