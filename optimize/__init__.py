"""Goal programming: a model, goals with aspirations, a method, and a checked plan."""

from optimize.aspirations.base import Sides
from optimize.aspirations.expected import Expected
from optimize.aspirations.interval import Interval
from optimize.aspirations.levels import Levels, Target
from optimize.aspirations.preference import Preference
from optimize.aspirations.wish import Wish
from optimize.errors import NoPlanError, ProblemError, SolverError
from optimize.goal import Goal
from optimize.methods.chebyshev import Chebyshev
from optimize.methods.conic import Conic
from optimize.methods.extended import Extended
from optimize.methods.fuzzy import Fuzzy, FuzzyMaxMin
from optimize.methods.lexicographic import Lexicographic
from optimize.methods.reference import Reference
from optimize.methods.weighted import Weighted
from optimize.model import Constraint, Model, Variable
from optimize.problem import Problem
from optimize.solution import Solution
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
