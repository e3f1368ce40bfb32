"""Each file stands beside the problem that its dialect's manual makes of it."""

import pytest

import tracer
from tracer.methods.loading import read_source

MPS = "NAME\nROWS\n N obj\n G c\nCOLUMNS\n x obj 1 c 1\n y obj 2 c 1\nRHS\n rhs c 3\n{}ENDATA\n"
PLAIN = MPS.format("")
SIGNS = "x >= 0; y >= 0"


def cplex(rows, bounds=""):
    return f"Maximize\n obj: x + y\nSubject To\n {rows}\nBounds\n {bounds}\nEnd\n"


def assert_means(text, name, meaning):
    assert read_source(text, name).problem == tracer.loads(meaning).problem


@pytest.mark.parametrize(
    ("statements", "meaning"),
    [
        ("3x + 2 >= 2 * y - -5; // x <= 1;", f"3x - 2y >= 3; {SIGNS}"),
        ("/* x <= 1;\n */ 4 > x + y;", f"x + y <= 4; {SIGNS}"),
        ("1 <= x + y + 2 <= 5;", f"x + y >= -1; x + y <= 3; {SIGNS}"),
        ("c: x + y <= 6; c: >= 2;", f"x + y >= 2; x + y <= 6; {SIGNS}"),
        ("x + y <= 6; R1: >= 2;", f"x + y >= 2; x + y <= 6; {SIGNS}"),
        ("3 x 2 y <= 6;", f"3x + 2y <= 6; {SIGNS}"),
        ("x >= -5; -2y >= -8;", "x >= -5; y >= 0; y <= 4"),
        ("3 >= -x >= -5; y = 2;", "x >= -3; x <= 5; y = 2"),
        ("c: x >= -5;", f"x >= -5; {SIGNS}"),
        ("x + x >= -5;", f"2x >= -5; {SIGNS}"),
        ("x >= 2; x >= 0; y <= 1; y <= 3;", "x >= 2; y >= 0; y <= 1"),
        ("x + y <= 4; x >= -1e30; y >= -Inf; y <= 1e30;", "x + y <= 4"),
        ("x + y <= 4; x - y >= -1e30;\nfree x, y;", "x + y <= 4"),
    ],
)
def test_lp_solve(statements, meaning):
    assert_means(
        f"/* A title */\nMaximise : 2 + x + y + 1;\n{statements}", "p.lp", f"max x + y + 3; {meaning}"
    )


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("max: ;\nc: x + y <= 4;", f"max 0; x + y <= 4; {SIGNS}"),
        ("MIN X + 2 Y\nST\nX + Y > -4\nEND\nFREE X", "min X + 2Y; X + Y >= -4; Y >= 0"),
        (
            "TITLE Plan: May\nMAX 2x+3y ! profit\nSUBJECT TO\n2) X+Y<9\nCAP) X<7 END\nSLB X -2\nsub Y 4",
            "max 2x + 3y; x + y <= 9; x <= 7; x >= -2; y >= 0; y <= 4",
        ),
        ("max x + y st x + y < 4\nend", f"max x + y; x + y <= 4; {SIGNS}"),
        (
            "Max\n gen + 2 st\nst\n st + gen <= 4\nBounds\n gen free\nEnd",
            "max gen + 2st; st + gen <= 4; st >= 0",
        ),
        ("Max x + y\nst -x + y <= 4\nEnd\n\\ a remark", f"max x + y; -x + y <= 4; {SIGNS}"),
        (cplex("x + y <= 4", "-1e20 <= x <= 1e20"), "max x + y; x + y <= 4; y >= 0"),
    ],
)
def test_the_text_tells_the_dialect(text, meaning):
    assert_means(text, "p.lp", meaning)


