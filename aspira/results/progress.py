"""How long work tells its caller where it stands, and whether it was stopped."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass

from aspira.results.result import Result


@dataclass(frozen=True)
class SolveProgress:
    """Where a solve stands."""

    phase: str
    """What is being done, in words that may change between releases."""
    share: float = 0.0
    """Of the phase, from 0 to 1."""
    score: float | None = None
    """The best plan's achievement, at the stage that is being solved or was solved last."""
    gap: float | None = None
    """That stage's relative gap, if a bound is known."""
    seconds: float = 0.0
    """Since the work began."""


ProgressCallback = Callable[[str, float], None]
"""Told what is being done, and what share of it is finished."""
ProgressMonitor = Callable[[SolveProgress], None]


def silent(doing: str, share: float) -> None:
    """The callback of a caller who gave none."""


def was_stopped(result: Result) -> bool:
    """Whether Ctrl-C or a request cut the work short, be it before the plan was proved or after."""
    return any(warning.code == "interrupted" for warning in result.warnings)


class ProgressTracker:
    """The `ProgressCallback` of one call of the library. It passes each step on to both kinds of callback.

    It holds the clock, and the `score` and `gap`, which so outlast the phase that found them.
    """

    def __init__(
        self, progress: ProgressCallback | None = None, monitor: ProgressMonitor | None = None
    ) -> None:
        self._progress, self._monitor, self._began = progress or silent, monitor, time.monotonic()
        self.score: float | None = None
        self.gap: float | None = None
        self._method = ""

    def begin(self, method: str) -> None:
        """The phases that follow are those of one method among several, and name it."""
        self._method, self.score, self.gap = f" ({method})", None, None

    def __call__(self, doing: str, share: float) -> None:
        doing += self._method
        self._progress(doing, share)
        if self._monitor:
            seconds = time.monotonic() - self._began
            self._monitor(SolveProgress(doing, float(share), self.score, self.gap, seconds))
