import random
import re
from html import unescape

import pytest

import tracer
from tracer.errors import InputError, Place
from tracer.problem.prose import Span
from tracer.reading.prose import parse_prose
from tracer.reading.syntax.macros import read_macros
from tracer.rendering.text import plain_prose

PROBLEM = 'problem = "max x + y; x + 2y <= 4; x <= 2; x, y >= 0"\n'


def sheet(statement, form):
    solved = tracer.solve(tracer.loads(f"{PROBLEM}statement = '''\n{statement}\n'''"))
    return tracer.render(solved, form, statement=True)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        (r"Use \emph{Bland's} rule (Theorem~4, pp.~7--9).", "Use Bland's rule (Theorem 4, pp. 7–9)."),
        ("the ``big M'' method --- Karush--Kuhn", "the “big M” method — Karush–Kuhn"),
        (r"R\'esoudre le probl\`{e}me na{\"\i}f, re\c{c}u au c\oe ur", "Résoudre le problème naïf, reçu au cœur"),
        (r"\emph{Take} 10 % of it.  % the answer is 36", "Take 10 % of it."),
        (r"\setlength{\itemsep}{0pt}\emph{Let} $y \coloneqq x \geqq 0$", r"Let $y := x \geq 0$"),
        (r"\SI{12}{\kilo\gram\per\hour}", "12 kg/h"),
        (r"\og dual \fg{} \ldots", "« dual » …"),
        (r"\noindent 20\% \& \pounds 3\footnote{net}\label{a}", "20% & £3 (net)"),
        ("% old answer\n\\textbf{Solve.}\\par Then\\\\[2mm] stop.", "Solve.\nThen stop."),
        (r"\begin{enumerate}\item A \begin{enumerate}\item B\item C\end{enumerate}\item D\end{enumerate}",
         "(a) A\n(i) B\n(ii) C\n(b) D"),
        (r"\begin{enumerate}[label=\Roman*., start=4]\item A \item[*] B \item C\end{enumerate}", "IV. A\n* B\nV. C"),
        (r"\begin{itemize}[noitemsep] \item A \end{itemize} B", "• A\nB"),
        (r"\begin{equation}\label{e} x \mbox{ if $y$} \end{equation}", r"$x \text{ if }y\text{}$"),
    ],
)  # fmt: skip
def test_markup_is_understood(typed, printed):
    unknown = []
    assert plain_prose(parse_prose(typed, {}, unknown)) == printed
    assert not unknown


@pytest.mark.parametrize(
    "text",
    [
        "about ~5 kg, or ~ 6, so 10~20 with x~y",
        r"A \ B and A\S",
        r"C:\temp\it or \\server",
        "http://example.org/ab~cd--ef",
        "run --force on {1, 2}, at 100% & f''(x), in `code`",
    ],
)
def test_plain_text_keeps_its_tildes_and_backslashes(text):
    assert parse_prose(text) == ((Span("text", text),),)


def test_styles_nest_and_end_with_their_group():
    (spans,) = parse_prose(r"{\bf a \emph{b \emph{c}}} d")
    assert [(span.content.strip(), span.styles) for span in spans] == [
        ("a", {"bold"}),
        ("b", {"bold", "italic"}),
        ("c", {"bold"}),
        ("d", set()),
    ]


@pytest.mark.parametrize("text", [r"\begin{hint} a\end{hint} b", r"\begin{center}\itshape a\end{center} b"])
def test_a_font_ends_with_its_environment(text):
    macros = read_macros(r"\newenvironment{hint}{\itshape}{}", Place())
    spans = [span for paragraph in parse_prose(text, macros) for span in paragraph]
    assert [(span.content.strip(), span.styles) for span in spans] == [("a", {"italic"}), ("b", set())]


def test_both_formats_show_styles_and_tables():
    text = r"\textbf{a\_b} \underline{<c>} \begin{tabular}{l|c} Oak \& ash & $x_1$ \\ \hline \end{tabular}"
    latex, html = sheet(text, "tex"), sheet(text, "html")
    assert r"\textbf{a\_b}" in latex
    assert r"\begin{array}{l|c}\text{Oak \& ash} & {x_1} \\ \hline" in latex
    assert "<strong>a_b</strong> <u>&lt;c&gt;</u>" in html
    assert "Oak & ash" in unescape(re.sub("<[^>]*>", "", html)).replace("\xa0", " ")


def test_an_unknown_command_prints_as_typed_with_a_notice():
    exercise = tracer.loads(PROBLEM + r"statement = '\emph{See \cite{book}} for \alpha.'")
    assert plain_prose(exercise.statement) == r"See \cite{book} for \alpha."
    cited, letter = exercise.notices
    assert cited.startswith(r"line 2: `\cite` is not understood")
    assert "between $ and $" in letter


def test_a_macro_of_the_course_serves_in_text():
    macros = r"macros = '\newcommand{\hint}[1]{\emph{Hint: #1}} \def\R{\ensuremath{\mathbb{R}}}'"
    exercise = tracer.loads(f"{PROBLEM}{macros}\nstatement = '\\hint{{work in \\R}}'")
    assert plain_prose(exercise.statement) == r"Hint: work in $\mathbb{R}$"


def test_no_jumble_of_markup_lets_a_command_through():
    bits = r"""\emph{ { } } \input{a} \item \item[ ] \begin{enumerate}[ \end{enumerate} \begin{tabular}{ \end{tabular}
    \begin{align} \end{align} & \\ $ $ \ % a ~ \bf \' \url{ \ensuremath{ \multicolumn{2}{c}{ \href{ \verb| |""".split()  # noqa: SIM905
    draw, spans = random.Random(1), []
    for _ in range(1500):
        try:
            prose = parse_prose(draw.choice(("", " ")).join(draw.choices(bits, k=draw.randint(1, 12))))
        except InputError:
            continue
        spans += [span for paragraph in prose for span in paragraph]
    assert sum(span.kind == "display" for span in spans) > 10
    for span in spans:
        assert not re.search(r"[\0\1]", span.content)
        assert span.kind == "text" or r"\input" not in span.content


@pytest.mark.parametrize("form", ["tex", "html"])
def test_raw_latex_may_stand_in_every_part_of_the_header(form):
    keys = ("title", "course", "institution", "author", "date", "duration", "instructions")
    text = PROBLEM + "".join(f"{key} = '\\mine{{{key}}}'\n" for key in keys)
    printed = tracer.render(tracer.solve(tracer.loads(text, raw_latex=True)), form, statement=True)
    assert all(f"\\mine{{{key}}}" in printed for key in keys)
