"""The kinds of question, one to a file."""

from aspira.interview.kinds.base import QuestionKind
from aspira.interview.kinds.best import BestKind
from aspira.interview.kinds.comparison import ComparisonKind
from aspira.interview.kinds.confidence import ConfidenceKind
from aspira.interview.kinds.likelihood import LikelihoodKind
from aspira.interview.kinds.observed import ObservedKind
from aspira.interview.kinds.prior import PriorKind
from aspira.interview.kinds.quantiles import QuantilesKind
from aspira.interview.kinds.weights import WeightsKind

__all__ = ["KINDS"]

KINDS: dict[str, type[QuestionKind]] = {
    kind.name: kind
    for kind in (
        ObservedKind,
        PriorKind,
        LikelihoodKind,
        ConfidenceKind,
        QuantilesKind,
        WeightsKind,
        ComparisonKind,
        BestKind,
    )
}
"""In the fixed order of asking, in which those about beliefs come first, one set of stances at a time."""
