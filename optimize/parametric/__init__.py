"""One goal program in many scenarios: solving each (`Sweep`), and scoring given plans in all of them."""

from optimize.parametric.parallel import map_serially, parallel_map, using_mapper
from optimize.parametric.scoring import PlanScorer
from optimize.parametric.sweep import Sweep, SweepResult

__all__ = ["PlanScorer", "Sweep", "SweepResult", "map_serially", "parallel_map", "using_mapper"]
