"""The part of a result that says who was asked, and what the plan costs each of them."""

from __future__ import annotations

from datetime import date

from pydantic import Field

from aspira.results.record import Record


class Asked(Record):
    """Whose answers a result rests on."""

    people: list[str] = Field(default_factory=list)
    """In a respondent's own result, nobody."""
    anonymous: bool | None = None
    """True if numbers stand for their names."""
    interviewed: int | None = None
    """How many have answered anything in an interview."""
    finished: int | None = None
    dates: tuple[date, date] | None = None
    """On a server: the earliest and the latest day, in UTC, on which someone gave their last answer."""


class Camp(Record):
    """People of a panel who believe much the same, and unlike the other camps."""

    people: list[str]
    posterior: dict[str, float]
    """Their mean probability of each stance."""


class PersonResult(Record):
    """A person's loss is their expected miss of each goal, as a share of its range, times its importance."""

    regret: float
    """Their loss under the plan, less that under their own best plan. 1 is every goal's whole range."""
    goals: dict[str, float]
    """The goals' values in their own best plan."""
    importance: dict[str, float]
    """Each goal's share of their importance: as stated, learned from their choices, or else the group's."""
    fairest_regret: float | None = None
    """Their regret under the fairest plan."""


class FairestPlan(Record):
    """The plan whose largest personal regret is least."""

    plan: dict[str, float]
    goals: dict[str, float]
    worst_regret: float


class Group(Record):
    """How the plan serves each person who has a say in it."""

    fairness: str = "none"
    """`minimax` if the result's plan is itself the fairest one."""
    people: dict[str, PersonResult]
    worst_regret: float
    """The largest of their regrets."""
    fairest: FairestPlan | None = None
    """Absent if time ran out."""
