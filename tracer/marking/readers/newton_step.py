"""Newton's direction as it is worked out by hand: the inverse of the Hessian, then its product with the gradient."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from tracer.marking.claims.claim import Claim
from tracer.marking.claims.exercise_text import ExerciseText
from tracer.marking.claims.sentences import is_numeric
from tracer.marking.claims.tuples import members
from tracer.marking.claims.values import Cell, Unreadable, read_grids
from tracer.marking.context import Context
from tracer.marking.report import Remark
from tracer.marking.runs import Key, Slot
from tracer.marking.values.entries import Entry
from tracer.marking.values.matching import Written, as_float
from tracer.trace.hints import Hint

_AT = r"(?:_?\{?[0-9k]\}?)?(?:\((?:[^()]|\([^()]*\))*\))?"
_HESSIAN = rf"[(\[]?(?:H(?:ess)?_?f?|∇(?:²|\^2)f){_AT}[)\]]?"
_INVERSE = rf"(?:{_HESSIAN}(?:\^[({{]?-1[)}}]?|⁻¹){_AT}|inv\({_HESSIAN}\))"
_PRODUCT = re.compile(rf"(-?){_INVERSE}[*·×.]?(?:g|∇f|gradf?){_AT}")


def _solves_the_system(slots: Mapping[Key, Slot]) -> bool:
    """Not so with damping, or where the method falls back on the gradient."""
    paths = [path for path, name in slots if name == "hessian" and (path, "d") in slots]
    rests = (slots[p, "hessian"].value * slots[p, "d"].value + slots[p, "gradient"].value for p in paths)
    return bool(paths) and all(abs(as_float(each) or 0) < 1e-6 for rest in rests for each in rest)


def with_newton_directions(claims: Sequence[Claim], context: Context) -> Iterator[Claim]:
    """Where no direction is written, H⁻¹g is its opposite."""
    products = {claim: _PRODUCT.fullmatch(claim.name[:80].replace(" ", "")) for claim in claims}
    is_wanted = (
        any(products.values())
        and _solves_the_system(context.truth.slots)
        and not any(
            "d" in context.vocabulary.offers(claim)[0] and is_numeric(claim.value) and ";" not in claim.value
            for claim in claims
            if not products[claim] and "[[" not in claim.value and claim.name[:1] != "H"
        )
    )
    for claim, product in products.items():
        parts = members(claim.value.rstrip("."))
        is_plain = len(parts) == context.setting.own_size and all(
            re.fullmatch("-?[0-9][0-9.,/]*", part) for part in parts
        )
        if is_wanted and product and is_plain:
            signed = parts if product[1] else [p[1:] if p[0] == "-" else f"-{p}" for p in parts]
            yield replace(claim, names=("d",), sides=(f"({'; '.join(signed)})",), label="")
        else:
            yield claim


def _inverse_in(claim: Claim, size: int) -> sp.Matrix | None:
    if re.fullmatch(_INVERSE, claim.name[:80].replace(" ", "")) and not re.search(
        r"[0-9]\.[0-9]", claim.value
    ):
        with suppress(Unreadable):
            grid = read_grids(claim.value, is_matrix=True)[0]
            if [len(row) for row in grid] == [size] * size and all(c.is_finite for row in grid for c in row):
                return sp.Matrix([[cell.value for cell in row] for row in grid])
    return None


def wrong_inverses(entries: dict[Key, Entry], written: ExerciseText, context: Context) -> Iterator[Entry]:
    """The direction that a wrong inverse gives, placed at that inverse, if the student goes on with it."""
    for claim in written.claims:
        if (inverse := _inverse_in(claim, context.setting.own_size)) is None:
            continue
        slots = context.steer(entries)[1].slots
        for path in (path for path, name in slots if name == "hessian" and (path, "x_next") in slots):
            x, gradient, hessian = (slots[path, name].value for name in ("x", "gradient", "hessian"))
            d, name = -inverse * gradient, "d" if (path, "d") in entries else "x_next"
            entry, slot = entries.get((path, name)), slots[path, name]
            if (
                entry
                and entry.span
                and entry.span > claim.span
                and hessian.shape == inverse.shape
                and inverse * hessian not in (sp.eye(len(x)), -sp.eye(len(x)))
                and not context.is_right(entry.written, slot)
                and context.is_right(entry.written, replace(slot, value=d if name == "d" else x + d))
            ):
                value = entry.written if name == "d" else Written.of_vector(str(tuple(d)), map(Cell, d))
                yield Entry(
                    written.line(claim.span),
                    path,
                    slots[path, "d"].quantity,
                    value,
                    span=claim.span,
                    remarks=(Remark(Hint.WRONG_INVERSE),),
                    wrong_spans=(claim.span, *[entry.span] * (name == "d")),
                )
                break
