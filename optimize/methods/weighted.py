"""Weighted goal programming (Charnes and Cooper 1961). With preference curves it is linear coordination."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from optimize.goals import Goal
from optimize.methods.base import Method, Stage


@dataclass(frozen=True)
class Weighted(Method):
    """Minimise the sum of the penalties."""

    name = "weighted"
    summary = "makes the weighted sum of the goals' misses as small as it can be"

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        return [Stage(dict.fromkeys(goals, 1.0))]
