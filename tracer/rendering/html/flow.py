"""Gathers the sentences and blocks that templates print one after another into paragraphs, lists and folds."""

import re

from markupsafe import Markup

from tracer.rendering.html.mathml import math_html, split_outside

_BLOCK = re.compile(r"<!--(\w+)-->(.*?)<!--/-->", re.DOTALL)


def block(content: Markup, kind: str = "block") -> Markup:
    """`kind` is block, item, stage (the title of a fold) or part (which ends a fold)."""
    return Markup(f"<!--{kind}-->{content}<!--/-->")


def flow(text: str) -> Markup:
    """A numbered stage is an iteration, and only the first of those starts unfolded."""
    parts, html, in_fold, in_list, iterations = _BLOCK.split(text), [], False, False, 0
    for words, kind, content in zip(parts[::3], [*parts[1::3], "part"], [*parts[2::3], ""], strict=True):
        if in_list and (kind != "item" or words.strip()):
            html.append("</ul>")
            in_list = False
        html += [f"<p>{words.strip()}</p>"] if words.strip() else []
        if in_fold and kind in ("stage", "part"):
            html.append("</details>")
            in_fold = False
        if kind == "stage":
            is_iteration = bool(re.search(r"\d$", content))
            iterations, in_fold = iterations + is_iteration, True
            html.append(
                f"<details{'' if is_iteration and iterations > 1 else ' open'}><summary>{content}</summary>"
            )
        elif kind == "item":
            html.append(f"{'' if in_list else '<ul>'}<li>{content}</li>")
            in_list = True
        else:
            iterations *= kind != "part"
            html.append(content)
    # The number of an answer opens its first paragraph.
    return Markup(re.sub(r"(<p><b>\d+\.</b>)</p>\n<p>", r"\1 ", "\n".join(filter(None, html))))


def formula_rows(latex: str) -> list[list[Markup]]:
    """Each row in one cell, or in two where it is aligned."""
    rows = [split_outside(row, "&") for row in split_outside(latex, "\\\\")]
    is_aligned = any(len(row) > 1 for row in rows)
    cells = ([row[0] if row[1:] else "", " ".join(row[1:] or row)] if is_aligned else row for row in rows)
    return [[math_html(cell, display=True) for cell in row] for row in cells]


def rules(columns: str) -> list[str]:
    """The class of each column of a LaTeX array."""
    return [f"{side}{' ruled' * bool(rule)}" for side, rule in re.findall(r"([lcr])(\|?)", columns)]
