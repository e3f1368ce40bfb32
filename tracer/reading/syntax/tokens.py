"""From the text of one statement to its tokens."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedCharacters
from lark.lexer import LexerThread

from tracer.errors import InputError, Place
from tracer.reading.syntax.commands import MATRIX_OPEN
from tracer.reading.syntax.pieces import Piece
from tracer.reading.syntax.sentences import sentence_error

FUNCTIONS = ("sqrt", "exp", "log", "ln", "sin", "cos", "tan", "abs", "min", "max")
ARCS = ("arcsin", "arccos", "arctan", "asin", "acos", "atan")
MAX_NESTING = 50
NAME = r"[^\W\d_]\w*+(?:\{[\w,]+\})?"

_GREEK = "αβγδεζηθικλμνξρστυφχψω"
_SPELLED = {
    each: unicodedata.name(each).split()[-1].lower().replace("lamda", "lambda") for each in _GREEK + "π"
}
GREEK_NAMES = {_SPELLED[letter] for letter in _GREEK}
_NOT_OFFERED = ("cot", "sinh", "cosh", "tanh", "arctan", "atan", "floor", "ceil")
_MATRICES = "Write each row out, or give the data as the keys `c`, `A`, `b` and `Q`."
_MENDS = {
    "ᵀ": _MATRICES,
    "‖": "Write the norm out, as in sqrt(x^2 + y^2). For the Euclidean norm of x, it is enough to add x ∈ R^2.",
    "'": "Give the variable another name, such as x2 or u.",
    "∈": "After ∈, write an interval such as [0, 4], or R.",
    "%": "Write a percentage as a decimal, such as 0.05.",
    "…": "Write every term out.",
    "∞": "Leave an infinite bound out.",
}


@cache
def grammar() -> Lark:
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", start=["expression", "constraints", "marks"])


@dataclass(frozen=True)
class Statement:
    """The tokens of an objective or of constraints, with the line that they come from."""

    tokens: tuple[Token, ...]
    piece: Piece

    @property
    def place(self) -> Place:
        return self.piece.place

    def at(self, token: Token | None = None) -> Place:
        """The place of `token`, or of the end of the statement."""
        if token is not None:
            return self.piece.at(token.start_pos or 0)
        return self.piece[: self.tokens[-1].end_pos if self.tokens else None].at(len(self.piece.text))


def check_commands(piece: Piece) -> None:
    if found := re.search(r"\\(?:[A-Za-z]{1,40}|.?)", piece.text):
        mend = "If it is a macro of your course, paste its \\newcommand above the problem, or give that under `macros`."
        raise piece.error(f"cannot read the command `{found[0]}`", mend, found.start())


def scan(piece: Piece) -> Statement:
    check_commands(piece)
    statement, tokens, depth = Statement((), piece), [], 0
    try:
        for token in _arguments_apart(_bars_as_calls(_spelt_in(piece.text))):
            tokens.append(token)
            if (depth := depth + (token.type == "_OPEN") - (token.type == "_CLOSE")) > MAX_NESTING:
                cause = f"brackets are nested more than {MAX_NESTING} deep"
                raise InputError(cause, "Simplify the expression.", statement.at(token))
    except UnexpectedCharacters as error:
        if error.char == MATRIX_OPEN:
            cause = "a matrix cannot stand in the text of a problem"
            raise piece.error(cause, _MATRICES, error.pos_in_stream) from None
        if error.char in "'’:?!→." and (prose := sentence_error(piece)):
            raise prose from None
        mend = _MENDS.get(error.char, "Use numbers, names, + - * / ^, brackets, and <=, >= or =.")
        raise piece.error(f"cannot read the character `{error.char}`", mend, error.pos_in_stream) from None
    statement = replace(statement, tokens=tuple(_powers_after_calls(list(_bracketed_arguments(tokens)))))
    _check(statement)
    return statement


def _spelt_in(text: str) -> Iterator[Token]:
    # `Lark.lex` would build a new lexer for each line.
    for token in LexerThread.from_text(grammar().parser.lexer, text).lex(None):  # type: ignore[no-untyped-call]
        is_called = text.startswith("(", token.end_pos)
        if token == "piecewise" and is_called:
            yield token.update("PIECEWISE")
        elif token.type == "NAME" and re.fullmatch(r"log(?:_?[0-9]{1,2}|_\{[0-9]{1,2}\})", token):
            is_function = re.match(r" *[(\[{]| +\w", text[token.end_pos :][:9])
            yield token.update("FUNCTION" if is_function else "NAME", canonical_name(token))
        elif token in ARCS and text[token.end_pos :].lstrip().startswith("("):
            yield token.update("FUNCTION")
        elif token == "tan" and not re.match(r" *[(\[{^²³]| +\w", text[token.end_pos :][:9]):
            yield token  # With no argument it is the name of a variable.
        else:
            yield spelt(token)


def canonical_name(name: str) -> str:
    """x₁, x_1 and x_{1} are x1; x_{A} is x_A; x_{1,2} is x1_2; α is alpha."""
    name = unicodedata.normalize("NFKC", re.sub("(?=[ᵢⱼₖ])", "_", name))
    name = re.sub(r"_\{([\w,]+)\}$", lambda m: "_" + m[1].replace(",", "_"), name)
    name = re.sub(r"(?<=[^\W\d])_(?=\d+(?:_\d+)*$)", "", name)
    if re.fullmatch(f"[{_GREEK}π](?:\\d*|_\\w+)", name):
        return _SPELLED[name[0]] + name[1:]
    return name


def spelt(token: Token) -> Token:
    if token.type == "ROOT":
        index = {"∛": "3", "∜": "4"}.get(token, token[2:-1])
        return token.update("FUNCTION", "sqrt" if index in ("", "2") else f"root{index}")
    if token.type != "NAME":
        return token
    name = canonical_name(token)
    return token.update("FUNCTION" if name in FUNCTIONS else "PI" if name == "pi" else "NAME", name)


def _bars_as_calls(tokens: Iterable[Token]) -> Iterator[Token]:
    """A bar after an operand closes an absolute value, if one is open."""
    open_bars, last = 0, ""
    for token in tokens:
        if token.type != "BAR":
            yield token
        elif open_bars and last in ("NAME", "NUMBER", "PI", "_CLOSE", "SUPERSCRIPT", "VULGAR"):
            open_bars -= 1
            yield (token := token.update("_CLOSE", "|"))
        else:
            open_bars += 1
            yield from (token.update("FUNCTION", "abs"), token := token.update("_OPEN", "|"))
        last = token.type


def _bracketed_arguments(tokens: list[Token]) -> Iterator[Token]:
    """`ln x` and `√2` need no brackets, as long as nothing could belong to the argument."""
    kinds = ["", *(token.type for token in tokens), ""]
    for k, token in enumerate(tokens):
        is_argument = kinds[k] == "FUNCTION" and token.type in ("NAME", "NUMBER", "PI")
        if is_argument and kinds[k + 2] in ("", "PLUS", "MINUS", "RELATION", "COMMA", "_CLOSE", "FUNCTION"):
            yield from (token.update("_OPEN", "("), token, token.update("_CLOSE", ")"))
        else:
            yield token


def _powers_after_calls(tokens: list[Token]) -> Iterator[Token]:
    """sin^2(x) is sin(x)^2."""
    waiting: list[tuple[int, list[Token]]] = []
    position = depth = 0
    while position < len(tokens):
        token, position = tokens[position], position + 1
        yield token
        depth += (token.type == "_OPEN") - (token.type == "_CLOSE")
        if token.type == "_CLOSE" and waiting and waiting[-1][0] == depth:
            yield from waiting.pop()[1]
        elif token.type == "FUNCTION" and (
            power := re.match(r"(\^ [2-9]|\^ \( [2-9] \)|[²³]) ", " ".join(tokens[position : position + 5]))
        ):
            end = position + len(power[1].split())
            waiting.append((depth, tokens[position:end]))
            call = list(_bracketed_arguments([token, *tokens[end : end + 2]]))[1:]
            tokens, position = [*call, *tokens[end + 2 :]], 0


def _arguments_apart(tokens: Iterable[Token]) -> Iterator[Token]:
    """In max(0,1 - x) the comma parts two arguments, and is no decimal mark."""
    in_list, last = [False], ""
    for token in tokens:
        if token.type == "NUMBER" and "," in token and in_list[-1]:
            whole, part = token.split(",")
            yield from (token.update(value=whole), token.update("COMMA", ","), token.update(value=part))
        else:
            yield token
        if token.type == "_OPEN":
            in_list.append(last in ("min", "max", "piecewise"))
        elif token.type == "_CLOSE" and len(in_list) > 1:
            in_list.pop()
        last = token


def _check(statement: Statement) -> None:
    for token, following in zip(statement.tokens, (*statement.tokens[1:], None), strict=False):
        called = token.type == "NAME" and following is not None and following.type == "_OPEN"
        if token.type == "NUMBER" and re.fullmatch(r"[1-9]\d{0,2},\d{3}", token):
            cause = f"`{token}` can be read in two ways"
            mend = f"Write {token.replace(',', '')} or {token.replace(',', '.')}."
        elif called and token.lower() in (*_NOT_OFFERED, *FUNCTIONS):
            cause, mend = f"`{token}` is not a known function", f"The functions are {', '.join(FUNCTIONS)}."
        else:
            continue
        raise InputError(cause, mend, statement.at(token))
