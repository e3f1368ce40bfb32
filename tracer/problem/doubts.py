"""Spellings that can be read in two ways. Each gets the expected reading with a notice, or is refused."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from lark import Token

from tracer.errors import InputError
from tracer.problem.tokens import FUNCTIONS, GREEK_NAMES, Statement, spelt

_OPERANDS = ("NAME", "NUMBER", "VULGAR", "PI", "FUNCTION", "_OPEN")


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
    names.update(known)
    return [replace(statement, tokens=tuple(_reread(statement, names, notices))) for statement in statements]


def _touches(before: Token | None, token: Token) -> bool:
    return before is not None and before.type == "NUMBER" and before.end_pos == token.start_pos


def _reread(statement: Statement, names: set[str], notices: list[str]) -> Iterator[Token]:
    position = 0
    while position < len(statement.tokens):
        token, position = statement.tokens[position], position + 1
        tokens, where = list(statement.tokens[position : position + 3]), partial(statement.at, token)
        if token.type == "NUMBER" and (count := _exponent_length(token, tokens, names)):
            spelling = token + "".join(tokens[:count])
            notices.append(f"{where()}: `{spelling}` is read as a power of ten, not as a variable.")
            token = Token("NUMBER", spelling, token.start_pos, end_pos=tokens[count - 1].end_pos)
            position += count
        elif token.type == "NAME" and (factors := _factors(token, names)):
            notices.append(f"{where()}: `{token}` is read as the product {'*'.join(factors)}.")
            yield from (spelt(token.update(value=factor)) for factor in factors)
            continue
        elif token.type == "OVER" and len(tokens) > 1 and tokens[1].type in ("NAME", "_OPEN", "PI"):
            if tokens[0].type in ("NUMBER", "NAME") and tokens[0].end_pos == tokens[1].start_pos:
                notices.append(f"{where()}: only `{tokens[0]}` is read as the divisor, not what follows it.")
        elif token.type == "_POWER" and tokens[:2] == ["1", "/"]:
            notices.append(f"{where()}: the exponent is read as 1. Write ^(1/2) for a root.")
        elif token == "e" and tokens and tokens[0].type == "_POWER" and tokens[1:2] != ["2"]:
            notices.append(f"{where()}: `e` is a variable here. Write exp(...) for the exponential.")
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
    is_known = (part in names or part in (*FUNCTIONS, "pi") for part in parts)
    return parts if len(parts) > 1 and (all(is_known) or name in ("xy", "xz", "yz", "xyz")) else []


def _is_word(token: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]{3,}", token)) and token not in GREEK_NAMES


def with_indices(statement: Statement, notices: list[str]) -> Statement:
    """`x(1)` and `x[1]` are x1."""
    tokens: list[Token] = []
    for token in statement.tokens:
        tokens.append(token)
        if token.type == "_CLOSE" and [each.type for each in tokens[-4:]] == [
            "NAME",
            "_OPEN",
            "NUMBER",
            "_CLOSE",
        ]:
            name, bracket, index, _ = tokens[-4:]
            if index.isdigit() and name.isalpha() and name.end_pos == bracket.start_pos:
                notices.append(
                    f"{statement.at(name)}: `{name}{bracket}{index}{token}` is read as {name}{index}."
                )
                tokens[-4:] = [Token("NAME", name + index, name.start_pos, end_pos=token.end_pos)]
    return replace(statement, tokens=tuple(tokens))


def apart(statement: Statement) -> Iterator[Statement]:
    """In `x >= 0  y >= 0` a new constraint begins after the number. It is no factor of what follows."""
    tokens, first = statement.tokens, 0
    relations = [k for k, token in enumerate(tokens) if token.type == "RELATION"]
    for k in relations[:-1]:
        end = k + 1 + (tokens[k + 1].type == "MINUS")
        if tokens[end].type != "NUMBER" or not any(each.type == "NAME" for each in tokens[first:k]):
            continue
        end += 2 * ([each.type for each in tokens[end + 1 : end + 3]] == ["OVER", "NUMBER"])
        number, following = tokens[end], tokens[end + 1]
        gap, is_operand = (following.start_pos or 0) - (number.end_pos or 0), following.type in _OPERANDS
        if (gap > 1 and (is_operand or following.type == "MINUS")) or (
            gap and (following.type == "NUMBER" or (is_operand and number == "0"))
        ):
            yield replace(statement, tokens=tokens[first : end + 1])
            first = end + 1
        elif (gap and is_operand) or ("," in number and (is_operand or following.type == "RELATION")):
            cause = f"it is not clear whether a new constraint begins at `{number}`"
            raise InputError(
                cause, "Part constraints with `;`, or write a product with `*`.", statement.at(number)
            )
    yield replace(statement, tokens=tokens[first:])


def check_names(statements: Sequence[Statement], known: Iterable[str], notices: list[str]) -> None:
    uses = [(token, each) for each in statements for token in each.tokens if token.type == "NAME"]
    counts = Counter(str(token) for token, _ in uses) + Counter(2 * list(known))
    spellings: dict[str, str] = {}
    for token, statement in {str(token): (token, each) for token, each in reversed(uses)}.values():
        twin = spellings.setdefault(token.lower(), str(token))
        if twin != token and len(token) > 1 and token.lower() not in GREEK_NAMES:
            raise InputError(
                f"`{token}` and `{twin}` differ only by their capitals",
                "Use one spelling, or names that differ more.",
                statement.at(token),
            )
        if twin != token:
            notices.append(f"{statement.at(token)}: `{token}` and `{twin}` are read as two variables.")
        if len(token) == 2 and token.isalpha() and any(letter in counts for letter in token):
            notices.append(
                f"{statement.at(token)}: `{token}` is read as one variable. Write {token[0]}*{token[1]} for a product."
            )
    for statement in statements:
        _check_words(statement, counts)
    _check_thousands(statements)


def _check_words(statement: Statement, counts: Counter[str]) -> None:
    """A unit or a remark would otherwise become a factor."""
    tokens = statement.tokens
    for k, token in enumerate(tokens):
        if token.type != "NAME" or counts[token] > 1:
            continue
        before, after = (tokens[j].type if 0 <= j < len(tokens) else "" for j in (k - 1, k + 1))
        is_unit = before == "NUMBER" and after in ("", "COMMA") and k > 1 and tokens[k - 2].type == "RELATION"
        is_spaced = k > 0 and tokens[k - 1].end_pos != token.start_pos
        if after == "_OPEN" and (_is_word(token) or re.fullmatch("[fgh][0-9]*", token)):
            cause, mend = (
                f"`{token}` is not a known function",
                f"Write its formula, or {token}*(...) for a product.",
            )
        elif (is_unit and is_spaced) or (_is_word(token) and "NAME" in (before, after)):
            cause = f"`{token}` stands nowhere else, and looks like a unit or a remark"
            mend = f"Put it after a #, or write *{token} if it is a variable."
        else:
            continue
        raise InputError(cause, mend, statement.at(token))


def _check_thousands(statements: Sequence[Statement]) -> None:
    numbers = [(token, each) for each in statements for token in each.tokens if token.type == "NUMBER"]
    for token, statement in numbers if any("," in token for token, _ in numbers) else ():
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", token):
            cause = f"beside decimal commas, `{token}` can be read in two ways"
            raise InputError(
                cause, f"Write {token.replace('.', '')}, or use points for all decimals.", statement.at(token)
            )
