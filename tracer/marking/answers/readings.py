"""What a claim would be worth as the answer to a slot."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import sympy as sp

from tracer.marking.answers.labels import Label
from tracer.marking.answers.vocabulary import STEP_LENGTHS, Strength
from tracer.marking.claims.claim import Claim
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Cell, Unreadable, is_nothing, read_cell, read_scalar
from tracer.marking.runs import Slot
from tracer.marking.tableaux.cut_forms import as_cut
from tracer.marking.tableaux.layouts import Naming
from tracer.marking.tableaux.typed import TypedTableau, variable_name
from tracer.marking.values.matching import Written, agrees, approximates, as_float, is_about, match
from tracer.problem.plain import plain
from tracer.trace.quantity import Shape

# Their sign is a convention: always, or when a maximum is sought.
_EITHER_SIGN = ("multipliers", "lambda", "mu", "A_s")
_OF_THE_SENSE = ("gradient", "hessian", "second_derivative", "reduced_gradient", "values", "v", "K", "K_next")
_WORD = re.compile(r"[^\s,;(){}\[\]]+(?:\{[^{}]*\})?")
_EQUATION = re.compile(r"-|[0-9]|\w{1,3} ?[-+] ?\w")
_NEAR = 0.03

# By convention; the first is the run's own.
Readings = Mapping[Hashable, Written]


@dataclass(eq=False)
class Answer:
    """A claim, with the quantities that it may be. `exact` are those that it names as a line of a form does."""

    claim: Claim
    offers: dict[str, Strength]
    label: Label = field(default_factory=Label)
    exact: tuple[str, ...] = ()
    tableau: TypedTableau | None = None
    scale: sp.Expr = sp.S.One
    cut: Mapping[str, sp.Expr] | None = None  # The terms of a sum that is ≥ 0, or = 0 with a new `slack`.
    slack: str | None = None
    readings: dict[Hashable, Readings] = field(default_factory=dict)

    @property
    def may_count(self) -> bool:
        """A formula, or a whole number in passing, is the answer to nothing unless a label says so."""
        value = self.claim.value
        return bool(self.offers) or (
            is_numeric(value)
            and bool(self.label.stem or self.claim.listed or not value.lstrip("-").isdigit())
        )

    @property
    def is_valued(self) -> bool:
        """A table, or a value with a name: not a number in passing, nor an equation to solve."""
        is_equation = _EQUATION.match(self.claim.name) and len(self.claim.sides) == 1
        is_named = bool(self.label.stem or self.claim.label) and not is_equation
        is_value = is_numeric(self.claim.value) and (is_named or len(members(self.claim.value)) > 1)
        return (
            self.claim.table is not None or (self.tableau is not None and self.tableau.is_solved) or is_value
        )


@dataclass(frozen=True)
class Setting:
    """What reading a value needs to know of the exercise."""

    own_size: int
    is_maximum: bool
    exact: bool
    parameter_start: sp.Expr | None = (
        None  # The value of a parameter in the steps that come before its intervals.
    )


def value_text(claim: Claim) -> str:
    """The last side counts, unless it only rounds the one before."""
    last = claim.value
    if len(claim.sides) > 1 and re.search("[0-9][.,][0-9]", last) and is_numeric(before := claim.sides[-2]):
        with suppress(Unreadable):
            pairs = list(
                zip(*([read_cell(part) for part in members(side)] for side in (last, before)), strict=False)
            )
            if all(
                b.places is None
                and not re.search("[0-9)] *[-+] ", before)
                and (approximates(a, b.value) or a.value == b.value)
                for a, b in pairs
            ) and len(members(last)) == len(members(before)):
                return before
    return last


def readings_of(answer: Answer, slot: Slot, naming: Naming, setting: Setting) -> Readings:
    shape, size = slot.quantity.shape, slot.value.shape if isinstance(slot.value, sp.MatrixBase) else None
    key = (
        slot.quantity,
        size,
        slot if shape.is_analytic or slot.quantity.closing or answer.scale != 1 or answer.cut else None,
        id(naming),
    )
    if key not in answer.readings:
        try:
            answer.readings[key] = _readings(answer, slot, naming, setting)
        except Unreadable:
            answer.readings[key] = {}
    return answer.readings[key]


def _readings(answer: Answer, slot: Slot, naming: Naming, setting: Setting) -> Readings:
    claim, quantity = answer.claim, slot.quantity
    if answer.cut:
        typed = " = ".join((*claim.names[:1], claim.value))
        return {1: cut} if (cut := as_cut(typed, answer.cut, answer.slack, slot, naming)) else {}
    text = value_text(claim)
    whole = "; ".join(claim.listed) or text
    if quantity.name in _EITHER_SIGN and quantity.closing and _same_multipliers(whole, slot):
        own = Written.read(_typed(slot), quantity.shape)
        is_alike = re.sub(r"[^-\w/.,]", "", whole) == re.sub(r"[^-\w/.,]", "", own.text)
        return {1: own if is_alike else replace(own, quoted=whole)}
    if is_nothing(text) and quantity.shape is not Shape.SCALAR and quantity.name in answer.offers:
        return {1: Written(text, [[]])}
    if quantity.shape.is_numeric:
        return _by_convention(_numeric(text, whole, slot, setting), answer, slot, setting)
    if quantity.shape is Shape.FORMULAS:
        return _of_formulas(answer, slot, setting)
    value = whole if quantity.shape.is_set else text
    if quantity.shape not in (Shape.VARIABLE, Shape.VARIABLES):
        return {1: Written(value)}
    names = _WORD.findall(value)
    if all(name.isdigit() for name in names):
        return {1: Written(whole)} if quantity.name in answer.exact or text[:1] == "{" else {}
    return {1: Written(", ".join(str(naming.get(variable_name(name), name)) for name in names))}


def _of_formulas(answer: Answer, slot: Slot, setting: Setting) -> Readings:
    claim, label = answer.claim, answer.label
    formula = next((side for side in reversed(claim.sides) if not is_numeric(side)), value_text(claim))
    is_at_a_point = is_numeric(label.argument) or label.index is not None or is_numeric(formula)
    if is_at_a_point and slot.quantity.name not in answer.exact:
        return {}
    multipliers = [each.name for each in slot.columns if each.name.startswith(("lambda", "mu"))]
    if len(own := label.argument.split(",")) == len(multipliers) and all(own):
        # The student's own letters for the multipliers.
        letters = dict(zip(own, multipliers, strict=True))
        formula = re.sub(
            "|".join(map(re.escape, own)), lambda m: f" {letters[m[0]]} ", formula.replace("_", "")
        )
    return (
        {1: Written(formula), -1: Written(f"-({formula})")} if setting.is_maximum else {1: Written(formula)}
    )


def _by_convention(written: Written, answer: Answer, slot: Slot, setting: Setting) -> Readings:
    """As it is, and with the other sign or inverted where some courses write it so."""
    name = slot.quantity.name
    if answer.scale != 1 and name in ("d", *STEP_LENGTHS):
        written = _scaled(written, answer.scale, slot)
    readings: dict[Hashable, Written] = {1: written}
    is_either = name in _EITHER_SIGN or (name == "ratios" and name not in answer.exact)
    if is_either or (setting.is_maximum and name in _OF_THE_SENSE):
        grids = [
            [[c and (-c if c.value.is_finite else c) for c in row] for row in grid] for grid in written.grids
        ]
        readings[-1] = replace(written, grids=grids, signs=(-1, -1))
    if name in ("K", "K_next", "eta_matrix") and (inverse := _inverse(written)):
        readings[0] = replace(inverse, quoted=written.text)
    return readings


def _numeric(text: str, whole: str, slot: Slot, setting: Setting) -> Written:
    shape = slot.quantity.shape
    if shape is Shape.MATRIX and re.fullmatch(r"I(?:_?\{?[0-9n]\}?|d)?", text):
        return _filled(text, sp.eye(slot.value.rows))
    if diagonal := re.fullmatch(r"diag ?(\(.*\))", text):
        parts = members(diagonal[1])[:20]
        rows = (
            ", ".join(part.replace(",", ".") if i == j else "0" for j in range(len(parts)))
            for i, part in enumerate(parts)
        )
        return replace(Written.read(f"[{'; '.join(rows)}]", shape), text=text)
    if not is_numeric(text) and not (is_nothing(text) or text in ("inf", "infinity", "infini")):
        raise Unreadable
    if shape is Shape.SCALAR:
        return Written.read(text, shape)
    if shape is Shape.VECTOR and len(slot.value) == 1 and len(members(text)) == 1 and whole == text:
        return Written.of_vector(text, [read_scalar(text)])
    if whole == "0" and len(slot.value) > 1:
        return _filled(text, sp.zeros(*slot.value.shape))
    is_listed = whole != text and (shape is Shape.MATRIX or len(members(text)) == 1) and len(slot.value) > 1
    written = Written.read(whole if is_listed else text, shape)
    grid = written.grids[0]
    if slot.quantity.name in ("gradient", "d") and len(grid) == setting.own_size < len(slot.value):
        return Written(text, [[*grid, *[[None]] * (len(slot.value) - len(grid))]], is_laid=True)
    if slot.quantity.name == "optimum" and len(grid) > len(slot.value) > 1:
        return Written(text, [grid[: len(slot.value)]])
    return written


def _scaled(written: Written, scale: sp.Expr, slot: Slot) -> Written:
    rows = [
        [cell and Cell(true if is_about(cell, true / scale) else cell.value * scale, None, cell.at)]
        for (cell, *_), (true, *_) in zip(written.grids[0], slot.entries, strict=False)
    ]
    return Written(written.text, [rows])


def _filled(text: str, values: sp.Matrix) -> Written:
    if values.cols == 1:
        return Written.of_vector(text, map(Cell, values))
    return Written.of_matrix(text, [list(map(Cell, row)) for row in values.tolist()])


def _inverse(written: Written) -> Written | None:
    """BFGS is as often written for the Hessian as for its inverse."""
    grid = written.grids[0]
    if all(
        len(row) == len(grid) <= 6 and all(c and c.value.is_Rational and not c.places for c in row)
        for row in grid
    ):
        values = sp.Matrix([[cell and cell.value for cell in row] for row in grid])
        return _filled(written.text, values.inv()) if values.det() != 0 else None
    return None


def _typed(slot: Slot) -> str:
    return "{" + ", ".join(map(plain, slot.value)) + "}" if slot.quantity.shape.is_set else plain(slot.value)


def _same_multipliers(text: str, slot: Slot) -> bool:
    """Courses differ in their signs, and in which constraints they number."""
    vectors = slot.value if slot.quantity.shape.is_set else [slot.value]
    if len(vectors) != 1 or not is_numeric(text):
        return False
    with suppress(Unreadable):
        typed = [
            cell
            for part in members(f"({text})" if text[:1] not in "([{" else text)
            if (cell := read_cell(part)).value != 0
        ]
        true = [value for value in vectors[0] if value != 0]
        return len(typed) == len(true) and all(
            agrees(c, v, False) or agrees(-c, v, False) for c, v in zip(typed, true, strict=True)
        )
    return False


def likeness(written: Written, slot: Slot, setting: Setting) -> float | None:
    """1 for the slot's value, or for one that rounding or a legal choice explains. None if it has another form."""
    if not slot.quantity.shape.is_numeric:
        with suppress(Unreadable):
            value = written.discrete(slot)
            if value == slot.value or slot.allows(value):
                return 1
            return 0.5 * bool(slot.quantity.shape.is_set and set(value) & set(slot.value))
        return None
    found = match(written, slot, (), exact=False, own_size=setting.own_size)
    if found.grid is None or not found.pairs:
        return 1 if found.grid is not None else None
    is_rounded = any(cell.places for cell, _ in found.pairs)
    far = [cell for cell, value in found.wrong if not (is_rounded and _is_near(cell, value))]
    if (
        far
        and callable(slot.legal)
        and all(c.is_finite for c, _ in found.pairs)
        and slot.allows(found.value())
    ):
        return 1
    if (
        far
        and slot.quantity.rows
        and Counter(c.value for c, _ in found.pairs) == Counter(v for _, v in found.pairs)
        and slot.quantity.shape is Shape.VECTOR
    ):
        return 1  # The student's order of a set is known only once that is placed.
    return 1 - len(far) / len(found.pairs)


def _is_near(cell: Cell, value: sp.Expr) -> bool:
    typed, true = as_float(cell.value), as_float(value)
    return (
        typed is not None
        and true is not None
        and abs(typed - true) <= _NEAR * abs(true) / 3 + 3 * 10.0 ** -max(cell.places or 3, 2)
    )
