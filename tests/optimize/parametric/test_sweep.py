"""The quick way through many scenarios gives what solving each one in the ordinary way gives."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import numpy as np
import pytest

import optimize as op
from optimize.goals import DrawnExpectations, DrawnIntervals, DrawnLevels, Scenarios
from optimize.methods import METHODS
from optimize.parametric import PlanScorer, Sweep, using_mapper
from optimize.parametric.lp import stage
from optimize.parametric.lp.simplex import WarmSimplex
from optimize.parametric.parallel import map_in_threads
from optimize.solve import SolverSession
from optimize.solvers.backends.highs import run_without_workers
from tests.optimize.cases import has_shared_prices


def random_goal(rng, method, names, count, drawn):
    """A goal and its aspirations. Small whole numbers make for ties and degenerate bases."""
    refused, usual = METHODS[method].refuses, has_shared_prices(method)
    fuzzy, size = METHODS[method].uses_memberships, rng.choice([1, 1, 1, 1e-4, 1e6])
    coefficients = rng.integers(-2, 6, len(names))
    sense = str(rng.choice(["max", "min", "exact"]))
    weight = float(rng.integers(1, 5))
    if rng.random() < 0.5:
        weight = op.Sides(weight, weight if fuzzy or method == "reference" else float(rng.integers(1, 5)))
    width = float(rng.integers(2, 25)) * size
    tolerances = [width, op.Sides(width, 2 * width)][: 2 if usual else 1]
    tolerances += [] if fuzzy else [None] * 3 + [op.Sides(under=width)] * usual
    tolerance = tolerances[rng.integers(len(tolerances))]
    levels = 2 * coefficients.sum() + rng.normal(0, 8, (count, 3))
    levels = (np.round(levels / 4) * 4 if rng.random() < 0.4 else levels) * size
    kinds = [
        DrawnLevels(levels[:, :1], tolerance),
        DrawnLevels(levels[:, : rng.integers(1, 4)], tolerance),
        DrawnIntervals(
            np.sort(levels[:, :2]), tolerance, None if sense == "exact" else [None, 0.5, 9][rng.integers(3)]
        ),
    ]
    if "expected" not in refused:
        shares = rng.dirichlet([2, 2, 2], count) * (rng.random((count, 3)) > [0, 0, 0.2])
        shares /= shares.sum(axis=1, keepdims=True)
        kinds += [DrawnExpectations(rows, shares, tolerance) for rows in (levels, levels[[0] * count])]
    each = kinds[rng.integers(len(kinds))]
    aspiration = each[0]
    if not drawn and usual and "preference" not in refused and rng.random() < 0.3:
        points = (2 * coefficients.sum() + np.array([-20, -3, 2, 20])) * size
        aspiration = op.Preference(list(zip(points, rng.random(4), strict=True)))
    terms = dict(zip(names, coefficients * size, strict=True))
    priority, constant = int(rng.integers(1, 3)), float(rng.integers(-2, 3)) * size
    return op.Goal(terms, sense, aspiration, weight=weight, priority=priority, constant=constant), each


def random_sweep(seed, method, count=24, kind="continuous"):
    rng = np.random.default_rng(seed)
    names = [f"x{j}" for j in range(rng.integers(2, 7))]
    variables = {name: op.Variable(rng.choice([0, -1]), rng.integers(2, 7), kind) for name in names}
    rows = {"bounded": op.Constraint({"x0": 1.0}, -1, 5)}
    variables["x0"] = op.Variable(None, None, kind)
    for i in range(rng.integers(0, 5)):
        row = rng.integers(-2, 5, len(names)) * rng.choice([1, 1, 1e-3, 1e4])
        middle, room = 2 * row.sum(), np.abs(row).max() * rng.integers(0, 3)
        ends = [(None, middle + room), (middle - room, None), (middle - room, middle + room)][rng.integers(3)]
        rows[f"r{i}"] = op.Constraint(dict(zip(names, row, strict=True)), *ends)
    goals, aspirations, number = {}, {}, rng.integers(1, 5)
    for k in range(number):
        drawn = k == number - 1 or rng.random() < 0.6
        goals[f"g{k}"], each = random_goal(rng, method, names, count, drawn)
        aspirations |= {f"g{k}": each} if drawn else {}
    options = {"extended": {"lambda_": rng.random()}, "reference": {"stages": rng.choice([2, 4])}}.get(
        method, {}
    )
    session = SolverSession(op.Model.build(variables, rows), goals, op.Solver())
    normalize = str(rng.choice(["none", "target", "range"]))
    return Sweep(session, METHODS[method](**options), normalize, Scenarios(count, {}, aspirations))


def assert_as_plain(sweep, result):
    assert len(result.minimum)
    scores = PlanScorer(sweep).score(np.nan_to_num(result.values))[0]
    for scenario, minimum in enumerate(result.minimum):
        program = sweep.goal_program(scenario)
        program.formulate()
        try:
            assert program.solve_stages(sweep.number) == "optimal"
        except op.NoPlanError:
            assert np.isnan(minimum)
            continue
        last = program.lexicographic.solved[-1]
        expected = pytest.approx(
            last.value, abs=0.01 * program.lexicographic.noise(last.objective, last.size)
        )
        assert minimum == expected
        assert scores[scenario, scenario] == expected


@pytest.mark.parametrize("method", METHODS)
def test_the_quick_way_equals_the_plain_way(method):
    quick = []
    for seed in range(10):
        sweep = random_sweep([seed, len(method)], method, count=16)
        result = sweep.solve()
        assert len(result.minimum) == 16
        assert_as_plain(sweep, result)
        quick.append(result.plain == 0)
    assert np.mean(quick) >= 0.7


@pytest.mark.parametrize("method", METHODS)
def test_integer_programs_equal_the_plain_way(method):
    sweep = random_sweep(1, method, count=12, kind="integer")
    assert_as_plain(sweep, sweep.solve())


def line(count=200, method="weighted", **solver):
    """The best plan for a target t is x = min(t, 60), at a cost of t + max(0, t - 60)."""
    model = op.Model.build({"x": op.Variable()}, {"cap": op.Constraint({"x": 1}, max=60)})
    fuzzy = method == "fuzzy"
    goals = {
        "sales": op.Goal({"x": 1}, "max", weight=2),
        "cost": op.Goal({"x": 1}, "min", op.Target(0, 100 if fuzzy else None)),
    }
    targets = np.random.default_rng(0).uniform(1, 100, count)
    scenarios = Scenarios(count, {}, {"sales": DrawnLevels(targets[:, None], 20 if fuzzy else None)})
    sweep = Sweep(SolverSession(model, goals, op.Solver(**solver)), METHODS[method](), "none", scenarios)
    return sweep, targets, targets + np.maximum(0, targets - 60)


def test_a_basis_serves_every_scenario_in_which_it_holds():
    sweep, _, costs = line(5000)
    result = sweep.solve()
    assert result.minimum == pytest.approx(costs, abs=1e-9)
    assert (result.warm <= 6, result.plain) == (True, 0)


def test_one_ray_rules_out_many_scenarios():
    sweep, targets, _ = line(2000, "fuzzy")
    result = sweep.solve()
    assert np.array_equal(result.solved, targets <= 80)
    assert result.warm + result.plain <= 10


def test_another_solver_takes_the_plain_way(solver):
    sweep, _, costs = line(5, name=solver.name)
    result = sweep.solve()
    assert result.minimum == pytest.approx(costs)
    assert result.plain == (0 if solver.name == "highs" else 5)


def backwards_elsewhere(function, shared, items):
    results = [function(*pickle.loads(pickle.dumps((shared, item)))) for item in reversed(items)]
    return iter(pickle.loads(pickle.dumps(results[::-1])))


@pytest.mark.parametrize("kind", ["continuous", "integer"])
def test_the_numbers_do_not_depend_on_where_or_when_chunks_are_solved(kind, monkeypatch):
    monkeypatch.setattr(stage, "_CHUNK", 0)
    sweep, found = random_sweep(3, "extended", 60, kind), []
    sweep.goal_program(0).solve(efficient=True)
    for mapper in (None, map_in_threads, backwards_elsewhere):
        with using_mapper(mapper):
            result = sweep.solve()
            found.append(
                (result.minimum.tobytes(), result.values.tobytes(), [*sweep.in_full([0, 1], efficient=True)])
            )
    assert found[0] == found[1] == found[2]


def test_a_sweep_cut_short_keeps_the_first_scenarios_and_not_one_region(monkeypatch):
    monkeypatch.setattr(stage, "_CHUNK", 0)
    now = [0.0]
    for clock in ("time.time", "time.monotonic"):
        monkeypatch.setattr(clock, lambda: now[0])
    sweep, _, costs = line(400, time_limit=10)
    with sweep.session.timed():
        result = sweep.solve(lambda share: now.__setitem__(0, 99.0 * (share > 0.5)))
    assert 100 < len(result.minimum) < 400
    assert result.minimum == pytest.approx(costs[: len(result.minimum)])


def test_a_wrong_point_is_caught_and_solved_again(monkeypatch):
    real = WarmSimplex.solve

    def wrong(simplex, *arguments):
        real(simplex, *arguments)
        simplex.points[::2] += 1.0

    monkeypatch.setattr(WarmSimplex, "solve", wrong)
    sweep, _, costs = line(20)
    result = sweep.solve()
    assert (result.minimum, result.plain) == (pytest.approx(costs), 10)


@pytest.mark.parametrize("good", [0, 1, 2, 3])
def test_a_solver_that_breaks_down_leaves_fewer_scenarios_and_no_wrong_one(good, monkeypatch):
    real, calls = highspy.Highs.run, iter(range(good))

    def failing(highs):
        if next(calls, None) is None:
            raise MemoryError
        return real(highs)

    monkeypatch.setattr(highspy.Highs, "run", failing)
    sweep, _, costs = line(40)
    result = sweep.solve()
    assert len(result.minimum) < 40
    assert result.minimum == pytest.approx(costs[: len(result.minimum)])


def test_prices_far_from_the_usual_ones_are_solved_in_their_own_units():
    sweep, targets, _ = line(20)
    targets[[3, 4]] = 1e-9, 1e12
    scenarios = replace(sweep.scenarios, aspirations={"sales": DrawnLevels(targets[:, None])})
    sweep = Sweep(sweep.session, sweep.method, "target", scenarios)
    result = sweep.solve()
    assert result.plain == 2
    assert_as_plain(sweep, result)


@pytest.mark.parametrize("theirs", [None, 2])
def test_highs_starts_no_workers_but_runs_beside_a_caller_s_own(theirs):
    def solve():
        highs = highspy.Highs()
        highs.silent()
        highs.addVar(0, 1)
        if theirs:
            highs.setOptionValue("threads", theirs)
            highs.run()
            highs.clearSolver()
        run_without_workers(highs)
        return highs.getModelStatus().name, highs.getThreadSchedulerNumThreads()

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(solve).result() == ("kOptimal", theirs or 1)
