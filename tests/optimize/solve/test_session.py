"""What a session and its goal programs offer besides a whole solve."""

import math

import pytest

import optimize as op
from optimize.solve import SolverSession


def session(*, least=0, time_limit=None, **aspirations):
    """x and y share a room of 10, and x comes first."""
    rows = {"room": op.Constraint({"x": 1, "y": 1}, max=10), "order": op.Constraint({"x": 1}, least)}
    model = op.Model.build({"x": op.Variable(), "y": op.Variable()}, rows)
    goals = {
        name: op.Goal({name: 1}, "max", aspirations.get(name, op.Target(8, 4)), priority=place)
        for place, name in enumerate("xy", 1)
    }
    return SolverSession(model, goals, op.Solver(time_limit=time_limit))


def test_a_goal_program_may_replace_aspirations_and_priorities():
    shop = session()
    assert shop.goal_program("lexicographic", "none").solve(efficient=True).plan == {"x": 8, "y": 2}
    turned = shop.goal_program("lexicographic", "none", {"y": None}, priorities={"x": 3})
    assert turned.solve(efficient=True).plan == {"x": 0, "y": 10}
    with pytest.raises(op.ProblemError, match="There is no goal 'z'"):
        shop.goal_program("weighted", "none", priorities={"z": 1})


def test_feasibility_takes_in_the_tolerances():
    shop = session(least=7)
    assert [notice.code for notice in shop.goal_program("weighted", "none").check_feasible()] == [
        "priority-ignored"
    ]
    with pytest.raises(op.NoPlanError, match="infeasible"):
        shop.goal_program("fuzzy", "none").check_feasible()


def test_validation_needs_no_plan():
    session(least=11).goal_program("fuzzy", "none").validate()
    with pytest.raises(op.ProblemError, match="needs a tolerance"):
        session(y=op.Target(8)).goal_program("fuzzy", "none").validate()


@pytest.mark.parametrize(("method", "number", "achievement"), [("lexicographic", 2, 1.5), ("fuzzy", 1, 0.5)])
def test_the_last_stage_has_the_achievement_as_its_optimum(method, number, achievement):
    shop = session()
    last = shop.goal_program(method, "none").last_stage()
    assert (last.number, last.proved, last.maximize) == (number, True, method == "fuzzy")
    sign = -1 if last.maximize else 1
    assert sign * shop.solver.minimize(last.program, last.objective * sign).bound == pytest.approx(
        achievement
    )


def test_an_error_from_the_payoff_table_is_explained():
    shop = session(least=11)
    with pytest.raises(op.NoPlanError) as raised:
        shop.payoff_table.best("x")
    assert {limit.name for limit in shop.explain(raised.value).conflict} == {"room", "order", "y"}


def test_the_margin_grows_with_the_value():
    assert 0 < session().margin("x", 0.0) < session().margin("x", -1e9) < 0.1


def test_a_moved_deadline_stands_until_the_next_outermost_timing():
    shop = session(time_limit=1000)
    assert shop.remaining() == math.inf
    with shop.timed():
        shop.limit_time(0)
        with shop.timed():
            assert shop.remaining() <= 0
    with shop.timed():
        assert shop.remaining() > 900
