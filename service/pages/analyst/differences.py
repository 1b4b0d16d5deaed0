"""Two results side by side, with what differs between them."""

from __future__ import annotations

import math
from dataclasses import dataclass

from aspira import Result
from service import words


@dataclass(frozen=True)
class Pair:
    old: float | None
    new: float | None

    @property
    def change(self) -> float:
        """Zero if a side is missing, or if they differ by no more than a solver's rounding."""
        if (
            self.old is None
            or self.new is None
            or math.isclose(self.old, self.new, rel_tol=1e-7, abs_tol=1e-9)
        ):
            return 0.0
        return self.new - self.old

    @property
    def signed(self) -> str:
        """The change, in no finer digits than the values beside it, though never as zero."""
        size = max(abs(self.old or 0), abs(self.new or 0))
        digits = max(1, words.DIGITS - max(0, words.magnitude(size) - words.magnitude(self.change)))
        return f"{'+' if self.change > 0 else '−'}{words.number(abs(self.change), digits)}"


@dataclass(frozen=True)
class GoalPair:
    aspiration: Pair
    value: Pair
    verdict: str
    """`better`, `worse`, or empty if the value stays or the goal has no one good direction."""


@dataclass(frozen=True)
class Differences:
    goals: dict[str, GoalPair]
    plan: dict[str, Pair]
    """Every variable of a small plan. Of a large one, the greatest changes."""
    changed: int
    variables: int


def differences(old: Result | None, new: Result) -> Differences:
    goals = {}
    for name, after in new.goals.items():
        before = old.goals.get(name) if old else None
        value = Pair(before.value if before else None, after.value)
        gain = value.change * {"max": 1, "min": -1, "exact": 0}[after.sense]
        verdict = "better" if gain > 0 else "worse" if gain < 0 else ""
        goals[name] = GoalPair(Pair(before.aspiration if before else None, after.aspiration), value, verdict)

    was, now = (old.plan if old else None) or {}, new.plan or {}
    pairs = {name: Pair(was.get(name), now.get(name)) for name in now or was}
    # Where only one side has a plan, its largest values are the news.
    sizes = {name: pair.change if was and now else pair.new or pair.old or 0 for name, pair in pairs.items()}
    if len(sizes) > words.LONGEST_LIST:
        sizes = {name: size for name, size in sizes.items() if size}
    shown = {name: pairs[name] for name in words.shortened(sizes, everything=False)}
    return Differences(goals, shown, sum(bool(pair.change) for pair in pairs.values()), len(pairs))
