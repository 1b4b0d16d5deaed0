"""Aspira: from what people believe to aspiration levels, and from those to a checked plan."""

from typing import TYPE_CHECKING

from aspira import shadowing

try:
    shadowing.check()
except ImportError as error:
    error.__traceback__ = None  # A bare `raise` adds no frame, so the user sees only their own line.
    raise

from aspira.analysis import Interrupted
from aspira.api import check, compare, elicit, export, solve, write_back
from aspira.io import load, with_answers
from aspira.results import Comparison, Elicitation, Result, SolveProgress
from aspira.study import Study, StudyError
from optimize import SolverError

if TYPE_CHECKING:
    from aspira.changes import WhatIf, WhyNot, what_if, why_not
    from aspira.fronts import Front, FrontInterrupted, front
    from aspira.interview import survey_questions
    from aspira.reports import Report, report

__all__ = [
    "Comparison",
    "Elicitation",
    "Front",
    "FrontInterrupted",
    "Interrupted",
    "Report",
    "Result",
    "SolveProgress",
    "SolverError",
    "Study",
    "StudyError",
    "WhatIf",
    "WhyNot",
    "check",
    "compare",
    "elicit",
    "export",
    "front",
    "load",
    "report",
    "solve",
    "survey_questions",
    "what_if",
    "why_not",
    "with_answers",
    "write_back",
]

if not TYPE_CHECKING:

    def __getattr__(name):
        # Most commands need none of these, and should not wait for their records to be defined.
        if name in ("WhatIf", "WhyNot", "what_if", "why_not"):
            from aspira import changes as module
        elif name in ("Front", "FrontInterrupted", "front"):
            from aspira import fronts as module
        elif name in ("Report", "report"):
            from aspira import reports as module
        elif name == "survey_questions":
            from aspira import interview as module
        else:
            raise AttributeError(f"module 'aspira' has no attribute {name!r}")
        return getattr(module, name)
