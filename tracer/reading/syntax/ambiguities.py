"""Spellings that can be read in two ways. Each gets the expected reading with a notice, or is refused."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from lark import Token

from tracer.errors import InputError
from tracer.reading.syntax.sentences import sentence_error
from tracer.reading.syntax.tokens import FUNCTIONS, GREEK_NAMES, Statement, spelt

_OPERANDS = ("NAME", "NUMBER", "VULGAR", "PI", "FUNCTION", "_OPEN")
_UNITS = ("h", "hr", "hrs", "kg", "km", "cm", "ml", "mg", "lb", "lbs", "ft", "ha")
_ENDS = ("NAME", "NUMBER", "VULGAR", "PI", "SUPERSCRIPT", "_CLOSE")


def disambiguate(
    statements: list[Statement], notices: list[str], known: Collection[str] = (), declared: Iterable[str] = ()
) -> list[Statement]:
    """Give each doubtful spelling the reading that the rest of the problem supports."""
    names = {
        str(token)
        for statement in statements
        for before, token in zip((None, *statement.tokens), statement.tokens, strict=False)
        if token.type == "NAME" and not (_touches(before, token) and re.fullmatch(r"[eE]\d*", token))
    }
    names.update(known, declared)
    statements = _with_two_part_names(statements, notices)
    statements = [replace(each, tokens=tuple(_reread(each, names, notices))) for each in statements]
    return statements if "e" in known else _with_exponentials(statements, notices)


def _with_exponentials(statements: list[Statement], notices: list[str]) -> list[Statement]:
    """An e that stands only under exponents that hold a variable is the number e."""
    uses = [(each, k) for each in statements for k, token in enumerate(each.tokens) if token == "e"]
    exponents = [_exponent(each.tokens, k + 1) for each, k in uses]
    holds = [any(token.type == "NAME" for token in exponent) for exponent in exponents]
    if all(holds):
        return [
            replace(each, tokens=tuple(t.update("PI") if t == "e" else t for t in each.tokens))
            if uses
            else each
            for each in statements
        ]
    for (statement, k), exponent, has_variable in zip(uses, exponents, holds, strict=True):
        tokens, where = statement.tokens, statement.at(statement.tokens[k])
        after = tokens[k + 2 + len(exponent) :][:1]
        if all(exponents) and after and after[0].type == "NAME" and _touches(exponent[-1], after[0]):
            cause = f"only `{''.join(exponent)}` would be the exponent of `e`"
            raise InputError(cause, f"Write exp({''.join(exponent)}{after[0]}) for the exponential.", where)
        if has_variable or (all(exponents) and "".join(exponent).strip("()") != "2"):
            notices.append(f"{where}: `e` is a variable here. Write exp(...) for the exponential.")
    return statements


def _exponent(tokens: Sequence[Token], position: int) -> Sequence[Token]:
    if position >= len(tokens) or tokens[position].type != "_POWER":
        return ()
    depth = 0
    for end in range(position + 1, len(tokens)):
        depth += (tokens[end].type == "_OPEN") - (tokens[end].type == "_CLOSE")
        if depth <= 0 and tokens[end].type not in ("PLUS", "MINUS", "FUNCTION"):
            return tokens[position + 1 : end + 1]
    return ()


def _with_two_part_names(statements: list[Statement], notices: list[str]) -> list[Statement]:
    """`x1A` is one name, if neither x1 nor A ever stands without such a partner."""

    def is_pair(head: Token, tail: Token) -> bool:
        is_touching = head.type == tail.type == "NAME" and head.end_pos == tail.start_pos
        return is_touching and head[-1].isdigit() and len(tail) == 1

    pairs = [pair for each in statements for pair in pairwise(each.tokens) if is_pair(*pair)]
    parts = Counter(str(token) for pair in pairs for token in pair)
    if len(set(pairs)) < 2 or parts != Counter(
        str(t) for each in statements for t in each.tokens if t in parts
    ):
        return statements
    head, tail = pairs[0]
    notices.append(f"{statements[0].place}: names such as `{head}{tail}` are read as one variable.")
    joined = []
    for each in statements:
        tokens: list[Token] = []
        for token in each.tokens:
            if tokens and is_pair(tokens[-1], token):
                head = tokens.pop()
                name = re.sub(r"(?=[0-9]+$)", "_", head, count=1) + token
                token = Token("NAME", name, head.start_pos, end_pos=token.end_pos)
            tokens.append(token)
        joined.append(replace(each, tokens=tuple(tokens)))
    return joined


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
        elif token.type == "NAME" and (factors := _factors(token, names, is_base=tokens[:1] == ["^"])):
            notices.append(f"{where()}: `{token}` is read as the product {'*'.join(factors)}.")
            yield from (spelt(token.update(value=factor)) for factor in factors)
            continue
        elif token.type == "OVER" and len(tokens) > 1 and tokens[1].type in ("NAME", "_OPEN", "PI"):
            if tokens[0].type in ("NUMBER", "NAME") and tokens[0].end_pos == tokens[1].start_pos:
                notices.append(f"{where()}: only `{tokens[0]}` is read as the divisor, not what follows it.")
        elif token.type == "_POWER" and tokens[:2] == ["1", "/"]:
            notices.append(f"{where()}: the exponent is read as 1. Write ^(1/2) for a root.")
        elif token.type == "_POWER" and (name := _transposed(statement.tokens[position - 2 : position + 4])):
            mend = f"Write each row out, or give the data as the keys `c`, `A`, `b` and `Q`. For a power, write ({name})^..."
            raise InputError(
                f"`{name}^{'T' if 'T' in tokens else 't'}` looks like a transposed vector", mend, where()
            )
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


def _transposed(tokens: Sequence[Token]) -> str:
    """The c of c^T x."""
    found = re.match(
        r"([A-Za-z]) \^ (?:[Tt]|\( [Tt] \)) [A-Za-z]|([A-Za-z]) \^ [Tt][A-Za-z]", " ".join(tokens)
    )
    return (found[1] or found[2]).replace("e", "") if found else ""


def _factors(name: str, names: set[str], *, is_base: bool) -> list[str]:
    """`xy` beside `x` and `y`, `xlog` beside `x`, or the `xe` of xe^x, split into its factors."""
    parts = re.findall(rf"{'|'.join(FUNCTIONS)}|pi|\D\d*", name)
    if re.fullmatch(r"[^\W\d_]_[^\W_]{2,3}|[^\W\d_]{2}_\w", name):
        parts = re.findall(r"\w_\w|\w\d*", name)
    known = {*FUNCTIONS, "pi", *"e" * (is_base and name.endswith("e"))}
    is_known = (part in names or part in known for part in parts)
    is_plain = re.fullmatch(r"x?y?z?e?", name) and "e" not in set(name) - known
    return parts if len(parts) > 1 and (all(is_known) or is_plain) else []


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
    tokens, first, depth, relations = statement.tokens, 0, 0, []
    for k, token in enumerate(tokens):
        depth += (token.type == "_OPEN") - (token.type == "_CLOSE")
        relations += [k] * (token.type == "RELATION" and depth == 0)
    for k, following in pairwise(relations):
        if any(each.type == "NAME" for each in tokens[first:k]):
            end = _after_a_number(statement, k) or _after_a_gap(tokens, k, following)
            if end:
                yield replace(statement, tokens=tokens[first:end])
                first = end
    yield replace(statement, tokens=tokens[first:])


def _gap(before: Token, after: Token) -> int:
    return (after.start_pos or 0) - (before.end_pos or 0)


def _after_a_number(statement: Statement, relation: int) -> int | None:
    tokens = statement.tokens
    end = relation + 1 + (tokens[relation + 1].type == "MINUS")
    if tokens[end].type != "NUMBER":
        return None
    end += 2 * ([each.type for each in tokens[end + 1 : end + 3]] == ["OVER", "NUMBER"])
    number, following = tokens[end], tokens[end + 1]
    gap, is_operand = _gap(number, following), following.type in _OPERANDS
    if (gap > 1 and (is_operand or following.type == "MINUS")) or (
        gap and (following.type == "NUMBER" or (is_operand and number == "0"))
    ):
        return end + 1
    if (gap and is_operand) or ("," in number and (is_operand or following.type == "RELATION")):
        cause = f"it is not clear whether a new constraint begins at `{number}`"
        raise InputError(
            cause, "Part constraints with `;`, or write a product with `*`.", statement.at(number)
        )
    return None


def _after_a_gap(tokens: Sequence[Token], relation: int, following: int) -> int | None:
    is_wide = (
        k
        for k in range(relation + 2, following)
        if tokens[k - 1].type in _ENDS and tokens[k].type in _OPERANDS and _gap(tokens[k - 1], tokens[k]) > 1
    )
    return next(is_wide, None)


def with_lists(statement: Statement) -> Statement:
    """Bare variables in separate cells are a list. Nothing else is multiplied across such a gap."""
    tokens = list(statement.tokens)
    count = next((k for k, token in enumerate(tokens) if token.type not in ("NAME", "COMMA")), 0)
    is_bound = count and tokens[count].type == "RELATION" and all(t.type != "NAME" for t in tokens[count:])
    for k in reversed(range(1, len(tokens))):
        before, token = tokens[k - 1], tokens[k]
        if before.type == token.type == "NAME" and _gap(before, token) > 1:
            if not is_bound:
                cause = f"`{before}` and `{token}` stand apart, with no sign between them"
                raise InputError(cause, "Put +, -, * or a comma there.", statement.at(token))
            tokens.insert(k, token.update("COMMA", ","))
    return replace(statement, tokens=tuple(tokens))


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
    units = Counter(
        str(t) for each in statements for k, t in enumerate(each.tokens) if _is_like_a_unit(each.tokens, k)
    )
    for statement in statements:
        _check_words(statement, counts, {name for name, count in units.items() if count == counts[name]})
    _check_thousands(statements)


def _is_like_a_unit(tokens: Sequence[Token], k: int) -> bool:
    kinds = [tokens[j].type if 0 <= j < len(tokens) else "COMMA" for j in range(k - 2, k + 2)]
    return kinds == ["RELATION", "NUMBER", "NAME", "COMMA"] and (
        _gap(*tokens[k - 1 : k + 1]) > 0 or tokens[k] in _UNITS
    )


def _check_words(statement: Statement, counts: Counter[str], units: set[str]) -> None:
    """A unit, a remark or a function with no formula would otherwise become a factor."""
    tokens = statement.tokens
    for k, token in enumerate(tokens):
        if token.type != "NAME" or (counts[token] > 1 and token not in units):
            continue
        before, *after = (
            tokens[j].type if 0 <= j < len(tokens) else "" for j in (k - 1, k + 1, k + 2, k + 3)
        )
        is_applied = after[1:] in (["NAME", "_CLOSE"], ["NAME", "COMMA"]) and not _gap(token, tokens[k + 1])
        if after[0] == "_OPEN" and (_is_word(token) or is_applied or re.fullmatch("[fgh][0-9]*", token)):
            cause = f"`{token}` is not a known function"
            mend = f"Write its formula, or {token}*(...) for a product."
        elif token in units or (_is_word(token) and "NAME" in (before, after[0])):
            cause = f"`{token}` stands nowhere else, and looks like a unit or a remark"
            mend = f"Put it after a #, or write *{token} if it is a variable."
        else:
            continue
        raise sentence_error(statement.piece) or InputError(cause, mend, statement.at(token))


def _check_thousands(statements: Sequence[Statement]) -> None:
    numbers = [(token, each) for each in statements for token in each.tokens if token.type == "NUMBER"]
    for token, statement in numbers if any("," in token for token, _ in numbers) else ():
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", token):
            cause = f"beside decimal commas, `{token}` can be read in two ways"
            raise InputError(
                cause, f"Write {token.replace('.', '')}, or use points for all decimals.", statement.at(token)
            )
