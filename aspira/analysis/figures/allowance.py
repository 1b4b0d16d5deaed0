"""How long a plan waits for figures that only explain it."""

from __future__ import annotations

from dataclasses import dataclass

from optimize.solve import SolverSession

_SHARE = 0.2
"""Of a time limit's remainder."""


@dataclass(frozen=True)
class Allowance:
    """For the goals' ranges, and again for looser limits."""

    work: float
    """As a solver counts it, about a million to the second, so that the same study gives the same result."""
    seconds: float
    """In case one search is far longer than expected."""
    waits: bool
    """Whether to begin even if a single solve is likely to use up the work."""

    def slow(self, work: float) -> bool:
        return work > self.work and not self.waits

    def seconds_of(self, session: SolverSession) -> float:
        return min(self.seconds, _SHARE * session.remaining())


BRIEF = Allowance(500_000, 5.0, waits=False)
THOROUGH = Allowance(3_000_000, 30.0, waits=True)
"""For a report."""
