"""Stances and events that several goals share, and format 2's defaults."""

import pytest

import aspira
from aspira.interview import AnswerError, Interview, complete, pool, prepare
from tests.aspira.interview.people import begin, find, go_through, one_world, saying, splitting

HOPEFUL = saying(observed=True, prior={"boom": 0.6, "slump": 0.4}, boom=0.8, slump=0.3, confidence=30)


def chance(goals, name, stance="high"):
    return goals[name].utilities[stance].posterior


def kinds(interview):
    return [entry.question.kind for entry in interview.entries]


def own(high=None, low=None, **beliefs):
    """A goal's own stances, at even priors, with these likelihoods of `orders`."""
    utilities = {
        name: {"level": level, "prior": 0.5, "likelihood": {} if p is None else {"orders": p}}
        for name, level, p in (("high", 80, high), ("low", 20, low))
    }
    return {"weight": 1, "beliefs": {"utilities": utilities, "confidence": 20} | beliefs}


@pytest.mark.parametrize("format", [1, 2])
def test_the_study_s_stances_are_asked_about_once_and_move_every_goal(format):
    done = go_through(begin(aspira.load(one_world(format=format))), HOPEFUL)
    order = {
        1: "observed prior likelihood likelihood confidence weights",
        2: "weights prior observed likelihood likelihood confidence",
    }
    assert kinds(done) == order[format].split()
    prior = find(done, kind="prior")
    assert (prior.goal, prior.goals, prior.topic) == ("a", ["a", "b"], "Sales and Training")
    assert prior.labels["slump"] == "The market slumps (aim for Sales of 10 chairs and Training of 90 hours)"
    result = complete(done).solve()
    for goals in (done.preview, result.goals):
        assert [chance(goals, name, "boom") for name in "ab"] == pytest.approx([0.8, 0.8])
        assert [goal.aspiration for goal in goals.values()] == pytest.approx([58, 98])
        assert goals["a"].levels == ([10, 70] if format == 2 else None), "Only format 2 keeps each level."


def test_the_ids_of_the_study_s_stances_never_change_and_outlive_their_goals():
    done = go_through(begin(aspira.load(one_world())), HOPEFUL)
    assert [entry.question.id for entry in done.entries[1:]] == [
        "prior-f3801d9b6ddb",
        "observed-1e14de143c4c",
        "likelihood-a34bf967aecf",
        "likelihood-95d1d40e61c1",
        "confidence-9e218b0b91a5",
    ]
    later = one_world()
    later["goals"]["a"] = {"expr": "a", "sense": "max", "weight": 1}
    assert begin(aspira.load(later), answers=done.answers).progress.done


def test_a_goal_named_beliefs_has_questions_of_its_own():
    document = one_world()
    document["goals"]["beliefs"] = {"expr": "a", "sense": "min"} | own(confidence=None, factors=["rain"])
    assert kinds(go_through(begin(aspira.load(document)), saying(observed=True))).count("confidence") == 2


@pytest.mark.parametrize(("levels", "asked"), [({"boom": 5, "slump": 5}, 0), ({"boom": 5, "slump": 6}, 5)])
def test_shared_stances_are_asked_about_if_they_differ_in_any_goal(levels, asked):
    document = one_world()
    document["goals"]["a"] |= {"by_stance": {"boom": 1, "slump": 1}, "weight": 1}
    document["goals"]["b"]["by_stance"] = levels
    assert begin(aspira.load(document)).progress.total == asked


@pytest.mark.parametrize(
    ("pooling", "expected"), [({}, 0.37 / 0.58), ({"pooling": "linear"}, 0.325 / 0.5125)]
)
def test_people_s_answers_on_shared_stances_are_pooled_as_the_format_says(pooling, expected):
    """Jointly, 3 * 0.48 + 0.04 stands against 3 * 0.12 + 0.48. Linearly, 0.65 stands against 0.375."""
    document = one_world()
    document["beliefs"] |= pooling
    start = begin(aspira.load(document))
    gloomy = saying(observed=True, prior={"boom": 0.2, "slump": 0.8}, boom=0.2, slump=0.6, confidence=10)
    answers = {"sales": go_through(start, HOPEFUL).answers, "finance": go_through(start, gloomy).answers}
    assert chance(pool(start.study, start.setup, answers).solve().goals, "b", "boom") == pytest.approx(
        expected
    )


@pytest.mark.parametrize(("format", "times"), [(1, 2), (2, 1)])
def test_one_name_is_one_event_in_format_2_however_it_is_worded(format, times):
    study = splitting(own(0.9, 0.3), own(0.2, 0.6, factors={"orders": "orders rise"}), format=format)
    done = go_through(begin(aspira.load(study)), saying(observed=True))
    assert kinds(done) == ["observed"] * times
    assert "orders rise" in done.entries[-1].question.text
    goals = complete(done).solve().goals
    assert [chance(goals, name) for name in "ab"] == pytest.approx([0.75, 0.25])


