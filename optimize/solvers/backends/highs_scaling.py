"""HiGHS's integer search wrongly prunes programs whose continuous columns run to billions.

Such a program is searched in larger units. The search then errs only toward optimism, which the checks catch.
"""

from __future__ import annotations

from typing import Any

import highspy
import numpy as np

from optimize.compat import HIGHS_OPTIONS
from optimize.model import Reals
from optimize.solvers.backends.base import BackendRequest
from optimize.solvers.backends.build import dense_cost, row_bounds
from optimize.solvers.backends.highs_matrix import entries

_COMFORTABLE = 2.0**20


def in_larger_units(request: BackendRequest, highs: Any) -> tuple[Any, Reals]:
    """`highs`, or a copy in larger units if it needs them; and the unit of each column."""
    model, (row_lower, row_upper) = request.model, row_bounds(request)
    added = np.repeat(np.arange(len(model.row_names), len(row_lower)), [len(r.index) for r in request.rows])
    row = np.append(model.row_of, added)
    column = np.concatenate([model.index, *(r.index for r in request.rows)])
    value = np.concatenate([model.value, *(r.value for r in request.rows)])
    real = np.abs(value) > HIGHS_OPTIONS["small_matrix_value"]
    row, column, value = row[real], column[real], value[real]

    # A column is as large as its bounds or, without them, as the rows that it must balance.
    reach = np.maximum(np.abs(request.lower), np.abs(request.upper))
    size = np.where(np.isfinite(reach), reach, 1.0)
    row_size = np.nan_to_num(np.abs([row_lower, row_upper]), posinf=0.0).max(axis=0)
    free = ~np.isfinite(reach[column]) & ~request.integer[column]
    for _ in range(2):
        np.maximum.at(row_size, row, np.abs(value) * size[column])
        needed = np.zeros(len(size))
        np.maximum.at(needed, column[free], (row_size[row] / np.abs(value))[free])
        size = np.where(size > _COMFORTABLE, size, np.maximum(size, needed))
    units = np.where(request.integer, 1.0, _unit(size))
    if units.max() == 1:
        return highs, units
    # No row shrinks by more than its columns grow, so that its coefficients stay in view.
    row_units = np.ones(len(row_size))
    np.maximum.at(row_units, row, units[column])
    row_units = np.minimum(row_units, _unit(row_size))

    lp = highs.getLp()
    matrix = lp.a_matrix_
    i, j, coefficients = entries(matrix)
    matrix.value_ = coefficients * units[j] / row_units[i]
    lp.col_lower_, lp.col_upper_ = request.lower / units, request.upper / units
    lp.row_lower_, lp.row_upper_ = row_lower / row_units, row_upper / row_units
    lp.col_cost_ = dense_cost(request) * units
    copy = highspy.Highs()
    copy.passOptions(highs.getOptions())
    copy.passModel(lp)
    return copy, units


def _unit(size: Reals) -> Reals:
    unit: Reals = np.exp2(np.floor(np.log2(np.clip(size / _COMFORTABLE, 1.0, _COMFORTABLE))))
    return unit
