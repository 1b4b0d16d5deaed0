"""How much the first page says of each topic."""

from __future__ import annotations

from dataclasses import dataclass

MOST_WORDS = 240
"""With the title. It leaves a page a few words of its own within 250."""
MOST_PLAN_ROWS = 14
"""More would not leave room on an A4 sheet."""


@dataclass(frozen=True)
class Room:
    plan: int
    """The words that must be left for the plan, unless all of it takes fewer."""
    goals: int
    limits: int
    changes: int
    """Of each kind, the things that would change the plan."""
    names: int
    """In a list within a sentence."""
    terse: bool = False
    """Whether to leave out what a reader can do without."""


ROOMS = (
    Room(plan=100, goals=8, limits=8, changes=2, names=5),
    Room(plan=100, goals=8, limits=6, changes=1, names=4),
    Room(plan=70, goals=8, limits=6, changes=1, names=3),
    Room(plan=60, goals=8, limits=5, changes=1, names=3, terse=True),
    Room(plan=55, goals=8, limits=3, changes=1, names=2, terse=True),
    Room(plan=40, goals=6, limits=3, changes=1, names=2, terse=True),
    Room(plan=30, goals=4, limits=2, changes=1, names=2, terse=True),
    Room(plan=30, goals=4, limits=2, changes=0, names=2, terse=True),
    Room(plan=20, goals=2, limits=1, changes=0, names=2, terse=True),
    Room(plan=0, goals=1, limits=1, changes=0, names=2, terse=True),
)
"""The page takes the first in which it fits."""
