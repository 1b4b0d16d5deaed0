"""Picking the best of a few plans."""

import numpy as np
import pytest

from aspira.inference.learning.contents import Amounts, Ingredient, PlanContents, main_amounts
from aspira.interview import AnswerError, Interview, complete, prepare
from aspira.interview.kinds.plans import in_words
from tests.aspira.inference.studies import PROFITS, curved
from tests.aspira.inference.test_habits import workshop


@pytest.fixture(scope="module")
def begun():
    study = curved(format=2, comparisons=12, kind="binary")
    return study, prepare(study, tries=20, seconds=np.inf)


def answered(interview, most=99):
    """By a simulated person who wants the lowest goal high, and skips all else; and their questions."""
    asked = []
    while (question := interview.question) and len(asked) < most:
        pick = None
        if question.kind in ("best", "comparison"):
            pick = int(np.argmax([min(plan.values()) + sum(plan.values()) / 99 for plan in question.options]))
            asked.append(question)
        interview = interview.answer(question.id, pick)
    return interview, asked


def test_picks_are_predicted_and_lead_to_the_balanced_plan(begun):
    interview, asked = answered(Interview(*begun))
    assert len({question.id for question in asked}) == len(asked) >= 3
    assert len(asked[0].options) == 4
    for one, *later in zip(asked, asked[1:], asked[2:], strict=False):
        assert not any(all(plan in other.options for other in later) for plan in one.options)
    assert interview.kinds["best"].predicted
    assert interview.kinds["best"].open_regret < 0.2
    lowest = min(goal.value for goal in complete(interview).solve().goals.values())
    assert lowest == max(min(plan.values()) for plan in begun[1].pool.plans)


def test_one_pick_is_not_yet_a_prediction_and_a_pick_is_a_place(begun):
    interview, (question,) = answered(Interview(*begun), 1)
    assert not interview.kinds["best"].predicted
    assert 0 < interview.kinds["best"].value < interview.kinds["best"].open_regret
    for wrong in (4, -1, True, "0", 0.5, [0]):
        with pytest.raises(AnswerError, match="from 0 to 3"):
            interview.answer(question.id, wrong)


def test_an_option_names_the_items_that_give_its_values_unless_the_pool_is_older(begun):
    study, setup = begun
    (question,) = answered(Interview(study, setup), 1)[1]
    for text, plan in zip(question.plans, question.options, strict=True):
        items = [int(name[1:]) for name in text.split(", ")]
        assert {name: sum(row[j] for j in items) for name, row in PROFITS.items()} == plan
    older = setup.model_copy(update={"pool": setup.pool.model_copy(update={"contents": None})})
    assert answered(Interview(study, older), 1)[1] == [question.model_copy(update={"plans": None})]
    assert older.pool.extended(setup.pool).amounts(0) is None


def test_stored_pairs_count_beside_the_sets(begun):
    study, setup = begun
    before, _ = answered(Interview(study, setup.model_copy(update={"by_value": False})), 2)
    after, _ = answered(Interview(study, setup, before.answers), 1)
    assert [len(choice.options) for choice in complete(after).study.choices] == [2, 2, 4]


def test_a_long_plan_is_cut_to_what_sets_it_apart():
    usual = {f"p{j}": float(j < 90) for j in range(100)}
    kept = [main_amounts(plan, usual) for plan in (usual, usual | {"p99": 1.0})]
    plans = [Amounts({Ingredient(label=name, item=True): 1.0 for name in own}, more) for own, more in kept]
    stored = PlanContents.model_validate_json(PlanContents.of(plans).to_json())
    assert [stored.amounts(k) for k in range(2)] == plans
    assert in_words(plans)[1].endswith("p99 and 81 others")


@pytest.mark.parametrize(("wanted", "most"), [("chairs", 30), ("tables", 15)])
def test_picks_decide_among_plans_that_all_reach_the_stated_quantiles(wanted, most):
    goals = {name: {"expr": name, "sense": "max", "quantiles": "ask"} for name in ("chairs", "tables")}
    study = workshop(goals=goals, comparisons=5, explain="none", draws=20)
    interview = Interview(study, prepare(study, tries=20, seconds=np.inf))
    while question := interview.question:
        said = {"weights": dict.fromkeys(goals, 50), "quantiles": [1, 2, 3]}.get(question.kind)
        interview = interview.answer(
            question.id, said or int(np.argmax([p[wanted] for p in question.options]))
        )
        assert len(interview.kinds["best"].choices) > 2 or not interview.progress.enough
    result = complete(interview).solve()
    assert result.plan[wanted] > 0.75 * most
    # Judged by the quantiles alone, no draw would regret a plan that reaches them.
    assert result.robustness.expected_regret > 0
