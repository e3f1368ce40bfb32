"""A course's names for the variables that a linear program adds: slack, surplus, artificial and dual ones."""

import re
from collections.abc import Iterator, Mapping

import sympy as sp

from tracer.problem.model import Relation
from tracer.problem.tableau_style import LETTERS
from tracer.trace.steps import Step, Trace

_SPARE = "stuvrqpkh"


def stem(symbol: sp.Symbol) -> str:
    return re.sub(r"(_.*|\d*)['+-]*$", "", symbol.name, count=1)


def course_names(trace: Trace, notation: Mapping[str, str]) -> dict[sp.Symbol, str]:
    """For those that the notation names otherwise than the run does."""
    letters = {role: notation[role] for role in LETTERS if role in notation}
    if trace.options.get("slack"):
        letters = {role: letter for role, letter in letters.items() if role not in ("slack", "surplus")}
    if not letters:
        return {}
    root, own = trace.root, {*trace.problem.variables, *trace.problem.constants}
    programs = [step for step in root.walk() if "FirstBasis" in step or "Solved" in step]
    if "StandardForm" in root and not any(step is root for step in programs):
        # The method counts these slacks among its coordinates, so they keep their numbers.
        own |= set(root["StandardForm"].variables)
    dual = root["Dual"].variables if "Dual" in root else ()
    found: dict[sp.Symbol, str] = {}
    if dual and "dual" in letters:
        slacks = root["StandardForm"].slacks if "slack" not in letters else ()
        letter = _free(letters["dual"] + "ywuv", {stem(symbol) for symbol in (*own, *slacks)})
        found = {symbol: f"{letter}{k}" for k, symbol in enumerate(dual, 1)}
        for each in root["StandardForm"].substitutions:
            if name := found.get(each.original):
                found |= {part: name + part.name.removeprefix(each.original.name) for part, _ in each.parts}
    of_the_dual = dict(found)
    used = {symbol.name for symbol in own} | {found.get(symbol, symbol.name) for symbol in dual}
    disputed = set()
    for step in programs:
        for symbol, name in _renamed(step, letters, used, notation.get("added_index") == "constraint"):
            if symbol in own or found.setdefault(symbol, name) != name:
                disputed.add(symbol)
    for symbol in (
        step["AddedRow"].slack for step in root.walk() if "AddedRow" in step and "slack" in letters
    ):
        # The slack of a branch takes the next number.
        letter = _free(letters["slack"], {stem(each) for each in own})
        taken = (int(m[1]) for name in found.values() if (m := re.fullmatch(r"\D+(\d+)", name)))
        found.setdefault(symbol, f"{letter}{max(taken, default=0) + 1}")
    if disputed - own:
        # One symbol has two roles in two programs of the sheet, and can be printed in one way only.
        found = of_the_dual
    return found


def _free(letters: str, taken: set[str]) -> str:
    return next((letter for letter in letters + _SPARE if letter not in taken), "added")


def _renamed(
    step: Step, letters: Mapping[str, str], used: set[str], by_constraint: bool
) -> Iterator[tuple[sp.Symbol, str]]:
    form, slack = step["StandardForm"], letters.get("slack")
    surplus = letters.get("surplus", slack)
    added = [
        (row.slack, slack if row.inequality.relation is Relation.LE else surplus, row.index + 1)
        for row in form.rows
        if row.slack is not None
    ]
    if "FirstBasis" in step:
        first, letter = step["FirstBasis"], letters.get("artificial", slack)
        basics = zip(first.tableau.basis, form.rows, strict=False)
        added += [(symbol, letter, row.index + 1) for symbol, row in basics if symbol in first.artificials]
    if "CutSlacks" in step:
        numbered = enumerate(step["CutSlacks"].names, max((row.index + 2 for row in form.rows), default=1))
        added += [(symbol, slack, number) for number, symbol in numbered]
    stems = {name.rstrip("0123456789") for name in used} - {"x"} | ({"x"} & used)
    used = used | {symbol.name for symbol, letter, _ in added if letter is None}
    for symbol, letter, number in added:
        if letter is None:
            yield symbol, symbol.name
            continue
        if letter in stems:
            letter = _free("", stems | set(letters.values()))
        last = max((int(m[1]) for name in used if (m := re.fullmatch(rf"{letter}(\d+)", name))), default=0)
        name = f"{letter}{max(last + 1, number if by_constraint else 0)}"
        used.add(name)
        yield symbol, name
