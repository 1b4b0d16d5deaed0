"""A what-if takes effect whatever else would set the same thing, and what is kept is what was shown."""

import html
import re

import pytest

import aspira
from aspira import examples
from tests.aspira.views.studies import BASE, GROUP, JOBS, PROFIT, SHARED, believing
from tests.service.calls import go_through, invite, ok, problem
from tests.service.pages.test_analyst import Analyst, words


@pytest.fixture
def analyst(client):
    return Analyst(client.app).signed_in()


def tried(study, **goals):
    changes = {
        f"{key}s": {name: own[key] for name, own in goals.items() if key in own}
        for key in ("target", "weight")
    }
    return aspira.what_if(study | {"draws": 0}, **changes).after


def test_a_weight_is_set_against_those_that_importances_give(analyst):
    path = analyst.store(GROUP)
    # The mean shares are 32/55 and 23/55, of a total weight of 2.
    page = words(analyst.get(f"{path}/what-if"))
    assert ("Weight (now 1.1636)" in page, "Weight (now 0.83636)" in page) == (True, True)
    assert tried(GROUP, jobs={"weight": 1.15}).plan == {"a": 100, "b": 0}
    assert tried(GROUP, jobs={"weight": 1.17}).plan == {"a": 0, "b": 100}


def test_choices_do_not_overrule_a_weight():
    choice = {"options": [{"profit": 60, "jobs": 10}, {"profit": 40, "jobs": 60}], "pick": 0}
    study = BASE | {"goals": GROUP["goals"], "choices": [choice] * 12}
    learned = tried(study).learned.goals["profit"].weight
    assert tried(study, jobs={"weight": 0.99 * learned}).plan == {"a": 100, "b": 0}
    assert tried(study, jobs={"weight": 1.01 * learned}).plan == {"a": 0, "b": 100}


def test_a_weight_that_could_only_break_ties_is_refused():
    with pytest.raises(aspira.StudyError, match="only break ties"):
        tried(GROUP | {"fairness": "minimax"}, jobs={"weight": 5})


def test_targets_can_replace_all_that_people_differ_on():
    result = tried(SHARED | {"fairness": "minimax"}, profit={"target": 30}, jobs={"target": 70})
    assert result.plan == {"a": 30, "b": 70}


def test_a_target_leaves_what_was_observed_to_the_other_goals():
    beliefs = believing(0.5)
    beliefs["utilities"]["boom"]["level"], beliefs["utilities"]["slump"]["level"] = 50, 10
    goals = {
        "profit": PROFIT | {"beliefs": beliefs | {"observed": {"orders": True}}},
        "jobs": JOBS | {"beliefs": beliefs},
    }
    result = tried(BASE | {"goals": goals}, profit={"target": 30})
    assert result.goals["jobs"].utilities["boom"].posterior == pytest.approx(2 / 3)


def test_a_respondents_plan_and_report_name_nobody_else(analyst):
    path = analyst.store(SHARED | {"people": GROUP["people"]})
    token, _ = analyst.invite(path, "newcomer")
    for address, shown in (
        (f"{path}/result", True),
        (f"/i/{token}/plan", False),
        (f"/i/{token}/report", False),
    ):
        page = analyst.get(address)
        assert page.status_code == 200
        assert [word in words(page) for word in ("wary", "worker", "camps", "Worst off")] == [shown] * 4


def keep_form(page):
    form = re.search(r'<form class="actions" method="post".*?</form>', page.text, re.DOTALL)[0]
    fields = {}
    for name, value in re.findall(r'name="(.*?)" value="(.*?)"', form):
        fields.setdefault(html.unescape(name), []).append(html.unescape(value))
    return fields


def kept(analyst, client, path, query, changes):
    """The result after keeping, once it is known to be the one that was tried, and the stored document."""
    shown = ok(client.post(f"/v1{path}/what-if", json=changes))["after"]
    page = analyst.post(f"{path}/what-if", data=keep_form(analyst.get(f"{path}/what-if?{query}")))
    assert "The changes are kept" in words(page)
    result = ok(client.get(f"/v1{path}/result"))
    assert (result["plan"], result["achievement"]) == (shown["plan"], shown["achievement"])
    return result, ok(client.get(f"/v1{path}"))["study"]


SPLIT = {
    "format": 2,
    "variables": ["a", "b"],
    "constraints": {"room": "a + b <= 100"},
    "goals": {name: {"expr": name, "sense": "max"} for name in "ab"},
}


