from math import prod

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicit import BeliefError, Dependent, Independent, infer
from tests.elicit.worlds import answers_of, chance, joints, quick, subsets

PRIOR = {"u": 0.5, "v": 0.3, "w": 0.2}
EVEN = {"u": 0.5, "v": 0.5}
FACTORS = "abcd"
evidence = st.none() | st.dictionaries(st.sampled_from(FACTORS), st.booleans())


def agrees_with_enumeration(worlds, likelihood, observed, sets):
    support = np.array([sum(chance(world, s) for s in sets) for world in worlds])
    prior = np.array(list(PRIOR.values()))
    true = [factor for factor, value in (observed or {}).items() if value]
    seen = [chance(world, true, set(observed or ()) - set(true)) for world in worlds]
    weight = prior * (support if observed is None else seen)
    stated = dict(zip(PRIOR, likelihood, strict=True))
    if not weight.any():
        with pytest.raises(BeliefError, match=r"score is 0|probability 0"):
            infer(PRIOR, stated, observed=observed)
        return
    found = infer(PRIOR, stated, observed=observed)
    posterior = weight / weight.sum()
    assert found.posterior == pytest.approx(posterior, abs=1e-9)
    assert found.score == pytest.approx((prior if observed is None else posterior) * support, abs=1e-9)
    for key, value in found.given["v"].items():
        column = prior * [chance(world, key.split(", ")) for world in worlds]
        assert value == pytest.approx(column[1] / column.sum(), abs=1e-9)


@quick
@given(st.lists(joints(FACTORS), min_size=3, max_size=3), evidence)
def test_dependent_agrees_with_the_full_joint(worlds, observed):
    likelihood = [answers_of(world, FACTORS) for world in worlds]
    if any("|" in key for answers in likelihood for key in answers):
        agrees_with_enumeration(worlds, likelihood, observed, subsets(FACTORS, 2))


marginals = st.fixed_dictionaries(dict.fromkeys(FACTORS, st.sampled_from([0, 0.01, 0.3, 0.75, 1])))


@quick
@given(st.lists(marginals, min_size=3, max_size=3), evidence)
def test_independent_agrees_with_the_full_joint(likelihood, observed):
    worlds = [
        {frozenset(s): prod(p if f in s else 1 - p for f, p in row.items()) for s in subsets(FACTORS)}
        for row in likelihood
    ]
    agrees_with_enumeration(worlds, likelihood, observed, list(FACTORS))


@pytest.mark.parametrize("seen", [None, {}, {1: False}, {0: True, 2: False}])
def test_each_draw_is_computed_as_if_alone(seen):
    random = np.random.default_rng(0)
    prior, joint = random.dirichlet(np.ones(2), 5), random.dirichlet(np.ones(8), (5, 2))
    for build, data in (Independent, random.random((5, 2, 3))), (Dependent.from_joint, joint):
        alone = [build(prior[draw], data[draw]) for draw in range(5)]
        assert build(prior, data).score(seen) == pytest.approx(np.array([m.score(seen) for m in alone]))
    model = Dependent.from_joint(prior, joint)
    assert Dependent(prior, model.together).posterior(seen) == pytest.approx(model.posterior(seen))


def test_evidence_too_rare_for_a_float():
    names = [f"f{i}" for i in range(200)]
    likelihood = {"u": dict.fromkeys(names, 1e-5), "v": dict.fromkeys(names, 1e-5) | {"f0": 3e-5}}
    found = infer(EVEN, likelihood, observed=dict.fromkeys(names, True))
    assert found.posterior == pytest.approx([0.25, 0.75])
    assert len(found.given["u"]) == 100


def test_twelve_dependent_factors_all_false():
    names = "abcdefghijkl"
    likelihood = {u: dict.fromkeys(names, 0.9) | {"a": p} for u, p in (("u", 0.9), ("v", 0.7))}
    found = infer(EVEN, likelihood, observed=dict.fromkeys(names, False), dependence="dependent")
    assert found.posterior == pytest.approx([0.25, 0.75], abs=1e-6)


