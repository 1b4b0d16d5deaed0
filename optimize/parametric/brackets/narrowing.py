"""Narrowing the widest brackets, by the cheapest means that still gains. No choice depends on the clock."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from optimize.model import INF, Indices, Linear, Reals
from optimize.parametric.brackets import tasks
from optimize.parametric.brackets.bounds import Brackets
from optimize.parametric.brackets.goal_space import GoalSpace, mixtures, within_planes
from optimize.parametric.chunks import chunked, standardized
from optimize.parametric.lp.enumeration import can_enumerate
from optimize.parametric.lp.stage import Optima, ParametricStage
from optimize.parametric.parallel import parallel_map
from optimize.parametric.sweep import SweepResult

_FIRST_WAVE, _PARTS = 8, 8
"""The scenarios in a first wave, after which the waves grow; and the tasks that a wave is cut into."""
_LISTED = (2**14, 2**17, 2**20, 2**23)
"""The numbers that an enumeration may hold, in turn."""
_THREADED = 2**16
"""With fewer, its time goes on Python, which threads cannot share."""
_LEAST_GAIN = 0.05
"""Enumeration is given up when it raises the lower bounds by less than this share of the brackets."""
_PLANES = 4
_REFITTED = 128
"""The scenarios in which a plan's continuous variables are solved again, with its integers fixed."""


