import json
import re
from concurrent.futures import ThreadPoolExecutor

import jsonschema
import pytest

import aspira
from service.app.tasks import budget
from tests.service.calls import problem
from tests.service.studies import MISSPELT

YAML = {"Content-Type": "application/yaml"}
JSON = {"Content-Type": "application/json; charset=utf-8"}


def test_solve_gives_the_librarys_result(client, study):
    result = client.post("/v1/solve?method=chebyshev", json=study).json()
    assert result["plan"] == pytest.approx({"chairs": 20, "tables": 5, "stools": 0})
    assert result == json.loads(aspira.solve(aspira.load(study), method="chebyshev").to_json())


def test_elicit_gives_no_plan(client, study):
    result = client.post("/v1/elicit", json=study).json()
    assert result["goals"]["sales"]["aspiration"] == pytest.approx(90)
    assert "plan" not in result


def test_a_study_without_a_plan_is_still_an_answer(client, study):
    study["constraints"]["orders"] = "tables >= 16"
    response = client.post("/v1/solve", json=study)
    assert response.status_code == 200
    assert response.json()["conflict"] == ["hours", "orders"]


def test_a_model_is_uploaded_beside_the_study(client, model_study):
    files = {"study": ("plan.yaml", model_study[0]), "model": ("C:\\plans\\shop.lp", model_study[1])}
    assert client.post("/v1/solve", files=files).json()["goals"]["output"]["value"] == pytest.approx(8)


def test_a_browsers_form_with_a_pasted_study_and_no_model(client, study):
    files = {"study": (None, json.dumps(study)), "model": ("", b"")}
    assert client.post("/v1/solve", files=files).json()["status"] == "optimal"


def test_the_server_opens_no_path_that_a_client_names(client, model_study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.lp").write_text(model_study[1])
    for path in ("shop.lp", str(tmp_path / "shop.lp")):
        response = client.post("/v1/solve", content=model_study[0].replace("shop.lp", path), headers=YAML)
        assert problem(response, 422)["errors"][0]["path"] == "model"


@pytest.mark.parametrize("sent", [None, "Bearer", "Bearer the-ke", "Basic the-key", b"Bearer th\xe9-key"])
def test_every_route_but_health_and_interviews_needs_the_key(client, study, sent):
    paths = client.get("/openapi.json").json()["paths"]
    del client.headers["Authorization"]
    headers = {"Authorization": sent} if sent else {}
    assert client.get("/healthz", headers=headers).json() == {"status": "ok"}
    guarded = [
        (method, path)
        for path in paths
        if not path.startswith(("/healthz", "/v1/interviews/"))
        for method in paths[path]
    ]
    assert guarded
    for method, path in guarded:
        response = client.request(method, path, json=study, headers=headers)
        problem(response, 401)
        assert response.headers["www-authenticate"] == "Bearer"


def test_a_fault_has_its_path_line_and_remedy(client):
    [fault] = problem(client.post("/v1/solve", content=MISSPELT, headers=YAML), 422)["errors"]
    assert (fault["path"], fault["line"]) == ("goals.sales.expr", 4)
    assert "chiars" in fault["problem"]
    assert "Did you mean 'chairs'?" in fault["remedy"]


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"{",
        b"[]",
        b"\xff\x00\x01",
        b'{"\\ud800": 1}',
        b'{"variables": {"x": {}, "x": {}}, "goals": {"g": {"expr": "x", "sense": "min"}}}',
        b'{"variables": {"x": {"max": NaN}}, "goals": {"g": {"expr": "x", "sense": "min"}}}',
        pytest.param(b"[" * 5000, id="deep"),
    ],
)
def test_a_bad_body_is_a_422(client, body):
    assert problem(client.post("/v1/solve", content=body, headers=JSON), 422)["errors"]


@pytest.mark.parametrize(
    ("parts", "says"),
    [(["model"], "no study"), (["study", "study"], "two parts"), (["stduy"], "Did you mean 'study'?")],
)
def test_a_form_with_the_wrong_parts(client, parts, says):
    response = client.post("/v1/solve", files=[(part, ("a.yaml", "a: 1")) for part in parts])
    assert says in problem(response, 422)["detail"]


def test_a_malformed_form(client):
    problem(client.post("/v1/solve", content="x", headers={"Content-Type": "multipart/form-data"}), 400)


@pytest.mark.parametrize("headers", [{}, {"Content-Type": "text/html"}, {**JSON, "Content-Encoding": "gzip"}])
def test_other_media_types(client, headers):
    problem(client.post("/v1/solve", content="{}", headers=headers), 415)


