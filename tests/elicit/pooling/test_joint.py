"""Joint pooling and people's own views, against sums over every person, utility and outcome."""

from itertools import product
from math import prod

import numpy as np
import pytest

from elicit import BeliefError, Person, infer
from elicit.sampling import draw
from tests.elicit.worlds import answers_of, chance, subsets

NAMES, FACTORS = ("u", "v", "w"), ("a", "b", "c")
UNSTATED = dict.fromkeys(NAMES)
EVIDENCE = [None, {}, {"a": True}, {"b": False}, {"a": True, "b": False, "c": True}]


def simulated(rng, dependent):
    """A person, and their distribution over outcomes under each utility."""
    outcomes = [frozenset(s) for s in subsets(FACTORS)]
    joints, likelihood = {}, {}
    for name in NAMES:
        if dependent:
            joints[name] = dict(zip(outcomes, rng.dirichlet(np.ones(8)), strict=True))
            likelihood[name] = answers_of(joints[name], FACTORS)
        else:
            own = likelihood[name] = dict(zip(FACTORS, rng.random(3), strict=True))
            joints[name] = {o: prod(p if f in o else 1 - p for f, p in own.items()) for o in outcomes}
    prior = dict(zip(NAMES, rng.dirichlet(np.ones(3)), strict=True))
    return Person(prior=prior, likelihood=likelihood, confidence=rng.uniform(5, 50)), joints


def mass(person, joints, observed, dependent):
    """Prior times likelihood, or with nothing observed the score."""
    if observed is None:
        sets = subsets(FACTORS, 2) if dependent else FACTORS
        return np.array([person.prior[u] * sum(chance(joints[u], s) for s in sets) for u in NAMES])
    true, false = ([f for f in observed if observed[f] is value] for value in (True, False))
    return np.array([person.prior[u] * chance(joints[u], true, false) for u in NAMES])


@pytest.mark.parametrize(("dependent", "observed"), list(product([False, True], EVIDENCE)))
def test_the_pool_and_its_members_are_those_of_the_mixture(dependent, observed):
    rng = np.random.default_rng(1)
    people = [simulated(rng, dependent) for _ in range(4)]
    people.append(people[0])
    panel = {f"p{k}": person for k, (person, _) in enumerate(people)}
    weights = np.array([person.confidence for person in panel.values()])
    weights /= weights.sum()

    def masses(seen):
        return weights[:, None] * [mass(*one, seen, dependent) for one in people]

    found, own = infer(UNSTATED, observed=observed, panel=panel, pooling="joint"), masses(observed)
    posterior, prior = own.sum(axis=0) / own.sum(), masses({}).sum(axis=0)
    assert found.posterior == pytest.approx(posterior)
    assert found.prior == pytest.approx(prior)
    support = masses(None).sum(axis=0) / prior
    assert found.score == pytest.approx(support * (prior if observed is None else posterior))
    for key, value in found.given["v"].items():
        column = masses(dict.fromkeys(key.split(", "), True)).sum(axis=0)
        assert value == pytest.approx(column[1] / column.sum())

    for pooling in ("joint", "linear", "log"):
        members = infer(UNSTATED, observed=observed, panel=panel, pooling=pooling).members
        say = own.sum(axis=1) / own.sum() if pooling == "joint" else weights
        assert list(members) == list(panel)
        assert [one.say for one in members.values()] == pytest.approx(say)
        assert [one.posterior for one in members.values()] == pytest.approx(own / own.sum(axis=1)[:, None])


@pytest.mark.parametrize(("dependent", "observed"), list(product([False, True], EVIDENCE)))
def test_one_person_or_none_is_pooled_exactly_as_under_any_rule(dependent, observed):
    person, _ = simulated(np.random.default_rng(2), dependent)
    alone = infer(person.prior, person.likelihood, observed=observed)
    for found in (
        infer(person.prior, person.likelihood, observed=observed, pooling="joint"),
        infer(UNSTATED, observed=observed, panel={"p": person}, pooling="joint"),
    ):
        assert (found.posterior.tolist(), found.score.tolist()) == (
            alone.posterior.tolist(),
            alone.score.tolist(),
        )
        assert found.given == alone.given
    assert alone.members == {}


