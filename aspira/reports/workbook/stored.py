"""What a report keeps of the model and the tables, so that its workbook needs no study."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np

from aspira.analysis import Decision
from aspira.reports.record import StoredBounds, StoredModel, StoredSum, StoredTable, WorkbookData
from aspira.study import BadCell, Study, TableValue, cell_text, compile_study
from optimize.model import (
    BOUND_TOLERANCE,
    FLOAT_ROUNDING,
    INF,
    ROW_ROUNDING,
    ROW_TOLERANCE,
    Linear,
    Model,
    Reals,
    row_tolerances,
)

MOST_LIVE = 50_000
"""Variables, constraints and coefficients together. More would be slow to write, and to recalculate."""
MOST_ROWS = 10_000
"""That the first sheet gives to the plan, unless the totals are live."""
_MOST_CELLS, _MOST_COLUMNS = 200_000, 1_000
"""Of a table that is kept whole."""


def workbook_data(study: Study, decision: Decision) -> WorkbookData | None:
    if (plan := decision.solution.plan) is None:
        return None
    model, goals = compile_study(study).model, compile_study(study).goals
    size = len(model.names) + len(model.row_names) + len(model.value)
    size += sum(len(goal.terms) for goal in goals.values())
    stored = _model(study, decision, plan) if size <= MOST_LIVE else None
    return WorkbookData(size=size, model=stored, tables=[*_tables(study, MOST_LIVE if stored else MOST_ROWS)])


def _model(study: Study, decision: Decision, plan: Mapping[str, float]) -> StoredModel:
    compiled, tolerated = compile_study(study), _tolerated(decision)
    model, goals = compiled.model, {}
    point = np.array([plan[name] for name in model.names])
    for name, goal in compiled.goals.items():
        linear = model.linear(goal.terms, goal.constant)
        allowed = ROW_TOLERANCE * min(1.0, np.abs(linear.value).max(initial=0.0) or 1.0)
        goals[name] = _sum(model, point, linear, *tolerated.get(name, (-INF, INF)), allowed)
    rows = zip(model.row_names, model.row_lower, model.row_upper, row_tolerances(model), strict=True)
    return StoredModel(
        variables=[*model.names],
        bounds=_bounds(model, point),
        goals=goals,
        constraints={name: _sum(model, point, model.row(i), *rest) for i, (name, *rest) in enumerate(rows)},
    )


def _sum(model: Model, point: Reals, linear: Linear, low: float, high: float, allowed: float) -> StoredSum:
    """Its margin is that of the check of a plan, and always admits the plan that passed that check."""
    share = np.where(model.integer[linear.index], FLOAT_ROUNDING, ROW_ROUNDING)
    allowed += float(share @ np.abs(linear.value * point[linear.index]))
    margin = max(allowed, 2 * (low - linear(point)), 2 * (linear(point) - high))
    kept = linear.value != 0
    return StoredSum(
        variables=linear.index[kept].tolist(),
        coefficients=linear.value[kept].tolist(),
        constant=linear.constant or None,
        min=_finite(low),
        max=_finite(high),
        margin=float(f"{margin:.0e}") if (low, high) != (-INF, INF) else None,
    )


def _bounds(model: Model, point: Reals) -> list[StoredBounds]:
    lower = np.where(model.integer, np.ceil(model.lower - BOUND_TOLERANCE), model.lower)
    upper = np.where(model.integer, np.floor(model.upper + BOUND_TOLERANCE), model.upper)
    each = zip(np.minimum(lower, point), np.maximum(upper, point), model.integer.tolist(), strict=True)
    return [
        StoredBounds(count=len([*run]), min=_finite(low), max=_finite(high), whole=whole)
        for (low, high, whole), run in groupby(each)
    ]


def _finite(limit: float) -> float | None:
    return float(limit) + 0.0 if math.isfinite(limit) else None


def _tolerated(decision: Decision) -> dict[str, tuple[float, float]]:
    """The range that the method allows each goal. Of several apart, the one nearest the plan."""
    shaped = any(goal.wish or goal.preference for goal in decision.posteriors.study.goals.values())
    if not (shaped or decision.aspirations.method.uses_memberships):
        return {}
    builder, found = decision.program_in(decision.session).builder, {}
    for name, goal in decision.solution.goals.items():
        ranges: list[tuple[float, float]] = []
        for low, high in sorted(curve.domain for curve in builder.goal_curves(name).curves):
            if ranges and low <= ranges[-1][1]:
                low, high = ranges[-1][0], max(high, ranges.pop()[1])
            ranges.append((low, high))
        distances = [max(low - goal.value, goal.value - high) for low, high in ranges]
        found[name] = ranges[int(np.argmin(distances))]
    return found


def _tables(study: Study, most_rows: int) -> Iterator[StoredTable]:
    compiled = compile_study(study)
    owners: dict[str, dict[str, list[int]]] = {}
    for name, family in compiled.families.items():
        if family.rows is not None and len(family.rows.data) <= most_rows:
            owners.setdefault(family.rows.table, {})[name] = family.rows.rows.tolist()
    for name, families in owners.items():
        data, stated = compiled.tables[name], study.tables[name]
        if len(data) * len(data.header) > _MOST_CELLS or len(data.header) > _MOST_COLUMNS:
            continue
        headers = [*(stated.key or data.header[:1]), *filter(None, [stated.label])]
        naming = sorted({data.column(header) for header in headers})
        columns = {
            header: [cell_text(cell) if j in naming else _cell(cell) for cell in cells]
            for j, (header, cells) in enumerate(zip(data.header, data.columns, strict=True))
        }
        yield StoredTable(columns=columns, naming=[data.header[j] for j in naming], families=families)


def _cell(cell: TableValue) -> str | float | bool | None:
    if cell is None or isinstance(cell, bool):
        return cell
    if isinstance(cell, str | BadCell):
        # JSON cannot carry a lone surrogate.
        return cell_text(cell).encode(errors="replace").decode()
    text = cell_text(cell)
    # A code such as 007 keeps its zeros.
    return text if not math.isfinite(cell) or (text.isdigit() and text != str(int(text))) else float(cell)
