"""An aspiration in words has the slopes that the paper gives it."""

import pytest

import optimize as op


@pytest.mark.parametrize(("importance", "narrowing"), [("low", 1), ("medium", 0.75), ("high", 0.5)])
@pytest.mark.parametrize(
    ("say", "below", "above"),
    [
        ("around", 1 / 4, 1 / 4),
        ("around but rather greater", 1 / 8, 1 / 4),
        ("around but rather less", 1 / 4, 1 / 8),
        ("at most", 0, 1 / 8),
        ("at least", 1 / 8, 0),
    ],
)
def test_a_wish_charges_for_a_unit_on_either_side(say, below, above, importance, narrowing):
    goal = op.Goal({"x": 1}, "exact", op.Wish(say, 10, importance, tolerance=8))
    for value, cost in ((9, below), (10, 0), (11, above)):
        solution = op.Problem(op.Model.build({"x": op.Variable(value, value)}), {"g": goal}).solve()
        assert solution.achievement == pytest.approx((cost / narrowing,))
