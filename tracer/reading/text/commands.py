"""What LaTeX's commands for text mean."""

import re

STYLES = {
    **dict.fromkeys(("textit", "textsl"), "italic"),
    **dict.fromkeys(("underline", "uline", "ul"), "underlined"),
    **dict.fromkeys(("textsuperscript", "up"), "raised"),
    **dict.fromkeys(("textbf", "paragraph", "subparagraph"), "bold"),
    **dict.fromkeys(("textsc", "bsc"), "capitals"),
    **dict.fromkeys(("textrm", "textup", "textnormal"), "plain"),
    "emph": "emphasised",
    "texttt": "typed",
}
DECLARATIONS = {
    **dict.fromkeys(("it", "itshape", "sl", "slshape"), "italic"),
    **dict.fromkeys(("bf", "bfseries"), "bold"),
    **dict.fromkeys(("tt", "ttfamily"), "typed"),
    **dict.fromkeys(("sc", "scshape"), "capitals"),
    **dict.fromkeys(("rm", "upshape", "normalfont"), "plain"),
    **dict.fromkeys(("tiny", "scriptsize", "footnotesize", "small", "normalsize", "sf", "sffamily"), ""),
    **dict.fromkeys(("large", "Large", "LARGE", "huge", "Huge", "boldmath"), ""),
    "em": "emphasised",
}
# What stands before and after the argument.
AROUND = {
    **dict.fromkeys(("text", "mbox", "fbox", "textsf", "textmd", "num", "numprint", "centerline"), ("", "")),
    "enquote": ("“", "”"),
    "footnote": (" (", ")"),
    "EUR": ("", "\xa0€"),
}
HEADINGS = ("section", "subsection", "subsubsection", "caption")
# These lose their first argument.
DROPPED = ("label", "vspace", "hspace", "index", "phantom", "color", "textcolor", "href")
PARAGRAPHS = ("par", "smallskip", "medskip", "bigskip", "vfill", "newpage", "clearpage", "pagebreak")
BREAKS = ("newline", "linebreak")
CHARACTERS = {
    **{each: each for each in "$%&#_{}"},
    **dict.fromkeys(("noindent", "indent", "centering", "raggedright", "xspace", "protect", "relax"), ""),
    **dict.fromkeys("-/@!", ""),
    **dict.fromkeys(",;:", "\xa0"),
    **dict.fromkeys((" ", "\n", "quad", "qquad", "hfill", "enspace", "space"), " "),
    **dict.fromkeys(("ldots", "dots", "textellipsis"), "…"),
    **dict.fromkeys(("euro", "texteuro"), "€"),
    **dict.fromkeys(("pounds", "textsterling"), "£"),
    **dict.fromkeys(("textdegree", "degres", "degre"), "°"),
    **dict(zip(("oe", "OE", "ae", "AE", "ss", "o", "O", "aa", "AA", "l", "L"), "œŒæÆßøØåÅłŁ", strict=True)),
    **{"og": "«\xa0", "fg": "\xa0»", "guillemotleft": "«", "guillemotright": "»", "no": "n°", "S": "§"},
    **{"textendash": "–", "textemdash": "—", "textbullet": "•", "textdollar": "$", "copyright": "©"},
    **{"textbackslash": "\\", "textasciitilde": "~", "textasciicircum": "^", "textunderscore": "_"},
    **{"textless": "<", "textgreater": ">", "LaTeX": "LaTeX", "TeX": "TeX", "i": "i"},
}
UNITS = {
    **{"kilo": "k", "centi": "c", "milli": "m", "per": "/", "squared": "²", "cubed": "³", "percent": "%"},
    **{"gram": "g", "kilogram": "kg", "tonne": "t", "metre": "m", "meter": "m", "litre": "L", "liter": "L"},
    **{"hour": "h", "minute": "min", "second": "s", "watt": "W"},
}
ENDINGS = {"ier": "er", "iere": "re", "ieme": "e", "iemes": "es"}
ACCENTS = dict(
    zip(
        "'`^\"~=.cvuHrk",
        "\u0301\u0300\u0302\u0308\u0303\u0304\u0307\u0327\u030c\u0306\u030b\u030a\u0328",
        strict=True,
    )
)
LISTS = (
    "itemize",
    "enumerate",
    "description",
    "compactitem",
    "compactenum",
    "parts",
    "subparts",
    "questions",
)
ITEMS = ("item", "part", "subpart", "question")
# Their text is printed as paragraphs of the usual kind.
BLOCKS = (
    *("center", "flushleft", "flushright", "quote", "quotation", "table", "minipage", "multicols"),
    *("exercise", "exercice", "exo", "problem", "question", "solution", "samepage"),
)
NAMES = frozenset(
    name
    for names in (
        STYLES,
        DECLARATIONS,
        AROUND,
        HEADINGS,
        DROPPED,
        PARAGRAPHS,
        BREAKS,
        CHARACTERS,
        ENDINGS,
        ITEMS,
    )
    for name in names
    if len(name) > 1
) | {"begin", "url", "verb", "ensuremath", "SI", "qty"}


def is_latex(text: str) -> bool:
    """Elsewhere a tilde, two hyphens or a backslash may well be meant as they stand."""
    names = re.findall(r"\\([A-Za-z]+)", re.sub(r"\$[^$]*\$|\b[A-Z]:\\[\w\\]+", "", text))
    return bool(NAMES.intersection(names) or re.search(r"``[^`]+''|\\['`^\"]\{?[aeiouAEIOU]", text))
