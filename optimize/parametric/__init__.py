"""One goal program in many scenarios: solving each (`Sweep`), scoring plans in all, and minimax regret."""

from optimize.parametric.brackets.sweep import bracket
from optimize.parametric.parallel import map_serially, parallel_map, using_mapper
from optimize.parametric.regret import Regrets
from optimize.parametric.scoring import PlanScorer
from optimize.parametric.sweep import Sweep, SweepResult

__all__ = [
    "PlanScorer",
    "Regrets",
    "Sweep",
    "SweepResult",
    "bracket",
    "map_serially",
    "parallel_map",
    "using_mapper",
]
