"""From probabilities to aspiration levels."""

from elicit.levels.scales import (
    credible_set,
    percent_levels,
    percent_single,
    range_levels,
    range_single,
    utility_single,
)

__all__ = [
    "credible_set",
    "percent_levels",
    "percent_single",
    "range_levels",
    "range_single",
    "utility_single",
]
