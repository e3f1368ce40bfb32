"""Finds in the source the errors and notices that tracer can print, with {1}, {2} for what is filled in."""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path

from tracer.files import bundled, read_text

_GAP = "\0"
_PROSE = re.compile(r"[A-Za-z]{2}[,:.]? [A-Za-z`\0]|[`\0)][,:.]? \(?[a-z]{2}|\b[Aa] [a-z]{3}|^[A-Z][a-z]+ -")
_CODE = re.compile(r"\(\?|\\[bdswSW]\b|\w\|\w|\]\+|\[\^|^[<\\#*/]|'self'|^\| | \| ")
_MESSAGE_CALL = re.compile(r"(Input|Tool|Tex|Usage)Error|BadParameter|notices?|Option")
_OTHER_CALL = re.compile(
    r"Quantity|asked|option|argument|compile|event|tell|keep|step|split|add|startswith|endswith|echo|secho|counter"
    r"|(Value|Type|Assertion|Attribute|Runtime|Key|Arithmetic|NotImplemented)Error"
)
# In these, prose is mostly something else: the words that students write, or a sheet's own sentences.
_CALLS_ONLY = re.compile(
    r"(marking|exact|problem/(notation|plain|variant_rules)|trace/(hints|recorder)|rendering/(?!engine|typesetting|sheet_notices)"
    r"|reading/syntax/(commands|words)|reading/dollars|classroom/(quizzes|responses|roster_columns|documents/sources)"
    r"|reading/variants_table|methods/manual|cli/listings|web/preloaded)"
)


@cache
def patterns() -> list[str]:
    """Those of the source, then those of `others.txt`, which the source does not spell out."""
    root = Path(__file__).parents[1]
    found: list[str] = []
    for path in sorted(root.rglob("*.py")):
        source, wanted = read_text(path), not _CALLS_ONLY.match(path.relative_to(root).as_posix())
        if wanted or _MESSAGE_CALL.search(source):
            found += patterns_in(source, wanted=wanted)
    others = read_text(bundled("templates") / "translations" / "messages" / "others.txt").splitlines()
    return list(dict.fromkeys([*found, *(line for line in others if line and not line.startswith("#"))]))


def patterns_in(source: str, *, wanted: bool = True) -> Iterator[str]:
    """Unless `wanted`, only what is given to an error or a notice on the spot."""
    for text in _texts(ast.parse(source), {}, wanted):
        for line in re.sub(f"{_GAP}+", _GAP, text).splitlines():
            # The place in front of a message is translated by itself.
            line = line.strip().removeprefix(f"{_GAP}: ").removeprefix(". ")
            unquoted = re.sub("`[^`]*`", "``", line)
            if _PROSE.search(unquoted) and not _CODE.search(unquoted):
                first, *others = line.split(_GAP)
                yield first + "".join(f"{{{k}}}{other}" for k, other in enumerate(others, 1))


def _texts(node: ast.AST, names: dict[str, ast.expr], wanted: bool) -> Iterator[str]:
    if isinstance(node, ast.Assert | ast.Compare) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    ):
        return
    if isinstance(node, ast.FunctionDef):
        names = _fragments(node)
    elif isinstance(node, ast.Assign) and any(node.value is value for value in names.values()):
        yield from _in_gaps(node.value, names, wanted)
        return
    elif isinstance(node, ast.Call):
        called = _called(node.func)
        wanted = bool(_MESSAGE_CALL.fullmatch(called) or (wanted and not _OTHER_CALL.fullmatch(called)))
    elif isinstance(node, ast.expr) and (spellings := _spellings(node, names)) != [_GAP]:
        yield from spellings if wanted else ()
        yield from _in_gaps(node, names, wanted)
        return
    for child in ast.iter_child_nodes(node):
        yield from _texts(child, names, wanted)


def _called(function: ast.expr) -> str:
    match function:
        case ast.Attribute(receiver, "append"):
            return _called(receiver)
        case ast.Attribute(_, name) | ast.Name(name):
            return name.lstrip("_")
    return ""


def _in_gaps(node: ast.expr, names: dict[str, ast.expr], wanted: bool) -> Iterator[str]:
    for part in _parts(node):
        is_gap = _spellings(part, names) == [_GAP]
        yield from _texts(part, names, wanted) if is_gap else _in_gaps(part, names, wanted)


def _parts(node: ast.expr) -> list[ast.expr]:
    match node:
        case ast.JoinedStr(values):
            return values
        case ast.FormattedValue(value):
            return [value]
        case ast.IfExp(_, first, second) | ast.BinOp(first, ast.Add(), second):
            return [first, second]
        case ast.BinOp(ast.Constant(str()) | ast.JoinedStr() as text, ast.Mult()):
            return [text]
    return []


def _spellings(node: ast.expr, names: dict[str, ast.expr]) -> list[str]:
    """Each text that the expression can give, so that a sentence is translated whole."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [node.value]
    if isinstance(node, ast.Name) and node.id in names:
        return _spellings(names[node.id], {})
    if not (parts := [_spellings(part, names) for part in _parts(node)]):
        return [_GAP]
    if isinstance(node, ast.IfExp):
        found = [*parts[0], *parts[1]]
    elif isinstance(node, ast.BinOp) and len(parts) == 1:
        found = ["", *parts[0]]  # Words times a condition.
    else:
        found = ["".join(each) for each in product(*parts)]
    return list(dict.fromkeys(found)) if any(text.strip(_GAP) for text in found) else [_GAP]


def _fragments(function: ast.FunctionDef) -> dict[str, ast.expr]:
    """The local names that are given words once."""
    nodes = list(ast.walk(function))
    if not any(isinstance(node, ast.JoinedStr) for node in nodes):
        return {}
    stores = Counter(n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store))
    stores.update(n.arg for n in nodes if isinstance(n, ast.arg))
    return {
        target.id: node.value
        for node in nodes
        if isinstance(node, ast.Assign)
        and isinstance(target := node.targets[0], ast.Name)
        and stores[target.id] == 1
        and re.search("[a-z]{2}", "".join(_spellings(node.value, {})))
    }
