import json
from itertools import combinations

import numpy as np
import pytest

import aspira
from aspira.inference.learning import choice_model
from aspira.inference.learning.candidates import candidates
from aspira.interview import AnswerError, Interview, complete, pool, prepare
from optimize.methods import METHODS
from tests.aspira.inference.studies import PROFITS, chooser, curved, stances
from tests.aspira.interview.people import go_through

EVERY = [
    {name: float(row[i] + row[j]) for name, row in PROFITS.items()} for i, j in combinations(range(6), 2)
]
BELIEVED = {"north": stances(8, 16), "south": stances(9, 17)}


def begin(study):
    return Interview(study, prepare(study, tries=40, seconds=np.inf))


def pairs(interview):
    return [entry.question.options for entry in interview.entries if entry.question.kind == "comparison"]


def choices_of(respond, person=None):
    """Forty comparisons of the whole plans."""
    every = list(combinations(EVERY, 2))
    picked = [every[k] for k in np.random.default_rng(0).permutation(len(every))[:40]]
    question = type("Question", (), {"kind": "comparison"})
    return [
        {"options": list(pair), "pick": respond(type("Q", (question,), {"options": pair})), "person": person}
        for pair in picked
    ]


def test_the_pool_of_an_integer_model_holds_only_efficient_plans_once_each():
    plans = candidates(
        curved(kind="integer", goals={"east": {"target": 5, "weight": {"under": 1, "over": 1}}}), tries=40
    ).plans
    assert len(plans) >= 4
    for plan in plans:
        assert plans.count(plan) == 1
        assert plan in EVERY
        assert not any(other != plan and all(other[name] >= plan[name] for name in plan) for other in EVERY)


def test_a_larger_pool_begins_with_the_same_plans():
    small, large = (candidates(curved(), tries=tries) for tries in (10, 30))
    assert (small.tried, small.complete) == (10, False)
    assert large.plans[: len(small.plans)] == small.plans


@pytest.mark.parametrize("favourite", PROFITS)
def test_comparisons_alone_find_a_person_s_best_plan(favourite):
    respond = chooser({name: 1 if name == favourite else 0.05 for name in PROFITS})
    done = go_through(begin(curved(comparisons=8)), respond)
    shown = [frozenset(json.dumps(plan) for plan in pair) for pair in pairs(done)]
    assert 0 < len(set(shown)) == len(shown) <= 8
    result = complete(done).solve()
    assert result.goals[favourite].value == max(plan[favourite] for plan in EVERY)
    assert max(result.learned.goals, key=lambda name: result.learned.goals[name].importance) == favourite
    assert (done.progress.note is None) == (len(shown) == 8)


def test_a_question_is_the_same_after_a_restart_and_an_answer_can_be_revised():
    interview = go_through(
        begin(curved(comparisons=5, goals=BELIEVED)), lambda q: None, until=lambda q: q.kind == "comparison"
    )
    first = interview.question
    skipped = interview.answer(first.id, None)
    assert skipped.question.id != first.id
    interview = skipped.answer(skipped.question.id, "equal").answer(first.id, 1)
    assert [entry.value for entry in interview.entries[-3:-1]] == [1, "equal"]
    upcoming = interview.question
    choice_model._learner.cache_clear()
    choice_model._next_pair.cache_clear()
    stored = json.loads(json.dumps(interview.answers, sort_keys=True))
    assert Interview(interview.study, interview.setup, stored).question == upcoming
    for wrong in (True, 2, "first", [0]):
        with pytest.raises(AnswerError, match="not a pick"):
            interview.answer(upcoming.id, wrong)


@pytest.mark.parametrize("normalize", ["none", "range", "target"])
def test_the_preview_the_result_and_the_exported_study_agree(normalize):
    prefer = chooser({"north": 1, "south": 0.5, "east": 0.1}, {"north": 8, "south": 17})
    said = {"weights": {"north": 100, "south": 60, "east": 30}, "prior": None, "confidence": None}
    done = go_through(
        begin(curved(comparisons=4, goals=BELIEVED, normalize=normalize)),
        lambda q: said.get(q.kind, prefer(q)),
    )
    completed = complete(done)
    result = completed.solve()
    assert result.learned.goals["north"].importance_before == pytest.approx(100 / 190)
    for name in BELIEVED:
        assert done.preview[name].aspiration == pytest.approx(result.goals[name].aspiration)
    for to in ("yaml", "json"):
        again = aspira.solve(aspira.io.loads(aspira.export(completed.study, to)))
        assert (again.plan, again.goals, again.learned) == (result.plan, result.goals, result.learned)


