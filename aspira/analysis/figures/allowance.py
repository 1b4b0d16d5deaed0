"""How long a plan waits for figures that only explain it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from optimize.solve import SolverSession

_SHARE = 0.2
"""Of a time limit's remainder."""


@dataclass(frozen=True)
class Allowance:
    """For each of these: the goals' ranges, prices, effects, and doubled weights."""

    work: float
    """As a solver counts it, about a million to the second, so that the same study gives the same result."""
    seconds: float
    """In case one search is far longer than expected."""
    waits: bool
    """Whether to begin even if a single solve is likely to use up the work."""

    def slow(self, work: float) -> bool:
        return work > self.work and not self.waits

    @contextmanager
    def timed(self, session: SolverSession) -> Iterator[None]:
        """Inside, the session has only this allowance's time."""
        deadline = session.solver.deadline
        session.limit_time(min(self.seconds, _SHARE * session.remaining()))
        try:
            yield
        finally:
            session.solver.deadline = deadline


BRIEF = Allowance(300_000, 5.0, waits=False)
THOROUGH = Allowance(3_000_000, 30.0, waits=True)
"""For a report."""
