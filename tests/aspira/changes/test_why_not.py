"""Reversals, against every plan of small studies."""

import itertools

import numpy as np
import pytest

import aspira
from aspira import examples
from aspira.changes import Items, why_not_view
from aspira.io import loads
from aspira.views import Display
from service.cli.render.layout import lay_out
from tests.aspira.views.test_plans import text_of


def knapsack(seed, size, method="weighted"):
    """The study, and every feasible plan with its goals' values."""
    rng = np.random.default_rng(seed)
    cost, *gains = rng.integers(1, 30, (3, size))
    cost[-1], names = cost.sum(), [f"x{j}" for j in range(size)]
    budget = int(cost[:-1].sum() * 0.45)

    def expr(row):
        return dict(zip(names, map(float, row), strict=True))

    study = {
        "format": 2,
        "method": method,
        "variables": {name: {"type": "binary"} for name in names},
        "constraints": {
            "money": {"expr": expr(cost), "max": budget, "label": "Budget"},
            "pair": "x0 + x1 <= 1",
        },
        "goals": {g: {"expr": expr(row), "sense": "max"} for g, row in zip("ab", gains, strict=True)},
    }
    if method == "lexicographic":
        study["goals"]["a"]["priority"], study["goals"]["b"]["priority"] = 1, 2
    plans = np.array([*itertools.product((0, 1), repeat=size)])
    plans = plans[(plans @ cost <= budget) & (plans[:, :2].sum(axis=1) <= 1)]
    return study, plans, plans @ np.transpose(gains)


def scores(values, method):
    """By the ranges of the whole study, whichever item is then reversed."""
    ends = [max(map(tuple, values[:, ::way]))[::way] for way in (1, -1)]
    best, worst = np.max(ends, axis=0), np.min(ends, axis=0)
    misses = (best - values) / (best - worst)
    stages = {
        "weighted": misses.sum(axis=1)[:, None],
        "chebyshev": misses.max(axis=1)[:, None],
        "lexicographic": misses,
    }
    return [tuple(row) for row in stages[method].round(9)]


def best_reversals(found, plans, values, method):
    own, scored = [*found.result.plan.values()], scores(values, method)
    others = (
        [score for score, plan in zip(scored, plans, strict=True) if plan[j] != own[j]]
        for j in range(len(own))
    )
    return {f"x{j}": min(each) for j, each in enumerate(others) if each}, min(scored)


@pytest.mark.parametrize(("seed", "method"), [(1, "weighted"), (2, "chebyshev"), (3, "lexicographic")])
def test_each_reversal_is_the_best_of_all_plans(seed, method):
    study, plans, values = knapsack(seed, 9, method)
    found = aspira.why_not(study)
    best, least = best_reversals(found, plans, values, method)
    *possible, dear = found.reversals
    assert [best[one.item] for one in possible] == sorted(best.values())
    for one in possible:
        assert one.achievement == pytest.approx(best[one.item], abs=1e-8)
        assert (one.verdict, one.proved) == ("tie" if best[one.item] == least else "worse", True)
        plan = [*(found.result.plan | one.changes).values()]
        assert one.changes[one.item] == one.value
        assert [*one.goals.values()] == [*values[plans.tolist().index(plan)]]
    assert (dear.item, dear.goals, [one.name for one in dear.conflict_limits]) == ("x8", None, ["money"])


def test_of_many_items_the_closest_calls_are_found_first(monkeypatch):
    monkeypatch.setattr("aspira.changes.verbs.solves_suiting", lambda model: 3)
    study, plans, values = knapsack(5, 14)
    found = aspira.why_not(study)
    best, _ = best_reversals(found, plans, values, "weighted")
    assert 3 <= len(found.reversals) < 14
    assert [best[one.item] for one in found.reversals] == sorted(best.values())[: len(found.reversals)]
    assert [one.achievement[0] for one in found.reversals] == pytest.approx(
        [best[one.item][0] for one in found.reversals]
    )
    assert f"{14 - len(found.reversals)} are not shown. None of them is a closer call" in found.omission


def read(study, *items):
    found = aspira.why_not(study, *items)
    return text_of(lay_out(why_not_view(found.result, found.reversals, Items(aspira.load(study)).display)))


