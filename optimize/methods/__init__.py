"""The methods: how the goals' penalties are priced and combined."""

from optimize.methods.base import Method, Stage
from optimize.methods.chebyshev import Chebyshev
from optimize.methods.conic import Conic
from optimize.methods.extended import Extended
from optimize.methods.fuzzy import Fuzzy, FuzzyMaxMin
from optimize.methods.lexicographic import Lexicographic
from optimize.methods.reference import Reference
from optimize.methods.sampled import Sampled
from optimize.methods.weighted import Weighted

METHODS: dict[str, type[Method]] = {
    method.name: method
    for method in (
        Weighted,
        Lexicographic,
        Chebyshev,
        Extended,
        Conic,
        Reference,
        Fuzzy,
        FuzzyMaxMin,
    )
}
"""Studies, reports and the shared tests all find the methods here."""

__all__ = ["METHODS", "Method", "Sampled", "Stage"]
