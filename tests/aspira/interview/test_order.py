"""The order of questions by their value to the decision, and when enough is known."""

import numpy as np
import pytest

import aspira
from aspira.interview import AnswerError, Interview, complete, pool, prepare
from tests.aspira.interview.people import (
    EVEN,
    Simulated,
    begin,
    blank,
    go_through,
    saying,
    splitting,
    stances,
    three_goals,
)


@pytest.fixture(scope="module")
def start():
    return begin(three_goals(), tries=240)


def person(a=100, b=90, prior=EVEN):
    said = {"weights": {"idle": 1, "a": a, "b": b}, "prior": prior, "observed": True, "confidence": 5}
    return saying(high=0.9, low=0.1, **said)


def until_enough(interview, respond):
    while not interview.progress.enough:
        interview = interview.answer(interview.question.id, respond(interview.question))
    return interview


def asked(interview):
    return [entry.question for entry in interview.entries if entry.settled]


def codes(completed):
    return {notice.code for notice in completed.notices}


def test_what_cannot_move_the_plan_is_left_for_whoever_goes_on(start):
    enough = until_enough(start, person())
    assert asked(enough)[0].kind == "weights"
    assert "idle" not in {question.goal for question in asked(enough)}
    assert (enough.progress.done, enough.minutes, start.minutes > 0) == (False, 0, True)
    done = go_through(enough, person())
    in_order = go_through(
        Interview(start.study, start.setup.model_copy(update={"by_value": False})), person()
    )
    assert done.answers == in_order.answers
    assert [question.kind for question in asked(done)[-3:]] == ["confidence"] * 3
    assert complete(enough).solve().plan == complete(done).solve().plan


def test_a_sign_is_finished_once_it_is_begun_and_comes_after_its_prior(start):
    interview, seen = start, []
    while question := interview.question:
        seen.append(question)
        interview = interview.answer(question.id, person()(question))
        if question.kind == "observed" or question.utility == "high":
            assert (interview.question.factor, interview.progress.enough) == (question.factor, False)
            assert ("prior", question.goal) in [(one.kind, one.goal) for one in seen]
    assert asked(interview) == seen


def test_the_value_of_a_prior_is_the_closed_form():
    # Of the middle 80, a misses what b gets, and b misses the rest if its level is high, with chance p.
    document = splitting(
        {"weight": 1, "target": 90}, {"weight": 2} | stances(90, 10), ranges="exact", normalize="range"
    )
    interview = begin(aspira.load(document), pooled=False)
    # At shares of 1/3 and 2/3, the least loss is 0.8 min(1/3, 2p/3), where p is Beta(1.5, 1.5).
    p = (np.arange(10_000) + 0.5) / 10_000
    density = np.sqrt(p * (1 - p))
    exact = 0.8 * (1 / 3 - np.average(np.minimum(1 / 3, 2 * p / 3), weights=density))
    assert interview.setup.benefit == pytest.approx(exact, rel=0.15)


def test_someone_who_cares_for_one_goal_is_asked_less(start):
    torn, decided = (until_enough(start, one) for one in (person(), person(b=0.1)))
    assert len(decided.answers) < len(torn.answers)


def test_the_next_question_depends_on_the_answers_and_not_on_their_order(start):
    interview = start
    for _ in range(7):
        interview = interview.answer(interview.question.id, person()(interview.question))
        again = Interview(start.study, start.setup, dict(reversed(interview.answers.items())))
        assert (again.question, again.progress) == (interview.question, interview.progress)


def test_a_revision_leaves_the_list_as_it_was(start):
    enough = until_enough(start, person())
    revised = enough.answer(asked(enough)[0].id, {"idle": 100, "a": 1, "b": 70})
    assert asked(revised) == asked(enough)


def test_stopping_at_enough_is_finishing(start):
    enough = until_enough(start, person())
    begun = start.answer(start.question.id, person()(start.question))
    assert (codes(complete(enough)), complete(enough).asked.finished) == ({"stopped-early"}, 1)
    assert (codes(complete(begun)), complete(begun).asked.finished) == ({"provisional"}, 0)
    both = pool(start.study, start.setup, {"sales": enough.answers, "finance": begun.answers})
    assert (both.asked.interviewed, both.asked.finished) == (2, 1)
    assert [one.message.split()[0] for one in both.notices if one.code == "provisional"] == ["'finance'"]


def test_what_someone_was_not_asked_does_not_dilute_another_s_answers(start):
    whole = go_through(start, person(prior={"high": 0.2, "low": 0.8}))
    early = until_enough(start, person())
    both = pool(start.study, start.setup, {"sales": whole.answers, "finance": early.answers})
    assert both.solve().goals["idle"].utilities["high"].posterior == pytest.approx(0.18 / (0.18 + 0.08))
    assert [one.confidence for one in both.study.goals["a"].beliefs.panel.values()] == [5, 5]


@pytest.mark.parametrize(
    "study", [{"constraints": {}}, {"constraints": {"c": "a + b <= -1"}}, {"method": "chebyshev"}]
)
def test_where_the_value_is_not_known_only_the_confidences_may_be_left(study):
    enough = until_enough(begin(three_goals(**study), tries=240), person(a=10, b=100))
    assert enough.progress.total - enough.progress.answered == 3
    if enough.setup.pool is None:
        priors = [question.goal for question in asked(enough)[1:4]]
        assert (asked(enough)[0].kind, priors) == ("weights", ["b", "a", "idle"])


