"""A statement as a paper: the box for the name, how to hand in, room to answer, and its pages."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import jinja2
from markupsafe import Markup

from tracer.methods.solving import Solution
from tracer.problem.exercise import Exercise, Question, Sheet
from tracer.rendering.room import Space, space_for


@dataclass(frozen=True)
class PaperParts:
    """`context` is the header's, with the `name` and `student_id` that can be printed."""

    env: jinja2.Environment
    back_end: str
    context: dict[str, Any]
    sheet: Sheet

    @cached_property
    def _macros(self) -> Any:
        page = self.env.get_template(self.back_end).make_module(self.context)
        return self.env.get_template("paper.jinja").make_module(self.context | {"page": page})

    @cached_property
    def name_box(self) -> Markup:
        return Markup(self._macros.name_box() if self.sheet.header.paper.name_box else "")

    def has_room(self, exercise: Exercise) -> bool:
        return any((self.sheet.header.paper.room, exercise.room, *(each.room for each in exercise.questions)))

    def room(self, solution: Solution, question: Question) -> Markup:
        space = space_for(question, solution, self.sheet.header.paper)
        return Markup("" if space == Space() else self._macros.room(space))

    def around(self, header: Markup, exercises: list[Markup], *, has_pages: bool) -> list[Markup]:
        """A fragment has no pages of its own."""
        paper, parts = self.sheet.header.paper, [header]
        if self.name_box not in header:
            # The user's own header has no place for it.
            parts.append(self._macros.apart(self.name_box))
        if paper.hand_in:
            parts.append(self._macros.hand_in(paper.hand_in, len(exercises) > 1))
        is_paper = bool(self.sheet.header.number or paper.room or paper.name_box or paper.two_sided)
        numbered = is_paper if paper.page_numbers is None else paper.page_numbers
        if not (has_pages and (numbered or paper.two_sided)):
            return parts + exercises
        closing = self._macros.closing(numbered, paper.two_sided)
        return [self._macros.opening(paper.two_sided), *parts, *exercises, closing]
