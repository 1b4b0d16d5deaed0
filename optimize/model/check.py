"""Checking a plan against the model, by arithmetic that owes nothing to the solver."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from optimize.model import Floats, Model
from optimize.program import Row
from optimize.scaling import row_sizes

ABSOLUTE = 1e-6
"""How far a row may be broken, in its own units; less, in proportion, if all its coefficients are below 1."""
RELATIVE = 1e-11
"""The further allowance for rounding, as a share of the summed magnitudes of the row's terms."""


def tidy(point: Floats, lower: Floats, upper: Floats) -> Floats:
    """The point inside its bounds, with 2.9999999999999996 written as 3."""
    short = np.round(point, 9)
    snapped = np.where(np.abs(short - point) <= 1e-13 * np.maximum(1.0, np.abs(point)), short, point)
    tidied: Floats = np.clip(snapped, lower, upper) + 0.0
    return tidied


def breach(model: Model, plan: Floats, rounding: float = 0.0) -> str | None:
    """The first thing that the plan breaks, or `None`. Bounds and whole numbers must hold exactly."""
    bad = ~np.isfinite(plan) | (plan < model.lower - 1e-9) | (plan > model.upper + 1e-9)
    for j in np.flatnonzero(bad | (model.integer & (plan != np.round(plan)))):
        return f"variables.{model.names[j]}"
    count = len(model.row_names)
    terms = model.value * plan[model.index]
    activity = np.bincount(model.row_of, terms, count)
    # Whole numbers come back exact from any solver, so only the other terms earn its rounding.
    share = np.where(model.integer[model.index], 1e-15, RELATIVE + 2 * rounding)
    allowed = ABSOLUTE * np.minimum(1.0, row_sizes(model)) + np.bincount(
        model.row_of, share * abs(terms), count
    )
    for i in np.flatnonzero((activity < model.row_lower - allowed) | (activity > model.row_upper + allowed)):
        return f"constraints.{model.row_names[i]}"
    return None


def rows_hold(rows: Iterable[Row], point: Floats, rounding: float) -> bool:
    for row in rows:
        terms = row.value * point[row.index]
        allowed = ABSOLUTE + (RELATIVE + 2 * rounding) * np.abs(terms).sum()
        if not row.lower - allowed <= terms.sum() <= row.upper + allowed:
            return False
    return True
