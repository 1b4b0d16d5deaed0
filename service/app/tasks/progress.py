"""One figure for a whole job, from the shares of its phases."""

from __future__ import annotations

from aspira.results import ProgressCallback

_CEILING = 0.99
"""Only a job that is done stands at 1."""
_EXPECTED_SHARE = 0.95
"""Of what is left, the part for the phases that are expected. The rest is for one that is not."""


class OverallProgress:
    """A progress callback that gives each expected phase an equal part, and never goes back."""

    def __init__(self, phases: int, progress: ProgressCallback) -> None:
        self._phases, self._progress = phases, progress
        self._doing, self._start, self._width, self._reached = "", 0.0, 0.0, 0.0

    def __call__(self, doing: str, share: float) -> None:
        if doing != self._doing:
            self._doing, self._start = doing, self._start + self._width
            self._width = max(0.0, _CEILING - self._start) * _EXPECTED_SHARE / max(1, self._phases)
            self._phases -= 1
        self._reached = max(self._reached, self._start + self._width * min(1.0, share))
        self._progress(doing, self._reached)
