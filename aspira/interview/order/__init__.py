"""Which question is worth most to the decision, and when enough is known."""
