"""Learning stances and weights from choices between whole plans."""
