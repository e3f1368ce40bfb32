"""Reads a problem: an objective, then constraints."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise

import sympy as sp
from lark import Token, Tree

from tracer.errors import InputError, Place
from tracer.problem.doubts import apart, check_names, disambiguate, with_indices
from tracer.problem.expressions import parse_tree, value_of
from tracer.problem.lines import MAX_LINES, RELATION, SENSE, Piece, from_objective, pieces_of, statements_of
from tracer.problem.model import Constraint, Problem, Relation, Sense, Topic, natural_order, variable
from tracer.problem.tokens import Statement, scan

MAX_VARIABLES = 300
MAX_CONSTRAINTS = 300
MAX_OPERATIONS = 300_000

_OBJECTIVE_NAME = re.compile(r"[\w '’]{1,80}(\([\w ,]{0,200}\))? *:?=(?![<>=])")
_RANGE = re.compile(r" *_ *(?:\(([^()]{0,80}(?:\([^()]{0,20}\)[^()]{0,80})?)\)|\w{1,9}(?= ))")
_NUMBERED_NAME = re.compile(r"(?<![A-Za-z])[A-DF-Za-df-z][A-Za-z]{0,30}[0-9]+")
_SUM = re.compile(r"\w {0,9}[-+] {0,9}[0-9.,]{0,30}[ *]{0,3}[A-Za-z]")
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
    pieces = list(islice(pieces_of(text, place), MAX_LINES + 1))
    if not pieces:
        raise InputError(
            "the problem is empty",
            "Begin with `min` or `max` and the objective, as in `min x1^2 + x2`.",
            place,
        )
    _check_length(pieces, place)
    if opening:
        head = opening.match(pieces[0].text)
        pieces[0] = pieces[0].after(head.end() if head else 0)
        pieces = [replace(pieces[0], text="0"), *pieces] if topic is Topic.SET else pieces
        sense, pieces = Sense.MIN, statements_of(pieces, notices)
    else:
        sense, pieces = _objective(pieces, notices)
    _check_plain_size(pieces, place)
    scanned = (with_indices(scan(piece.text, piece.place, piece.indent), notices) for piece in pieces)
    statements = disambiguate([part for each in scanned for part in apart(each)], notices, parameters)
    check_names(statements, parameters, notices)
    names = [name for name in _names(statements, place) if name not in parameters]
    families = _families(statements, names, notices)
    expr = value_of(parse_tree(statements[0], "expression"), statements[0])
    listed = (found for statement in statements[1:] for found in _constraints(statement, families))
    constraints = list(islice(listed, MAX_CONSTRAINTS + 2 * MAX_VARIABLES + 1))
    variables = tuple(symbol for symbol in map(variable, names) if symbol not in families)
    if not variables:
        raise InputError("the problem has no variable", "Use a name such as x1 in it.", place)
    problem = Problem(sense, expr, tuple(constraints), variables, topic)
    if meanings := {variable(name): meaning for name, meaning in parameters.items()}:
        problem = problem.mapped(lambda part: part.xreplace(meanings))
        _check_exponents(problem.functions, set(variables), place)
    check_size(len(variables), sum(not (c.left.is_Symbol and c.right.is_number) for c in constraints), place)
    check_size(0, len(constraints) - 2 * MAX_VARIABLES, place)
    return problem


def check_size(variables: int, constraints: int, place: Place | None) -> None:
    for count, most, what in (
        (variables, MAX_VARIABLES, "variables"),
        (constraints, MAX_CONSTRAINTS, "constraints"),
    ):
        if count > most:
            raise InputError(f"there are more than {most} {what}", "Use a smaller problem.", place)


def _check_length(pieces: list[Piece], place: Place) -> None:
    text = " ".join(piece.text for piece in pieces)
    if sum(map(text.count, "+-−*/^(")) > MAX_OPERATIONS:
        raise InputError(
            f"the problem has more than {MAX_OPERATIONS} operations", "Use a smaller one.", place
        )
    check_size(0, max(len(pieces) - MAX_LINES + MAX_CONSTRAINTS, len(RELATION.findall(text)) // 8), place)


def _check_plain_size(pieces: list[Piece], place: Place) -> None:
    """By what is plainly a variable or a row, so that a huge problem is refused before it is read."""
    names = {name for piece in pieces for name in _NUMBERED_NAME.findall(piece.text.replace("_", ""))}
    check_size(len(names), sum(bool(_SUM.search(piece.text)) for piece in pieces[1:]), place)


def _check_exponents(expressions: Sequence[sp.Expr], variables: set[sp.Symbol], place: Place) -> None:
    """The limits on sizes are checked as the text is read, which a parameter would slip past."""
    if any(power.exp.free_symbols - variables for expr in expressions for power in expr.atoms(sp.Pow)):
        raise InputError("a parameter stands in an exponent", "Write the exponent as a number.", place)


def _objective(pieces: list[Piece], notices: list[str]) -> tuple[Sense, list[Piece]]:
    first, *others = from_objective(pieces, notices)
    word = SENSE.match(first.text)
    assert word
    for other in others:
        if SENSE.match(other.text) and not re.search(r"[<>≤≥⩽⩾]|^ *m..\(.*=", other.text):
            raise InputError(
                "the problem has a second objective", "Keep one `min` or `max` line.", other.start
            )
    end = word.end()
    if under := _RANGE.match(first.text, end):
        # What stands under `min` names the variables, or constrains them.
        end = under.end()
        if under[1] and RELATION.search(under[1]):
            others.append(Piece(under[1], first.place, first.indent + under.start(1)))
    first, *others = statements_of(
        [replace(first, text=word[0].ljust(end) + first.text[end:]), *others], notices
    )
    named = _OBJECTIVE_NAME.match(first.text, end)
    return Sense(word[1].lower()), [first.after(named.end() if named else end), *others]


def _names(statements: list[Statement], place: Place) -> list[str]:
    names = {str(token) for statement in statements for token in statement.tokens if token.type == "NAME"}
    check_size(len(names), 0, place)
    return sorted(names, key=natural_order)


def _families(statements: list[Statement], names: list[str], notices: list[str]) -> dict[sp.Symbol, Group]:
    """`x >= 0` or `x_i >= 0` bounds all of x1, x2..., if that name stands nowhere else."""
    families = {}
    for name in names:
        stem = re.sub(r"(?<=.)_?[ijk]$", "", name)
        # x10 is no member of x1.
        members = [other for other in names if re.fullmatch(re.escape(stem) + r"(?<!\d)\d+", other)]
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
