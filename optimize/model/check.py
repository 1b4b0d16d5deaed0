"""Checking a plan against the model, by arithmetic that owes nothing to the solver."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from optimize.model.linear import Reals
from optimize.model.model import Model
from optimize.model.program import Row
from optimize.model.scaling import BOUND_TOLERANCE, row_sizes

ROW_TOLERANCE = 1e-6
"""How far a row may be broken, in its own units; less, in proportion, if all its coefficients are below 1."""
ROW_ROUNDING = 1e-11
"""The further allowance for rounding, as a share of the summed magnitudes of the row's terms."""
FLOAT_ROUNDING = 1e-15
"""The same share for terms that no solver has rounded, such as whole numbers and constants."""
_SNAP = 1e-13  # Moving a value by this share of it is far within the allowance for rounding.


def snapped(point: Reals, lower: Reals, upper: Reals) -> Reals:
    """The point inside its bounds, with 2.9999999999999996 written as 3."""
    short = np.round(point, 9)
    rounded = np.where(np.abs(short - point) <= _SNAP * np.maximum(1.0, np.abs(point)), short, point)
    inside: Reals = np.clip(rounded, lower, upper) + 0.0
    return inside


def row_tolerances(model: Model) -> Reals:
    return ROW_TOLERANCE * np.minimum(1.0, row_sizes(model))


def first_violation(model: Model, plan: Reals, rounding: float = 0.0) -> str | None:
    """The first thing that the plan breaks, or `None`. Bounds and whole numbers must hold exactly."""
    bad = ~np.isfinite(plan) | (plan < model.lower - BOUND_TOLERANCE) | (plan > model.upper + BOUND_TOLERANCE)
    for j in np.flatnonzero(bad | (model.integer & (plan != np.round(plan)))):
        return f"variables.{model.names[j]}"
    count = len(model.row_names)
    terms = model.value * plan[model.index]
    activity = np.bincount(model.row_of, terms, count)
    # Whole numbers come back exact from any solver, so only the other terms earn its rounding.
    share = np.where(model.integer[model.index], FLOAT_ROUNDING, ROW_ROUNDING + 2 * rounding)
    allowed = row_tolerances(model) + np.bincount(model.row_of, share * abs(terms), count)
    for i in np.flatnonzero((activity < model.row_lower - allowed) | (activity > model.row_upper + allowed)):
        return f"constraints.{model.row_names[i]}"
    return None


def rows_hold(rows: Iterable[Row], point: Reals, rounding: float) -> bool:
    for row in rows:
        terms = row.value * point[row.index]
        allowed = ROW_TOLERANCE + (ROW_ROUNDING + 2 * rounding) * np.abs(terms).sum()
        if not row.lower - allowed <= terms.sum() <= row.upper + allowed:
            return False
    return True
