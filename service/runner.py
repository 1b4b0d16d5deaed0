"""Runs the library for a request: off the event loop, a few at a time, and for a limited time."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from anyio import CapacityLimiter, to_thread

from aspira import Study
from service.settings import Settings

T = TypeVar("T")


class Runner:
    def __init__(self, settings: Settings) -> None:
        self._seconds = settings.max_solve_seconds
        # Threads of their own, so that waiting solves never use up those that serve other routes.
        self._slots = CapacityLimiter(settings.concurrent_solves)

    async def run(self, read: Callable[[], Study], work: Callable[[Study], T]) -> T:
        """Read a study and work on it. Reading is included because a large study takes seconds to parse."""
        return await to_thread.run_sync(lambda: work(self._capped(read())), limiter=self._slots)

    def _capped(self, study: Study) -> Study:
        asked = study.solver.time_limit
        if asked is not None and asked <= self._seconds:
            return study
        return study.revised(
            solver={**study.solver.model_dump(exclude_unset=True), "time_limit": self._seconds}
        )
