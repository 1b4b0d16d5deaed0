"""The solves that every method makes, and the points that they have found."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from optimize.errors import NoPlanError
from optimize.model import INF, Flags, Program, Reals
from optimize.pareto.criteria import Criterion, weighted_sum
from optimize.solvers import Effort, LexicographicSolver, Objective, Termination, VerifiedSolver

_SUM_ROUNDING = 1e-14  # Of a goal on whole variables, as a share of its coefficients' magnitudes.
_SOLVED_ROUNDING = 1e-10  # Of any other goal, as a share of its terms' magnitudes.
_ENDS_SHARE = 0.4
"""Of the time, the most for the ends of an integer model's front. If that is too little, it is sampled."""


class Points:
    """Plans of which none is as good as another on every criterion. `values` has a row for each."""

    def __init__(self, margin: Reals) -> None:
        self.margin = margin
        """For each criterion, the difference that is only rounding."""
        self.values: Reals = np.empty((0, len(margin)))
        self.plans: list[Reals] = []

    def __len__(self) -> int:
        return len(self.plans)

    def covers(self, values: Reals) -> bool:
        return bool((self.values <= values + self.margin).all(axis=1).any())

    def add(self, values: Reals, plan: Reals) -> bool:
        """Whether it is new. Those that it dominates are dropped."""
        if self.covers(values):
            return False
        if (beaten := np.asarray((values <= self.values + self.margin).all(axis=1))).any():
            self.keep(~beaten)
        self.values = np.vstack([self.values, values])
        self.plans.append(plan)
        return True

    def keep(self, flags: Flags) -> None:
        self.values = self.values[flags]
        self.plans = [plan for plan, kept in zip(self.plans, flags, strict=True) if kept]


@dataclass(frozen=True, eq=False)
class FrontSolve:
    termination: Termination
    values: Reals | None = None
    """Of the plan, if it is proved efficient."""
    first: float = -INF
    """The least value of the first objective."""
    new: bool = False


class FrontSolver:
    """A program and its criteria, with the `points` that are proved efficient and the `unproved`."""

    def __init__(self, solver: VerifiedSolver, program: Program, criteria: Sequence[Criterion], most: int):
        self.solver, self.program, self.criteria, self.most = solver, program, criteria, most
        self.seconds = solver.remaining()
        lower, upper, integer = program.bounds()
        self.integer = bool((integer & (lower < upper)).any())
        margin = [
            0.5 if one.whole else _SUM_ROUNDING * np.abs(one.objective.linear.value).sum() for one in criteria
        ]
        self.margin: Reals = np.array(margin)
        self.points, self.unproved = Points(self.margin), Points(self.margin)
        self.ideal: Reals = np.zeros(len(criteria))
        self.ranges: Reals = np.ones(len(criteria))
        self.sizes: Reals = np.zeros(len(criteria))
        """These three are of the ends, once `find_ends` has been called."""
        self.failed = False

    def goes_on(self) -> bool:
        """Tell the listener how things stand, and say whether there is time and room for another point."""
        left, count = self.solver.remaining(), len(self.points)
        share = 1 - max(0.0, left) / self.seconds if 0 < self.seconds < INF else 0.0
        self.solver.progress.begin(f"Finding the trade-offs: {count:,} so far", share)
        return left > 0 and count <= self.most

    def values(self, plan: Reals) -> Reals:
        return np.array([one.objective.value(plan) for one in self.criteria])

    def in_order(self, k: int) -> list[Objective]:
        """One criterion, and then the sum of the others."""
        others = 1.0 * (np.arange(len(self.criteria)) != k)
        return [self.criteria[k].objective, *([weighted_sum(self.criteria, others)] if others.any() else [])]

    def minimize(
        self, objectives: Sequence[Objective], program: Program, starts: Sequence[Reals], share: float
    ) -> FrontSolve:
        """Keep the plan of objectives whose optimum is efficient. Each gets this share of the time limit."""
        lexicographic = LexicographicSolver(self.solver, program, starts)
        effort = Effort(seconds=share * self.seconds if self.integer else INF)
        for objective in objectives:
            if (termination := lexicographic.minimize(objective, effort)) != "optimal":
                break
        self.failed |= termination == "failed"
        if (plan := lexicographic.plan) is None or termination == "unbounded":
            return FrontSolve(termination)
        return self._kept(plan, termination, lexicographic.solved[0].value)

    def find_ends(self) -> bool:
        """Each criterion's best plan, and whether all are proved. Raises `NoPlanError` if one has no best."""
        proved, count = True, len(self.criteria)
        for k in range(count):
            self.goes_on()
            known, share = [*self.points.plans, *self.unproved.plans], _ENDS_SHARE / (2 * count)
            found = self.minimize(self.in_order(k), self.program, known, share)
            fresh = LexicographicSolver(self.solver, self.program)
            if found.termination == "unbounded":
                endless = (one.objective for one in self.criteria if fresh.is_unbounded(one.objective.linear))
                raise NoPlanError("unbounded", tuple(one.name for one in endless))
            if not (self.points or self.unproved):
                termination: Termination = found.termination
                if termination == "stopped":  # Any plan at all is worth the rest of the time.
                    termination = fresh.minimize(self.criteria[k].objective, Effort(steps=0))
                self._kept(fresh.require_plan(termination), "stopped", -INF)
            proved &= found.values is not None
        values = np.vstack([self.points.values, self.unproved.values])
        self.ideal, spread = values.min(axis=0), np.ptp(values, axis=0)
        self.ranges = np.where(spread > self.margin, spread, np.maximum(1.0, self.sizes))
        return proved

    def _kept(self, plan: Reals, termination: Termination, first: float) -> FrontSolve:
        values = self.values(plan)
        self.sizes = np.maximum(self.sizes, [one.objective.size(plan) for one in self.criteria])
        rounding = (_SOLVED_ROUNDING + 4 * self.solver.rounding) * self.sizes
        np.maximum(self.margin, rounding, out=self.margin, where=[not one.discrete for one in self.criteria])
        found = FrontSolve(termination, values, first)
        if termination == "optimal":
            return replace(found, new=self.points.add(values, plan))
        self.unproved.add(values, plan)
        return FrontSolve(termination)
