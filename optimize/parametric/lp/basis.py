"""What one solve proves about other cases: where its basis stays optimal, or its ray rules out a plan.

Each row is read as `row + slack = side`, with the side 0 in the rows that never change. Slacks follow the
columns, and their bounds are the same in every case. Products avoid BLAS, whose sums depend on its threads.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from optimize.model import ROW_ROUNDING, Flags, Indices, Reals
from optimize.parametric.lp.program import Cases, ParametricProgram

_TOLERANCE = 1e-9
"""How much further than the solved case another may break a bound, or the sign of a reduced cost."""
_RAY_DUST = 1e-12  # An entry of a ray that is this share of the largest is only rounding.
_CLEAR_MARGIN = 1e-5  # A proof must hold with every row broken by this, far more than any check allows.
_PROOF_ROUNDING = 1e-9  # And with this share of its terms' magnitudes lost to rounding.


class BasisReuse:
    """Finds the cases that a solved one's basis also solves. They must all have the same coefficients."""

    def __init__(self, program: ParametricProgram, cases: Cases, highs: Any) -> None:
        matrix, self.cases, self.highs = program.matrix, cases, highs
        self.fixed_rows, self.columns = program.fixed_rows, len(matrix.cost)
        self.steps = slice(program.first_step, self.columns)
        self.lower, self.upper = (
            np.append(matrix.lower, -matrix.row_upper),
            np.append(matrix.upper, -matrix.row_lower),
        )
        last = self.columns + self.fixed_rows
        self.lower[last:] = self.upper[last:] = 0.0
        self.upper[last + len(program.stage.factors) :] = np.inf
        self.sides = cases.sides.T.copy()
        self.lengths = np.nan_to_num(cases.lengths.T, posinf=0.0)
        self.stretching = np.flatnonzero(np.ptp(self.lengths, axis=1))
        self.costs = cases.costs.T.copy() if (cases.costs != cases.costs[0]).any() else None
        self.block = np.zeros((len(self.sides), len(self.lengths)))
        """The steps' coefficients in the last rows."""
        own = np.flatnonzero(matrix.column >= program.first_step)
        row, step = matrix.row[own] - self.fixed_rows, matrix.column[own] - program.first_step
        self.block[row, step] = matrix.value[own]
        if cases.entries.size:
            self.block[program.entry_rows, np.arange(len(self.lengths))] = cases.entries[0]

    def optimal(self, case: int, others: Indices, solution: Any) -> tuple[Indices, Reals]:
        """The other cases in which the basis of `case` is optimal, and a column with the point of each."""
        highs, steps, first = self.highs, self.steps, self.steps.start
        point = np.array(solution.col_value + solution.row_value)
        point[self.columns :] *= -1
        point[-len(self.sides) :] += self.sides[:, case]
        self.upper[steps] = self.cases.lengths[case]
        basic = highs.getBasicVariables()[1]
        basic = np.where(basic < 0, self.columns - 1 - basic, basic)
        loose = np.zeros(len(point), bool)
        loose[basic] = True
        full = point > 0.5 * self.upper
        change = self.sides.take(others, axis=1) - self.sides[:, case, None]
        if len(self.stretching) or self.costs is not None:
            reduced = np.array(solution.col_dual + solution.row_dual)
            reduced[self.columns :] *= -1
            # A step of no length is at whichever end its reduced cost favours.
            full = np.where(self.upper == 0, reduced < 0, full)
        pinned = [j for j in self.stretching.tolist() if full[first + j] and not loose[first + j]]
        for j in pinned:
            change -= self.block[:, j, None] * (self.lengths[j, others] - self.lengths[j, case])

        inverse = np.array([highs.getBasisInverseCol(self.fixed_rows + i)[1] for i in range(len(change))])
        here = point[basic, None]
        there = np.einsum("ib,ic->bc", inverse, change) + here
        upper = np.maximum(self.upper[basic, None], here)
        stretched = [(j, np.argmax(basic == first + j)) for j in self.stretching.tolist() if loose[first + j]]
        upper[[place for _, place in stretched]] = np.inf
        holds = (there >= np.minimum(self.lower[basic, None], here) - _TOLERANCE) & (
            there <= upper + _TOLERANCE
        )
        for j, place in stretched:
            holds[place] &= there[place] <= self.lengths[j, others] + _TOLERANCE
        kept = np.flatnonzero(holds.all(axis=0))
        if self.costs is not None and len(kept):
            kept = kept[self._priced_alike(case, others[kept], basic, reduced, point, full)]
        points = np.repeat(point[:, None], len(kept), axis=1)
        points[basic] = there[:, kept]
        for j in pinned:
            points[first + j] = self.lengths[j, others[kept]]
        return others[kept], points[: self.columns]

    def _priced_alike(
        self, case: int, others: Indices, basic: Indices, reduced: Reals, point: Reals, full: Flags
    ) -> Flags:
        """Where no column or slack would be worth bringing into the basis."""
        assert self.costs is not None
        change = self.costs.take(others, axis=1) - self.costs[:, case, None]
        moves = np.zeros((len(change), len(point)))
        moves[:, self.steps] = np.eye(len(change))
        for place in np.flatnonzero((basic >= self.steps.start) & (basic < self.columns)).tolist():
            row = np.append(self.highs.getReducedRow(place)[1], self.highs.getBasisInverseRow(place)[1])
            moves[basic[place] - self.steps.start] -= row
        can_rise, can_fall = self.upper - point > point - self.lower, point - self.lower > self.upper - point
        free = np.isinf(self.lower) & np.isinf(self.upper)
        can_rise, can_fall, stretching = can_rise | free, can_fall | free, self.steps.start + self.stretching
        can_rise[stretching], can_fall[stretching] = ~full[stretching], full[stretching]
        watched = can_rise | can_fall
        watched[basic] = False
        here = reduced[watched, None]
        there = np.einsum("sj,sc->jc", moves[:, watched], change) + here
        better = can_rise[watched, None] & (there < np.minimum(here, 0.0) - _TOLERANCE)
        better |= can_fall[watched, None] & (there > np.maximum(here, 0.0) + _TOLERANCE)
        return np.asarray(~better.any(axis=0))


