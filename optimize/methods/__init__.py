"""The methods: how the goals' penalties are priced and combined.

To add one, write a subclass of `Method` in a file of its own, and import it here. `METHODS` has every method
that is imported here, by name and in this order, and studies, reports and the shared tests all read that.
"""

# ruff: noqa: F401, I001
from optimize.methods.base import Method, Stage
from optimize.methods.weighted import Weighted
from optimize.methods.lexicographic import Lexicographic
from optimize.methods.chebyshev import Chebyshev
from optimize.methods.extended import Extended
from optimize.methods.conic import Conic
from optimize.methods.reference import Reference
from optimize.methods.fuzzy import Fuzzy, FuzzyMaxMin

METHODS: dict[str, type[Method]] = {
    imported.name: imported
    for imported in [*globals().values()]
    if isinstance(imported, type) and issubclass(imported, Method) and imported is not Method
}

__all__ = ["METHODS", "Method", "Stage"]
