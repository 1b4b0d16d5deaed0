"""Every scenario's true minimum lies in its bracket, and the brackets are narrow beside the regret."""

from itertools import product

import numpy as np
import pytest

import optimize as op
from optimize.goals import DrawnLevels, Scenarios
from optimize.methods import METHODS
from optimize.parametric import PlanScorer, Sweep, bracket, using_mapper
from optimize.parametric.brackets import narrowing
from optimize.parametric.brackets import sweep as entry
from optimize.parametric.lp import enumeration
from optimize.solve import SolverSession
from tests.optimize.parametric.test_sweep import backwards_elsewhere, random_goal

KINDS = ("binary", "integer", "mixed", "continuous")


@pytest.fixture(autouse=True)
def small_models_count_as_large(monkeypatch):
    monkeypatch.setattr(entry, "_LARGE", 0)
    monkeypatch.setattr(enumeration, "_CHARGED", 2)
    monkeypatch.setattr(narrowing, "_LISTED", (40, 400))
    monkeypatch.setattr(narrowing, "_FIRST_WAVE", 2)


def random_sweep(seed, method, kind, count=20):
    """`random_goal` aims at what 2 of each variable give, so a binary one runs from 1 to 2 or from 2 to 3."""
    rng = np.random.default_rng(seed)
    names = [f"x{j}" for j in range(10 if kind == "binary" else 6)]
    variables = {}
    for j, name in enumerate(names):
        low, high = (1 + j % 2, 2 + j % 2) if kind == "binary" else (0, 4)
        whole = kind != "continuous" and (kind != "mixed" or j % 2)
        variables[name] = op.Variable(low, high, "integer" if whole else "continuous")
    rows = {}
    for i in range(rng.integers(1, 4)):
        row = rng.integers(-2, 9, len(names)) * rng.choice([1, 1, 1e-3, 1e4])
        middle, room = 2 * row.sum(), np.abs(row).max() * rng.choice([0.5, 1.3])
        ends = [(None, middle), (middle, None), (middle - room, middle + room)][rng.integers(3)]
        rows[f"r{i}"] = op.Constraint(dict(zip(names, row, strict=True)), *ends)
    goals, aspirations = {}, {}
    for k in range(3):
        drawn = k == 2 or rng.random() < 0.7
        goals[f"g{k}"], each = random_goal(rng, method, names, count, drawn)
        aspirations |= {f"g{k}": each} if drawn else {}
    factors = {name: rng.uniform(0.2, 3, count) for name in goals if rng.random() < 0.3}
    session = SolverSession(op.Model.build(variables, rows), goals, op.Solver())
    scenarios = Scenarios(count, {}, aspirations, factors)
    return Sweep(session, METHODS[method](), str(rng.choice(["none", "range"])), scenarios)


def bracketed(sweep, progress=lambda share: None):
    """The brackets for the regret of the first scenario's plan, with its losses; nothing if it has none."""
    solution = sweep.goal_program(0).solve(efficient=True)
    if solution.plan is None:
        return None, None
    plan = np.array([*solution.plan.values()])
    losses = PlanScorer(sweep).score(np.array([sweep.values(plan)]))[0][:, 0]
    return bracket(sweep, plan, losses, progress, share=1.0), losses


def check(seed, method, kind):
    """Whether any scenario was left unsolved."""
    try:
        sweep = random_sweep(seed, method, kind)
        found, losses = bracketed(sweep)
    except op.NoPlanError:
        return False
    if found is None:
        return False
    exact, noise = sweep.solve(), 1e-6 * (1 + np.abs(losses).max())
    assert np.array_equal(found.solved, exact.solved)
    error = found.error[exact.solved]
    assert (np.abs(found.minimum - exact.minimum)[exact.solved] <= error + noise).all()
    assert error.mean() <= 0.1 * np.maximum(losses - exact.minimum, 0)[exact.solved].mean() + noise
    return bool(error.any())


@pytest.mark.parametrize("kind", KINDS)
def test_the_brackets_hold_under_every_method(kind):
    assert sum(check([0, k], method, kind) for k, method in enumerate(METHODS)) >= 2


def knapsack(seed, count=300, **solver):
    """Also every scenario's minimum, from listing all the plans."""
    rng, names = np.random.default_rng(seed), [f"x{j}" for j in range(14)]
    costs, worth = rng.integers(1, 100, (2, 14)), rng.integers(1, 100, (3, 14))
    rows = {
        f"r{i}": op.Constraint(dict(zip(names, c, strict=True)), max=c.sum() // 2)
        for i, c in enumerate(costs)
    }
    model = op.Model.build(dict.fromkeys(names, op.Variable(type="binary")), rows)
    goals = {f"g{g}": op.Goal(dict(zip(names, w, strict=True)), "max") for g, w in enumerate(worth)}
    levels = worth.sum(axis=1) * rng.uniform(0.45, 0.8, (count, 3))
    drawn = {name: DrawnLevels(levels[:, g, None]) for g, name in enumerate(goals)}
    plans = np.array([*product((0, 1), repeat=14)])
    values = plans[(plans @ costs.T <= costs.sum(axis=1) // 2).all(axis=1)] @ worth.T
    minima = np.array([np.maximum(own - values, 0).sum(axis=1).min() for own in levels])
    session = SolverSession(model, goals, op.Solver(**solver))
    return Sweep(session, op.Weighted(), "none", Scenarios(count, {}, drawn)), minima


@pytest.mark.parametrize(("seed", "listed"), [(0, (2**14,)), (1, (60, 2**14)), (2, (30, 120, 600))])
def test_binary_projects_need_no_search(seed, listed, monkeypatch):
    monkeypatch.setattr(narrowing, "_LISTED", listed)
    monkeypatch.setattr(narrowing, "_LEAST_GAIN", 0.0)
    sweep, minima = knapsack(seed)
    found, losses = bracketed(sweep)
    assert (np.abs(found.minimum - minima) <= found.error + 1e-6).all()
    assert (found.plain, 0 < found.error.mean() < 0.1 * (losses - minima).mean()) == (0, True)


def test_brackets_that_time_left_wide_still_hold(monkeypatch):
    now = [0.0]
    for clock in ("time.time", "time.monotonic"):
        monkeypatch.setattr(clock, lambda: now[0])
    sweep, minima = knapsack(0, time_limit=10)
    with sweep.session.timed():
        found, losses = bracketed(sweep, lambda share: now.__setitem__(0, 99.0 * (share > 0)))
    assert (np.abs(found.minimum - minima) <= found.error + 1e-6).all()
    assert found.error.mean() > 0.1 * (losses - minima).mean()


@pytest.mark.parametrize("kind", KINDS)
def test_the_brackets_do_not_depend_on_where_they_are_narrowed(kind):
    found = []
    for mapper in (None, backwards_elsewhere):
        with using_mapper(mapper):
            result = bracketed(random_sweep(5, "extended", kind, 40))[0]
        found.append((result.minimum.tobytes(), result.error.tobytes()))
    assert found[0] == found[1]
