"""Minimising on a program, with no knowledge of goals.

A `LexicographicSolver` takes objectives in order. It hands each to a `VerifiedSolver`, which checks whatever
its backend (HiGHS, CBC or another) answers.
"""

from optimize.interrupt import deferring_interrupt, interrupted, stop_request
from optimize.solvers.backends.base import BackendRequest
from optimize.solvers.branching import Termination
from optimize.solvers.lexicographic import LexicographicSolver, Objective, SolvedStage, noise
from optimize.solvers.progress import SearchProgress, SearchState, relative_gap
from optimize.solvers.settings import Effort, Solver
from optimize.solvers.verified import VerifiedSolver

__all__ = [
    "BackendRequest",
    "Effort",
    "LexicographicSolver",
    "Objective",
    "SearchProgress",
    "SearchState",
    "SolvedStage",
    "Solver",
    "Termination",
    "VerifiedSolver",
    "deferring_interrupt",
    "interrupted",
    "noise",
    "relative_gap",
    "stop_request",
]
