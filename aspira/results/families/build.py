"""A study's families, as its result records them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from aspira.results.families.records import FamilyColumn, FamilyDimension, FamilyResult, PlanCell
from aspira.study import BadCell, Family, Study, TableValue, compile_study, key_text


def family_results(study: Study, plan: Mapping[str, float] | None) -> dict[str, FamilyResult] | None:
    if all(variable.for_ is None for variable in study.variables.values()):
        return None
    compiled, found = compile_study(study), {}
    for name, family in compiled.families.items():
        stated, members = study.variables[name], (compiled.model.names[j] for j in family.columns)
        found[name] = FamilyResult(
            label=stated.label,
            unit=stated.unit,
            type=stated.type,
            dimensions=_dimensions(family),
            columns=_columns(study, family, [plan[member] for member in members]) if plan else None,
        )
    return found


def _dimensions(family: Family) -> list[FamilyDimension]:
    used, places = zip(
        *(np.unique(one.positions, return_inverse=True) for one in family.dimensions), strict=True
    )
    shape, size = [len(keys) for keys in used], len(family.columns)
    full = math.prod(shape) == size and np.array_equal(places, np.indices(shape).reshape(len(shape), size))
    found = []
    for one, kept, positions in zip(family.dimensions, used, places, strict=True):
        keys, labels = ([texts[k] for k in kept.tolist()] for texts in (one.keys, one.labels))
        found.append(
            FamilyDimension(
                name=one.name,
                keys=keys,
                labels=None if labels == keys else labels,
                positions=None if full else positions.tolist(),
            )
        )
    return found


def _columns(study: Study, family: Family, values: Sequence[float]) -> list[FamilyColumn] | None:
    """Only those that the study uses, since a result is shown to people who may not see the table."""
    if (own := family.rows) is None:
        return None
    found, rows, default = [], own.rows.tolist(), study.tables[own.table].default
    for j in own.used:
        column, summed = own.data.columns[j], j in own.summed
        cells = [_cell(default if summed and column[i] is None else column[i], summed) for i in rows]
        total = column_total(cells, values) if summed else None
        found.append(FamilyColumn(name=own.data.header[j], cells=cells, total=total))
    return found or None


def _cell(cell: TableValue, summed: bool) -> PlanCell:
    if isinstance(cell, BadCell):
        return cell.text
    if summed and isinstance(cell, str):
        with suppress(ValueError):
            return float(cell) if math.isfinite(float(cell)) else cell
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell) if math.isfinite(cell) else key_text(cell)
    return cell


def column_total(cells: Sequence[PlanCell], values: Sequence[float]) -> float | None:
    """There is none if a row that counts has no number."""
    terms = [
        cell * value if isinstance(cell, int | float) else math.nan
        for cell, value in zip(cells, values, strict=True)
        if value
    ]
    return math.fsum(terms) if math.isfinite(sum(terms)) else None