def test_past_choices_are_fitted_without_an_interview_and_feed_every_method():
    made = choices_of(chooser({"north": 1, "south": 1, "east": 0.2}, {"north": 8, "south": 17}))
    study = curved(goals=BELIEVED, choices=made)
    found = aspira.elicit(study)
    assert found.goals["north"].utilities["at 8"].posterior > 0.9
    assert found.goals["south"].utilities["at 17"].posterior > 0.95
    assert found.learned.explained > 0.9
    comparison = aspira.compare(study)
    assert set(comparison.results) == set(METHODS)
    assert all(result.goals["south"].aspiration > 16.5 for result in comparison.results.values())


def test_with_expected_choice_the_plan_has_the_least_expected_loss():
    goals = {name: {"beliefs": one["beliefs"] | {"choice": "expected"}} for name, one in BELIEVED.items()}
    made = choices_of(chooser({"north": 1, "south": 0.7, "east": 0.4}, {"north": 16, "south": 9}))[:3]
    study = curved(goals=goals, choices=made, kind="integer")
    result = aspira.solve(study)
    flat = Interview(study, prepare(study))
    learner = flat.kinds["comparison"].model.learner(flat.kinds["comparison"].choices)
    people = learner.sample(200_000, np.random.default_rng(0))
    weights, picks = people.weights.T.astype(float), people.stances.T
    table = flat.kinds["comparison"].model.deviations(
        [{name: goal.value for name, goal in result.goals.items()}, *EVERY]
    )
    losses = (weights * table[:, np.arange(3), picks]).sum(axis=-1).mean(axis=-1)
    assert losses[0] == losses.min()
    swings = sum(ground.swing for ground in flat.setup.goals.values())
    assert result.achievement[0] / swings == pytest.approx(losses[0], rel=0.005)


def test_choices_that_go_against_what_was_stated_are_pointed_out():
    sure = {
        "beliefs": {"utilities": {"low": {"level": 11, "prior": 0.1}, "high": {"level": 16, "prior": 0.9}}}
    }
    made = choices_of(chooser({"north": 1, "south": 1, "east": 0.01}, {"north": 11}))
    result = aspira.solve(curved(goals={"north": sure, "east": {"weight": 2}}, choices=made))
    contradicted = {notice.path for notice in result.warnings if notice.code == "choices-contradict"}
    assert {"goals.north.beliefs", "goals.east.weight"} <= contradicted
    assert result.learned.goals["north"].prior_before == {"low": 0.1, "high": 0.9}


def test_each_person_is_fitted_alone_and_then_pooled():
    blank = begin(curved(comparisons=4, goals=BELIEVED))
    tastes = {
        "sales": {"north": 1, "south": 0.1, "east": 0.1},
        "finance": {"north": 0.1, "south": 1, "east": 0.1},
    }
    people = {person: go_through(blank, chooser(weights)) for person, weights in tastes.items()}
    alone = [complete(interview).solve() for interview in people.values()]
    together = pool(blank.study, blank.setup, {person: one.answers for person, one in people.items()}).solve()
    assert together.learned.people == 2
    for name in PROFITS:
        assert together.learned.goals[name].importance == pytest.approx(
            np.mean([one.learned.goals[name].importance for one in alone])
        )
    assert together.goals["north"].aspiration == pytest.approx(
        np.mean([one.goals["north"].aspiration for one in alone])
    )


def test_goals_that_never_conflict_leave_nothing_to_compare():
    study = aspira.load(
        {"variables": {"x": {"max": 1}}, "goals": {"g": {"expr": "x", "sense": "max"}}, "comparisons": 5}
    )
    interview = begin(study)
    assert interview.question is None
    assert "no other pair" in interview.progress.note
    assert complete(interview).solve().plan == {"x": 1}


def test_an_unbounded_goal_is_refused_before_anyone_is_asked():
    with pytest.raises(aspira.StudyError, match="unbounded"):
        begin(curved(comparisons=3, variables={f"x{j}": {} for j in range(6)}, constraints={}))


@pytest.mark.parametrize(
    ("choice", "says"),
    [
        ({"options": EVERY[:2], "pick": True}, "not a pick"),
        ({"options": [EVERY[0], {"north": 1, "south": 1}], "pick": 0}, "no value for 'east'"),
        ({"options": [EVERY[0], EVERY[1] | {"nort": 1}], "pick": 0}, "Did you mean 'north'"),
    ],
)
def test_a_bad_choice_is_refused_with_its_place(choice, says):
    with pytest.raises(aspira.StudyError, match=rf"choices\[0\].*{says}"):
        curved(choices=[choice])


@pytest.mark.parametrize("other", ["l’été", "L'ÉTÉ", "l'e\u0301te\u0301", "l'été.", "ｌ'été"])
def test_one_person_under_two_spellings_is_refused(other):
    def chosen_by(*people):
        return curved(choices=[{"options": EVERY[:2], "pick": "0", "person": one} for one in people])

    assert [choice.pick for choice in chosen_by("l'été", "l'été 2").choices] == [0, 0]
    with pytest.raises(aspira.StudyError, match=r"choices\[1\].person.*counted twice"):
        chosen_by("l'été", other)
