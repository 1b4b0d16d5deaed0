"""Problems without a plan: the conflict is one and is minimal, and the relaxation mends it at least cost."""

import pytest

import optimize as op
from tests.optimize.cases import for_random_cases, terms
from tests.optimize.direct import Sheet
from tests.optimize.oracle import Case


def draw_limits(rng):
    """(kind, name, side) -> (coefs, bound). The tolerances are those of fuzzy goals."""
    limits = {}
    for j in range(3):
        unit = tuple(int(k == j) for k in range(3))
        limits["bound", f"x{j}", "min"] = unit, rng.randint(0, 1)
        limits["bound", f"x{j}", "max"] = unit, rng.randint(2, 6)
    for kind, count in (("constraint", rng.randint(2, 5)), ("tolerance", 2)):
        for i in range(count):
            coefs = (rng.randint(1, 4), rng.randint(-3, 4), rng.randint(-3, 4))
            limits[kind, f"{kind[0]}{i}", rng.choice(["min", "max"])] = coefs, rng.randint(1, 20)
    return limits


def sheet_of(limits, integers, *, elastic=False):
    sheet, prices = Sheet(Case([(-500, 500)] * 3, [], []), integers), []
    for (_, _, side), (coefs, bound) in limits.items():
        give = sheet.new(0, 1e4 if elastic and bound else 0)
        prices.append(give * (1 / (bound or 1)))
        sheet.add(sheet.dot(coefs) + give >= bound if side == "min" else sheet.dot(coefs) - give <= bound)
    return sheet.minimise(sheet.total(prices))


def solve(limits, integers, solver):
    variables = {
        f"x{j}": op.Variable(
            *(limits["bound", f"x{j}", side][1] for side in ("min", "max")),
            "integer" if j in integers else "continuous",
        )
        for j in range(3)
    }
    rows, goals = {}, {}
    for (kind, name, side), (coefs, bound) in limits.items():
        if kind == "constraint":
            rows[name] = op.Constraint(terms(coefs), **{side: bound})
        elif kind == "tolerance":
            sense, target = ("max", bound + 2) if side == "min" else ("min", bound - 2)
            goals[name] = op.Goal(terms(coefs), sense, op.Target(target, 2))
    return op.Problem(op.Model.build(variables, rows), goals, solver=solver).solve("fuzzy")


def check_conflict(rng, solver):
    limits, integers = draw_limits(rng), rng.choice([(), (0,), (0, 1, 2)])
    solution = solve(limits, integers, solver)
    assert solution.status == ("optimal" if sheet_of(limits, integers) else "infeasible")
    if solution.plan:
        return
    assert "conflict-unproved" not in [notice.code for notice in solution.warnings]
    keys = [(limit.kind, limit.name, limit.side) for limit in solution.conflict]
    # A goal has one tolerance here, so its name is enough.
    keys = [key for key in limits if key in keys or (key[0], key[1], "both") in keys]
    assert len(keys) == len(solution.conflict)
    assert not sheet_of({key: limits[key] for key in keys}, integers)
    for dropped in keys:
        assert sheet_of({key: limits[key] for key in keys if key != dropped}, integers)

    mended, cost = dict(limits), 0.0
    for move in solution.relaxation:
        coefs, bound = limits[key := (move.kind, move.name, move.side)]
        assert move.to == pytest.approx(bound + (move.by if move.side == "max" else -move.by))
        mended[key], cost = (coefs, move.to), cost + move.by / bound
    assert sheet_of(mended, integers)
    assert cost == pytest.approx(sheet_of(limits, integers, elastic=True)[0], abs=1e-6)


def test_conflicts_are_minimal_and_relaxations_least(solver):
    for_random_cases(solver, 24, lambda rng: check_conflict(rng, solver))


def test_whole_numbers_alone_can_make_a_conflict(solver):
    model = op.Model.build({"x": op.Variable(type="integer")}, {"odd": op.Constraint({"x": 2}, 3, 3)})
    solution = op.Problem(model, {"g": op.Goal({"x": 1}, "max", op.Target(1))}, solver=solver).solve()
    assert [limit.name for limit in solution.conflict] == ["odd"]
    assert [move.by for move in solution.relaxation] == [1]


@pytest.mark.parametrize("kind", ["continuous", "integer"])
class TestUnbounded:
    def problem(self, solver, kind, aspiration, rows=None):
        variables = {"x": op.Variable(None, None, kind), "y": op.Variable(0, 4, kind), "z": op.Variable()}
        goals = {"open": op.Goal({"x": 1}, "max", aspiration), "shut": op.Goal({"y": 1}, "max", op.Target(3))}
        if rows:
            goals["cost"] = op.Goal({"z": 1}, "min", op.Target(0), weight=2)
        return op.Problem(op.Model.build(variables, rows), goals, solver=solver)

    @pytest.mark.parametrize(
        ("aspiration", "method"), [(None, "weighted"), (op.Target(5), "conic"), (op.Target(5), "reference")]
    )
    def test_the_goal_is_named(self, solver, kind, aspiration, method):
        solution = self.problem(solver, kind, aspiration).solve(method)
        assert (solution.status, solution.unbounded) == ("unbounded", ("open",))

    def test_a_target_gives_a_plan_that_is_not_efficient(self, solver, kind):
        solution = self.problem(solver, kind, op.Target(5)).solve()
        assert (solution.status, solution.achievement, solution.efficient) == ("optimal", (0,), False)
        assert solution.plan["y"] == 4
        assert "'open' can improve without end" in solution.warnings[-1].message

    def test_an_endless_trade_off_has_efficient_plans(self, solver, kind):
        rows = {"pay": op.Constraint({"z": 1, "x": -1}, 0)}
        solution = self.problem(solver, kind, op.Target(5), rows).solve()
        assert (solution.achievement, solution.efficient) == ((5,), True)

    def test_each_level_keeps_its_own_tolerance(self, solver, kind):
        levels = op.Levels([op.Target(10, 1), op.Target(100, 50)])
        solution = self.problem(solver, kind, levels, {"pay": op.Constraint({"z": 1, "x": -1}, 0)}).solve()
        assert (solution.achievement, solution.goals["open"].aspiration) == ((2,), 100)
