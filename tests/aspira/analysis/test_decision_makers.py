"""Format 2's draws, each with true levels and weights of its own, against closed forms and listing."""

from itertools import product

import numpy as np
import pytest

import aspira
from aspira.analysis import analyse
from aspira.analysis.draws.scenarios import decision_makers, scenarios
from aspira.results import silent
from optimize.methods import METHODS
from optimize.parametric import PlanScorer, Sweep
from tests.aspira.analysis.enumerated import Projects, shares_of_100, stances


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shared", [False, True])
def test_regret_is_against_knowing_every_true_stance(seed, shared):
    study = Projects(seed)
    levels, priors = [study.levels(g, 2) for g in range(3)], np.array([0.3, 0.7])
    for goal, own in zip(study.document["goals"].values(), levels, strict=True):
        by_stance = dict(zip(("s0", "s1"), own.tolist(), strict=True))
        goal |= {"by_stance": by_stance} if shared else {"beliefs": {"utilities": stances(own, priors)}}
    if shared:
        study.document["beliefs"] = {"utilities": {"s0": {"prior": 0.3}, "s1": {"prior": 0.7}}}
    result = aspira.solve(study.document | {"draws": 8000})
    expected = 0
    for true in [(0, 0, 0), (1, 1, 1)] if shared else product((0, 1), repeat=3):
        loss = sum(study.miss(g, levels[g][u]) for g, u in enumerate(true))
        chance = priors[true[0]] if shared else priors[list(true)].prod()
        expected += chance * (loss[study.row(result.goals)] - loss.min())
    assert result.robustness.of_decision_makers
    assert result.robustness.expected_regret == pytest.approx(expected, rel=0.06, abs=1e-9)


@pytest.mark.parametrize(("normalize", "divisor"), [("none", 1), ("target", 99.5)])
def test_a_true_level_from_quantiles_is_divided_as_the_plan_was(normalize, divisor):
    """The level is uniform up to 100, and a miss costs what an excess does: the mean distance is 25."""
    goal = {"weight": {"under": 1, "over": 1}, "quantiles": {"25%": 25, "75%": 75}}
    study = shares_of_100(goal, normalize=normalize, draws=1000)
    del study["goals"]["b"]
    assert aspira.solve(study).robustness.expected_regret == pytest.approx(25 / divisor, rel=0.002)


def test_pooled_weights_are_drawn_by_reweighing_the_people():
    """A's share s is uniform from 0.2 to 1. Below a half, all of a is wrong by 1 - 2s of a total of 2."""
    people = {"one": {"importance": {"a": 100, "b": 0}}, "two": {"importance": {"a": 20, "b": 80}}}
    robustness = aspira.solve(shares_of_100(people=people, draws=6000)).robustness
    assert robustness.expected_regret == pytest.approx(2 * 0.3 * 0.3 / 0.8, rel=0.06)
    assert (robustness.share, robustness.rivals[0].goals["b"]) == pytest.approx((0.625, 100), abs=0.02)
    assert aspira.solve(shares_of_100(people=people, draws=50, format=1)).robustness.expected_regret == 0


def test_a_close_choice_leaves_the_weights_and_so_the_plan_in_doubt():
    choices = [{"options": [{"a": 52, "b": 48}, {"a": 48, "b": 52}], "pick": 0}]
    assert 0.2 < aspira.solve(shares_of_100(choices=choices, draws=500)).robustness.expected_regret < 0.6


def test_weights_of_goals_that_have_a_priority_each_do_not_hide_a_later_doubt():
    people = {"one": {"importance": {"a": 9, "b": 1}}, "two": {"importance": {"a": 1, "b": 9}}}
    later = {"priority": 2, "weight": {"under": 1, "over": 1}, "quantiles": {"25%": 20, "75%": 40}}
    study = shares_of_100(
        {"priority": 1, "target": 10}, later, people=people, method="lexicographic", draws=200
    )
    robustness = aspira.solve(study).robustness
    assert (robustness.stage, robustness.expected_regret > 0) == (2, True)


@pytest.mark.parametrize("method", METHODS)
def test_the_sweep_of_weights_agrees_with_solving_each_draw_by_itself(method):
    people = {f"p{k}": {"importance": {"a": 1 + k, "b": 4 - k, "c": k % 2}} for k in range(4)}
    study = shares_of_100(
        {"quantiles": {"5%": 20, "95%": 80}}, {"levels": [30, 90]}, people=people, method=method, draws=25
    )
    study["goals"]["b"] |= {"tolerance": 95} | (
        {} if method == "conic" else {"weight": {"under": 1, "over": 1}}
    )
    study["goals"]["c"] = {"expr": "2 a + b", "sense": "min"}
    study = aspira.load(study)
    decision = analyse(study, silent)[0]
    each = decision_makers(decision, scenarios(decision.posteriors, decision.aspirations))
    assert bool(each.factors) == METHODS[method].uses_weights
    sweep = Sweep(decision.session, decision.aspirations.method, study.normalize, each)
    swept, alone = sweep.solve(), []
    for draw in range(each.count):
        program = sweep.goal_program(draw)
        program.formulate()
        program.solve_stages(1)
        alone.append(program.lexicographic.solved[0].value)
    assert (swept.plain, swept.minimum) == (0, pytest.approx(alone, abs=1e-7))
    assert np.diag(PlanScorer(sweep).score(swept.values)[0]) == pytest.approx(alone, abs=1e-7)


def test_a_plan_that_suits_everyone_on_the_first_priority_is_judged_on_the_next():
    first = {"priority": 1, "beliefs": {"utilities": stances([100, 0], [0.1, 0.9])}}
    robustness = aspira.solve(
        shares_of_100(first, {"priority": 2}, method="lexicographic", draws=2000)
    ).robustness
    assert (robustness.stage, robustness.expected_regret) == (2, pytest.approx(0.9, abs=0.02))
    assert robustness.rivals == []


def test_a_plan_outside_the_studys_tolerances_is_no_rival():
    beliefs = {"utilities": stances([100, 0], [0.4, 0.6])}
    study = shares_of_100(
        {"beliefs": beliefs, "tolerance": 30}, {"tolerance": 100}, method="fuzzy", draws=200
    )
    robustness = aspira.solve(study).robustness
    assert robustness.expected_regret > 0
    assert all(rival.goals["a"] >= 10 for rival in robustness.rivals)
