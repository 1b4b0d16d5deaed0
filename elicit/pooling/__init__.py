"""Opinion pools: several people's priors, likelihoods and observations made into one set of each."""

from elicit.pooling.disagreement import camps, outside
from elicit.pooling.panel import pooled_observations

__all__ = ["camps", "outside", "pooled_observations"]
