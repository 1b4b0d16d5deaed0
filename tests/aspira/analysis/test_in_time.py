"""A payoff table that is estimated or cut short, against listing every plan. The clock here is simulated."""

import signal
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import aspira
from aspira.interview import prepare
from optimize.solve.payoff import search
from optimize.solvers import interrupted
from optimize.solvers.backends.highs import Highs
from tests.aspira.analysis.enumerated import codes

NAMES = [f"p{j}" for j in range(14)]


def projects(seed=0, **more):
    """The study, and the goals' values in each of its plans."""
    rng = np.random.default_rng(seed)
    costs, worth = rng.integers(1, 100, (3, 14)), rng.integers(1, 100, (3, 14))

    def terms(row):
        return dict(zip(NAMES, row.tolist(), strict=True))

    plans = np.array([*product((0, 1), repeat=14)])
    study = {
        "format": 2,
        "variables": {name: {"type": "binary"} for name in NAMES},
        "constraints": {f"r{i}": {"expr": terms(c), "max": int(c.sum() // 2)} for i, c in enumerate(costs)},
        "goals": {f"g{g}": {"expr": terms(w), "sense": "max"} for g, w in enumerate(worth)},
    }
    return study | more, plans[(plans @ costs.T <= costs.sum(axis=1) // 2).all(axis=1)] @ worth.T


def column(result, field):
    return np.array([getattr(goal, field) for goal in result.goals.values()])


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(search, "_STEPS", 0)


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize("seed", range(6))
def test_a_plan_is_optimal_for_the_estimates(seed):
    study, values = projects(seed)
    result = aspira.solve(study)
    assert (result.status, result.efficient, codes(result)) == ("optimal", True, ["ranges-estimated"])
    best, worst = column(result, "best"), column(result, "worst")
    assert all(best[g] in values[:, g] and worst[g] in values[:, g] for g in range(3))
    assert result.achievement[0] == pytest.approx(((best - values) @ (1 / (best - worst))).min())


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize("seed", range(6))
def test_priorities_give_the_exact_plan_whatever_is_estimated(seed):
    study, values = projects(seed, method="lexicographic")
    for priority, goal in enumerate(study["goals"].values(), 1):
        goal["priority"] = priority
    assert tuple(column(aspira.solve(study), "value")) == max(map(tuple, values))


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize("seed", range(6))
def test_a_goal_that_outweighs_the_rest_reaches_its_true_best(seed):
    study, values = projects(seed)
    study["goals"]["g1"]["weight"] = 10_000
    goal = aspira.solve(study).goals["g1"]
    assert goal.value == values[:, 1].max()


@pytest.mark.parametrize("more", [{"format": 1, "normalize": "range"}, {"ranges": "exact"}, {}])
def test_ranges_are_exact_if_asked_for_or_quick(more, monkeypatch):
    if more:
        for name in ("_STEPS", "_FREE_STEPS"):
            monkeypatch.setattr(search, name, 1)
    study, values = projects(**more)
    result = aspira.solve(study)
    rows = np.array([max(map(tuple, values), key=lambda plan: (plan[g], *plan)) for g in range(3)])
    assert codes(result) == []
    assert np.array_equal([column(result, "best"), column(result, "worst")], [rows.max(0), rows.min(0)])


@pytest.fixture
def slow(monkeypatch):
    """A search of the whole model takes `slow.table` seconds, or `slow.plan` if it is a goal program's."""

    class Clock:
        now, table, plan, given = 0.0, np.inf, 0.0, []

    run = Highs.run

    def timed(backend, request):
        if not request.integer.any() or (request.upper - request.lower)[:14].sum() < 14:
            return run(backend, request)
        of_plan = len(request.lower) > 14
        Clock.given += [request.seconds] * of_plan
        needed = Clock.plan if of_plan else Clock.table
        Clock.now += min(needed, request.seconds)
        if needed <= request.seconds:
            return run(backend, request)
        poor = run(
            backend, replace(request, cost=request.cost * -1.0, upper=request.upper.clip(max=1e4), start=None)
        )
        return replace(poor, status="stopped", bound=-np.inf)

    for name in ("time", "monotonic"):
        monkeypatch.setattr(f"time.{name}", lambda: Clock.now)
    monkeypatch.setattr(Highs, "run", timed)
    return Clock


@pytest.mark.parametrize(
    "people", [{}, {"people": {"board": {"importance": {"g0": 50, "g1": 50, "g2": 50}}}}]
)
def test_the_plan_gets_most_of_a_limit_that_the_table_would_eat(slow, people):
    study, values = projects(ranges="exact", solver={"time_limit": 100}, **people)
    slow.plan = 80
    result = aspira.solve(study)
    assert (slow.given[0] > 80, slow.now <= 100) == (True, True)
    assert (result.status, result.gap > 0, "payoff-unproved" in codes(result)) == ("feasible", True, True)
    scores = values @ (1 / np.ptp(values[values.argmax(axis=0)], axis=0))
    own = np.flatnonzero((values == column(result, "value")).all(axis=1))[0]
    assert np.sum(scores > scores[own]) < 3


@pytest.mark.parametrize(
    "people", [{}, {"people": {"board": {"importance": {"g0": 90, "g1": 20, "g2": 50}}}}]
)
def test_time_to_spare_goes_back_to_the_table(slow, people):
    study = projects(ranges="exact", normalize="none" if people else "range", **people)[0]
    slow.table = 0
    whole = aspira.solve(study)
    slow.table = 5
    result = aspira.solve(study | {"solver": {"time_limit": 100}})
    assert (result.status, result.goals, len(slow.given) > 2) == ("optimal", whole.goals, True)


@pytest.mark.parametrize("more", [{}, {"people": {"board": {"importance": {"g0": 50, "g1": 50, "g2": 50}}}}])
def test_ctrl_c_during_the_table_leaves_a_balanced_plan(monkeypatch, more):
    rng, names = np.random.default_rng(0), [f"p{j}" for j in range(40)]
    cost, *worth = (dict(zip(names, row, strict=True)) for row in rng.integers(1, 100, (4, 40)).tolist())
    study = {
        "normalize": "range",
        "variables": {name: {"type": "binary"} for name in names},
        "constraints": {"money": {"expr": cost, "max": 500}},
        "goals": {f"g{g}": {"expr": own, "sense": "max"} for g, own in enumerate(worth)},
    }
    study |= more
    whole = aspira.solve(study)
    monkeypatch.setattr("time.monotonic", lambda: 0.0)

    def stop_at_the_second_goal(phase, share):
        if share > 0 and not interrupted():
            signal.raise_signal(signal.SIGINT)

    # A run in the background inherits a SIGINT that is ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(aspira.Interrupted) as stop:
            aspira.solve(study, progress=stop_at_the_second_goal)
    finally:
        signal.signal(signal.SIGINT, before)
    result = stop.value.result
    best, worst = column(whole, "best"), column(whole, "worst")
    loss = np.sum((best - column(result, "value")) / (best - worst))
    assert (
        result.status,
        loss < 1.25 * np.sum((best - column(whole, "value")) / (best - worst)),
        result.gap > 0,
    ) == ("feasible", True, True)


def test_an_interview_is_prepared_in_its_time_however_long_a_search_takes(slow):
    study, values = projects(comparisons=3)
    slow.plan = np.inf
    setup = prepare(aspira.load(study))
    assert slow.now <= 3.5
    assert [goal.best for goal in setup.goals.values()] == pytest.approx(values.max(axis=0), rel=0.1)
    assert len(setup.pool.plans) >= 2
    assert all([*plan.values()] in values.tolist() for plan in setup.pool.plans)


def test_the_regret_is_within_its_error_of_that_of_every_draw():
    study, values = projects(draws=60)
    for goal, best in zip(study["goals"].values(), values.max(axis=0), strict=True):
        goal["quantiles"] = {"5%": 0.6 * best, "50%": 0.8 * best, "95%": float(best)}
    quick, exact = (aspira.solve(study | more).robustness for more in ({}, {"regret": "exact"}))
    assert (exact.regret_error, quick.draws) == (0, 60)
    assert abs(quick.expected_regret - exact.expected_regret) <= quick.regret_error
    assert 0 < quick.regret_error < 0.1 * exact.expected_regret


@pytest.mark.usefixtures("no_search")
def test_a_range_that_is_a_hard_limit_is_never_estimated():
    study = projects(method="fuzzy")[0]
    assert aspira.solve(study) == aspira.solve(study | {"ranges": "exact"})


def test_a_second_solve_that_is_cut_short_leaves_the_first(slow):
    slow.table = 15

    def slow_down(phase, share):
        slow.plan = np.inf if slow.given and "ranges" in phase else slow.plan

    result = aspira.solve(projects(ranges="exact", solver={"time_limit": 100})[0], progress=slow_down)
    assert (slow.now, set(codes(result)), result.gap < 0.5) == (100, {"payoff-unproved"}, True)


def test_an_interview_waits_for_exact_ranges_if_the_study_has_them(slow):
    study, values = projects(format=1)
    slow.table = 5
    rows = np.array([max(map(tuple, values), key=lambda plan: (plan[g], *plan)) for g in range(3)])
    assert [goal.swing for goal in prepare(aspira.load(study)).goals.values()] == [*np.ptp(rows, axis=0)]


def test_a_lone_goal_gets_the_whole_limit_and_its_own_gap(slow):
    study, values = projects(solver={"time_limit": 100})
    result = aspira.solve(study | {"goals": {"g0": study["goals"]["g0"]}})
    assert (result.status, slow.now) == ("feasible", 100)
    assert 1 - result.goals["g0"].value / values[:, 0].max() <= result.gap < 0.3
