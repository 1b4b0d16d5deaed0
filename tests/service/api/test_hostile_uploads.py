"""Uploads that would exhaust the server are refused for what they are, and it goes on working."""

import gzip
import io
import zipfile

import pytest

from tests.service.calls import ok, problem

DEEP = 100_000


def workbook(**members):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def aliases():
    lines = [f"a{k}: &a{k} [{', '.join([f'*a{k - 1}'] * 9)}]" for k in range(1, 12)]
    return "\n".join(["a0: &a0 [x]", *lines])


MODELLED = ("study.yaml", "model: big.mps.gz\ngoals: {g: {expr: x, sense: max}}")
UPLOADS = {
    "nested JSON": (
        lambda: {"study": ("s.json", '{"name":' + "[" * DEEP + "]" * DEEP + "}")},
        "more than 50 deep",
    ),
    "nested YAML": (
        lambda: {"study": ("s.yaml", "name: " + "{a: " * DEEP + "}" * DEEP)},
        "more than 50 deep",
    ),
    "nested brackets": (
        lambda: {
            "study": ("s.yaml", "variables: {x: {}}\ngoals:\n  g:\n    sense: max\n    expr: " + "(" * DEEP)
        },
        "more than 50 deep",
    ),
    "nested keys": (lambda: {"study": ("s.yaml", "name: " + "{ " * DEEP)}, "a key is a list"),
    "aliases": (lambda: {"study": ("s.yaml", aliases())}, "alias"),
    "a zip bomb": (lambda: {"study": ("s.xlsx", workbook(sheet=bytes(50_000_000)))}, "would unpack"),
    "a gzip bomb": (
        lambda: {"study": MODELLED, "model": ("big.mps.gz", gzip.compress(bytes(10_000_000)) * 100)},
        "limit",
    ),
}


@pytest.mark.parametrize("kind", UPLOADS)
def test_an_upload_that_would_exhaust_the_server_is_refused(client, study, kind):
    parts, says = UPLOADS[kind]
    assert says in problem(client.post("/v1/studies", files=parts()), 422)["detail"].lower()
    assert ok(client.get("/v1/studies"))["items"] == []
    assert ok(client.post("/v1/solve", json=study))["status"] == "optimal"


def test_a_nested_answer_is_refused(client):
    body = '{"value":' + "[" * DEEP + "]" * DEEP + "}"
    reply = client.put(
        "/v1/interviews/x/answers/y", content=body, headers={"Content-Type": "application/json"}
    )
    problem(reply, 422)
