"""Plans other than the recommended one. Few commands need these records, so they are imported from here."""

from __future__ import annotations

from typing import Literal

from pydantic import Field, PrivateAttr

from aspira.results.record import Displayable, Record
from aspira.results.result import Limit, Result
from aspira.study import Study


class WhatIf(Displayable):
    """A study's result beside that of a changed study."""

    changes: list[str]
    """A sentence for each thing that was changed."""
    before: Result | None = None
    """Absent if the study cannot be solved as it was written."""
    after: Result
    _study: Study = PrivateAttr()

    @property
    def study(self) -> Study:
        """The changed study, whose result is `after`. It is no part of the JSON."""
        return self._study


class Reversal(Record):
    """The best plan with one item's choice reversed, by the recommended plan's aspirations and weights."""

    item: str
    """The variable's name in the plan."""
    value: float
    """What it was forced to: 0 or 1. For a whole amount, 1 stands for at least 1."""
    goals: dict[str, float] | None = None
    """Each goal's value. Absent if there is then no plan."""
    achievement: list[float] | None = None
    changes: dict[str, float] = Field(default_factory=dict)
    """The new value of each variable that differs from the recommended plan, the item among them."""
    conflict_limits: list[Limit] | None = None
    """If no plan allows it: limits that together forbid it, and would not if any one were dropped."""
    verdict: Literal["better", "tie", "worse", "forbidden", "unknown"]
    """Beside the recommended plan, which only an unproved one can better. `unknown` is for lack of time."""
    proved: bool
    """Whether this plan is proved the best with the item reversed, or the conflict is proved minimal."""


class WhyNot(Displayable):
    """The recommended plan, and what reversing each of some items would do to it."""

    result: Result
    reversals: list[Reversal]
    """From the closest call. There are none if the study has no plan."""
    omission: str | None = None
    """Where no item was named: which are left out, if any."""
