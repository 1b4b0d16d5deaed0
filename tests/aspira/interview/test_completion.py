import json

import numpy as np
import pytest

import aspira
from aspira.interview import complete, pool, prepare
from tests.aspira.interview.people import Simulated, begin, blank, go_through


def answers(study, prior, likelihood, confidence, seen=True):
    said = {"observed": seen, "prior": prior and dict(zip(("grow", "hold", "save"), prior, strict=True))}
    said |= {"confidence": confidence, **dict(zip(("grow", "hold", "save"), likelihood, strict=True))}
    return go_through(begin(study), lambda question: said[question.utility or question.kind]).answers


def posterior(completed):
    return [utility.posterior for utility in completed.solve().goals["sales"].utilities.values()]


def normalised(mass):
    return pytest.approx(np.divide(mass, np.sum(mass)))


PRIORS = np.array([[0.6, 0.3, 0.1], [0.2, 0.3, 0.5]])
LIKELIHOODS = np.array([[0.9, 0.5, 0.1], [0.5, 0.4, 0.3]])


@pytest.mark.parametrize("pooling", ["linear", "log"])
def test_people_are_pooled_by_their_confidence(pooling):
    study = blank(["orders"], pooling=pooling)
    people = {
        "sales": answers(study, PRIORS[0].tolist(), LIKELIHOODS[0].tolist(), 30),
        "finance": answers(study, PRIORS[1].tolist(), LIKELIHOODS[1].tolist(), 10),
    }
    share = np.array([0.75, 0.25])
    if pooling == "linear":
        expected = (share @ PRIORS) * (share @ LIKELIHOODS)
    else:
        expected = np.exp(share @ np.log(PRIORS)) / (1 + np.exp(share @ np.log(1 / LIKELIHOODS - 1)))
    assert posterior(pool(study, prepare(study), people)) == normalised(expected)


def test_a_skip_leaves_a_question_to_those_who_answered_it():
    study = blank(["orders"])
    people = {
        "sales": answers(study, PRIORS[0].tolist(), [None, 0.5, 0.1], None),
        "finance": answers(study, None, [0.9, 0.3, None], None),
        "absent": {},
    }
    completed = pool(study, prepare(study), people)
    assert posterior(completed) == normalised(PRIORS[0] * [0.9, 0.4, 0.1])
    assert [notice.code for notice in completed.notices] == ["skipped", "skipped"]


def test_a_pool_of_one_is_that_person_and_a_pool_of_none_is_flat():
    study = blank()
    interview = go_through(begin(study), Simulated(3, ("orders", "rival"), {"orders": True, "rival": False}))
    assert pool(study, interview.setup, {"only": interview.answers}).study == complete(interview).study
    assert posterior(pool(study, interview.setup, {})) == normalised([1, 1, 1])


@pytest.mark.parametrize("pooling", ["linear", "log"])
@pytest.mark.parametrize("seed", range(6))
def test_a_dependent_pool_exports_to_a_file_with_the_same_result(pooling, seed):
    factors, rng = ("p", "q", "r"), np.random.default_rng(seed)
    study = blank(factors, dependence="dependent", pooling=pooling, weights=())
    people = {}
    for number in range(3):
        person = Simulated(rng, factors, {f: bool(rng.integers(2)) for f in factors if rng.random() < 0.8})
        done = go_through(begin(study), lambda q, person=person: person(q) if rng.random() < 0.8 else None)
        people[f"person {number}"] = done.answers
    completed = pool(study, prepare(study), people)
    exported = aspira.load(json.loads(aspira.export(completed.study, "json")))
    assert aspira.solve(exported).goals == completed.solve().goals
    assert not {"incoherent", "unlisted-factor"} & {notice.code for notice in completed.solve().warnings}


def test_answers_carry_over_to_a_version_that_asks_the_same_questions():
    old = blank(["orders"])
    people = {"sales": answers(old, PRIORS[0].tolist(), LIKELIHOODS[0].tolist(), None)}
    new = blank(["orders"], weights=(5, 1), study={"method": "chebyshev"})
    assert posterior(pool(new, prepare(new), people)) == normalised(PRIORS[0] * LIKELIHOODS[0])
    other = blank(["orders"], utilities={"grow": {"level": 80}, "hold": {"level": 60}, "save": {"level": 30}})
    assert "provisional" in [notice.code for notice in pool(other, prepare(other), people).notices]


def test_a_person_s_own_result_leaves_out_the_panel_and_the_pool_includes_it():
    utilities = {
        name: {"prior": p} for name, p in zip(("grow", "hold", "save"), PRIORS[1].tolist(), strict=True)
    }
    study = blank([], panel={"board": {"utilities": utilities}})
    own = answers(study, PRIORS[0].tolist(), [None] * 3, None)
    assert posterior(complete(begin(study, answers=own))) == normalised(PRIORS[0])
    assert posterior(pool(study, prepare(study), {"board": own})) == normalised(PRIORS.sum(axis=0))


@pytest.mark.parametrize("normalize", ["none", "target", "range"])
@pytest.mark.parametrize("tolerance", [None, 7])
def test_a_whole_swing_costs_what_its_importance_says_however_the_goals_are_scaled(normalize, tolerance):
    document = blank([], weights=(), study={"normalize": normalize}).to_dict()
    document["goals"]["cost"] |= {"tolerance": tolerance}
    interview = go_through(begin(aspira.load(document)), lambda q: None, until=lambda q: q.kind == "weights")
    swings = interview.question.swings
    assert (swings["sales"].text, swings["cost"].text) == ("from 0 to 90", "from 60 to 0")
    study = complete(interview.answer(interview.question.id, {"sales": 100, "cost": 25})).study
    divisors = {"none": (1, 1), "target": (60, 30), "range": (90, 60)}[normalize]
    price = [
        study.goals["sales"].weight / divisors[0],
        study.goals["cost"].weight / (tolerance or divisors[1]),
    ]
    assert price[0] * 90 / (price[1] * 60) == pytest.approx(4)
    assert aspira.solve(study).achievement == pytest.approx([10 * price[1]])


def test_weights_are_not_asked_where_the_method_cannot_use_them():
    document = blank([], weights=(), study={"method": "lexicographic"}).to_dict()
    for priority, goal in enumerate(document["goals"].values(), 1):
        goal["priority"] = priority
    done = go_through(begin(aspira.load(document)), lambda question: None)
    assert [entry.question.kind for entry in done.entries] == ["prior", "confidence"]


def test_conic_takes_any_importance():
    interview = begin(blank([], weights=(), study={"method": {"name": "conic", "beta": 0.9}}))
    done = go_through(interview, lambda q: {"sales": 100, "cost": 0} if q.kind == "weights" else None)
    assert complete(done).solve().plan == {"a": 30, "b": 0}
