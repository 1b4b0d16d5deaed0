"""A linear program that PuLP has built, as arrays that can be pickled and handed to any number of solvers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from optimize.compat import HIGHS_OPTIONS
from optimize.model import Indices, Reals
from optimize.solvers.backends.base import BackendRequest
from optimize.solvers.backends.build import dense_cost, row_bounds

_BLOCK = 2**16
"""The numbers in one product, so that it stays in the cache."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """The coefficients are in order of their rows."""

    cost: Reals
    lower: Reals
    upper: Reals
    row_lower: Reals
    row_upper: Reals
    row: Indices
    column: Indices
    value: Reals

    @classmethod
    def of(cls, request: BackendRequest, highs: Any) -> Matrix:
        """`highs` holds the request."""
        row, column, value = entries(highs.getLp().a_matrix_)
        order = np.argsort(row, kind="stable")
        bounds = (request.lower, request.upper, *row_bounds(request))
        return cls(dense_cost(request), *bounds, row[order], column[order], value[order])

    def solver(self) -> Any:
        """A silent `highspy.Highs` that holds the program, unsolved."""
        highs = highspy.Highs()
        for option, value in {"output_flag": False, **HIGHS_OPTIONS}.items():
            highs.setOptionValue(option, value)
        rows = len(self.row_lower)
        highs.addVars(len(self.cost), self.lower, self.upper)
        highs.changeColsCost(len(self.cost), np.arange(len(self.cost), dtype=np.int32), self.cost)
        start = np.searchsorted(self.row, np.arange(rows)).astype(np.int32)
        highs.addRows(rows, self.row_lower, self.row_upper, len(self.value), start, self.column, self.value)
        return highs

    def times(self, points: Reals, rows: int) -> Reals:
        """The first so many rows' values at each column of `points`."""
        count = np.searchsorted(self.row, rows)
        column, value = self.column[:count], self.value[:count]
        used, start = np.unique(self.row[:count], return_index=True)
        product, step = np.zeros((rows, points.shape[1])), 1 + _BLOCK // max(1, int(count))
        for at in range(0, points.shape[1] if count else 0, step):
            terms = points[:, at : at + step].T.take(column, axis=1) * value
            product[used, at : at + step] = np.add.reduceat(terms, start, axis=1).T
        return product


def entries(matrix: Any) -> tuple[Indices, Indices, Reals]:
    """The row, the column and the value of each coefficient of a `HighsSparseMatrix`."""
    major = np.repeat(np.arange(len(matrix.start_) - 1, dtype=np.int32), np.diff(matrix.start_))
    minor, value = np.array(matrix.index_, np.int32), np.array(matrix.value_)
    by_column = matrix.format_ == highspy.MatrixFormat.kColwise
    return (minor, major, value) if by_column else (major, minor, value)
