"""Learning a person's weights and stances from their choices between plans, and choosing what to ask.

A plan is given as its *deviations*, an array (goals, most stances) padded with zeros: the unwanted
deviation from each stance's level, divided by the goal's payoff range. *Candidates* are a stack of those.
Where levels may be shifted, the same columns follow again for each shift.
"""

from elicit.choices.candidates import CANDIDATE_TRIES, candidate_settings
from elicit.choices.learner import FEWEST_JUDGED, Forecast, Learner, is_unexplained
from elicit.choices.model import systematic_sample
from elicit.choices.options import Proposal, next_options
from elicit.choices.pairs import expected_regret, next_pair, settled
from elicit.choices.picks import MOST_OPTIONS
from elicit.choices.summary import HabitSummary, LearnerSummary

__all__ = [
    "CANDIDATE_TRIES",
    "FEWEST_JUDGED",
    "MOST_OPTIONS",
    "Forecast",
    "HabitSummary",
    "Learner",
    "LearnerSummary",
    "Proposal",
    "candidate_settings",
    "expected_regret",
    "is_unexplained",
    "next_options",
    "next_pair",
    "settled",
    "systematic_sample",
]
