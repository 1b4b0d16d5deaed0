"""The study's own stances, quantiles and people over HTTP. Each plan is worked out by hand."""

from copy import deepcopy

import pytest

import aspira
from service.app.tasks import budget
from tests.service.calls import invite, ok, problem, store

MODEL = {"format": 2, "variables": {"a": {}, "b": {}}, "constraints": {"all": "a + b <= 100"}}
A, B = ({"expr": name, "sense": "max"} for name in "ab")
STANCES = {
    "utilities": {"boom": {"prior": 0.6}, "slump": {"prior": 0.4}},
    "panel": {"legal": {}},
    "pooling": "joint",
}
# From 30 to 70, a unit of a saves 2 × 0.6 and costs 1. Above 70 it saves nothing.
SHARING = MODEL | {
    "beliefs": STANCES,
    "goals": {"a": A | {"weight": 2, "by_stance": {"boom": 70, "slump": 30}}, "b": B},
}
# A unit of a is worth its cost while the chance of needing it is above 1/4.
UNCERTAIN = MODEL | {"goals": {"a": A | {"weight": 4, "quantiles": {"0%": 0, "100%": 80}}, "b": B}}
ASKED = MODEL | {
    "goals": {"a": A | {"quantiles": "ask"}, "b": B},
    "people": {"legal": {"importance": {"a": 100, "b": 25}, "quantiles": {"a": {"0%": 0, "100%": 80}}}},
}
# Their regrets are 1 - a/100 and a/100.
DIVIDED = MODEL | {
    "goals": {"a": A, "b": B},
    "people": {who: {"importance": {"a": a, "b": 1 - a}} for who, a in (("x", 1), ("y", 1), ("z", 0))},
    "fairness": "minimax",
}


@pytest.mark.parametrize(("study", "a"), [(SHARING, 70), (UNCERTAIN, 60), (ASKED, 60), (DIVIDED, 50)])
def test_a_study_is_solved_stored_and_exported(client, study, a):
    assert ok(client.post("/v1/solve", json=study))["plan"]["a"] == pytest.approx(a, abs=0.5)
    address = store(client, study)
    assert ok(client.get(address))["study"] == study
    sheet = client.get(f"{address}/export", params={"to": "csv"}).content
    again = ok(client.post("/v1/solve", content=sheet, headers={"Content-Type": "text/csv"}))
    assert again["plan"]["a"] == pytest.approx(a, abs=0.5)


def test_a_version_that_drops_a_stance_or_a_goal_must_drop_it_everywhere(client):
    address, fewer = store(client, SHARING), deepcopy(SHARING)
    fewer["beliefs"]["utilities"] = {"slump": {"prior": 1}}
    assert "goals.a.by_stance.boom" in problem(client.put(address, json=fewer), 422)["detail"]
    del fewer["goals"]["a"]["by_stance"]["boom"]
    assert ok(client.put(address, json=fewer))["version"] == 2
    assert ok(client.get(f"{address}/result"))["plan"]["a"] == pytest.approx(30)
    refused = problem(client.put(address, json=DIVIDED | {"goals": {"a": A}}), 422)
    assert "people.x.importance.b" in refused["detail"]


def test_a_member_of_the_study_s_panel_is_not_invited_too(client):
    address = store(client, SHARING)
    problem(client.post(f"{address}/interviews", json={"person": "Legal"}), 409)
    invite(client, address, "works")
    problem(client.put(address, json=SHARING | {"beliefs": STANCES | {"panel": {"works": {}}}}), 409)


def test_people_and_sampling_count_against_a_request(make_client):
    client = make_client(max_request_draws=4)
    ok(client.post("/v1/solve", json=DIVIDED | {"draws": 1}))
    assert (
        "3 people's own plans"
        in problem(client.post("/v1/solve", json=DIVIDED | {"draws": 2}), 422)["detail"]
    )
    sampled = SHARING | {"beliefs": STANCES | {"pooling": "hierarchical"}}
    assert problem(client.post("/v1/solve", json=sampled), 422)["detail"].startswith("beliefs.pooling")
    assert budget.lightened(aspira.load(sampled), 0).beliefs.pooling == "linear"


@pytest.mark.parametrize("study", [SHARING, UNCERTAIN, ASKED])
def test_a_what_if_s_target_replaces_any_aspiration(study):
    assert aspira.what_if(study, targets={"a": 12}).after.plan["a"] == pytest.approx(12)
