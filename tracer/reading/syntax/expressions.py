"""From tokens to SymPy values. Text is never evaluated, and no value may grow without bound."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from itertools import pairwise
from math import comb, prod

import sympy as sp
from lark import Token, Tree, UnexpectedToken
from sympy.logic.boolalg import Boolean

from tracer.errors import InputError
from tracer.exact.numbers import digits, is_real
from tracer.problem.as_typed import Held, HeldLog, HeldPower, HeldProduct, HeldSum, OddRoot, Reading
from tracer.problem.model import variable
from tracer.reading.syntax.ambiguities import disambiguate
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.sentences import sentence_error
from tracer.reading.syntax.tokens import ARCS, MAX_NESTING, Statement, grammar, scan
from tracer.reading.syntax.typography import plain_mathematics

MAX_DIGITS = 300
MAX_DEGREE = 100
MAX_TERMS = 50_000
MAX_ARGUMENTS = 20
MAX_ROOT = 10_000

RELATIONS = {
    **dict.fromkeys(("<=", "=<", "≤", "⩽", "≦"), "<="),
    **dict.fromkeys((">=", "=>", "≥", "⩾", "≧"), ">="),
    **{"=": "==", "==": "==", "<": "<", ">": ">"},
}
_FUNCTIONS = {
    "sqrt": sp.sqrt,
    "exp": sp.exp,
    "log": sp.log,
    "ln": sp.log,
    "sin": sp.sin,
    "cos": sp.cos,
    "tan": lambda angle: sp.sin(angle) / sp.cos(angle),
    "asin": sp.asin,
    "acos": sp.acos,
    "atan": sp.atan,
    "abs": sp.Abs,
}


def parse_tree(statement: Statement, start: str) -> Tree[Token]:
    parser = grammar().parse_interactive("", start=start)
    last = None
    try:
        for token in statement.tokens:
            parser.feed_token(token)
            last = token
        return parser.feed_eof(last)  # type: ignore[no-untyped-call]
    except UnexpectedToken as error:
        raise sentence_error(statement.piece) or _unexpected(statement, error.token, last, start) from None


def _unexpected(statement: Statement, token: Token, last: Token | None, start: str) -> InputError:
    kinds = [each.type for each in statement.tokens]
    ended = token.type == "$END"
    cause = "the line ends too early" if ended else f"`{token}` is not expected here"
    if last is not None and last.type == "FUNCTION":
        mend = f"Put the argument in brackets: {last}(x)."
    elif kinds.count("_OPEN") != kinds.count("_CLOSE"):
        cause, mend = "the brackets do not match", "Give each `(` its `)`."
    elif ended and start == "constraints" and "RELATION" not in kinds:
        cause, mend = "this line is not a constraint", "A constraint needs <=, >= or =."
    elif token.type in ("NUMBER", "VULGAR"):
        mend = "Put +, -, * or ^ before this number, or remove the space inside it."
    elif token.type in ("RELATION", "COMMA") and start == "expression":
        mend = "Put each constraint on a line of its own, below the objective."
    else:
        mend = "Put a number or a variable here."
    return InputError(cause, mend, statement.at(None if ended else token))


def value_of(tree: Tree[Token], statement: Statement) -> sp.Expr:
    value = _Builder(statement).build(tree, 0)
    terms, degree = _expanded_size(value)
    if terms > MAX_TERMS or degree > MAX_DEGREE:
        raise InputError(
            "this expression is too large once expanded",
            f"Keep it within degree {MAX_DEGREE} and {MAX_TERMS} terms.",
            statement.at(statement.tokens[0]),
        )
    return value


def form_of(tree: Tree[Token], statement: Statement) -> sp.Expr:
    """As `value_of`, but what bounds the domain is held as it was typed."""
    value = value_of(tree, statement)
    may_bound = any(token.type in ("FUNCTION", "OVER") for token in statement.tokens) or any(
        len(power.children) > 1 for power in tree.find_data("power")
    )
    form = _Holder(statement).build(tree, 0) if may_bound else value
    return form if form.has(Held) else value


def parse_number(text: str, constants: Mapping[str, sp.Expr] | None = None) -> sp.Expr:
    """A constant such as `1/3`, `0.25` or `sqrt(2)/2`. It may use the names in `constants`."""
    (statement,) = disambiguate([scan(plain_mathematics(Piece.of(text)))], [], constants or ())
    constants = constants or {}
    for token in statement.tokens:
        if token.type == "NAME" and token not in constants:
            raise InputError(f"`{text}` is not a number", "Write it as 2, 1/3 or 0.25.", statement.at(token))
    value = value_of(parse_tree(statement, "expression"), statement)
    return sp.S(value.xreplace({variable(name): constant for name, constant in constants.items()}))


class _Builder:
    def __init__(self, statement: Statement) -> None:
        self.statement = statement

    def build(self, tree: Tree[Token], depth: int) -> sp.Expr:
        if depth > 5 * MAX_NESTING:
            raise self.error(tree, "this expression is nested too deeply", "Simplify it.")
        parts = [
            self.build(child, depth + 1) if isinstance(child, Tree) else child for child in tree.children
        ]
        try:
            value = getattr(self, tree.data)(*parts)
        except OverflowError:
            value = None
        if isinstance(value, Boolean) and not isinstance(value, sp.Expr):
            return value
        if value is None or (value.is_Rational and digits(value) > MAX_DIGITS):
            mend = f"Keep numbers within {MAX_DIGITS} digits and exponents within {MAX_DEGREE}."
            raise self.error(tree, "this number is too large", mend)
        if not is_real(value):
            mend = "Look for a division by zero, or a root or logarithm of a negative number."
            raise self.error(tree, "this has no real value", mend)
        return value

    def error(self, tree: Tree[Token], cause: str, mend: str) -> InputError:
        first = next(tree.scan_values(lambda child: isinstance(child, Token)))
        return InputError(cause, mend, self.statement.at(first))

    def expression(self, value: sp.Expr) -> sp.Expr:
        return value

    def number(self, token: Token) -> sp.Expr:
        if token.type == "VULGAR":
            return sp.Rational(*map(int, unicodedata.normalize("NFKC", token).split("⁄")))
        if len(token) > MAX_DIGITS or re.search(r"[eE][-+]?0*[1-9]\d{3}", token):
            raise OverflowError
        return sp.Rational(*Fraction(token.replace(",", ".")).as_integer_ratio())

    def superscript(self, token: Token) -> sp.Expr:
        return self.number(token.update(value=unicodedata.normalize("NFKC", token).replace("−", "-")))

    def name(self, token: Token) -> sp.Expr:
        return variable(str(token))

    def pi(self, token: Token) -> sp.Expr:
        return sp.E if token == "e" else sp.pi

    def condition(self, *parts: Token | sp.Expr) -> Boolean:
        links = zip(parts[::2], parts[1::2], parts[2::2], strict=False)
        return sp.And(*(sp.Rel(left, right, RELATIONS[sign]) for left, sign, right in links))

    def piecewise(self, name: Token, *parts: Token | sp.Expr) -> sp.Expr:
        values, conditions = parts[::4], [*parts[2::4], sp.true]
        if (
            len(values) > MAX_ARGUMENTS
            or len(conditions) < 2
            or any(
                isinstance(condition, sp.Expr) or not isinstance(value, sp.Expr)
                for value, condition in zip(values, conditions, strict=False)
            )
        ):
            mend = (
                f"Write it like piecewise(x^2, x < 1, 2x - 1, x >= 1), with {MAX_ARGUMENTS} pieces at most."
            )
            raise InputError("each piece needs a value, then a condition", mend, self.statement.at(name))
        return sp.Piecewise(*zip(values, conditions, strict=False))

    def call(self, name: Token, argument: sp.Expr, *more: Token | sp.Expr) -> sp.Expr:
        if bool(more) != (name in ("min", "max")):
            cause = f"`{name}` takes {'one argument' if more else 'two arguments or more'}"
            raise InputError(cause, "Write it like sqrt(x) or max(x, 0).", self.statement.at(name))
        if len(more) > 2 * MAX_ARGUMENTS - 2:
            raise InputError(
                f"`{name}` has more than {MAX_ARGUMENTS} arguments", "Use fewer.", self.statement.at(name)
            )
        if more:
            return (sp.Min if name == "min" else sp.Max)(argument, *more[1::2])
        if name == "exp" and any(abs(n) > 10 * MAX_DEGREE for n in argument.atoms(sp.Integer)):
            raise OverflowError
        if name == "exp" and argument.is_number and abs(argument) > 10 * MAX_DEGREE:
            raise OverflowError
        if name[-1].isdigit():
            if (index := int(name.lstrip("rotlg"))) < 2:
                return sp.nan
            if name.startswith("root") and index % 2 and argument.is_negative:
                return -sp.root(-argument, index)
            return sp.root(argument, index) if name.startswith("root") else sp.log(argument) / sp.log(index)
        if name in ARCS and argument.free_symbols:
            cause, mend = f"`{name}` is not a known function of a variable", "Take the angle as the variable."
            raise InputError(cause, mend, self.statement.at(name))
        return _FUNCTIONS[name.replace("arc", "a")](argument)

    def sign(self, token: Token, value: sp.Expr) -> sp.Expr:
        return value if token.type == "PLUS" else -value

    def power(self, base: sp.Expr, exponent: sp.Expr | None = None) -> sp.Expr:
        if exponent is None:
            return base
        if base is sp.E:
            return self.call(Token("FUNCTION", "exp"), exponent)
        if exponent.is_Rational and exponent.q > MAX_ROOT:
            raise OverflowError
        if exponent.is_number and (abs(exponent) > MAX_DEGREE or digits(base) * abs(exponent) > MAX_DIGITS):
            raise OverflowError
        return base**exponent

    def sum(self, first: sp.Expr, *rest: Token | sp.Expr) -> sp.Expr:
        return sp.Add(first, *map(self.sign, rest[::2], rest[1::2]))

    def product(self, *parts: Token | sp.Expr) -> sp.Expr:
        factors, divides = [], False
        for part in parts:
            if not isinstance(part, Token):
                factors.append(1 / part if divides else part)
            divides = isinstance(part, Token) and part.type == "OVER"
        if sum(digits(factor) for factor in factors if factor.is_number) > 2 * MAX_DIGITS:
            raise OverflowError
        return sp.Mul(*factors)


class _Holder(_Builder):
    def condition(self, *parts: Token | sp.Expr) -> Boolean:
        return super().condition(*(p if isinstance(p, Token) else Reading({}).value(p) for p in parts))

    def call(self, name: Token, argument: sp.Expr, *more: Token | sp.Expr) -> sp.Expr:
        kind, index = name.rstrip("0123456789"), int(re.sub(r"\D", "", name) or 0)
        if kind == "tan" and argument.free_symbols:
            return HeldProduct(sp.sin(argument), HeldPower(sp.cos(argument), -1))
        if not argument.free_symbols or kind not in ("sqrt", "root", "log", "ln"):
            return super().call(name, argument, *more)
        if kind in ("log", "ln"):
            return HeldProduct(HeldLog(argument), 1 / sp.log(index)) if index else HeldLog(argument)
        return OddRoot(argument, index) if index % 2 else HeldPower(argument, sp.Rational(1, index or 2))

    def sign(self, token: Token, value: sp.Expr) -> sp.Expr:
        if token.type != "PLUS" and value.has(Held):
            return HeldProduct(-1, value)
        return super().sign(token, value)

    def power(self, base: sp.Expr, exponent: sp.Expr | None = None) -> sp.Expr:
        if exponent is None or not base.free_symbols:
            return super().power(base, exponent)
        is_plain = exponent.is_Integer and exponent >= 0 and not base.has(Held)
        return base**exponent if is_plain else HeldPower(base, exponent)

    def sum(self, first: sp.Expr, *rest: Token | sp.Expr) -> sp.Expr:
        terms = [first, *map(self.sign, rest[::2], rest[1::2])]
        return (HeldSum if rest and any(term.has(Held) for term in terms) else sp.Add)(*terms)

    def product(self, *parts: Token | sp.Expr) -> sp.Expr:
        factors = [
            self.power(part, sp.S.NegativeOne)
            if isinstance(before, Token) and before.type == "OVER"
            else part
            for before, part in pairwise((None, *parts))
            if not isinstance(part, Token)
        ]
        return (HeldProduct if factors[1:] and any(sp.S(each).has(Held) for each in factors) else sp.Mul)(
            *factors
        )


def _expanded_size(expr: sp.Expr) -> tuple[int, int]:
    """Upper bounds on the number of terms and on the degree, found without expanding."""
    if expr.is_Atom:
        return 1, int(expr.is_Symbol)
    terms, degrees = zip(*map(_expanded_size, expr.args), strict=True)
    if expr.is_Add:
        return sum(terms), max(degrees)
    if expr.is_Mul:
        return prod(terms), sum(degrees)
    if expr.is_Pow and expr.exp.is_Rational:
        power = min(int(abs(expr.exp)), MAX_DEGREE + 1) or 1
        return comb(min(terms[0], MAX_TERMS + 1) + power - 1, power), max(degrees[0], 1) * power
    return max(terms), max(degrees)
