"""An author's prose: text and mathematics, each with a closed list of LaTeX's commands."""

import re
from dataclasses import replace

from tracer.errors import InputError, nearest, suggestion
from tracer.problem.prose import Prose, Span
from tracer.reading.dollars import formulas
from tracer.reading.syntax.macros import Macros, expanded
from tracer.reading.syntax.pieces import Piece
from tracer.reading.text.commands import DECLARATIONS, is_latex
from tracer.reading.text.markup import HELD, Reader
from tracer.reading.text.tables import TABULAR, Tabular, read_tabular

COMMANDS = frozenset(
    """
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi varpi rho
    varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon
    Phi Psi Omega ell nabla partial infty emptyset varnothing forall exists neg lnot prime top bot perp
    le leq ge geq leqslant geqslant ne neq approx equiv sim simeq cong propto ll gg prec succ preceq succeq
    in notin ni subset subseteq supset supseteq mid parallel not colon
    to mapsto gets leftarrow rightarrow leftrightarrow Leftarrow Rightarrow Leftrightarrow longrightarrow
    Longrightarrow Longleftrightarrow longmapsto iff implies uparrow downarrow nearrow searrow
    pm mp times div cdot ast star circ bullet cup cap setminus wedge vee land lor oplus otimes
    sum prod int iint bigcup bigcap limits nolimits substack
    min max inf sup lim liminf limsup arg det dim ker deg exp log ln sin cos tan cosh sinh tanh arctan gcd
    arcsin arccos cot dagger odot triangle longleftarrow Longleftarrow longleftrightarrow
    bmod pmod operatorname frac dfrac tfrac binom sqrt
    hat widehat bar overline underline tilde widetilde vec dot ddot overrightarrow underbrace overbrace
    overset underset stackrel boxed
    mathbb mathbf mathcal mathrm mathit mathsf mathtt boldsymbol bm text textbf textit textrm
    left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr
    langle rangle lceil rceil lfloor rfloor lvert rvert lVert rVert vert Vert lbrace rbrace backslash
    llbracket rrbracket dots ldots cdots vdots ddots quad qquad displaystyle textstyle hline
    """.split()  # noqa: SIM905
)
ENVIRONMENTS = ("pmatrix", "bmatrix", "vmatrix", "matrix", "smallmatrix", "cases", "aligned", "array")
TOKEN = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[A-Za-z]+|\\.|\^\^|.", re.DOTALL)
_DISPLAYED = (
    r"\\begin\{(?P<name>(?:equation|align|alignat|flalign|gather|multline|eqnarray|displaymath)\*?)\}"
    r"(?:(?:(?<=at\})|(?<=at\*\}))\{\d\})?(?P<rows>.*?)\\end\{(?P=name)\}"
)
_BLOCK = re.compile(
    rf"(?P<opening>(?:\$\$|\\\[)\s*)?(?:{_DISPLAYED}|{TABULAR})(?(opening)\s*(?:\$\$|\\\]))", re.DOTALL
)
_VERBATIM = re.compile(
    r"\\url\{([^{}\s\0]*)\}|\\verb([|!+/])([^\0\n]*?)\2|\b(?:https?://|www\.)[^\s{}$\\\0]+"
)
LAYOUT = re.compile(r"\\(?:renewcommand\s*\{?\\arraystretch|setlength\s*\{?\\[A-Za-z]+)\}?\s*\{[^{}]*\}")
_ENSURED = re.compile(r"\\ensuremath\s*\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}")
# What a formula says in other words, or only to number its rows and to space them.
_SYNONYMS = (
    (r"\\(?:label|[hv]?phantom)\s*\{[^{}]*\}|\\(?:nonumber|notag|xspace|ensuremath)\b", ""),
    (r"(?<=\\\\)\s*\[-?[\d.]+ ?[a-z]{2}\]|(?<=\\operatorname)\*", ""),
    (r"\\tag\*?\s*\{([^{}]*)\}", r"\\qquad\\text{(\1)}"),
    (r"\\hspace\*?\s*\{[^{}]*\}", r"\\quad "),
    (r"\\(?:mbox|hbox|textnormal|textup|textsf)\b", r"\\text"),
    (r"\\emph\b", r"\\textit"),
    (r"\\intercal(?![A-Za-z])", r"\\top"),
    (r"\\mathscr\b", r"\\mathcal"),
    (r"\\math(?:ds|bbm)\b", r"\\mathbb"),
    (r"\\math(?:rel|bin|op|ord)\b", ""),
    (r"\\(?:coloneqq?|triangleq)(?![A-Za-z])", ":="),
    (r"\\([lg])eqq(?![A-Za-z])", r"\\\1eq"),
    (r"\\n([lg])eq(?:slant)?(?![A-Za-z])", r"\\not\\\1eq"),
    (r"\\(su[bp]set)neq(?![A-Za-z])", r"\\underset{\\ne}{\\\1}"),
    (r"\\arg(min|max)(?![A-Za-z])", r"\\operatorname{arg\1}"),
    (r"\\xrightarrow\s*\{([^{}]*)\}", r"\\overset{\1}{\\longrightarrow}"),
    (r"\\xrightarrow\s*\[([^\]]*)\]\s*\{\}", r"\\underset{\1}{\\longrightarrow}"),
    (r"\\dots[bcm]\b", r"\\dots"),
    (r"\{\\(bf|rm|it|cal)\b\s*([^{}]*)\}", r"{\\math\1{\2}}"),
    (r"\\(begin|end)\{(?:split|gathered)\}", r"\\\1{aligned}"),
    (r"\\multicolumn\{\d+\}\{[lcr|]*\}", ""),
    (r"\\\\\s*\Z", ""),
)
_IN_A_CELL = {
    "\\": r"}\backslash\text{",
    "~": r"}{\sim}\text{",
    "^": r"}{\wedge}\text{",
    "\xa0": " ",
    "\n": " ",
}
_CELL = str.maketrans(_IN_A_CELL | {each: f"\\{each}" for each in "&%$#_{}"})


