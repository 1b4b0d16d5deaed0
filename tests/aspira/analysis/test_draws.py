"""Results from draws against closed forms, and the sweep against solving each draw in the ordinary way."""

import numpy as np
import pytest

import aspira
from aspira import examples
from aspira.analysis import analyse
from aspira.analysis.draws.scenarios import scenarios
from aspira.io import loads
from aspira.results import silent
from optimize import Model, Problem, Target, Variable
from optimize.methods import METHODS
from tests.aspira.test_api import shop


def uniform(draws=2000, **more):
    """With a confidence of 2 the prior is uniform, so the aspiration is uniform from 0 to 100."""
    utilities = {"high": {"level": 100, "prior": 0.5}, "low": {"level": 0, "prior": 0.5}}
    goal = {"expr": "x", "sense": "max", "weight": 2, "beliefs": {"utilities": utilities, "confidence": 2}}
    goals = {"sales": goal, "cost": {"expr": "x", "sense": "min", "target": 0}}
    return aspira.load({"variables": ["x"], "goals": goals, "draws": draws} | more)


def test_the_result_agrees_with_the_closed_form_for_a_uniform_aspiration():
    result = aspira.solve(uniform())
    sales, robustness = result.goals["sales"], result.robustness
    assert sales.utilities["high"].interval == pytest.approx((0.05, 0.95), abs=0.015)
    assert sales.aspiration_interval == pytest.approx((5, 95), abs=1.5)
    assert sum(sales.aspiration_histogram.shares) == pytest.approx(1)
    assert (sales.chance_met, result.goals["cost"].chance_met) == pytest.approx((0.5, 0), abs=0.03)
    # Each draw's best plan is x = t at a cost of t, so the regret of x = 50 is |t - 50|.
    assert (robustness.draws, robustness.expected_regret) == (2000, pytest.approx(25, rel=0.04))
    cuts = sorted([50, *(rival.goals["sales"] for rival in robustness.rivals)])
    edges = [0, *np.convolve(cuts, [0.5, 0.5], "valid"), 100]
    for x, share in [
        (50, robustness.share),
        *((rival.changes["x"], rival.share) for rival in robustness.rivals),
    ]:
        assert share == pytest.approx(np.diff(edges)[cuts.index(x)] / 100, abs=0.03)
    (influence,) = robustness.influences
    assert influence.path == "goals.sales.beliefs.utilities.high.prior"
    assert (influence.aspiration_share, influence.value_of_information) == pytest.approx((1, 23), rel=0.1)


def test_the_answer_that_matters_is_ranked_above_one_that_does_not():
    utilities = {
        "grow": {"level": 90, "prior": 0.5, "likelihood": {"rare": 0.1, "unseen": 0.5}},
        "save": {"level": 30, "prior": 0.5, "likelihood": {"rare": 1, "unseen": 0.5}},
    }
    study = shop(utilities=utilities, observed={"rare": True}, study={"draws": 600})
    paths = [one.path.rpartition("utilities.")[2] for one in aspira.solve(study).robustness.influences]
    assert paths == ["grow.likelihood.rare", "grow.prior"]


