"""From beliefs and choices to posteriors, and from those to aspirations and weights."""

from aspira.inference.aspirations import ResolvedAspiration
from aspira.inference.beliefs.bayes import GoalInference, infer
from aspira.inference.beliefs.draws import draw_count, hierarchical
from aspira.inference.beliefs.sets import infer_all
from aspira.inference.posteriors import Posteriors, infer_posteriors

__all__ = [
    "GoalInference",
    "Posteriors",
    "ResolvedAspiration",
    "draw_count",
    "hierarchical",
    "infer",
    "infer_all",
    "infer_posteriors",
]
