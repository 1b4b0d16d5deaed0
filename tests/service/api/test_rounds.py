"""Rounds: moving the links, the group's answers, and what moved."""

import json
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy

import pytest
import sqlalchemy as sa

from service.app import rounds
from tests.service.calls import aspiration, believing, go_through, invite, ok, problem, put, start, store


def with_prices(blank):
    """One more sign, so two more likelihoods to ask."""
    study = deepcopy(blank)
    beliefs = study["goals"]["sales"]["beliefs"]
    beliefs["observed"]["prices"] = True
    for utility in beliefs["utilities"].values():
        utility["likelihood"]["prices"] = None
    return study


def new_round(client, address, **order):
    response = client.post(f"{address}/rounds", json=order or None)
    assert response.status_code == 201, response.text
    assert response.headers["location"] == f"{address}/rounds/{response.json()['number']}"
    return response.json()


def panel(client, address, *chances):
    """People who have finished, each with their own likelihood under `grow`."""
    links = [invite(client, address, f"member {k}") for k in range(len(chances))]
    for link, chance in zip(links, chances, strict=True):
        state = go_through(client, link, believing(chance, 0.2))
    return links, next(
        one["question"] for one in state["answers"] if one["question"].get("utility") == "grow"
    )


def people(client, address):
    return ok(client.get(f"{address}/interviews"))["items"]


def codes(client, address):
    return {warning["code"] for warning in ok(client.get(f"{address}/result"))["warnings"]}


def test_a_round_asks_only_what_is_new_and_keeps_the_first_rounds_plan(api, blank):
    address = store(api, blank)
    (link,), _ = panel(api, address, 0.8)
    ok(api.put(address, json=with_prices(blank)))
    assert ok(api.get(link))["question"] is None
    assert "earlier-version" in codes(api, address)
    assert ok(api.get(f"{link}/result"))["goals"]["sales"]["aspiration"] == pytest.approx(90)

    started = new_round(api, address)
    assert (started["number"], started["version"], started["people"], started["ended"]) == (2, 2, 1, None)
    assert codes(api, address) & {"earlier-version", "provisional"} == {"provisional"}
    assert "provisional" in api.get(f"{link}/result").text
    asked = []
    state = go_through(api, link, lambda question: asked.append(question) or believing(0.1, 0.8)(question))
    assert [question["factor"] for question in asked] == ["prices", "prices"]
    assert (state["round"], state["group"], state["again"]) == (2, {}, [])

    # The odds of growth were 4 to 1, and the new sign makes them 1 to 2.
    assert aspiration(api, address) == aspiration(api, f"{address}/rounds/2") == pytest.approx(200 / 3)
    assert aspiration(api, f"{address}/rounds/1") == pytest.approx(90)
    first, second = ok(api.get(f"{address}/rounds"))["items"]
    assert (first["version"], first["ended"], second) == (1, started["started"], started)
    assert ok(api.get(f"{address}/rounds/2"))["moved"]["people"] == [
        {"person": "member 0", "changes": [], "added": 2, "unused": 0}
    ]


def test_each_round_keeps_the_answers_that_it_ended_with(api, blank):
    address = store(api, blank)
    (link, _), question = panel(api, address, 0.8, 0.4)
    for values in ((0.1, 0.6), (), (0.3,)):
        new_round(api, address)
        for value in values:
            ok(put(api, link, question, value))
    moved = [ok(api.get(f"{address}/rounds/{number}"))["moved"] for number in (1, 2, 3, 4)]
    changes = [[(c["before"], c["after"]) for one in m["people"] for c in one["changes"]] for m in moved]
    assert changes == [[], [(0.8, 0.6)], [], [(0.6, 0.3)]]
    tallies = [next(one for one in m["questions"] if one["question"] == question) for m in moved]
    assert [one["after"]["mean"] for one in tallies] == pytest.approx([0.6, 0.5, 0.5, 0.35])
    assert (tallies[3]["before"]["lowest"], tallies[3]["before"]["highest"]) == (0.4, 0.6)


