"""Stored studies and invitations, on both databases."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
import sqlalchemy as sa

import aspira
from aspira import export
from service.store.tables import metadata
from service.web.responses import XLSX
from tests.service.calls import aspiration, believing, go_through, invite, ok, problem, store


def rows(api):
    with api.app.state.services.database.engine.connect() as connection:
        return {name: connection.execute(sa.select(table)).all() for name, table in metadata.tables.items()}


def test_a_study_comes_back_in_its_own_order_and_each_change_is_a_version(api, study):
    study["name"] = "Frühling 春"
    created = api.post("/v1/studies", json=study)
    address = created.headers["location"]
    assert created.status_code == 201
    assert abs(datetime.fromisoformat(created.json()["created"]) - datetime.now(UTC)) < timedelta(hours=1)
    assert [ok(api.put(address, json={**study, "name": name}))["version"] for name in "bbc"] == [2, 2, 3]
    assert ok(api.get(address))["study"]["name"] == "c"
    first = ok(api.get(address, params={"version": 1}))
    assert first == {**created.json(), "study": study}
    assert list(first["study"]["variables"]) == ["chairs", "tables", "stools"]
    for absent in (0, 4, 10**30):
        assert "latest is 3" in problem(api.get(address, params={"version": absent}), 404)["detail"]


def test_changes_at_the_same_time_get_a_version_each(api, study):
    address = store(api, study)
    with ThreadPoolExecutor(4) as pool:
        stored = pool.map(lambda name: ok(api.put(address, json={**study, "name": name})), "abcd")
    assert sorted(info["version"] for info in stored) == [2, 3, 4, 5]


def test_pages_hold_each_study_once_while_others_come_and_go(api, study):
    addresses = [store(api, {**study, "name": name}) for name in "abcd"]
    first = ok(api.get("/v1/studies", params={"limit": 2}))
    store(api, study)
    api.delete(addresses[2])
    second = ok(api.get("/v1/studies", params={"limit": 2, "cursor": first["next"]}))
    assert [item["name"] for item in first["items"] + second["items"]] == [*"dcba"]
    assert second["next"] is None
    problem(api.get("/v1/studies", params={"cursor": "soon"}), 422)


@pytest.mark.parametrize(("to", "media_type"), [("csv", "text/csv"), ("xlsx", XLSX)])
def test_a_spreadsheet_may_be_the_whole_body(client, study, to, media_type):
    body = export(aspira.load(study), to)
    created = client.post("/v1/studies", content=body, headers={"Content-Type": media_type})
    assert aspiration(client, created.headers["location"]) == pytest.approx(90)


def test_an_uploaded_model_is_stored_with_its_study(client, model_study):
    files = {"study": ("plan.yaml", model_study[0]), "model": ("shop.lp", model_study[1])}
    address = client.post("/v1/studies", files=files).headers["location"]
    assert ok(client.get(f"{address}/result"))["goals"]["output"]["value"] == pytest.approx(8)


def test_a_bad_study_changes_nothing(api, study):
    address, before = store(api, study), rows(api)
    problem(api.post("/v1/studies", json={**study, "goals": {}}), 422)
    problem(api.put(address, json={**study, "goals": {}}), 422)
    assert rows(api) == before


def test_deleting_a_study_deletes_all_of_it_and_nothing_else(api, blank):
    go_through(api, invite(api, store(api, blank)), believing(0.8, 0.2))
    before, address = rows(api), store(api, blank)
    interview = invite(api, address)
    go_through(api, interview, believing(0.6, 0.2))
    ok(api.get(f"{interview}/result"))
    ok(api.put(address, json={**blank, "name": "Second"}))
    assert api.delete(address).status_code == 204
    assert rows(api) == before
    for gone in (address, f"{address}/interviews", f"{address}/result", interview, f"{interview}/result"):
        problem(api.get(gone), 404)
    problem(api.delete(address), 404)


def test_a_link_is_revoked_reissued_and_removed(api, blank):
    address = store(api, blank)
    link = ok(api.post(f"{address}/interviews", json={"person": "sales"}))
    assert link["url"] == f"http://testserver/i/{link['token']}"
    interview, managed = f"/v1/interviews/{link['token']}", f"{address}/interviews/{link['id']}"
    done = go_through(api, interview, believing(0.8, 0.2))
    problem(api.delete(f"{store(api, blank)}/interviews/{link['id']}"), 404)

    ok(api.delete(f"{managed}/token"))
    problem(api.get(interview), 404)
    problem(api.put(f"{interview}/answers/{done['answers'][0]['question']['id']}", json={"skip": True}), 404)
    [listed] = ok(api.get(f"{address}/interviews"))["items"]
    assert (listed["person"], listed["revoked"], listed["progress"]["done"]) == ("sales", True, True)
    assert aspiration(api, address) == pytest.approx(90)

    token = ok(api.post(f"{managed}/token"))["token"]
    assert ok(api.get(f"/v1/interviews/{token}")) == done
    problem(api.get(interview), 404)
    assert token.removeprefix("asp_") not in repr(rows(api))

    ok(api.delete(managed))
    assert aspiration(api, address) == pytest.approx(75)
    assert rows(api)["answers"] == []


def test_links_start_with_the_public_address(make_client, blank):
    client = make_client(public_url="https://plans.example.org/aspira/")
    link = ok(client.post(f"{store(client, blank)}/interviews", json={"person": "sales"}))
    assert link["url"] == f"https://plans.example.org/aspira/i/{link['token']}"


def test_nobody_is_counted_twice(api, blank):
    address, names = store(api, blank), ["head of sales", "Head of  Sales ", "HEAD OF SALES"]
    with ThreadPoolExecutor(3) as pool:
        replies = pool.map(lambda name: api.post(f"{address}/interviews", json={"person": name}), names)
    assert sorted(reply.status_code for reply in replies) == [201, 409, 409]
    for person in ("finance", "works"):
        go_through(api, invite(api, address, person), believing(0.8, 0.2))
    exported = ok(api.get(f"{address}/export?to=json"))
    assert "'finance'" in problem(api.put(address, json=exported), 409)["detail"]
    problem(api.post(f"{store(api, exported)}/interviews", json={"person": "Finance"}), 409)


@pytest.mark.parametrize("person", ["", " ", "a\x00", "\ud800", "x" * 256, 7, None])
def test_a_name_that_cannot_be_used(client, blank, person):
    problem(client.post(f"{store(client, blank)}/interviews", content=json.dumps({"person": person})), 422)


@pytest.mark.parametrize("to", ["yaml", "json", "xlsx", "csv"])
def test_the_command_solves_an_export_to_the_same_result(client, cli, blank, tmp_path, to):
    address = store(client, blank)
    for person, grow in (("sales", 0.9), ("finance", 0.3)):
        go_through(client, invite(client, address, person), believing(grow, 0.2))
    (file := tmp_path / f"study.{to}").write_bytes(client.get(f"{address}/export?to={to}").content)
    served, solved = ok(client.get(f"{address}/result")), json.loads(cli("solve", file, "--json").out)
    # The result tells of skipped questions too, which a study has no place for.
    served["warnings"] = [notice for notice in served["warnings"] if notice["code"] != "skipped"]
    asked = served.pop("asked")
    assert (asked["people"], asked["finished"], len(asked["dates"])) == (solved.pop("asked")["people"], 2, 2)
    assert served == solved
    assert ok(client.get(f"{address}/export?to=json&answers=false")) == blank


def test_a_what_if_stores_nothing(api, study):
    address = store(api, study)

    found = ok(api.post(f"{address}/what-if", json={"targets": {"sales": 100}, "weights": {"sales": 3}}))
    assert found["after"]["achievement"] == pytest.approx([3 * (100 - 80)])
    assert found["before"]["goals"]["sales"]["aspiration"] == pytest.approx(90)
    assert (
        "Did you mean 'sales'"
        in problem(api.post(f"{address}/what-if", json={"targets": {"sale": 1}}), 422)["detail"]
    )
    assert aspiration(api, address) == pytest.approx(90)


@pytest.mark.parametrize("to", ["txt", "csv"])
def test_the_command_and_the_route_write_the_same_questions(client, cli, blank, tmp_path, to):
    served = client.get(f"{store(client, blank)}/questions?to={to}")
    assert cli("questions", "-", "-o", file := tmp_path / f"questions.{to}", study=blank).status == 0
    assert served.content == file.read_bytes()
    assert "[grow.prior]" in served.text
