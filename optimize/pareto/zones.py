"""Where new points may still be: below local upper bounds (Klamroth, Lacour and Vanderpooten 2015)."""

from __future__ import annotations

import numpy as np

from optimize.model import INF, Reals

_MOST_NUMBERS = 500_000
"""In the corners of all zones. With many goals, each point makes many zones."""


class TooManyZonesError(Exception):
    """The front has too many points for its number of goals."""


class Zones:
    """A zone is all that is better than its corner on every criterion. No known point is inside one."""

    def __init__(self, ranges: Reals, margin: Reals) -> None:
        self._ranges, self._margin, count = ranges, margin, len(ranges)
        self._corners: Reals = np.full((1, count), INF)
        self._sizes: Reals = np.zeros(1)
        self._points: Reals = np.empty((0, count))
        self._empty: Reals = np.empty((0, count))
        self._cuts: Reals = np.empty((0, count + 1))

    def largest(self) -> Reals | None:
        """The corner of the zone whose neighbours are farthest apart, of those not known to be empty."""
        while len(self._sizes) and self._sizes[k := self._sizes.argmax()] >= 0:
            if not self.is_empty(corner := self._corners[k]):
                return np.array(corner)
            self._sizes[k] = -1.0
        return None

    def neighbours(self, corner: Reals) -> Reals:
        """The points that bound a zone."""
        found: Reals = self._points[(self._points <= corner).all(axis=1)]
        return found

    def is_empty(self, corner: Reals) -> bool:
        weights, levels = self._cuts[:, :-1], self._cuts[:, -1]
        reach = (weights * np.where(weights > 0, corner - self._margin, 0.0)).sum(axis=1)
        return bool((reach <= levels).any() or (corner <= self._empty).all(axis=1).any())

    def clear(self, corner: Reals) -> None:
        """No new point is in the zone of this corner."""
        self._empty = np.vstack([self._empty, corner])

    def cut(self, weights: Reals, level: float) -> None:
        """No new point has a weighted sum below the level. No weight is negative."""
        self._cuts = np.vstack([self._cuts, np.append(weights, level)])

    def add(self, point: Reals) -> None:
        """Replace each zone that holds the point by its parts that are better on one criterion."""
        self._points, count = np.vstack([self._points, point]), len(point)
        live, holds = self._sizes >= 0, (point < self._corners).all(axis=1)
        parents, others = self._corners[live & holds], live & ~holds
        if (others.sum() + len(parents) * count) * count > _MOST_NUMBERS:
            raise TooManyZonesError
        corners, sizes = [self._corners[others]], [self._sizes[others]]
        for parent in parents:
            near = self.neighbours(parent)
            parts = np.where(np.eye(count, dtype=bool), point, parent)[:, None]
            bounding, touches = (near <= parts).all(axis=2, keepdims=True), near == parts
            # A part lies within another zone unless each of its faces has a point that is on no other.
            alone = bounding & touches & (touches.sum(axis=2, keepdims=True) == 1)
            kept = (alone.any(axis=1) | (parts[:, 0] == INF)).all(axis=1)
            widths = np.where(bounding, near, -INF).max(axis=1) - np.where(bounding, near, INF).min(axis=1)
            corners.append(parts[kept, 0])
            sizes.append((widths[kept] / self._ranges).sum(axis=1))
        self._corners, self._sizes = np.vstack(corners), np.concatenate(sizes)