def test_an_answer_to_a_question_that_is_gone_counts_again_when_it_comes_back(client, blank):
    address, reworded = store(client, blank), deepcopy(blank)
    (link,), _ = panel(client, address, 0.8)
    reworded["goals"]["sales"]["beliefs"]["factors"] = {"orders": "orders come late"}
    ok(client.put(address, json=reworded))
    new_round(client, address)
    assert ok(client.get(f"{address}/rounds/2"))["moved"]["people"][0]["unused"] == 2
    go_through(client, link, believing(0.5, 0.5))
    ok(client.put(address, json=blank))
    new_round(client, address)
    assert ok(client.get(link))["progress"]["done"]
    assert aspiration(client, address) == pytest.approx(90)


@pytest.mark.parametrize("form", [1, 2])
def test_choices_between_plans_outlast_a_round_that_moves_the_limits(client, form):
    study = {
        "format": form,
        "variables": {"a": {}, "b": {}},
        "constraints": {"hours": "a + b <= 10", "steel": "2 a + b <= 16", "paint": "a + 3 b <= 24"},
        "goals": {name: {"expr": name, "sense": "max", "weight": 1} for name in "ab"},
        "comparisons": 2,
    }
    address = store(client, study)
    link = invite(client, address)
    made = go_through(client, link, lambda question: 0)["answers"]
    study["constraints"]["hours"] = "a + b <= 9"
    ok(client.put(address, json=study))
    new_round(client, address)
    kept = ok(client.get(link))["answers"][: len(made)]
    assert [(one["question"]["options"], one["value"]) for one in kept] == [
        (one["question"]["options"], 0) for one in made
    ]
    assert len(ok(client.get(f"{address}/export?to=json"))["choices"]) == len(made) > 0
    assert "choices-unused" not in codes(client, address)

    ok(client.put(address, json=study | {"comparisons": 0}))
    new_round(client, address)
    assert f"leaves out {len(made)} choice" in client.get(f"{address}/result").text


def test_answers_stay_in_the_order_in_which_they_were_first_given(api, blank):
    address = store(api, with_prices(blank) | {"format": 2})
    link, asked = invite(api, address), []
    go_through(api, link, lambda question: asked.append(question) or believing(0.8, 0.2)(question))
    ok(put(api, link, asked[1], None))
    new_round(api, address)
    ok(put(api, link, asked[0], None))
    ids = [question["id"] for question in asked]
    assert [*api.app.state.services.interviews.stored(link.rpartition("/")[2]).answers] == ids != sorted(ids)


def test_a_revoked_link_stays_shut_and_a_newcomer_joins_the_current_round(client, blank):
    address = store(client, blank)
    (link,), _ = panel(client, address, 0.8)
    token = f"{address}/interviews/{people(client, address)[0]['id']}/token"
    ok(client.delete(token))
    ok(client.put(address, json=with_prices(blank)))
    new_round(client, address)
    problem(client.get(link), 404)
    reissued = ok(client.get(f"/v1/interviews/{ok(client.post(token))['token']}"))
    assert (reissued["question"]["factor"], reissued["round"]) == ("prices", 2)
    go_through(client, invite(client, address, "newcomer"), believing(0.1, 0.9))
    assert [one["people"] for one in ok(client.get(f"{address}/rounds"))["items"]] == [1, 2]
    assert aspiration(client, f"{address}/rounds/1") == pytest.approx(90)


def test_removing_someone_takes_their_earlier_answers_and_the_jobs(idle, blank):
    address = store(idle, blank)
    (link, _), question = panel(idle, address, 0.123456, 0.8)
    new_round(idle, address)
    ok(put(idle, link, question, 0.654321))
    job = start(idle, address)

    def stored():
        with idle.app.state.services.database.reading() as tx:
            names = sa.inspect(tx.connection).get_table_names()
            return str([tx.connection.exec_driver_sql(f"SELECT * FROM {name}").all() for name in names])

    traces = ("0.123456", "0.654321", removed := people(idle, address)[0]["id"])
    assert all(trace in stored() for trace in traces)
    ok(idle.delete(f"{address}/interviews/{removed}"))
    assert not any(trace in stored() for trace in traces)
    problem(idle.get(job), 404)
    assert aspiration(idle, f"{address}/rounds/1") == pytest.approx(90)
    ok(idle.delete(address))
    assert address.rpartition("/")[2] not in stored()


