"""From beliefs to probabilities: Bayes' rule over rival utilities, coherence, and pooling."""

from elicit.bayes import Dependent, Independent
from elicit.bounds import Bounds, coherent_bounds
from elicit.coherence import Clash, find_clash
from elicit.entropy import complete
from elicit.errors import BeliefError, Notice
from elicit.inference import Inference, infer
from elicit.panel import Person

__all__ = [
    "BeliefError",
    "Bounds",
    "Clash",
    "Dependent",
    "Independent",
    "Inference",
    "Notice",
    "Person",
    "coherent_bounds",
    "complete",
    "find_clash",
    "infer",
]
