"""What the templates of a linear program ask of the course's conventions."""

from dataclasses import dataclass, replace
from functools import cached_property
from string import ascii_uppercase

import sympy as sp
from markupsafe import Markup

from tracer.methods.added_variables import stem
from tracer.methods.linear.tableaux.results import costs_of
from tracer.methods.linear.tableaux.tableau import Tableau
from tracer.problem.model import Problem, Sense
from tracer.problem.standard_form import StandardForm
from tracer.problem.tableau_style import conventions_of
from tracer.rendering.mathematics import Mathematics
from tracer.trace.steps import Trace


@dataclass(frozen=True)
class LinearSheet:
    tex: Mathematics
    trace: Trace

    @cached_property
    def style(self) -> dict[str, str]:
        return conventions_of(self.tex.notation)

    @cached_property
    def _stems(self) -> set[str]:
        """The letters that variables go by on this sheet."""
        root, problem = self.trace.root, self.trace.problem
        dual = root["Dual"].variables if "Dual" in root else ()
        added = root["FirstBasis"].tableau.variables if "FirstBasis" in root else ()
        printed = {str(self.tex(symbol)).partition("_")[0] for symbol in (*dual, *added)}
        return printed | {stem(symbol) for symbol in (*problem.variables, *problem.constants)}

    def _free(self, *candidates: str) -> Markup:
        return Markup(next((each for each in candidates if each not in self._stems), candidates[-1]))

    def _is_set(self, role: str) -> bool:
        return role in self.trace.exercise.style.notation

    @property
    def name(self) -> Markup:
        """Of the objective in the tableaux. A program within another method has a name of its own."""
        tex = self.tex
        is_chosen = tex["objective"] != "f" or self._is_set("objective")
        is_chosen = is_chosen or bool(getattr(self.trace.problem, "name", ""))
        is_inner = "StandardForm" not in self.trace.root
        if is_inner or (tex.notation["tableau"] == "z-top" and not is_chosen):
            return tex["inner_objective"]
        return tex["objective"]

    @property
    def auxiliary(self) -> Markup:
        """Of the objective of phase 1."""
        is_f = self.tex["objective"] == "f" and self.tex.notation["tableau"] == "f-bottom"
        if is_f and "f" not in self._stems and not self._is_set("auxiliary"):
            return Markup("f_2")
        return self._free(self.tex["auxiliary"], r"\omega", r"\Omega")

    @property
    def rhs(self) -> Markup | None:
        """The heading of the right-hand sides, or none if it is to be a word."""
        is_plain = self.tex["rhs"] == "b" and self.tex.notation["tableau"] == "f-bottom"
        return self.tex["rhs"] if self._is_set("rhs") or (is_plain and "b" not in self._stems) else None

    @property
    def has_costs(self) -> bool:
        """Whether the objective row is worked out from c_j and z_j."""
        return self.style["cost_column"] != "none" or self.style["zj_row"] == "shown"

    @property
    def c(self) -> Markup:
        return self._free(self.tex["cost"], r"\gamma", r"\Gamma")

    @property
    def z(self) -> Markup:
        return Markup(self._free("z", "Z", r"\zeta") + "_j")

    @property
    def difference(self) -> Markup:
        terms = [f"{self.c}_j", self.z]
        return Markup(" - ".join(reversed(terms) if self.style["objective_sign"] == "opposite" else terms))

    @property
    def vertex_letters(self) -> list[str]:
        taken = {symbol.name for symbol in self.trace.problem.variables} | {str(self.name)}
        free = [letter for letter in ascii_uppercase if letter not in taken]
        return [Markup(letter + "'" * primes) for primes in range(3) for letter in free]

    @cached_property
    def turned(self) -> bool:
        """Whether the tableaux are those of the opposite of a maximised objective."""
        root = self.trace.root
        is_solved = "Solved" in root and not self.trace.problem.is_system
        return self.style["maximum"] == "minimised" and is_solved and root["Solved"].form.sense is Sense.MAX

    def opposite_name(self, name: Markup) -> Markup:
        return self._free("F", r"\Phi", "f'") if name == "f" else Markup(f"{name}'")

    def seen(self, tableau: Tableau) -> Tableau:
        if not self.turned or tableau.sense is Sense.MIN:
            return tableau
        stated = tuple(-cost for cost in tableau.stated)
        return replace(tableau, objective=-tableau.objective, stated=stated, sense=Sense.MIN)

    def problem(self, form: StandardForm) -> Problem:
        return replace(form, sense=Sense.MIN).problem if self.turned else form.problem

    def entry(self, tableau: Tableau, column: sp.Symbol) -> sp.Expr:
        """As the objective row prints it."""
        cost = self.seen(tableau).costs[column]
        is_tableau = self.trace.options.get("form") != "dictionary"
        return -cost if is_tableau and self.style["objective_sign"] == "opposite" else cost

    @property
    def carries_objective(self) -> bool:
        is_solved = "Solved" in self.trace.root and not self.trace.problem.is_system
        return self.style["phase_one_rows"] == "both" and is_solved and not self.has_costs

    def carried(self, tableau: Tableau) -> Tableau:
        """A tableau of phase 1, with the true objective."""
        form = self.trace.root["Solved"].form
        costs, constant = costs_of(form)
        padding = [sp.S.Zero] * (len(tableau.variables) - len(costs))
        return tableau.with_objective([*costs, *padding], constant, form.sense)
