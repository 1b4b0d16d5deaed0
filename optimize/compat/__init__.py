"""What differs between PuLP 3 and PuLP 4. This imports PuLP, so import it only where it is used."""

from optimize.compat.pulp_versions import (
    HIGHS_OPTIONS,
    KEEPS_UNUSED,
    expression,
    make_solver,
    pass_to_highs,
    read_objective,
    read_problem,
    solve_problem,
)

__all__ = [
    "HIGHS_OPTIONS",
    "KEEPS_UNUSED",
    "expression",
    "make_solver",
    "pass_to_highs",
    "read_objective",
    "read_problem",
    "solve_problem",
]
