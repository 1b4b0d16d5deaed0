"""Solving a parametric program's cases with one warm solver, each after its nearest neighbour."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from optimize.model import INF, Indices, Reals
from optimize.parametric.chunks import standardized
from optimize.parametric.lp.basis import BasisReuse, ruled_out
from optimize.parametric.lp.program import Cases, ParametricProgram
from optimize.solvers.backends.highs import TIGHT_TOLERANCE, run_without_workers

Basis = tuple[list[int], list[int]]
"""The status of each column and of each row."""
_LONGEST_PAUSE = 15


class WarmSimplex:
    """One HiGHS that goes from case to case, and the `points` and `minima` that it has found for them."""

    def __init__(self, program: ParametricProgram, cases: Cases, start: Basis | None = None) -> None:
        self.program, self.cases, self.highs = program, cases, program.matrix.solver()
        columns, rows = len(program.matrix.cost), len(program.matrix.row_lower)
        self.points = np.full((len(cases.sides), columns), np.nan)
        self.minima = np.full(len(cases.sides), np.nan)
        """As the solver sees them, unchecked. Infinite where there is no plan, and NaN if unknown."""
        self.duals = np.zeros((len(cases.sides), len(cases.sides[0])))
        """Of the last rows. A case that reuses a basis has those of the case that was solved."""
        self.solves = 0
        self._steps = np.arange(program.first_step, columns, dtype=np.int32)
        self._rows = np.arange(program.fixed_rows, rows, dtype=np.int32)
        self._floors = np.where(np.isinf(program.matrix.row_lower[self._rows]), -INF, cases.sides)
        self._stretch, self._reprice = ((table != table[0]).any() for table in (cases.lengths, cases.costs))
        self._moving = np.flatnonzero((cases.entries != cases.entries[0]).any(axis=0)).tolist()
        self._perturbing = bool(program.perturbation.any())
        self.highs.setOptionValue("dual_feasibility_tolerance", TIGHT_TOLERANCE)
        self.highs.setOptionValue("simplex_iteration_limit", 10_000 + 50 * (rows + columns))
        self._load(0, whole=True)
        if start:
            basis, status = highspy.HighsBasis(), [highspy.HighsBasisStatus(k) for k in range(5)]
            basis.col_status, basis.row_status = ([status[k] for k in part] for part in start)
            self.highs.setBasis(basis)

    def basis(self) -> Basis | None:
        basis = self.highs.getBasis()
        return ([*map(int, basis.col_status)], [*map(int, basis.row_status)]) if basis.valid else None

    def solve(
        self, pending: Indices, remaining: Callable[[], float], each: Callable[[int, Any], None] | None = None
    ) -> None:
        """Settle these cases, as far as the solver and the time allow.

        With `each`, no basis is reused, and it is given every case that has an optimum, with its solution.
        """
        program, cases = self.program, self.cases
        reuse = None if self._moving or each else BasisReuse(program, cases, self.highs)
        positions = standardized(np.hstack([cases.sides, cases.lengths, cases.costs, cases.entries]))
        waiting = np.zeros(len(self.minima), bool)
        waiting[pending] = True
        # A test that settles nothing costs about as much as a solve, so the next one waits longer.
        pause = due = 0
        while len(pending) and (seconds := remaining()) > 0:
            if not self.solves:
                case = int(pending[0])
            else:
                offset = positions.take(pending, axis=0) - positions[case]
                case = int(pending[np.einsum("ij,ij->i", offset, offset).argmin()])
            waiting[case] = False
            status = self._run(case, seconds)
            if status == "kOptimal":
                solution = self.highs.getSolution()
                self.points[case], self.minima[case] = solution.col_value, self.highs.getObjectiveValue()
                self.duals[case] = solution.row_dual[program.fixed_rows :]
                if each:
                    each(case, solution)
                if reuse and len(pending) > 1 and self.solves > due:
                    found, points = reuse.optimal(case, pending[pending != case], solution)
                    self._keep(found, points)
                    waiting[found], self.duals[found] = False, self.duals[case]
                    pause = 0 if len(found) else min(2 * pause + 1, _LONGEST_PAUSE)
                    due = self.solves + pause // 2
            elif status == "kInfeasible" and (ray := self.highs.getDualRay())[1]:
                found = ruled_out(program, cases, pending, np.asarray(ray[2]))
                self.minima[found], waiting[found] = INF, False
            pending = pending[waiting[pending]]
        self.minima += cases.constant
        # Clipped, the points keep their bounds exactly; whether they then keep the rows is for the check.
        first, matrix = program.first_step, program.matrix
        self.points = np.clip(self.points[:, :first], matrix.lower[:first], matrix.upper[:first])

    def _keep(self, found: Indices, points: Reals) -> None:
        first = self.program.first_step
        self.points[found] = points.T
        self.minima[found] = np.einsum("cs,sc->c", self.cases.costs[found], points[first:])
        if self.program.largest:
            self.minima[found] += self.program.matrix.cost[first - 1] * points[first - 1]

    def _run(self, case: int, seconds: float) -> str:
        self._load(case)
        self.solves += 1
        if seconds < INF:
            self.highs.setOptionValue("time_limit", seconds + self.highs.getRunTime())
        try:
            if self._perturbing:
                self._run_perturbed(case)
            run_without_workers(self.highs)
        except Exception:  # The case is left to a goal program, which reports a solver's failure.
            return "failed"
        return str(self.highs.getModelStatus().name)

    def _run_perturbed(self, case: int) -> None:
        """Find a basis for the true solve to confirm.

        Where goals are met, many plans tie, and a warm solver wanders among them for as long as a cold one
        takes. Perturbed costs keep it to the efficient ones, whose bases are neighbours and serve more cases.
        """
        highs, steps, costs = self.highs, self._steps, self.cases.costs[case]
        highs.changeColsCost(len(steps), steps, costs + self.program.perturbation)
        run_without_workers(highs)
        self._perturbing = highs.getModelStatus().name in ("kOptimal", "kInfeasible")
        highs.changeColsCost(len(steps), steps, costs)

    def _load(self, case: int, *, whole: bool = False) -> None:
        highs, cases, steps = self.highs, self.cases, self._steps
        highs.changeRowsBounds(len(self._rows), self._rows, self._floors[case], cases.sides[case])
        if whole or self._stretch:
            highs.changeColsBounds(len(steps), steps, np.zeros(len(steps)), cases.lengths[case])
        if whole or self._reprice:
            highs.changeColsCost(len(steps), steps, cases.costs[case])
        for j in range(cases.entries.shape[1]) if whole else self._moving:
            highs.changeCoeff(self._rows[self.program.entry_rows[j]], steps[j], cases.entries[case, j])
