"""Random small integer programs, their translation for the optimiser, and the comparison with the oracle."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import optimize as op
from optimize.methods import METHODS, Method
from optimize.methods.fuzzy import MembershipMethod
from tests.optimize.oracle import WRITTEN_OUT, Aim, Case, Oracle


def has_shared_prices(name):
    """Whether a method prices deviations in one of the two usual ways, which the oracle knows."""
    return METHODS[name].curves_for in (Method.curves_for, MembershipMethod.curves_for)


CHECKED = [name for name in METHODS if name in WRITTEN_OUT or has_shared_prices(name)]
"""The registered methods that the oracle can check. `methods/test_registry.py` fails for any other."""
CRISP = [name for name in CHECKED if not METHODS[name].uses_memberships]
"""Those that need no tolerances."""


def draw_aim(rng, boxes, method):
    traits = METHODS[method]
    fuzzy = traits.uses_memberships
    kinds = ["none"] * (not fuzzy) + ["levels", "levels", "interval"]
    kinds += ["preference"] * has_shared_prices(method) + ["expected"]
    kind = rng.choice([kind for kind in kinds if kind not in traits.refuses])
    sense = rng.choice(["max", "min"] + ["exact"] * (kind != "none"))
    aim = Aim(
        tuple(rng.randint(-4, 6) for _ in boxes), sense, kind, (), rng.randint(1, 5), rng.randint(-3, 3)
    )
    aim.priority = rng.choice([None, 1, 2, 3])
    middle = aim.value([rng.randint(*box) for box in boxes])
    count = {"none": 0, "interval": 2, "preference": rng.randint(2, 5)}.get(kind, rng.randint(1, 3))
    aim.data = tuple(sorted(middle + x for x in rng.sample(range(-12, 13), count)))
    if kind == "preference":
        aim.data = tuple((x, Fraction(rng.randint(0, 8), 8)) for x in aim.data)
        return aim
    if kind == "expected":
        shares = [rng.randint(1, 4) for _ in aim.data]
        aim.data = tuple((x, Fraction(s, sum(shares))) for x, s in zip(aim.data, shares, strict=True))
    if rng.randint(0, 1) and not traits.needs_positive_weights:
        other = aim.weight if fuzzy else rng.randint(0, aim.weight if method == "reference" else 5)
        aim.weight = (other, aim.weight) if sense == "min" else (aim.weight, other)
    if fuzzy or (kind == "levels" and rng.randint(0, 2) == 0):
        widths = [rng.randint(1, 12) for _ in aim.data]
        aim.tolerances = tuple((t, t if method == "reference" else rng.randint(1, 12)) for t in widths)
        if method == "conic":
            aim.tolerances = tuple((t, t) for t in widths)
        if kind == "interval":
            aim.tolerances = aim.tolerances[:1] * 3
    if kind == "interval" and sense != "exact":
        aim.alpha = rng.choice([None, 0, 1, 7])
    return aim


def draw_case(rng, method):
    boxes = [(low := rng.randint(-2, 1), low + rng.randint(1, 4)) for _ in range(rng.randint(2, 3))]
    inside = [rng.randint(*box) for box in boxes]
    rows = []
    for _ in range(rng.randint(0, 3)):
        coefs = tuple(rng.randint(-3, 5) for _ in boxes)
        value = sum(c * x for c, x in zip(coefs, inside, strict=True))
        low, high = value - rng.randint(0, 4), value + rng.randint(0, 4)
        rows.append((coefs, *rng.choice([(low, None), (None, high), (low, high)])))
    options = {
        "extended": {"lambda": Fraction(rng.randint(0, 4), 4)},
        "reference": {"stages": rng.choice([2, 4])},
    }.get(method, {})
    aims = [draw_aim(rng, boxes, method) for _ in range(rng.randint(1, 4))]
    return Case(boxes, rows, aims, method, options, rng.choice(["none", "none", "target", "range"]))


def resized(aim, factor=1, shift=0):
    """The same goal, measured as `factor * value + shift`."""
    paired = aim.kind in ("expected", "preference")
    return replace(
        aim,
        coefs=tuple(c * factor for c in aim.coefs),
        constant=aim.constant * factor + shift,
        data=tuple((x[0] * factor + shift, x[1]) if paired else x * factor + shift for x in aim.data),
        tolerances=tuple((under * factor, over * factor) for under, over in aim.tolerances),
    )


def terms(coefs):
    return {f"x{j}": float(c) for j, c in enumerate(coefs)}


def sides(pair):
    return op.Sides(*map(float, pair)) if isinstance(pair, tuple) else float(pair)


def aspiration(aim):
    tolerances = [*map(sides, aim.tolerances)] or [None] * len(aim.data)
    match aim.kind:
        case "levels":
            targets = [op.Target(float(x), t) for x, t in zip(aim.data, tolerances, strict=True)]
            return op.Levels(targets) if len(targets) > 1 else targets[0]
        case "interval":
            alpha = None if aim.alpha is None else float(aim.alpha)
            return op.Interval(*map(float, aim.data), alpha, tolerances[0])
        case "expected":
            return op.Expected([float(x) for x, _ in aim.data], [float(p) for _, p in aim.data])
        case "preference":
            return op.Preference([(float(x), float(y)) for x, y in aim.data])
    return None


def goals(case):
    return {
        f"g{i}": op.Goal(
            terms(aim.coefs),
            aim.sense,
            aspiration(aim),
            weight=sides(aim.weight),
            priority=aim.priority,
            constant=float(aim.constant),
        )
        for i, aim in enumerate(case.aims)
    }


def problem(case, solver=None, integers=None):
    """`integers` lists the variables that are whole; by default all are."""
    variables = {
        f"x{j}": op.Variable(low, high, "integer" if integers is None or j in integers else "continuous")
        for j, (low, high) in enumerate(case.boxes)
    }
    rows = {f"r{i}": op.Constraint(terms(coefs), low, high) for i, (coefs, low, high) in enumerate(case.rows)}
    return op.Problem(op.Model.build(variables, rows), goals(case), solver=solver)


def method(case):
    if "lambda" in case.options:
        return op.Extended(lambda_=float(case.options["lambda"]))
    return case.traits(**case.options)


def declared_stages(case):
    return method(case).with_defaults(goals(case)).stages_for(goals(case))


def stages_on_trust(case):
    return None if case.method in WRITTEN_OUT else declared_stages(case)


def solve(case, solver=None, integers=None, **options):
    return problem(case, solver, integers).solve(method(case), normalize=case.normalize, **options)


def whole(solution):
    assert all(value == round(value) for value in solution.plan.values())
    return tuple(map(round, solution.plan.values()))


def close(expected):
    return pytest.approx(expected, rel=1e-12, abs=1e-9)


def verify(case, solution, *, restored=True):
    """Hold all that a solution says against enumeration."""
    oracle = Oracle(case, stages_on_trust(case))
    best = oracle.best()
    assert solution.status == ("infeasible" if best is None else "optimal")
    if best is None:
        return
    plan = whole(solution)
    assert plan in oracle.feasible
    assert oracle.stages(plan) == best, "not optimal"
    assert list(solution.achievement) == close(oracle.reported(best))
    rivals = oracle.dominating(plan)
    assert solution.efficient is (not rivals), "wrong flag"
    assert ("not-efficient" in [notice.code for notice in solution.warnings]) == bool(rivals)
    assert not (restored and any(oracle.stages(rival) == best for rival in rivals)), "not restored"
    for i, (aim, goal) in enumerate(zip(case.aims, solution.goals.values(), strict=True)):
        value = aim.value(plan)
        assert goal.value == close(float(value))
        assert goal.aspiration - goal.under + goal.over == pytest.approx(goal.value, abs=1e-6)
        assert min(goal.under, goal.over) == 0
        if aim.kind in ("none", "levels"):
            choices = oracle.choices(i, value)
            least = min((bad, -good) for _, bad, good in choices)
            levels = [level for level, bad, good in choices if (bad, -good) == least]
            assert goal.aspiration == close(float(min(levels) if aim.sense == "min" else max(levels)))


def for_random_cases(solver, examples, check):
    """Call `check` with seeded generators; with a quarter as many on CBC, which starts a process a solve."""
    count = examples if solver.name == "highs" else max(2, examples // 4)

    @settings(max_examples=count, derandomize=True, deadline=None, database=None, phases=[Phase.generate])
    @given(st.integers(0, 2**32))
    def run(seed):
        check(Random(seed))

    run()
