"""Whether one utility's likelihoods fit a joint distribution, what they leave open, and which one to take."""
