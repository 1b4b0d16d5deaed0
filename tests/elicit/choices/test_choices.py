"""The particles against a grid that holds every stance, weight and slope of a small case."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from elicit import BeliefError
from elicit.choices import Learner, LearnerSummary, expected_regret, next_pair, settled
from elicit.choices.learner import CONCENTRATION
from elicit.choices.model import LAPSE, SLOPE_MEDIAN, SLOPE_SPREAD

STANCES = [np.array([0.5, 0.3, 0.2]), np.array([0.1, 0.6, 0.3])]
LEVELS = np.array([0.5, 0.75, 1.0])


def deviations(reach):
    return np.maximum(LEVELS - np.asarray(reach)[..., None], 0)


def frontier(count):
    angles = np.linspace(0, np.pi / 2, count)
    return deviations(np.column_stack([np.cos(angles), np.sin(angles)]))


class Grid:
    """Its axes are the two goals' stances, the first goal's share of the weight, and the slope."""

    def __init__(self, stated=None):
        self.share, z = (np.arange(400)[:, None] + 0.5) / 400, np.linspace(-5, 5, 121)
        self.slope = SLOPE_MEDIAN * np.exp(SLOPE_SPREAD * z)
        a, b = (1, 1) if stated is None else 2 * CONCENTRATION * np.array(stated)
        smooth = self.share ** (a - 1) * (1 - self.share) ** (b - 1) * np.exp(-(z**2) / 2)
        self.mass = np.outer(*STANCES)[..., None, None] * smooth / smooth.sum()

    def loss(self, plan):
        return plan[0][:, None, None, None] * self.share + plan[1][:, None, None] * (1 - self.share)

    def first(self, one, other):
        odds = np.clip(self.slope * (self.loss(other) - self.loss(one)), -500, 500)
        return LAPSE / 2 + (1 - LAPSE) / (1 + np.exp(-odds))

    def update(self, one, other, pick):
        first = self.first(one, other)
        self.mass = self.mass * {0: first, 1: 1 - first, "equal": first * (1 - first)}[pick]
        self.mass /= self.mass.sum()

    def stances(self):
        return [self.mass.sum(axis=(1, 2, 3)), self.mass.sum(axis=(0, 2, 3))]


def taught(count, seed, stated=None, slips=0.15):
    """A simulated person who sometimes answers at random, and sometimes says "equal"."""
    rng, pool = np.random.default_rng(seed), frontier(30)
    losses = pool[:, [0, 1], rng.integers(3, size=2)] @ rng.dirichlet([2, 2])
    learner, grid = Learner.start(STANCES, stated, seed=seed), Grid(stated)
    for _ in range(count):
        i, j = rng.choice(len(pool), 2, replace=False)
        pick = [0, 1, "equal"][rng.integers(3) if rng.random() < slips else int(losses[j] < losses[i])]
        learner = learner.updated(pool[i], pool[j], pick)
        grid.update(pool[i], pool[j], pick)
    return learner, grid


@pytest.mark.parametrize(("count", "seed", "stated"), [*product([3, 12, 50], range(3), [None, (0.7, 0.3)])])
def test_the_posterior_is_the_grid_s(count, seed, stated):
    (learner, grid), pool = taught(count, seed, stated), frontier(12)
    assert np.array(learner.stances) == pytest.approx(np.array(grid.stances()), abs=0.04)
    assert learner.weights[0] == pytest.approx((grid.mass * grid.share).sum(), abs=0.015)
    weighted = (grid.mass * grid.share).sum(axis=(1, 2, 3))
    assert learner.weighted_stances[0] == pytest.approx(weighted, abs=0.025)
    assert learner.chance(pool[4], pool[7]) == pytest.approx(
        (grid.mass * grid.first(pool[4], pool[7])).sum(), abs=0.03
    )
    mass, losses = grid.mass.sum(axis=3, keepdims=True), np.array([grid.loss(plan) for plan in pool])
    regret = (mass * (losses - losses.min(axis=0))).sum(axis=(1, 2, 3, 4)).min()
    assert expected_regret(learner, pool) == pytest.approx(regret, rel=0.2, abs=2e-4)


@pytest.mark.parametrize("slips", [0, 1])
def test_fifty_answers_leave_the_particles_varied(slips):
    learner, _ = taught(50, 5, slips=slips)
    count = len(learner.particles)
    assert len(np.unique(learner.particles.logs, axis=1).T) > 0.6 * count
    assert 1 / (learner.mass @ learner.mass) > 0.5 * count


def test_someone_who_changes_their_mind_is_followed():
    low, high = frontier(2)
    learner = Learner.start(STANCES)
    for pick in [0] * 10 + [1] * 40:
        learner = learner.updated(low, high, pick)
    assert learner.chance(high, low) > 0.7


def test_a_stance_that_was_ruled_out_stays_out():
    learner, pool = Learner.start([np.array([1.0, 0, 0]), STANCES[1]]), frontier(8)
    for _ in range(10):
        learner = learner.updated(pool[0], pool[4], 0)
    assert learner.stances[0].tolist() == [1, 0, 0]


def test_no_pair_comes_twice_and_the_next_one_owes_nothing_to_chance():
    learner, pool, shown = Learner.start(STANCES), frontier(5), set()
    while pair := next_pair(learner, pool, shown):
        assert pair == next_pair(Learner.start(STANCES), pool, shown)
        assert frozenset(pair) not in shown
        shown.add(frozenset(pair))
    assert 5 <= len(shown) <= len([*combinations(pool, 2)])


def test_asking_settles_on_a_steady_person_s_best_plan():
    learner, pool, shown = Learner.start(STANCES), frontier(15), set()
    losses = pool[:, :, 2] @ [0.7, 0.3]
    while not settled(learner, pool):
        i, j = next_pair(learner, pool, shown)
        shown.add(frozenset((i, j)))
        learner = learner.updated(pool[i], pool[j], int(losses[j] < losses[i]))
    chosen = (pool * learner.weighted_stances).sum(axis=(1, 2)).argmin()
    assert len(shown) < 30
    assert losses[chosen] - losses.min() < 0.005


@pytest.mark.parametrize(
    "act",
    [
        lambda: Learner.start([np.array([0.5, 0.2])]),
        lambda: Learner.start(STANCES, np.array([1.0])),
        lambda: Learner.start(STANCES).updated(*frontier(2), 2),
        lambda: Learner.start(STANCES).updated(np.zeros(3), np.zeros(3), 0),
        lambda: Learner.start(STANCES).updated(*frontier(2) * np.nan, 0),
    ],
)
def test_bad_input_is_refused(act):
    with pytest.raises(BeliefError):
        act()


@pytest.mark.parametrize(("count", "seed"), [(2, 0), (12, 1), (40, 2)])
def test_goals_that_share_a_stance_have_the_grid_s_diagonal(count, seed):
    rng, pool, grid = np.random.default_rng(seed), frontier(30), Grid()
    grid.mass = grid.mass.sum(axis=1, keepdims=True) * np.eye(3)[..., None, None]
    learner = Learner.start([STANCES[0]] * 2, seed=seed, sets=["economy"] * 2)
    for _ in range(count):
        one, other = pool[rng.choice(len(pool), 2, replace=False)]
        pick = int(other[:, 1] @ [0.6, 0.4] < one[:, 1] @ [0.6, 0.4])
        learner = learner.updated(one, other, pick)
        grid.update(one, other, pick)
    assert np.array_equal(*learner.particles.stances)
    assert np.array(learner.stances) == pytest.approx(np.array(grid.stances()), abs=0.03)
    for g, share in enumerate([grid.share, 1 - grid.share]):
        weighted = (grid.mass * share).sum(axis=(1, 2, 3))
        assert learner.weighted_stances[g] == pytest.approx(weighted, abs=0.02)


@pytest.mark.parametrize(("sets", "says"), [(["one"], "1 for 2 goals"), (["one", "one"], "not their probab")])
def test_sets_that_do_not_fit_the_stances_are_refused(sets, says):
    with pytest.raises(BeliefError, match=says):
        Learner.start(STANCES, sets=sets)


def tied():
    """After a tie between the two extreme plans, a higher level on one goal goes with less weight on it."""
    return Learner.start(STANCES).updated(*frontier(2), "equal").updated(*frontier(2), "equal")


@pytest.mark.parametrize("given", [{}, {0: 0}, {0: 2}, {1: 0}, {0: 0, 1: 2}, {0: 2, 1: 1}])
def test_weights_drawn_for_given_stances_are_those_of_the_particles_that_hold_them(given):
    learner, rng = tied(), np.random.default_rng(0)
    # Rows with other stances lie between them, and must not leak in.
    rows = {g: np.tile([u, (u + 1) % 3], 5000) for g, u in given.items()}
    drawn = LearnerSummary.of(learner, 6000).draw(rows, 10_000, rng)[0]
    mass = learner.mass.copy()
    for g, u in given.items():
        mass *= learner.particles.stances[g] == u
    shares = learner.particles.weights[0]
    assert drawn.sum(axis=1) == pytest.approx(1)
    for at in (0.3, 0.4, 0.5, 0.6, 0.7):
        assert np.mean(drawn[::2, 0] < at) == pytest.approx(np.average(shares < at, weights=mass), abs=0.04)


def test_stances_that_no_sampled_person_holds_still_move_the_weights():
    learner = tied()
    whole = LearnerSummary.of(learner, 6000)
    kept = whole.sampled_stances[:, 0] != 2
    part = replace(
        whole,
        sampled_shifts=whole.sampled_shifts[kept],
        sampled_weights=whole.sampled_weights[kept],
        sampled_stances=whole.sampled_stances[kept],
    )
    drawn = part.draw({0: np.full(5000, 2)}, 5000, np.random.default_rng(0))[0]
    truth = whole.sampled_weights[~kept, 0].mean()
    assert abs(part.sampled_weights[:, 0].mean() - truth) > 0.08
    assert drawn[:, 0].mean() == pytest.approx(truth, abs=0.025)
