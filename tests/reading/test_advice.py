import pytest
from click.testing import CliRunner

import tracer
from tracer.cli.main import main
from tracer.errors import InputError
from tracer.methods.common_names import meant
from tracer.methods.registry import all_methods, named


def mend_for(text):
    with pytest.raises(InputError) as caught:
        tracer.loads(text)
    return caught.value.mend


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("steepest descent", "gradient-descent"),
        ("Méthode de la plus forte pente", "gradient-descent"),
        ("steepest decent with exact line search", "gradient-descent"),
        ("Newton's method", "newton"),
        ("two-phase simplex method", "simplex"),
        ("algorithme dual du simplexe", "dual-simplex"),
        ("gradient conjugué", "conjugate-gradient"),
        ("gradient projeté de Rosen", "projected-gradient"),
        ("BFGS", "quasi-newton"),
        ("Karush–Kuhn–Tucker conditions", "kkt"),
        ("séparation et évaluation", "branch-and-bound"),
        ("Gomory cuts", "gomory"),
        ("zero-sum games", "matrix-game"),
        ("stepping-stone", "transportation"),
        ("simplx", "simplex"),
    ],
)
def test_a_common_name_leads_to_its_method(name, method):
    with pytest.raises(InputError) as caught:
        named(name)
    assert caught.value.mend == f"Did you mean `{method}`?"


def test_no_common_name_hides_a_method():
    assert all(meant(name) == name for name in all_methods())


@pytest.mark.parametrize(("guess", "key"), [("marks", "points"), ("x0", "start"), ('"énoncé"', "statement")])
def test_a_guessed_key_leads_to_the_real_one(guess, key):
    assert f"`{key}`" in mend_for(f'problem = "min x^2"\n{guess} = 5')


@pytest.mark.parametrize("value", ["(0.75, -1.25)", "(1/2, 1)", "1, 2", "[(1, 2), (3, 4)]"])
def test_a_list_in_other_brackets_is_told_of_square_ones(value):
    assert "square brackets" in mend_for(f'problem = "min x^2 + y^2"\nstart = {value}')


@pytest.mark.parametrize(
    "words",
    [
        r"starting from $\mathbf{x}^{(0)} = (0,0)^T$.",
        "à partir du point (1, 2)",
        "\nx0 = (1, 2)",
        r"with $x_0 = \begin{pmatrix} 1 \\ 2 \end{pmatrix}$",
    ],
)
def test_a_start_within_the_problem_is_sent_to_its_key(words):
    assert "start = [" in mend_for(f"problem = '''Minimise $x_1^2 + 2x_2^2$ {words}'''")


@pytest.mark.parametrize("last", ['problem = "min x +"', 'problem = "min x^2"\nmethod = "simplex"'])
def test_the_faults_of_a_sheet_come_together_and_in_order(tmp_path, last):
    file = tmp_path / "sheet.toml"
    file.write_text(f'[[exercise]]\nmethod = "BFGS"\nproblem = "min x^2"\n[[exercise]]\n{last}')
    result = CliRunner().invoke(main, ["solve", str(file), "--format", "text"])
    first, second = result.stderr.split("error:")[1:]
    assert "line 2" in first
    assert "line 5" in second or "line 6" in second


def test_swapped_text_files_are_told_of_the_order(tmp_path):
    (problem := tmp_path / "problem.txt").write_text("max x + y; x + 2y <= 4; x, y >= 0")
    (work := tmp_path / "work.txt").write_text("Tableau 1\n x y s1 | RHS\ns1 1 2 1 | 4")
    assert "the exercise first" in CliRunner().invoke(main, ["check", str(work), str(problem)]).stderr


def test_practice_names_the_exercises_of_a_sheet_and_takes_one(tmp_path):
    file = tmp_path / "sheet.toml"
    file.write_text("".join(f'[[exercise]]\nproblem = "max {k}x; x <= 4; x >= 0"\n' for k in (17, 29)))

    def practise(*flags):
        return CliRunner().invoke(main, ["practice", str(file), *flags], input="q\n")

    assert "exercises 1, 2" in practise().stderr
    second = practise("--exercise", "2").stdout
    assert "29" in second
    assert "17" not in second
    assert practise("--exercise", "3").exit_code == 2
