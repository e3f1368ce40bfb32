"""Takes apart a value that stands for several."""

import re

from tracer.marking.claims.values import unwrapped
from tracer.reading.syntax.pieces import outside_brackets

MOST_SIGNS = 4


def members(text: str) -> list[str]:
    """Those of a tuple, as typed."""
    inner = unwrapped(text.strip())
    if inner is None:
        return [text.strip()]
    outer = list(outside_brackets(inner))
    mark = ";" if any(inner[k] == ";" for k in outer) else ","
    cuts = [k for k in outer if inner[k] == mark]
    parts = [inner[a + 1 : b].strip() for a, b in zip([-1, *cuts], [*cuts, len(inner)], strict=True)]
    return inner.split() if len(parts) == 1 and re.fullmatch(r"[-0-9./ ]+", inner) else parts


def signed(text: str) -> list[str]:
    """With each choice for each ±."""
    head, mark, tail = text.partition("±")
    if not mark or text.count("±") > MOST_SIGNS:
        return [text]
    plus = "+" if re.search(r"[\w)] *$", head) else ""
    return [head + side + rest for side in (plus, "-") for rest in signed(tail)]
