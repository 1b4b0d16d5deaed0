"""From beliefs to probabilities: Bayes' rule over rival utilities, coherence, and pooling.

`infer` goes through `answers`, `coherence`, `pooling` and `bayes`, in that order. `levels`, `sampling` and
`hierarchical` carry on from its result, and `choices` learns from comparisons of plans instead.
"""

from elicit.answers.people import Person
from elicit.bayes.inference import Inference, infer
from elicit.bayes.models import Dependent, Independent
from elicit.bayes.panel import MemberView
from elicit.coherence.bounds import Bounds, coherent_bounds
from elicit.coherence.clashes import Clash, find_clash
from elicit.coherence.entropy import complete
from elicit.errors import BeliefError, Notice

__all__ = [
    "BeliefError",
    "Bounds",
    "Clash",
    "Dependent",
    "Independent",
    "Inference",
    "MemberView",
    "Notice",
    "Person",
    "coherent_bounds",
    "complete",
    "find_clash",
    "infer",
]