def test_answers_from_when_the_events_were_separate_replay_without_a_contradiction():
    document = splitting(own(0.9, 0.3), own(0.2, 0.6))
    said = go_through(begin(aspira.load(document | {"format": 1})), lambda q: q.goal == "b").answers
    for answers, expected in ((said, [0.125, 2 / 3]), (dict([*said.items()][1:]), [0.75, 0.25])):
        later = begin(aspira.load(document), answers=answers)
        assert later.progress.done
        assert [chance(complete(later).solve().goals, name) for name in "ab"] == pytest.approx(expected)


def test_what_one_goal_states_as_seen_is_not_asked_under_another_whose_likelihoods_are():
    study = aspira.load(splitting(own(0.9, 0.3, observed={"orders": True}), own(factors=["orders"])))
    done = go_through(begin(study), saying(high=0.2, low=0.6))
    assert kinds(done) == ["likelihood", "likelihood"]
    assert chance(done.preview, "b") == chance(complete(done).solve().goals, "b") == pytest.approx(0.25)


def test_a_sighting_counts_in_a_goal_that_states_other_sightings():
    study = aspira.load(splitting(own(0.9, observed={}), own(0.2, 0.6)))
    done = go_through(begin(study), saying(observed=True, low=0.3))
    assert chance(done.preview, "a") == chance(complete(done).solve().goals, "a") == pytest.approx(0.75)


def test_a_sighting_that_another_goal_rules_out_is_refused():
    interview = begin(aspira.load(splitting(own(0.9, 0.3), own(0, 0, observed={}))))
    with pytest.raises(AnswerError, match="cannot take this answer"):
        interview.answer(interview.question.id, True)


def test_a_lone_respondent_does_not_overrule_the_panel_of_another_goal():
    panel = {name: {"observed": {"orders": False}} for name in ("board", "works council")}
    start = begin(aspira.load(splitting(own(0.9, 0.3), own(0.2, 0.6, panel=panel))))
    answers = {"sales": go_through(start, saying(observed=True)).answers}
    assert chance(pool(start.study, start.setup, answers).solve().goals, "a") == pytest.approx(0.125)


@pytest.mark.parametrize("more", [{}, {"scale": "range"}, {"dependence": "dependent"}])
@pytest.mark.parametrize(("low", "expected"), [(0.3, 0.75), (None, 0.5)])
def test_a_likelihood_that_a_stance_does_not_list_is_asked_for_and_is_never_0(more, low, expected):
    start = begin(aspira.load(splitting(own(0.9, observed={"orders": True}, **more), {"weight": 1})))
    assert (start.question.utility, start.question.factor) == ("low", "orders")
    assert chance(complete(start).solve().goals, "a") == pytest.approx(0.5)
    assert chance(complete(go_through(start, saying(low=low))).solve().goals, "a") == pytest.approx(expected)


def test_format_1_still_takes_an_unlisted_likelihood_as_0():
    start = begin(aspira.load(splitting(own(0.9, observed={"orders": True}), {"weight": 1}, format=1)))
    assert (start.question, chance(start.preview, "a")) == (None, 1)


def test_a_likelihood_that_only_the_panel_s_sighting_needs_is_asked_for():
    panel = {"board": {"observed": {"orders": True}, "utilities": {"high": {"likelihood": {"orders": 0.9}}}}}
    study = aspira.load(splitting(own(observed={}, panel=panel), {"weight": 1}))
    setup = prepare(study, tries=8)
    assert chance(pool(study, setup, {}).solve().goals, "a") == pytest.approx(0.5)
    answers = {"sales": go_through(Interview(study, setup), saying(low=0.3)).answers}
    assert chance(pool(study, setup, answers).solve().goals, "a") == pytest.approx(0.75)


def test_a_likelihood_that_everyone_skipped_favours_no_stance():
    start = begin(aspira.load(splitting(own(factors=["orders"]), {"weight": 1})))
    answers = {
        "sales": go_through(start, saying(observed=True, high=0.9)).answers,
        "finance": go_through(start, saying(observed=True)).answers,
    }
    assert chance(pool(start.study, start.setup, answers).solve().goals, "a") == pytest.approx(0.5)


def test_choices_move_shared_stances_in_the_preview_as_in_the_result():
    document = one_world(comparisons=2)
    document["variables"] = {"a": {}, "b": {}, "c": {"max": 5}}
    document["goals"]["c"] = {"expr": "c", "sense": "max", "by_stance": {"boom": 4, "slump": 2}}
    done = go_through(begin(aspira.load(document)), saying(best=0))
    result = complete(done).solve()
    assert chance(done.preview, "a", "boom") != pytest.approx(0.5, abs=0.001)
    for name in "abc":
        assert chance(done.preview, name, "boom") == pytest.approx(chance(result.goals, "a", "boom"))
