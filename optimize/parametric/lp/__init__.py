"""The quick way to solve many scenarios: one linear program whose numbers change, with bases reused."""
