"""The names of variables and constraints: their order, their families, and the labels that are kept."""

import re
from collections.abc import Collection
from functools import lru_cache


@lru_cache(maxsize=4096)
def natural_order(name: str) -> tuple[tuple[str, int], ...]:
    """x2 before x10."""
    return tuple((word, int(digits or -1)) for word, digits in re.findall(r"(\D*)(\d*)", name))


def constraint_name(label: str) -> str:
    """A label is kept if it is words that every sheet can print, and not just a number such as c1."""
    label = " ".join(label.replace("_", " ").split())
    is_printable = re.fullmatch(r"[A-Za-zÀ-ÖØ-öø-ž][0-9A-Za-zÀ-ÖØ-öø-ž '’-]{0,39}", label)
    is_number = re.fullmatch(r"(?i)(?:[a-z]|eq|con|row|constraint|contrainte) ?[0-9]+|[ivx]+|[a-z]", label)
    return label if is_printable and not is_number else ""


def members_of(family: str, names: Collection[str]) -> list[str]:
    """Those of x are x1, x_A, xB and the like. x10 is no member of x1."""
    member = re.compile(rf"{re.escape(family)}(?<!\d)(?:[\d_]\w*{'|[A-Z][0-9]?' * family.islower()})")
    return sorted(filter(member.fullmatch, names), key=natural_order)
