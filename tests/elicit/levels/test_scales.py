import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicit.levels import credible_set, percent_levels, range_levels, range_single, utility_single
from tests.elicit.worlds import quick


def test_scales_over_draws():
    score = np.array([[0.2, 0.3], [1.5, 0.0]])
    assert percent_levels(score) == pytest.approx(np.array([[20, 30], [150, 0]]))
    levels, capped = range_levels(score, 50, 10)
    assert levels == pytest.approx(np.array([[42, 38], [10, 50]]))
    assert capped.tolist() == [[False, False], [True, False]]
    single, capped = range_single(score, 50, 10)
    assert (single.tolist(), capped.tolist()) == ([30, 10], [False, True])
    assert utility_single([[0.25, 0.75], [1, 0]], [90, 30]).tolist() == [45, 90]


def test_rounding_neither_caps_nor_widens():
    assert not range_single([1 + 2e-16, 0], 0, 1)[1]
    assert credible_set([[0.6, 0.3, 0.1], [0.1, 0.1, 0.8]], 0.9).tolist() == [[True, True, False], [True] * 3]


@quick
@given(st.lists(st.integers(0, 6), min_size=1, max_size=7).filter(any), st.integers(1, 10))
def test_credible_set_agrees_with_exact_arithmetic(counts, tenths):
    total = sum(counts)
    expected = [10 * sum(other for other in counts if other > n) < tenths * total for n in counts]
    assert credible_set(np.divide(counts, total), tenths / 10).tolist() == expected
