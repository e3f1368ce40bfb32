"""Reads what is not an optimisation problem: a function, a set, matrices or a sequence."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import sympy as sp
from sympy import ImmutableMatrix as Matrix

from tracer.errors import InputError, Place, suggestion
from tracer.exact.linalg import matrix, vector
from tracer.problem.model import Problem, Sense, Topic, variable
from tracer.reading import entries
from tracer.reading.syntax.ambiguities import disambiguate
from tracer.reading.syntax.expressions import parse_number, parse_tree, value_of
from tracer.reading.syntax.lines import pieces_of
from tracer.reading.syntax.objective import is_objective
from tracer.reading.syntax.parser import Context, parse_problem
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.settings import pointing_to_keys
from tracer.reading.syntax.tokens import scan

MATRICES = ("A", "S", "dA")
VECTORS = ("x", "b", "db")
LARGEST_MATRIX = 8
TERM, INDEX = variable("x"), variable("n")

_INDEXED = r"(?:\s*\(\s*{0}\s*\)|_\{{\s*{0}\s*\}}|_\(\s*{0}\s*\)|_{0}(?![\w]))"
_OPENINGS = {
    Topic.SEQUENCE: re.compile(
        r"\s*(?![fgh]\b)[a-z](?:\s*\(|_[{(]?)\s*(?:[nk]|[0-9]+)\s*(?:\+\s*1\s*)?[)}]?\s*=(?!=)"
    ),
    Topic.FUNCTION: re.compile(r"\s*[A-Za-z]\s*\([\w\s,{}]*\)\s*:?=(?![<>=])"),
    Topic.SET: re.compile(r"\s*(?:set|ensemble)\b(?:\s*:|(?!\s*[-+*/^<>=≤≥,]))", re.IGNORECASE),
    Topic.MATRICES: re.compile(r"\s*[δd]?_?[A-Za-z]\s*=\s*[(\[]"),
}

Names = Mapping[str, sp.Expr]


def topic_of(pieces: list[Piece]) -> Topic:
    first = pieces[0].text if pieces else ""
    topic = next((topic for topic, opening in _OPENINGS.items() if opening.match(first)), Topic.PROGRAM)
    # A title such as "Set 3" or "f(x) = profit" may stand above an objective.
    return Topic.PROGRAM if topic is not Topic.PROGRAM and any(map(is_objective, pieces[:20])) else topic


def parse_any(
    text: str, place: Place, notices: list[str], names: Names, context: Context | None = None
) -> Problem:
    """As `parse_problem`, whatever the topic."""
    with pointing_to_keys(text, place):
        return _parsed(text, place, notices, names, context or Context())


def _parsed(text: str, place: Place, notices: list[str], names: Names, context: Context) -> Problem:
    pieces = list(pieces_of(text, place, context.macros))
    topic = topic_of(pieces)
    if topic is Topic.MATRICES:
        return _matrices(text, place, names)
    if topic is Topic.SEQUENCE:
        return _sequence(pieces, place, notices, names)
    problem = parse_problem(text, place, notices, names, topic, _OPENINGS.get(topic), context)
    # Asked whether it is convex, a system is a set.
    return (
        replace(problem, topic=Topic.SET, is_system=False)
        if problem.is_system and context.is_about_sets()
        else problem
    )


def _matrices(text: str, place: Place, names: Names) -> Problem:
    givens: dict[str, Matrix] = {}
    parts = re.split(r"([^\W\d]+)\s*=", re.sub("#.*", "", text))
    for k in range(1, len(parts), 2):
        name = parts[k].replace("δ", "d").replace("_", "")
        where = Place(place.file, (place.line or 1) + "".join(parts[:k]).count("\n"))
        if name not in (*MATRICES, *VECTORS) or name in givens:
            cause = f"`{name}` is {'given twice' if name in givens else 'not a known matrix or vector'}"
            raise InputError(
                cause, suggestion(name, [n for n in (*MATRICES, *VECTORS) if n not in givens]), where
            )
        try:
            givens[name] = read_matrix(list(_rows(parts[k + 1])), names, is_vector=name in VECTORS)
        except InputError as error:
            raise InputError(f"in `{name}`: {error.cause}", error.mend, where) from None
    return Problem(Sense.MIN, sp.S.Zero, (), (), Topic.MATRICES, tuple(givens.items()))


def _rows(text: str) -> Iterator[list[str]]:
    body = re.sub(r"\]\s*,?\s*\[", ";", text.strip().rstrip(";,").strip())
    if not re.fullmatch(r"\(.*\)|\[.*\]", body, re.DOTALL):
        raise InputError("the brackets do not match", "Write it like [1 2; 3 4].")
    for row in filter(str.strip, re.split(r"[;\n]", body[1:-1].strip("[] "))):
        yield entries.items(f"[{row.strip()}]")


def read_matrix(rows: list[list[str]], names: Names, *, is_vector: bool) -> Matrix:
    if not rows or not rows[0] or len({len(row) for row in rows}) > 1:
        raise InputError("the rows are empty or of different lengths", "Write it like [1 2; 3 4].")
    if max(len(rows), len(rows[0])) > LARGEST_MATRIX or (is_vector and min(len(rows), len(rows[0])) > 1):
        mend = f"Keep to {LARGEST_MATRIX} rows and columns, and write a vector like (1, 2)."
        raise InputError(f"the size {len(rows)} × {len(rows[0])} cannot be used", mend)
    values = [[parse_number(entry, names) for entry in row] for row in rows]
    return vector(entry for row in values for entry in row) if is_vector else matrix(values, len(values[0]))


def _sequence(pieces: list[Piece], place: Place, notices: list[str], names: Names) -> Problem:
    """`start` is the first index and `first` the first term, of a recurrence."""
    mend = "Write x(n) = 1/n, or x(n+1) = x(n)/2 with x(0) = 1 on the next line."
    formula, is_recurrence, givens = None, False, dict[str, sp.Expr]()
    for piece in pieces:
        left, where = piece.text.partition("=")[0], piece.place
        right = piece[len(left) + 1 :]
        head = re.fullmatch(r"\s*([a-z])\s*_?[{(]?\s*(?:([0-9]{1,3})|([nk])\s*(\+\s*1)?)\s*[)}]?\s*", left)
        if not head or (givens if head[2] else formula is not None):
            raise InputError("this line does not belong to one sequence", mend, where)
        if head[2]:
            givens = {
                "start": sp.Integer(head[2]),
                "first": _formula(right, notices, names),
            }
            continue
        is_recurrence = bool(head[4])
        right = right.sub(head[1] + _INDEXED.format(head[3]), "(x)")
        own = {head[3]: INDEX, **({"x": TERM} if is_recurrence else {})}
        formula = _formula(right, notices, {**names, **own})
    if formula is None or is_recurrence != bool(givens):
        raise InputError("a sequence needs a formula, or a recurrence and a first term", mend, place)
    variables = (TERM, INDEX) if is_recurrence else (INDEX,)
    return Problem(Sense.MIN, formula, (), variables, Topic.SEQUENCE, tuple(givens.items()))


def _formula(piece: Piece, notices: list[str], names: Names) -> sp.Expr:
    (statement,) = disambiguate([scan(piece)], notices, names)
    for token in statement.tokens:
        if token.type == "NAME" and token not in names:
            mend = "A term may use its index n, and in a recurrence the term x(n) before it."
            raise InputError(f"`{token}` has no meaning here", mend, statement.at(token))
    value = value_of(parse_tree(statement, "expression"), statement)
    return sp.S(value.xreplace({variable(name): meaning for name, meaning in names.items()}))