class Narrowing:
    """One pass over a sweep's brackets. Work goes in waves, whose tasks may run at once."""

    def __init__(self, brackets: Brackets, shared: tasks.Shared, progress: Callable[[float], None]) -> None:
        self.brackets, self.shared, self.progress = brackets, shared, progress
        self.stage, self.model, self.remaining = shared.stage, shared.stage.held.model, shared.own().remaining
        self.exprs = self.stage.program.exprs
        self.positions = standardized(brackets.sweep.scenarios.table())
        self.prices = np.zeros(brackets.values.shape)
        """For each scenario, those of the linear program that bounds it from below."""
        self.solved = np.empty((2, 0, len(self.exprs)))
        """The goals' values and prices in the solves of a linear model."""
        self.warm = self.plain = 0
        self._share = self._widest = 0.0

    def run(self) -> SweepResult:
        self.progress(0.0)
        if not self.model.integer.any():
            self._in_waves(self._solve_linear)
        else:
            self._relax(self.stage)
            if can_enumerate(self.model, self.stage.program):
                for most in _LISTED:
                    if not self._in_waves(partial(self._enumerate, most)):
                        break
            elif not self.model.integer.all():
                self._add_planes()
            self._in_waves(partial(self._search, 0.8))
        self._in_waves(partial(self._search, 0.0))
        self.progress(1.0)
        return self.brackets.result(self.warm, self.plain)

    def _in_waves(self, narrow: Callable[[Indices], bool]) -> bool:
        """Narrow each open bracket once, widest first, while that is needed. False if `narrow` gave up."""
        tried, size = np.zeros(len(self.prices), bool), _FIRST_WAVE
        while self._goes_on() and len(wave := self.brackets.widest(size, tried)):
            tried[wave], size = True, max(size, int(tried.sum()) // 2)
            if not narrow(wave):
                return False
        return True

    def _goes_on(self) -> bool:
        """It also tells the progress, by the times that the mean width has been halved."""
        width, allowed = float(self.brackets.widths.sum()), self.brackets.allowed
        self._widest = max(self._widest, width if width < INF else 0.0)
        if self._widest >= width > allowed > 0:
            share = math.log(self._widest / width) / math.log(self._widest / allowed)
            if share > self._share:
                self._share = share
                self.progress(share)
        return self.remaining() > 0 and width > allowed

    def _map(self, task: Any, items: Sequence[Any], slack: float = 0.0) -> Iterator[Any]:
        shared = replace(self.shared, slack=slack * self.brackets.allowed)
        with parallel_map(task, shared, items, threads=True) as results:
            yield from results

    def _chunks(self, scenarios: Indices, size: int) -> list[Indices]:
        return [scenarios[rows] for rows in chunked(self.positions[scenarios], size, in_order=False)]

    def _open(self) -> Indices:
        return np.flatnonzero(self.brackets.widths).astype(np.int32)

    def _optima(self, stage: ParametricStage, scenarios: Indices) -> Iterator[tuple[Indices, Optima]]:
        return ((some, stage.solve(some, self.remaining)) for some in self._chunks(scenarios, stage.size))

    def _relax(self, stage: ParametricStage) -> None:
        """Bound every open scenario by a stage whose feasible set holds the model's."""
        for some, optima in self._optima(stage, self._open()):
            self.brackets.raise_lower(some, optima.minimum)
            self.prices[some] = optima.prices

    def _over(self, space: GoalSpace) -> ParametricStage:
        return self.stage.over(*space, self.remaining)

    def _solve_linear(self, wave: Indices) -> bool:
        brackets, chunks = self.brackets, self._chunks(wave, max(_FIRST_WAVE // 2, len(wave) // _PARTS))
        for some, optima in zip(chunks, self._map(tasks.solve_linear, chunks), strict=True):
            brackets.raise_lower(some, optima.minimum)
            brackets.lower_upper(some, optima.minimum, optima.values)
            found = np.array([optima.values, optima.prices])[:, np.isfinite(optima.minimum)]
            self.solved, self.warm = np.hstack([self.solved, found]), self.warm + optima.solves
        if self.solved.size:
            self._relax(self._over(within_planes(self.exprs, *self.solved)))
            for some, optima in self._optima(self._over(mixtures(self.exprs, self.solved[0])), self._open()):
                brackets.lower_upper(some, optima.minimum, optima.values)
        return True

    def _enumerate(self, most: int, wave: Indices) -> bool:
        brackets, before, plans = self.brackets, self.brackets.lower[wave], []
        chunks = self._chunks(wave, -(-len(wave) // (_PARTS if most > _THREADED else 1)))
        items = [(some, brackets.upper[some], most) for some in chunks]
        found = self._map(tasks.enumerate_plans, items)
        for some, (lower, own) in zip(chunks, found, strict=True):
            brackets.raise_lower(some, lower)
            plans += own
        brackets.offer(plans)
        finite = np.isfinite(before) & np.isfinite(brackets.upper[wave])
        gained, width = (
            (ends[wave][finite] - before[finite]).sum() for ends in (brackets.lower, brackets.upper)
        )
        return bool(gained >= _LEAST_GAIN * width)

    def _add_planes(self) -> None:
        """Cut the relaxation by weighted sums of the goals, while each gains more than a search would."""
        brackets, held, used = self.brackets, self.stage.held.copy(), {np.zeros(len(self.exprs)).tobytes()}
        self._refit([*{id(plan): plan for plan in brackets.plans.values()}.values()])
        while self._goes_on():
            items: list[tuple[Linear, Reals | None]] = []
            widths = brackets.widths
            for scenario in np.argsort(-widths, kind="stable")[: np.count_nonzero(widths)].tolist():
                prices = self.prices[scenario]
                key = (np.round(prices / (np.abs(prices).max() or 1.0), 2) + 0.0).tobytes()
                if key not in used and len(items) < _PLANES:
                    used.add(key)
                    terms = [expr * price for expr, price in zip(self.exprs.values(), prices, strict=True)]
                    items.append((Linear.sum(terms), brackets.plans.get(scenario)))
            found = list(self._map(tasks.minimize, items, 0.1))
            for (objective, _), (bound, _) in zip(items, found, strict=True):
                if abs(bound) < INF:
                    held.add_row("plane", objective, bound)
            self._refit([plan for _, plan in found if plan is not None])
            self._relax(self._over((held, dict(self.exprs))))
            self.plain += len(items)
            finite = widths < INF
            if (widths[finite] - brackets.widths[finite]).sum() <= np.sort(widths[finite])[-_PLANES:].sum():
                return

    def _search(self, slack: float, wave: Indices) -> bool:
        """`slack` is the share of the width allowed at which each search may stop."""
        brackets, chunks, plans = self.brackets, self._chunks(wave, -(-len(wave) // _PARTS)), []
        items = [
            [(s, [brackets.plans[s]] if s in brackets.plans else []) for s in c.tolist()] for c in chunks
        ]
        for some, found in zip(chunks, self._map(tasks.search, items, slack), strict=True):
            for one, solved in zip(some[:, None], found, strict=False):
                brackets.raise_lower(one, np.array(solved[0] if solved else INF))
                if solved:
                    _, loss, plan = solved
                    brackets.lower_upper(
                        one, np.array([loss]), np.array([brackets.sweep.values(plan)]), [plan]
                    )
                    plans.append(plan)
            self.plain += len(found)
            self._goes_on()
        self._refit(plans)
        return True

    def _refit(self, plans: list[Reals]) -> None:
        """Offer the plans, and fit each one's continuous variables to the scenarios that it suits best."""
        brackets = self.brackets
        brackets.offer(plans)
        if self.model.integer.all() or not self.model.integer.any():
            return
        for plan in {plan[self.model.integer].tobytes(): plan for plan in plans}.values():
            some = self._open()
            behind = (
                brackets.scorer.score(np.array([brackets.sweep.values(plan)]))[0][some, 0]
                - brackets.upper[some]
            )
            suited = np.sort(some[np.argsort(behind, kind="stable")[:_REFITTED]])
            for own, optima in self._optima(self.stage.fixed(plan), suited):
                brackets.lower_upper(own, optima.minimum, optima.values, list(optima.points))
