"""What counts as observed in each format, and stances that several goals share."""

import numpy as np
import pytest

import aspira
from aspira import StudyError
from aspira.inference import infer_all
from aspira.inference.beliefs.sets import for_each_set

TRUE, FALSE = {"orders": True}, {"orders": False}


def beliefs(high=0.9, low=0.2, *, prior=0.5, sign="orders", **more):
    utilities = {
        name: {"level": level, "prior": p, "likelihood": {} if chance is None else {sign: chance}}
        for name, level, p, chance in (("high", 80, prior, high), ("low", 10, 1 - prior, low))
    }
    return {"beliefs": {"utilities": utilities, **more}}


def shared(**more):
    document = beliefs(**more)["beliefs"]
    for utility in document["utilities"].values():
        del utility["level"]
    return document


def reports(**people):
    return {"panel": {who: {"observed": observed} for who, observed in people.items()}}


def study(*goals, format=2, **more):
    names = "abc"[: len(goals)]
    return aspira.load(
        {
            "format": format,
            "variables": {name: {"max": 100} for name in names},
            "goals": {n: {"expr": n, "sense": "max", **goal} for n, goal in zip(names, goals, strict=True)},
        }
        | more
    )


def chances(*goals, **options):
    return pytest.approx([one.posterior[0] for one in infer_all(study(*goals, **options)).values()])


def notices(*goals, **options):
    found = infer_all(study(*goals, **options)).values()
    return [(one.code, one.path) for one in dict.fromkeys(w for goal in found for w in goal.warnings)]


def faults(*goals, **options):
    with pytest.raises(StudyError) as caught:
        infer_all(study(*goals, **options))
    return caught.value.faults


SEEN, UNSEEN = 9 / 11, 1 / 9
"""The posteriors of `beliefs()` when its sign is true, and when it is false."""


@pytest.mark.parametrize("own", [None, {}, FALSE])
def test_seen_in_one_goal_is_seen_in_all_with_their_own_likelihoods(own):
    goals = beliefs(0.4, 0.8, observed=own), beliefs(observed=FALSE), beliefs(sign="rain")
    assert chances(*goals) == [0.75, UNSEEN, 0.5]
    assert notices(*goals) == []


def test_format_1_keeps_events_apart_and_says_when_they_clash():
    assert chances(beliefs(observed=TRUE), beliefs(observed={}), format=1) == [SEEN, 0.5]
    assert notices(beliefs(observed=TRUE), beliefs(observed=TRUE), format=1) == []
    for other in (beliefs(observed=FALSE), beliefs(**reports(sales=FALSE))):
        assert chances(beliefs(observed=TRUE), other, format=1) == [SEEN, UNSEEN]
        assert notices(beliefs(observed=TRUE), other, format=1) == [
            ("factor-disputed", "goals.b.beliefs.observed.orders")
        ]


def test_a_contradiction_names_both_places():
    (fault,) = faults(beliefs(observed=TRUE), beliefs(observed=FALSE))
    assert fault.path == "goals.b.beliefs.observed.orders"
    assert "goals.a.beliefs.observed.orders" in fault.problem
    (fault,) = faults(beliefs(**reports(sales=TRUE)), beliefs(**reports(sales=FALSE)))
    assert fault.path == "goals.b.beliefs.panel.sales.observed.orders"


def test_the_majority_of_all_panels_decides_for_every_goal():
    goals = beliefs(**reports(sales=TRUE)), beliefs(**reports(plant=FALSE, finance=FALSE)), beliefs()
    assert chances(*goals) == [UNSEEN] * 3
    assert notices(*goals) == [("observed-disputed", "goals.a.beliefs.observed.orders")]


def test_a_person_in_two_panels_has_one_vote_and_a_tie_leaves_the_prior():
    assert chances(beliefs(**reports(sales=TRUE)), beliefs(**reports(sales=TRUE, plant=FALSE))) == [0.5, 0.5]


def test_the_study_overrules_the_panel_of_another_goal():
    goals = beliefs(**reports(sales=FALSE, plant=FALSE)), beliefs(observed=TRUE)
    assert chances(*goals) == [SEEN, SEEN]
    assert [code for code, _ in notices(*goals)] == ["observed-disputed"]


