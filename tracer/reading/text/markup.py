"""From text with LaTeX's markup to paragraphs of styled spans. What is not understood stays as it was typed."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from tracer.problem.prose import Prose, Span
from tracer.reading.syntax.pieces import closing_brace
from tracer.reading.text import commands, lists

# What was set aside, such as a formula, is named between two characters that no text may hold.
HELD = "\0{}\1"
_TOKEN = re.compile(
    r"\0(?P<held>\d+)\x01|(?P<blank>\n\s*\n)|(?P<path>\b[A-Z]:\\[\w.\\-]+(?![\w{]))"
    r"|(?P<group>\{)?\\(?P<accent>['`^\"~=.]|[cvuHrk](?=[ {])) ?(?P<open>\{)?(?P<letter>\\i\b ?|[A-Za-z])(?(open)\})(?(group)\})"
    r"|\\(?P<side>begin|end)\s*\{(?P<environment>[A-Za-z]+)\*?\}"
    r"|\\(?P<command>[A-Za-z]+|[^\0])|[\w ]+?(?=\b[A-Z]:)|[\w ]+|.",
    re.DOTALL,
)
_OPTION = re.compile(r"[ \t]*\[([^\[\]\n]*)\]")
_BRACE = re.compile(r"\*?\s*\{")
_LONGEST_LABEL, _DEEPEST = 6, 30


@dataclass
class Reader:
    """`unknown` gathers the commands that are left as they stand."""

    held: Sequence[Span]
    is_latex: bool
    unknown: list[str]
    paragraphs: list[list[Span]] = field(default_factory=lambda: [[]])
    open_lists: list[lists.List] = field(default_factory=list)
    depth: int = 0

    def prose(self, text: str) -> Prose:
        self._read(_typeset(text, is_latex=self.is_latex), frozenset())
        return tuple(filter(None, map(_tidied, self.paragraphs)))

    def _read(self, text: str, styles: frozenset[str]) -> None:
        self.depth += 1
        position, outer = 0, list[frozenset[str]]()
        while found := _TOKEN.match(text, position):
            position, name = found.end(), found["command"]
            # An environment is a group: what is declared in it ends with it.
            if found["side"] == "begin":
                outer.append(styles)
            elif found["side"] and outer:
                styles = outer.pop()
            if found["held"]:
                self._put(self.held[int(found["held"])], styles)
            elif found["blank"]:
                self._paragraph()
            elif found["accent"]:
                letter = found["letter"].strip("\\ ") + commands.ACCENTS[found["accent"]]
                self._write(unicodedata.normalize("NFC", letter), styles)
            elif name in commands.DECLARATIONS and self.is_latex:
                styles = _styled(styles, commands.DECLARATIONS[name])
                position += text.startswith(" ", position) and text[: found.start()][-1:] != "}"
            elif (end := self._understood(found, styles)) is not None:
                position = end
            else:
                if found["side"] == "begin" or len(name or "") > 1:
                    self.unknown.append(found[0])
                self._write(found[0], styles)
        self.depth -= 1

    def _understood(self, found: re.Match[str], styles: frozenset[str]) -> int | None:
        """Where the markup that begins here ends, if it is any."""
        text, position, name = found.string, found.end(), found["command"]
        if self.depth > _DEEPEST:
            return None
        if found["side"]:
            return self._environment(found)
        if found[0] == "{":
            # Other braces are those of a set, or of a command that is printed as typed.
            first = re.compile(r"\s*\\([A-Za-z]+)").match(text, position)
            is_group = (
                first
                and first[1] in commands.NAMES
                and not re.search(r"\\[A-Za-z]+\Z", text[: position - 1][-40:])
            )
            if not is_group or (end := closing_brace(text, found.start())) is None:
                return None
            self._read(text[position:end], styles)
            return end + 1
        if name is None:
            return None
        if name in commands.ITEMS and (self.open_lists or name == "item"):
            return self._item(text, position, styles)
        if name in commands.PARAGRAPHS:
            self._paragraph()
            return position
        if name in commands.BREAKS or name == "\\":
            ending = re.compile(r"\*?(?:\[-?[\d.]+ ?[a-z]{2}\])?").match(text, position)
            assert ending
            if name == "\\" and not self.is_latex and text[ending.end() : ending.end() + 1].strip():
                return None
            self._put(Span("text", " ", role="break"), frozenset())
            return ending.end()
        if name in commands.ENDINGS:
            self._write(commands.ENDINGS[name], styles | {"raised"})
            return position + 2 * text.startswith("{}", position)
        if name in commands.CHARACTERS:
            return self._character(found, styles)
        return self._with_argument(name, text, position, styles)

    def _character(self, found: re.Match[str], styles: frozenset[str]) -> int | None:
        text, position, name = found.string, found.end(), found["command"]
        is_apart = not text[found.start() - 1 : found.start()].strip()
        if (
            not self.is_latex
            and len(name) == 1
            and (name.isalpha() or name in "-/@!" or (name.isspace() and is_apart))
        ):
            return None  # A \ S is a difference of sets.
        self._write(commands.CHARACTERS[name], styles)
        if name.isalpha() and text.startswith("{}", position):
            return position + 2
        # TeX drops the space after any command, but only within a word is that what the author wants.
        is_letter = commands.CHARACTERS[name].isalpha() and len(name) <= 2
        return position + ((is_letter or name in ("og", "pounds")) and text.startswith(" ", position))

    def _with_argument(self, name: str, text: str, position: int, styles: frozenset[str]) -> int | None:
        brace = _BRACE.match(text, position)
        if not brace or (end := closing_brace(text, brace.end() - 1)) is None:
            return None
        argument = text[brace.end() : end]
        if name in commands.STYLES:
            self._read(argument, _styled(styles, commands.STYLES[name]))
        elif name in commands.AROUND:
            before, after = commands.AROUND[name]
            self._read(before + argument + after, styles)
        elif name in commands.HEADINGS:
            self._read(f"\n\n{argument}\n\n", styles | {"italic" if name == "caption" else "bold"})
        elif name not in commands.DROPPED:
            return None
        elif name in ("textcolor", "href"):
            shown = self._with_argument("text", text, end + 1, styles)
            self._read(f" ({argument})" * (name == "href"), styles)
            return shown or end + 1
        elif name == "hspace":
            self._write(" ", styles)
        return end + 1

    def _environment(self, found: re.Match[str]) -> int | None:
        name, option = found["environment"], _OPTION.match(found.string, found.end())
        if name not in (*commands.LISTS, *commands.BLOCKS):
            return None
        if name in commands.LISTS and found["side"] == "begin":
            self.open_lists.append(lists.opened(name, option[1] if option else "", self.open_lists))
        elif name in commands.LISTS and self.open_lists:
            self.open_lists.pop()
        self._paragraph()
        if found["side"] == "end":
            return found.end()
        position = option.end() if option else found.end()
        if option and name not in (*commands.LISTS, "table", "minipage"):
            self._read(f"{option[1]} ", frozenset({"bold"}))
        width = re.compile(r"\{[^{}]*\}").match(found.string, position)
        return width.end() if width and name in ("minipage", "multicols") else position

    def _item(self, text: str, position: int, styles: frozenset[str]) -> int:
        option = _OPTION.match(text, position)
        own = self.open_lists[-1] if self.open_lists else lists.List("•")
        # In the exam class, the option of \part is its points.
        is_points = bool(option and not text.endswith("item", 0, position))
        label = option[1].strip() if option and not is_points else own.next_label()
        is_short = len(label) <= _LONGEST_LABEL and not re.search(r"[\\\0{]", label) and own.first != ""
        marker = Span("text", f"{label} " * is_short, role="item", depth=max(len(self.open_lists), 1))
        self.paragraphs.append([marker])
        if not is_short:
            self._read(f"{label} ", styles | {"bold"})
        if option and is_points:
            self._read(f"[{option[1]}] ", styles)
        return option.end() if option else position

    def _paragraph(self) -> None:
        """Within a list it goes on with the item, whose label waits for its first words."""
        last = self.paragraphs[-1]
        if (
            self.open_lists
            and last
            and last[0].role == "item"
            and last[0].content
            and len(_tidied(last)) == 1
        ):
            return
        depth = len(self.open_lists)
        self.paragraphs.append([Span("text", "", role="item", depth=depth)] if depth else [])

    def _write(self, text: str, styles: frozenset[str]) -> None:
        self._put(Span("text", text), styles)

    def _put(self, span: Span, styles: frozenset[str]) -> None:
        spans = self.paragraphs[-1]
        if span.kind == "text":
            span = replace(span, styles=span.styles | styles)
        if span.kind == "display" and spans and spans[0].role == "item":
            self.paragraphs += [[span], [replace(spans[0], content="")]]
        elif spans and span.kind == "text" and replace(spans[-1], content=span.content) == span:
            spans[-1] = replace(span, content=spans[-1].content + span.content)
        elif span.content:
            spans.append(span)


def _styled(styles: frozenset[str], style: str) -> frozenset[str]:
    if style == "emphasised":
        return styles ^ {"italic"}
    return frozenset() if style == "plain" else styles | {style} - {""}


def _tidied(spans: list[Span]) -> tuple[Span, ...]:
    """A line break needs words on both sides, and a paragraph has no blanks at its ends."""
    marker = [span for span in spans[:1] if span.role == "item"]
    kept: list[Span] = []
    for span in spans[len(marker) :]:
        is_blank = span.kind == "text" and not span.content.strip()
        if span.kind == "display":
            _trim(kept, breaks_only=True)
        if not kept or kept[-1].role == "break":
            kept += [] if is_blank else [replace(span, content=span.content.lstrip())]
        elif not (is_blank and kept[-1].kind == "display"):
            kept.append(span)
    _trim(kept, breaks_only=False)
    return (*marker, *kept) if kept or (marker and marker[0].content) else ()


def _trim(spans: list[Span], *, breaks_only: bool) -> None:
    while spans and spans[-1].kind == "text" and not spans[-1].content.strip():
        spans.pop()
    if spans and not breaks_only:
        spans[-1] = replace(spans[-1], content=spans[-1].content.rstrip())


def _typeset(text: str, *, is_latex: bool) -> str:
    """Units, quotation marks, dashes and ties. `~5 kg`, `x~y`, `--force` and `f''` are none of them."""
    text = re.sub(r"\\(?:SI|qty)\{([^{}]*)\}\{([^{}]*)\}", _with_unit, text)
    text = re.sub(r"(?<![\\`])``(?!`)([^`]{1,2000}?)(?:''(?!')|\")", r"“\1”", text)
    text = re.sub(r"(?<![-\\<!|+])---(?![->|+])", "—", text)
    if is_latex:
        text = re.sub(r"(?<![\\\w`])`([^`'\n]+)'(?!\w)", r"‘\1’", text)
        text = re.sub(r"\s+(?=\\fg\b)", "", text)
        text = re.sub(r"(?<![\s\\/(~])~(?!~)|(?<=\s)~(?=\\\\)", "\xa0", text)
    tie = r"(?:(?<=[^\W\d_]{2})|(?<=[^\W\d_]\.)|(?<=[\x01«]))~(?=[\w\0(\[:;?!»\\])|(?<=\d)~(?=[^\W\d]|[€£%\\]|\d{3}\b)|(?<=\w)~(?=\0)"
    dash = r"(?<=\s)--(?=\s)|(?<=\d)--(?=\d)|(?:(?<=\w\w)|(?<=[\x01)}]))--(?=[^\W\d]|[\0(\\])"
    return re.sub(dash + r"|(?<=\w)--(?=\w)" * is_latex, "–", re.sub(tie, "\xa0", text))


def _with_unit(found: re.Match[str]) -> str:
    unit = re.sub(r"\\([a-z]+) ?", lambda word: commands.UNITS.get(word[1], word[0]), found[2])
    return f"{found[1]}\xa0{unit}"
