"""From lines of text to tokens, settling what a grammar cannot: `xy`, `2e3`, `1,000`."""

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
_NOT_OFFERED = ("tan", "cot", "sinh", "cosh", "tanh", "arctan", "atan", "floor", "ceil")


@cache
def grammar() -> Lark:
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", lexer="basic", start=["expression", "constraints"])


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
    try:
        statement = Statement(tuple(_arguments_apart(map(_spelt, grammar().lex(text)))), place, indent)
    except UnexpectedCharacters as error:
        raise InputError(
            f"cannot read the character `{error.char}`",
            "Use numbers, names, + - * / ^, round brackets, abs(x) for |x|, and <=, >= or =.",
            replace(place, column=indent + error.column),
        ) from None
    _check(statement)
    return statement


def canonical_name(name: str) -> str:
    """x₁, x_1 and x_{1} are x1; α is alpha."""
    name = re.sub(r"(?<=\D)_\{?(\d+)\}?$", r"\1", unicodedata.normalize("NFKC", name))
    if re.fullmatch(f"[{_GREEK}π]\\d*", name):
        letter = unicodedata.name(name[0]).split()[-1].lower().replace("lamda", "lambda")
        return letter + name[1:]
    return name


def _spelt(token: Token) -> Token:
    if token.type != "NAME":
        return token
    name = canonical_name(token)
    return token.update("FUNCTION" if name in FUNCTIONS else "PI" if name == "pi" else "NAME", name)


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
    depth = 0
    for token, following in zip(statement.tokens, (*statement.tokens[1:], None), strict=False):
        depth += (token.type == "_OPEN") - (token.type == "_CLOSE")
        called = token.type == "NAME" and following is not None and following.type == "_OPEN"
        if depth > MAX_NESTING:
            cause, mend = f"brackets are nested more than {MAX_NESTING} deep", "Simplify the expression."
        elif token.type == "RELATION" and token in ("<", ">"):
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


def disambiguate(
    statements: list[Statement], notices: list[str], known: Iterable[str] = ()
) -> list[Statement]:
    """Give each doubtful spelling the reading that the rest of the problem supports."""
    names = {
        str(token)
        for statement in statements
        for before, token in zip((None, *statement.tokens), statement.tokens, strict=False)
        if token.type == "NAME" and not (_touches(before, token) and re.fullmatch(r"[eE]\d*", token))
    }
    return [
        replace(statement, tokens=tuple(_reread(statement, {*names, *known}, notices)))
        for statement in statements
    ]


def _touches(before: Token | None, token: Token) -> bool:
    return before is not None and before.type == "NUMBER" and before.end_pos == token.start_pos


def _reread(statement: Statement, names: set[str], notices: list[str]) -> Iterator[Token]:
    tokens = list(statement.tokens)
    while tokens:
        token = tokens.pop(0)
        where = statement.at(token)
        if token.type == "NUMBER" and (count := _exponent_length(token, tokens, names)):
            spelling = token + "".join(tokens[:count])
            notices.append(f"{where}: `{spelling}` is read as a power of ten, not as a variable.")
            token = Token("NUMBER", spelling, token.start_pos, end_pos=tokens[count - 1].end_pos)
            del tokens[:count]
        elif token.type == "NAME" and (factors := _factors(token, names)):
            notices.append(f"{where}: `{token}` is read as the product {'*'.join(factors)}.")
            yield from (_spelt(token.update(value=factor)) for factor in factors)
            continue
        elif token.type == "OVER" and len(tokens) > 1 and tokens[1].type in ("NAME", "_OPEN", "PI"):
            if tokens[0].type in ("NUMBER", "NAME") and tokens[0].end_pos == tokens[1].start_pos:
                notices.append(f"{where}: only `{tokens[0]}` is read as the divisor, not what follows it.")
        elif token == "e" and tokens and tokens[0].type == "_POWER" and tokens[1:2] != ["2"]:
            notices.append(f"{where}: `e` is a variable here. Write exp(...) for the exponential.")
        yield token


def _exponent_length(number: Token, after: list[Token], names: set[str]) -> int:
    """How many tokens after `number` spell an exponent, as in 2e3 or 2e-3."""
    if not after or not _touches(number, after[0]) or after[0] in names:
        return 0
    if re.fullmatch(r"[eE]\d+", after[0]):
        return 1
    signed = after[:3]
    joined = all(a.end_pos == b.start_pos for a, b in zip(signed, signed[1:], strict=False))  # noqa: RUF007
    return 3 if joined and re.fullmatch(r"[eE][-+]\d+", "".join(signed)) else 0


def _factors(name: str, names: set[str]) -> list[str]:
    """`xy` beside `x` and `y`, or `xlog` beside `x`, split into its factors."""
    parts = re.findall(rf"{'|'.join(FUNCTIONS)}|pi|\D\d*", name)
    known = {*names, *FUNCTIONS, "pi"}
    return parts if len(parts) > 1 and all(part in known for part in parts) else []
