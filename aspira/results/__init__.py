"""What a solve gives back: the same records in Python, on standard output and over HTTP."""

from aspira.results.constraints import ConstraintResult
from aspira.results.families.build import family_results
from aspira.results.families.members import as_grid, as_rows, member_keys, member_names
from aspira.results.families.records import FamilyColumn, FamilyDimension, FamilyResult, PlanCell
from aspira.results.group import Asked, Camp, FairestPlan, Group, PersonResult
from aspira.results.learned import Learned, LearnedGoal
from aspira.results.progress import (
    ProgressCallback,
    ProgressMonitor,
    ProgressTracker,
    SolveProgress,
    silent,
    was_stopped,
)
from aspira.results.record import Record, as_html
from aspira.results.result import (
    Comparison,
    Elicitation,
    GoalResult,
    Limit,
    Move,
    Notice,
    Result,
    UtilityResult,
)
from aspira.results.uncertainty import (
    Absence,
    Diagnostics,
    Histogram,
    Influence,
    Member,
    Panel,
    Reweighted,
    Rival,
    Robustness,
)

__all__ = [
    "Absence",
    "Asked",
    "Camp",
    "Comparison",
    "ConstraintResult",
    "Diagnostics",
    "Elicitation",
    "FairestPlan",
    "FamilyColumn",
    "FamilyDimension",
    "FamilyResult",
    "GoalResult",
    "Group",
    "Histogram",
    "Influence",
    "Learned",
    "LearnedGoal",
    "Limit",
    "Member",
    "Move",
    "Notice",
    "Panel",
    "PersonResult",
    "PlanCell",
    "ProgressCallback",
    "ProgressMonitor",
    "ProgressTracker",
    "Record",
    "Result",
    "Reweighted",
    "Rival",
    "Robustness",
    "SolveProgress",
    "UtilityResult",
    "as_grid",
    "as_html",
    "as_rows",
    "family_results",
    "member_keys",
    "member_names",
    "silent",
    "was_stopped",
]
