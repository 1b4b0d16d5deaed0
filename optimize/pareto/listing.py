"""Every plan of a binary model whose weighted sum of the criteria is near its least.

With prices on the rows, a plan costs a constant, plus the reduced cost of each variable that it flips, plus
the price of each row's slack. None of these is negative, so a plan near the least can afford few flips (Balas
and Zemel 1980). That holds for any prices: the solver only suggests good ones, and the proof is arithmetic.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from optimize.model import FLOAT_ROUNDING, INF, Linear, Reals, first_violation, row_tolerances
from optimize.pareto.solver import FrontSolver

_WORK = 10_000_000
"""The most numbers that one listing works through, which takes about as long as a short search."""
_LEAST_PLANS = 500
_BEYOND = 1.3
"""A listing goes this much further than its zone needs, and so clears that zone's neighbours too."""
_COST_ROUNDING = 1e-13  # Of a plan's cost, as a share of the magnitudes of all the terms that may be in it.


def can_list(front: FrontSolver) -> bool:
    model = front.program.model
    binary = (model.upper == model.lower) | (model.integer & (model.upper == model.lower + 1))
    plain = not front.program.columns and bool((model.row_lower <= model.row_upper).all())
    return bool(binary.all()) and plain and _most_plans(front) >= _LEAST_PLANS


def _most_plans(front: FrontSolver) -> int:
    model = front.program.model
    return _WORK // (len(model.names) * (len(model.row_names) + len(front.criteria)))


@dataclass(frozen=True, eq=False)
class _Listed:
    values: Reals
    """A row for each plan."""
    plan: Callable[[int], Reals]
    room: float
    """Every plan that costs less than this above the constant is among them."""


