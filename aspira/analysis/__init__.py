"""From posteriors to a checked plan, how sure it is, and its result. `pipeline` has the whole way."""

from aspira.analysis.aspirations import Aspirations, goal_program, resolve_aspirations
from aspira.analysis.assembly import Uncertainty, goal_result, goal_results, result_of, warnings_of
from aspira.analysis.decision import Decision, decide
from aspira.analysis.figures.allowance import THOROUGH
from aspira.analysis.interruption import Interrupted, keeping_result
from aspira.analysis.people.stakeholders import check_fairness
from aspira.analysis.pipeline import analyse, tracked_posteriors, tracking

__all__ = [
    "THOROUGH",
    "Aspirations",
    "Decision",
    "Interrupted",
    "Uncertainty",
    "analyse",
    "check_fairness",
    "decide",
    "goal_program",
    "goal_result",
    "goal_results",
    "keeping_result",
    "resolve_aspirations",
    "result_of",
    "tracked_posteriors",
    "tracking",
    "warnings_of",
]
