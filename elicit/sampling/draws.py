"""Draws of one goal's probabilities, whichever model they come from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from elicit.arrays import Floats

LEAST_DIVISOR = 1e-300
"""Stands in for anything smaller, so that a quotient stays finite."""
LEAST_SHARE = 1e-15
"""What a possible outcome keeps, so that 1 minus its share is not rounded to a certainty."""


@dataclass(frozen=True, eq=False)
class Draws:
    """What intervals and regret are computed from: a row for each draw, and a column for each utility."""

    prior: Floats
    score: Floats
    posterior: Floats
    answers: dict[str, Floats]
    """Each uncertain probability by its path, such as `utilities.grow.likelihood.orders`."""

    def __len__(self) -> int:
        return len(self.prior)


def prior_answers(names: Sequence[str], prior: Floats) -> dict[str, Floats]:
    """The priors by their paths. Of two, the second says nothing more than the first."""
    informative = names if len(names) > 2 else names[:1]
    return {f"utilities.{name}.prior": prior[:, u] for u, name in enumerate(informative)}
