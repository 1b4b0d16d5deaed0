"""Learning stances and weights from choices between whole plans."""

from aspira.learning.pool import Pool, candidates

__all__ = ["Pool", "candidates"]
