"""After a long search, efficiency is deduced where it can be. Here every search counts as long."""

import pytest

import optimize as op
from optimize.methods import METHODS
from optimize.solve import SolveRules, goal_program, session
from optimize.solve.efficiency import Efficiency
from tests.optimize.cases import draw_case, for_random_cases, solve, verify


@pytest.fixture(autouse=True)
def every_search_is_long(monkeypatch):
    monkeypatch.setattr(goal_program, "_LONG_SEARCH", -1)
    monkeypatch.setattr(session, "SolveRules", lambda: SolveRules(limits_search=True))


@pytest.mark.parametrize("method", METHODS)
def test_what_is_deduced_agrees_with_enumeration(method):
    def check(rng):
        case = draw_case(rng, method)
        verify(case, solve(case))

    for_random_cases(op.Solver(), 20, check)


@pytest.mark.parametrize(
    ("second", "needed"),
    [
        (op.Goal({"y": 1}, "max", op.Target(20)), []),
        (op.Goal({"y": 1}, "max", op.Target(1)), ["restore"]),
        (op.Goal({"y": 1}, "max", op.Target(20), weight=1e-13), ["restore"]),
        (op.Goal({"y": 1}, "max", op.Target(1), weight=op.Sides(1, 1)), ["restore", "test"]),
    ],
)
def test_only_the_solves_that_are_needed_are_made(second, needed, monkeypatch):
    made = []
    for name in ("restore", "test"):
        real = getattr(Efficiency, name)
        monkeypatch.setattr(Efficiency, name, lambda *a, n=name, f=real, **k: made.append(n) or f(*a, **k))
    model = op.Model.build(dict.fromkeys("xy", op.Variable(0, 5, "integer")))
    solution = op.Problem(model, {"x": op.Goal({"x": 1}, "max", op.Target(9)), "y": second}).solve()
    dominated = "test" in needed
    assert (made, solution.plan, solution.efficient) == (
        needed,
        {"x": 5, "y": 1 if dominated else 5},
        not dominated,
    )
