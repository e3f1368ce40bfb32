"""Reads a problem: an objective, then constraints."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

import sympy as sp
from lark import Token, Tree

from tracer.errors import InputError, Place
from tracer.exact.numbers import Constant
from tracer.problem.domain import with_domain
from tracer.problem.model import Constraint, Problem, Relation, Sense, Topic, variable
from tracer.problem.names import constraint_name, members_of, natural_order
from tracer.reading.syntax.ambiguities import apart, check_names, disambiguate, with_indices, with_lists
from tracer.reading.syntax.bounds import with_plain_domains
from tracer.reading.syntax.definitions import with_definitions_used
from tracer.reading.syntax.expressions import RELATIONS, form_of, parse_tree
from tracer.reading.syntax.indices import written_out
from tracer.reading.syntax.lines import MAX_LINES, RELATION, pieces_of, statements_of
from tracer.reading.syntax.macros import Macros
from tracer.reading.syntax.misreadings import check_reading, families_in, given_values, with_closed_bounds
from tracer.reading.syntax.objective import Objective, objective_and_constraints, with_constraints_apart
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.tokens import Statement, scan
from tracer.reading.syntax.typography import with_plain_thousands
from tracer.reading.syntax.whole_numbers import Declared, whole_names, without_declarations

MAX_VARIABLES = 300
MAX_CONSTRAINTS = 300
MAX_OPERATIONS = 300_000

_NUMBERED_NAME = re.compile(r"(?<![A-Za-z])[A-DF-Za-df-z][A-Za-z]{0,30}[0-9]+")
_SUM = re.compile(r"\w {0,9}[-+] {0,9}[0-9.,]{0,30}[ *]{0,3}[A-Za-z]")

Group = list[sp.Expr]


@dataclass(frozen=True)
class Context:
    """What the file says of its problem. If it `is_about_sets`, inequalities may be strict."""

    macros: Macros = field(default_factory=dict)
    is_about_sets: Callable[[], bool] = lambda: False


def parse_problem(
    text: str,
    place: Place | None = None,
    notices: list[str] | None = None,
    parameters: Mapping[str, sp.Expr] | None = None,
    topic: Topic = Topic.PROGRAM,
    opening: re.Pattern[str] | None = None,
    context: Context | None = None,
) -> Problem:
    """`place` is where the text begins in its file. Doubtful readings are added to `notices`.

    A name among `parameters` is no variable, and stands for its expression. `opening` takes the place of `min`.
    """
    parameters, place, context = parameters or {}, place or Place(), context or Context()
    notices = [] if notices is None else notices
    pieces = _pieces(text, place, context.macros, notices, has_definitions=not opening)
    objective, pieces = (
        _opened(pieces, opening, topic, notices) if opening else objective_and_constraints(pieces, notices)
    )
    whole: list[Declared] = []
    free: dict[str, bool] = {}
    statements = _statements(objective, pieces, place, notices, parameters, whole, free)
    problem, places = _problem(objective, statements, whole, parameters, topic, place, notices)
    _check_problem_size(problem, place)
    problem = _with_free(problem, free)
    check_reading(problem, objective.declared, statements, notices)
    has_strict = any(each.strict for each in problem.constraints)
    if has_strict and topic is Topic.PROGRAM and not context.is_about_sets():
        return with_closed_bounds(problem, places, notices)
    return problem


def _pieces(
    text: str, place: Place, macros: Macros, notices: list[str], *, has_definitions: bool
) -> list[Piece]:
    pieces = list(pieces_of(text, place, macros, notices))
    pieces = with_definitions_used(pieces) if has_definitions else pieces
    if not pieces:
        mend = "Begin with `min` or `max` and the objective, as in `min x1^2 + x2`."
        raise InputError("the problem is empty", mend, place)
    _check_length(pieces, place)
    return pieces


def _problem(
    objective: Objective,
    statements: list[Statement],
    whole: list[Declared],
    parameters: Mapping[str, sp.Expr],
    topic: Topic,
    place: Place,
    notices: list[str],
) -> tuple[Problem, list[Place]]:
    """With the place of each constraint."""
    names = [name for name in _names(statements, place) if name not in parameters]
    families = families_in(statements, names, notices)
    expr = form_of(parse_tree(statements[0], "expression"), statements[0])
    rows = list(islice(_rows(statements[1:], families), MAX_CONSTRAINTS + 2 * MAX_VARIABLES + 1))
    meanings = {variable(name): meaning for name, meaning in parameters.items()}
    meanings |= _take_constants(rows, objective, names, notices)
    if objective.name in names and variable(objective.name) not in {*families, *expr.free_symbols}:
        notices.append(
            f"{statements[0].place}: in the constraints, `{objective.name}` is read as the objective."
        )
        meanings[variable(objective.name)] = expr.xreplace(meanings)
    variables = tuple(symbol for symbol in map(variable, names) if symbol not in {*families, *meanings})
    if not variables:
        raise InputError("the problem has no variable", "Use a name such as x1 in it.", place)
    integers = whole_names(whole, [each.name for each in variables])
    problem = Problem(
        objective.sense or Sense.MIN,
        expr,
        tuple(constraint for constraint, _ in rows),
        variables,
        topic,
        is_system=not objective.sense,
        integers=tuple(each for each in variables if each.name in integers),
        name="" if objective.name in {*parameters, *map(str, variables)} else objective.name,
        in_decimals=_has_decimals(statements),
        goal=objective.goal,
    )
    return _with_meanings(problem, meanings, place), [where for _, where in rows]


def _with_free(problem: Problem, declared: dict[str, bool]) -> Problem:
    """x ∈ ℝ² only names the space, except in a linear program."""
    if not declared:
        return problem
    names = [each.name for each in problem.variables]
    said = [name for name, in_words in declared.items() if in_words or problem.is_linear]
    free = {
        each
        for name in said
        for each in ([name] if name in names else members_of(re.sub("_[a-z]$", "", name), names))
    }
    return replace(problem, free=tuple(each for each in problem.variables if each.name in free))


def _take_constants(
    rows: list[tuple[Constraint, Place]], objective: Objective, names: list[str], notices: list[str]
) -> dict[sp.Symbol, sp.Expr]:
    """Removes the rows such as `a = 2`, which only give a constant its value."""
    values = {}
    for constraint, where in given_values(rows, objective.declared, names):
        notices.append(
            f"{where}: `{constraint.left}` is read as a constant, since it is not listed as a variable."
        )
        values[constraint.left] = constraint.right
        rows.remove((constraint, where))
    return values


def _has_decimals(statements: list[Statement]) -> bool:
    numbers = (token for each in statements for token in each.tokens if token.type == "NUMBER")
    return any(re.search("[.,][0-9]", number) for number in numbers)


def _with_meanings(problem: Problem, meanings: dict[sp.Symbol, sp.Expr], place: Place) -> Problem:
    """With each name that is no variable replaced by what it means, and with the domain that results."""
    if not meanings:
        return with_domain(problem)
    problem = with_domain(problem.mapped(lambda part: part.xreplace(meanings)))
    _check_exponents(problem.functions, set(problem.variables), place)
    return problem


def _check_problem_size(problem: Problem, place: Place) -> None:
    """Each variable may have two bounds on top of the limit."""
    rows = sum(not (each.left.is_Symbol and each.right.is_number) for each in problem.constraints)
    check_size(len(problem.variables), rows, place)
    check_size(0, len(problem.constraints) - 2 * MAX_VARIABLES, place)


def _opened(
    pieces: list[Piece], opening: re.Pattern[str], topic: Topic, notices: list[str]
) -> tuple[Objective, list[Piece]]:
    head = opening.match(pieces[0].text)
    pieces = [pieces[0][head.end() if head else 0 :], *pieces[1:]]
    first, *others = [pieces[0].written("0"), *pieces] if topic is Topic.SET else pieces
    formula, *constraints = statements_of(first, others, notices)
    formula, inside = with_constraints_apart(formula)
    name = head[0].strip()[0] if head and topic is Topic.FUNCTION else ""
    return Objective(Sense.MIN, formula, name), [*inside, *constraints]


def _statements(
    objective: Objective,
    constraints: list[Piece],
    place: Place,
    notices: list[str],
    known: Mapping[str, sp.Expr],
    whole: list[Declared],
    free: dict[str, bool],
) -> list[Statement]:
    pieces = [objective.formula, *constraints]
    _check_plain_size(pieces, place)
    check_size(0, len(constraints) - 3 * MAX_VARIABLES, place)
    pieces = without_declarations(written_out(pieces, notices, list(known)), whole)
    pieces = with_plain_thousands(with_plain_domains(pieces, known, free), notices)
    _check_length(pieces, place)
    scanned = (with_indices(scan(piece), notices) for piece in pieces)
    statements = disambiguate(
        [with_lists(part) for each in scanned for part in apart(each)], notices, known, objective.declared
    )
    check_names(statements, known, notices)
    return statements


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
    names = (name for expr in expressions for power in expr.atoms(sp.Pow) for name in power.exp.free_symbols)
    if any(name not in variables and not isinstance(name, Constant) for name in names):
        raise InputError("a parameter stands in an exponent", "Write the exponent as a number.", place)


def _names(statements: list[Statement], place: Place) -> list[str]:
    names = {str(token) for statement in statements for token in statement.tokens if token.type == "NAME"}
    check_size(len(names), 0, place)
    return sorted(names, key=natural_order)


def _rows(
    statements: list[Statement], families: dict[sp.Symbol, Group]
) -> Iterator[tuple[Constraint, Place]]:
    """A range writes a statement many times over, and with it the constraints that have no index."""
    seen: dict[tuple[int, Constraint], Statement] = {}
    for statement in statements:
        for constraint, relation in _constraints(statement, families):
            if (
                seen.setdefault((statement.piece.offset(relation.start_pos or 0), constraint), statement)
                is statement
            ):
                yield replace(constraint, name=constraint_name(statement.piece.label)), statement.at(relation)


def _constraints(
    statement: Statement, families: dict[sp.Symbol, Group]
) -> Iterator[tuple[Constraint, Token]]:
    children = parse_tree(statement, "constraints").children
    operands = [form_of(child, statement) for child in children if isinstance(child, Tree)]
    links = [child for child in children if isinstance(child, Token)]
    for groups, relations in _chains(operands, links):
        listed = [member for group in groups if len(group) > 1 for member in group]
        if not relations or not all(member.is_Symbol for member in listed):
            raise InputError(
                "this comma neither lists variables nor separates constraints",
                "Write `x1, x2 >= 0`, or put each constraint on its own line.",
                statement.at(next(link for link in links if link.type == "COMMA")),
            )
        for sides, relation in zip(pairwise(groups), relations, strict=True):
            if all(any(each in families for each in side) for side in sides):
                cause = "two families of variables are compared"
                raise InputError(cause, "Write it with an index, as in x_i <= y_i.", statement.at(relation))
            lefts, rights = (_members(side, families) for side in sides)
            yield from ((_oriented(left, relation, right), relation) for left in lefts for right in rights)


def _members(group: Group, families: dict[sp.Symbol, Group]) -> Group:
    members = []
    for expr in group:
        family = next(iter(expr.free_symbols & families.keys()), None)
        members += [expr] if family is None else [expr.xreplace({family: each}) for each in families[family]]
    return members


def _chains(operands: list[sp.Expr], links: list[Token]) -> Iterator[tuple[list[Group], list[Token]]]:
    """A comma lists variables in `0 <= x, y <= 1`, and starts a new chain in `x >= 0, y >= 0`."""
    groups: list[Group] = [[operands[0]]]
    relations: list[Token] = []
    for k, (link, operand) in enumerate(zip(links, operands[1:], strict=True)):
        if link.type == "RELATION":
            relations.append(link)
            groups.append([operand])
        elif not relations or (
            groups[-2][0].is_number
            and groups[-1][0].is_Symbol
            and operand.is_Symbol
            and _goes_on(relations[-1], links[k:])
        ):
            groups[-1].append(operand)
        else:
            yield groups, relations
            groups, relations = [[operand]], []
    yield groups, relations


def _goes_on(last: Token, links: list[Token]) -> bool:
    """In `0 <= x, y >= 1` the chain would turn round, so y begins another."""
    following = next((link for link in links if link.type == "RELATION"), last)
    return RELATIONS[following][0] == RELATIONS[last][0]


def _oriented(left: sp.Expr, sign: str, right: sp.Expr) -> Constraint:
    """`0 <= x` becomes `x >= 0`. An equality keeps its sides, which fix the sign of its multiplier."""
    relation, strict = Relation(RELATIONS[sign][0].strip("=") + "="), sign in ("<", ">")
    if left.is_number and not right.is_number and relation is not Relation.EQ:
        return Constraint(right, relation.reversed, left, strict)
    return Constraint(left, relation, right, strict)
