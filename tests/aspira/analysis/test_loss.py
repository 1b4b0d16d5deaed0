"""Expected loss, the chance of being enough, and the warnings about them, against listing every plan."""

import numpy as np
import pytest

import aspira
from optimize.methods import METHODS
from tests.aspira.analysis.enumerated import GOALS, Projects, codes, shares_of_100, stances

QUANTILES = {"5%": 20, "50%": 50, "95%": 80}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("choice", [None, "single", "multi", "interval"])
def test_the_loss_and_the_chances_are_those_of_the_posterior(seed, choice):
    study, loss, chances = Projects(seed), 0, []
    for g, goal in enumerate(study.document["goals"].values()):
        levels, priors = study.levels(g, 3), study.rng.dirichlet([2, 2, 2])
        beliefs = {"utilities": stances(levels, priors)} | ({"choice": choice} if choice else {})
        goal |= {"weight": g + 1, "beliefs": beliefs}
        loss = loss + (g + 1) * study.miss(g, levels, priors)
        chances.append((study.signs[g] * (study.values[:, g, None] - levels) >= 0) @ priors)
    result = aspira.solve(study.document)
    row = study.row(result.goals)
    assert result.expected_loss == pytest.approx(loss[row])
    assert [result.goals[name].chance_satisfied for name in GOALS] == pytest.approx([p[row] for p in chances])
    assert ("not-least-loss" in codes(result)) == (loss.min() < 0.99 * loss[row])
    if choice is None:
        assert (loss[row], codes(result)) == (pytest.approx(loss.min()), [])


def test_the_warning_gives_both_losses_and_the_remedy():
    beliefs = {"utilities": stances([100, 0], [0.4, 0.6])}
    study = shares_of_100({"weight": 2, "beliefs": beliefs}, {"target": 100}, format=1)
    (warning,) = aspira.solve(study).warnings
    assert (warning.code, warning.path) == ("not-least-loss", "goals.a.beliefs.choice")
    assert all(part in warning.message for part in (" 88,", " 80.", "`choice: expected`"))


@pytest.mark.parametrize(("sense", "value"), [("max", 50 + 100 / 9), ("min", 50 - 100 / 9)])
@pytest.mark.parametrize("number", [1, 2])
def test_quantiles_put_the_plan_where_the_chance_of_a_miss_balances_the_prices(sense, value, number):
    other = {"expr": "a", "sense": "min" if sense == "max" else "max"}
    study = shares_of_100({"sense": sense, "weight": 3, "quantiles": QUANTILES}, other, format=number)
    goal = aspira.solve(study).goals["a"]
    assert goal.value == pytest.approx(value, abs=0.4)
    assert goal.chance_satisfied == pytest.approx(0.5 + abs(goal.value - 50) * 0.015)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_quantiles_and_only_the_weighted_has_an_expected_loss(method):
    result = aspira.solve(shares_of_100({"quantiles": QUANTILES}, method=method, draws=40))
    assert ("aims-at-median" in codes(result)) == ("expected" in METHODS[method].refuses)
    assert (result.expected_loss is not None) == (method == "weighted")
    chance = np.clip(0.5 + (result.goals["a"].value - 50) * 0.015, 0, 1)
    assert result.goals["a"].chance_satisfied == pytest.approx(chance, abs=1e-6)
    assert result.robustness.of_decision_makers


def test_an_exact_goal_is_satisfied_only_by_its_stance_and_a_score_has_no_true_level():
    beliefs = {"utilities": stances([70, 20], [0.7, 0.3])}
    assert (
        aspira.solve(shares_of_100({"sense": "exact", "weight": 9, "beliefs": beliefs}, normalize="none"))
        .goals["a"]
        .chance_satisfied
        == 0.7
    )
    assert (
        aspira.solve(shares_of_100({"sense": "exact", "quantiles": QUANTILES})).goals["a"].chance_satisfied
        is None
    )
    scored = {"scale": "range", "utilities": {"u": {"prior": 1, "likelihood": {"sign": 0.6}}}}
    result = aspira.solve(shares_of_100({"weight": 0.5, "beliefs": scored}))
    assert (result.goals["a"].chance_satisfied, result.expected_loss) == (None, pytest.approx(0.3))


@pytest.mark.parametrize(
    ("goal", "method", "warns"),
    [
        ({"levels": [10, 90], "weight": 2}, "weighted", True),
        ({"levels": [10, 90], "weight": 2}, "chebyshev", True),
        ({"expr": "100 - a", "sense": "min", "levels": [10, 90], "weight": 2}, "weighted", True),
        ({"levels": [10, 90], "weight": {"under": 2, "over": 2}}, "weighted", False),
        ({"levels": [10, 90], "weight": 2}, "conic", False),
        ({"levels": [10, 90], "weight": 0.1}, "conic", True),
        ({"expr": "a + b", "levels": [10, 90]}, "weighted", False),
        ({"target": 10}, "weighted", False),
    ],
)
def test_aiming_at_the_easiest_level_is_pointed_out(goal, method, warns):
    assert ("easiest-level" in codes(aspira.solve(shares_of_100(goal, method=method)))) == warns


@pytest.mark.parametrize(
    ("goal", "more", "warns"),
    [
        ({"expr": "a + 1000000"}, {}, True),
        ({"expr": "a - 1000000"}, {}, True),
        (
            {"expr": "a + 1000000"},
            {"normalize": "none", "people": {"owner": {"importance": {"a": 9, "b": 8}}}},
            True,
        ),
        ({"expr": "a + 1000000", "tolerance": 5000}, {}, False),
        ({"expr": "a + 1000000"}, {"normalize": "none"}, False),
        ({"expr": "a + 1000000", "priority": 1}, {"method": "lexicographic"}, False),
        ({"expr": "a + 1000"}, {}, False),
    ],
)
def test_a_range_that_is_a_trifle_is_pointed_out_where_it_is_used(goal, more, warns):
    assert ("narrow-range" in codes(aspira.solve(shares_of_100(goal, **more)))) == warns


def test_the_plan_that_the_warning_cites_is_the_one_that_its_remedy_gives():
    def solved(choice):
        beliefs = {"utilities": stances([100, 10], [0.5, 0.5]), "choice": choice}
        people = {"owner": {"importance": {"a": 100, "b": 40}}}
        return aspira.solve(shares_of_100({"beliefs": beliefs}, people=people, normalize="target"))

    single, expected = solved("single"), solved("expected")
    # Each whole swing costs in proportion to its importance: 0.5 x 0.45 + 0.4 x 0.55 against 0.4.
    assert (single.plan["a"], expected.plan["a"]) == pytest.approx((55, 100))
    assert f"another plan's is {single.expected_loss * 0.4 / 0.445:.4g}." in single.warnings[0].message


def test_elicit_shows_the_level_that_the_studys_method_aims_at():
    study = shares_of_100({"quantiles": {"5%": 20, "50%": 30, "95%": 200}}, method="conic")
    assert aspira.elicit(study).goals["a"].aspiration == aspira.solve(study).goals["a"].aspiration == 30


@pytest.mark.parametrize(
    ("times", "warns"), [(0.001, True), (0.1, False), (1, False), (10, False), (1000, True)]
)
def test_levels_in_another_unit_are_pointed_out(times, warns):
    goal = {"expr": "a + 100", "quantiles": {"5%": 120 * times, "95%": 180 * times}}
    assert ("level-units" in codes(aspira.solve(shares_of_100(goal)))) == warns
