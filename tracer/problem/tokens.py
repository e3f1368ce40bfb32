"""From the text of one statement to its tokens."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedCharacters

from tracer.errors import InputError, Place

FUNCTIONS = ("sqrt", "exp", "log", "ln", "sin", "cos", "abs", "min", "max")
MAX_NESTING = 50

_GREEK = "αβγδεζηθικλμνξρστυφχψω"
GREEK_NAMES = {unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda") for letter in _GREEK}
_NOT_OFFERED = ("tan", "cot", "sinh", "cosh", "tanh", "arctan", "atan", "floor", "ceil")
_MENDS = {
    "\\": "Write sums out term by term, and give matrices as `A`, `b`, `c` and `Q`.",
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
    place: Place
    indent: int = 0

    def at(self, token: Token | None = None) -> Place:
        """The place of `token`, or of the end of the statement."""
        if token is None:
            offset = self.tokens[-1].end_pos if self.tokens else len(self.place.text) - self.indent
        else:
            offset = token.start_pos
        return replace(self.place, column=self.indent + (offset or 0) + 1)


def scan(text: str, place: Place, indent: int = 0) -> Statement:
    """`text` stands `indent` characters into the line of `place`."""
    statement, tokens, depth = Statement((), place, indent), [], 0
    try:
        for token in _arguments_apart(_bars_as_calls(map(spelt, grammar().lex(text)))):
            tokens.append(token)
            if (depth := depth + (token.type == "_OPEN") - (token.type == "_CLOSE")) > MAX_NESTING:
                cause = f"brackets are nested more than {MAX_NESTING} deep"
                raise InputError(cause, "Simplify the expression.", statement.at(token))
    except UnexpectedCharacters as error:
        word = re.match(r"\\[A-Za-z]{1,20}|.", text[error.column - 1 :], re.DOTALL)
        raise InputError(
            f"cannot read {'the character' if error.char != chr(92) else 'the command'} `{word[0] if word else ''}`",
            _MENDS.get(error.char, "Use numbers, names, + - * / ^, brackets, and <=, >= or =."),
            replace(place, column=indent + error.column),
        ) from None
    statement = replace(statement, tokens=tuple(_bracketed_arguments(tokens)))
    _check(statement)
    return statement


def canonical_name(name: str) -> str:
    """x₁, x_1 and x_{1} are x1; α is alpha."""
    name = re.sub(
        r"(?<=\D)_\{?(\d+)\}?$", r"\1", unicodedata.normalize("NFKC", re.sub("(?=[ᵢⱼₖ])", "_", name))
    )
    name = re.sub(r"(?<=[^\W\d])_(?=\d)", "", name)
    if re.fullmatch(f"[{_GREEK}π]\\d*", name):
        letter = unicodedata.name(name[0]).split()[-1].lower().replace("lamda", "lambda")
        return letter + name[1:]
    return name


def spelt(token: Token) -> Token:
    if token.type == "ROOT":
        return token.update("FUNCTION", "sqrt")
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
            in_list.append(last in ("min", "max"))
        elif token.type == "_CLOSE" and len(in_list) > 1:
            in_list.pop()
        last = token


def _check(statement: Statement) -> None:
    for token, following in zip(statement.tokens, (*statement.tokens[1:], None), strict=False):
        called = token.type == "NAME" and following is not None and following.type == "_OPEN"
        if token.type == "RELATION" and token in ("<", ">"):
            cause = f"a strict inequality `{token}` may leave the problem with no optimum"
            mend = f"Write `{token}=` instead."
        elif token.type == "NUMBER" and re.fullmatch(r"[1-9]\d{0,2},\d{3}", token):
            cause = f"`{token}` can be read in two ways"
            mend = f"Write {token.replace(',', '')} or {token.replace(',', '.')}."
        elif called and token.lower() in (*_NOT_OFFERED, *FUNCTIONS, "log2", "log10"):
            cause, mend = f"`{token}` is not a known function", f"The functions are {', '.join(FUNCTIONS)}."
        else:
            continue
        raise InputError(cause, mend, statement.at(token))
