"""Learning a person's weights and stances from their choices between plans, and choosing what to ask.

A plan is given as its *deviations*, an array (goals, most stances) padded with zeros: the unwanted
deviation from each stance's level, divided by the goal's payoff range. *Candidates* are a stack of those.
"""

from elicit.choices.candidates import CANDIDATE_TRIES, candidate_settings
from elicit.choices.learner import Learner
from elicit.choices.pairs import expected_regret, next_pair, settled
from elicit.choices.summary import LearnerSummary

__all__ = [
    "CANDIDATE_TRIES",
    "Learner",
    "LearnerSummary",
    "candidate_settings",
    "expected_regret",
    "next_pair",
    "settled",
]