def ruled_out(program: ParametricProgram, cases: Cases, others: Indices, ray: Reals) -> Indices:
    """The cases that a ray proves infeasible by a clear margin, on our own arithmetic (Farkas's lemma).

    The rows of the largest penalty can always be met, so they take no part.
    """
    matrix, fixed, goals = program.matrix, program.fixed_rows, len(program.stage.factors)
    ray = np.where(np.abs(ray) > _RAY_DUST * np.abs(ray).max(), ray, 0.0)
    ray[fixed + goals :] = 0.0
    terms = ray[matrix.row] * matrix.value
    weights, sizes = (np.bincount(matrix.column, t, len(matrix.cost)) for t in (terms, np.abs(terms)))
    weights = np.where(np.abs(weights) > ROW_ROUNDING * sizes, weights, 0.0)
    first = program.first_step
    # The most that the columns can make of the combined row, less the least that the rows ask of it.
    parts = np.append(
        weights[:first]
        * np.where(weights > 0, matrix.upper, np.where(weights < 0, matrix.lower, 0.0))[:first],
        -ray[:fixed] * np.where(ray > 0, matrix.row_lower, np.where(ray < 0, matrix.row_upper, 0.0))[:fixed],
    )
    own = np.hstack(
        [
            weights[first:] * np.where(weights[first:] > 0, cases.lengths[others], 0.0),
            -ray[fixed : fixed + goals] * cases.sides[others, :goals],
        ]
    )
    margin = _CLEAR_MARGIN * np.abs(ray).sum() + _PROOF_ROUNDING * (
        np.abs(parts).sum() + np.abs(own).sum(axis=1)
    )
    return np.asarray(others[parts.sum() + own.sum(axis=1) < -margin])
