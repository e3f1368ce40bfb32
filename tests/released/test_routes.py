"""The routes of `tracer serve` in release 96cd73f, with their keys. These tests pass on that release too."""

import io
import time
import zipfile

import pytest

from tracer.web.app import create_app

pytestmark = pytest.mark.xdist_group("released")

REQUEST = {
    "text": "max 3x1 + 2x2; x1 + x2 <= 4; 2x1 + x2 <= 6; x1, x2 >= 0",
    "method": "simplex",
    "start": "",
    "language": "en",
    "detail": "result",
    "format": "tex",
    "answers": [],
    "count": 1,
    "seed": 1,
}


@pytest.fixture(scope="module")
def client():
    return create_app(hosts=["localhost"], seconds=300).test_client()


def posted(client, name, **changes):
    reply = client.post(f"/api/{name}", json=REQUEST | changes)
    assert reply.status_code == 200, reply.text
    return reply


def test_the_page_and_its_examples(client):
    assert 'lang="fr"' in client.get("/?language=fr").text
    assert [client.get(f"/page.{kind}").status_code for kind in ("js", "css")] == [200, 200]
    assert 'method = "simplex"' in client.get("/api/examples/simplex").json["text"]


def test_reading_and_solving(client):
    read = posted(client, "read").json
    assert "<math" in read["html"] and (read["notices"], read["method"]) == ([], "simplex")
    assert {"simplex": False, "frank-wolfe": True}.items() <= {
        (m["name"], m["start"]) for m in read["methods"]
    }
    solved = posted(client, "solve").json
    assert "<mn>10</mn>" in solved["html"] and solved["notices"] == []


@pytest.mark.parametrize(("format", "mark"), [("tex", r"\begin{document}"), ("toml", "problem =")])
def test_downloading(client, format, mark):
    reply = posted(client, "download", format=format)
    assert mark in reply.text and f"exercise.{format}" in reply.headers["Content-Disposition"]


def test_practising(client):
    typed = {"basis": "{x3, x4}", "tableau": None, "objective_row": None}
    answers = [{"step": "iteration 1", "name": name, "text": text} for name, text in typed.items()]
    reply = posted(client, "practise", answers=answers).json
    assert reply.keys() >= {"statement", "record", "verdicts", "question", "summary"}
    assert reply["verdicts"][0].keys() >= {"verdict", "word", "hint"}
    assert [each and each["verdict"] for each in reply["verdicts"]] == ["correct", None, None]
    question = reply["question"]
    assert question.keys() >= {"step", "name", "example", "grid", "columns", "hint", "tableau", "title"}
    assert (question["step"], question["name"]) == ("iteration 1", "entering")
    assert question["tableau"].keys() >= {"columns", "basis", "rows"}
    assert question["tableau"]["rows"][0] == ["1", "1", "1", "0", "4"]
    assert "problem =" in posted(client, "another").json["text"]


def test_making_an_exam(client):
    address = f"/api/exams/{posted(client, 'exams').json['id']}"
    while not (state := client.get(address).json)["ready"]:
        assert "progress" in state and not state["error"]
        time.sleep(0.1)
    with zipfile.ZipFile(io.BytesIO(client.get(f"{address}/exam.zip").data)) as archive:
        assert {*archive.namelist()} >= {
            "variant-001.toml",
            "statements.pdf",
            "corrections.pdf",
            "answers.csv",
        }
    assert client.delete(address).json.keys() >= {"progress", "error", "ready"}


@pytest.mark.parametrize(("changes", "status"), [({"text": "max x +* y"}, 422), ({"count": 0}, 400)])
def test_errors(client, changes, status):
    reply = client.post("/api/solve", json=REQUEST | changes)
    assert reply.status_code == status
    assert reply.json["error"]["message"] and reply.json["error"]["mend"]
