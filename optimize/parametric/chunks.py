"""Dividing scenarios into chunks of neighbours. The division owes nothing to the machine."""

from __future__ import annotations

import numpy as np

from optimize.model import Indices, Reals

_FIRST_WAVE = 8
_TINY = 1e-300  # A spread can underflow to 0, and is divided by.


def standardized(table: Reals) -> Reals:
    """The columns that vary, each in units of its own spread."""
    columns = table.T[(table != table[0]).any(axis=0)]
    return np.ascontiguousarray((columns / (columns.std(axis=1, keepdims=True) + _TINY)).T)


def chunked(points: Reals, size: int, *, in_order: bool = True) -> list[Indices]:
    """Chunks of at most `size` rows, each in the rows' order.

    If `in_order`, neighbours are sought only within waves of successive rows. Work that is cut short then
    leaves the first so many rows, which are a fair sample, and not the rows of one region.
    """
    if len(points) and not in_order:
        return _halved(points, np.arange(len(points), dtype=np.int32), size)
    chunks: list[Indices] = []
    done = 0
    while done < len(points):
        end = max(3 * done, done + size) if done else min(size, _FIRST_WAVE)
        chunks += _halved(points, np.arange(done, min(end, len(points)), dtype=np.int32), size)
        done = end
    return chunks


def _halved(points: Reals, rows: Indices, size: int) -> list[Indices]:
    if len(rows) <= size:
        return [np.sort(rows)]
    columns = points[rows].T.copy()
    parts = -(-len(rows) // size)
    cut = len(rows) * (parts // 2) // parts
    order = rows[np.argsort(columns[columns.var(axis=1).argmax()], kind="stable")]
    return _halved(points, order[:cut], size) + _halved(points, order[cut:], size)
