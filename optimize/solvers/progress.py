"""What a solve is doing, for a listener that shows it."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from optimize.model import INF

_SECONDS_APART = 0.25


@dataclass(frozen=True)
class SearchState:
    phase: str
    share: float = 0.0
    """Of the phase."""
    score: float | None = None
    """The best plan's achievement, at the last stage that was begun."""
    gap: float | None = None


Listener = Callable[[SearchState], None]


def relative_gap(value: float, bound: float) -> float | None:
    """The distance as a share of the larger, so 1 at most if their signs agree. None without a bound."""
    if abs(bound) == INF:
        return None
    return abs(value - bound) / (max(abs(value), abs(bound)) or 1.0)


class SearchProgress:
    """One solver's `SearchState`. Phases announce themselves, and a search reports its value and bound."""

    def __init__(self, listener: Listener | None = None) -> None:
        self.listener = listener
        """Told of each phase, and a few times a second during a search. What it raises ends the solve."""
        self._state = SearchState("")
        self._achievement: Callable[[float], float] | None = None
        self._due = 0.0
        self._raised: BaseException | None = None

    def begin(
        self, phase: str, share: float = 0.0, achievement: Callable[[float], float] | None = None
    ) -> None:
        """If the phase seeks the plan, `achievement` turns its objective's value into the plan's score."""
        self._state, self._achievement = replace(self._state, phase=phase, share=share), achievement
        self._tell()

    def found(self, value: float, bound: float) -> None:
        if self._achievement and value < INF:
            score = self._achievement(value)
            gap = relative_gap(score, self._achievement(min(value, bound)))
            self._state = replace(self._state, score=score, gap=gap)

    def end(self, value: float, bound: float) -> None:
        """The score stands through later phases."""
        self.found(value, bound)
        self._achievement = None
        self._tell()

    def poll(self, value: float, bound: float) -> bool:
        """From within a search: whether it must stop, as the listener has raised. See `raise_pending`."""
        if self.listener and self._raised is None and time.monotonic() >= self._due:
            self.found(value, bound)
            try:
                self._tell()
            except BaseException as error:  # It cannot pass through the solver's own code.
                self._raised = error
        return self._raised is not None

    def raise_pending(self) -> None:
        error, self._raised = self._raised, None
        if error:
            raise error

    def _tell(self) -> None:
        if self.listener:
            self._due = time.monotonic() + _SECONDS_APART
            self.listener(self._state)