def test_the_same_seed_gives_the_same_result_and_draws_leave_the_plan_alone():
    first = aspira.solve(uniform(60))
    assert first == aspira.solve(uniform(60))
    assert first.robustness != aspira.solve(uniform(60, seed=1)).robustness
    assert first.plan == aspira.solve(uniform(0)).plan


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("choice", "normalize"),
    [("single", "target"), ("multi", "none"), ("interval", "range"), ("expected", "target")],
)
def test_regret_equals_solving_each_draw_with_the_plan_free_and_with_it_fixed(method, choice, normalize):
    if choice == "expected" and method not in ("weighted", "lexicographic", "chebyshev", "extended"):
        choice = "single"
    document = shop(weight={"under": 2, "over": 2}, choice=choice, credible=0.8, confidence=4).to_dict()
    if method.startswith("fuzzy"):
        for goal in document["goals"].values():
            goal["tolerance"] = 90
    study = aspira.load(document | {"method": method, "normalize": normalize, "draws": 12})
    decision, result = analyse(study, silent)
    each = scenarios(decision.posteriors, decision.aspirations).aspirations["sales"]
    # The payoff ranges are 90 and 60. The fixed plan has none, so they go into the weights.
    per = (90, 60) if normalize == "range" and not method.startswith("fuzzy") else (1, 1)
    goals, regrets, met = decision.session.goals, [], []
    pinned = Model.build({name: Variable(value, value) for name, value in result.plan.items()})
    for number in range(12):
        aspirations = {"sales": each[number], "cost": decision.aspirations.stated["cost"]}
        best = Problem(decision.session.model, goals).solve(
            method, normalize=normalize, aspirations=aspirations
        )
        if per == (1, 1):
            ours = Problem(pinned, goals).solve(method, normalize=normalize, aspirations=aspirations)
        else:
            scaled = {
                "sales": type(each[number])(each[number].low, each[number].high, None, 90),
                "cost": Target(30, 60),
            }
            ours = Problem(pinned, goals).solve(method, aspirations=scaled)
        regrets.append(abs(ours.achievement[0] - best.achievement[0]))
        met.append(ours.goals["sales"].met)
    assert result.robustness.expected_regret == pytest.approx(np.mean(regrets), abs=1e-9)
    assert result.goals["sales"].chance_met == pytest.approx(np.mean(met))


def test_regret_is_counted_in_the_first_stage_that_the_beliefs_bear_on():
    document = uniform(400, method="lexicographic").to_dict()
    document["goals"]["cost"] |= {"target": 80, "priority": 1}
    document["goals"]["sales"]["priority"] = 2
    document["goals"]["thrift"] = {"expr": "x", "sense": "min", "priority": 3}
    robustness = aspira.solve(aspira.load(document)).robustness
    # The shortfall of x = 50 beyond what the cap of 80 forces: 2 × (30² / 2 + 20 × 30) / 100.
    assert (robustness.stage, robustness.expected_regret) == (2, pytest.approx(21, rel=0.15))


def test_draws_without_a_plan_are_counted_and_disclosed():
    document = uniform(200, method="fuzzy", constraints={"cap": "x <= 60"}).to_dict()
    document["goals"]["sales"]["tolerance"], document["goals"]["cost"]["tolerance"] = 20, 100
    result = aspira.solve(aspira.load(document))
    assert result.robustness.without_plan == pytest.approx(40, abs=15)
    assert "draws-without-plan" in [notice.code for notice in result.warnings]


@pytest.mark.parametrize("regret", ["exact", "auto"])
def test_a_time_limit_cuts_the_draws_short_and_says_so(monkeypatch, regret):
    now = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])

    def progress(doing, share):
        now[0] = max(now[0], 1000.0 * (share > 0.3))

    study = uniform(100, solver={"time_limit": 100}, variables={"x": {"type": "integer"}}, regret=regret)
    result = aspira.solve(study, progress=progress)
    found = result.robustness
    assert result.status == "optimal"
    assert 0 < found.draws < 100 if regret == "exact" else found.regret_error > 0.1 * found.expected_regret
    assert "draws-incomplete" in [notice.code for notice in result.warnings]


def test_a_study_without_beliefs_has_no_regret():
    result = aspira.solve(loads(examples.text("ustun-1")).revised(draws=50))
    assert (result.robustness.expected_regret, result.robustness.share, result.robustness.rivals) == (
        0,
        1,
        [],
    )
    assert all(goal.chance_met == goal.met for goal in result.goals.values())


@pytest.mark.parametrize("verb", [aspira.solve, aspira.check])
def test_incoherent_answers_cannot_be_drawn_from(verb):
    with pytest.raises(aspira.StudyError, match=r"incoherent.*for draws"):
        verb(loads(examples.text("abbasian-dependent")).revised(draws=10))


def test_elicit_gives_intervals_without_a_plan():
    assert aspira.elicit(uniform()).goals["sales"].aspiration_interval == pytest.approx((5, 95), abs=1.5)
    low, high = aspira.elicit(shop(choice="multi", study={"draws": 200})).goals["sales"].aspiration_interval
    assert (low in (30, 60), high) == (True, 90)
