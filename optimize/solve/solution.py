"""What a solve gives back."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from optimize.aspirations.base import Sense
from optimize.errors import Notice
from optimize.model import Floats
from optimize.payoff import Payoff
from optimize.penalty import Penalty


@dataclass(frozen=True)
class Attainment:
    """How one goal fares in a plan."""

    value: float
    aspiration: float
    """The level chosen, or the nearest value that is on the aspiration."""
    under: float
    over: float
    met: bool
    """Whether there is no deviation on an unwanted side."""
    penalty: float | None
    membership: float | None
    """Under a fuzzy method, in place of the penalty."""


@dataclass(frozen=True)
class Limit:
    """One side of a constraint, of a variable's bounds, or of the range that a goal may not leave."""

    kind: Literal["constraint", "bound", "tolerance"]
    name: str
    side: Literal["min", "max", "both"]


@dataclass(frozen=True)
class Move(Limit):
    """A limit, how far it must give way, and its new value."""

    by: float
    to: float


@dataclass(frozen=True, kw_only=True)
class Solution:
    status: Literal["optimal", "feasible", "infeasible", "unbounded", "timeout"]
    """`optimal` is proved. `feasible` stopped early with a checked plan. The others have no plan."""
    achievement: tuple[float, ...] = ()
    """One number for each stage of the method."""
    plan: dict[str, float] | None = None
    goals: dict[str, Attainment] = field(default_factory=dict)
    efficient: bool | None = None
    """`None` if not proved either way."""
    gap: float | None = None
    """If `feasible`, the relative gap of the first stage that is not proved, where a bound is known."""
    payoff: dict[str, Payoff] = field(default_factory=dict)
    """For the goals whose range was needed."""
    conflict: tuple[Limit, ...] = ()
    """If infeasible, limits that cannot all hold, though they can if any one is dropped."""
    relaxation: tuple[Move, ...] = ()
    """If infeasible, the least change that mends it, each move counted as a share of its limit's size."""
    unbounded: tuple[str, ...] = ()
    """If unbounded, the goals that can improve without end."""
    warnings: tuple[Notice, ...] = ()


def attainment(penalty: Penalty, sense: Sense, plan: Floats, *, membership: bool) -> Attainment:
    cost, curve = penalty.at(plan)
    assert curve is not None
    value = penalty.expr(plan) + 0.0
    aim = curve.aim(value)
    miss = 0.0 if abs(value - aim) <= penalty.noise(plan) else value - aim
    # A miss within the solver's tolerance is reported, but does not count as failing the goal.
    margin = 1e-7 * penalty.unit
    met = (sense == "min" or miss >= -margin) and (sense == "max" or miss <= margin)
    total = float(cost.sum()) + 0.0
    return Attainment(
        value if miss else aim,
        aim,
        max(0.0, -miss),
        max(0.0, miss),
        met,
        None if membership else total,
        min(1.0, max(0.0, 1 - total)) if membership else None,
    )
