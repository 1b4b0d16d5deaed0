"""From one goal's stated probabilities to its posterior, and draws of it."""
