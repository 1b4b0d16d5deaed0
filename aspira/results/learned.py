"""The part of a result that says what the choices between plans changed."""

from __future__ import annotations

from aspira.results.record import Record


class LearnedGoal(Record):
    """An importance is the share of all the weight that the goal's swing from worst to best carries."""

    importance_before: float
    importance: float
    importance_interval: tuple[float, float]
    """Central, and holding 90%. For several people, it spans all of theirs."""
    weight: float | dict[str, float]
    """The weight that the plan was found with."""
    prior_before: dict[str, float] | None = None
    """The stated priors. The result's own priors are these, updated by the choices."""
    posterior_before: dict[str, float] | None = None


class Learned(Record):
    choices: int
    people: int
    explained: float
    """The share of the choices, other than ties, that the learned preferences would make again."""
    goals: dict[str, LearnedGoal]
    predicted: float | None = None
    """The share of those that were predicted rightly, each from the person's earlier choices alone."""
    by_guessing: float | None = None
    """The share that guessing would get right."""
    balance: float | None = None
    """In format 2: how far people judge a plan by its worst goal, from 0 for the sum of the goals to 1."""
