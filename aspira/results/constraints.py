"""The part of a result that says what the plan uses of each limit, and what more room would bring."""

from __future__ import annotations

from typing import ClassVar, Literal

from aspira.results.record import Record


class ConstraintResult(Record):
    """One constraint under the plan."""

    _always: ClassVar[tuple[str, ...]] = ("price",)

    label: str | None = None
    """For a member of a family, the family's."""
    unit: str | None = None
    value: float
    """The sum of its terms. Constants are counted in its limits."""
    min: float | None = None
    max: float | None = None
    slack: float
    """The distance to its nearer limit."""
    binding: bool
    """Whether it has no slack."""
    price: float | None = None
    """What the first stage's achievement gains per unit of loosening, with aspirations and ranges held.

    Null in an integer model, and where it was not worked out.
    """
    effect: dict[str, float] | None = None
    """How each goal's value changes per unit of loosening. The goals' bests and ranges move too."""
    loosened: Literal["min", "max"] | None = None
    """The limit that the plan of `effect` passes. If none, any effect comes from the goals' new ranges."""
    holds_for: float | None = None
    """In a continuous model: it can be loosened at least so far with the same `effect`. Absent if endless.

    `price` holds as far, unless a goal reaches its aspiration sooner.
    """
    step: float | None = None
    """Where `effect` is no rate, as in an integer model: the loosening for which alone it holds."""
