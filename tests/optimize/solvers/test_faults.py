"""A solver that fails at its Nth solve, for every N, never yields a claim that is false."""

from dataclasses import replace
from itertools import count
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

import optimize as op
from optimize.solvers import verified
from optimize.solvers.backends.base import BackendResult
from optimize.solvers.backends.highs import Highs
from tests.optimize.cases import solve, whole
from tests.optimize.oracle import Aim, Case, Oracle

ROWS = [((2, 3, 4), None, 14), ((1, -1, 2), 0, None)]
CASES = {
    "staged": Case(
        [(0, 4)] * 3,
        ROWS,
        [
            Aim((3, 1, 2), "max", "levels", (7, 16), (2, 1), priority=1),
            Aim((1, 4, 1), "max", priority=2),
            Aim((1, 1, -3), "min", "levels", (-4,), priority=3),
        ],
        "lexicographic",
    ),
    "dominated": Case([(0, 4)] * 3, ROWS, [Aim((3, 1, 2), "max", "levels", (7,), (2, 1))]),
}


def crash(real, request):
    raise RuntimeError("out of memory")


def worst(real, request):
    """A feasible point that is not the best, beside the true bound."""
    lower, upper = np.maximum(request.lower, -50), np.minimum(request.upper, 50)
    point = real(replace(request, cost=request.cost * -1.0, lower=lower, upper=upper, start=None)).point
    return replace(real(request), point=point)


FAULTS = {
    "stops empty-handed": lambda real, request: BackendResult("stopped"),
    "stops with a point": lambda real, request: replace(worst(real, request), status="stopped"),
    "stops with garbage": lambda real, request: BackendResult("stopped", np.full(len(request.lower), 7.5)),
    "raises": crash,
    "says infeasible": lambda real, request: BackendResult("infeasible"),
    "says unbounded": lambda real, request: BackendResult("unbounded"),
    "is undecided": lambda real, request: BackendResult("undecided"),
    "gives garbage": lambda real, request: replace(real(request), point=np.full(len(request.lower), 7.5)),
    "gives zeros": lambda real, request: replace(real(request), point=np.zeros(len(request.lower))),
    "gives NaN": lambda real, request: BackendResult("optimal", np.full(len(request.lower), np.nan), 0.0),
    "gives a worse point": worst,
}


class Double(Highs):
    def __init__(self, fault, fails):
        super().__init__()
        self.fault, self.fails, self.calls = fault, fails, 0

    def run(self, request):
        self.calls += 1
        return self.fault(super().run, request) if self.fails(self.calls) else super().run(request)


def assert_truthful(case, solution):
    oracle = Oracle(case)
    assert solution.status in ("optimal", "feasible", "timeout")
    if solution.status == "timeout":
        assert solution.plan is None
        return
    plan = whole(solution)
    assert plan in oracle.feasible
    assert solution.efficient in (None, not oracle.dominating(plan))
    if solution.status == "optimal":
        assert list(solution.achievement) == oracle.reported(oracle.best()) == list(oracle.stages(plan))
    if solution.status == "feasible" or solution.efficient is None:
        assert solution.warnings


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_one_fault(case, fault, monkeypatch):
    for n in count(1):
        double = Double(FAULTS[fault], n.__eq__)
        monkeypatch.setattr(verified, "open_backend", lambda name, double=double: double)
        solution = solve(case)
        assert_truthful(case, solution)
        assert solution.status == "optimal" or fault.startswith("stops")
        if double.calls < n:
            break
    assert n > 3


@pytest.mark.parametrize("fault", ["stops empty-handed", "stops with a point", "raises", "gives garbage"])
def test_a_fault_that_lasts(fault, monkeypatch):
    case, seen = CASES["staged"], set()
    for n in count(1):
        double = Double(FAULTS[fault], n.__le__)
        monkeypatch.setattr(verified, "open_backend", lambda name, double=double: double)
        try:
            solution = solve(case)
        except op.SolverError:
            assert n == 1
            continue
        assert_truthful(case, solution)
        seen.add(solution.status)
        if double.calls < n:
            break
    assert seen >= {"feasible", "optimal"}


def test_a_false_infeasible_does_not_spoil_a_conflict(monkeypatch):
    rows = {
        "floor": op.Constraint({"x": 1, "y": 1}, 9),
        "idle": op.Constraint({"x": 1, "y": -1}, 0),
        "roof": op.Constraint({"x": 1, "y": 1}, None, 5),
    }
    model = op.Model.build({"x": op.Variable(), "y": op.Variable()}, rows)
    for n in range(1, 14):
        monkeypatch.setattr(
            verified, "open_backend", lambda _, n=n: Double(FAULTS["says infeasible"], n.__eq__)
        )
        solution = op.Problem(model, {"g": op.Goal({"x": 1}, "max", op.Target(1))}).solve()
        assert [limit.name for limit in solution.conflict] == ["floor", "roof"]


def test_the_time_limit_covers_the_whole_solve(monkeypatch):
    clock, seen = SimpleNamespace(now=0.0), []

    def slow(real, request):
        clock.now += min(10, request.seconds)
        return real(request) if request.seconds >= 10 else BackendResult("stopped")

    for module in (
        "solvers.verified",
        "solvers.branching",
        "solve.session",
        "solve.payoff.search",
        "diagnose.conflict",
    ):
        monkeypatch.setattr(f"optimize.{module}.time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(verified, "open_backend", lambda name: Double(slow, lambda n: True))
    for limit in range(5, 200, 10):
        clock.now = 0.0
        solution = solve(CASES["staged"], op.Solver(time_limit=limit))
        assert clock.now <= limit + 0.3
        assert_truthful(CASES["staged"], solution)
        seen.append(solution.status)
    assert list(dict.fromkeys(seen)) == ["timeout", "feasible", "optimal"]


def test_a_stopped_stage_reports_its_gap(monkeypatch):
    answer = BackendResult("stopped", np.array([2.0, 8.0, 0.0]), 6.0)
    monkeypatch.setattr(verified, "open_backend", lambda name: Double(lambda *_: answer, lambda n: True))
    model = op.Model.build({"x": op.Variable(0, 4, "integer")})
    solution = op.Problem(model, {"g": op.Goal({"x": 1}, "max", op.Target(10))}).solve()
    assert (solution.status, solution.achievement, solution.gap) == ("feasible", (8,), 0.25)


def test_an_allowed_gap_bounds_the_true_one(solver):
    rng = Random(0)
    sizes = {f"x{j}": rng.randint(200, 900) for j in range(25)}
    worth = {name: size + rng.randint(0, 60) for name, size in sizes.items()}
    best = [0] * 5001
    for name, size in sizes.items():
        best = [max(old, best[c - size] + worth[name]) if c >= size else old for c, old in enumerate(best)]
    variables = dict.fromkeys(sizes, op.Variable(type="binary"))
    model = op.Model.build(variables, {"room": op.Constraint(sizes, None, 5000)})
    goals = {"worth": op.Goal(worth, "max", op.Target(9000))}
    solution = op.Problem(model, goals, solver=replace(solver, gap=0.2)).solve(efficient=False)
    assert solution.status == "feasible"
    assert 1 - (9000 - best[-1]) / solution.achievement[0] <= solution.gap <= 0.2 + 1e-9
