"""What one person's choices have shown, for the figures that are about that person and for draws."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from elicit.bayes import Floats
from elicit.choices import LearnerSummary


@dataclass(frozen=True, eq=False)
class Chooser:
    """One person after their choices. `learn` makes these, and a study's `Posteriors` keeps them."""

    posterior: dict[str, Floats]
    """By goal with stances on the utility scale."""
    stance_weights: dict[str, Floats]
    """By the same goals: the goal's expected weight under each stance, up to a factor."""
    shares: dict[str, float]
    """Their mean share of the importance, by goal."""
    summary: LearnerSummary
    learned: tuple[str, ...]
    """The goals of `summary`, in its order. The shares of any others are fixed."""
    stance_of: Mapping[str, int]
    """For each goal whose stance was learned, the place in `learned` of a goal that has that stance."""

    def draw(
        self, stances: Mapping[str, NDArray[np.int64]], count: int, rng: np.random.Generator
    ) -> tuple[Floats, NDArray[np.int16]]:
        """`count` rows of `shares`, and of the `learned` goals' shifts, given `stances[goal][row]` in each.

        A goal that is not in `stances` may have any stance.
        """
        given = {self.stance_of[name]: row for name, row in stances.items() if name in self.stance_of}
        rows = np.tile([*self.shares.values()], (count, 1))
        learned = np.array([name in self.learned for name in self.shares])
        together = sum(self.shares[name] for name in self.learned)
        weights, shifts = self.summary.draw(given, count, rng)
        rows[:, learned] = together * weights
        return rows, shifts
