"""A concentration for each question against quadrature, and the widened draws against the sample's errors."""

import numpy as np
import pytest
from scipy import special, stats

from elicit import Person
from elicit.hierarchical import pool

pytestmark = pytest.mark.xdist_group("pymc")

CAMPS = [0.05, 0.95] * 10
AGREED = {"s0": 0.2, "s1": 0.4, "s2": 0.5, "s3": 0.6, "s4": 0.8}


def says(prior, high=None, low=None):
    return Person(prior={"high": prior, "low": 1 - prior}, likelihood={"high": high or {}, "low": low or {}})


def fit(people, likelihood=None, *, members=False, **options):
    panel = {f"p{number}": person for number, person in enumerate(people)}
    unstated = {"high": None, "low": None}
    return pool(unstated, likelihood, panel=panel, members=members, per_question=True, **options)


def quadrature(questions):
    """The grids of a probability and a concentration, and each question's posterior on them."""
    mean, logs = special.expit(np.linspace(-8, 8, 401))[:, None], np.linspace(-6, 18, 241)
    k = np.exp(logs)
    a, b = k * mean, k * (1 - mean)
    own = [
        special.softmax(
            sum(special.betaln(a + 20 * p, b + 20 * (1 - p)) - special.betaln(a, b) for p in said)
        )
        for said in questions
    ]
    around = stats.logistic.pdf(logs[:, None] - logs)
    evidence = np.array([each.sum(axis=0) @ around for each in own])
    goal = stats.norm.pdf(logs, np.log(30), 1.5) * evidence.prod(axis=0)
    weights = [each * (around @ (goal / alone)) for each, alone in zip(own, evidence, strict=True)]
    return mean[:, 0], k, [each / each.sum() for each in weights]


def test_each_question_agrees_with_quadrature():
    questions = [0.1, 0.9, 0.2, 0.8, 0.85], [0.3, 0.3, 0.35, 0.3, 0.25], [0.5, 0.7, 0.4, 0.8, 0.6]
    group = fit([says(p, {"s": a}, {"s": b}) for p, a, b in zip(*questions, strict=True)])
    mean, k, weights = quadrature(questions)
    for key, weight in zip([(), ("high", "s"), ("low", "s")], weights, strict=True):
        for share in 0.05, 0.5, 0.95:
            edge = np.quantile(group.chains.cells[key][:, 0], share)
            assert weight[mean < edge].sum() == pytest.approx(share, abs=0.05)
        assert weight[:, k < np.median(group.chains.concentrations[key])].sum() == pytest.approx(
            0.5, abs=0.06
        )
    agreement = np.mean([weight.sum(axis=0) @ (k / (1 + k)) for weight in weights])
    assert group.agreement.mean() == pytest.approx(agreement, abs=0.01)
    assert group.inference.warnings == []


def test_the_group_without_each_person_agrees_with_quadrature():
    priors = [0.2, 0.5, 0.55, 0.6, 0.7, 0.9]
    group = fit([says(p) for p in priors], members=True)
    for number, member in enumerate(group.people.values()):
        mean, _, (weight,) = quadrature([np.delete(priors, number)])
        assert member.without[1][0] == pytest.approx(mean @ weight.sum(axis=1), abs=0.015)


def test_agreement_on_the_likelihoods_does_not_hide_a_split_prior():
    group = fit([says(p, AGREED, AGREED) for p in CAMPS], observed={})
    interval = stats.norm.interval(0.9, 0.5, stats.sem(CAMPS))
    assert np.quantile(group.draws.prior[:, 0], [0.05, 0.95]) == pytest.approx(interval, abs=0.025)
    assert np.ptp(np.quantile(group.draws.answers["utilities.high.likelihood.s2"], [0.05, 0.95])) < 0.1
    assert group.inference.warnings == []


def test_camps_that_differ_on_two_questions_move_them_together():
    group = fit([says(p, {"s": p}, {"s": 0.5}) for p in CAMPS], observed={"s": True})
    assert (
        np.corrcoef(group.draws.prior[:, 0], group.draws.answers["utilities.high.likelihood.s"])[0, 1] > 0.4
    )


def test_draws_are_left_alone_where_confidence_explains_the_scatter():
    group = fit([says(p, {"s": p}, {"s": 0.5}) for p in (0.58, 0.6, 0.6, 0.62)])
    assert group.draws.prior == pytest.approx(group.chains.cells[()])


def test_certainty_and_the_study_s_own_answers_are_not_widened():
    group = fit(
        [says(p, {"sure": 1.0}, {"sure": 0.0}) for p in CAMPS], {"high": {"s": 0.3}, "low": {"s": 0.6}}
    )
    assert not any(path.endswith("sure") for path in group.draws.answers)
    assert group.draws.answers["utilities.high.likelihood.s"].std() == pytest.approx(
        stats.beta.std(6, 14), 0.05
    )


def test_widened_draws_of_dependent_factors_stay_coherent():
    said = [{"a": 0.9, "b": 0.85, "b | a": 0.9}, {"a": 0.1, "b": 0.1, "b | a": 0.5}] * 4
    answers = fit([says(0.5, each, each) for each in said]).draws.answers
    a, b, given = (answers[f"utilities.high.likelihood.{key}"] for key in said[0])
    assert (np.maximum(a + b - 1, 0) - 1e-9 <= a * given).all()
    assert (a * given <= b + 1e-9).all()
    assert a.std() == pytest.approx(stats.sem([each["a"] for each in said]), rel=0.25)
