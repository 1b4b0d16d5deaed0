"""Draws against closed forms."""

import numpy as np
import pytest

import elicit
from elicit.sampling import draw


def drawn(count=40_000, confidence=20, **answers):
    return draw(elicit.infer(**answers), count, np.random.default_rng(0), confidence)


def test_a_prior_is_a_dirichlet_and_a_likelihood_a_beta():
    draws = drawn(
        prior={"a": 0.6, "b": 0.3, "c": 0.1}, likelihood={u: {"x": 0.7} for u in "abc"}, confidence=9
    )
    prior = np.array([0.6, 0.3, 0.1])
    assert draws.prior.mean(axis=0) == pytest.approx(prior, abs=0.003)
    assert np.cov(draws.prior.T) == pytest.approx((np.diag(prior) - np.outer(prior, prior)) / 10, abs=6e-4)
    chance = draws.answers["utilities.b.likelihood.x"]
    assert (chance.mean(), chance.var()) == pytest.approx((0.7, 0.021), rel=0.05)


def test_dependent_draws_are_coherent_and_each_conditional_is_a_beta():
    stated = {"x": 0.5, "y": 0.4, "y | x": 0.7}
    answers = drawn(prior={"a": 0.5, "b": 0.5}, likelihood={"a": stated, "b": stated}).answers
    x, y, given = (answers[f"utilities.a.likelihood.{key}"] for key in stated)
    assert np.all((x * given <= y + 1e-12) & (x * given >= x + y - 1 - 1e-12))
    # Half of the 20 observations have x.
    assert (given.mean(), given.var()) == pytest.approx((0.7, 0.21 / 11), rel=0.05)


def test_people_s_own_answers_average_out_but_one_that_they_share_does_not():
    people = {f"p{i}": elicit.Person(likelihood={"a": {"x": 0.5}}) for i in range(4)}
    draws = drawn(prior={"a": 0.5, "b": 0.5}, likelihood={"b": {"x": 0.5}}, panel=people)
    assert draws.answers["utilities.a.likelihood.x"].var() == pytest.approx(0.25 / 21 / 4, rel=0.06)
    assert draws.answers["utilities.b.likelihood.x"].var() == pytest.approx(0.25 / 21, rel=0.06)
    assert draws.prior[:, 0].var() == pytest.approx(0.25 / 21, rel=0.06)


@pytest.mark.parametrize("pooling", ["linear", "log"])
@pytest.mark.parametrize("confidence", [1e-3, 20, 1e9])
def test_certainties_stay_certain_at_any_confidence(pooling, confidence):
    person = elicit.Person(
        prior={"a": 0.999, "b": 0.001, "c": 0},
        likelihood={"a": {"x": 0.01}, "b": {"x": 1}, "c": {"x": 0.5}},
        confidence=confidence,
    )
    draws = drawn(
        500,
        prior=dict.fromkeys("abc"),
        observed={"x": False},
        panel={"p": person, "q": person},
        pooling=pooling,
    )
    assert np.all(draws.posterior == [1, 0, 0])
