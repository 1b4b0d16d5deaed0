"""From goals and a method to a checked `Solution`.

A `SolverSession` makes a `GoalProgram` for each solve. That builds the penalties, with the `PayoffTable`
where they need it, minimises the method's stages in order, and restores and tests efficiency.
"""

from optimize.errors import SolveNotice
from optimize.solve.goal_program import GoalProgram, StageProgram
from optimize.solve.payoff import Payoff, PayoffTable
from optimize.solve.penalties import Normalize, PenaltyBuilder
from optimize.solve.rules import SolveRules
from optimize.solve.session import SolverSession
from optimize.solve.solution import Solution, plan_array

__all__ = [
    "GoalProgram",
    "Normalize",
    "Payoff",
    "PayoffTable",
    "PenaltyBuilder",
    "Solution",
    "SolveNotice",
    "SolveRules",
    "SolverSession",
    "StageProgram",
    "plan_array",
]
