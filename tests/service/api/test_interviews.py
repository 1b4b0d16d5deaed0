"""Interviews through the API, on both databases."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from aspira import examples
from aspira.interview import Interview
from service.api.middleware import ANSWER_BYTES
from tests.aspira.interview.people import EVEN, three_goals
from tests.service.calls import aspiration, believing, blanked, go_through, invite, ok, problem, put, store


def test_the_papers_independent_example_is_entered_through_the_api_alone(api):
    paper = yaml.safe_load(examples.text("abbasian-independent"))

    def respond(question):
        if question["kind"] not in ("prior", "likelihood"):
            return None
        utilities = paper["goals"][question["goal"]]["beliefs"]["utilities"]
        if question["kind"] == "prior":
            return {name: utility["prior"] for name, utility in utilities.items()}
        return utilities[question["utility"]]["likelihood"][question["factor"]]

    address = store(api, blanked(paper))
    interview = invite(api, address)
    state = go_through(api, interview, respond)
    assert state["progress"]["done"]
    for goals in (state["preview"], *(ok(api.get(f"{at}/result"))["goals"] for at in (interview, address))):
        assert [goal["aspiration"] for goal in goals.values()] == pytest.approx([72, 85, 72])
    assert ok(api.get(f"{address}/result"))["achievement"] == pytest.approx([85])


def test_the_token_is_enough_and_opens_nothing_else(client, blank):
    address = store(client, blank)
    interview = invite(client, address)
    client.headers["Authorization"] = f"Bearer {interview.split('/')[-1]}"
    problem(client.get(f"{address}/result"), 401)
    del client.headers["Authorization"]
    for response in (client.get(interview), client.get(f"{interview}/result"), client.get(interview[:-1])):
        assert response.headers["cache-control"] == "no-store"
        assert response.headers["referrer-policy"] == "no-referrer"
        assert interview[-20:-1] not in response.text
    assert ok(client.get(f"{interview}/result"))["warnings"][0]["code"] == "provisional"


def test_repeating_a_put_is_harmless_and_a_revision_moves_the_result(api, blank):
    interview = invite(api, store(api, blank))
    done = go_through(api, interview, believing(0.8, 0.2))
    for entry in done["answers"]:
        assert ok(put(api, interview, entry["question"], entry.get("value"))) == done
    assert aspiration(api, interview) == pytest.approx(90)
    [grow] = [entry["question"] for entry in done["answers"] if entry["question"].get("utility") == "grow"]
    ok(put(api, interview, grow, "20%"))
    assert aspiration(api, interview) == pytest.approx(75)


def test_people_are_pooled_and_see_only_their_own_answers(api, blank):
    address = store(api, blank)
    sales, finance = invite(api, address, "sales"), invite(api, address, "finance")
    fresh = ok(api.get(finance)), ok(api.get(f"{finance}/result"))
    go_through(api, sales, believing(0.9, 0.1))
    assert (ok(api.get(finance)), ok(api.get(f"{finance}/result"))) == fresh
    go_through(api, finance, believing(0.7, 0.3))
    assert [aspiration(api, at) for at in (sales, finance, address)] == pytest.approx([95, 85, 90])

    # Nor do answers that came in the study's own panel show.
    newcomer = invite(api, store(api, ok(api.get(f"{address}/export?to=json"))), "works")
    assert aspiration(api, newcomer) == pytest.approx(75)
    assert ok(api.get(newcomer))["preview"]["sales"]["aspiration"] == pytest.approx(75)


def test_an_interview_stays_on_its_version_and_its_answers_carry_over(api, blank):
    address = store(api, blank)
    early = invite(api, address)
    done = go_through(api, early, believing(0.8, 0.2))
    blank["constraints"]["hours"] = "chairs + 2 tables + 2 stools <= 20"
    ok(api.put(address, json=blank))
    invite(api, address, "finance")
    assert ok(api.get(early)) == done
    assert [one["version"] for one in ok(api.get(f"{address}/interviews"))["items"]] == [1, 2]
    own, pooled = (ok(api.get(f"{at}/result")) for at in (early, address))
    assert [result["goals"]["sales"]["value"] for result in (own, pooled)] == pytest.approx([80, 60])
    assert pooled["goals"]["sales"]["aspiration"] == pytest.approx(90)
    assert pooled["warnings"][0]["code"] == "earlier-version"


@pytest.fixture
def conditional(api, blank):
    """An interview in which P(p) = 0.6 and P(q) = 0.2 under the first stance, with P(q | p) next."""
    utilities = {"grow": {}, "save": {}}
    beliefs = {"dependence": "dependent", "scale": "percent", "factors": ["p", "q"], "observed": {}}
    blank["goals"]["sales"]["beliefs"] = {**beliefs, "utilities": utilities}
    interview, chance = invite(api, store(api, blank)), {"p": 0.6, "q": 0.2}
    state = go_through(api, interview, lambda q: chance.get(q.get("factor")), until=lambda q: q.get("given"))
    marginals = {e["question"]["factor"]: e["question"] for e in state["answers"] if "value" in e}
    return interview, state, marginals


def test_a_clash_names_the_earlier_answers_and_stores_nothing(api, conditional):
    interview, state, marginals = conditional
    assert state["question"]["max"] == pytest.approx(0.2 / 0.6)
    refusal = problem(put(api, interview, state["question"], 0.6), 422)
    assert set(refusal["clashes"]) == {question["id"] for question in marginals.values()}
    assert ok(api.get(interview)) == state


def test_two_answers_that_cross_are_both_kept_and_the_misfit_is_reopened(api, conditional, monkeypatch):
    interview, state, marginals = conditional
    both_checked, answer = threading.Barrier(2, timeout=60), Interview.answer

    def crossing(*arguments):
        after = answer(*arguments)
        both_checked.wait()
        return after

    monkeypatch.setattr(Interview, "answer", crossing)
    with ThreadPoolExecutor(2) as pool:
        sent = [(state["question"], 0.3), (marginals["q"], 0.1)]
        list(pool.map(lambda one: ok(put(api, interview, *one)), sent))
    entries = {e["question"]["id"]: (e["state"], e.get("value")) for e in ok(api.get(interview))["answers"]}
    assert [entries[question["id"]] for question, _ in sent] == [("reopened", 0.3), ("answered", 0.1)]


def test_answers_at_the_same_time_lose_nothing(api, blank):
    address = store(api, blank)
    done = go_through(api, invite(api, address), believing(0.8, 0.2))
    people = [invite(api, address, f"team {n}") for n in range(4)]
    sent = [(one, e["question"], e.get("value")) for one in people for e in done["answers"] for _ in range(2)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda one: ok(put(api, *one)), sent))
    assert [ok(api.get(one)) for one in people] == [done] * 4


def test_a_bad_answer_is_refused(client, blank):
    interview = invite(client, store(client, blank))
    state = go_through(client, interview, believing(0, 0), until=lambda q: q["kind"] == "likelihood")
    address = f"{interview}/answers/{state['question']['id']}"
    values = [None, True, 1.5, "often", float("nan"), 10**400, "\ud800", {"a": []}]
    bodies = ["", "{}", "[" * 5000, '{"skip": 1}', '{"skip": false}', '{"value": 0.5, "skip": true}']
    for body in bodies + [json.dumps({"value": value}) for value in values]:
        assert problem(client.put(address, content=body), 422)["errors"]
    problem(client.put(address, content=" " * (ANSWER_BYTES + 1)), 413)
    problem(client.put(f"{address}0", json={"value": 0.5}), 404)
    assert ok(client.get(interview)) == state


def test_many_requests_for_one_result_take_one_solve(make_client, blank, monkeypatch):
    with make_client(concurrent_solves=4) as client, ThreadPoolExecutor(6) as pool:
        interview, runner, solves = invite(client, store(client, blank)), client.app.state.services.runner, []
        run = runner.run
        monkeypatch.setattr(runner, "run", lambda *arguments: solves.append(1) or run(*arguments))
        assert list(pool.map(aspiration, [client] * 6, [interview] * 6)) == pytest.approx([75] * 6)
    assert len(solves) == 1


def test_a_program_may_stop_at_enough_and_its_answers_stay_in_the_order_asked(client):
    document = three_goals().to_dict()
    document["goals"]["b"] = {"expr": "b", "sense": "max", "quantiles": "ask"}
    address = store(client, document)
    interview, asked = invite(client, address), []
    said = {
        "weights": {"idle": 1, "a": 100, "b": 60},
        "quantiles": [40, 60, 80],
        "prior": EVEN,
        "observed": True,
    }
    state = ok(client.get(interview))
    while not state["progress"]["enough"]:
        asked.append(question := state["question"])
        state = ok(put(client, interview, question, said.get(question["kind"], 0.6)))
    assert [question["kind"] for question in asked[:3]] == ["weights", "quantiles", "prior"]
    assert (state["progress"]["done"], state["question"] is None) == (False, False)
    result = ok(client.get(f"{address}/result"))
    assert result["asked"]["finished"] == 1
    assert "provisional" not in [warning["code"] for warning in result["warnings"]]
    assert ok(client.get(f"{interview}/drivers"))["items"][0].startswith("You rated a highest")
    assert "below the low guess" in problem(put(client, interview, asked[1], [60, 40, 80]), 422)["detail"]
    ok(put(client, interview, asked[0], {"idle": 100, "a": 5, "b": 1}))
    assert [entry["question"] for entry in ok(client.get(interview))["answers"][:-1]] == asked
