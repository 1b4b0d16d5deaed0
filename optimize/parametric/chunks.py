"""Dividing scenarios into chunks of neighbours. The division owes nothing to the machine."""

from __future__ import annotations

import numpy as np

from optimize.model import Floats, Indices

_FIRST_WAVE = 8


def places(table: Floats) -> Floats:
    """The columns that vary, each in units of its own spread."""
    columns = table.T[(table != table[0]).any(axis=0)]
    return np.ascontiguousarray((columns / (columns.std(axis=1, keepdims=True) + 1e-300)).T)


def chunked(place: Floats, size: int) -> list[Indices]:
    """Chunks of at most `size` rows, each in the rows' order.

    Neighbours are sought only within waves of successive rows. Work that is cut short then leaves the first
    so many rows, which are a fair sample, and not the rows of one region.
    """
    chunks: list[Indices] = []
    done = 0
    while done < len(place):
        end = max(3 * done, done + size) if done else min(size, _FIRST_WAVE)
        chunks += _halved(place, np.arange(done, min(end, len(place)), dtype=np.int32), size)
        done = end
    return chunks


def _halved(place: Floats, rows: Indices, size: int) -> list[Indices]:
    if len(rows) <= size:
        return [np.sort(rows)]
    columns = place[rows].T.copy()
    parts = -(-len(rows) // size)
    cut = len(rows) * (parts // 2) // parts
    order = rows[np.argsort(columns[columns.var(axis=1).argmax()], kind="stable")]
    return _halved(place, order[:cut], size) + _halved(place, order[cut:], size)
