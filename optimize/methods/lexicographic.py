"""Pre-emptive goal programming (Ignizio 1976): no later gain pays for a loss on an earlier priority."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from optimize.goals import Goal
from optimize.methods.base import Method, Stage, by_priority


@dataclass(frozen=True)
class Lexicographic(Method):
    """Minimise the sum of the penalties within each priority, in order."""

    name = "lexicographic"
    summary = "serves the goals in order of priority, and never gives up an earlier for a later"
    follows_priorities = True
    expects_priorities = True

    def stages_for(self, goals: Mapping[str, Goal]) -> list[Stage]:
        return [Stage(group) for group in by_priority(goals)]
