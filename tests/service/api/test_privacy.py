"""A respondent's link shows nothing of anyone else."""

import io
import re
import zipfile

from tests.aspira.interview.people import one_world, splitting
from tests.service.calls import go_through, invite, ok, problem, store

OTHERS = ("optimist", "enthusiast", "pessimist", "doubter", "treasurer", "shop steward")


def saying(boom, weights):
    said = {"observed": True, "prior": {"boom": boom, "slump": 1 - boom}, "weights": weights}
    return lambda question: (said | {"boom": 0.8, "slump": 0.3}).get(
        question.get("utility", question["kind"])
    )


def without_others():
    document = one_world(draws=20)
    document["goals"]["c"] = {"expr": "a - b", "sense": "min", "quantiles": {"5%": -20, "95%": 30}}
    return document


def with_others():
    """A panel in two camps, someone's importances and quantiles, and someone's choice."""
    document = without_others() | {"fairness": "minimax"}
    document["beliefs"]["panel"] = {
        name: {
            "utilities": {"boom": {"prior": p}, "slump": {"prior": 1 - p}},
            "observed": {"orders": p > 0.5},
        }
        for name, p in zip(OTHERS, (0.97, 0.96, 0.02, 0.03, 0.01), strict=False)
    }
    said = {"importance": {"a": 3, "b": 100, "c": 41}, "quantiles": {"c": {"5%": -77, "95%": 7}}}
    plans = [{"a": 100, "b": 0, "c": 100}, {"a": 0, "b": 100, "c": -100}]
    choice = {"options": plans, "pick": 1, "person": "treasurer"}
    return document | {"people": {"treasurer": said}, "choices": [choice]}


def all_that_is_shown(client, interview):
    """Every reply on the link, without what differs between any two links."""
    token = interview.split("/")[-1]
    state = go_through(client, interview, saying(0.6, {"a": 100, "b": 40, "c": 10}))
    questions = [f"/i/{token}/questions/{entry['question']['id']}" for entry in state["answers"]]
    paths = [interview, f"{interview}/result", f"{interview}/report?format=json", *questions]
    paths += [f"/i/{token}{page}" for page in ("", "/answers", "/plan", "/report")]
    replies = [*map(client.get, paths), client.post(f"{questions[2]}/preview", data={"value": "55"})]
    assert all(reply.status_code == 200 for reply in replies)
    book = zipfile.ZipFile(io.BytesIO(client.get(f"{interview}/report?format=xlsx").content))
    sheets = [book.read(name).decode() for name in book.namelist() if name.startswith("xl/")]
    return [reply.text.replace(token, "") for reply in replies] + sheets


def test_a_link_shows_the_same_whatever_other_people_have_said(client):
    address = store(client, with_others())
    assert ok(client.get(f"{address}/result"))["goals"]["a"]["camps"]
    go_through(client, invite(client, address, OTHERS[-1]), saying(0.1, {"a": 1, "b": 100, "c": 0}))
    shown = all_that_is_shown(client, invite(client, address))
    assert set(ok(client.get(f"{address}/result"))["group"]["people"]) == {*OTHERS, "sales"}
    for text in shown:
        assert not re.search("|".join([*OTHERS, "minimax", "fairest", "camps"]), text, re.IGNORECASE)
    assert shown == all_that_is_shown(client, invite(client, store(client, without_others())))


def test_an_interview_does_not_start_without_the_quantiles_that_it_needs(client):
    endless = splitting({"quantiles": "ask", "sense": "exact"}, {"target": 1}, constraints={})
    refusal = problem(client.post("/v1/studies", json=endless), 422)
    assert "no finite range" in refusal["detail"]
    people = {"board": {"quantiles": {"a": {"5%": 20, "95%": 60}}}}
    address = store(client, splitting({"quantiles": "ask", "sense": "exact"}, {}, people=people))
    refusal = problem(client.post(f"{address}/interviews", json={"person": "sales"}), 422)
    assert "State the goal's own quantiles" in refusal["detail"]


def test_a_link_shows_neither_a_tables_unused_columns_nor_the_models_coefficients(client):
    document = without_others()
    document["tables"] = {"extras": {"columns": ["Extra", "Remark"], "rows": [["van", "confidential"]]}}
    document["variables"] = {name: {} for name in "ab"} | {"take": {"for": "e in extras", "max": 0}}
    document["constraints"]["rate"] = "a + 86421 * sum(take[e] for e in extras) <= 1000"
    address = store(client, document)
    shown = "".join(all_that_is_shown(client, invite(client, address)))
    whole = client.get(f"{address}/report?format=json").text
    assert [(secret in whole, secret in shown) for secret in ("confidential", "86421")] == [(True, False)] * 2
