"""What each goal can reach. The `table` says which solves that takes, and the `search` how hard they try."""

from optimize.solve.payoff.table import GOAL_ROUNDING, Payoff, PayoffTable

__all__ = ["GOAL_ROUNDING", "Payoff", "PayoffTable"]