CHOICE = {
    "variables": {
        "a": {"type": "binary"},
        "b": {"type": "binary"},
        "c": {"type": "binary", "label": "Third"},
    },
    "constraints": {"one": "a + b + c == 1"},
    "goals": {"gain": {"expr": "5 a + 5 b + 2 c", "sense": "max", "target": 6, "tolerance": 3}},
}


def test_a_tie_is_called_one():
    assert [one.verdict for one in aspira.why_not(CHOICE).reversals] == ["tie", "tie", "worse"]
    assert "It is a tie" in read(CHOICE, "a")


def test_a_method_that_maximises_and_a_tolerance_that_forbids():
    study = CHOICE | {
        "method": "fuzzy",
        "goals": {"gain": CHOICE["goals"]["gain"] | {"expr": "5 a + 4 b + 2 c"}},
    }
    found = aspira.why_not(study, "b", "third").reversals
    assert [(one.item, one.verdict) for one in found] == [("b", "worse"), ("c", "forbidden")]
    assert "Ruled out by “One” and the tolerance of gain together" in read(study, "c")


def test_the_fairest_plan_is_reversed_by_regret():
    """The mean prefers the first to the third, but it leaves one person with everything to regret."""
    goals = {"x": "10 a + 6 b + 4 c", "y": "6 b + 4.5 c + 10 d"}
    people = {"p": {"x": 1, "y": 0}, "q": {"x": 1, "y": 0}, "r": {"x": 0, "y": 1}}
    study = {
        "format": 2,
        "variables": {name: {"type": "binary"} for name in "abcd"},
        "constraints": {"one": "a + b + c + d == 1"},
        "goals": {name: {"expr": expr, "sense": "max"} for name, expr in goals.items()},
        "people": {who: {"importance": own} for who, own in people.items()},
        "fairness": "minimax",
    }
    found = aspira.why_not(study, "a", "c", "d")
    assert found.result.plan["b"] == 1
    assert [(one.item, one.verdict) for one in found.reversals] == [(name, "worse") for name in "cad"]


def test_amounts_and_fixed_items():
    study = {
        "variables": {"x": {"max": 4}, "y": {}, "n": {"type": "integer"}, "on": {"type": "binary", "min": 1}},
        "constraints": {"room": "x + 2 y + 5 n + on <= 5"},
        "goals": {"gain": {"expr": "x + y + n", "sense": "max"}},
    }
    x, n, on = aspira.why_not(study, "x", "n", "on").reversals
    assert (x.goals, x.changes) == ({"gain": 2}, {"x": 0, "y": 2})
    assert {one.name for one in n.conflict_limits} == {"room", "x", "y", "on"}
    assert [(one.name, one.side) for one in on.conflict_limits] == [("on", "min")]
    with pytest.raises(aspira.StudyError, match="continuous amount"):
        aspira.why_not(study, "y")


def test_what_time_leaves_undone_is_not_called_forbidden(monkeypatch):
    monkeypatch.setattr("aspira.reports.build.MOST_SECONDS", 0.0)
    report = aspira.report(CHOICE)
    assert {(one.verdict, one.proved) for one in report.reversals} == {("unknown", False)}
    assert "No plan was found in time" in report.to_html()


def test_a_pick_one_reads_naturally_and_is_in_the_report():
    study = loads(examples.text("suppliers"))
    assert "Why not Elm Trading? The best plan with it is worse" in read(study, "elm trading")
    assert "Better: Price falls by 2,500 EUR, to 51,000." in read(study, "elm trading")
    report = aspira.Report.model_validate_json(aspira.report(study).to_json())
    assert report.reversals[0].item == "choose[Damson Express]"
    assert "in place of Birch Works" in report.to_html()


def test_the_share_of_draws_is_beside_each_item():
    result = aspira.why_not(CHOICE)
    drawn = result.result.model_copy(
        update={"robustness": aspira.results.Robustness.model_construct(chosen={"c": 0.25})}
    )
    display = Display(aspira.load(CHOICE).variables)
    assert "Third 25%" in text_of(lay_out(why_not_view(drawn, result.reversals, display, table=True)))
