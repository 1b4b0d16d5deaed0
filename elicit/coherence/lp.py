"""The small linear programs over outcomes, solved by HiGHS."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from elicit.arrays import Floats
from elicit.errors import BeliefError

TOLERANCE = 1e-6
"""Answers are coherent if some distribution misses their equations by no more than this in all."""
RESOLUTION = 1e-10
"""The finest feasibility tolerance of HiGHS."""
_FEASIBILITY = RESOLUTION, 100 * RESOLUTION
"""The tolerances that are tried in turn: answers of very different sizes can defeat the finest."""
_LARGE_TOTAL = 1e3
"""Past this total the tolerance grows in proportion, as the rounding does."""
_LEAST_COEFFICIENT = 1e-12
"""The least that HiGHS can be told to keep. By default it would drop a very small answer."""


class Optimum(NamedTuple):
    value: float
    point: Floats
    duals: Floats
    """One for each of the homogeneous rows."""


def minimise(
    cost: Floats, rows: Floats, scale: Floats, *, total: float = 1.0, upper: Floats | None = None
) -> Optimum | None:
    """Minimise `cost @ x` over `rows @ x = 0`, `scale @ x = total`, `0 <= x <= upper`; None if infeasible."""
    import highspy

    matrix = np.vstack([rows, scale])
    height, width = matrix.shape
    row, column = np.nonzero(matrix)
    sides = np.append(np.zeros(height - 1), total)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # These programs are dense and small, so presolve costs more than it saves.
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("small_matrix_value", _LEAST_COEFFICIENT)
    highs.addVars(width, np.zeros(width), np.full(width, np.inf) if upper is None else upper)
    highs.changeColsCost(width, np.arange(width, dtype=np.int32), cost)
    starts = np.searchsorted(row, np.arange(height)).astype(np.int32)
    highs.addRows(height, sides, sides, row.size, starts, column.astype(np.int32), matrix[row, column])
    for tolerance in _FEASIBILITY:
        highs.setOptionValue("primal_feasibility_tolerance", tolerance * max(1.0, total / _LARGE_TOTAL))
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            break
        highs.clearSolver()
        highs.setOptionValue("presolve", "on")
    else:
        return None
    solution = highs.getSolution()
    point = np.maximum(solution.col_value, 0.0)
    return Optimum(float(cost @ point), point, np.array(solution.row_dual[:-1]))


def closest(rows: Floats, weights: Floats | None = None, *, cost: Floats | None = None) -> Optimum:
    """The distribution that misses `rows @ joint = 0` by the least weighted sum, plus `cost @ joint`."""
    height, width = rows.shape
    price = np.ones(height) if weights is None else weights
    slack = np.eye(height)
    found = minimise(
        np.concatenate([np.zeros(width) if cost is None else cost, price, price]),
        np.hstack([rows, slack, -slack]),
        np.append(np.ones(width), np.zeros(2 * height)),
    )
    if found is None:
        raise BeliefError(
            "", "The likelihoods are too extreme to check.", "Round those very near 0 or 1 to six decimals."
        )
    return Optimum(found.value, found.point[:width], found.duals)


def shifted(rows: Floats, joint: Floats) -> Floats:
    """The equations, moved so that a distribution that nearly meets them meets them exactly."""
    return np.asarray(rows - (rows @ joint)[:, None])
