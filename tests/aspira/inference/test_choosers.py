"""What each person's choices teach, against a grid of stances, weights and slopes, and where it goes."""

from itertools import product

import numpy as np
import pytest
from scipy.stats import beta

import aspira
from aspira.inference import infer_all
from aspira.inference.importance import pool_importance
from aspira.inference.learning import fitting
from aspira.inference.learning.folding import with_flat_priors
from aspira.inference.learning.habits.levels import SHIFT_CHANCES, UNSTATED_SHIFT_CHANCES
from aspira.study import open_session
from elicit.choices import model
from elicit.choices.learner import UNSTATED_WITH_HABITS
from elicit.choices.model import BALANCE_CHANCES, BALANCES, LAPSE_CHANCES, LAPSES
from optimize.methods import METHODS

LEVELS = {"a": {"boom": 90, "slump": 40}, "b": {"boom": 60, "slump": 30}}
SHARED = {name: {"by_stance": levels} for name, levels in LEVELS.items()}
FLAT = {"utilities": {"boom": {}, "slump": {}}}
PANEL_CODES = {"one-voice", "panel-split", "pool-outside"}


def split(goals=None, **more):
    """A hundred, shared between the goals."""
    names = {"a": {}, "b": {}} | (goals or {})
    return aspira.load(
        {
            "format": 2,
            "variables": list(names),
            "constraints": {"all": " + ".join(names) + " <= 100"},
            "goals": {name: {"expr": name, "sense": "max"} | own for name, own in names.items()},
        }
        | more
    )


def prefers(first, second, person=None, **rest):
    """A pick of the plan that gives `first` to a, over the one that gives it `second`."""
    return {"options": [{"a": a, "b": 100 - a} | rest for a in (first, second)], "pick": 0, "person": person}


def for_boom(person=None, times=2):
    """In a slump the first plan falls short, and the second does not."""
    return [prefers(85, 60, person)] * times


def for_slump(person=None, times=3):
    """Only in a slump does a plan between the extremes beat them both."""
    return [prefers(55, 95, person), prefers(55, 15, person)] * times


def answers(boom, sign=(0.9, 0.2)):
    priors = (None, None) if boom is None else (boom, 1 - boom)
    return {
        "utilities": {
            stance: {"prior": prior, "likelihood": {"orders": chance} if chance else {}}
            for stance, prior, chance in zip(("boom", "slump"), priors, sign, strict=True)
        }
    }


def fitted(study):
    """What is believed before the choices, and what is learned from them."""
    study, session = with_flat_priors(study), open_session(study)
    before = infer_all(study)
    pooled = pool_importance(study, session, before)
    return before, fitting.learn(pooled.study, session, before, pooled.people)


def enumerated(choices, shortfalls, prior, version=2, shifts=SHIFT_CHANCES):
    """The posterior by stance and a's share, where `shortfalls(plan)` is by goal, shift and stance."""
    habits = [np.arange(5), np.arange(5), np.arange(3), np.arange(3)] if version > 1 else [[0]] * 4
    median, spread = model.SLOPE_WITH_HABITS if version > 1 else (model.SLOPE_MEDIAN, model.SLOPE_SPREAD)
    shares = beta(*[UNSTATED_WITH_HABITS if version > 1 else 1] * 2).ppf((np.arange(40) + 0.5) / 40)
    u, share, z, i, j, k, m = np.ix_(range(len(prior)), shares, np.linspace(-4, 4, 13), *habits)
    listed, shifting = model.SHIFTING_CHANCES
    mass = listed * (i + j == 0) + shifting * shifts[i] * shifts[j]
    mass = mass * np.array(prior)[u] * np.exp(-(z**2) / 2)
    mass = mass * BALANCE_CHANCES[k] * LAPSE_CHANCES[m]

    def loss(plan):
        a, b = shortfalls(plan) / 100
        a, b = share * a[i, u], (1 - share) * b[j, u]
        return (1 - BALANCES[k]) * (a + b) + BALANCES[k] * np.maximum(a, b)

    for choice in choices:
        margin = median * np.exp(spread * z) * (loss(choice["options"][1]) - loss(choice["options"][0]))
        mass = mass * (0.5 + (1 - LAPSES[m]) / 2 * np.tanh(margin / 2))
    return share.ravel(), mass.sum(axis=(2, 3, 4, 5, 6)) / mass.sum()


