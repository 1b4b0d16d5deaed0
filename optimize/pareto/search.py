"""The whole front where at most one goal is continuous, by ε-constraints.

One criterion is minimised while the others are held inside a zone. That finds a point, or proves that the
zone has none (Kirlik and Sayın 2014; Tamby and Vanderpooten 2021). With two goals it is the classic method.
Zones alone would work outward from the known points, so wide gaps are first probed in their middle.
"""

from __future__ import annotations

import numpy as np

from optimize.model import INF, Reals
from optimize.pareto.criteria import weighted_sum
from optimize.pareto.listing import PlanListing
from optimize.pareto.sampling import Gaps
from optimize.pareto.solver import FrontSolver
from optimize.pareto.zones import Zones
from optimize.solvers import Objective, noise

_SHARE = 0.2
"""Of the time limit, the most for one search."""
_WIDE = 6
"""A probe costs one more solve in the end, so a gap gets one only if it has room for about so many points."""
_CANDIDATES = 2000
_FEWEST_PROBES, _MOST_MISSES = 4, 3


class ZoneSearch:
    """It goes on from the front's ends. If the model is too `hard` to prove those, it only lists plans."""

    def __init__(self, front: FrontSolver, listing: PlanListing | None, *, hard: bool) -> None:
        self.front, self.listing, self.hard = front, listing, hard
        self.zones = Zones(front.ranges, front.margin)
        self.coarse: set[str] = set()
        """The goals whose steps were too fine for a solve that the proof needed."""
        # The finest criterion is the one that is minimised, since only the others need a step.
        criteria = [*zip(front.criteria, front.sizes.tolist(), strict=True)]
        fineness = [(not one.discrete, not one.whole, size) for one, size in criteria]
        self._first = fineness.index(max(fineness))
        self._held = np.arange(len(criteria)) != self._first
        errors = [noise(one.objective.resolution, size, front.solver.rounding) for one, size in criteria]
        self._resolution = np.maximum(front.margin, errors)
        self._gaps = Gaps(np.random.default_rng(0).random((_CANDIDATES, len(criteria) - 1)))
        self._spacings: list[float] = []
        """From each probe that found points to the nearest of them."""
        self._known: set[bytes] = set()
        self._fruitless = self._misses = self._wait = 0
        self._proved = True

    def run(self) -> bool:
        """Whether every zone is proved empty."""
        for k, weights in enumerate(np.eye(len(self._held))):
            if not (self.hard or self.front.criteria[k].too_fine):
                self.zones.cut(weights, self.front.ideal[k])
        while self._catch_up() and not (self.hard and self._misses >= _MOST_MISSES):
            if (corner := self.zones.largest()) is None:
                return self._proved and not self.coarse
            if not self._probe() and not self._list(corner) and not self.hard:
                self._search(corner, needed=True)
        return False

    def _catch_up(self) -> bool:
        """Take note of the latest points, and say whether to go on."""
        front = self.front
        for values in front.points.values[::-1] if front.goes_on() else ():
            if values.tobytes() in self._known or front.solver.remaining() <= 0:
                break
            self._known.add(values.tobytes())
            self.zones.add(values)
            self._gaps.visit(self._place(values))
        return front.goes_on()

    def _place(self, values: Reals) -> Reals:
        place: Reals = ((values - self.front.ideal) / self.front.ranges)[..., self._held]
        return place

    def _probe(self) -> bool:
        """Look in the middle of the widest gap, if that is wide."""
        front, (place, width) = self.front, self._gaps.widest()
        dense = len(self._spacings) >= _FEWEST_PROBES and width <= _WIDE * np.quantile(self._spacings, 0.25)
        if dense or not width or self._fruitless >= _MOST_MISSES * len(place):
            return False
        self._gaps.visit(place)
        corner, before = (
            np.ceil(front.ideal + front.ranges * np.insert(place, self._first, INF)),
            len(front.points),
        )
        inside = (front.points.values < corner).all(axis=1)
        corner[self._first] = front.points.values[inside, self._first].min(initial=INF)
        if self.zones.is_empty(corner):
            return True
        if not (self._list(corner) or self.hard):
            self._search(corner, needed=False)
        self._fruitless += 1
        if len(new := front.points.values[before:]):
            self._spacings.append(float(np.linalg.norm(self._place(new) - place, axis=1).min()))
            self._fruitless = 0
        return True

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

    def _search(self, corner: Reals, *, needed: bool) -> None:
        """Minimise the first criterion within a corner's other bounds. The proof has `needed` a zone's."""
        front, first, program = self.front, self._first, self.front.program.copy()
        bounds = np.where(self._held, corner - self._resolution, INF)
        for k in np.flatnonzero(bounds < INF).tolist():
            part = front.criteria[k].objective
            program.add_row(part.name, part.linear, upper=bounds[k], per=part.resolution)
        inside = np.flatnonzero((front.points.values <= bounds).all(axis=1))
        starts = [front.points.plans[k] for k in inside[np.argsort(front.points.values[inside, first])[:1]]]
        merged = self._merged(bounds)
        found = front.minimize([merged] if merged else front.in_order(first), program, starts, _SHARE)

        unsure, least = (self._resolution > front.margin) & (bounds < INF), INF
        if found.values is not None:
            least, one = found.values[first] + front.margin[first], front.criteria[first]
            unsure[first] = one.too_fine or (one.whole and not merged and found.values[first] > found.first)
        settled = found.termination in ("optimal", "infeasible")
        if needed:
            # A known point inside a zone shows that the solver has erred. Either way, the zone is given up.
            erred = not found.new and least < corner[first]
            front.failed |= erred
            self._proved &= settled and not erred
            self.coarse |= {front.criteria[k].objective.name for k in np.flatnonzero(unsure).tolist()}
            self.zones.clear(np.where(self._held, corner, corner[first] if erred else least))
        elif settled and not unsure.any():
            self.zones.clear(np.where(self._held, corner, least))

    def _merged(self, bounds: Reals) -> Objective | None:
        """Both stages as one sum, where a step of the first outweighs the rest, if that is not too fine."""
        front = self.front
        weights = np.where(self._held, 1.0, np.ceil(bounds - front.ideal)[self._held].sum())
        if not all(one.whole for one in front.criteria) or not 0 < weights[self._first] < INF:
            return None
        objective = weighted_sum(front.criteria, weights)
        error = noise(objective.resolution, float(weights @ front.sizes), front.solver.rounding)
        return objective if error < 0.1 else None