def parse_prose(text: str, macros: Macros | None = None, unknown: list[str] | None = None) -> Prose:
    """Paragraphs, each a run of spans. `unknown` is given the commands of the text that print as they were typed."""
    if control := re.search(r"[\x00-\x08\x0b-\x1f\x7f]", text):
        raise InputError(f"the text holds the control character {control[0]!r}", "Remove it.")
    if has_markup := is_latex(text):
        text = LAYOUT.sub("", _without_comments(text))
    if macros and "\\" in text:
        text = expanded(Piece.of(text), _as_groups(macros)).text
    return _prose(text, [] if unknown is None else unknown, has_markup=has_markup or is_latex(text))


def raw_prose(text: str) -> Prose:
    """LaTeX as it stands, for an author who has asked for that."""
    return tuple((Span("raw", part.strip()),) for part in re.split(r"\n\s*\n", text) if part.strip())


def _as_groups(macros: Macros) -> Macros:
    """A course's environment that changes the font does so up to its end only."""
    grouped = dict(macros)
    for name, macro in macros.items():
        end = name.replace(r"\begin{", r"\end{")
        if end != name and end in macros and DECLARATIONS.keys() & re.findall(r"\\([A-Za-z]+)", macro.body):
            grouped[name] = replace(macro, body=r"{\relax{}" + macro.body)
            grouped[end] = replace(macros[end], body=macros[end].body + "}")
    return grouped


def _without_comments(text: str) -> str:
    """A bare % after a number or a word may be a percentage, unless the author escapes those."""
    text = re.sub(r"(?m)^[ \t]*%.*\n?|(?<=[{}])%\n[ \t]*", "", text)
    after = r"(?<=[^\d\s])[ \t]+" if r"\%" in text else r"(?:(?<=[.:;!?])|(?<=\\\\))[ \t]+|(?<=[}$])[ \t]{2,}"
    return re.sub(rf"(?:{after})%.*", "", text)


