"""What format 2 changes, against enumeration and answers worked by hand."""

import itertools
import random

import pytest

import aspira
from aspira.inference.ranges import goal_ranges
from aspira.inference.weights import SwingWeights
from aspira.study import open_session

# Within a budget of 10, a buys 1 for 1 and b buys 1 for 2, so their ranges are 10 and 5. c has no limit.
OPEN = {
    "variables": ["a", "b", "c"],
    "constraints": {"budget": "a + 2 b <= 10", "needs": "b <= 5"},
    "goals": {
        "a": {"expr": "a", "sense": "max", "weight": 2},
        "b": {"expr": "b", "sense": "max"},
        "c": {"expr": "c", "sense": "max", "target": 40},
    },
}
# Each unit of output costs 2, without end: the worst cost is as unbounded as the best output.
TIED = {
    "format": 2,
    "variables": ["x"],
    "goals": {
        "output": {"expr": "x", "sense": "max", "target": 100},
        "cost": {"expr": "2 x", "sense": "min", "target": 50},
    },
}


def warned(result, code):
    return [notice.path for notice in result.warnings if notice.code == code]


def test_the_default_follows_the_format_and_the_number_of_goals():
    assert aspira.load(OPEN).normalize == "none"
    study = aspira.load(OPEN | {"format": 2})
    assert study.normalize == "range"
    assert "normalize" not in study.to_dict()
    lone = study.revised(goals={"a": study.goals["a"]})
    assert lone.normalize == "none"
    assert lone.revised(goals=study.goals).normalize == "range"
    assert study.revised(format=1).normalize == "none"
    assert study.revised(normalize="none").revised(seed=1).normalize == "none"


def test_a_later_format_is_refused():
    with pytest.raises(aspira.StudyError, match="format 3, and this release reads up to 2"):
        aspira.load(OPEN | {"format": 3})


@pytest.mark.parametrize("to", ["yaml", "json", "xlsx", "csv"])
def test_the_format_survives_an_export(to, tmp_path):
    (path := tmp_path / f"study.{to}").write_bytes(aspira.export(aspira.load(TIED), to))
    assert aspira.solve(aspira.load(path)).achievement == pytest.approx([0.75])


@pytest.mark.parametrize("stated", [{}, {"normalize": "range"}])
def test_the_others_keep_their_ranges_beside_an_unbounded_goal(stated):
    report = aspira.report(aspira.load(OPEN | {"format": 2} | stated))
    assert report.result.achievement == pytest.approx([1])
    assert report.result.plan["a"] == pytest.approx(10)
    assert warned(report.result, "no-range") == ["goals.c"]
    assert [goal.divisor for goal in report.briefs.values()] == pytest.approx([10, 5, 40])


def test_format_1_still_refuses_it():
    with pytest.raises(aspira.StudyError, match="'c' is unbounded"):
        aspira.solve(aspira.load(OPEN | {"normalize": "range"}))


def test_a_goal_whose_worst_is_unbounded_is_divided_by_its_aspiration():
    result = aspira.solve(aspira.load(TIED))
    assert (result.plan, result.achievement) == ({"x": pytest.approx(25)}, pytest.approx([75 / 100]))
    assert warned(result, "no-range") == ["goals.output", "goals.cost"]


def test_an_exact_goal_without_bounds_is_divided_by_its_aspiration():
    goals = OPEN["goals"] | {"c": {"expr": "c + 50", "sense": "exact", "target": 40}}
    result = aspira.solve(aspira.load(OPEN | {"format": 2, "goals": goals}))
    assert result.achievement == pytest.approx([1 + 10 / 40])


def test_an_unbounded_goal_without_an_aspiration_has_no_plan():
    goals = OPEN["goals"] | {"c": {"expr": "c", "sense": "max"}}
    result = aspira.solve(aspira.load(OPEN | {"format": 2, "goals": goals}))
    assert (result.status, result.unbounded) == ("unbounded", ["c"])


