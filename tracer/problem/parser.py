"""Reads a problem: an objective, then constraints."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import sympy as sp
from lark import Token, Tree

from tracer.errors import InputError, Place
from tracer.problem.expressions import parse_tree, value_of
from tracer.problem.model import Constraint, Problem, Relation, Sense, Topic, natural_order, variable
from tracer.problem.tokens import Statement, disambiguate, scan

MAX_VARIABLES = 300
MAX_CONSTRAINTS = 300

_SENSE = re.compile(r"\s*(min|max)(?:imi[sz]e|imiser|imum)?\b\.?\s*:?", re.IGNORECASE)
_SEPARATOR = re.compile(
    r";|\b(?:s\.\s?[tc]\.|s\.[tc]\b|subject\s+to\b|such\s+that\b|sous\s+(?:les\s+)?contraintes?\b)\s*:?"
    r"|^\s*st\b\s*:?(?=\s*$|\s+\w)",
    re.IGNORECASE,
)
_OBJECTIVE_NAME = re.compile(r"\s*\w+\s*(\([\w\s,]*\))?\s*=(?![<>=])")
_RELATIONS = {"=": Relation.EQ, "==": Relation.EQ} | dict.fromkeys(("<=", "=<", "≤", "⩽", "≦"), Relation.LE)

Group = list[sp.Expr]


def parse_problem(
    text: str,
    place: Place | None = None,
    notices: list[str] | None = None,
    parameters: Mapping[str, sp.Expr] | None = None,
    topic: Topic = Topic.PROGRAM,
    opening: re.Pattern[str] | None = None,
) -> Problem:
    """`place` is where the text begins in its file. Doubtful readings are added to `notices`.

    A name among `parameters` is no variable, and stands for its expression. `opening` takes the place of `min`.
    """
    parameters = parameters or {}
    place = place or Place()
    notices = [] if notices is None else notices
    pieces = list(pieces_of(text, place))
    if opening:
        first, where, indent = pieces[0]
        rest = opening.sub("", first, count=1)
        pieces[0] = (rest, where, indent + len(first) - len(rest))
        pieces = [("0", where, indent), *pieces[not rest.strip() :]] if topic is Topic.SET else pieces
    sense, objective = (Sense.MIN, scan(*pieces[0])) if opening else _objective(pieces, place)
    statements = disambiguate([objective, *(scan(*piece) for piece in pieces[1:])], notices, parameters)
    names = [name for name in _names(statements, place) if name not in parameters]
    families = _families(statements, names, notices)
    expr = value_of(parse_tree(statements[0], "expression"), statements[0])
    constraints = [found for statement in statements[1:] for found in _constraints(statement, families)]
    variables = tuple(symbol for symbol in map(variable, names) if symbol not in families)
    if not variables:
        raise InputError("the problem has no variable", "Use a name such as x1 in it.", place)
    problem = Problem(sense, expr, tuple(constraints), variables, topic)
    if meanings := {variable(name): meaning for name, meaning in parameters.items()}:
        problem = problem.mapped(lambda part: part.xreplace(meanings))
        _check_exponents(problem.functions, set(variables), place)
    if sum(not constraint.left.is_Symbol for constraint in constraints) > MAX_CONSTRAINTS:
        raise InputError(
            f"there are more than {MAX_CONSTRAINTS} constraints", "Use a smaller problem.", place
        )
    return problem


def _check_exponents(expressions: Sequence[sp.Expr], variables: set[sp.Symbol], place: Place) -> None:
    """The limits on sizes are checked as the text is read, which a parameter would slip past."""
    if any(power.exp.free_symbols - variables for expr in expressions for power in expr.atoms(sp.Pow)):
        raise InputError("a parameter stands in an exponent", "Write the exponent as a number.", place)


def pieces_of(text: str, place: Place) -> Iterator[tuple[str, Place, int]]:
    """Each statement's text, its line, and how far into that line it begins."""
    for number, line in enumerate(text.split("\n")):
        margin = (place.column or 1) - 1 if number == 0 else 0
        where = Place(place.file, (place.line or 1) + number, None, place.text[:margin].ljust(margin) + line)
        code = line.partition("#")[0]
        cuts = [(0, 0), *(match.span() for match in _SEPARATOR.finditer(code)), (len(code), len(code))]
        for (_, start), (end, _) in pairwise(cuts):
            if piece := code[start:end].rstrip(" \t,"):
                yield piece, where, margin + start


