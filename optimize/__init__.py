"""Goal programming: a model, goals with aspirations, a method, and a checked plan.

`Problem` is the way in. The aspirations in `goals` turn each goal into a penalty, one of the `methods`
combines the penalties into stages, and `solve` minimises those over the `model` through the `solvers`.
`diagnose` says why there is no plan, and `parametric` solves for many aspirations at once.
"""

from optimize.errors import NoPlanError, ProblemError, SolverError
from optimize.goals import Goal, Interval, Sides, Target
from optimize.goals.aspirations.expected import Expected
from optimize.goals.aspirations.levels import Levels
from optimize.goals.aspirations.preference import Preference
from optimize.goals.aspirations.wish import Wish
from optimize.methods.chebyshev import Chebyshev
from optimize.methods.conic import Conic
from optimize.methods.extended import Extended
from optimize.methods.fuzzy import Fuzzy, FuzzyMaxMin
from optimize.methods.lexicographic import Lexicographic
from optimize.methods.reference import Reference
from optimize.methods.weighted import Weighted
from optimize.model import Model
from optimize.model.model import Constraint, Variable
from optimize.problem import Problem
from optimize.solve import Solution
from optimize.solvers import Solver

__all__ = [
    "Chebyshev",
    "Conic",
    "Constraint",
    "Expected",
    "Extended",
    "Fuzzy",
    "FuzzyMaxMin",
    "Goal",
    "Interval",
    "Levels",
    "Lexicographic",
    "Model",
    "NoPlanError",
    "Preference",
    "Problem",
    "ProblemError",
    "Reference",
    "Sides",
    "Solution",
    "Solver",
    "SolverError",
    "Target",
    "Variable",
    "Weighted",
    "Wish",
]
