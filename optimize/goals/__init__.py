"""What is aimed at, and what a miss costs: a goal's aspiration gives curves, which make its penalty."""

from optimize.goals.aspirations.base import Aspiration, Prices, Sense, Sides, Tolerance, as_sides
from optimize.goals.aspirations.interval import Interval
from optimize.goals.aspirations.levels import Target
from optimize.goals.curve import COST_ROUNDING, Curve, Range, distance_to
from optimize.goals.goal import Goal, scaled_weight, side_weights, unwanted_and_wanted
from optimize.goals.loss import ExpectedLoss, GoalLevels, rates_of
from optimize.goals.penalty import Penalty
from optimize.goals.scenarios import (
    DrawnAspiration,
    DrawnExpectations,
    DrawnIntervals,
    DrawnLevels,
    Scenarios,
    first_alike,
)

__all__ = [
    "COST_ROUNDING",
    "Aspiration",
    "Curve",
    "DrawnAspiration",
    "DrawnExpectations",
    "DrawnIntervals",
    "DrawnLevels",
    "ExpectedLoss",
    "Goal",
    "GoalLevels",
    "Interval",
    "Penalty",
    "Prices",
    "Range",
    "Scenarios",
    "Sense",
    "Sides",
    "Target",
    "Tolerance",
    "as_sides",
    "distance_to",
    "first_alike",
    "rates_of",
    "scaled_weight",
    "side_weights",
    "unwanted_and_wanted",
]
