"""From probabilities to aspiration levels."""

from elicit.levels.quantiles import LevelDistribution
from elicit.levels.scales import (
    credible_set,
    percent_levels,
    percent_single,
    range_levels,
    range_single,
    utility_single,
)

__all__ = [
    "LevelDistribution",
    "credible_set",
    "percent_levels",
    "percent_single",
    "range_levels",
    "range_single",
    "utility_single",
]
