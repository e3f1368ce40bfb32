"""From the LaTeX that the templates write to HTML text and MathML."""

import re
from collections.abc import Iterator
from functools import lru_cache
from html import unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

from tracer.reading.prose import TOKEN
from tracer.rendering.escaping import with_scripts

_SPELT_OUT = {
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textquotedbl": '"',
    "textasciigrave": "`",
}
_TEXT_PART = re.compile(r"\$((?:\\.|[^$\\])*)\$|\\(text[a-z]+)\{\}|\\(.)|(\{\})|([^$\\{]+|.)", re.DOTALL)
_TEXT_COMMANDS = {r"\text": "", r"\textrm": "", r"\textit": "italic", r"\textbf": "bold"}
_TABLES = {r"\mat": "round", r"\bmat": "square", r"\system": "system", r"\lone": "lone"}
_FENCED = {"pmatrix": "round", "bmatrix": "square", "vmatrix": "bars", "cases": "cases", "aligned": "lone"}
_IGNORED = {r"\fit", r"\ensuremath", r"\nolimits", r"\middle", r"\!", r"\hline", r"\allowbreak"}
_ATTRIBUTES = (
    "class",
    "stretchy",
    "form",
    "width",
    "displaystyle",
    "lspace",
    "rspace",
    "linethickness",
    "minsize",
    "maxsize",
)
_RELATIONS = tuple("=≤≥<>≈≠⟶⇒⇔∈")
_OPENERS = (*_RELATIONS, *"([{,;+−→⋅·:‖/")
_LONGEST_RUN = 12
# What has been set aside is named by a character that no text may hold.
_HOLE = "\ue000"


def text_html(latex: str) -> Markup:
    """A plain string is text. `Markup` is text as the LaTeX back end would print it, with its $...$."""
    if not isinstance(latex, Markup):
        return escape(latex)
    return Markup(
        "".join(math_html(part) if is_math else escape(part) for is_math, part in text_parts(str(latex)))
    )


def text_parts(latex: str) -> Iterator[tuple[bool, str]]:
    for found in _TEXT_PART.finditer(latex):
        if found[1] is not None:
            yield True, found[1]
        elif not found[4]:
            yield False, _SPELT_OUT.get(found[2]) or found[3] or found[0].replace("~", "\xa0")


def split_outside(latex: str, mark: str) -> list[str]:
    """At each `mark` that stands in no braces and no environment."""
    parts, depth = [""], 0
    for token in TOKEN.findall(str(latex)):
        depth += (token == "{" or token.startswith("\\begin")) - (token == "}" or token.startswith("\\end"))
        if token == mark and depth == 0:
            parts.append("")
        else:
            parts[-1] += token
    return parts


@lru_cache(maxsize=4096)
def math_html(latex: str, *, display: bool = False) -> Markup:
    """Several <math> elements where a line may break, since browsers never break inside one."""
    try:
        runs = _runs(_converted(with_scripts(str(latex).replace(_HOLE, ""))))
    except Exception:  # An author's formula can upset the converter in any way, and should still be seen.
        return Markup("<code>{}</code>").format(str(latex))
    opening = '<math displaystyle="true">' if display else "<math>"
    return Markup("<wbr>".join(f"{opening}{''.join(map(_written, run))}</math>" for run in runs if run))


def _converted(latex: str) -> list[Element]:
    held: list[Element] = []
    # The converter would slant it, like a variable e.
    latex = latex.replace(r"\mathrm{e}", r"\text{e}")
    source = _prepared(iter(TOKEN.findall(latex.replace("{,}", _HOLE))), held).replace("\n", " ")
    if not source.strip():
        return []
    (row,) = convert_to_element(source)
    _mend(row, held)
    return list(row)


def _group(tokens: Iterator[str], opening: str = "{", closing: str = "}") -> str:
    """What follows, up to the end of the group that is open."""
    depth, body = 1, ""
    for token in tokens:
        if (depth := depth + token.startswith(opening) - token.startswith(closing)) == 0:
            break
        body += token
    return body