def believer(prior, under_u, under_v, factors="s"):
    likelihood = {"u": dict.fromkeys(factors, under_u), "v": dict.fromkeys(factors, under_v)}
    return Person(prior={"u": prior, "v": 1 - prior}, likelihood=likelihood)


def pooled(*people, observed, **options):
    panel = {f"p{k}": person for k, person in enumerate(people)}
    return infer({"u": None, "v": None}, observed=observed, panel=panel, pooling="joint", **options)


@pytest.mark.parametrize("dependence", ["independent", "dependent"])
def test_the_linear_pool_fills_gaps(dependence):
    stated = believer(0.9, 0.4, 0.9), believer(0.3, 0.2, 0.1)
    gaps = Person(prior={"u": 0.2, "v": 0.8}), Person(likelihood={"u": {"s": 0.6}})
    filled = believer(0.2, 0.4, 0.5), believer(1.4 / 3, 0.6, 0.5)
    found, whole = (
        pooled(*stated, *rest, observed={"s": True}, dependence=dependence) for rest in (gaps, filled)
    )
    assert found.posterior == pytest.approx(whole.posterior)
    for who, member in found.members.items():
        assert member.posterior == pytest.approx(whole.members[who].posterior)
    assert [member.spoke for member in found.members.values()] == [True] * 4


@pytest.mark.parametrize("dependence", ["independent", "dependent"])
def test_someone_with_no_answer_does_not_pull_toward_the_linear_pool(dependence):
    people = believer(0.95, 0.4, 0.9), believer(0.3, 0.2, 0.01), Person(confidence=500)
    found = pooled(*people, observed={"s": True}, dependence=dependence)
    assert found.posterior[0] == pytest.approx(0.44 / 0.492)
    assert (found.members["p2"].say, found.members["p2"].spoke) == (0, False)
    assert np.median(draw(found, 500, np.random.default_rng(0)).posterior[:, 0]) > 0.85


def test_someone_who_rules_the_evidence_out_has_no_say_and_takes_the_pooled_posterior():
    found = pooled(believer(0.5, 0.6, 0.2), believer(0.1, 0, 0), observed={"s": True})
    assert found.members["p1"].say == 0
    assert found.members["p1"].posterior == pytest.approx([0.75, 0.25])
    with pytest.raises(BeliefError, match="probability 0"):
        pooled(believer(1, 0, 0.5), believer(0, 0.5, 0), observed={"s": True})


def test_evidence_too_rare_for_a_float_is_still_weighed():
    factors = [f"f{j}" for j in range(200)]
    people = believer(0.8, 0.001, 0.001, factors), believer(0.1, 0.0001, 0.0001, factors)
    assert pooled(*people, observed=dict.fromkeys(factors, True)).posterior == pytest.approx([0.8, 0.2])


@pytest.mark.parametrize("value", [True, False])
@pytest.mark.parametrize("dependence", ["independent", "dependent"])
def test_a_required_likelihood_must_come_from_someone(dependence, value):
    prior, likelihood = dict.fromkeys(NAMES, 1 / 3), {"u": {"a": 0.3, "b": 0.5}, "v": {"b | a": 0.5}}
    options = {"observed": {"a": value}, "dependence": dependence, "require_likelihoods": True}
    with pytest.raises(BeliefError, match=r"'a' is observed.*'v', 'w'") as caught:
        infer(prior, likelihood, **options)
    assert caught.value.path == "utilities.v.likelihood.a"
    panel = {"p": Person(likelihood={"v": {"a": 0.3}}), "q": Person(likelihood={"w": {"a": 0.3}})}
    found = infer(prior, likelihood, panel=panel, **options)
    assert list(found.given["u"]) == ["a"]