def test_format_1_and_older_setups_keep_their_order_and_have_enough_only_at_the_end(start):
    older = type(start.setup).model_validate(start.setup.model_dump(include={"goals"}))
    for interview in (begin(three_goals(format=1)), Interview(start.study, older)):
        enough = until_enough(interview, person())
        assert (enough.progress.done, asked(enough)[0].factor, asked(enough)[-1].kind) == (
            True,
            "i1",
            "weights",
        )


@pytest.mark.parametrize("found", [(True, False, True), (True, None, True)])
def test_dependent_signs_come_singly_first_and_give_the_exact_posterior(found):
    signs = ("orders", "rival", "rain")
    observed = dict(zip(signs, found, strict=True))
    truth = Simulated(1, signs, {sign: seen for sign, seen in observed.items() if seen is not None})
    interview, seen = begin(blank(signs, study={"format": 2}, dependence="dependent"), pooled=False), []
    while question := interview.question:
        alone = {one.factor for one in seen if one.utility and not one.given}
        assert not question.given or {question.factor, *question.given} <= alone
        seen.append(question)
        interview = interview.answer(question.id, truth(question))
    assert [one.id for one in asked(interview)] == [one.id for one in seen]
    found = [one.posterior for one in interview.preview["sales"].utilities.values()]
    assert found == pytest.approx(truth.posterior())


def test_a_shared_sign_is_asked_about_once():
    interview = begin(aspira.load(splitting(stances(90, 20, "rain"), stances(80, 30, "rain"))))
    done = go_through(interview, saying(observed=True, high=0.7, low=0.4))
    assert [question.kind for question in asked(done) if question.factor] == ["observed", *["likelihood"] * 4]


def test_a_screen_holds_a_sign_s_likelihoods_and_says_what_they_imply(start):
    done = go_through(start, person(prior={"high": 0.2, "low": 0.8}))
    first, second = (question for question in asked(done) if question.utility and question.factor == "a2")
    assert [entry.question for entry in done.screen(second.id)] == [first, second]
    implied = done.implied(first.id)
    assert (implied.before["high"], implied.observed) == (pytest.approx(0.2), True)
    assert (implied.seen["high"], implied.unseen["high"]) == pytest.approx((0.18 / 0.26, 0.02 / 0.74))
    assert done.implied(asked(done)[0].id) is None


def levels(format=2, **goal):
    """More of `a` is worth its price while the chance that it is not yet enough is over a half."""
    document = splitting({"quantiles": "ask", "weight": 2} | goal, {"weight": 1}, format=format)
    return begin(aspira.load(document)), aspira.load(document)


@pytest.mark.parametrize("format", [1, 2])
@pytest.mark.parametrize("value", [[20, 40, 90], {"0.05": 20, "0.5": 40, "95%": 90}])
def test_quantiles_are_asked_and_set_the_plan(format, value):
    start, study = levels(format)
    assert (start.question.options, start.progress.enough) == ([0.05, 0.5, 0.95], False)
    assert "from 0 to 100" in start.question.swings["a"].text
    done = start.answer(start.question.id, value)
    for completed in (complete(done), pool(study, start.setup, {"sales": done.answers})):
        assert completed.solve().plan["a"] == pytest.approx(40, abs=1)


def test_several_people_s_quantiles_are_mixed_and_a_skip_is_left_out():
    start, study = levels()
    said = {"sales": [10, 20, 30], "finance": [20, 30, 40], "legal": None}
    done = pool(
        study, start.setup, {who: start.answer(start.question.id, one).answers for who, one in said.items()}
    )
    assert done.study.people["finance"].quantiles == {"a": {"5%": 20, "50%": 30, "95%": 40}}
    assert done.solve().plan["a"] == pytest.approx(25, abs=0.5)


@pytest.mark.parametrize(("sense", "aim", "warned"), [("max", 100, True), ("exact", 50, False)])
def test_without_quantiles_there_is_still_a_plan(sense, aim, warned):
    start, study = levels(sense=sense)
    skipped = start.answer(start.question.id, None)
    for completed in (complete(skipped), pool(study, start.setup, {"sales": skipped.answers})):
        assert completed.solve().goals["a"].aspiration == pytest.approx(aim)
        assert ("no-level" in codes(completed)) == warned


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([20, 10, 90], "best guess, 10, is below the low guess, 20"),
        ([1, 2], "three levels"),
        ([1, 2, "3"], "not a level"),
    ],
)
def test_bad_quantiles_are_refused_with_the_remedy(value, message):
    start, _ = levels()
    with pytest.raises(AnswerError, match=message):
        start.answer(start.question.id, value)


def test_an_exact_goal_with_no_range_and_no_quantiles_is_refused_before_anyone_is_asked():
    with pytest.raises(aspira.StudyError, match=r"(?s)goals\.a\.quantiles.*no finite range"):
        prepare(aspira.load(splitting({"quantiles": "ask", "sense": "exact"}, {"target": 1}, constraints={})))
