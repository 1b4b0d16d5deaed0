"""Parts of a result as frames of pandas or Polars, neither of which is required."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any, Literal, get_args

from aspira.results.families.members import PlanColumns, as_grid, as_rows
from aspira.results.families.records import FamilyResult
from aspira.results.record import Record
from aspira.study import key_text, show, suggest

FrameLibrary = Literal["pandas", "polars"]

_LIBRARIES: tuple[FrameLibrary, ...] = get_args(FrameLibrary)
_MOST_CELLS = 25_000_000
"""A sparse family's grid can be vastly larger than its plan."""
_GOAL_FIELDS = (
    *("label", "unit", "sense", "value", "aspiration", "under", "over", "met"),
    *("chance_satisfied", "chance_met", "penalty", "membership", "best", "worst"),
)


def plan_columns(
    plan: Mapping[str, float], families: Mapping[str, FamilyResult], name: str | None
) -> PlanColumns:
    if name is None:
        return {"variable": list(plan), "value": list(plan.values())}
    if name not in families:
        known = f"The families are {', '.join(families)}." if families else "The study has none."
        raise ValueError(f"There is no family {show(name)}. {suggest(str(name), families)}{known}")
    family = families[name]
    if len(family.dimensions) != 2:
        return as_rows(name, family, plan)
    if (cells := math.prod(len(one.keys) for one in family.dimensions)) > _MOST_CELLS:
        raise ValueError(
            f"The grid of {name} would have {cells:,} cells, and the limit is {_MOST_CELLS:,}. "
            "plan_frame() has a row for each variable."
        )
    return as_grid(name, family, plan)


def goal_columns(goals: Mapping[str, Record]) -> PlanColumns:
    """As in the JSON, a field that no goal has is left out."""
    fields = {field: [getattr(goal, field) for goal in goals.values()] for field in _GOAL_FIELDS}
    stated = {field: cells for field, cells in fields.items() if any(cell is not None for cell in cells)}
    return {"goal": list(goals), **stated}


def frame_of(columns: PlanColumns, library: FrameLibrary | None) -> Any:
    backend = _library(library)
    import narwhals

    typed = {}
    for header, cells in columns.items():
        mixed = len(set(map(type, cells)) - {type(None)}) > 1
        typed[header] = [None if cell is None else key_text(cell) for cell in cells] if mixed else cells
    return narwhals.from_dict(typed, backend=backend).to_native()


def _library(asked: FrameLibrary | None) -> FrameLibrary:
    if asked not in (None, *_LIBRARIES):
        raise ValueError(f'library is {show(asked)}. Give "pandas" or "polars".')
    wanted = [asked] if asked else sorted(_LIBRARIES, key=lambda name: not sys.modules.get(name))
    for name in wanted:
        if sys.modules.get(name) or find_spec(name):
            return name
    raise ImportError(f"A frame needs {' or '.join(wanted)}. Install it, as with: pip install {wanted[0]}")
