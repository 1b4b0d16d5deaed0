"""Coefficients of up to 1e14 beside ones near 1, against listing every plan in exact arithmetic."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import optimize as op
from optimize.model import first_violation, tightened

KINDS = ("switches", "several", "equalities", "goal")


def generated(seed, kind, size):
    """Small whole-number variables. Each row has terms near 1, and one or two of about `size`."""
    rng = np.random.default_rng(seed)
    names = [f"x{j}" for j in range(rng.integers(3, 6))]
    tops = {name: int(rng.choice([1, 1, 1, 1, 3])) for name in names}
    gain, rows = {name: float(rng.integers(-1, 9)) for name in names}, {}
    for i in range(rng.integers(1, 4)):
        huge = {"several": 2, "goal": 0}.get(kind, 1)
        terms = {name: round(rng.uniform(1, 50), 3) for name in names[huge:] if rng.random() < 0.7}
        signs = rng.choice([-1, 1], huge).tolist()
        terms |= {name: sign * size for name, sign in zip(names, signs, strict=False)}
        most = size * (1 in signs) + float(rng.choice([0, 0, rng.integers(60)]))
        if kind == "equalities" and not i:
            terms = {name: float(round(value)) for name, value in terms.items()}
            most = sum(value * int(rng.integers(2)) for value in terms.values())
        rows[f"r{i}"] = op.Constraint(terms, most if kind == "equalities" and not i else None, most)
    if kind == "goal":
        gain["x0"] = size * float(rng.choice([-1, 1]))
    return tops, rows, gain


def listed(tops, rows, gain):
    def total(terms, plan):
        return sum(Fraction(value) * plan[name] for name, value in terms.items())

    plans = (
        dict(zip(tops, point, strict=True)) for point in product(*(range(top + 1) for top in tops.values()))
    )
    return max(
        (
            total(gain, plan)
            for plan in plans
            if all(
                (-np.inf if row.min is None else row.min) <= total(row.expr, plan) <= row.max
                for row in rows.values()
            )
        ),
        default=None,
    )


def solved(tops, rows, gain):
    variables = {name: op.Variable(0, top, "integer") for name, top in tops.items()}
    return op.Problem(op.Model.build(variables, rows), {"gain": op.Goal(gain, "max")}).solve()


@pytest.mark.parametrize("size", [1e3, 1e7, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14])
@pytest.mark.parametrize("kind", KINDS)
def test_the_optimum_is_the_true_one_at_every_magnitude(kind, size):
    for seed in range(12):
        problem = generated(seed, kind, size)
        best, solution = listed(*problem), solved(*problem)
        assert solution.status == ("infeasible" if best is None else "optimal"), seed
        assert best is None or solution.goals["gain"].value == best, seed


@pytest.mark.parametrize("size", [1e5, 1e9, 1e12, 1e14])
@pytest.mark.parametrize("bounded", ["by bounds", "by a row"])
def test_plants_that_must_open_to_make_anything(size, bounded):
    """Each makes up to its capacity if it is open, so each set of open plants has a best plan by hand."""
    for seed in range(5):
        rng = np.random.default_rng(seed)
        margin, fixed, capacity = rng.uniform(1, 9, 4), rng.uniform(20, 200, 4), rng.uniform(10, 50, 4)
        variables, rows, profit = {}, {"two": op.Constraint({f"open{k}": 1 for k in range(4)}, None, 2)}, {}
        for k in range(4):
            variables[f"make{k}"] = op.Variable(0, capacity[k] if bounded == "by bounds" else None)
            variables[f"open{k}"] = op.Variable(type="binary")
            rows[f"if{k}"] = op.Constraint({f"make{k}": -1, f"open{k}": size}, 0)
            rows[f"room{k}"] = op.Constraint({f"make{k}": 3}, None, 3 * capacity[k])
            profit |= {f"make{k}": margin[k], f"open{k}": -fixed[k]}
        solution = op.Problem(op.Model.build(variables, rows), {"profit": op.Goal(profit, "max")}).solve()
        best = np.sort(np.maximum(margin * capacity - fixed, 0))[-2:].sum()
        assert (solution.status, solution.goals["profit"].value) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("kind", ["switches", "several"])
def test_tightening_admits_the_same_plans(kind):
    changed = 0
    for seed in range(60):
        tops, rows, _ = generated(seed, kind, 1e12)
        model = op.Model.build({name: op.Variable(0, top, "integer") for name, top in tops.items()}, rows)
        tight = tightened(model)
        changed += np.abs(tight.value).max() < 1e4
        for plan in map(np.array, product(*(np.arange(top + 1.0) for top in tops.values()))):
            assert first_violation(tight, plan) == first_violation(model, plan), seed
    assert changed


@pytest.mark.parametrize("size", [1e5, 1e6, 1e9, 1e12])
def test_a_limit_that_is_just_reached_survives_the_rounding_of_a_large_sum(size):
    rows = {"if": op.Constraint({"x": size, "y": 2.1, "z": 1.1}, None, 1.1 + size)}
    assert solved(dict.fromkeys("xyz", 1), rows, {"x": 50, "y": 2, "z": 7}).goals["gain"].value == 57


def test_a_huge_coefficient_in_a_goal_hides_no_plan():
    model = op.Model.build(
        {name: op.Variable(type="binary") for name in "xyz"},
        {"room": op.Constraint({"x": 9, "y": 8, "z": 8}, None, 16)},
    )
    goals = {
        "near": op.Goal({"x": -1e14, "y": 17, "z": 39}, "exact", op.Target(31)),
        "much": op.Goal({"x": 1, "y": 9, "z": 4}, "max", op.Target(100)),
    }
    assert op.Problem(model, goals).solve().achievement == pytest.approx([8 + 96])
