"""A what-if takes effect whatever else would set the same thing, and what is kept is what was shown."""

import pytest

import aspira
from tests.aspira.views.studies import BASE, GROUP, JOBS, PROFIT, SHARED, believing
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