def test_routing_errors(client):
    problem(client.get("/v1/absent"), 404)
    problem(client.get("/docs/assets/absent.js"), 404)
    response = client.get("/v1/solve")
    problem(response, 405)
    assert response.headers["allow"] == "POST"
    assert client.post("/v1/studies/any").headers["allow"] == "GET, PUT, DELETE"


def test_the_body_limit_is_exact_with_or_without_a_length(make_client, study):
    body = json.dumps(study).encode()
    client = make_client(max_body_bytes=len(body))
    assert client.post("/v1/solve", content=body, headers=JSON).status_code == 200
    problem(client.post("/v1/solve", content=iter([body, b" "]), headers=JSON), 413)
    problem(client.post("/v1/solve", files={"study": ("a.json", body)}), 413)
    # The declared length is enough: this body is never read.
    problem(client.post("/v1/solve", content=body, headers={**JSON, "Content-Length": "9" * 12}), 413)


@pytest.mark.parametrize(("asked", "given"), [({}, 7), ({"time_limit": 100}, 7), ({"time_limit": 2}, 2)])
def test_the_server_caps_the_time_and_keeps_the_other_solver_options(study, asked, given):
    solver = budget.capped(aspira.load({**study, "solver": {"gap": 0.25, **asked}}), 7).solver
    assert (solver.time_limit, solver.gap) == (given, 0.25)


@pytest.mark.parametrize(
    ("kind", "status", "shown"), [(aspira.SolverError, 422, True), (KeyError, 500, False)]
)
def test_failures_show_only_text_that_was_written_for_users(client, study, monkeypatch, kind, status, shown):
    def fail(*_, **__):
        raise kind("row 17")

    monkeypatch.setattr(client.app.state.services.runner, "run", fail)
    assert ("row 17" in json.dumps(problem(client.post("/v1/solve", json=study), status))) is shown


@pytest.mark.parametrize("path", ["/v1/solve", "/v1/elicit"])
def test_every_example_runs_and_fits_the_schemas(client, path):
    document = client.get("/openapi.json").json()
    operation = document["paths"][path]["post"]
    content = document["components"]["requestBodies"][operation["requestBody"]["$ref"].split("/")[-1]][
        "content"
    ]

    def validate(value, described):
        jsonschema.Draft202012Validator(
            {**described["schema"], "components": document["components"]}
        ).validate(value)

    assert "production" in content["application/json"]["examples"]
    for name, example in content["application/json"]["examples"].items():
        validate(example["value"], content["application/json"])
        response = client.post(path, json=example["value"])
        if name == "questionnaire":
            assert "still lacks answers" in response.text
            continue
        assert response.status_code == 200, name
        validate(response.json(), operation["responses"]["200"]["content"]["application/json"])
        as_yaml = content["application/yaml"]["examples"][name]["value"]
        assert client.post(path, content=as_yaml, headers=YAML).json() == response.json()
    validate(
        client.post(path, json={}).json(),
        operation["responses"]["422"]["content"]["application/problem+json"],
    )


def test_a_result_s_fields_are_described(client):
    schemas = client.get("/openapi.json").json()["components"]["schemas"]
    assert schemas["Diagnostics"]["properties"]["ess"]["description"] == "The least effective sample size."


def test_the_document_is_whole(client):
    response = client.get("/openapi.json")
    document = response.json()
    for reference in set(re.findall(r'"\$ref":"([^"]+)"', response.text)):
        _, _, kind, name = reference.split("/")
        assert name in document["components"][kind]
    assert {"status", "plan", "goals"} <= set(document["components"]["schemas"]["Result"]["properties"])


def test_the_page_needs_no_key_and_no_other_host(client):
    del client.headers["Authorization"]
    page = client.get("/docs").text
    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(assets) == 3
    assert "//" not in "".join(assets)
    assert [client.get(f"/{asset}").status_code for asset in assets] == [200] * 3


def test_solves_at_the_same_time_do_not_disturb_each_other(make_client, model_study):
    def output(room):
        files = {
            "study": ("a.yaml", model_study[0]),
            "model": ("shop.lp", model_study[1].replace("4", str(room))),
        }
        return client.post("/v1/solve", files=files).json()["goals"]["output"]["value"]

    with make_client(concurrent_solves=4) as client, ThreadPoolExecutor(8) as pool:
        assert list(pool.map(output, range(24))) == pytest.approx([2 * room for room in range(24)])
