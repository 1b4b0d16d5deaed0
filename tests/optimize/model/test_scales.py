"""Numbers of very different sizes in one problem."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import optimize as op
from tests.optimize.cases import CHECKED, CRISP, draw_case, for_random_cases, resized, solve, verify

MILLI = Fraction(1, 1000)


def reweighted(aim, factor):
    weight = tuple(w * factor for w in aim.weight) if isinstance(aim.weight, tuple) else aim.weight * factor
    return replace(aim, weight=weight, alpha=aim.alpha and aim.alpha * factor)


CHANGES = {
    "coefficients": lambda aim, rng: resized(aim, rng.choice([MILLI, 1, 10**9])),
    "constants": lambda aim, rng: resized(aim, *rng.choice([(Fraction(1, 1024), 0), (1, 10**9)])),
    "weights": lambda aim, rng: reweighted(aim, rng.choice([MILLI**2, 1, 10**6])),
    "near ties": lambda aim, rng: replace(
        resized(aim, 10**6), coefs=tuple(c * 10**6 + rng.randint(-2, 2) for c in aim.coefs)
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_integer_programs_agree_with_enumeration(change, solver):
    def check(rng):
        case = draw_case(rng, rng.choice(CHECKED))
        case.aims = [CHANGES[change](aim, rng) for aim in case.aims]
        verify(case, solve(case, solver))

    for_random_cases(solver, 20, check)


@pytest.mark.parametrize("seed", [5, 349, 453])
@pytest.mark.parametrize("change", ["coefficients", "constants"])
def test_a_large_goal_leaves_no_slack_for_later_stages_to_spend(change, seed, solver):
    rng = Random(seed)
    case = draw_case(rng, "reference")
    case.aims = [CHANGES[change](aim, rng) for aim in case.aims]
    verify(case, solve(case, solver))


@pytest.mark.parametrize("target", [7e8, 2e9], ids=["met", "unmet"])
@pytest.mark.parametrize(("coefficient", "top"), [(1, 1e9), (1e9, 1)])
def test_small_goals_are_traded_by_their_weights_beside_a_large_one(coefficient, top, target, solver):
    model = op.Model.build({"x": op.Variable(0, 10), "z": op.Variable(0, top)})
    goals = {
        "up": op.Goal({"x": 1e-3}, "max", op.Target(4e-3), weight=op.Sides(3, 3)),
        "more": op.Goal({"x": 1e-3}, "max", op.Target(9e-3), weight=2),
        "large": op.Goal({"z": coefficient}, "max", op.Target(target)),
    }
    solution = op.Problem(model, goals, solver=solver).solve()
    assert solution.status == "optimal"
    assert solution.plan["x"] == pytest.approx(4, abs=1e-4 if target > 1e9 else 1e-8)


@pytest.mark.parametrize(
    ("seed", "method"), [(29, "reference"), (50, "chebyshev"), (91, "extended"), (159, "fuzzy-maxmin")]
)
def test_variables_that_run_to_billions_beside_binaries(seed, method, solver):
    case = replace(draw_case(Random(seed), method), normalize="none")
    large = replace(
        case,
        boxes=[(low * 1e9, high * 1e9) for low, high in case.boxes],
        rows=[(coefs, low and low * 1e9, high and high * 1e9) for coefs, low, high in case.rows],
        aims=[replace(resized(aim, 10**9), coefs=aim.coefs) for aim in case.aims],
    )
    large.aims = [a if a.tolerances or a.kind == "preference" else reweighted(a, 1e-9) for a in large.aims]
    solution = solve(large, solver, ())
    assert solution.status == "optimal"
    assert solution.achievement == pytest.approx(solve(case, solver, ()).achievement, abs=1e-6)


@pytest.mark.parametrize("power", [3, 8])
@pytest.mark.parametrize("seed", range(4))
def test_dust_among_a_goal_s_coefficients_changes_nothing(seed, power):
    rng, names = np.random.default_rng(seed), [f"x{j}" for j in range(100)]
    profits, sizes = rng.random((5, 100)) ** power, rng.uniform(1, 20, 100)
    profits[:, 0] = 1e-17
    room = op.Constraint(dict(zip(names, sizes, strict=True)), max=0.3 * sizes.sum())
    model = op.Model.build({name: op.Variable(0, 1) for name in names}, {"room": room})
    goals = {
        f"g{k}": op.Goal(dict(zip(names, row, strict=True)), "max", op.Target(row.sum()))
        for k, row in enumerate(profits)
    }
    # No target can be reached, so this is one fractional knapsack, which is filled greedily.
    order = np.argsort(-profits.sum(axis=0) / sizes)
    taken = np.clip((0.3 * sizes.sum() - np.cumsum(sizes[order])) / sizes[order] + 1, 0, 1)
    solution = op.Problem(model, goals).solve()
    assert (solution.status, solution.efficient) == ("optimal", True)
    assert solution.achievement == pytest.approx([profits.sum(axis=0)[order] @ (1 - taken)], rel=1e-8)
    assert op.Problem(model, goals).solve("chebyshev", normalize="range").status == "optimal"


@pytest.mark.parametrize("big", [1e6, 1e9])
def test_a_nearly_zero_binary_opens_nothing(big, solver):
    variables = {"x": op.Variable(), "open": op.Variable(type="binary")}
    model = op.Model.build(variables, {"link": op.Constraint({"x": 1, "open": -big}, None, 0)})
    goals = {
        "made": op.Goal({"x": 1}, "exact", op.Target(5)),
        "rent": op.Goal({"open": 3}, "min", op.Target(0)),
    }
    solution = op.Problem(model, goals, solver=solver).solve()
    assert (solution.status, solution.plan, solution.efficient) == ("optimal", {"x": 5, "open": 1}, True)


def test_a_tolerance_that_would_overflow_its_price_is_refused():
    problem = op.Problem(
        op.Model.build({"x": op.Variable()}), {"g": op.Goal({"x": 1}, "max", op.Target(1, 5e-324))}
    )
    with pytest.raises(op.ProblemError, match=r"goals\.g\.tolerance: .*too small"):
        problem.solve()


def test_a_gain_of_one_in_a_trillion_is_a_gain(solver):
    model = op.Model.build({"x": op.Variable(0, 3, "integer")})
    goal = op.Goal({"x": 1}, "max", op.Target(1e12 + 1), weight=op.Sides(1, 1), constant=1e12)
    assert op.Problem(model, {"g": goal}, solver=solver).solve().efficient is False


@pytest.mark.parametrize("method", CRISP)
def test_empty_rows_and_constant_goals(method, solver):
    model = op.Model.build(
        {"x": op.Variable(0, 3), "idle": op.Variable(None)}, {"r": op.Constraint({}, -1, 1)}
    )
    goals = {"fixed": op.Goal({}, "max", op.Target(5), constant=5), "x": op.Goal({"x": 1}, "max")}
    solution = op.Problem(model, goals, solver=solver).solve(method, normalize="range")
    assert (solution.status, solution.plan["x"], solution.efficient) == ("optimal", 3, True)
    assert not any(solution.achievement)
