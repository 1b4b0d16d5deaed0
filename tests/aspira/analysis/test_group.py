"""Each person's regret and the fairest plan, against listing every plan and against closed forms."""

import highspy
import numpy as np
import pytest

import aspira
from optimize.methods import METHODS
from optimize.parametric import Sweep, SweepResult, regret
from tests.aspira.analysis.enumerated import GOALS, Projects, codes, shares_of_100, stances

CAMPS = {f"p{k}": {"importance": {"a": 100, "b": 10} if k < 3 else {"a": 10, "b": 100}} for k in range(5)}


def committee(seed, people=4):
    """Each has importances, priors for one goal and quantiles for another. Losses are by plan and person."""
    study, losses = Projects(seed), []
    goals, levels, rng = study.document["goals"], study.levels(0, 3), study.rng
    goals["reach"]["beliefs"] = {"utilities": stances(levels, [1 / 3] * 3), "panel": {}}
    goals["jobs"]["quantiles"], study.document["people"] = "ask", {}
    for person in (f"member {k}" for k in range(people)):
        importance, priors, (high, low) = (
            rng.integers([1, 0, 0], 10),
            rng.dirichlet([1, 1, 1]),
            study.levels(1, 2),
        )
        own = {f"s{k}": {"prior": prior} for k, prior in enumerate(priors.tolist())}
        goals["reach"]["beliefs"]["panel"][person] = {"utilities": own}
        study.document["people"][person] = {
            "importance": dict(zip(GOALS, importance.tolist(), strict=True)),
            "quantiles": {"jobs": {"25%": float(low), "75%": float(high)}},
        }
        uniform = low + (high - low) * (2 * np.linspace(0.005, 0.995, 100) - 0.5)
        misses = [
            study.miss(0, levels, priors),
            study.miss(1, uniform, [0.01] * 100),
            study.miss(2, study.best[2]),
        ]
        losses.append(importance @ misses / importance.sum())
    return study, np.transpose(losses)


@pytest.mark.parametrize(
    ("seed", "more"),
    list(enumerate([{}, {}, {"normalize": "none", "method": "chebyshev"}, {"format": 1, "method": "conic"}])),
)
def test_regrets_own_plans_and_the_fairest_plan_are_those_found_by_listing(seed, more):
    study, losses = committee(seed)
    regrets = losses - losses.min(axis=0)
    result = aspira.solve(study.document | more)
    group, row = result.group, study.row(result.goals)
    assert [one.regret for one in group.people.values()] == pytest.approx(regrets[row], abs=1e-7)
    assert group.worst_regret == pytest.approx(regrets[row].max(), abs=1e-7)
    for column, one in enumerate(group.people.values()):
        assert regrets[study.row(one.goals), column] == pytest.approx(0, abs=1e-7)
    fairest = regrets[study.row(group.fairest.goals)]
    assert [one.fairest_regret for one in group.people.values()] == pytest.approx(fairest, abs=1e-7)
    assert group.fairest.worst_regret == pytest.approx(regrets.max(axis=1).min(), abs=1e-7)


@pytest.mark.parametrize(("seed", "entries"), [(0, 10**6), (1, 0), (2, 0), (3, 0)])
def test_minimax_gives_the_plan_of_least_largest_regret(seed, entries, monkeypatch):
    monkeypatch.setattr(regret, "_ENTRIES", entries)
    monkeypatch.setattr(regret, "_ADDED", 1)
    study, losses = committee(seed, people=6)
    worst = (losses - losses.min(axis=0)).max(axis=1)
    result = aspira.solve(study.document | {"fairness": "minimax"})
    assert (result.status, result.group.fairness, result.group.fairest.plan) == (
        "optimal",
        "minimax",
        result.plan,
    )
    assert (worst[study.row(result.goals)], result.group.worst_regret) == pytest.approx((worst.min(),) * 2)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1e-4, 1, 1e6])
def test_two_camps_meet_halfway_under_every_method_and_in_any_unit(method, scale):
    result = aspira.solve(
        shares_of_100({"expr": {"a": scale}}, people=CAMPS, fairness="minimax", method=method)
    )
    assert (result.status, result.plan["a"], result.group.worst_regret) == (
        "optimal",
        pytest.approx(50),
        pytest.approx(9 / 22),
    )
    assert "panel-split" not in codes(result)


