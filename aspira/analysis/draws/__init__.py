"""Draws carried through the optimiser."""