def next_argument(tokens: Iterator[str]) -> str:
    first = next((token for token in tokens if not token.isspace()), "")
    return _group(tokens) if first == "{" else first


def _prepared(tokens: Iterator[str], held: list[Element]) -> str:
    """Text and tables are built here and `held` aside: the converter knows neither our commands nor escaping."""
    source = ""
    for token in tokens:
        environment = token.partition("{")[2][:-1] if token.startswith("\\begin") else None
        if token in _TEXT_COMMANDS:
            held.append(_text(next_argument(tokens), _TEXT_COMMANDS[token]))
        elif token == r"\styled":
            style = next_argument(tokens)
            held.append(_text(next_argument(tokens), style))
        elif token in _TABLES:
            held.append(_table(next_argument(tokens), _TABLES[token]))
        elif environment is not None:
            if environment == "array":
                next_argument(tokens)
            held.append(_table(_group(tokens, "\\begin", "\\end"), _FENCED.get(environment, "")))
        elif token == _HOLE:
            held.append(_element("mn", ","))
        else:
            source += " " if token in _IGNORED else r"\operatorname{arg}" if token == r"\arg" else token
            continue
        source += rf"\text{{{_HOLE}{len(held) - 1}}}"
    return source


def _element(tag: str, text: str = "", children: list[Element] | None = None, kind: str = "") -> Element:
    element = Element(tag, {"class": kind} if kind else {})
    element.text = text.replace("&", "&amp;")
    element.extend(children or [])
    return element


def _text(latex: str, style: str) -> Element:
    parts: list[Element] = []
    for is_math, part in text_parts(latex.replace(_HOLE, ",")):
        parts += (
            _converted(part)
            if is_math
            else [_element("mtext", part.replace(" ", "\xa0").replace("--", "–"), kind=style)]
        )
    return _element("mrow", children=parts)


def _table(latex: str, kind: str) -> Element:
    rows = (
        split_outside(row, "&") for row in split_outside(latex.replace(_HOLE, "{,}"), "\\\\") if row.strip()
    )
    lines = [
        _element("mtr", children=[_element("mtd", children=_converted(cell)) for cell in row]) for row in rows
    ]
    return _element("mrow", children=[_element("mtable", children=lines)], kind=f"table {kind}")


def _sign(element: Element) -> str:
    return unescape(element.text or "") if element.tag == "mo" else ""


def _mend(parent: Element, held: list[Element]) -> None:
    for k, child in enumerate(parent):
        if child.tag == "mtext" and (child.text or "").startswith(_HOLE):
            parent[k] = held[int((child.text or "")[1:])]
        elif child.tag == "mi" and (child.text or "").isalpha() and len(child.text or "") > 1:
            child.tag = "mo"
            child.attrib |= {"lspace": "0.1em", "rspace": "0.15em"}
        elif _sign(child) in ("‖", "|", "/", ".", "∇", "∂"):
            child.attrib |= {"lspace": "0", "rspace": "0"}
        elif _sign(child) in ("+", "−"):
            before = next((each for each in parent[:k][::-1] if each.tag != "mspace"), None)
            is_leading = before is None or _sign(before) in _OPENERS or _sign(before).isalpha()
            child.set("form", "prefix" if is_leading else "infix")
        else:
            _mend(child, held)


def _runs(elements: list[Element]) -> list[list[Element]]:
    runs: list[list[Element]] = [[]]
    for element in elements:
        is_long = len(runs[-1]) > _LONGEST_RUN
        if (_sign(element) in _RELATIONS and len(runs[-1]) > 2) or (
            is_long and element.get("form") == "infix"
        ):
            runs.append([])
        runs[-1].append(element)
        if element.get("width") in ("1em", "2em") or (is_long and _sign(element) in (",", ";")):
            runs.append([])
    return runs


def _written(element: Element) -> str:
    attributes = "".join(
        f' {name}="{escape(value)}"' for name, value in element.attrib.items() if name in _ATTRIBUTES
    )
    content = str(escape(unescape(element.text or ""))) + "".join(map(_written, element))
    return f"<{element.tag}{attributes}>{content}</{element.tag}>"
