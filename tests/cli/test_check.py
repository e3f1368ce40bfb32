import csv
import json
from pathlib import Path

import pytest

from tests.helpers import assert_typesets, pdf_text
from tests.marking.exercises import PRODUCTS, REDUCED, SMALL


@pytest.fixture
def check(run):
    Path("e.toml").write_text(REDUCED)

    def call(answers, *flags):
        Path("a.txt").write_text(answers, encoding="utf-8")
        return run("check", "e.toml", "a.txt", *flags)

    return call


def test_exit_statuses(check, run):
    assert [check(text).exit_code for text in ("alpha1 = 1/15", "alpha1 = 1/16", "alfa = 1")] == [0, 1, 0]
    assert run("check", "e.toml", "absent.txt").exit_code == 2
    assert "Give the exercise first" in run("check", "a.txt", "e.toml").stderr


def test_text_says_where_and_how_much(check):
    out = check("pivot = -3\nalpha1 = 1/16").stdout
    assert all(part in out for part in ("First mistake: iteration 1, alpha1, on line 2", "1/15"))
    assert "Première erreur" in check("alpha1 = 1/16", "--language", "fr").stdout


def test_json(check):
    report = json.loads(check("r = (10, 3)", "--format", "json").stdout)
    (item,) = (item for item in report["items"] if item["verdict"] != "missing")
    wanted = {
        "step": "iteration 1",
        "name": "reduced_gradient",
        "given": ["10", "3"],
        "expected": ["10", "2"],
        "cells": [[2]],
    }
    assert wanted.items() <= item.items()
    assert (report["score"], report["out_of"]) == (0, 39 + 10)  # The result is a fifth.


@pytest.mark.parametrize("format", ["text", "json", "tex"])
def test_no_reveal(check, format):
    out = check("alpha1 = 1/10", "--no-reveal", "--format", format, "-o-").stdout
    assert "not the least" in out
    assert not any(secret in out for secret in ("1/15", "{1}{15}", "9/16"))


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_report_typesets_whatever_was_typed(check, language):
    answers = "name: Zoé 李 \\input{x}\nA_B_inv = [1 2; 3 4]\nd_B = 100% & $\n\\evil = 3\nbasis = {}\nd = (1, 2, 3, 4)"
    text = assert_typesets(check(answers, "--format=tex", "-o-", "--language", language).stdout)
    assert "Zoé ? \\input{x}" in text


def test_pdf(check):
    check("alpha1 = 1/16", "--format", "pdf")
    assert "right value" in pdf_text(Path("output/a.pdf").read_bytes())


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_blank_form_hides_the_length_and_reads_back(run, language):
    Path("three.toml").write_text(PRODUCTS)
    Path("two.toml").write_text(SMALL.replace("max", "min"))
    form = run("check", "three.toml", "--blank", "--language", language).stdout
    assert form == run("check", "two.toml", "--blank", "--language", language).stdout
    Path("a.txt").write_text(form.replace("pivot =", "pivot = 4"), encoding="utf-8")
    items = json.loads(run("check", "three.toml", "a.txt", "--format=json").stdout)["items"]
    assert [item["verdict"] for item in items if item["verdict"] != "missing"] == ["correct"]


def test_a_class(check, run):
    Path("class").mkdir()
    Path("class/a.txt").write_text("name: =1+1\nr = (6, -2)\nd_N = (-6, 2)")
    Path("class/b.txt").write_bytes("r = (6, -2)\r\nα1 = 1/15\r\n".encode("utf-16"))
    Path("class/c.png").write_bytes(b"\x89PNG\0\0\x81")
    result = run("check", "e.toml", "class")
    assert result.exit_code == 2
    assert "reduced gradient: 2 of 2 students. The minus sign" in result.stdout
    a, b, c = csv.DictReader(Path("output/grades.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (a["student"], a["iteration 1: d_N"], a["iteration 1: alpha1"]) == ("'=1+1", "1", "")
    assert (b["iteration 1: alpha1"], b["first_mistake"]) == ("1", "iteration 1: reduced_gradient")
    assert "a person must mark it" in c["problem"]


def test_practice_follows_the_students_pivot(run):
    Path("e.toml").write_text(PRODUCTS)
    out = run("practice", "e.toml", input="?\n\n\nx4\nx2\n\nx6\n2\nq\n").stdout
    assert all(part in out for part in ("3 × 7", "does not improve", "ratios = (35, 80, 30)"))
    assert "Right at once: 2. Right after another try: 1. Skipped: 3." in out


def test_practice_speaks_in_the_notation_of_the_course(run):
    Path("e.toml").write_text(
        'problem = "max 2x1 + x2; x1 + x2 <= 4; x >= 0"\n[notation]\nslack = "s"\nfirst_iteration = 0\n'
    )
    out = run("practice", "e.toml", input="\n\nx1\n\ns1\n\n\nq\n").stdout
    assert all(part in out for part in ("[iteration 0]", "objective row = ", "leaving variable = "))
    assert "Right at once: 2." in out


def test_practice_reaches_the_result(run):
    Path("e.toml").write_text(SMALL)
    assert "optimal at x1 = 9/2" in run("practice", "e.toml", input="\n" * 17).stdout