def by_stance(plan):
    """Each level, and those a fifth and two fifths of the way to its neighbours."""
    a = [[90, 40], [80, 30], [100, 50], [70, 20], [110, 60]]
    b = [[60, 30], [54, 20], [70, 36], [48, 10], [80, 42]]
    return np.maximum([np.subtract(a, plan["a"]), np.subtract(b, plan["b"])], 0)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    "choices", [for_boom(times=1), for_slump(times=1), [prefers(20, 45), prefers(50, 75)]]
)
def test_the_study_s_stances_are_learned_once_for_all_their_goals(choices, version):
    beliefs = answers(0.3) | {"observed": {"orders": True}}
    result = aspira.solve(split(SHARED, beliefs=beliefs, choices=choices, format=version))
    share, mass = enumerated(choices, by_stance, [0.3 * 0.9, 0.7 * 0.2], version)
    for name in LEVELS:
        assert result.goals[name].utilities["boom"].posterior == pytest.approx(mass[0].sum(), abs=0.015)
    assert result.learned.goals["a"].importance == pytest.approx(mass.sum(axis=0) @ share, abs=0.015)


def test_shares_are_drawn_from_the_posterior_given_the_stance_of_any_goal_that_has_it():
    choices = [prefers(20, 45), prefers(45, 80)]
    _, fit = fitted(split(SHARED, beliefs=FLAT, choices=choices))
    share, mass = enumerated(choices, by_stance, [0.5, 0.5])
    means, stances = mass @ share / mass.sum(axis=1), np.arange(10_000) % 2
    assert abs(means[0] - means[1]) > 0.04
    for goals in ("a", "b", "ab"):
        rows = fit.choosers[None].draw(dict.fromkeys(goals, stances), 10_000, np.random.default_rng(0))[0]
        assert [rows[u::2, 0].mean() for u in (0, 1)] == pytest.approx(means, abs=0.015)
    assert fit.choosers[None].stance_weights["a"] == pytest.approx(means, abs=0.015)


def test_many_choosers_keep_small_samples(monkeypatch):
    monkeypatch.setattr(fitting, "_KEPT_IN_ALL", 3000)
    _, fit = fitted(split(choices=[prefers(60, 40, f"buyer {k}") for k in range(10)]))
    assert sum(len(one.summary.sampled_weights) for one in fit.choosers.values()) == 3000


def test_a_shared_stance_that_is_overturned_is_reported_once_where_it_is_written():
    result = aspira.solve(split(SHARED, beliefs=answers(0.1), choices=for_boom(times=4)))
    assert [one.path for one in result.warnings if one.code == "choices-contradict"] == ["beliefs"]


PANELS = {
    "none": answers(0.5),
    "whole": answers(0.5) | {"panel": {"sales": answers(0.7, (0.6, 0.5)), "plant": answers(0.2), "law": {}}},
    "gaps": answers(None, (None, None))
    | {
        "panel": {
            "sales": answers(0.7, (None, 0.5)) | {"confidence": 40},
            "plant": answers(None, (0.5, 0.1)),
            "law": answers(0.4, (0.95, 0.3)),
            "visitor": {},
        }
    },
    "outvoted": answers(0.5)
    | {
        "observed": None,
        "panel": {who: {"observed": {"orders": who != "sales"}} for who in ("sales", "plant", "law")},
    },
}


