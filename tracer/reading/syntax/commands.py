"""What the commands and environments of LaTeX stand for in a problem."""

import re

from tracer.reading.syntax import words


def _each(names: str, value: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), value)


# The gap of a cell or a quad: it parts things, where a single space multiplies them.
WIDE = "  "
# A matrix on one line.
MATRIX_OPEN, MATRIX_CELL, MATRIX_ROW, MATRIX_CLOSE = "⟪", "¦", "‡", "⟫"

SYMBOLS = {
    **_each("le leq leqslant leqq preceq preccurlyeq", "<="),
    **_each("ge geq geqslant geqq succeq succcurlyeq", ">="),
    **_each("coloneqq coloneq triangleq defeq equiv doteq", "="),
    **_each("cdot times ast star cdotp", "*"),
    **_each("dots ldots cdots dotsc dotsb hdots", "…"),
    **_each("to rightarrow longrightarrow Rightarrow mapsto", "→"),
    **_each("vert lvert rvert mid", "|"),
    **_each("Vert lVert rVert |", "‖"),
    **_each("gtrless lessgtr gtreqless lesseqgtr", "≷"),
    **_each("top intercal", "ᵀ"),
    **_each("ne neq", "≠"),
    **_each("lbrace {", "{"),
    **_each("rbrace }", "}"),
    **_each("R RR IR Real Reals reals real bbR Rset", "R"),
    **_each("N NN Nat", "N"),
    **_each("Z ZZ", "Z"),
    **_each("land wedge", ";"),
    **_each("[ ] cr newline par linebreak medskip smallskip bigskip", "\n"),
    **_each("quad qquad hfill", WIDE),
    **_each(", ; : > enspace thinspace space ( ) middle", " "),
    **{" ": " ", "\n": "\n", "_": "_", "%": "%", "&": " and ", "ell": "l", "Rn": "R^n"},
    **{"lt": "<", "gt": ">", "div": "/", "in": "∈", "forall": "∀", "infty": "∞", "colon": ":"},
    **{"lbrack": "[", "rbrack": "]", "llbracket": "[", "rrbracket": "]", "sum": "∑", "prod": "∏"},
    **_each(
        """! / $ displaystyle textstyle scriptstyle nonumber notag limits nolimits hline toprule midrule bottomrule
        big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr bigm Bigm rm bf it sf tt em cal bfseries
        itshape boldmath centering noindent small large Large footnotesize normalsize relax xspace strut
        IEEEyesnumber IEEEnonumber IEEEyessubnumber IEEEnosubnumber mathstrut allowbreak nobreak protect arg euro""",
        "",
    ),
}
NAMES = {
    **{
        name: name
        for name in """exp log ln sin cos tan pi alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu
        xi rho sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega""".split()  # noqa: SIM905
    },
    **{f"var{name}": name for name in ("epsilon", "phi", "theta", "rho")},
}
SENSE = re.compile(f"(?:arg)?({words.SENSE})(?:op|prob)?", re.IGNORECASE)
SUBJECT_TO = re.compile(
    r"st|sc|slc|tq|sto|s(?:u?bj?|ubject)to|subj(?:ect)?|suchthat|sous(?:les)?contraintes?", re.IGNORECASE
)

# How many arguments to pass over, and whether the one after them is kept.
WRAPPERS = {
    **dict.fromkeys(
        """text textrm textbf textit textsf texttt textsc textup textsl textnormal emph mbox hbox fbox mathrm mathbf mathit
        mathsf mathtt mathbb mathds Bbb mathcal mathscr mathnormal mathop mathrel mathbin mathord operatorname boldsymbol bm
        pmb vec underline boxed ensuremath rlap llap mathllap mathrlap mathclap smash lefteqn shoveleft shoveright
        displaylines eqalign breakObjective""".split(),  # noqa: SIM905
        (0, True),
    ),
    **dict.fromkeys(
        ("textcolor", "colorbox", "stackrel", "overset", "raisebox", "scalebox", "parbox"), (1, True)
    ),
    **dict.fromkeys(("multicolumn", "multirow"), (2, True)),
    **dict.fromkeys(
        """label labelOP tag vspace vphantom color cline section subsection subsubsection paragraph caption footnote
        sysalign syslineskipcoeff usepackage documentclass noalign eqref ref""".split(),  # noqa: SIM905
        (1, False),
    ),
    **dict.fromkeys(("setlength", "addtolength", "setcounter", "sysdelim", "rule"), (2, False)),
}
GAPS = ("hspace", "phantom", "hphantom", "mspace")

ACCENTS = {"`": "\u0300", "'": "\u0301", "^": "\u0302", '"': "\u0308"}

# Their first argument is a layout.
TABLES = re.compile(r"(?:sub)?array|x{0,2}alignat|alignedat|tabular|IEEEeqnarray(?:box)?|minipage|multicols")
MATRICES = re.compile(r"[pbvBV]?(?:small)?matrix")
OPTIDEF = re.compile(r"(?:arg)?(min|max)i[e!]?")
