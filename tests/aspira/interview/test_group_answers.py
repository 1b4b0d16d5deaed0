"""What is shown of other people's answers."""

import numpy as np
import pytest

from aspira.interview import GroupAnswers, InterviewSetup, Question

SETUP = InterviewSetup(goals={})


def asked(kind, **fields):
    return Question(id="q", kind=kind, text="", if_skipped="", topic="", **fields)


def shown(question, *values, setup=SETUP):
    """To someone who did not answer."""
    return GroupAnswers({str(k): {"q": one} for k, one in enumerate(values)}).shown(question, setup, "reader")


@pytest.mark.parametrize("people", [3, 4, 5, 10, 41])
def test_the_figures_are_the_rounded_means_of_the_middle_half(people):
    def middle_half(values):
        """Four copies of each make the quartiles fall between answers."""
        return np.sort(np.repeat(values, 4))[people : 3 * people].mean()

    values = np.random.default_rng(people).random(people)
    found, middle = shown(asked("likelihood"), *values), middle_half(values)
    assert found.middle == round(20 * middle) / 20
    assert found.spread == np.ceil(20 * middle_half(abs(values - middle))) / 20


def test_different_answers_give_the_same_figures_and_agreement_is_not_exact():
    question = asked("likelihood")
    assert shown(question, 0.62, 0.71, 0.79) == shown(question, 0.58, 0.73, 0.77)
    assert shown(question, 0.63, 0.63, 0.63).lines == ["About 65 in 100, give or take 5."]


def test_importances_are_set_on_one_scale_and_follow_a_question_that_only_changed_its_id():
    question = asked("weights", labels={"a": "Sales", "b": "Skill"})
    answers = {"1": {"q": {"a": 100, "b": 50}}, "2": {"q": {"a": 2, "b": 1}}, "3": {"old": {"a": 8, "b": 4}}}
    assert GroupAnswers(answers).shown(question, SETUP, "reader") is None
    found = GroupAnswers(answers).shown(
        question, InterviewSetup(goals={}, same_ratings=["q", "old"]), "reader"
    )
    assert found.middle == {"a": 100, "b": 50}
    assert found.lines[1] == "Skill: about 50, give or take 5."


def test_levels_are_rounded_by_their_range_and_not_their_size():
    question = asked("quantiles", labels={"5%": "Low", "95%": "High"}, swings={"a": {"text": ""}})
    found = shown(question, *({"5%": 100_011 + k, "95%": 100_093 + k} for k in range(3)))
    assert (found.middle, found.spread) == ({"5%": 100_010, "95%": 100_095}, {"5%": 5, "95%": 5})


def test_a_majority_looks_like_unanimity():
    question = asked("observed")
    assert shown(question, False, False, True) == shown(question, False, False, False)
    assert shown(question, False, False, True).middle is False
    assert shown(question, True, True, False, False).lines == ["They were divided."]


@pytest.mark.parametrize("kind", ["comparison", "best"])
def test_a_pick_counts_for_its_plan_in_whatever_order_it_was_seen(kind):
    plans = [{"a": 1.0, "b": 0.0}, {"a": 0.0, "b": 1.0}]
    picks = [{"options": plans[::-1], "pick": pick} for pick in (0, 0, "equal", None)]
    found = shown(asked(kind, options=plans), *picks)
    assert (found.people, found.middle, found.lines) == (3, 1, ["Most answered “Plan B”."])
