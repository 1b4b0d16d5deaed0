"""The warnings about a panel, its camps, and intervals that widen as its people differ."""

import numpy as np
import pytest
from scipy import stats

import aspira
from aspira.inference import infer_all


def says(prior, boom=None, slump=None, **more):
    signs = [{} if chance is None else {"orders": chance} for chance in (boom, slump)]
    answers = zip(("boom", "slump"), (prior, 1 - prior), signs, strict=True)
    return {"utilities": {name: {"prior": p, "likelihood": said} for name, p, said in answers}, **more}


def study(people, *, format=2, draws=0, stated=None, **more):
    utilities = {"boom": {"level": 90, "label": "Strong demand"}, "slump": {"level": 30}}
    for name, answers in (stated or {}).get("utilities", {}).items():
        utilities[name] |= answers
    beliefs = {"utilities": utilities, "panel": {f"member{k}": one for k, one in enumerate(people)}} | more
    goals = {"stock": {"expr": "x", "sense": "max", "beliefs": beliefs}}
    return aspira.load({"format": format, "variables": {"x": {"max": 100}}, "goals": goals, "draws": draws})


def warnings(people, **options):
    return {one.code: one for one in infer_all(study(people, **options))["stock"].warnings}


SEEN = {"observed": {"orders": True}}
ALIKE = [says(0.9, 0.5, 0.8), says(0.2, 0.45, 0.02)]
"""Both posteriors are 45/53, and the linear pool's is 0.586."""


@pytest.mark.parametrize("format", [1, 2])
@pytest.mark.parametrize("absent", [[], [{}]])
def test_a_pool_that_nobody_holds(format, absent):
    found = warnings(ALIKE + absent, format=format, pooling="linear", **SEEN)
    assert list(found) == ["pool-outside"]
    assert found["pool-outside"].path == "goals.stock.beliefs.pooling"
    for part in ("'Strong demand' a chance of 59%", "give it 85%.", "`pooling: joint`"):
        assert part in found["pool-outside"].message
    assert warnings(ALIKE + absent, format=format, pooling="joint", **SEEN) == {}


def test_the_study_s_view_counts_for_those_who_fall_back_on_it():
    assert warnings([says(0.9), says(0.8), {}, {}], stated=says(0.2), pooling="linear") == {}


@pytest.mark.parametrize("pooling", ["joint", "linear", "log"])
def test_a_healthy_panel_has_no_warning(pooling):
    rng = np.random.default_rng(0)
    for size in (1, 2, 3, 4, 5, 8, 20) * 3:
        people = [says(*rng.beta([24, 32, 12], [16, 8, 28]).tolist()) for _ in range(size)]
        assert warnings(people, pooling=pooling, **SEEN) == {}


@pytest.mark.parametrize("format", [1, 2])
def test_camps_reach_the_result_and_the_warning_names_nobody(format):
    result = aspira.solve(study([*map(says, (0.1, 0.88, 0.9, 0.14, 0.92)), {}], format=format))
    larger, smaller = result.goals["stock"].camps
    assert (larger.people, smaller.people) == (["member1", "member2", "member4"], ["member0", "member3"])
    assert smaller.posterior == pytest.approx({"boom": 0.12, "slump": 0.88})
    (split,) = (one.message for one in result.warnings if one.code == "panel-split")
    assert "'Strong demand' is about 90% for 3 people and 12% for 2 people. They pool to 59%" in split
    assert "member" not in split


def test_camps_are_of_posteriors_and_not_of_priors():
    assert warnings(ALIKE * 3, **SEEN) == {}
    assert "panel-split" in warnings(ALIKE * 3)
    assert "panel-split" in warnings([says(0.5, 0.9, 0.1), says(0.5, 0.1, 0.9)] * 3, **SEEN)


@pytest.mark.parametrize("pooling", ["joint", "linear", "log"])
def test_one_voice_by_confidence(pooling):
    others = [says(0.5), says(0.6), {}, {}, {}]
    found = warnings([*others, says(0.4, confidence=60)], pooling=pooling)["one-voice"]
    assert found.path == "goals.stock.beliefs.panel.member5.confidence"
    assert "Of 3 people, 'member5' has 60% of the say" in found.message
    assert warnings([*others, says(0.4, confidence=40)], pooling=pooling) == {}
    assert warnings([says(0.5), says(0.4, confidence=1000)], pooling=pooling) == {}


def test_one_voice_by_having_expected_the_evidence():
    """The evidence had chances of 0.6, 0.1 and 0.1, and the posteriors are 0.75, 0.25 and 0.25."""
    people = [says(0.5, 0.9, 0.3), says(0.5, 0.05, 0.15), says(0.5, 0.05, 0.15)]
    message = warnings(people, **SEEN)["one-voice"].message
    assert "'member0' has 75% of the say" in message
    assert f"mean of {1.25 / 3:.0%} to 6" in message
    assert "one-voice" not in warnings(people, pooling="linear", **SEEN)
    assert warnings([people[0], says(0.5, 0.15, 0.05), says(0.5, 0.15, 0.05)], **SEEN) == {}


def test_the_linear_pool_that_stands_in_for_a_fit_is_not_judged():
    assert warnings(ALIKE, pooling="hierarchical", **SEEN) == {}


def interval(priors, **options):
    result = aspira.solve(study([*map(says, priors * 10)], draws=1000, **options))
    return result.goals["stock"].utilities["boom"].interval


@pytest.mark.parametrize("pooling", ["joint", "linear", "log"])
def test_intervals_widen_with_disagreement(pooling):
    agreed, apart, split = (interval([p, 1 - p], pooling=pooling) for p in (0.5, 0.25, 0.05))
    assert split[0] + 0.03 < apart[0] < agreed[0] - 0.02
    assert split[1] - 0.03 > apart[1] > agreed[1] + 0.02
    if pooling != "log":
        # The share of a flat Dirichlet that falls on ten of twenty people is Beta(10, 10).
        assert split == pytest.approx(0.05 + 0.9 * stats.beta(10, 10).ppf([0.05, 0.95]), abs=0.02)


def test_format_1_keeps_each_person_s_weight_in_its_draws():
    spread = np.sqrt(0.05 * 0.95 / 21 / 20)
    assert interval([0.05, 0.95], format=1) == pytest.approx(stats.norm(0.5, spread).interval(0.9), abs=0.003)
