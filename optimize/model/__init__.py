"""The feasible set, the programs that are built on it, and the check of a plan against it."""

from optimize.model.bulk import in_bulk
from optimize.model.check import (
    FLOAT_ROUNDING,
    ROW_ROUNDING,
    ROW_TOLERANCE,
    first_violation,
    row_tolerances,
    rows_hold,
    snapped,
)
from optimize.model.linear import INF, ZERO, Flags, Indices, Linear, Reals
from optimize.model.model import TOO_LARGE, Model
from optimize.model.program import Program, Row
from optimize.model.scaling import (
    BOUND_TOLERANCE,
    FEASIBILITY_TOLERANCE,
    power_of_two,
    rescaled,
    typical,
    unit,
)
from optimize.model.tightening import misleads_presolve, row_misleads_presolve, tightened

__all__ = [
    "BOUND_TOLERANCE",
    "FEASIBILITY_TOLERANCE",
    "FLOAT_ROUNDING",
    "INF",
    "ROW_ROUNDING",
    "ROW_TOLERANCE",
    "TOO_LARGE",
    "ZERO",
    "Flags",
    "Indices",
    "Linear",
    "Model",
    "Program",
    "Reals",
    "Row",
    "first_violation",
    "in_bulk",
    "misleads_presolve",
    "power_of_two",
    "rescaled",
    "row_misleads_presolve",
    "row_tolerances",
    "rows_hold",
    "snapped",
    "tightened",
    "typical",
    "unit",
]