def test_a_plan_that_is_best_on_every_goal_needs_no_warning():
    goals = {"more": {"expr": "x", "sense": "max"}, "less": {"expr": "5 - x", "sense": "min"}}
    result = aspira.solve({"format": 2, "variables": {"x": {"max": 3}}, "goals": goals})
    assert (result.plan, result.warnings) == ({"x": 3}, [])


def test_each_draw_is_divided_by_its_own_aspiration():
    utilities = {
        "low": {"level": 10, "prior": 0.5, "likelihood": {"rain": 0.5}},
        "high": {"level": 100, "prior": 0.5, "likelihood": {"rain": 0.6}},
    }
    output = {"expr": "x", "sense": "max", "weight": 21, "beliefs": {"utilities": utilities}}
    study = aspira.load(TIED | {"draws": 40, "goals": TIED["goals"] | {"output": output}})
    study = study.revised(goals=study.goals | {"cost": {"expr": "2 x", "sense": "min", "target": 10}})
    by_range, by_target = aspira.solve(study), aspira.solve(study.revised(normalize="target"))
    assert by_range.robustness.expected_regret > 0
    assert by_range.robustness == by_target.robustness


def test_importances_become_weights_by_the_divisor_in_use():
    study = aspira.load(OPEN | {"format": 2})
    ranges = goal_ranges(study, open_session(study), study.goals)
    assert [one.swing for one in ranges.values()] == [10, 5, None]
    assert SwingWeights(study, ranges, study.goals, {}).worth == {"a": 1, "b": 1, "c": 1 / 40}


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("pick", ["one", "some"])
def test_picking_from_a_table_agrees_with_enumeration(pick, seed):
    draw = random.Random(seed)
    senses = {"price": 1, "quality": -1, "days": 1, "same": 1}
    rows = [
        {"price": draw.randint(1, 5) * 1e5, "quality": draw.randint(1, 9) / 8, "days": draw.randint(1, 3)}
        | {"same": 7 if pick == "one" else 0}
        for _ in range(6)
    ]
    sizes = [1] if pick == "one" else [2, 3]
    plans = [
        [sign * sum(row[name] for row in picked) for name, sign in senses.items()]
        for size in sizes
        for picked in itertools.combinations(rows, size)
    ]
    table = [min(plans, key=lambda plan: (plan[k], plan)) for k in range(len(senses))]
    ends = [(min(column), max(column)) for column in zip(*table, strict=True)]
    least = min(
        sum((value - best) / (worst - best or 1) for value, (best, worst) in zip(plan, ends, strict=True))
        for plan in plans
    )
    count = "sum(pick[r] for r in t)"
    study = {
        "format": 2,
        "tables": {"t": [{"id": k} | row for k, row in enumerate(rows)]},
        "variables": {"pick": {"for": "r in t", "type": "binary"}},
        "constraints": {"few": f"{count} >= {sizes[0]}", "many": f"{count} <= {sizes[-1]}"},
        "goals": {
            name: {"expr": f"sum(r.{name} * pick[r] for r in t)", "sense": "min" if sign > 0 else "max"}
            for name, sign in senses.items()
        },
    }
    result = aspira.solve(aspira.load(study))
    assert result.achievement == pytest.approx([least], abs=1e-9)
    assert ("goals.same" in warned(result, "zero-range")) == (least > 0)


@pytest.mark.parametrize(("number", "plans"), [(1, [4, 8]), (2, [4, 4])])
def test_in_format_2_a_goals_unit_does_not_move_the_plan_through_alpha(number, plans):
    def plan(unit):
        span = {"interval": [4 * unit, 8 * unit], "alpha": 0.1, "tolerance": 5 * unit}
        goals = {
            "profit": {"expr": {"x": unit}, "sense": "max", **span},
            "waste": {"expr": "x", "sense": "min", "target": 4, "tolerance": 5},
        }
        return aspira.solve({"format": number, "variables": {"x": {"max": 10}}, "goals": goals}).plan["x"]

    assert [plan(1), plan(1000)] == pytest.approx(plans)
