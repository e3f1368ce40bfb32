"""Takes apart the symbol before an equals sign: its stem, its index, its star and its argument."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from tracer.marking.answers.spellings import folded

_INDEXED = re.compile(r"(.+?)[_^ ]*[({]*(?:([0-9]{1,3})|(?<=[_^({xdgtP])[kni] ?(\+ ?1)?)[)}]*")


@dataclass(frozen=True)
class Label:
    """`index` is that of an iteration. With `is_next`, the index is k + 1."""

    stem: str = ""
    index: int | None = None
    is_next: bool = False
    is_starred: bool = False
    argument: str = ""


@lru_cache(maxsize=8192)
def label_of(name: str) -> Label:
    """`∇f(x^(2))` is ∇f at index 2. A formula has no stem."""
    name = re.sub(
        "(?<!∇)(?<!∇ )[⁰¹²³⁴-⁹]+",
        lambda m: f"^{unicodedata.normalize('NFKC', m[0])}",
        name.replace("⁻¹", "inv").replace("⁽", "(").replace("⁾", ")"),
    )
    name = (
        re.sub(r"\^ ?[({]?-1[)}]?", "inv", unicodedata.normalize("NFD", name))
        .replace(" ", "")
        .replace("∇^2", "∇²")
        .replace("∇^(2)", "∇²")
    )
    if re.fullmatch(r"[xPu][\w^(){}']*[-+][^=]+", name) and not re.fullmatch(
        r"\w+?[_^({]+[kni][-+]1[)}]*", name
    ):
        return Label("xnew") if re.search("[a-wα-ω∇]", name[1:]) else Label()
    call = re.fullmatch(r"([^()]*[^()_^])\((?![0-9]{1,3}\)$|[kni](?:\+1)?\)$)(.*)\)", name)
    head, argument = (call[1], call[2]) if call else (name, "")
    is_starred, head = bool(re.search(r"\*|opt|star", head + argument[-1:])), head.replace("\u0304", "bar")
    indexed = _INDEXED.fullmatch(re.sub(r"\^?\*|\u0302", "", head)) or None
    stem = indexed[1] if indexed else re.sub(r"\^?\*|\u0302", "", head)
    inner = indexed or (
        _INDEXED.fullmatch(argument) if argument[:1].isalpha() and "," not in argument else None
    )
    if re.search(r"[-+|‖·/,]|.∇|\^[Tt]", stem) and not re.fullmatch("d[a-z]/d[a-z]", stem):
        return Label(argument=argument)
    index = int(inner[2]) if inner and inner[2] else None
    return Label(
        re.sub("opt$|star$", "", folded(stem)), index, bool(inner and inner[3]), is_starred, argument
    )
