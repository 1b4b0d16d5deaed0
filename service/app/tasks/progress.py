"""One figure for a whole job, from the shares of its phases."""

from __future__ import annotations

from dataclasses import replace

from aspira.results import ProgressMonitor, SolveProgress

_CEILING = 0.99
"""Only a job that is done stands at 1."""
_EXPECTED_SHARE = 0.95
"""Of what is left, the part for the phases that are expected. The rest is for one that is not."""
_SEARCH = (
    "Finding the goals' ranges",
    "Finding the best for",
    "Finding the fairest plan",
    "Finding the plan",
    "Breaking ties",
    "Testing efficiency",
)
"""Phases that begin so count as one, since a study may need any of them or not."""


class OverallProgress:
    """A monitor that gives each expected phase an equal part of the `share`, which never goes back."""

    def __init__(self, phases: int, monitor: ProgressMonitor) -> None:
        self._phases, self._monitor = phases, monitor
        self._phase, self._start, self._width, self._reached = "", 0.0, 0.0, 0.0

    def __call__(self, state: SolveProgress) -> None:
        phase, share = state.phase, min(1.0, state.share)
        for number, opening in enumerate(_SEARCH):
            if state.phase.startswith(opening):
                phase, share = _SEARCH[0], (number + share) / len(_SEARCH)
        if phase != self._phase:
            self._phase, self._start = phase, self._start + self._width
            self._width = max(0.0, _CEILING - self._start) * _EXPECTED_SHARE / max(1, self._phases)
            self._phases -= 1
        self._reached = max(self._reached, self._start + self._width * share)
        self._monitor(replace(state, share=self._reached))