class PlanListing:
    """Adds the efficient plans among those that it lists to the front's points."""

    def __init__(self, front: FrontSolver) -> None:
        self.front, self.model = front, (model := front.program.model)
        self.rows = np.zeros((len(model.row_names), len(model.names)))
        self.rows[model.row_of, model.index] = model.value
        self.goals = np.zeros((len(front.criteria), len(model.names)))
        for row, one in zip(self.goals, front.criteria, strict=True):
            row[one.objective.linear.index] = one.objective.linear.value
        self.extent = np.maximum(np.abs(model.lower), np.abs(model.upper))
        rounding = FLOAT_ROUNDING * len(model.names) * (np.abs(self.rows) @ self.extent)
        allowed = row_tolerances(model) + rounding
        self.low, self.high = model.row_lower - allowed, model.row_upper + allowed

    def everything(self) -> bool:
        """List all plans, if they are few enough. Returns whether the front is then complete."""
        listed = self._listed(np.zeros(len(self.extent)), np.zeros(len(self.rows)), INF)
        return listed.room == INF and self._keep(listed, np.arange(len(listed.values)))

    def near(self, corner: Reals) -> tuple[Reals, float]:
        """List toward a zone. Returns weights, and the level of their sum below which no point is left."""
        corner = np.minimum(corner - self.front.margin, np.abs(self.goals) @ self.extent + 1)
        weights, prices = self._prices(corner)
        reduced, limits = weights @ self.goals - prices @ self.rows, self._priced_limits(prices)
        least = reduced @ self._cheapest(reduced) + prices @ limits
        terms = (weights @ np.abs(self.goals) + np.abs(prices) @ np.abs(self.rows)) @ self.extent
        rounding = _COST_ROUNDING * (terms + np.abs(prices) @ np.abs(limits))
        listed = self._listed(reduced, prices, _BEYOND * max(0.0, weights @ corner - least) + 3 * rounding)
        level = float(least + listed.room - rounding)
        finished = self._keep(listed, np.flatnonzero(listed.values @ weights < level))
        return weights, level - rounding if finished else -INF

    def _prices(self, corner: Reals) -> tuple[Reals, Reals]:
        """The duals of the relaxed plan that is deepest in the zone: the criteria's, and the rows'."""
        front, first, program = self.front, len(self.rows), self.front.program.relaxed()
        depth = Linear.of({program.add_column("depth", -INF): 1.0})
        for one, bound, width in zip(front.criteria, corner, front.ranges, strict=True):
            part = one.objective
            program.add_row(part.name, part.linear * (1 / width) - depth, upper=bound / width, per=1.0)
        solved = front.solver.minimize(program, depth).termination == "optimal"
        if not solved or (duals := front.solver.backend.duals()) is None:
            duals = np.zeros(first + len(corner))
        prices = np.where(np.isfinite(self._priced_limits(duals[:first])), duals[:first], 0.0)
        return np.maximum(-duals[first:], 0.0) / front.ranges, prices

    def _priced_limits(self, prices: Reals) -> Reals:
        return np.where(prices > 0, self.low, np.where(prices < 0, self.high, 0.0))

    def _cheapest(self, reduced: Reals) -> Reals:
        return np.where(reduced < 0, self.model.upper, self.model.lower)

    def _listed(self, reduced: Reals, prices: Reals, room: float) -> _Listed:
        """Each variable in turn, dearest first, for all partial plans. Too many of them shrink the room."""
        model, base, costs, most = (
            self.model,
            self._cheapest(reduced),
            np.abs(reduced),
            _most_plans(self.front),
        )
        order = np.argsort(-costs, kind="stable")
        order = order[((model.lower < model.upper) & (costs < room))[order]]
        flips, count = np.where(reduced < 0, -1.0, 1.0), len(self.rows)
        moves = np.vstack([self.rows * flips, self.goals * flips, costs])[:, order]
        # How far the variables from each one on can still take each row down, and up.
        down, up = (
            np.cumsum(np.pad(side(moves[:count], 0.0), [(0, 0), (0, 1)])[:, ::-1], axis=1)[:, ::-1]
            for side in (np.minimum, np.maximum)
        )
        state = np.concatenate([self.rows @ base, self.goals @ base, [0.0]])[:, None]
        parents = []
        for k in range(len(order) + 1):
            source = np.arange(state.shape[1], dtype=np.int32)
            if k:
                afford = source[state[-1] < room - costs[order[k - 1]]]
                state = np.hstack([state, state.take(afford, axis=1) + moves[:, k - 1, None]])
                source = np.concatenate([source, ~afford])
            least = state[-1].copy()
            for i in np.flatnonzero(moves[:count, k - 1]) if 0 < k < len(order) else range(count):
                lowest, highest = state[i] + down[i, k], state[i] + up[i, k]
                least[(lowest > self.high[i]) | (highest < self.low[i])] = INF
                if prices[i]:
                    slack = lowest - self.low[i] if prices[i] > 0 else self.high[i] - highest
                    least += abs(prices[i]) * np.maximum(slack, 0.0)
            if np.count_nonzero(least < room) > most:
                room = float(np.partition(least, most)[most])
            kept = np.flatnonzero(least < room)
            state = state.take(kept, axis=1)
            parents.append(source[kept])

        def plan(place: int) -> Reals:
            """A parent's number is inverted where the variable was flipped."""
            found = base.copy()
            for j, sources in zip(order[::-1], parents[:0:-1], strict=True):
                if (place := int(sources[place])) < 0:
                    place, found[j] = ~place, found[j] + flips[j]
            return found + 0.0

        return _Listed(state[count:-1].T, plan, room)

    def _keep(self, listed: _Listed, places: NDArray[np.intp]) -> bool:
        """Add the efficient ones, in a random order, which is spread. Returns whether all were added."""
        front, margin = self.front, self.front.margin
        places = np.random.default_rng(0).permutation(places)
        values = np.ascontiguousarray(listed.values[places].T)
        while len(places):
            if not front.goes_on():
                return False
            rivals = np.flatnonzero((values <= values[:, :1]).all(axis=0))
            best = rivals[values[:, rivals].sum(axis=0).argmin()]
            left = (values < (values[:, best] - margin)[:, None]).any(axis=0)
            if not front.points.covers(values[:, best]):
                if first_violation(self.model, plan := listed.plan(places[best])) is None:
                    front.points.add(front.values(plan), plan)
                else:
                    left = np.arange(len(places)) != best
            places, values = places[left], values.compress(left, axis=1)
        return True