def _objective(pieces: list[tuple[str, Place, int]], place: Place) -> tuple[Sense, Statement]:
    mend = "Begin with `min` or `max` and the objective, as in `min x1^2 + x2`."
    if not pieces:
        raise InputError("the problem is empty", mend, place)
    text, where, indent = pieces[0]
    word = _SENSE.match(text)
    if not word:
        raise InputError(
            "the problem does not begin with an objective", mend, replace(where, column=indent + 1)
        )
    for other, line, margin in pieces[1:]:
        if _SENSE.match(other) and not re.search("[<>≤≥]", other):
            cause = "the problem has a second objective"
            raise InputError(cause, "Keep one `min` or `max` line.", replace(line, column=margin + 1))
    start = (_OBJECTIVE_NAME.match(text, word.end()) or word).end()
    return Sense(word[1].lower()), scan(text[start:], where, indent + start)


def _names(statements: list[Statement], place: Place) -> list[str]:
    names = {str(token) for statement in statements for token in statement.tokens if token.type == "NAME"}
    if len(names) > MAX_VARIABLES:
        raise InputError(f"there are more than {MAX_VARIABLES} variables", "Use a smaller problem.", place)
    return sorted(names, key=natural_order)


def _families(statements: list[Statement], names: list[str], notices: list[str]) -> dict[sp.Symbol, Group]:
    """`x >= 0` or `x_i >= 0` bounds all of x1, x2..., if that name stands nowhere else."""
    families = {}
    for name in names:
        stem = re.sub(r"(?<=.)_?[ijk]$", "", name)
        members = [other for other in names if re.fullmatch(re.escape(stem) + r"\d+", other)]
        users = [statement for statement in statements if name in statement.tokens] if members else []
        alone = all(sum(token.type == "NAME" for token in user.tokens) == 1 for user in users)
        if users and alone and statements[0] not in users:
            families[variable(name)] = [variable(member) for member in members]
            notices.append(f"{users[0].place}: `{name}` is read as each of {', '.join(members)}.")
    return families


def _constraints(statement: Statement, families: dict[sp.Symbol, Group]) -> Iterator[Constraint]:
    children = parse_tree(statement, "constraints").children
    operands = [value_of(child, statement) for child in children if isinstance(child, Tree)]
    links = [child for child in children if isinstance(child, Token)]
    for groups, relations in _chains(operands, links):
        listed = [member for group in groups if len(group) > 1 for member in group]
        if not relations or not all(member.is_Symbol for member in listed):
            raise InputError(
                "this comma neither lists variables nor separates constraints",
                "Write `x1, x2 >= 0`, or put each constraint on its own line.",
                statement.at(next(link for link in links if link.type == "COMMA")),
            )
        groups = [_members(group, families) for group in groups]
        for (lefts, rights), relation in zip(pairwise(groups), relations, strict=True):
            yield from (_oriented(left, relation, right) for left in lefts for right in rights)


def _members(group: Group, families: dict[sp.Symbol, Group]) -> Group:
    members = []
    for expr in group:
        family = next(iter(expr.free_symbols & families.keys()), None)
        members += [expr] if family is None else [expr.xreplace({family: each}) for each in families[family]]
    return members


def _chains(operands: list[sp.Expr], links: list[Token]) -> Iterator[tuple[list[Group], list[Relation]]]:
    """A comma lists variables in `0 <= x, y <= 1`, and starts a new chain in `x >= 0, y >= 0`."""
    groups: list[Group] = [[operands[0]]]
    relations: list[Relation] = []
    for link, operand in zip(links, operands[1:], strict=True):
        if link.type == "RELATION":
            relations.append(_RELATIONS.get(link, Relation.GE))
            groups.append([operand])
        elif not relations or (groups[-2][0].is_number and groups[-1][0].is_Symbol and operand.is_Symbol):
            groups[-1].append(operand)
        else:
            yield groups, relations
            groups, relations = [[operand]], []
    yield groups, relations


def _oriented(left: sp.Expr, relation: Relation, right: sp.Expr) -> Constraint:
    """`0 <= x` becomes `x >= 0`. An equality keeps its sides, which fix the sign of its multiplier."""
    if left.is_number and not right.is_number and relation is not Relation.EQ:
        return Constraint(right, relation.reversed, left)
    return Constraint(left, relation, right)


def looks_like_a_problem(text: str) -> bool:
    """Does the text open with an objective? An exercise file never does."""
    first = next(pieces_of(text, Place()), None)
    return first is not None and _SENSE.match(first[0]) is not None