@pytest.mark.parametrize(("panel", "pooling"), [*product(PANELS, ["joint", "linear"])])
def test_folding_gives_each_chooser_their_learned_posterior_and_leaves_their_say(panel, pooling):
    beliefs = {"observed": {"orders": True}, "pooling": pooling} | PANELS[panel]
    choices = for_slump("sales") + for_boom("plant") + for_slump("visitor", 1)
    before, fit = fitted(split(SHARED, beliefs=beliefs, choices=choices))
    was = {person: view for person, view in before["a"].source.members.items() if view.weight}
    now = infer_all(fit.study)["b"].source.members
    for person, chooser in fit.choosers.items():
        start = was.get(person, before["a"]).posterior
        _, mass = enumerated([one for one in choices if one["person"] == person], by_stance, start)
        assert chooser.posterior["a"] == pytest.approx(mass.sum(axis=1), abs=0.03)
        assert now[person].posterior == pytest.approx(chooser.posterior["a"], abs=1e-8)
    usual = 20 / (sum(before["a"].beliefs.panel[person].confidence or 20 for person in was) or 20)
    says = {person: was[person].say if person in was else usual for person in now}
    for person in fit.choosers:
        assert now[person].say == pytest.approx(says[person] / sum(says.values()), abs=1e-8)


def test_a_stance_that_a_newcomer_s_answers_rule_out_does_not_inflate_their_confidence():
    beliefs = answers(0.5) | {"observed": {"orders": True}, "panel": {"sales": answers(0.2)}}
    beliefs["utilities"]["slump"]["likelihood"]["orders"] = 0
    _, fit = fitted(split(SHARED, beliefs=beliefs, choices=for_slump("visitor")))
    assert fit.goals["a"].source.members["visitor"].say == pytest.approx(0.5)
    assert fit.study.beliefs.panel["visitor"].confidence < 100


def test_an_event_seen_under_another_goal_counts_and_an_unseen_one_leaves_the_prior():
    def own(name, **more):
        utilities = answers(0.3)["utilities"]
        return {
            "beliefs": {"utilities": {u: utilities[u] | {"level": LEVELS[name][u]} for u in utilities}} | more
        }

    for observed, start in ({"orders": True}, 0.27 / 0.41), (None, 0.3):
        _, fit = fitted(split({"a": own("a"), "b": own("b", observed=observed)}, choices=for_boom(times=1)))
        assert fit.learned.goals["a"].posterior_before["boom"] == pytest.approx(start)
        for name, found in infer_all(fit.study).items():
            assert found.posterior == pytest.approx(fit.choosers[None].posterior[name], abs=1e-9)


def panel_warnings(choices, **beliefs):
    _, fit = fitted(split(SHARED, beliefs=answers(0.5) | beliefs, choices=choices))
    return {one.code for one in fit.goals["a"].warnings} & PANEL_CODES, fit.goals["a"].camps


def test_choosers_who_have_shown_more_and_less_of_one_stance_are_not_camps():
    told = [choice for k in range(4) for choice in for_boom(f"buyer {k}")]
    untold = [prefers(50, 50, f"seller {k}") for k in range(4)]
    assert panel_warnings(told + untold) == (set(), None)
    opposed = [choice for k in range(4) for choice in for_slump(f"seller {k}", 6)]
    codes, camps = panel_warnings(told + opposed)
    assert (codes, [len(camp.people) for camp in camps]) == ({"panel-split"}, [4, 4])


def test_one_voice_goes_by_the_confidence_that_was_stated():
    choices = for_slump("sales", 6) + for_boom("plant") + for_boom("law")
    assert panel_warnings(choices, observed={"orders": True})[0] == set()
    assert panel_warnings(choices, observed={"orders": True}, panel={"law": {"confidence": 90}})[0] == {
        "one-voice"
    }


RATERS = {"sales": {"importance": {"a": 90, "b": 10}}, "plant": {"importance": {"a": 30, "b": 70}}}


def test_a_chooser_starts_from_their_own_rating_and_raters_count_alike():
    idle = [prefers(50, 50, "sales"), prefers(50, 50, "visitor")]
    _, fit = fitted(split(people=RATERS, choices=idle))
    own = {person: shares["a"] for person, shares in fit.importances.items()}
    assert own == pytest.approx({"sales": 0.9, "plant": 0.3, "visitor": 0.6}, abs=0.01)
    assert fit.choosers.keys() == {"sales", "visitor"}
    _, fit = fitted(split(people=RATERS, choices=[prefers(30, 70, "sales")] * 3))
    mean = (fit.importances["sales"]["a"] + 0.3) / 2
    assert mean < 0.55
    assert fit.study.goals["a"].weight / fit.study.goals["b"].weight == pytest.approx(mean / (1 - mean))
    assert fit.learned.goals["a"].importance_interval[0] <= 0.3


