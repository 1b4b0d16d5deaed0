"""A front: the same record in Python, on standard output and over HTTP."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from aspira.results import Notice
from aspira.results.record import Displayable, Record


class FrontGoal(Record):
    label: str | None = None
    unit: str | None = None
    sense: Literal["max", "min", "exact"]
    """An `exact` goal is better the nearer it is to its aspiration."""


class FrontPoint(Record):
    """One outcome, and a plan that reaches it."""

    goals: dict[str, float]
    plan: dict[str, float]
    """Checked against every constraint."""
    efficient: bool | None = None
    """True if it is proved that no plan is better on one goal and as good on the rest."""


class Front(Displayable):
    """The outcomes in which no goal can do better unless another does worse."""

    name: str | None = None
    complete: bool
    """Whether it is proved that none is missing. If not, a warning says why."""
    connected: bool = False
    """Whether the points are the front's vertices, so that every mixture of two neighbours is on it too."""
    goals: dict[str, FrontGoal]
    points: list[FrontPoint]
    """From the first goal's best to its worst."""
    warnings: list[Notice] = Field(default_factory=list)
