"""What one person's choices have shown, for the figures that are about that person and for draws."""

from __future__ import annotations

from dataclasses import dataclass

from elicit.bayes import Floats


@dataclass(frozen=True, eq=False)
class Chooser:
    posterior: dict[str, Floats]
    """By goal with stances."""
    stance_weights: dict[str, Floats]
