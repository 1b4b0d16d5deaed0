"""An even sample of any front, by the achievement function of Wierzbicki (1980).

From a reference point, it finds where the diagonal of the goals' ranges meets the front. Each reference is
the farthest from all that were tried and found, so the points are spread at any time.
"""

from __future__ import annotations

import numpy as np

from optimize.model import INF, Flags, Linear, Program, Reals
from optimize.pareto.criteria import weighted_sum
from optimize.pareto.solver import FrontSolver
from optimize.solvers import Objective

_TRIES = 2
"""References for each point that is wanted, since many lead to the front's rim."""
_CANDIDATES = 4000
_SHARE = 0.04
"""Of the time limit, the most for one search, so that a hard model still gets a dozen points or so."""


class Gaps:
    """Candidate places, and how far each is from the nearest that was visited."""

    def __init__(self, places: Reals) -> None:
        self._places, self._squares = places, np.full(len(places), INF)

    def visit(self, place: Reals) -> None:
        np.minimum(self._squares, np.square(self._places - place).sum(axis=1), out=self._squares)

    def farthest(self) -> int:
        return int(self._squares.argmax())

    def widest(self) -> tuple[Reals, float]:
        """The farthest place, and its distance."""
        return self._places[k := self.farthest()], float(self._squares[k]) ** 0.5


def sample(front: FrontSolver, count: int) -> None:
    """Add points until `count` even ones can be chosen. An integer model is too slow for spare ones."""
    size = (max(_CANDIDATES, 2 * _TRIES * count), len(front.criteria))
    gaps = Gaps(_across(np.random.default_rng(0).random(size)))
    for values in (*front.points.values, *front.unproved.values):
        gaps.visit(_across((values - front.ideal) / front.ranges))
    total = weighted_sum(front.criteria, np.ones(len(front.criteria)))
    for _ in range(_TRIES * count):
        if not front.goes_on() or (front.integer and len(front.points) >= count):
            return
        gaps.visit(reference := gaps.widest()[0])
        program = front.program.copy()
        objectives = [_achievement(front, program, front.ideal + reference * front.ranges), total]
        starts = [*front.points.plans, *front.unproved.plans] if front.integer else []
        if (found := front.minimize(objectives, program, starts, _SHARE).values) is not None:
            gaps.visit(_across((found - front.ideal) / front.ranges))


def spread(values: Reals, count: int) -> Flags:
    """Which rows to keep: the best of each column, and then always the farthest from those that are kept."""
    kept = np.full(len(values), len(values) <= count)
    if len(values) > count:
        places = values / np.where((ranges := np.ptp(values, axis=0)) > 0, ranges, 1.0)
        ends, gaps = list(dict.fromkeys(values.argmin(axis=0).tolist())), Gaps(places)
        for k in range(count):
            kept[chosen := ends[k] if k < len(ends) else gaps.farthest()] = True
            gaps.visit(places[chosen])
    return kept


def _across(places: Reals) -> Reals:
    """As seen along the diagonal."""
    seen: Reals = places - places.mean(axis=-1, keepdims=True)
    return seen


def _achievement(front: FrontSolver, program: Program, reference: Reals) -> Objective:
    """The most by which a criterion is above the reference, each in proportion to its range."""
    largest = Linear.of({program.add_column("largest", -INF): 1.0})
    factors = np.exp(np.log(front.ranges).mean()) / front.ranges
    parts = [one.objective for one in front.criteria]
    for part, factor, level in zip(parts, factors, reference, strict=True):
        program.add_row(part.name, part.linear - largest * (1 / factor), upper=level, per=part.resolution)
    return Objective(
        "largest",
        largest,
        lambda plan: float((factors * (front.values(plan) - reference)).max()),
        lambda plan: float((factors * ([part.size(plan) for part in parts] + np.abs(reference))).max()),
        1 + float((factors * [part.resolution for part in parts]).max()),
    )
