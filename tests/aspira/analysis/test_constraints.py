"""Each limit's use, price and effect, against plans that are found by listing every vertex or choice."""

import itertools

import numpy as np
import pytest

import aspira
from aspira.analysis.figures import allowance

NAMES = ["x", "y", "z"]
WYNDOR = {
    "variables": ["doors", "windows"],
    "constraints": {"saw": "doors <= 4", "press": "2 windows <= 12", "bench": "3 doors + 2 windows <= 18"},
    "goals": {"profit": {"expr": "3 doors + 5 windows", "sense": "max"}},
}


def vertices(rows, limits):
    """Of `rows @ plan <= limits`, with no negative amounts."""
    rows, limits = np.vstack([rows, -np.eye(3)]), np.append(limits, np.zeros(3))
    tight = [list(some) for some in itertools.combinations(range(len(rows)), 3)]
    points = [
        np.linalg.solve(rows[some], limits[some]) for some in tight if abs(np.linalg.det(rows[some])) > 1e-9
    ]
    return np.array([point for point in points if (rows @ point <= limits + 1e-9).all()])


def terms(row):
    return dict(zip(NAMES, map(float, row), strict=True))


def test_the_textbook_prices_and_their_ranges():
    # Hillier and Lieberman's Wyndor Glass: the limits may rise to 18 and to 24.
    found = aspira.solve(WYNDOR).constraints
    assert {name: (one.effect["profit"], one.holds_for, one.slack) for name, one in found.items()} == {
        "saw": (0, None, 2),
        "press": (1.5, 6, 0),
        "bench": (1, 6, 0),
    }
    assert [one.price for one in found.values()] == [0, 0, 0]


def test_a_limit_that_another_repeats_is_worth_nothing_alone():
    twice = WYNDOR["constraints"] | {"again": "6 doors + 4 windows <= 36"}
    goals = {"profit": WYNDOR["goals"]["profit"] | {"target": 100}}
    found = aspira.solve(WYNDOR | {"constraints": twice, "goals": goals}).constraints
    assert [(found[name].binding, found[name].price) for name in ("bench", "again")] == [(True, 0), (True, 0)]
    assert found["press"].price == 1.5


@pytest.mark.parametrize("seed", range(12))
def test_a_linear_effect_holds_as_far_as_it_says_and_no_further(seed):
    rng = np.random.default_rng(seed)
    rows, gains = rng.integers(1, 6, (4, 3)).astype(float), rng.uniform(1, 9, (2, 3))
    # Every other model has one vertex on all its limits, where dual values would overstate.
    limits = rows @ rng.integers(1, 5, 3) + (seed % 2) * rng.integers(0, 9, 4)
    weights, unit = np.array([1.0, 2.5]), 10.0 ** rng.integers(-3, 6)
    study = {
        "variables": NAMES,
        "constraints": {
            # The last is written the other way round.
            f"c{i}": {"expr": terms(row * unit), "max": limit * unit}
            if i < 3
            else {"expr": terms(-row * unit), "min": -limit * unit}
            for i, (row, limit) in enumerate(zip(rows, limits, strict=True))
        },
        "goals": {
            f"g{k}": {"expr": terms(gain), "sense": "max", "weight": weight, "target": 1e4}
            for k, (gain, weight) in enumerate(zip(gains, weights, strict=True))
        },
    }

    def best(row, step):
        values = vertices(rows, limits + step * np.eye(4)[row]) @ gains.T
        return values[np.argmax(values @ weights)]

    for row, found in enumerate(aspira.solve(study).constraints.values()):
        rates = (best(row, 1e-4) - best(row, 0)) / 1e-4
        assert np.array([*found.effect.values()]) * unit == pytest.approx(rates, abs=1e-6)
        assert found.price * unit == pytest.approx(rates @ weights, abs=1e-6)
        if rates.any() and found.holds_for:
            far = found.holds_for / unit
            assert found.loosened == ("max" if row < 3 else "min")
            assert best(row, far) == pytest.approx(best(row, 0) + far * rates, rel=1e-4)
            assert best(row, 1.01 * far) @ weights < (best(row, 0) + 1.01 * far * rates) @ weights - 1e-7


def test_an_effect_ends_where_its_goal_reaches_its_target():
    goals = {
        "first": {"expr": "x", "sense": "max", "target": 13, "weight": 2},
        "second": {"expr": "y", "sense": "max", "target": 50},
    }
    found = aspira.solve({"variables": ["x", "y"], "constraints": {"c": "x + y <= 10"}, "goals": goals})
    assert found.constraints["c"].model_dump(include={"effect", "holds_for", "price"}) == {
        "effect": {"first": 1, "second": 0},
        "holds_for": 3,
        "price": 2,
    }


def test_a_tie_between_plans_is_not_told_as_an_effect():
    goals = {name: {"expr": name, "sense": "max"} for name in "xy"}
    study = {"format": 2, "variables": ["x", "y"], "constraints": {"c": "x + y <= 10"}, "goals": goals}
    effect = aspira.solve(study).constraints["c"].effect
    assert sum(effect.values()) == pytest.approx(1)
    assert min(effect.values()) >= 0


