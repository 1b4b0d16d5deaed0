"""Fronts against brute force."""

import numpy as np
import pytest

from optimize import Constraint, Goal, Model, Variable
from optimize.pareto import listing, zones
from optimize.pareto.criteria import lattice_step
from optimize.solvers import stop_request
from tests.optimize.pareto.enumerated import (
    front_of,
    goals_of,
    knapsack,
    model_of,
    outcomes,
    terms,
    undominated,
    vertices,
    whole_plans,
)


def codes(front):
    return [warning.code for warning in front.warnings]


def table(front):
    return np.array([[*point.goals.values()] for point in front.points])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("size", "top", "units"),
    [
        (6, 2, [1, 1]),
        (6, 2, [0.01, 1 / 3]),
        (6, 2, [1e-9, 1e9]),
        (5, 2, [1, 0.05, 1000]),
        (4, 2, [1, 1, 1, 1]),
        (12, 1, [0.1] * 6),
    ],
)
def test_an_integer_front_is_that_of_brute_force(seed, size, top, units):
    rows, limits, values = knapsack(seed, size, len(units), top, largest=(30, 6)[seed % 2])
    front = front_of(model_of(rows, limits, top), goals_of(values, units))
    assert (front.complete, front.connected, codes(front)) == (True, False, [])
    assert outcomes(front, values) == undominated(whole_plans(rows, limits, top) @ values.T)
    assert table(front)[:, 0].tolist() == sorted(table(front)[:, 0], reverse=True)


@pytest.mark.parametrize(
    ("seed", "count", "work"), [(0, 2, 30_000), (1, 3, 30_000), (2, 3, 2_000), (3, 2, 500)]
)
def test_listings_that_are_cut_short_lose_no_point(monkeypatch, seed, count, work):
    monkeypatch.setattr(listing, "_WORK", work)
    monkeypatch.setattr(listing, "_LEAST_PLANS", 1)
    rows, limits, values = knapsack(seed, 13, count)
    rows, limits = np.vstack([rows, -np.ones(13, int)]), np.append(limits, -6)
    front = front_of(model_of(rows, limits), goals_of(values))
    assert front.complete
    assert outcomes(front, values) == undominated(whole_plans(rows, limits) @ values.T)


@pytest.mark.parametrize("fine", [[0], [0, 1]])
@pytest.mark.parametrize(
    ("scale", "top", "complete"), [(10**6, 2, True), (10**12, 2, False), (10**12, 1, True)]
)
def test_near_ties_are_told_apart_or_the_front_is_not_called_complete(fine, scale, top, complete):
    for seed in range(3):
        rows, limits, values = knapsack(seed, 6, 2, top, largest=6)
        values[fine] = values[fine] * scale + np.random.default_rng(seed).integers(0, 4, (len(fine), 6))
        front = front_of(model_of(rows, limits, top), goals_of(values))
        assert (front.complete, "front-coarse" in codes(front)) == (complete, not complete)
        if complete:
            assert outcomes(front, values) == undominated(whole_plans(rows, limits, top) @ values.T)


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([1.25, -0.1, 0], 0.05),
        ([0.1 * 3, 0.7], 0.1),
        ([1234567.89, 7654321.1], 0.01),
        ([6e-12, 9e-12], 3e-12),
        ([1 / 3, 1 / 7], 1 / 21),
        ([1, 2**0.5, 3**0.5], None),
    ],
)
def test_the_step_of_a_goal(values, step):
    assert lattice_step(np.array(values)) == pytest.approx(step, abs=0)


@pytest.mark.parametrize("seed", range(18))
def test_two_continuous_goals_give_the_vertices_and_no_other_point(seed):
    rows, limits, values = knapsack(seed, 4, 2, 3, largest=(30, 4)[seed % 2])
    units = ([1, 1], [1e-9, 1e9], [1e7, 0.001])[seed % 3]
    front = front_of(model_of(rows, limits, 3, "continuous"), goals_of(values, units))
    assert (front.complete, front.connected) == (True, len(front.points) > 1)
    found = np.array([values @ point.plan for point in front.points])
    assert found == pytest.approx(vertices(rows, limits, 3, values), abs=1e-8)


def test_a_point_within_an_edge_is_no_vertex():
    corners = [(5, 5), (10, 0), (8, 4), (7, 5), (6, 6), (5, 7), (4, 8), (0, 10), (10, -1)]
    for order in (corners, corners[::-1], corners[4:] + corners[:4]):
        goals = {name: Goal(terms(row), "max") for name, row in zip("ab", np.transpose(order), strict=True)}
        front = front_of(model_of([[1] * 9], [1], kind="continuous"), goals)
        assert table(front).tolist() == [[10, 0], [8, 4], [4, 8], [0, 10]]


def sites():
    """Three sites make 3.5, 2.25 and 1.5 at most, if they are open."""
    room = {"a": 3.5, "b": 2.25, "c": 1.5}
    variables = {name: Variable() for name in room} | {
        f"open_{name}": Variable(type="binary") for name in room
    }
    rows = {name: Constraint({name: 1, f"open_{name}": -most}, max=0) for name, most in room.items()}
    return Model.build(variables, rows), Goal(dict.fromkeys(room, 1), "max")


def test_one_continuous_goal_among_whole_ones_is_exact():
    model, output = sites()
    rent = Goal({"open_a": 0.3, "open_b": 0.1, "open_c": 0.1}, "min")
    front = front_of(model, {"rent": rent, "output": output})
    assert front.complete
    assert table(front) == pytest.approx(
        np.array([[0, 0], [0.1, 2.25], [0.2, 3.75], [0.4, 5.75], [0.5, 7.25]])
    )


