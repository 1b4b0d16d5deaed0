"""Further solves that explain a plan."""
