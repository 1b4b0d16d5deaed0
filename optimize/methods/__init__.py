"""The methods, by name."""

from optimize.methods.base import Method
from optimize.methods.chebyshev import Chebyshev
from optimize.methods.conic import Conic
from optimize.methods.extended import Extended
from optimize.methods.fuzzy import Fuzzy, FuzzyMaxMin
from optimize.methods.lexicographic import Lexicographic
from optimize.methods.reference import Reference
from optimize.methods.weighted import Weighted

METHODS: dict[str, type[Method]] = {
    method.name: method
    for method in (Weighted, Lexicographic, Chebyshev, Extended, Conic, Reference, Fuzzy, FuzzyMaxMin)
}
