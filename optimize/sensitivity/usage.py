"""What a plan uses of each constraint."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from optimize.model import FLOAT_ROUNDING, ROW_ROUNDING, Flags, Model, Reals, row_tolerances


@dataclass(frozen=True, eq=False)
class Usage:
    """An entry for each row of a model."""

    value: Reals
    """Within rounding of a limit, it is that limit."""
    slack: Reals
    limit: Reals
    """The nearer one."""
    size: Reals
    """The magnitude of the limit or of the terms, whichever is larger; if both are 0, of a coefficient."""

    @classmethod
    def of(cls, model: Model, plan: Reals, rounding: float) -> Usage:
        """`rounding` is the solver's."""
        count, terms = len(model.row_names), model.value * plan[model.index]
        value, magnitude = (
            np.bincount(model.row_of, each, count).astype(float) for each in (terms, np.abs(terms))
        )
        limit = np.where(model.row_upper - value <= value - model.row_lower, model.row_upper, model.row_lower)
        rounded = np.where(model.integer[model.index], FLOAT_ROUNDING, ROW_ROUNDING + 2 * rounding)
        noise = row_tolerances(model) + np.bincount(model.row_of, rounded * np.abs(terms), count)
        value = np.where(np.abs(limit - value) <= noise, limit, value) + 0.0
        size, largest = np.maximum(np.abs(limit), magnitude), np.zeros(count)
        np.maximum.at(largest, model.row_of, np.abs(model.value))
        return cls(value, np.abs(limit - value), limit, np.where(size > noise, size, largest))

    @property
    def binding(self) -> Flags:
        return np.asarray(self.slack == 0)