def test_a_chain_may_run_in_any_order_and_the_listed_order_wins():
    assert infer({"u": 1}, {"u": {"a": 0.5, "b": 0.4, "a | b": 0.25}}).score == pytest.approx([0.1])
    both = {"u": {"a": 0.5, "b": 0.4, "a | b": 0.25, "b | a": 0.6}}
    assert infer({"u": 1}, both).score == pytest.approx([0.3])
    assert infer({"u": 1}, both, factors=["b", "a"]).score == pytest.approx([0.1])


def test_a_conditional_without_its_marginal_is_completed():
    found = infer({"u": 1}, {"u": {"a": 0.4, "b | a": 0.9}})
    assert found.model.together[0] == pytest.approx([1, 0.4, 0.4 * 0.9 + 0.6 * 0.5, 0.36])
    assert [w.code for w in found.warnings] == ["completed"]


@pytest.mark.parametrize("dependence", ["independent", "dependent"])
def test_without_likelihoods_the_prior_stands(dependence):
    found = infer(PRIOR, dependence=dependence)
    assert found.posterior == pytest.approx([0.5, 0.3, 0.2])
    assert not found.score.any()


@pytest.mark.parametrize(
    ("prior", "likelihood", "observed", "posterior", "code"),
    [
        ({"u": 0.49, "v": 0.49}, {}, None, [0.5, 0.5], "prior-rescaled"),
        (EVEN, {"u": {"a": 0.5}, "v": {"b": 0.5}}, {"a": False}, [1 / 3, 2 / 3], "unlisted-factor"),
        (EVEN, {"u": {"a": 0.5}}, None, [1, 0], "zero-score"),
    ],
)
def test_warnings(prior, likelihood, observed, posterior, code):
    found = infer(prior, likelihood, observed=observed)
    assert found.posterior == pytest.approx(posterior)
    assert [w.code for w in found.warnings] == [code]


@pytest.mark.parametrize(
    ("prior", "likelihood", "observed", "says"),
    [
        ({"u": 0.3, "v": 0.3}, {}, None, "priors sum to 0.6,"),
        ({"u": 0.3, "v": None}, {}, None, "utilities.v.prior"),
        ({}, {}, None, "no utilities"),
        (EVEN, {"u": {"a": float("nan")}}, None, "utilities.u.likelihood.a: nan is not a probability"),
        (EVEN, {"x": {"a": 0.5}}, None, "no utility 'x'"),
        (EVEN, {"u": {"a | a": 0.5}}, None, "not a conditional"),
        (EVEN, {"u": {"c | a, b": 0.5, "c|b,a": 0.5}}, None, "repeats"),
        (EVEN, {"u": {"a": 0}, "v": {"a": 0}}, None, "Every score is 0"),
        (EVEN, {"u": {"a": 0.5}}, {"a": "no"}, "not an observation"),
        (EVEN, {"u": {"a": 0.5}}, {"a": True, "z": True}, "observed.z: It is observed that 'z' is true,"),
        (
            EVEN,
            {"u": {"a": 1, "c": 0.5}, "v": {"b": 1, "c": 0.5}},
            dict.fromkeys("abc", True),
            "'b' is true,",
        ),
        ({"u": 1}, {"u": {"a": 0.1, "b": 0.3, "b | a": 1}}, {"a": True, "b": False}, "probability 0"),
        ({"u": 1}, {"u": {"a": 0.6, "b": 0.7, "b | a": 0.5}}, {"a": False, "b": False}, "probability 0"),
        ({"u": 1}, {"u": {"a": 0.6, "b": 0.2, "c": 0.5, "b | a": 0.6}}, None, "needed to fill in"),
        ({"u": 1}, {"u": {f"f{i} | g": 0.5 for i in range(12)}}, None, "13 dependent factors"),
    ],
)
def test_errors(prior, likelihood, observed, says):
    with pytest.raises(BeliefError, match=says):
        infer(prior, likelihood, observed=observed)
