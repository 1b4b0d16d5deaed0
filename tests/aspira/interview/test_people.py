"""Respondents as a study's `people`, and goals with quantiles."""

import json

import pytest

import aspira
from aspira.interview import Interview, complete, pool, prepare, require_own_levels
from aspira.study import with_goals
from tests.aspira.interview.people import blank, go_through, saying, splitting

LIKES_A, LIKES_B = {"a": 100, "b": 25}, {"a": 50, "b": 100}
SPREAD = {"0%": 20, "100%": 60}


def pooled(document, **ratings):
    study = aspira.load(document)
    start = Interview(study, prepare(study))
    answers = {
        who: go_through(start, saying(weights=one, comparison=0, best=0)).answers
        for who, one in ratings.items()
    }
    return pool(study, start.setup, answers), start


def codes(result):
    return {notice.code for notice in result.warnings}


@pytest.mark.parametrize("format", [1, 2])
def test_respondents_importances_give_each_their_regret(format):
    done, _ = pooled(splitting({}, {}, format=format), sales=LIKES_A, finance=LIKES_B)
    assert done.study.people["finance"].importance == LIKES_B
    result = done.solve()
    assert (result.plan, codes(result)) == ({"a": 100, "b": 0}, set())
    # Finance loses all of b, which is two thirds, where it could have lost a.
    assert [one.regret for one in result.group.people.values()] == pytest.approx([0, 1 / 3])


def test_a_lone_respondent_gives_weights_only():
    done, _ = pooled(splitting({}, {}), sales=LIKES_A)
    assert [goal.weight for goal in done.study.goals.values()] == pytest.approx([1.6, 0.4])
    assert (done.study.people, done.solve().group) == ({}, None)


@pytest.mark.parametrize(
    "settings",
    [
        {"method": {"name": "conic", "beta": 0.5}},
        {"normalize": "target"},
        {"constraints": {}},
        {"comparisons": 2},
    ],
)
def test_in_format_1_the_importances_leave_the_plan_as_the_weights_make_it(settings):
    document = blank([], weights=(), study=settings).to_dict()
    done, _ = pooled(document, one={"sales": 100, "cost": 0}, two={"sales": 70, "cost": 0})
    result, alone = done.solve(), aspira.solve(done.study.revised(people={}))
    assert (result.plan, result.achievement) == (alone.plan, alone.achievement)
    about_weights = [one for one in result.warnings if "regrets" not in one.message]
    assert not {"weight-ignored", "no-range"} & {one.code for one in about_weights}


def test_choices_carry_their_person_s_name():
    done, _ = pooled(splitting({}, {}, comparisons=1, people={"board": {}}), sales=None)
    assert [choice.person for choice in done.study.choices] == ["sales"]


def test_respondents_rate_the_goals_that_the_study_s_people_rate_and_count_as_one_of_them():
    people = {"board": {"importance": LIKES_B}, "Sales": {"quantiles": {"b": SPREAD}}}
    document = splitting({}, {"quantiles": "ask"}, people=people)
    document["goals"]["c"] = {"expr": "a - b", "sense": "min"}
    done, start = pooled(document, sales=LIKES_A)
    assert start.question.options == ["a", "b"]
    people["Sales"]["importance"] = LIKES_A
    solved, stated = done.solve(), aspira.solve(aspira.load(document))
    assert (solved.asked.people, solved.asked.interviewed) == (["board", "Sales"], 1)
    assert codes(solved) == {"skipped"}, "The quantiles that the study states for them stay."
    assert solved.model_copy(update={"asked": stated.asked, "warnings": []}) == stated


def test_a_changed_weight_is_used_and_the_change_is_disclosed():
    done, start = pooled(splitting({}, {}), sales=LIKES_A, finance=LIKES_B)
    result = done.changed(with_goals(done.study, {"b": {"weight": 9}}), start.setup).solve()
    assert (result.plan, codes(result)) == ({"a": 0, "b": 100}, {"importances-unused"})
    assert done.changed(done.study.revised(method="chebyshev"), start.setup).study.people == done.study.people


def test_under_minimax_the_importances_outlast_a_change_of_scale():
    done, start = pooled(splitting({}, {}, fairness="minimax"), sales=LIKES_A, finance=LIKES_B)
    result = done.changed(with_goals(done.study, {"b": {"tolerance": 5}}), start.setup).solve()
    assert (result.plan["a"], codes(result)) == (pytest.approx(900 / 14), set())


def test_minimax_waits_for_two_people():
    document = splitting({}, {}, fairness="minimax")
    for ratings in ({}, {"sales": LIKES_A}):
        assert "fairness" in [notice.path for notice in pooled(document, **ratings)[0].solve().warnings]
    # The regrets are 0.6 (1 - a / 100) and a / 300.
    assert pooled(document, sales=LIKES_A, finance=LIKES_B)[0].solve().plan["a"] == pytest.approx(900 / 14)


def test_a_goal_with_quantiles_is_weighed_compared_and_previewed():
    _, start = pooled(splitting({"quantiles": SPREAD}, {}, comparisons=2))
    assert start.preview["a"].aspiration == pytest.approx(40)
    rated = go_through(start, saying(weights=LIKES_A))
    # More of a is worth its price while the chance that it is not yet enough is over a quarter.
    assert complete(rated).solve().plan["a"] == pytest.approx(50, abs=0.5)
    assert complete(go_through(start, saying(best=1))).solve().learned.choices == 2


def test_a_respondent_does_not_get_other_people_s_quantiles():
    people = {"board": {"quantiles": {"a": SPREAD}}}
    done, start = pooled(
        splitting({"quantiles": "ask"}, {}, people=people, fairness="minimax"), sales=LIKES_A
    )
    assert done.solve().goals["a"].aspiration == pytest.approx(40)
    own = complete(go_through(start, saying(weights=LIKES_A)))
    assert (start.preview, own.solve().plan["a"], codes(own.solve())) == ({}, 100, {"no-level", "skipped"})
    assert not [
        word for word in ("people", "fairness", "quantiles") if word in json.dumps(own.study.to_dict())
    ]
    with pytest.raises(aspira.StudyError, match="State the goal's own quantiles"):
        require_own_levels(aspira.load(splitting({"quantiles": "ask", "sense": "exact"}, {}, people=people)))


def test_the_pairs_that_a_respondent_is_shown_owe_nothing_to_other_people():
    def shown(**others):
        study = aspira.load(splitting({"quantiles": SPREAD}, {}, comparisons=2, **others))
        done = go_through(Interview(study, prepare(study, tries=8)), saying(best=0))
        return done.entries, done.preview, complete(done).study

    board = {"importance": LIKES_B, "quantiles": {"a": {"0%": 85, "100%": 95}}}
    choice = {"options": [{"a": 100, "b": 0}, {"a": 0, "b": 100}], "pick": 1, "person": "board"}
    assert shown(people={"board": board}, choices=[choice]) == shown()
