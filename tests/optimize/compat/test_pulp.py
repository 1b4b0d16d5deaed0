"""The two ways in through PuLP: a user's own problem, and a solver that has no module of its own here."""

import pulp
import pytest

from optimize import Goal, Levels, Model, Problem, ProblemError, Sides, Solver, Target
from optimize.solvers.backends.generic import Generic


@pytest.fixture
def shop():
    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    a, b = problem.add_variable("a", 0, 8), problem.add_variable("b", 0, None, pulp.LpInteger)
    problem += a + b
    problem += a + 2 * b + 1 <= 15, "hours"
    return problem


@pytest.mark.parametrize("generic", [False, True])
def test_a_pulp_problem_is_solved_and_left_unchanged(shop, generic, monkeypatch):
    if generic:
        monkeypatch.setattr("optimize.solvers.verified.open_backend", lambda name: Generic("HiGHS"))
    before = shop.toDict()
    goals = {
        "first": Goal({"a": 1}, "max", Levels([3, 7, 9]), weight=Sides(2, 2), priority=1),
        "second": Goal({"b": 1}, "max", Target(6), priority=2),
    }
    solution = Problem(Model.from_pulp(shop), goals).solve("lexicographic")
    assert (solution.status, solution.achievement, solution.efficient) == ("optimal", (0, 1), False)
    assert solution.plan == {"a": 3, "b": 5}
    assert shop.toDict() == before


def test_special_ordered_sets_are_refused_rather_than_dropped(shop):
    weights = {variable: place for place, variable in enumerate(shop.variables(), 1)}
    if hasattr(shop, "add_sos_group"):
        shop.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", weights)
    else:
        shop.sos1["one"] = weights
    with pytest.raises(ProblemError, match="special ordered sets"):
        Model.from_pulp(shop)


def test_an_unknown_solver_is_refused_with_those_on_offer(shop):
    with pytest.raises(ProblemError, match="Use one of: highs"):
        Problem(Model.from_pulp(shop), {"g": Goal({"a": 1}, "max")}, solver=Solver("simplexx"))