def test_in_format_1_a_chooser_starts_from_the_pool_and_sets_the_weights():
    _, fit = fitted(split(people=RATERS, choices=[prefers(50, 50, "plant")], format=1))
    assert fit.learned.goals["a"].importance == pytest.approx(0.6, abs=0.01)
    own = {person: shares["a"] for person, shares in fit.importances.items()}
    assert own == pytest.approx({"sales": 0.9, "plant": 0.6}, abs=0.01)


def test_one_chooser_among_many_raters_tilts_the_stances_weights_by_their_part():
    choices = [prefers(20, 45, "buyer 0"), prefers(45, 80, "buyer 0")]
    gaps = []
    for count in (1, 20):
        people = {f"buyer {k}": {"importance": {"a": 1, "b": 1}} for k in range(count)}
        _, fit = fitted(split(SHARED, beliefs=FLAT, people=people, choices=choices))
        gaps.append(np.ptp(fit.goals["a"].stance_weights))
    assert gaps[1] == pytest.approx(gaps[0] / 20)
    assert gaps[0] > 0.01


def test_a_goal_that_nobody_rates_keeps_its_share_and_is_learned():
    choices = [prefers(50, 50, "sales", c=0)]
    _, fit = fitted(split({"c": {"weight": 2}}, people=RATERS, choices=choices))
    assert fit.importances["plant"] == pytest.approx({"a": 0.15, "b": 0.35, "c": 0.5})
    assert fit.importances["sales"] == pytest.approx({"a": 0.45, "b": 0.05, "c": 0.5}, abs=0.01)
    assert fit.choosers["sales"].draw({}, 4000, np.random.default_rng(0))[0].mean(axis=0) == pytest.approx(
        [0.45, 0.05, 0.5], abs=0.015
    )


def test_a_rated_goal_without_a_range_is_pointed_out_and_follows_the_shared_stance():
    goals = SHARED | {"c": {"expr": "0 c + 5", "by_stance": {"boom": 9, "slump": 1}}}
    people = {"sales": {"importance": {"a": 50, "b": 30, "c": 20}}}
    study = split(goals, beliefs=FLAT, people=people, choices=[prefers(85, 60, "sales", c=5)])
    result = aspira.solve(study)
    assert [one.path for one in result.warnings if one.code == "choices-unused"] == ["goals.c"]
    booms = {goal.utilities["boom"].posterior for goal in result.goals.values()}
    assert booms == {result.goals["a"].utilities["boom"].posterior}
    assert min(booms) > 0.6
    assert fitted(study)[1].choosers["sales"].posterior["c"][0] == pytest.approx(min(booms))


@pytest.mark.parametrize("method", ["weighted", next(name for name, one in METHODS.items() if one.refuses)])
def test_with_quantiles_a_person_s_loss_starts_from_their_own(method, monkeypatch):
    monkeypatch.setattr("elicit.choices.learner.PARTICLES_WITH_HABITS", 50_000)
    spans = {"sales": (20, 60), "plant": (40, 100)}
    goals = {"a": {"quantiles": {"0%": 40, "100%": 100}}}
    people = {"sales": {"quantiles": {"a": {"0%": 20, "100%": 60}}}, "plant": {}}
    choices = [choice for who in spans for choice in (prefers(45, 25, who), prefers(45, 75, who))]
    _, fit = fitted(split(goals, people=people, choices=choices, method=method, seed=50))
    for person, ends in spans.items():
        levels = np.linspace(*ends, 2001)

        def shortfalls(plan, levels=levels):
            b = np.maximum(np.array([100, 90, 75, 60, 45]) - plan["b"], 0)
            a = np.maximum(np.array([100, 90, 75, 60]) - plan["a"], 0)
            return np.array([[np.maximum(levels - plan["a"], 0).mean(), *a], b])[..., None]

        share, mass = enumerated(choices[:2], shortfalls, [1.0], shifts=UNSTATED_SHIFT_CHANCES)
        assert fit.importances[person]["a"] == pytest.approx(mass[0] @ share, abs=0.01)
        assert fit.choosers[person].posterior == {}