def test_rounds_that_start_beside_answers_never_change_once_they_have_ended(api, blank):
    address = store(api, blank)
    links, question = panel(api, address, 0.01, 0.01)

    def revise(link):
        for k in range(2, 14):
            ok(put(api, link, question, k / 100))

    def ended(number):
        moved = ok(api.get(f"{address}/rounds/{number}"))["moved"]
        return next(one["after"] for one in moved["questions"] if one["question"] == question)

    def start_some(_):
        return {(number := new_round(api, address)["number"] - 1): ended(number) for _ in range(3)}

    with ThreadPoolExecutor(4) as threads:
        revisions = threads.map(revise, links)
        first, second = threads.map(start_some, range(2))
        assert len([*revisions]) == 2
    assert first | second == {number: ended(number) for number in range(1, 7)}
    assert (ended(7)["people"], ended(7)["lowest"]) == (2, 0.13)
    assert {one["round"] for one in people(api, address)} == {7}


def test_people_see_three_others_as_the_round_began_and_are_led_through_their_answers(client, blank):
    address = store(client, blank)
    links, question = panel(client, address, 0.99, 0.617, 0.713, 0.791)
    new_round(client, address, show_group=True)
    state = ok(client.get(links[0]))
    # (0.617 + 4 × 0.713 + 0.791) / 6 = 0.71, and the distances 0.003, 0.081 and 0.093 give 0.07.
    shown = {"people": 3, "middle": 0.7, "spread": 0.1, "lines": ["About 70 in 100, give or take 10."]}
    assert state["group"][question["id"]] == shown
    assert not any(secret in json.dumps(state) for secret in ("member", "0.617", "0.713", "0.791"))
    assert (state["progress"]["done"], state["progress"]["enough"], len(state["again"])) == (False, False, 3)
    assert [(one["progress"]["done"], one["again"]) for one in people(client, address)] == [(False, 3)] * 4

    ok(put(client, links[1], question, 0.05))
    go_through(client, invite(client, address, "newcomer"), believing(0.05, 0.9))
    asked = []
    after = go_through(client, links[0], lambda one: asked.append(one["id"]) or believing(0.99, 0.2)(one))
    assert (asked, after["group"], after["progress"]["done"]) == (state["again"], state["group"], True)
    assert [one["again"] for one in people(client, address)] == [0, 2, 3, 3, 0]

    new_round(client, address)
    assert [(one["group"], one["question"]) for one in [ok(client.get(links[2]))]] == [({}, None)]


def test_the_others_are_counted_for_each_question_without_the_reader_or_skips(client, blank):
    address = store(client, blank)
    links, question = panel(client, address, 0.5, 0.6, 0.7, None)
    new_round(client, address, show_group=True)
    states = [ok(client.get(link)) for link in links]
    assert [question["id"] in state["group"] for state in states] == [False, False, False, True]
    assert [len(state["again"]) for state in states] == [2] * 4


def test_a_removal_does_not_show_as_a_change_in_a_small_groups_figures(client, blank):
    address = store(client, blank)
    links, _ = panel(client, address, 0.1, 0.5, 0.6, 0.7, 0.9)
    new_round(client, address, show_group=True)
    go_through(client, invite(client, address, "newcomer"), believing(0.5, 0.5))
    for shown in (True, False):
        ok(client.delete(f"{address}/interviews/{people(client, address)[-1]['id']}"))
        assert bool(ok(client.get(links[0]))["group"]) == shown
    new_round(client, address, show_group=True)
    assert {one["people"] for one in ok(client.get(links[0]))["group"].values()} == {3}


def test_what_cannot_be_a_round_is_refused(client, blank, monkeypatch):
    address = store(client, blank)
    problem(client.post("/v1/studies/absent/rounds"), 404)
    problem(client.post(f"{address}/rounds", headers={"Authorization": ""}), 401)
    problem(client.post(f"{address}/rounds", json={"show_group": "yes"}), 422)
    for number in (0, -1, 2, 10**30):
        assert "latest is 1" in problem(client.get(f"{address}/rounds/{number}"), 404)["detail"]
    monkeypatch.setattr(rounds, "MOST_ROUNDS", 2)
    new_round(client, address)
    assert "limit" in problem(client.post(f"{address}/rounds"), 422)["detail"]
