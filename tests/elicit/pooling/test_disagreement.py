"""Camps in simulated panels whose truth is known, and pools outside their views."""

import numpy as np
import pytest

from elicit.pooling import camps, outside


def chances(*first):
    return np.column_stack([first, 1 - np.array(first)])


def simulated(rng, size, mean, concentration=30):
    return rng.dirichlet([mean * concentration, (1 - mean) * concentration], size)


@pytest.mark.parametrize("size", [3, 4, 6, 10, 50])
@pytest.mark.parametrize("step", [0.01, 0.25])
def test_people_who_agree_seldom_form_camps_however_they_round(size, step):
    rng = np.random.default_rng(size)
    panels = [chances(*(simulated(rng, size, 0.5, 15)[:, 0] / step).round() * step) for _ in range(60)]
    assert sum(bool(camps(rows)) for rows in panels) <= 2


@pytest.mark.parametrize("size", [0, 1, 2, 3, 4, 5, 8, 21, 500])
def test_an_even_spread_and_unanimity_are_no_camps(size):
    assert camps(chances(*np.linspace(0, 1, size))) == []
    assert camps(chances(*[0.3] * size)) == []


@pytest.mark.parametrize(("many", "few"), [(2, 2), (3, 2), (10, 10), (15, 5)])
def test_true_camps_are_found_with_their_own_people(many, few):
    rng = np.random.default_rng(0)
    panels = [np.vstack([simulated(rng, many, 0.1), simulated(rng, few, 0.9)]) for _ in range(50)]
    truth = [list(range(many)), list(range(many, many + few))]
    assert sum(camps(rows) == truth for rows in panels) >= 46


def test_three_camps_come_largest_first_and_a_stray_is_in_none():
    corners = np.full((3, 3), 0.05) + 0.85 * np.eye(3)
    rows = np.vstack([corners[[0] * 3 + [1] * 5 + [2] * 4], np.full(3, 1 / 3)])
    assert camps(rows) == [[3, 4, 5, 6, 7], [8, 9, 10, 11], [0, 1, 2]]


def test_one_dissenter_is_no_camp_and_nor_is_a_small_difference():
    assert camps(chances(*[0.9] * 9, 0.1)) == []
    assert camps(chances(*[0.4, 0.6] * 10)) == []
    assert len(camps(chances(*[0.35, 0.65] * 10))) == 2


def test_outside_gives_the_column_that_is_furthest_out():
    rows = np.array([[0.6, 0.3, 0.1], [0.4, 0.4, 0.2]])
    assert outside(np.array([0.5, 0.35, 0.15]), rows) is None
    assert outside(np.array([0.63, 0.27, 0.1]), rows) is None
    assert outside(np.array([0.3, 0.3, 0.4]), rows) == 2
    assert outside(np.array([0.2, 0.5, 0.3]), rows) == 0
