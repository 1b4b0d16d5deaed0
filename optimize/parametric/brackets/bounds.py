"""Each scenario's minimum, between a proved lower bound and the loss of the best plan found."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from optimize.goals import first_alike
from optimize.model import INF, Flags, Indices, Reals
from optimize.parametric.scoring import PlanScorer
from optimize.parametric.sweep import Sweep, SweepResult

_OF_REGRET, _STANDARD_ERRORS = 0.09, 2.0
"""The error is to be under a tenth of the regret, and within what the sampling of the draws leaves open."""
_ROUNDING = 1e-7
"""A bracket narrower than this share of the largest loss is closed: a solver proves no more."""
_SCORED = 2_000_000
"""The most pairs of a scenario and a plan that are scored at a time."""


class Brackets:
    """Of a sweep, for the regret of one plan's `losses`. Of equal scenarios, the first stands for all."""

    def __init__(self, sweep: Sweep, scorer: PlanScorer, losses: Reals) -> None:
        self.sweep, self.scorer, self.losses = sweep, scorer, losses
        self._first = first_alike(sweep.scenarios.table())
        count = len(self._first)
        self._weights = np.bincount(self._first, minlength=count) / count
        self.lower, self.upper = np.full(count, -INF), np.full(count, INF)
        self.values = np.full((count, len(sweep.session.goals)), np.nan)
        """The goals' values in each scenario's best plan so far."""
        self.plans: dict[int, Reals] = {}
        """Those plans, where they are at hand."""
        self._noise = _ROUNDING * float(np.abs(losses).max())

    @property
    def widths(self) -> Reals:
        """Each one's part in the mean width."""
        counted = (self._weights > 0) & (self.upper > self.lower + self._noise)
        widths = np.zeros(len(counted))
        widths[counted] = (self.upper[counted] - self.lower[counted]) * self._weights[counted]
        return widths

    @property
    def allowed(self) -> float:
        """The mean width at which the middle of the brackets is near enough. It rests on the least regret."""
        solved = self.upper[self._first] < INF
        regrets = np.maximum(self.losses - self.upper[self._first], 0.0)[solved]
        if not len(regrets):
            return 0.0
        error = min(_OF_REGRET * regrets.mean(), _STANDARD_ERRORS * regrets.std() / len(regrets) ** 0.5)
        return float(2 * error * solved.mean())

    def widest(self, most: int, skipped: Flags | None = None) -> Indices:
        """The widest of those that are open: at `most` so many, and no more than might be needed."""
        widths = self.widths
        excess = widths.sum() - self.allowed
        order = np.argsort(-widths, kind="stable")
        order = order[(widths[order] > 0) & (True if skipped is None else ~skipped[order])][:most]
        needed = len(order) if excess == INF else np.searchsorted(np.cumsum(widths[order]), 2 * excess) + 2
        return order[:needed].astype(np.int32)

    def raise_lower(self, scenarios: Indices, bounds: Reals) -> None:
        """NaN says nothing."""
        self.lower[scenarios] = np.fmax(self.lower[scenarios], bounds)

    def lower_upper(
        self, scenarios: Indices, losses: Reals, values: Reals, plans: Sequence[Reals] = ()
    ) -> None:
        """Take a plan for each of some scenarios, where it is the better."""
        better = losses < self.upper[scenarios]
        for k in np.flatnonzero(better).tolist() if plans else ():
            self.plans[int(scenarios[k])] = plans[k]
        self.upper[scenarios[better]], self.values[scenarios[better]] = losses[better], values[better]

    def offer(self, plans: Sequence[Reals]) -> None:
        """Score plans in every scenario. They must keep the earlier stages and any fixed tolerances."""
        everyone = np.arange(len(self.upper), dtype=np.int32)
        step = 1 + _SCORED // len(everyone)
        for at in range(0, len(plans), step):
            some = plans[at : at + step]
            values = np.array([self.sweep.values(plan) for plan in some])
            losses = np.where(self.scorer.allows(values), self.scorer.score(values)[0], INF)
            best = losses.argmin(axis=1)
            self.lower_upper(everyone, losses[everyone, best], values[best], [some[k] for k in best])

    def result(self, warm: int, plain: int) -> SweepResult:
        """The scenarios before the first that has no finite bracket and may yet have a plan."""
        widths = self.widths[self._first]
        first = self._first[: np.argmax(np.append(widths == INF, True))]
        error = self.widths[first] / self._weights[first] / 2
        minimum = np.where(self.upper[first] < INF, self.upper[first] - error, np.nan)
        found = [*{id(plan): plan for plan in self.plans.values()}.values()]
        return SweepResult(minimum, self.values[first], warm, plain, error, self.plans, found)