def test_two_continuous_goals_of_a_mixed_model_are_sampled():
    model, output = sites()
    cost = Goal({"a": 1, "b": 1, "c": 1, "open_a": 1, "open_b": 1, "open_c": 1}, "min")
    front = front_of(model, {"output": output, "cost": cost}, wanted=12)
    assert (front.complete, codes(front), len(front.points)) == (False, ["front-sampled"], 12)
    made, paid = table(front).T
    assert paid == pytest.approx(made + np.searchsorted([1e-6, 3.500001, 5.750001], made))
    assert -np.diff(made).min() < 7.25 / 4


def test_three_continuous_goals_are_sampled_evenly():
    goals = {f"g{k}": Goal({f"x{k}": unit}, "max") for k, unit in enumerate([1, 1e6, 1e-6])}
    front = front_of(model_of([[1, 1, 1]], [1], kind="continuous"), goals, wanted=30)
    plans = np.array([point.plan for point in front.points])
    assert (front.complete, codes(front), len(plans)) == (False, ["front-sampled"], 30)
    assert plans.sum(axis=1) == pytest.approx(1)
    anywhere = np.random.default_rng(0).dirichlet([1, 1, 1], 500)
    assert np.linalg.norm(anywhere[:, None] - plans, axis=2).min(axis=1).max() < 0.2


@pytest.mark.parametrize("ideal", [[(20.5, 20.5)], [(5, 9)], [(3, 3), (31, 31)]])
def test_an_exact_goal_counts_by_its_distance(ideal):
    rows, limits, values = knapsack(1, 5, 2, 2, largest=12)
    goals = {"more": Goal(terms(values[0]), "max"), "near": Goal(terms(values[1]), "exact")}
    front = front_of(model_of(rows, limits, 2), goals, {"near": ideal})

    def judged(more, near):
        return np.transpose([more, -np.min([abs(near - np.clip(near, *ends)) for ends in ideal], axis=0)])

    assert front.complete
    assert sorted(map(tuple, judged(*table(front).T))) == undominated(
        judged(*values @ whole_plans(rows, limits, 2).T)
    )


@pytest.mark.parametrize(("kind", "top"), [("integer", 1), ("integer", 4), ("continuous", 4)])
def test_fronts_of_one_point_and_of_none(kind, top):
    goals = {"a": Goal({"x0": 1}, "max"), "b": Goal({"x1": 2}, "max"), "fixed": Goal({}, "min", constant=3)}
    for chosen in (goals, {"a": goals["a"]}, {"fixed": goals["fixed"]}):
        front = front_of(model_of([[1, 1]], [9], top, kind), chosen)
        best = {"a": top, "b": 2 * top, "fixed": 3}
        assert (front.complete, [point.goals for point in front.points]) == (
            True,
            [{name: best[name] for name in chosen}],
        )
    front = front_of(model_of([[1, 1]], [-1], top, kind), goals)
    assert (front.complete, front.points, codes(front)) == (True, [], ["infeasible"])


@pytest.mark.parametrize("kind", ["integer", "continuous"])
def test_an_unbounded_goal_is_named(kind):
    goals = {"a": Goal({"x0": 1}, "min"), "b": Goal({"x1": 1}, "max")}
    front = front_of(model_of([[-1, 1]], [0], None, kind), goals)
    assert (front.complete, [(one.code, one.path) for one in front.warnings]) == (
        False,
        [("unbounded", "goals.b")],
    )


OPPOSED = {"a": Goal({"x0": 1}, "max"), "b": Goal({"x1": 1}, "max")}


def test_a_front_of_more_points_than_are_wanted_is_a_sample():
    model = model_of([[1, 1]], [8], 8)
    assert front_of(model, OPPOSED, wanted=9).complete
    front = front_of(model, OPPOSED, wanted=5)
    assert (front.complete, codes(front)) == (False, ["front-too-large"])
    assert table(front)[:, 0].tolist() == [8, 6, 4, 2, 0]


@pytest.mark.parametrize(("count", "after", "farthest"), [(2, 17, 0.07), (3, 30, 0.3)])
def test_a_stop_leaves_efficient_points_all_over_the_front(count, after, farthest):
    def listener(state):
        if state.phase.endswith(f" {after} so far"):
            stop_request.set()

    goals = {f"g{k}": Goal({f"x{k}": 1}, "max") for k in range(count)}
    try:
        front = front_of(model_of([[1] * count], [1000], 1000), goals, listener=listener)
    finally:
        stop_request.clear()
    assert (front.complete, codes(front), table(front).sum(axis=1).tolist()) == (
        False,
        ["time-limit"],
        [1000] * after,
    )
    anywhere = np.random.default_rng(0).dirichlet([1] * count, 500)
    assert np.linalg.norm(anywhere[:, None] - table(front) / 1000, axis=2).min(axis=1).max() < farthest


def test_too_many_zones_end_in_a_sample_of_efficient_points(monkeypatch):
    monkeypatch.setattr(zones, "_MOST_NUMBERS", 15)
    rows, limits, values = knapsack(0, 5, 3, 2)
    front = front_of(model_of(rows, limits, 2), goals_of(values), wanted=6)
    assert (front.complete, codes(front)[0]) == (False, "front-too-large")
    assert set(outcomes(front, values)) <= set(undominated(whole_plans(rows, limits, 2) @ values.T))
