"""The study's `limits`, which take the place of those that its constraints or its imported model state."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace

from aspira.study.compile.expressions import is_reversed
from aspira.study.compile.model.columns import crossed
from aspira.study.document.root import StudySpec
from aspira.study.document.values import show
from aspira.study.errors import StudyError, suggest
from optimize import Model


class WrittenLimits:
    """The limits of a model's rows as their author reads them: `30 >= x + y` has a max of 30."""

    def __init__(self, study: StudySpec, model: Model, families: Collection[str]) -> None:
        self.study, self.model, self.families = study, model, families
        self.rows = {name: i for i, name in enumerate(model.row_names)}
        self._reversed: dict[str, bool] = {}

    def owner(self, row: str) -> str | None:
        """The constraint that the row comes from, unless it is imported."""
        if row in self.study.constraints:
            return row
        stems = (row[:k] for k, mark in enumerate(row) if mark == "[")
        return next(filter(self._has_members, stems), None)

    def of(self, row: str) -> tuple[float, float]:
        i = self.rows[row]
        return self._oriented(row, float(self.model.row_lower[i]), float(self.model.row_upper[i]))

    def replaced(self) -> Model:
        """The model with the study's `limits`."""
        lower, upper = self.model.row_lower.copy(), self.model.row_upper.copy()
        for row, stated in self.study.limits.items():
            if row not in self.rows:
                remedy = (
                    f"{suggest(row, self.model.row_names[:5000])}Name one, or a member such as room[Jan]."
                )
                raise StudyError.at(f"limits.{row}", f"There is no constraint {show(row)}.", remedy)
            least, most = self.of(row)
            if "min" in stated.model_fields_set:
                least = -math.inf if stated.min is None else stated.min
            if "max" in stated.model_fields_set:
                most = math.inf if stated.max is None else stated.max
            if least > most:
                fault = crossed(least, most, "Change the other limit too.").faults[0]
                raise StudyError(replace(fault, path=f"limits.{row}"))
            lower[self.rows[row]], upper[self.rows[row]] = self._oriented(row, least, most)
        return replace(self.model, row_lower=lower, row_upper=upper)

    def _has_members(self, name: str) -> bool:
        return name in self.study.constraints and self.study.constraints[name].for_ is not None

    def _oriented(self, row: str, lower: float, upper: float) -> tuple[float, float]:
        """From the model's sign to the author's, or back."""
        if (name := self.owner(row)) is None:
            return lower, upper
        if name not in self._reversed:
            study, stated = self.study, self.study.constraints[name]
            families = self.families if study.tables or study.parameters else None
            self._reversed[name] = (
                isinstance(stated.expr, str)
                and stated.model_fields_set.isdisjoint(("min", "max"))
                and is_reversed(stated.expr, self.model.column, families)
            )
        return (0.0 - upper, 0.0 - lower) if self._reversed[name] else (lower, upper)
