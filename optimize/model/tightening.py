"""Coefficient tightening (Savelsbergh 1994), in exact arithmetic, for rows that would mislead a solver.

In `x <= 1e12 y`, a solver takes a `y` of 1e-10 for 0, and its presolve reasons from such near misses to false
proofs. If `x` is at most 50, then `x <= 50 y` admits the same whole-number plans, and is safe.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

import numpy as np

from optimize.model.linear import INF, Flags, Reals
from optimize.model.model import Model
from optimize.model.program import Row

_WIDE = 1e4
"""A whole variable's coefficient that is this many times the least in its row is worth tightening."""
_MISLEADING = 1e5
"""From about this ratio HiGHS's presolve proves wrong optima: rarely at first, and often from 1e10."""
_TYPED_ROUNDING = 2.5e-16
"""A limit such as 1000001.1 is off by this share of its size, which stays when the size is taken away."""
_IN_ADDED_ROWS = 1e9
"""A goal's row has a 1 beside sums of money as a matter of course, so it takes a far larger ratio there."""
_SPARE = 1e-9
"""A bound that a row implies is widened by this share of the row's terms, so that rounding cuts off none."""


def misleads_presolve(model: Model) -> bool:
    return bool(model.integer.any() and _outsized(model, _MISLEADING).any())


def _outsized(model: Model, ratio: float) -> Flags:
    """The coefficients of whole variables that are at least `ratio` times the least in their rows."""
    sizes, least = np.abs(model.value), np.full(len(model.row_names), INF)
    np.minimum.at(least, model.row_of, np.where(sizes > 0, sizes, INF))
    free = model.integer & (model.lower < model.upper)
    return np.asarray(free[model.index] & (sizes >= ratio * least[model.row_of]))


def row_misleads_presolve(model: Model, row: Row) -> bool:
    """The same for a row that a goal or a stage adds."""
    sizes, own = np.abs(row.value), row.index < len(model.names)
    largest = sizes[own][model.integer[row.index[own]]].max(initial=0.0)
    return bool(largest >= _IN_ADDED_ROWS * sizes[sizes > 0].min(initial=INF))


def tightened(model: Model) -> Model:
    """The same whole-number plans, with outsized coefficients as small as the variables' bounds allow."""
    if not model.integer.any() or not (wide := _outsized(model, _WIDE)).any():
        return model
    lower, upper = _implied_bounds(model)
    value, row_lower, row_upper = model.value.copy(), model.row_lower.copy(), model.row_upper.copy()
    for i in np.unique(model.row_of[wide]):
        if (row_lower[i] > -INF) == (row_upper[i] < INF):
            continue
        span, (sign, limits) = (
            slice(*model.start[i : i + 2]),
            (1, row_upper) if row_upper[i] < INF else (-1, row_lower),
        )
        columns, terms = model.index[span], sign * value[span]
        # A whole variable keeps its stated bound here, since an implied one may rest on this very row.
        stated = np.where(terms > 0, model.upper[columns], model.lower[columns])
        tops = np.where(wide[span], stated, np.where(terms > 0, upper[columns], lower[columns]))
        if np.isfinite(tops).all():
            terms, limit = _tightened_row(terms, tops, sign * limits[i], wide[span])
            value[span], limits[i] = sign * terms, sign * limit
    return replace(model, value=value, row_lower=row_lower, row_upper=row_upper)


def _tightened_row(terms: Reals, tops: Reals, limit: float, wide: Flags) -> tuple[Reals, float]:
    """For `terms @ x <= limit`, whose left side is greatest at `tops`."""
    most = Fraction(limit)
    excess = (
        sum(Fraction(a) * Fraction(top) for a, top in zip(terms.tolist(), tops.tolist(), strict=True)) - most
    )
    # One step from its top, a variable with a larger coefficient than the excess leaves the row idle.
    enough = float(np.ceil(float(excess))) + 1 if excess >= 1 else 2 * float(excess)
    if excess <= 0:
        enough = float(np.abs(terms[terms != 0]).min())
    most += Fraction(_TYPED_ROUNDING * float(np.abs(terms * tops).sum()))
    terms = terms.copy()
    for k in np.flatnonzero(wide & (np.abs(terms) > enough)):
        new = float(np.copysign(enough, terms[k]))
        most -= (Fraction(terms[k]) - Fraction(new)) * Fraction(tops[k])
        terms[k] = new
    return terms, float(most)


def _implied_bounds(model: Model) -> tuple[Reals, Reals]:
    """The bounds, with what each row that is not itself outsized implies from the others' stated ones."""
    lower, upper, rows, columns = model.lower.copy(), model.upper.copy(), model.row_of, model.index
    count = len(model.row_names)
    plain = (np.bincount(rows, _outsized(model, _WIDE), count) == 0)[rows] & (model.value != 0)
    for sign, limits in ((1, model.row_upper), (-1, -model.row_lower)):
        terms = sign * model.value
        ends = np.where(terms > 0, model.lower[columns], model.upper[columns])
        least = terms * np.where(np.isfinite(ends), ends, 0.0)
        others_open = np.bincount(rows, np.isinf(ends), count)[rows] > np.isinf(ends)
        room = limits[rows] - (np.bincount(rows, least, count)[rows] - least)
        room += _SPARE * (np.bincount(rows, np.abs(least), count)[rows] + np.abs(room))
        for side, bounds, keep in ((terms > 0, upper, np.minimum), (terms < 0, lower, np.maximum)):
            known = plain & side & ~others_open
            keep.at(bounds, columns[known], room[known] / terms[known])
    return lower, upper
