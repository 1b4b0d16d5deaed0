"""The solvers themselves. To add one, write a subclass of `Backend` and give it a line in `BACKENDS`."""

from pkgutil import resolve_name

from optimize.solvers.backends.base import Backend

BACKENDS = {
    "highs": "optimize.solvers.backends.highs:Highs",
}
"""By name and not imported, so that a solver's library is loaded only when it is used."""


def open_backend(name: str) -> Backend:
    """A name that is not registered is looked for among the solvers that PuLP finds, such as CBC."""
    if name.lower() in BACKENDS:
        backend: Backend = resolve_name(BACKENDS[name.lower()])()
        return backend
    from optimize.solvers.backends.generic import find_in_pulp

    return find_in_pulp(name, registered=BACKENDS)