@pytest.mark.parametrize("name", ["z(1/2)", "z[a,b][0]", "z[New-York]", "z_0,silo_", "z_('A',_1)", "kg/h"])
def test_names_that_tools_write(name):
    assert_means(
        cplex(f"c: x + 2 {name} <= 4"), "p.lp", "max x1 + x2; x1 + 2x3 <= 4; x1 >= 0; x2 >= 0; x3 >= 0"
    )


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("*SENSE:Maximize\n" + PLAIN, f"max x + 2y; x + y >= 3; {SIGNS}"),
        (PLAIN.replace("rhs", "*RHS*"), f"min x + 2y; x + y >= 3; {SIGNS}"),
        (PLAIN.replace(" c", " $c").replace("rhs", "$rhs"), f"min x + 2y; x + y >= 3; {SIGNS}"),
        (MPS.format("QUADOBJ\n x x 1\n x x 3 y 5\n"), f"min x + 2y + 2x^2 + 5x*y; x + y >= 3; {SIGNS}"),
        (MPS.format("BOUNDS\n FR b z\nQUADOBJ\n z z 2\n"), f"min x + 2y + z^2; x + y >= 3; {SIGNS}"),
        (MPS.format("QUADOBJ\n z z 2\n"), f"min x + 2y + z^2; x + y >= 3; {SIGNS}; z >= 0"),
        (MPS.format("RANGES\n r c 1e30\nBOUNDS\n FR x 0\n"), "min x + 2y; x + y >= 3; y >= 0"),
    ],
)
def test_mps(text, meaning):
    assert_means(text, "p.mps", meaning)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (cplex("x/2 + y <= 4"), "line 4: `x/2`.* a division"),
        (cplex("x/y <= 4"), "a division"),
        (cplex("2(x + y) <= 4"), "brackets"),
        (cplex("3,5 + x <= 4"), "line 4"),
        (cplex("x² + y <= 4"), "a power"),
        (cplex("3·x + y <= 4"), "stray character"),
        (cplex("x + y <= 4", "x,y free"), "line 6: `x,y`.* a list"),
        (cplex("x + y <= 4").replace("x + y\n", "x + y;\n"), "line 2: `y;`"),
        (cplex("1 <= x + y >= 0"), "do not make a range"),
        (cplex("0 <= x + y\n -x + y <= 3"), "one range or two constraints"),
        (cplex("x + y <= 4") + "x free", "line 8: `x` stands after `End`"),
        ("Max\n gen\nSubject To\n c: 2 gen <= 4\nEnd", "names a section"),
        ("MAX X\nST\n2 X < 3\nEND\nGIN Y", "line 5: `Y` is not a variable"),
        ("MAX X\nST\n2 X < 3\nEND\nFREE Z", "line 5: `Z` is not a variable"),
        ("MAX X\nST\n2 X < 3\nEND\nX < 1", "line 5: `X` stands after"),
        ("MAX X\nST\nX + Y != 3\n-X + Y < 1\nEND", "line 3"),
        ("x + y;\nx + y <= 4;", "no direction"),
        ("max: x;\nx <= 4", "`;` is expected"),
        ("max: x\nx + y <= 4;", "line 2: there is no sign"),
        ("max: x;\ns.t. x + y <= 4;", "line 2: there is no sign"),
        ("max: x;\nx/2 + y <= 4;", "a division"),
        ("max: x^2;\nx <= 4;", "a power"),
        ("max: e1;\nx + 2e1 <= 4;", "`2e1` would be a number"),
        ("max: x;\nx <= inf;", "1e30"),
        ("max: x;\nx >= 1e30;", "no value can meet"),
        ("max: x;\nx >= 1;\nfree x;", "has a bound"),
        ("max: x;\nx <= -1;\nfree x;", "has a bound"),
        ("max: x;\nc: >= 1;", "no constraint above"),
        ("max: x;\nmin: x;", "second objective"),
        ("max: x;\n/* x <= 1;\nx <= 4;", "line 2: a comment is not closed"),
        *((f"max: x;\nx <= 4;\n{word} x;", "line 3: semi-continuous") for word in ("sec", "sin", "sos2")),
    ],
)
def test_doubtful_lp_is_refused(text, words):
    with pytest.raises(tracer.InputError, match=words):
        read_source(text, "p.lp")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN + "QUADOBJ\n x x 2\nENDATA", "line 11: `QUADOBJ` stands after ENDATA"),
        ("*<meta creator='lp_solve v5.5'>\n" + MPS.format(" rhs obj 4\n"), "constant is uncertain"),
        (MPS.format(" rhs c 4\n"), "two values in RHS"),
        (MPS.format("BOUNDS\n UP b x 1\n UP b x 2\n"), "two UP bounds"),
        (MPS.format("BOUNDS\n UP b x 1\n UP b 2\n"), "names no column"),
        (MPS.format("QUADOBJ\n x y 1\n y x 2\n"), "two different entries"),
        (PLAIN.replace("ROWS", "OBJNAME cost\nROWS"), "not an N row"),
        (PLAIN.replace("ROWS", " * a longer remark\nROWS"), "column 1"),
        (PLAIN.replace("NAME", "NAME PLAN (MAX)"), "OBJSENSE MAX"),
        ("*SENSE:Maximize\nOBJSENSE MIN\n" + PLAIN, "both to minimise and to maximise"),
    ],
)
def test_doubtful_mps_is_refused(text, words):
    with pytest.raises(tracer.InputError, match=words):
        read_source(text, "p.mps")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("p.lp", cplex("X + y <= 4"), "`x` and `X` are two variables"),
        ("p.lp", cplex("x + y <= 4", "x <= -1"), "lower bound is still 0"),
        ("p.lp", "max: 3 x y;", "no sign before `y`"),
        ("p.lp", "max: x; x <= 1; x <= 2;", "tighter bound"),
        ("p.mps", "* Maximise the profit\n" + PLAIN, "so it is minimised"),
        ("p.mps", MPS.format("BOUNDS\n UP b X 1\n"), "`X` has a bound, but appears nowhere else"),
        ("p.mps", MPS.format("QMATRIX\n x y 1\n"), "not symmetric"),
        ("p.mps", MPS.format(" rhs obj 4\n"), "GLPK and lp_solve give it the other sign"),
    ],
)
def test_a_surprising_reading_has_a_notice(name, text, words):
    assert words in "".join(read_source(text, name).notices)
