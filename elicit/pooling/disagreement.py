"""Whether people form camps, and whether a pool lies outside all of their views."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from elicit.arrays import Floats, Positions

_MOST_CLUSTERS = 6
"""More camps than this are a spread of views, to whoever reads of them."""
_LEAST_CAMP = 0.1
"""A camp has this share of the people, and at least two."""
_MOST_STRAYS = 0.15
"""The share of the people who may belong to no camp."""
_LEAST_DISTANCE = 0.29
"""The least total variation between two camps' means. People who answer in quarters differ by 0.25."""
_SEPARATION = 4.0
"""Camps are this many of their standard deviations apart. The halves of an even spread are √12 apart."""
_CHANCE_SEPARATION = 20.0
"""A few people fall into clumps by chance, so up to this much more is asked, over the degrees of freedom."""
_STEPS = 30
"""Of Lloyd's algorithm. Clusters that are far apart settle in two or three."""
_CLEARLY_OUTSIDE = 0.05
"""A pool that is nearer than this to someone's view is within the rounding of their answers."""


def camps(shares: ArrayLike) -> list[list[int]]:
    """The rows of each camp, largest first, or nothing if people do not form camps.

    Each row is one person's distribution. Camps are k-means clusters, every two of which lie far apart,
    both outright and beside their own scatter. A few rows may belong to none.
    """
    rows = np.asarray(shares, dtype=np.float64)
    for count in range(min(_MOST_CLUSTERS, len(rows) - 2), 1, -1):
        groups = [group for group in _clusters(rows, count) if len(group) >= max(2, _LEAST_CAMP * len(rows))]
        if len(groups) < 2:
            continue
        groups = _with_neighbours(rows, groups)
        if len(rows) - sum(map(len, groups)) > _MOST_STRAYS * len(rows):
            continue
        if all(_apart(rows[one], rows[other], len(groups)) for one, other in combinations(groups, 2)):
            return sorted((group.tolist() for group in groups), key=lambda group: (-len(group), group[0]))
    return []


def outside(pooled: Floats, shares: Floats) -> int | None:
    """The column in which `pooled` is furthest outside the range of the rows, if it is clearly so in any."""
    beyond = np.maximum(shares.min(axis=0) - pooled, pooled - shares.max(axis=0))
    # Of two columns, each is as far out as the other, and rounding must not choose between them.
    return int(beyond.round(6).argmax()) if beyond.max() > _CLEARLY_OUTSIDE else None


def _clusters(rows: Floats, count: int) -> list[Positions]:
    """Lloyd's algorithm, from rows that are each the furthest from those before. It draws nothing."""
    centres = rows[[_squared_distances(rows, rows.mean(axis=0, keepdims=True)).argmax()]]
    while len(centres) < count:
        centres = np.vstack([centres, rows[_squared_distances(rows, centres).min(axis=0).argmax()]])
    for _ in range(_STEPS):
        nearest = _squared_distances(rows, centres).argmin(axis=0)
        groups = [np.flatnonzero(nearest == label) for label in np.unique(nearest)]
        before, centres = centres, np.array([rows[group].mean(axis=0) for group in groups])
        if np.array_equal(before, centres):
            break
    return groups


def _with_neighbours(rows: Floats, groups: list[Positions]) -> list[Positions]:
    """A row in no group joins the nearest, unless it is as far from that as another camp would be."""
    distances = np.array([np.abs(rows - rows[group].mean(axis=0)).sum(axis=1) / 2 for group in groups])
    labels = np.where(distances.min(axis=0) < _LEAST_DISTANCE, distances.argmin(axis=0), -1)
    for label, group in enumerate(groups):
        labels[group] = label
    return [np.flatnonzero(labels == label) for label in range(len(groups))]


def _squared_distances(rows: Floats, centres: Floats) -> Floats:
    return np.asarray(((rows - centres[:, None]) ** 2).sum(axis=-1))


def _apart(one: Floats, other: Floats, count: int) -> bool:
    """Of two among `count` clusters. Chance clumps are likelier the more there are, and the nearer."""
    gap, freedom = one.mean(axis=0) - other.mean(axis=0), len(one) + len(other) - 2
    distance = np.abs(gap).sum() / 2
    scatter = np.sqrt(sum(len(rows) * rows.var(axis=0).sum() for rows in (one, other)) / freedom)
    needed = _SEPARATION + _CHANCE_SEPARATION * (count - 1) * (1 - distance) / freedom
    return bool(distance >= _LEAST_DISTANCE and np.linalg.norm(gap) >= needed * scatter)
