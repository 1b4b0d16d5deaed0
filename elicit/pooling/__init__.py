"""Opinion pools: several people's priors, likelihoods and observations made into one set of each."""
