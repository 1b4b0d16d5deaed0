"""Draws of one goal's probabilities, whichever model they come from."""

from __future__ import annotations

from dataclasses import dataclass

from elicit.arrays import Floats


@dataclass(frozen=True, eq=False)
class Draws:
    """Each array has a row for each draw, and a column for each utility."""

    prior: Floats
    score: Floats
    posterior: Floats
    answers: dict[str, Floats]
    """Each uncertain probability by its path, such as `utilities.grow.likelihood.orders`."""

    def __len__(self) -> int:
        return len(self.prior)