def test_the_outvoted_are_shown_and_pointed_out():
    result = aspira.solve(shares_of_100(people=CAMPS))
    assert [one.regret for one in result.group.people.values()] == pytest.approx([0, 0, 0, 9 / 11, 9 / 11])
    assert result.group.people["p4"].goals == pytest.approx({"a": 0, "b": 100})
    (warning,) = result.warnings
    assert (warning.code, warning.path) == ("panel-split", "people")
    assert "`fairness: minimax`" in warning.message


def test_people_who_agree_have_no_regret_and_no_warning():
    people = {f"p{k}": {"importance": {"a": 100, "b": 30 + 5 * k}} for k in range(6)}
    result = aspira.solve(shares_of_100(people=people))
    assert (result.group.worst_regret, result.group.fairest.plan, result.warnings) == (0, result.plan, [])


def test_a_goal_that_nobody_rates_keeps_its_share_and_a_silent_person_has_the_groups():
    study = shares_of_100(
        people={
            "one": {"importance": {"a": 3, "b": 1}},
            "two": {"importance": {"a": 1, "b": 1}},
            "silent": {},
        }
    )
    study["goals"]["both"] = {"expr": "2 a + b", "sense": "max", "weight": 2}
    shares = [list(one.importance.values()) for one in aspira.solve(study).group.people.values()]
    assert np.array(shares) == pytest.approx(np.array([[6, 2, 8], [4, 4, 8], [5, 3, 8]]) / 16)


def test_the_method_breaks_ties_among_the_fairest_plans():
    study = shares_of_100(people=CAMPS | {"third": {"importance": {"a": 1, "b": 1}}}, fairness="minimax")
    study["variables"].append("c")
    study["constraints"]["cap"] = "c <= 10"
    study["goals"]["c"] = {"expr": "c", "sense": "exact", "target": 7, "weight": 0.01}
    assert aspira.solve(study).plan == pytest.approx({"a": 50, "b": 50, "c": 7})


def test_choices_feed_the_group():
    options = [{"a": 80, "b": 20}, {"a": 20, "b": 80}]
    choices = [{"options": options, "pick": int(k == 2), "person": f"p{k}"} for k in range(3)] * 3
    group = aspira.solve(shares_of_100(choices=choices) | {"format": 1}).group
    outvoted = group.people["p2"]
    assert outvoted.importance["b"] > 0.6
    assert outvoted.regret == pytest.approx(outvoted.importance["b"] - outvoted.importance["a"])
    assert group.people["p0"].regret == 0
    people = aspira.solve(shares_of_100(choices=choices)).group.people
    assert people["p2"].goals["b"] > 50 > people["p0"].goals["b"]
    assert people["p2"].regret > 5 * people["p0"].regret


def test_minimax_is_refused_where_it_has_no_meaning():
    with pytest.raises(aspira.StudyError, match="nobody"):
        aspira.solve(shares_of_100(fairness="minimax"))
    ranked = shares_of_100({"priority": 1}, {"priority": 2}, people=CAMPS, method="lexicographic")
    assert aspira.solve(ranked).group.fairest.goals == pytest.approx({"a": 50, "b": 50})
    for verb in (aspira.solve, aspira.check):
        with pytest.raises(aspira.StudyError, match="priorities"):
            verb(ranked | {"fairness": "minimax"})
    assert "priorities" in aspira.compare(ranked | {"fairness": "minimax"}).refused["lexicographic"]


def test_a_study_without_a_plan_says_why_under_minimax():
    study = shares_of_100(people=CAMPS, fairness="minimax")
    study["constraints"]["floor"] = "a >= 200"
    result = aspira.solve(study)
    assert (result.status, result.conflict, result.group) == ("infeasible", ["all", "floor"], None)


def test_own_plans_that_time_cut_off_are_never_passed_off_as_proved(monkeypatch):
    monkeypatch.setattr(
        Sweep, "solve", lambda *_, **__: SweepResult(np.empty(0), np.empty((0, 2)), 0, 0, np.zeros(0))
    )
    assert "group-incomplete" in codes(aspira.solve(shares_of_100(people=CAMPS)))
    result = aspira.solve(shares_of_100(people=CAMPS, fairness="minimax"))
    assert (result.status, codes(result)) == ("feasible", ["group-incomplete"])


