"""From posteriors to a checked plan, how sure it is, and its result. `pipeline` has the whole way."""

from aspira.analysis.aspirations import Aspirations, goal_program, resolve_aspirations
from aspira.analysis.assembly import Uncertainty, goal_result, goal_results, result_of, warnings_of
from aspira.analysis.decision import Decision, decide, minimax_regrets
from aspira.analysis.pipeline import analyse

__all__ = [
    "Aspirations",
    "Decision",
    "Uncertainty",
    "analyse",
    "decide",
    "goal_program",
    "goal_result",
    "goal_results",
    "minimax_regrets",
    "resolve_aspirations",
    "result_of",
    "warnings_of",
]
