"""What drove a person's plan, on a model small enough to solve by hand."""

import pytest

import aspira
from aspira.views import drivers_of


def said(ratings=None, passed_over=(), *, goals, **more):
    """The goals `a`, `b` and `c` share 100 hours, unless a constraint says otherwise."""
    study = {
        "format": 2,
        "variables": {name: {"max": 100} for name in goals},
        "constraints": {"hours": " + ".join(goals) + " <= 100"},
        "goals": {name: {"expr": name, "sense": "max"} | goal for name, goal in goals.items()},
    }
    return drivers_of(aspira.solve(aspira.load(study | more)), ratings or {}, passed_over)


def stances(prior, **more):
    high, low = {"level": 90, "prior": prior}, {"level": 10, "prior": 1 - prior}
    utilities = {"high": high | {"likelihood": {"s": 0.9}}, "low": low | {"likelihood": {"s": 0.1}}}
    return {"beliefs": {"utilities": utilities} | more}


def test_a_plan_that_follows_the_ratings_needs_no_excuse():
    assert said(
        {"a": 100, "b": 25}, [{"a": 0, "b": 100}], goals={"a": {"weight": 4}, "b": {"weight": 1}}
    ) == ["You rated a highest, so a counts most, with 80% of the importance."]


def test_the_highest_rated_goal_gets_little_because_that_is_enough():
    found = said({"a": 100, "b": 25}, goals={"a": {"weight": 4, "target": 20}, "b": {"weight": 1}})
    assert "a is nearer its worst" in found[1]
    assert found[1].endswith("enough already.")


def test_or_because_the_others_together_outweigh_it():
    goals = {"a": {"weight": 5}, "b": {"weight": 4}, "c": {"weight": 4}}
    found = said({"a": 100, "b": 80, "c": 80}, goals=goals, constraints={"b": "a + b <= 100", "c": "b = c"})
    assert "a is nearer its worst" in found[1]
    assert "cost the other goals more" in found[1]


def test_choices_that_overrule_the_ratings_and_the_prior_are_named():
    choices = [
        {"options": [{"a": 90, "b": 50}, {"a": 10, "b": 50 + gain}], "pick": 1} for gain in range(5, 45, 3)
    ]
    found = said(
        {"a": 100, "b": 25}, goals={"a": {"weight": 4} | stances(0.7), "b": {"weight": 1}}, choices=choices
    )
    assert any("“high” was 70% likely at first, but your choices between plans" in text for text in found)
    choices = [
        {"options": [{"a": 90, "b": 50}, {"a": 10, "b": 50 + gain}], "pick": 1} for gain in range(20, 48, 2)
    ]
    found = said({"a": 100, "b": 80}, goals={"a": {"weight": 5}, "b": {"weight": 4}}, choices=choices)
    assert found[0].startswith("You rated a highest, but your 14 choices between plans said otherwise, so b")


def test_ties_between_goals_that_were_rated_alike_are_no_disagreement():
    choices = [{"options": [{"a": 62, "b": 36}, {"a": 40, "b": 61}], "pick": "equal"}] * 2
    found = said({"a": 70, "b": 70}, goals={"a": {"weight": 1}, "b": {"weight": 1}}, choices=choices)
    assert found[0].endswith("alike, and after your 2 choices between plans, a and b count about alike.")
    assert "highest" not in " ".join(found)


def test_choices_with_no_pattern_are_owned_up_to():
    options = [{"a": 90, "b": 10}, {"a": 10, "b": 90}]
    found = said(goals={"a": {}, "b": {}}, choices=[{"options": options, "pick": k % 2} for k in range(12)])
    assert found[1].startswith("No steady pattern could be confirmed")


def test_signs_that_overturn_the_prior_are_named():
    # 0.3 * 0.9 against 0.7 * 0.1.
    assert said(goals={"a": stances(0.3, observed={"s": True})}) == [
        "On a, “low” was 70% likely at first, but the signs point the other way: now “high” is 79% likely."
    ]


@pytest.mark.parametrize(("target", "why"), [(120, "the limits allow no better"), (100, None)])
def test_a_shortfall_that_no_plan_avoids_is_put_down_to_the_limits(target, why):
    found = said(goals={"a": {"target": target, "weight": 4}, "b": {"weight": 1}})
    assert found[1:] == ([f"a may fall short of what would be enough: {why}."] if why else [])


def test_a_level_that_no_plan_reaches_is_said_to_be_so():
    found = said(goals={"a": {"target": 120, "weight": 1}, "b": {"target": 70, "weight": 4}})
    assert found[1].startswith("a may fall short of what would be enough: no plan reaches that level, and")


def test_one_choice_that_leaves_balance_open_is_owned_up_to():
    choices = [{"options": [{"a": 60, "b": 40}, {"a": 40, "b": 60}], "pick": "equal"}]
    assert said(goals={"a": {}, "b": {}}, choices=choices)[1].startswith("Your choices leave open whether")


def test_a_plan_that_was_passed_over_is_owned_up_to():
    found = said(None, [{"a": 100, "b": 0}], goals={"a": {"weight": 4}, "b": {"weight": 1}})
    assert found[-1].startswith("You picked another plan when this one was on offer")
