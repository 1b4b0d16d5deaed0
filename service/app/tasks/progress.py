"""One figure for a whole job, from the shares of its phases."""

from __future__ import annotations

from service.worker import Progress

_LAST_PHASE = 0.95


class Meter:
    """Gives each expected phase an equal part. Room is always left for one more, so it never reaches 1."""

    def __init__(self, phases: int, progress: Progress) -> None:
        self._phases, self._progress = phases, progress
        self._doing, self._start, self._width, self._reached = "", 0.0, 0.0, 0.0

    def __call__(self, doing: str, share: float) -> None:
        if doing != self._doing:
            self._doing, self._start = doing, self._start + self._width
            self._width = max(0.0, 0.99 - self._start) * _LAST_PHASE / max(1, self._phases)
            self._phases -= 1
        self._reached = max(self._reached, self._start + self._width * min(1.0, share))
        self._progress(doing, self._reached)
