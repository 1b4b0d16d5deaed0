"""Partial pooling of a panel's answers. Importing this package imports PyMC, ArviZ and nutpie."""

from elicit.hierarchical.group import Group, Member, pool

__all__ = ["Group", "Member", "pool"]
