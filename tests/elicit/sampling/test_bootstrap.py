"""Draws of a reweighed panel, against closed forms and a plain simulation of one person at a time."""

import numpy as np
import pytest
from scipy import stats

from elicit import Person, infer
from elicit.sampling import draw

UNSTATED = {"u": None, "v": None}
CERTAIN = 1e9


def panel_of(priors, likelihoods=None, confidence=20.0):
    return {
        f"p{k}": Person(
            prior={"u": prior, "v": 1 - prior},
            likelihood={}
            if likelihoods is None
            else {"u": {"s": likelihoods[k][0]}, "v": {"s": likelihoods[k][1]}},
            confidence=confidence,
        )
        for k, prior in enumerate(priors)
    }


def drawn(found, count=4000, **options):
    return draw(found, count, np.random.default_rng(0), **options)


@pytest.mark.parametrize(("pooling", "reweigh"), [("joint", False), ("linear", True), ("log", True)])
def test_the_share_of_a_camp_is_a_beta(pooling, reweigh):
    found = infer(UNSTATED, panel=panel_of([0.95] * 6 + [0.05] * 4, confidence=CERTAIN), pooling=pooling)
    scale = (lambda p: np.log(p / (1 - p))) if pooling == "log" else (lambda p: p)
    share = (scale(drawn(found, reweigh=reweigh).posterior[:, 0]) - scale(0.05)) / (scale(0.95) - scale(0.05))
    assert stats.kstest(share, stats.beta(6, 4).cdf).pvalue > 0.01


@pytest.mark.parametrize("dependence", ["independent", "dependent"])
@pytest.mark.parametrize("copies", [1, 100])
def test_joint_draws_match_a_simulation_of_each_person(dependence, copies):
    priors, likelihoods = [0.9, 0.3, 0.5] * copies, [(0.4, 0.9), (0.2, 0.05), (0.7, 0.3)] * copies
    panel = panel_of(priors, likelihoods, confidence=5)
    found = drawn(
        infer(UNSTATED, observed={"s": True}, panel=panel, pooling="joint", dependence=dependence), 2000
    )

    rng = np.random.default_rng(1)
    prior, under_u, under_v = (
        rng.beta(5 * p, 5 * (1 - p), (2000, len(p))) for p in np.column_stack([priors, likelihoods]).T
    )
    weights = rng.dirichlet(np.ones(len(priors)), 2000)
    u, v = (weights * prior * under_u).sum(axis=1), (weights * (1 - prior) * under_v).sum(axis=1)
    pooled_answer = u / (weights * prior).sum(axis=1)
    assert stats.ks_2samp(found.posterior[:, 0], u / (u + v)).pvalue > 0.001
    assert stats.ks_2samp(found.answers["utilities.u.likelihood.s"], pooled_answer).pvalue > 0.001


def test_the_answer_of_the_study_is_drawn_once_however_many_fall_back_on_it():
    found = infer({"u": 0.3, "v": 0.7}, panel={f"p{k}": Person() for k in range(9)}, pooling="joint")
    assert stats.kstest(drawn(found, confidence=10).prior[:, 0], stats.beta(3, 7).cdf).pvalue > 0.01


@pytest.mark.parametrize("dependence", ["independent", "dependent"])
@pytest.mark.parametrize("pooling", ["joint", "linear", "log"])
def test_gaps_and_certainties_survive_the_draws(pooling, dependence):
    panel = panel_of([0.2, 0.6], [(1, 0), (1, 0)]) | {"silent": Person()}
    found = infer(UNSTATED, observed={"s": True}, panel=panel, pooling=pooling, dependence=dependence)
    assert drawn(found, 50, reweigh=True).posterior.tolist() == [[1, 0]] * 50


def test_one_person_has_nobody_to_be_reweighed_against():
    panel = panel_of([0.3], [(0.8, 0.4)])
    joint, linear = (
        infer(UNSTATED, observed={"s": True}, panel=panel, pooling=rule) for rule in ("joint", "linear")
    )
    assert np.array_equal(drawn(joint, 50).posterior, drawn(linear, 50).posterior)
