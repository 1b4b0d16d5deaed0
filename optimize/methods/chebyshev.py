"""Minmax goal programming (Flavell 1976), which seeks a balanced plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from optimize.goals import Goal
from optimize.methods.base import Method, Stage


@dataclass(frozen=True)
class Chebyshev(Method):
    """Minimise the largest penalty."""

    name = "chebyshev"
    summary = "makes the largest weighted miss as small as it can be"

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        return [Stage(dict.fromkeys(goals, 1.0), largest=1.0)]
