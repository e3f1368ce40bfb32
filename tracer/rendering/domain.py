"""What a sheet says of the domain of a problem."""

from dataclasses import dataclass

import sympy as sp

from tracer.problem.as_typed import HeldPower, OddRoot
from tracer.problem.model import Problem

_SIGNS = {None: r"\ne", 0: r"\ge", 1: ">"}


@dataclass(frozen=True)
class DomainView:
    problem: Problem

    @property
    def conditions(self) -> list[tuple[sp.Expr, str, sp.Expr]]:
        """Without those of a single piece, which its own formula shows."""
        rows = []
        for guard, lowest in self.problem.domain:
            constant, rest = guard.as_independent(*self.problem.variables, as_Add=True)
            if guard.is_Piecewise or rest == 0:
                continue
            if lowest is not None and all(term.could_extract_minus_sign() for term in sp.Add.make_args(rest)):
                rows.append((-rest, "<" if lowest else r"\le", constant))
            else:
                rows.append((rest, _SIGNS[lowest], -constant))
        return rows

    @property
    def has_real_roots(self) -> bool:
        """Whether an odd root is taken of numbers that may be negative."""
        forms = (part for _, _, form in self.problem.typed for part in form.atoms(HeldPower, OddRoot))
        return any(
            (isinstance(part, OddRoot) or _is_odd_root(part.args[1])) and not self._bounds(part.args[0])
            for part in forms
        )

    @property
    def has_restricted_roots(self) -> bool:
        if not self.problem.domain:
            return False
        powers = (part for side in self.problem.as_typed.sides for part in side.atoms(sp.Pow))
        return any(_is_odd_root(part.exp) and self._bounds(part.base) for part in powers)

    def _bounds(self, base: sp.Expr) -> bool:
        own = base.as_content_primitive()[1]
        return any(guard == own and lowest is not None for guard, lowest in self.problem.domain)


def _is_odd_root(exponent: sp.Expr) -> bool:
    return bool(exponent.is_Rational and exponent.q > 1 and exponent.q % 2)
