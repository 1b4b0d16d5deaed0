"""The weighted method, for decision makers who were learned from their choices. No study names it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from optimize.goals import ExpectedLoss, Goal
from optimize.methods.base import Stage
from optimize.methods.weighted import Weighted


@dataclass(frozen=True)
class Sampled(Weighted):
    """Minimise their expected `loss`. Without one, it is the loss of one of them, with their mean balance."""

    largest: float = 0.0
    loss: ExpectedLoss | None = None

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        return [Stage(dict.fromkeys(goals, 1.0), self.largest, loss=self.loss)]
