"""Schemathesis sends what the OpenAPI document allows, and what it forbids, to the application in process."""

import json
import re
from urllib.parse import quote

import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tests.service.calls import believing, ended, go_through, ok, start, store


def test_no_request_gets_a_server_error(api, blank):
    blank |= {"tables": {"months": ["Jan", "Feb"]}}
    address = store(api, blank)
    link = ok(api.post(f"{address}/interviews", json={"person": "sales"}))
    done = go_through(api, f"/v1/interviews/{link['token']}", believing(0.8, 0.2))
    job = ended(api, start(api, address, kind="report", draws=10))
    real = {
        "id": [address.split("/")[-1]],
        "name": ["months"],
        "number": [1],
        "interview_id": [link["id"]],
        "token": [link["token"]],
        "question_id": [entry["question"]["id"] for entry in done["answers"]],
    }
    document = ok(api.get("/openapi.json"))
    # Whole studies are slow to generate and hardly ever valid, so the fuzzer replaces parts of a good one.
    parts = {
        "type": "object",
        "propertyNames": {"enum": list(document["components"]["schemas"]["Study"]["properties"])},
        "maxProperties": 2,
    }
    document["components"]["requestBodies"]["Study"]["content"] = {"application/json": {"schema": parts}}
    operations = [found.ok() for found in schemathesis.openapi.from_dict(document).get_all_operations()]
    # What would take the real study or token away goes last.
    operations.sort(
        key=lambda one: (
            -len(one.path) if one.method.upper() == "DELETE" and "jobs" not in one.path else -999,
            "/token" in one.path,
        )
    )
    reached = set()

    def fuzz(operation):
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in modes(operation)])

        @settings(
            max_examples=4 if operation.path.endswith("report") else 10,
            derandomize=True,
            deadline=None,
            database=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(cases, st.data())
        def send(case, data):
            made_up = {
                name: quote(str(value), safe="%") for name, value in (case.path_parameters or {}).items()
            }
            known = {name: data.draw(st.sampled_from(real[name])) for name in made_up}
            if operation.path.startswith("/v1/jobs"):
                known["id"] = job["id"]
            body = case.body
            if (
                operation.body
                and not re.search("interviews|invitations|jobs|rounds", operation.path)
                and isinstance(body, dict)
            ):
                body = blank | body
            content, media_type = json.dumps(body, default=repr), "application/json"
            if "/tables/" in operation.path:
                content, media_type = data.draw(st.just("months\nMar\nApr\n") | st.text()), "text/csv"
            for path in {operation.path.format(**made_up), operation.path.format(**known)}:
                response = api.request(
                    operation.method,
                    path,
                    params={key: str(value) for key, value in (case.query or {}).items()},
                    content=content if operation.body else None,
                    headers={"Content-Type": media_type},
                )
                assert response.status_code < 500, (path, case.query, body)
                if response.is_success:
                    reached.add(operation.label)
                if response.status_code == 202:
                    ok(api.delete(response.headers["location"]))

        send()

    for operation in operations:
        fuzz(operation)
    assert reached >= {one.label for one in operations if not one.body}


def modes(operation):
    """A route that takes only text in its path has nothing to get wrong."""
    return list(schemathesis.GenerationMode)[: 2 if operation.body or operation.query else 1]
