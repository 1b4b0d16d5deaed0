"""The parts of a result that say how sure it is."""

from __future__ import annotations

from pydantic import Field

from aspira.results.record import Record


class Histogram(Record):
    """Equal edges mean that all of a share sits on one value."""

    edges: list[float]
    shares: list[float]
    """The share of the draws between each edge and the next."""


class Diagnostics(Record):
    """How well the sampler did, for hierarchical pooling."""

    rhat: float
    """The worst over the model's parameters."""
    ess: float
    """The least effective sample size."""
    divergences: int


class Member(Record):
    """One person of a panel, on one goal."""

    stated: dict[str, float] | None = None
    """The posterior of each utility from this person's answers alone, where they give one."""
    posterior: dict[str, float]
    """The same, drawn toward the group as far as the panel's agreement warrants."""
    surprise: float
    """From 0 to 1: the share of people like the others whose answers would be less unusual."""
    apart: bool


class Panel(Record):
    """How a panel's members differ on one goal, under hierarchical pooling."""

    agreement: float
    """From 0 (each holds to a certainty of their own) to 1 (all alike)."""
    agreement_interval: tuple[float, float]
    people: dict[str, Member]


class Rival(Record):
    """A plan that is better than the recommended one in some of the draws."""

    share: float
    """The share of the draws in which it is the best of the recommended plan and its rivals."""
    expected_regret: float
    goals: dict[str, float]
    changes: dict[str, float]
    """Its value of each variable on which it differs from the recommended plan."""


class Reweighted(Record):
    """The plan when one goal counts for more."""

    goals: dict[str, float]
    changes: dict[str, float]
    """Its value of each binary variable on which it differs from the recommended plan."""
    tie: bool | None = None
    """True if another plan wins as soon as the goal counts a thousandth more."""


class Influence(Record):
    """How much one answer moves the decision."""

    path: str
    goal: str
    value_of_information: float
    """How much expected regret would go if this one probability were known exactly."""
    aspiration_share: float
    """The share of the variance of its goal's aspiration that it explains."""


class Absence(Record):
    """The result without one person of the panel."""

    changes_plan: bool
    """Whether some goal's value moves by more than 1%, or there is no plan."""
    goals: dict[str, float] | None = None


class Robustness(Record):
    """How the plan fares when the stated probabilities are not exact."""

    draws: int
    expected_regret: float
    """The mean amount by which the plan's achievement falls short of each draw's best."""
    regret_error: float = 0.0
    """The most by which `expected_regret` can differ from that of solving every draw; 0 if all were."""
    of_decision_makers: bool | None = None
    """True if a draw has its own true levels and weights: regret is then against knowing what is wanted."""
    stage: int = 1
    """The stage of the method that regret is counted in: the first that the beliefs bear on."""
    share: float
    """The share of the draws in which none of the rivals is better than the plan."""
    without_plan: int = 0
    """The draws in which no plan keeps within the tolerances. They have no regret."""
    rivals: list[Rival] = Field(default_factory=list)
    chosen: dict[str, float] | None = None
    """By binary variable, the share of the draws whose best plan chooses it. One that is absent has 0."""
    influences: list[Influence] = Field(default_factory=list)
    """The answers most worth asking about again, first."""
    without: dict[str, Absence] | None = None
    """Under hierarchical pooling: the result without each person."""
