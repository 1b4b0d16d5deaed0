"""The choices in which a study's formats differ, as far as a solve is concerned."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class SolveRules:
    open_ranges: bool = False
    """Whether a goal that has no finite range is normalised by its aspiration. If not, it is an error."""
    widens_ranges: bool = False
    """Whether a goal that is at its best in every row of the payoff table takes its worst feasible value."""
    scales_alpha: bool = False
    """Whether a tolerance divides `alpha` too."""
    limits_search: bool = False
    """Whether a long search is spent on the plan alone: ranges are estimated, and efficient ties left."""
