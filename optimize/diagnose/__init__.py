"""Why there is no plan: the limits that clash, and the least change that mends them."""

from optimize.diagnose.conflict import ConflictFinder
from optimize.diagnose.limits import HardLimit, RelaxedLimit
from optimize.diagnose.relaxation import least_relaxation

__all__ = ["ConflictFinder", "HardLimit", "RelaxedLimit", "least_relaxation"]
