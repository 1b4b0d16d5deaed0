"""Aspira: from what people believe to aspiration levels, and from those to a checked plan."""

from aspira.errors import StudyError
from aspira.exports import export
from aspira.files import load, with_answers
from aspira.pipeline import check, compare, elicit, solve
from aspira.result import Comparison, Elicitation, Result
from aspira.study import Study
from optimize import SolverError

__all__ = [
    "Comparison",
    "Elicitation",
    "Result",
    "SolverError",
    "Study",
    "StudyError",
    "check",
    "compare",
    "elicit",
    "export",
    "load",
    "solve",
    "with_answers",
]
