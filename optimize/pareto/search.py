"""The whole front where at most one goal is continuous, by ε-constraints.

One criterion is minimised while the others are held inside a zone. That finds a point, or proves that the
zone has none (Kirlik and Sayın 2014; Tamby and Vanderpooten 2021). With two goals it is the classic method.
The largest zone is taken first, and halved while it seems to hold many points, so they are spread at any time.
"""

from __future__ import annotations

import numpy as np

from optimize.model import INF, Reals
from optimize.pareto.criteria import weighted_sum
from optimize.pareto.listing import Listing
from optimize.pareto.solver import FrontSolver
from optimize.pareto.zones import Zones
from optimize.solvers import Objective, noise

_SHARE = 0.2
"""Of the time limit, the most for one search."""
_MANY = 8
"""Halving a zone costs one more solve in the end, so it is done if about this many points lie across it."""


class ZoneSearch:
    """It goes on from the front's ends. Afterwards, `coarse` names any goal that was too fine to resolve."""

    def __init__(self, front: FrontSolver, listing: Listing | None) -> None:
        self.front, self.listing, criteria = front, listing, front.criteria
        self.zones = Zones(front.ranges, front.margin)
        self.coarse: set[str] = set()
        # The finest criterion is the one that is minimised, since only the others need a step.
        fineness = [
            (not one.discrete, not one.whole, size) for one, size in zip(criteria, front.sizes, strict=True)
        ]
        self._first = fineness.index(max(fineness))
        self._held = np.arange(len(criteria)) != self._first
        self._resolution = np.maximum(
            front.margin,
            [
                noise(one.objective.resolution, size, front.solver.rounding)
                for one, size in zip(criteria, front.sizes, strict=True)
            ],
        )
        self._known: set[bytes] = set()
        self._halved: set[bytes] = set()
        self._skips: list[Reals] = []
        """How far each new point fell short of its ε, which is about the distance between points."""
        self._misses = self._wait = 0
        self._proved = True

    def run(self) -> bool:
        """Whether every zone is proved empty."""
        for weights, least in zip(np.eye(len(self._held)), self.front.ideal, strict=True):
            self.zones.cut(weights, least)
        while self.front.goes_on():
            self._catch_up()
            if (corner := self.zones.largest()) is None:
                return self._proved and not self.coarse
            if not self._list(corner) and not self._halve(corner):
                self._search(corner, whole=True)
        return False

    def _catch_up(self) -> None:
        """Tell the zones of the latest points."""
        for values in self.front.points.values[::-1]:
            if values.tobytes() in self._known or self.front.solver.remaining() <= 0:
                break
            self._known.add(values.tobytes())
            self.zones.add(values)

    def _list(self, corner: Reals) -> bool:
        """Whether listing plans helped. Each time that it does not, the wait for its next turn doubles."""
        self._wait -= 1
        if self.listing is None or self._wait > 0:
            return False
        before = len(self.front.points)
        self.zones.cut(*self.listing.near(corner))
        helped = len(self.front.points) > before or self.zones.is_empty(corner)
        self._misses = 0 if helped else self._misses + 1
        self._wait = 2**self._misses - 1
        return helped

    def _halve(self, corner: Reals) -> bool:
        near = self.zones.neighbours(corner)
        low, high = near.min(axis=0), near.max(axis=0)
        spacing = np.mean(self._skips, axis=0) if self._skips else self._resolution
        if corner.tobytes() in self._halved or not (high - low > _MANY * spacing)[self._held].all():
            return False
        self._halved.add(corner.tobytes())
        self._search(np.ceil((low + high) / 2), whole=False)
        return True

    def _search(self, corner: Reals, *, whole: bool) -> None:
        """Minimise the first criterion within the corner's other bounds. That may be the `whole` of a zone."""
        front, first, program = self.front, self._first, self.front.program.copy()
        bounds = np.where(self._held, corner - self._resolution, INF)
        for one, bound in zip(front.criteria, bounds, strict=True):
            if bound < INF:
                part = one.objective
                program.add_row(part.name, part.linear, upper=bound, per=part.resolution)
        inside = np.flatnonzero((front.points.values <= bounds).all(axis=1))
        starts = [
            front.points.plans[k] for k in sorted(inside, key=front.points.values[:, first].__getitem__)[:1]
        ]
        objectives, merged = front.in_order(first), self._merged(bounds)
        found = front.minimize(objectives if merged is None else [merged], program, starts, _SHARE)
        unsure, least = (self._resolution > front.margin) & (bounds < INF), INF
        if found.values is not None:
            least = found.values[first] + front.margin[first]
            if found.new:
                self._skips.append(np.minimum(corner - found.values, front.ranges))
            if merged is None and front.criteria[first].discrete:
                unsure[first] = found.values[first] > found.first + front.margin[first]
        settled = found.termination in ("optimal", "infeasible")
        if whole:
            # A known point inside a zone shows that the solver has erred. Either way, the zone is given up.
            erred = not found.new and least < corner[first]
            front.failed |= erred
            self._proved &= settled and not erred
            self.coarse |= {front.criteria[k].objective.name for k in np.flatnonzero(unsure)}
            self.zones.clear(np.where(self._held, corner, corner[first] if erred else least))
        elif settled and not unsure.any():
            self.zones.clear(np.where(self._held, corner, least))

    def _merged(self, bounds: Reals) -> Objective | None:
        """Both stages as one sum, in which a step of the first outweighs all else, if the solver can tell steps."""
        front = self.front
        weights = np.where(self._held, 1.0, np.ceil(bounds - front.ideal)[self._held].sum())
        if not all(one.whole for one in front.criteria) or not 0 < weights[self._first] < INF:
            return None
        objective = weighted_sum(front.criteria, weights)
        return (
            objective
            if noise(objective.resolution, weights @ front.sizes, front.solver.rounding) < 0.1
            else None
        )