def test_a_limit_with_slack_has_an_effect_through_the_best_that_it_holds_back():
    # The misses 8 - x and 6 - y are equal on x + y = 10, so each unit on the 8 moves half a unit.
    study = {
        "variables": ["x", "y"],
        "constraints": {"both": "x + y <= 10", "most_x": "x <= 8", "most_y": "y <= 6"},
        "goals": {name: {"expr": name, "sense": "max"} for name in "xy"},
        "method": "chebyshev",
    }
    found = aspira.solve(study).constraints
    assert (found["most_x"].slack, found["most_x"].price) == (2, 0)
    assert found["most_x"].effect == {"x": 0.5, "y": -0.5}
    assert found["both"].price == 0.5


def test_an_equation_is_loosened_whichever_way_helps():
    study = {
        "variables": ["x", "y"],
        "constraints": {"need": "x + y == 10", "cheap": "x <= 4"},
        "goals": {"cost": {"expr": "2 x + 5 y", "sense": "min"}},
    }
    found = aspira.solve(study).constraints["need"]
    assert (found.effect, found.loosened, found.holds_for) == ({"cost": -5}, "min", 6)


@pytest.mark.parametrize("seed", range(8))
def test_an_integer_model_is_solved_again_a_step_looser(seed):
    rng = np.random.default_rng(seed)
    costs, gains = rng.integers(10, 60, 8).astype(float), rng.uniform(1, 9, (2, 8)) * [[1], [-1]] + [[0], [4]]
    names, budget = [f"p{k}" for k in range(8)], float(costs.sum() // 2)
    plans = np.array([*itertools.product((0, 1), repeat=8)])

    def best(limit, weights=(1, 1)):
        values = plans[plans @ costs <= limit] @ gains.T
        return values[np.argmax(values @ weights)]

    study = {
        "variables": {name: {"type": "binary"} for name in names},
        "constraints": {"money": {"expr": dict(zip(names, costs, strict=True)), "max": budget}},
        "goals": {
            f"g{k}": {"expr": dict(zip(names, gain, strict=True)), "sense": "max"}
            for k, gain in enumerate(gains)
        },
    }
    result = aspira.solve(study)
    found = result.constraints["money"]
    assert found.value == np.array([*result.plan.values()]) @ costs == budget - found.slack
    assert (found.price, found.holds_for) == (None, None)
    assert 0 < found.step <= 0.3 * budget
    changes = np.array([*found.effect.values()]) * found.step
    assert changes == pytest.approx(best(budget + found.step) - best(budget))
    for name, weights in (("g0", (2, 1)), ("g1", (1, 2))):
        doubled = result.doubled[name]
        assert [*doubled.goals.values()] == pytest.approx(best(budget, weights))
        assert gains @ [*(result.plan | doubled.changes).values()] == pytest.approx(best(budget, weights))


def test_what_is_not_worked_out_is_absent_and_never_zero(monkeypatch):
    monkeypatch.setitem(allowance.BRIEF.__dict__, "work", 1.0)
    found = aspira.solve(WYNDOR).constraints
    assert [one.effect is None for one in found.values()] == [False, True, True]
    assert found["saw"].effect == {"profit": 0}
    assert all(one.effect for one in aspira.report(WYNDOR).result.constraints.values())


def test_without_a_plan_the_clashing_limits_have_their_words_and_figures():
    rows = {"budget": {"expr": "x <= 5", "label": "Budget", "unit": "EUR"}, "need": "x >= 8"}
    result = aspira.solve(
        {"variables": ["x"], "constraints": rows, "goals": {"x": {"expr": "x", "sense": "max"}}}
    )
    assert result.constraints is None
    assert [(one.label, one.unit, one.at) for one in result.conflict_limits] == [
        ("Budget", "EUR", 5),
        (None, None, 8),
    ]


def test_a_program_can_do_without_the_further_solves():
    found = aspira.solve(WYNDOR | {"explain": "none"}).constraints["press"]
    assert (found.binding, found.price, found.effect) == (True, None, None)
    assert aspira.report(WYNDOR | {"explain": "none"}).result.constraints["press"].effect == {"profit": 1.5}


@pytest.mark.parametrize("method", ["weighted", "chebyshev"])
@pytest.mark.parametrize(("seed", "kind"), [*itertools.product(range(4), ["binary", "continuous"])])
def test_an_effect_is_what_the_changed_study_gives_though_its_ranges_move(seed, kind, method):
    rng, names = np.random.default_rng(seed), [f"p{k}" for k in range(9)]
    costs, *rows = (dict(zip(names, row, strict=True)) for row in rng.uniform(1, 9, (3, 9)).tolist())

    def solved(budget, explain):
        study = {
            "format": 2,
            "variables": {name: {"type": kind, "max": 1} for name in names},
            "constraints": {"money": {"expr": costs, "max": budget}},
            "goals": {
                "use": {"expr": rows[0], "sense": "max", "weight": 2},
                "risk": {"expr": rows[1], "sense": "min"},
            },
        }
        return aspira.solve(study | {"method": method, "explain": explain})

    before = solved(14, "auto")
    found = before.constraints["money"]
    step = found.step or min(found.holds_for or 0.01, 1)
    for name, goal in solved(14 + step, "none").goals.items():
        assert goal.value - before.goals[name].value == pytest.approx(found.effect[name] * step, abs=1e-4)


def test_a_limit_that_is_all_but_zero_is_still_loosened_by_a_step():
    study = {
        "variables": {"x": {"type": "integer", "max": 9}, "y": {}},
        "constraints": {"room": "x + 2 y <= 5e-324"},
        "goals": {"sales": {"expr": "3 x", "sense": "max"}},
    }
    assert aspira.solve(study).constraints["room"].step > 0