def test_a_panel_s_report_of_its_own_sign_stands_beside_a_shared_one():
    own = beliefs(**reports(sales={"rain": True, "orders": True}))
    for name, chance in (("high", 0.1), ("low", 0.3)):
        own["beliefs"]["utilities"][name]["likelihood"]["rain"] = chance
    assert chances(own, beliefs()) == [0.09 / 0.15, SEEN]


def test_with_nothing_seen_the_prior_stands_however_a_sign_is_worded():
    for wording in (beliefs(0.9, 0.2, prior=0.3), beliefs(0.1, 0.8, prior=0.3)):
        assert chances(wording) == [0.3]
        assert notices(wording) == []


def test_format_1_keeps_the_score_and_warns():
    assert chances(beliefs(), format=1) == [SEEN]
    assert notices(beliefs(), format=1) == [("nothing-observed", "goals.a.beliefs.observed")]
    lone = {"beliefs": {"utilities": {"only": {"level": 5, "likelihood": {"orders": 0.4}}}}}
    for healthy in (beliefs(observed={}), beliefs(None, None), beliefs(scale="range"), lone):
        assert notices(healthy, format=1) == []


def test_a_scale_of_scores_keeps_them_in_format_2():
    assert infer_all(study(beliefs(scale="range")))["a"].score == pytest.approx([0.45, 0.1])


@pytest.mark.parametrize("observed", [TRUE, FALSE])
def test_a_missing_likelihood_is_refused_only_when_it_is_needed(observed):
    (fault,) = faults(beliefs(low=None, observed=observed))
    assert fault.path == "goals.a.beliefs.utilities.low.likelihood.orders"
    assert "whole study" not in fault.problem
    assert chances(beliefs(low=None)) == [0.5]
    assert [code for code, _ in notices(beliefs(low=None, observed=observed), format=1)] == [
        "unlisted-factor"
    ]
    panel = {"sales": {"utilities": {"low": {"likelihood": {"orders": 0.2}}}}}
    assert chances(beliefs(low=None, observed=observed, panel=panel)) == [
        SEEN if observed == TRUE else UNSEEN
    ]


def test_faults_come_together_and_say_where_the_event_was_observed():
    lacking, impossible = faults(beliefs(observed=TRUE), beliefs(low=None), beliefs(0, 0))
    assert lacking.path == "goals.b.beliefs.utilities.low.likelihood.orders"
    assert impossible.path == "goals.c.beliefs.observed.orders"
    for fault in (lacking, impossible):
        assert "'orders' is observed at goals.a.beliefs" in fault.problem


BY_STANCE = {"by_stance": {"high": 70, "low": 20}}, {"by_stance": {"low": 60, "high": 5}}


@pytest.mark.parametrize("format", [1, 2])
def test_goals_share_the_study_s_stances_and_keep_their_own_levels(format):
    result = aspira.solve(study(*BY_STANCE, beliefs=shared(observed=TRUE), format=format, draws=50))
    first, second = (result.goals[name].utilities["high"] for name in "ab")
    assert (first.level, second.level) == (70, 5)
    assert first.posterior == second.posterior == pytest.approx(SEEN)
    assert first.interval == second.interval
    assert np.ptp(first.interval) > 0.05


def test_the_study_s_stances_share_events_with_a_goal_s_own():
    assert chances(*BY_STANCE, beliefs(0.4, 0.8, observed=FALSE), beliefs=shared()) == [UNSEEN, UNSEEN, 0.75]
    (fault,) = faults(*BY_STANCE, beliefs(observed=FALSE), beliefs=shared(observed=TRUE))
    assert " at beliefs.observed.orders" in fault.problem


def test_shared_stances_are_faulted_warned_of_and_worked_on_once():
    assert len(faults(*BY_STANCE, beliefs=shared(low=None, observed=TRUE))) == 1
    result = aspira.solve(study(*BY_STANCE, beliefs=shared(), format=1))
    assert [one.path for one in result.warnings if one.code == "nothing-observed"] == ["beliefs.observed"]
    goals = infer_all(study(*BY_STANCE, beliefs(), beliefs=shared()))
    assert for_each_set(goals, str.upper) == {"a": "A", "b": "A", "c": "C"}