def test_the_exported_program_has_the_fairest_plan(tmp_path):
    (tmp_path / "fair.mps").write_bytes(aspira.export(shares_of_100(people=CAMPS, fairness="minimax"), "mps"))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "fair.mps"))
    highs.run()
    assert highs.getSolution().col_value[:2] == pytest.approx([50, 50])


@pytest.mark.parametrize("fairness", ["none", "minimax"])
def test_a_regret_in_a_goals_own_units_is_said_to_be_so(fairness):
    people = {
        name: {"quantiles": {"a": {"0%": low, "100%": low + 1}}} for name, low in [("one", 10), ("two", 30)]
    }
    study = shares_of_100(
        {},
        {"expr": "a", "sense": "min", "weight": 0.5},
        people=people,
        constraints={},
        format=1,
        fairness=fairness,
    )
    result = aspira.solve(study)
    assert result.status == "optimal"
    assert ("no-range", "goals.a") in [(one.code, one.path) for one in result.warnings]


@pytest.mark.parametrize(
    ("medians", "warns"), [([10, 11, 12, 88, 90, 91], True), ([30, 38, 46, 54, 62, 70], False)]
)
def test_camps_on_what_would_be_enough_are_pointed_out(medians, warns):
    people = {f"p{m}": {"quantiles": {"a": {"5%": m - 5, "95%": m + 5}}} for m in medians}
    assert ("panel-split" in codes(aspira.solve(shares_of_100(people=people)))) == warns


@pytest.mark.parametrize(
    ("written", "asked"), [("weighted", "fuzzy"), ("fuzzy", "weighted"), ("weighted", "conic")]
)
def test_importances_hold_under_a_method_that_replaces_the_studys(written, asked):
    people = {"owner": {"importance": {"a": 100, "b": 10}}}
    study = shares_of_100({"expr": "1000 a"}, people=people, normalize="none", method=written)
    turned = shares_of_100({"expr": "0.001 a"}, people=people, normalize="none", method=written)
    for one in (study, turned):
        assert aspira.solve(one, method=asked).plan["a"] == pytest.approx(100)
        assert aspira.compare(one, [asked]).results[asked].plan["a"] == pytest.approx(100)


def one_of_three(**more):
    """`r` is at its best in both of the plans that are best for a goal alone, and not in the compromise."""
    gives = {"p": "100 A + 90 C", "q": "100 B + 90 C", "r": "1000 A + 1000 B + 990 C"}
    return {
        "variables": {name: {"type": "binary"} for name in "ABC"},
        "constraints": {"one": "A + B + C == 1"},
        "goals": {name: {"expr": expr, "sense": "max"} for name, expr in gives.items()},
    } | more


@pytest.mark.parametrize(("rating", "compromise"), [(0, 1), (100, 0)])
def test_a_goal_without_a_swing_in_the_payoff_table_is_rated_over_all_plans(rating, compromise):
    people = {"owner": {"importance": {"p": 20, "q": 10, "r": rating}}}
    assert aspira.solve(one_of_three(format=2, people=people)).plan["C"] == compromise
    assert "importances-unused" in codes(aspira.solve(one_of_three(people=people)))


@pytest.mark.parametrize("more", [{"format": 1}, {"format": 1, "normalize": "range"}, {"format": 2}])
def test_people_who_all_agree_with_the_plan_have_no_regret_whatever_they_leave_unrated(more):
    people = {name: {"importance": {"p": 20, "q": 10}} for name in ("one", "two")}
    assert aspira.solve(one_of_three(people=people, **more)).group.worst_regret == 0


def test_the_plan_does_not_wait_for_the_group_unless_a_time_limit_or_minimax_says_so(monkeypatch):
    monkeypatch.setattr("aspira.analysis.uncertainty._GROUP_SECONDS", 0.0)
    result = aspira.solve(shares_of_100(people=CAMPS))
    assert (result.status, "group-incomplete" in codes(result)) == ("optimal", True)
    for more in ({"solver": {"time_limit": 600}}, {"fairness": "minimax"}):
        assert "group-incomplete" not in codes(aspira.solve(shares_of_100(people=CAMPS, **more)))
