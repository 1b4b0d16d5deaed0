"""The first page: the decision in under 250 words and one picture, the same on every surface."""
