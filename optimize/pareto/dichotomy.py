"""The vertices of a linear program's front in two goals, by weighted sums (Aneja and Nair 1979).

The sum that is level along the line between two neighbours either finds a point below that line, or proves
that the line is an edge. The longest line is tried first, so the points are spread at any time.
"""

from __future__ import annotations

import heapq

import numpy as np

from optimize.model import Reals
from optimize.pareto.criteria import weighted_sum
from optimize.pareto.solver import FrontSolver


def find_vertices(front: FrontSolver) -> bool:
    """From the two ends. Returns whether every edge is proved."""
    lines: list[tuple[float, list[float], list[float]]] = []

    def add(left: Reals, right: Reals) -> None:
        heapq.heappush(lines, (-float(np.hypot(*(right - left) / front.ranges)), [*left], [*right]))

    add(*sorted(front.points.values, key=lambda values: values[0]))
    while lines and front.goes_on():
        left, right = map(np.array, lines[0][1:])
        objective = weighted_sum(front.criteria, _normal(left, right))
        if (found := front.minimize([objective], front.program, (), 1.0)).values is None:
            break
        heapq.heappop(lines)
        if found.new and _is_below(found.values, left, right, front.margin):
            add(left, found.values)
            add(found.values, right)
    _drop_collinear(front)
    return not lines


def _normal(left: Reals, right: Reals) -> Reals:
    normal: Reals = np.abs(right - left)[::-1]
    return normal / float(np.sqrt(normal.prod()))


def _is_below(point: Reals, left: Reals, right: Reals, margin: Reals) -> bool:
    return bool(_normal(left, right) @ (left - point - margin) > 0)


def _drop_collinear(front: FrontSolver) -> None:
    """A sum that is level along an edge may find any point of it."""
    values, kept = front.points.values, list[int]()
    for k in np.argsort(values[:, 0]).tolist():
        while len(kept) > 1 and not _is_below(values[kept[-1]], values[kept[-2]], values[k], front.margin):
            kept.pop()
        kept.append(k)
    front.points.keep(np.isin(np.arange(len(values)), kept))