def test_importances_outlast_the_ranges_that_they_were_given_for(analyst, client):
    for favourite in "ab":
        path = analyst.store(SPLIT)
        early, late = (invite(client, f"/v1{path}", person) for person in ("early", "late"))
        go_through(client, early, lambda _, own=favourite: {"a": 60, "b": 60, own: 100})
        for room in (120, 140):
            result, document = kept(analyst, client, path, f"max.room={room}", {"limits": {"room": room}})
            assert result["plan"][favourite] == room
        assert document == ok(client.get(f"/v1{analyst.store(SPLIT)}"))["study"] | {
            "constraints": {"room": "a + b <= 140"}
        }
    # An edit, and then an answer to the first version.
    ok(client.put(f"/v1{path}", json=document | {"name": "Renamed"}))
    assert ok(client.get(f"/v1{path}/result"))["plan"]["b"] == 140
    go_through(client, late, lambda _: {"a": 100, "b": 0})
    assert ok(client.get(f"/v1{path}/result"))["plan"]["a"] == 140


def test_a_kept_weight_is_not_overruled_by_answers(analyst, client):
    path = analyst.store(SPLIT | {"comparisons": 3})

    def favouring_a(question):
        options = question["options"]
        if question["kind"] == "weights":
            return {"a": 100, "b": 50}
        return max(range(len(options)), key=lambda place: options[place]["a"])

    go_through(client, invite(client, f"/v1{path}"), favouring_a)
    assert ok(client.get(f"/v1{path}/result"))["plan"]["a"] == 100
    result, document = kept(analyst, client, path, "weight.b=50", {"weights": {"b": 50}})
    assert (result["plan"]["b"], {"choices", "people"} & document.keys()) == (100, set())


def signs(**wordings):
    def stance(level, chance):
        return {"level": level, "prior": 0.5, "likelihood": {"orders": chance, "rival": chance}}

    return {"factors": wordings, "utilities": {"boom": stance(90, 0.8), "slump": stance(10, 0.4)}}


@pytest.mark.parametrize("format", [1, 2])
def test_reversing_a_respondents_observation_leaves_their_others(analyst, client, format):
    path = analyst.store(BASE | {"format": format, "goals": {"profit": PROFIT | {"beliefs": signs()}}})
    for person in ("sales", "works")[:format]:
        go_through(
            client,
            invite(client, f"/v1{path}", person),
            lambda question: question["kind"] == "observed" or None,
        )
    assert "Orders As now (yes) No" in words(analyst.get(f"{path}/what-if"))
    result, document = kept(analyst, client, path, "observed.orders=no", {"observed": {"orders": False}})
    assert result["goals"]["profit"]["utilities"]["boom"]["posterior"] == pytest.approx(0.16 / (0.16 + 0.24))
    beliefs = document["goals"]["profit"]["beliefs"]
    assert (beliefs["observed"], "panel" in beliefs) == ({"orders": False}, False)


def test_a_target_leaves_what_a_respondent_observed_to_the_other_goals(analyst, client):
    goals = {"profit": PROFIT | {"beliefs": signs(orders="orders rise")}, "jobs": JOBS | {"beliefs": signs()}}
    path = analyst.store(BASE | {"format": 2, "goals": goals})
    go_through(client, invite(client, f"/v1{path}"), lambda question: question["kind"] == "observed" or None)
    result, _ = kept(analyst, client, path, "target.profit=30", {"targets": {"profit": 30}})
    assert result["goals"]["jobs"]["utilities"]["boom"]["posterior"] == pytest.approx(0.64 / (0.64 + 0.16))


def test_keeping_needs_the_form_and_the_study_that_was_shown(analyst, client):
    path = analyst.store(examples.text("portfolio"))
    tables = ok(client.get(f"/v1{path}"))["study"]["tables"]
    query = "force=Youth club&forbid=&constraint=fair_share[North]&side=min&value=2"
    page = analyst.get(f"{path}/what-if?{query}")
    assert re.search("changes .* In: [^.]*Youth club.* Out: .* Worse: ", words(page))
    assert analyst.post(f"{path}/what-if", data=keep_form(page) | {"csrf": ""}).status_code == 403
    result, document = kept(
        analyst, client, path, "parameter.budget=150000", {"parameters": {"budget": 150000}}
    )
    stale = analyst.post(f"{path}/what-if", data=keep_form(page))
    assert (stale.status_code, "Nothing was kept" in words(stale)) == (409, True)
    assert (ok(client.get(f"/v1{path}"))["version"], document["tables"]) == (2, tables)
    assert "Keep as" not in words(analyst.get(f"{path}/what-if?max.money=1"))
    assert analyst.get(f"{path}/what-if?constraint=money").status_code == 422

    assert "Why not Market hall? There is no plan with it. Ruled out by “" in words(
        analyst.get(f"{path}/why-not?item=market hall")
    )
    unknown = analyst.get(f"{path}/why-not?item=market hal")
    assert (unknown.status_code, "Did you mean 'Market hall'" in words(unknown)) == (422, True)
    found = ok(client.get(f"/v1{path}/why-not"))
    assert (found["result"]["plan"], len(found["reversals"])) == (result["plan"], 12)
    problem(client.get(f"/v1{path}/why-not?item=nothing"), 422)
