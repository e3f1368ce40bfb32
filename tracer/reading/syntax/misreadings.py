"""The reader's doubts about its own result: names that cannot be meant as variables, products that nobody typed."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import sympy as sp
from lark import Token

from tracer.errors import InputError, Place
from tracer.exact.function import affine_parts, guards
from tracer.problem.model import Constraint, Problem, Relation, Sense, Topic, variable
from tracer.problem.names import members_of
from tracer.reading.syntax.tokens import Statement

Use = tuple[Statement, int]
Row = tuple[Constraint, Place]

_TERM = "(?:NUMBER(?: TIMES)? NAME|NUMBER|NAME)"
_LINEAR_SUM = re.compile(f"(?:(?:PLUS|MINUS) )?{_TERM}(?: (?:PLUS|MINUS) {_TERM})+")


def _uses(statements: Sequence[Statement]) -> dict[str, list[Use]]:
    uses: dict[str, list[Use]] = {}
    for statement in statements:
        for k, token in enumerate(statement.tokens):
            if token.type == "NAME":
                uses.setdefault(str(token), []).append((statement, k))
    return uses


def _place(use: Use) -> Place:
    return use[0].at(use[0].tokens[use[1]])


def _is_alone(use: Use) -> bool:
    """As a whole side of a constraint or a member of a list, or as the only name in it."""
    statement, k = use
    around = (*statement.tokens[max(k - 1, 0) : k], *statement.tokens[k + 1 : k + 2])
    if all(token.type in ("COMMA", "RELATION") for token in around) and not _is_definition(statement):
        return True
    return sum(token.type == "NAME" for token in statement.tokens) == 1


def _is_definition(statement: Statement) -> bool:
    """x = x1 + x2 defines a variable x."""
    kinds = [token.type for token in statement.tokens]
    return "COMMA" not in kinds and kinds.count("NAME") > 2


def _is_declared(use: Use) -> bool:
    """0*x says that x is a variable of its own."""
    return use[0].tokens[max(use[1] - 2, 0) : use[1]] == ("0", "*")


def families_in(
    statements: list[Statement], names: list[str], notices: list[str]
) -> dict[sp.Symbol, list[sp.Expr]]:
    """`x >= 0` bounds all of x1, x_A..., if that name stands only in such bounds."""
    families, uses = {}, _uses(statements)
    in_objective = {str(token) for token in statements[0].tokens}
    for name in (name for name in names if not name[-1].isdigit()):
        members = members_of(name, names) or (
            members_of(name.lower(), names) if name.lower() not in names else []
        )
        if not members and (indexed := re.fullmatch(r"(.+?)(?:_[a-z]|[ijk])", name)):
            members = [each for each in members_of(indexed[1], names) if each[-1].isdigit()]
        if not members or any(map(_is_declared, uses[name])):
            continue
        mixed = [use for use in uses[name] if use[0] is not statements[0] and not _is_alone(use)]
        if name not in in_objective and not mixed:
            families[variable(name)] = [variable(member) for member in members]
            notices.append(f"{uses[name][0][0].place}: `{name}` is read as each of {', '.join(members)}.")
        elif _stands_for_a_vector(name, members, in_objective, mixed):
            raise InputError(
                f"`{name}` stands beside {', '.join(members[:3])}, and looks like the name of them all",
                f"Write its entries out. If it is a variable of its own, rename it, or add 0*{name} to the objective.",
                _place((mixed or uses[name])[0]),
            )
    return families


def _stands_for_a_vector(name: str, members: list[str], in_objective: set[str], mixed: list[Use]) -> bool:
    if len(members) < 2:
        return False
    if name in in_objective:
        return not mixed and not in_objective & set(members)
    is_indexed = not members[0].lower().startswith(name.lower())
    return is_indexed or not any(set(members) & set(map(str, statement.tokens)) for statement, _ in mixed)


def check_reading(
    problem: Problem, declared: Sequence[str], statements: list[Statement], notices: list[str]
) -> None:
    uses = _uses(statements)
    for name in (symbol.name for symbol in problem.variables if problem.topic is Topic.PROGRAM):
        if all(use[0] is not statements[0] and _is_alone(use) for use in uses[name]) and _is_idle(
            problem, name
        ):
            _doubt_idle(problem, name, uses[name][0], notices)
    _check_products(problem, statements)
    _doubt_repeated(problem, statements, notices)
    _check_glued(problem, uses)
    _check_declared(problem, declared, uses, notices)


def _is_idle(problem: Problem, name: str) -> bool:
    symbol = variable(name)
    sides = (each.left.free_symbols | each.right.free_symbols for each in problem.constraints)
    return not problem.is_system and all(found == {symbol} for found in sides if symbol in found)


def _doubt_idle(problem: Problem, name: str, use: Use, notices: list[str]) -> None:
    names = {symbol.name for symbol in problem.variables}
    listed = re.fullmatch(r"(\D+)(\d+(?:_\d+)+)", name)
    parts = [listed[1] + index for index in listed[2].split("_")] if listed else []
    if name in ("i", "j", "k") or (re.fullmatch(r".+_\w*[ijk]\w*", name) and len(name.partition("_")[2]) < 4):
        cause = f"`{name}` stands in no other line, and looks like an index"
        raise InputError(cause, "Write it like x_j >= 0 for j = 1, 2.", _place(use))
    if parts and set(parts) <= names:
        raise InputError(
            f"`{name}` looks like a list of variables", f"Write {', '.join(parts)}.", _place(use)
        )
    notices.append(f"{use[0].place}: `{name}` stands in no other line. It is read as one more variable.")


def _check_products(problem: Problem, statements: list[Statement]) -> None:
    """`x1 x2 >= 0`, in a problem that is otherwise linear, has lost a comma."""

    def spaced(tokens: Sequence[Token]) -> bool:
        is_spaced = all(a.type == "NAME" and a.end_pos != b.start_pos for a, b in pairwise(tokens[:-1]))
        return len(tokens) > 3 and is_spaced and tokens[-2] in (">=", "≥") and tokens[-1] == "0"

    suspects = [each for each in statements[1:] if spaced(each.tokens)]
    if suspects and problem.costs is not None and len(problem.nonlinear_constraints) == len(suspects):
        names = suspects[0].tokens[:-2]
        raise InputError(
            f"`{' '.join(names)}` may be a list or a product",
            f"Write {', '.join(names)} or {'*'.join(names)}.",
            suspects[0].at(names[0]),
        )


def _doubt_repeated(problem: Problem, statements: list[Statement], notices: list[str]) -> None:
    """2x1 + x1 is likely a slip. Where several variables come back, as in receipts less costs, it is meant."""
    names = {symbol.name for symbol in problem.variables}
    for statement in statements:
        for _, run in groupby(statement.tokens, lambda token: token.type in ("RELATION", "COMMA")):
            side = list(run)
            used = [str(token) for token in side if token.type == "NAME"]
            if len(used) - len({*used}) != 1 or not names.issuperset(used) or "0" in side:
                continue
            name = Counter(used).most_common(1)[0][0]
            first, second = (statement.piece.offset(token.start_pos or 0) for token in side if token == name)
            notice = f"{statement.place}: `{name}` stands twice in one sum. Its terms are added up."
            is_typed = first != second and not re.search(r"∑|\\sum", statement.piece.start.text)
            if (
                is_typed
                and _LINEAR_SUM.fullmatch(" ".join(token.type for token in side))
                and notice not in notices
            ):
                notices.append(notice)


def _check_glued(problem: Problem, uses: dict[str, list[Use]]) -> None:
    """`px` beside x is more likely a product than a variable, unless it has a bound of its own."""
    names = {symbol.name for symbol in problem.variables}
    for name in sorted(names):
        if (
            re.fullmatch(r"[a-wA-Z][xyz][0-9]*", name)
            and name[1:] in names
            and not any(
                _is_declared(use) or (_is_alone(use) and len(use[0].tokens) > 1) for use in uses[name]
            )
        ):
            raise InputError(
                f"`{name}` may be one variable, or {name[0]} times {name[1:]}",
                f'For a product write {name[0]}*{name[1:]}, with positive = ["{name[0]}"] if that is a constant. Or rename it.',
                _place(uses[name][0]),
            )


def _listed(declared: Sequence[str], names: Sequence[str]) -> set[str]:
    return {
        each for name in declared for each in (name, *members_of(name.rstrip("0123456789_n") or name, names))
    }


def given_values(rows: Sequence[Row], declared: Sequence[str], names: Sequence[str]) -> list[Row]:
    """The lines such as `a = 2`, where the variables are listed and `a` is not among them."""
    listed = _listed(declared, names)
    values = [row for row in rows if row[0].is_equality and row[0].left.is_Symbol and row[0].right.is_number]
    counts = Counter(row[0].left.name for row in values)
    others = (
        {name for name, count in counts.items() if count == 1 and name in names} - listed - {"x", "y", "z"}
    )
    return [row for row in values if row[0].left.name in others] if listed & set(names) else []


def _check_declared(
    problem: Problem, declared: Sequence[str], uses: dict[str, list[Use]], notices: list[str]
) -> None:
    """After f(x, y) or under `min`, a name that is not listed may be a constant with no value."""
    names = [symbol.name for symbol in problem.variables]
    listed = _listed(declared, names)
    if not listed & set(names):
        return
    own = [variable(name) for name in names if name in listed]
    for name in (name for name in names if name not in listed and name not in ("x", "y", "z")):
        symbol = variable(name)
        is_factor = any(
            part.has(*own) and part.has(symbol)
            for each in problem.functions
            for part in each.atoms(sp.Mul, sp.Pow)
        )
        if is_factor or any(each.right == symbol and each.left.has(*own) for each in problem.constraints):
            raise InputError(
                f"`{name}` is not among the variables {', '.join(declared)}, and has no value",
                f'Give its value, or write positive = ["{name}"] if it is a positive constant, or list it as a variable.',
                _place(uses[name][0]),
            )
        notices.append(
            f"{uses[name][0][0].place}: `{name}` is read as a variable, like {', '.join(declared)}."
        )


def with_closed_bounds(problem: Problem, places: Sequence[Place], notices: list[str]) -> Problem:
    """x > 0 beside 1/x or ln x only repeats the domain, and does not move the maximum of a product of powers.

    Any other strict inequality is refused.
    """
    if not any(each.strict for each in problem.constraints):
        return problem
    strict = [(each, place) for each, place in zip(problem.constraints, places, strict=True) if each.strict]
    conditions = [*(each for side in problem.sides for each in guards(side)), *problem.hidden]
    never_zero = [guard for guard, lowest in conditions if lowest != 0]
    for each, place in strict:
        if not any(_vanishes_with(guard, each) for guard in never_zero):
            if _is_worst_on(problem, each):
                notice = f"{place}: the objective is zero where this is an equality, and positive elsewhere, so it is written as a wide inequality."
                notices.extend({notice} - {*notices})
                continue
            mend = 'Write `<=` or `>=` instead. In a question of convexity, set method = "convexity".'
            raise InputError("a strict inequality may leave the problem with no optimum", mend, place)
        notices.append(
            f"{place}: the problem has no value where this is an equality, so it is written as a wide inequality."
        )
    return replace(problem, constraints=tuple(replace(each, strict=False) for each in problem.constraints))


def _is_worst_on(problem: Problem, bound: Constraint) -> bool:
    """Whether a product of powers of positive variables is maximised, and `bound` is the sign of one of them."""
    factor, product = problem.objective.as_independent(*problem.variables, as_Add=False)
    powers = dict(each.as_base_exp() for each in sp.Mul.make_args(product))
    signs = [
        each
        for each in problem.constraints
        if each.strict and each.relation is Relation.GE and each.right == 0
    ]
    positive = {each.left for each in signs} & {*problem.variables}
    return (
        problem.sense is Sense.MAX
        and bool(factor.is_positive)
        and bound in signs
        and bound.left in powers
        and all(base in positive and power.is_positive for base, power in powers.items())
    )


def _vanishes_with(guard: sp.Expr, constraint: Constraint) -> bool:
    for symbol in constraint.function.free_symbols:
        parts = affine_parts(constraint.function, (symbol,))
        if parts and parts[0][0].is_number and parts[0][0] != 0:
            return bool(sp.expand(guard.xreplace({symbol: -parts[1] / parts[0][0]})) == 0)
    return any(sp.expand(guard + side * constraint.function) == 0 for side in (1, -1))
