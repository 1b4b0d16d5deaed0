"""The typed result: the same object in Python, on standard output and over HTTP."""

from __future__ import annotations

from typing import Any, ClassVar, Literal

from pydantic import Field

from aspira.results.constraints import ConstraintResult
from aspira.results.families.records import FamilyResult
from aspira.results.frames import FrameLibrary, frame_of, goal_columns, plan_columns
from aspira.results.group import Asked, Camp, Group
from aspira.results.learned import Learned
from aspira.results.record import Displayable, Record
from aspira.results.uncertainty import Diagnostics, Histogram, Panel, Reweighted, Robustness

Status = Literal["optimal", "feasible", "infeasible", "unbounded", "timeout"]


class Notice(Record):
    """Something to know before acting on a result."""

    code: str
    path: str
    """The place in the study that it concerns."""
    message: str


class UtilityResult(Record):
    """One stance on a goal."""

    label: str | None = None
    prior: float
    score: float
    """The "final probability" of Abbasian et al. (2018). Scores need not sum to 1."""
    posterior: float
    interval: tuple[float, float] | None = None
    """With draws: the central interval of the posterior that holds `credible`."""
    prior_interval: tuple[float, float] | None = None
    level: float | None = None
    """The goal's value that this stance asks for. Absent if the model has no plan to derive it from."""
    given: dict[str, float] | None = None
    """The probability of this stance given one factor (`"a"`) or a set of them (`"a, b"`)."""


class GoalResult(Record):
    """What a goal aimed at and, if there is a plan, what it gets."""

    label: str | None = None
    unit: str | None = None
    sense: Literal["max", "min", "exact"]
    importance: float | None = None
    """If all goals are weighed together: the share of the weight on its swing from worst to best."""
    priority: int | None = None
    """If the method follows it."""
    value: float | None = None
    aspiration: float | None = None
    """The level aimed at. Where the optimiser chooses among several, the one that it chose."""
    aims_at_best: bool | None = None
    """With a plan: true if it states no aspiration. It then has none to miss, whatever `met` says."""
    aspiration_interval: tuple[float, float] | None = None
    """With draws: the central interval of the aspiration that holds `credible`."""
    aspiration_histogram: Histogram | None = None
    chance_met: float | None = None
    """With draws: the share of them in which the plan meets this goal's aspiration."""
    chance_satisfied: float | None = None
    """With stances on the utility scale, or quantiles: the chance that the plan reaches the true level."""
    under: float | None = None
    over: float | None = None
    met: bool | None = None
    """Whether the value is on the aspiration or on its good side."""
    penalty: float | None = None
    """The goal's weighted deviation, as the method prices it."""
    membership: float | None = None
    """Under a fuzzy method, how well the goal is met, from 0 to 1."""
    levels: list[float] | None = None
    """The levels on offer, or the ends of the interval on offer."""
    best: float | None = None
    """The best that the goal can reach alone, if the study needed that or it was quick to find."""
    worst: float | None = None
    """Its worst among the plans that are best for the other goals."""
    level_distribution: list[tuple[float, float]] | None = None
    """With quantiles: levels, each with the chance that the true one is at most that. Lines join them."""
    utilities: dict[str, UtilityResult] | None = None
    shares_stances: bool | None = None
    """True if its stances are the study's, and so the same as those of any other goal with this."""
    camps: list[Camp] | None = None
    """If its panel is split."""
    diagnostics: Diagnostics | None = None
    panel: Panel | None = None


class Limit(Record):
    """One side of a constraint, of a variable's bounds, or of the range that a goal may not leave."""

    kind: Literal["constraint", "bound", "tolerance"]
    name: str
    """The constraint, the variable or the goal."""
    side: Literal["min", "max", "both"]
    label: str | None = None
    """Of a constraint. For a member of a family, the family's."""
    unit: str | None = None
    at: float | None = None
    """Where a constraint's or a bound's limit stands, if it is a single number."""


class Move(Limit):
    """A limit, and how far it must give way."""

    by: float
    to: float | None = None
    """The limit's new value, where it is a single number."""


class Elicitation(Displayable):
    """Posteriors and aspirations, without a plan."""

    name: str | None = None
    goals: dict[str, GoalResult]
    learned: Learned | None = None
    warnings: list[Notice] = Field(default_factory=list)


class Result(Displayable):
    """A solved study."""

    _always: ClassVar[tuple[str, ...]] = ("efficient", "plan")

    name: str | None = None
    status: Status
    """`optimal` is proved. `feasible` stopped early with a checked plan. The others have no plan."""
    method: str
    achievement: list[float] = Field(default_factory=list)
    """One number for each stage of the method."""
    expected_loss: float | None = None
    """Under `weighted`: the plan's penalty, averaged over the posterior of every goal's level.

    After choices in format 2, it is the loss that was learned from them.
    """
    efficient: bool | None = None
    """Whether no feasible plan is better on one goal and as good on the rest; null if not proved."""
    gap: float | None = None
    """If `feasible`: the relative gap of the first unproved stage, or else of a goal's unproved best."""
    plan: dict[str, float] | None = None
    families: dict[str, FamilyResult] | None = None
    """If the study has families of variables: what the names of their members stand for."""
    goals: dict[str, GoalResult]
    constraints: dict[str, ConstraintResult] | None = None
    """With a plan: what it uses of each limit, and what loosening that would bring."""
    bounds_reached: dict[str, Literal["min", "max"]] | None = None
    """The variables that are at a bound of their own, apart from binaries and those at 0."""
    robustness: Robustness | None = None
    group: Group | None = None
    """With several people."""
    doubled: dict[str, Reweighted] | None = None
    """By goal, if that was quick to find: the plan when its weight is doubled."""
    asked: Asked | None = None
    """If the study names people, or comes from interviews."""
    learned: Learned | None = None
    conflict: list[str] | None = None
    """If infeasible: the sorted names of a minimal set of clashing constraints."""
    conflict_limits: list[Limit] | None = None
    """If infeasible: the same constraints, with the bounds and tolerances that take part in the clash."""
    relaxation: list[Move] | None = None
    """If infeasible: the least change, relative to each limit's size, that gives the study a plan."""
    unbounded: list[str] | None = None
    """If unbounded: the goals that can improve without end."""
    warnings: list[Notice] = Field(default_factory=list)

    def plan_frame(self, family: str | None = None, *, library: FrameLibrary | None = None) -> Any:
        """The plan as a frame of `variable` and `value`, or one family of it.

        A family of two dimensions is a grid. Any other has a row for each member, with the columns that the
        study uses. `library` is by default whichever is imported, or else installed, with pandas first.
        """
        if self.plan is None:
            raise ValueError(f"There is no plan: the status is {self.status}.")
        return frame_of(plan_columns(self.plan, self.families or {}, family), library)

    def goals_frame(self, *, library: FrameLibrary | None = None) -> Any:
        """A frame with a row for each goal."""
        return frame_of(goal_columns(self.goals), library)


class Comparison(Displayable):
    """One study under several methods."""

    name: str | None = None
    results: dict[str, Result]
    refused: dict[str, str] = Field(default_factory=dict)
    """Why each method that does not suit the study was left out."""
