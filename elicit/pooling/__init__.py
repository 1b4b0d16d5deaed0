"""Opinion pools: several people's priors, likelihoods and observations made into one set of each."""

from elicit.pooling.panel import pooled_observations

__all__ = ["pooled_observations"]