def _prose(text: str, unknown: list[str], *, has_markup: bool) -> Prose:
    held: list[Span] = []

    def hold(span: Span) -> str:
        held.append(span)
        return HELD.format(len(held) - 1)

    def block(found: re.Match[str]) -> str:
        try:
            if found["table"]:
                return hold(_table(read_tabular(found["table"], found["cells"]), unknown))
            return hold(_formula("display", found["rows"]))
        except InputError:
            # As text, it does not keep the rest of the file from being read.
            unknown.append(rf"\begin{{{found['table'] or found['name']}}}")
            return hold(Span("text", found[0]))

    def verbatim(found: re.Match[str]) -> str:
        is_bare = not found[0].startswith("\\")
        styles = frozenset(() if is_bare else ("typed",))
        return hold(Span("text", found[0] if is_bare else found[1] or found[3] or "", styles))

    def plain(part: str) -> str:
        return _ENSURED.sub(lambda found: hold(_formula("inline", found[1])), _VERBATIM.sub(verbatim, part))

    paragraphs = []
    for paragraph in re.split(r"\n\s*\n", _BLOCK.sub(block, text)):
        parts, position = [], 0
        for formula in (each for each in formulas(paragraph) if "\0" not in each.latex):
            parts += [plain(paragraph[position : formula.start]), hold(_formula(formula.kind, formula.latex))]
            position = formula.end
        paragraphs.append("".join(parts) + plain(paragraph[position:]))
    return Reader(held, has_markup, unknown).prose("\n\n".join(paragraphs))


def _formula(kind: str, latex: str) -> Span:
    for pattern, meaning in _SYNONYMS:
        latex = re.sub(pattern, meaning, latex)
    # \text{if $x$ is} leaves its text for the formula, and goes back.
    latex = re.sub(
        r"\\text\{(?:[^{}$]|(?<!\\)\$[^$]*\$)*\}",
        lambda found: re.sub(r"(?<!\\)\$([^$]*)\$", r"}\1\\text{", found[0]),
        latex,
    )
    _check(latex, kind)
    return Span(kind, latex.strip())


def _table(table: Tabular, unknown: list[str]) -> Span:
    """As an array, which every format can show."""

    def written(span: Span) -> str:
        if span.kind != "text":
            return f"{{{span.content}}}"
        command = "textbf" if "bold" in span.styles else "textit" if "italic" in span.styles else "text"
        return f"\\{command}{{{span.content.translate(_CELL)}}}"

    def cell(text: str) -> str:
        return "".join(written(span) for spans in _prose(text, unknown, has_markup=True) for span in spans)

    rules = [r"\hline " * (k in table.ruled) for k in range(len(table.rows) + 1)]
    rows = r" \\ ".join(
        rule + " & ".join(map(cell, row)) for rule, row in zip(rules, table.rows, strict=False)
    )
    ending = rf" \\ {rules[-1]}" if rules[-1] and rows else ""
    return Span("display", rf"\begin{{array}}{{{table.columns}}}{rows}{ending}\end{{array}}")


def _check(latex: str, kind: str) -> None:
    opened: list[str] = []
    for token in TOKEN.findall(latex):
        name = token.partition("{")[2].rstrip("}")
        if token.startswith(("\\begin", "\\end")) and name not in ENVIRONMENTS:
            raise InputError(f"`{token}` is not allowed in mathematics", suggestion(name, ENVIRONMENTS))
        if token == "{" or token.startswith("\\begin"):
            opened.append(name)
        elif token == "}" or token.startswith("\\end"):
            if not opened or opened.pop() != name:
                raise InputError(f"`{token}` closes nothing in `{latex}`", "Pair each { with a }.")
        elif token in ("&", "\\\\"):
            if not any(opened) and (kind == "inline" or opened):
                raise InputError(
                    f"`{token}` is out of place in `{latex}`", "Use it in a matrix or in $$...$$."
                )
        elif token in ("^^", "$", "\\", "\0") or (token[0] == "\\" and not _allowed(token[1:])):
            close = nearest(token[1:], COMMANDS)
            mend = f"Did you mean `\\{close}`? " * bool(close) + "Commands beyond notation need --raw-latex."
            raise InputError(f"`{token}` is not allowed in mathematics", mend)
    if opened:
        raise InputError(f"a brace or environment is left open in `{latex}`", "Close it.")


def _allowed(command: str) -> bool:
    return command in COMMANDS or command in set(",;:! {}|%&#_$\n")
