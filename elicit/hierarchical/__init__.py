"""Partial pooling of a panel's answers, which starts from their linear pool.

This folder alone imports PyMC, ArviZ, nutpie and SciPy, so import it only where a fit is made.
"""

from elicit.hierarchical.backend import CHAINS, LOG_CONCENTRATION
from elicit.hierarchical.chains import ATTEMPTS, CHAIN_LENGTH
from elicit.hierarchical.group import GroupFit, pool

__all__ = ["ATTEMPTS", "CHAINS", "CHAIN_LENGTH", "LOG_CONCENTRATION", "GroupFit", "pool"]
