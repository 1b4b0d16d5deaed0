"""What people say, checked and parsed: each utility's likelihoods, and each person's answers as a whole."""
