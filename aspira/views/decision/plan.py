"""What to do: each family as the decision that it is, and the other variables, all in the user's order."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from aspira.results import FamilyResult, Result, as_grid, as_rows
from aspira.views.blocks import DataTable, Datum, Paragraph, Section, Table, ViewBlock
from aspira.views.decision.group import fairer_plan
from aspira.views.display import LONGEST_PLAN, Display
from aspira.views.evidence.uncertainty import named_rivals
from aspira.views.families.grids import grid_blocks
from aspira.views.families.listing import Listing
from aspira.views.families.rows import amount_blocks, choice_blocks

_MOST_ACROSS_A_SHEET = 1000
_MOST_CELLS_A_MEMBER = 20
"""A family that is sparser than this is a list in the workbook."""


def plan_section(result: Result, display: Display) -> Section:
    if result.plan is None:
        return Section("Plan", (), "plan")
    if display.for_sheets:
        return Section("Plan", _sheets(result, result.plan, display), "plan")
    plan, families = result.plan, result.families or {}
    parts = [_family(Listing.of(name, family, plan), display) for name, family in families.items()]
    parts.append(
        _plain({name: value for name, value in plan.items() if name not in display.members}, display)
    )
    first, *others = [part for part in (Section("", blocks, "family") for blocks in parts) if part.visible]
    return Section("Plan", [*first.blocks, *others], "plan")


def _family(family: Listing, display: Display) -> Iterator[ViewBlock]:
    if not family.values:
        yield Paragraph(f"{family.title} has no members.", role="note")
    elif len(family.headings) > 1:
        yield from grid_blocks(family, display)
    else:
        yield from (choice_blocks if family.binary else amount_blocks)(family, display)


def _plain(plan: Mapping[str, float], display: Display) -> Iterator[ViewBlock]:
    def labels(names: Sequence[str]) -> list[str]:
        return [display.variable(name).label or name for name in names]

    binary = {name for name in plan if display.variable(name).type == "binary"}
    if len(binary) == len(plan) > 1:
        keys = labels([*plan])
        yield from choice_blocks(Listing([""], [keys], [*zip(keys)], [*plan.values()]), display)
        return
    listed = [name for name, value in plan.items() if value or display.everything]
    shown = display.first(listed, LONGEST_PLAN)
    rows = [
        [Datum(label), display.value(name, plan[name], unit=display.variable(name).unit, style="strong")]
        for name, label in zip(shown, labels(shown), strict=True)
    ]
    yield Paragraph("Other variables" if plan and display.families else "", role="lead")
    yield Table(None, rows)
    yield display.omitted(len(listed) - len(shown), "more value")
    zeros = [] if display.everything else [name for name, value in plan.items() if not value]
    for opening, is_binary in (("Left out", True), ("At zero", False)):
        yield display.others(opening, labels([name for name in zeros if (name in binary) == is_binary]))


def _sheets(result: Result, plan: Mapping[str, float], display: Display) -> Iterator[DataTable]:
    rivals, rows, fairer = named_rivals(result), [], fairer_plan(result)
    for name, value in plan.items():
        variable, others = display.variable(name), (one.changes.get(name, value) for one in rivals.values())
        rows.append(
            [name, variable.label, variable.unit, value, *others, fairer.plan[name] if fairer else None]
        )
    yield DataTable("Plan", ["Variable", "Label", "Unit", "Value", *rivals, "Fairest plan"], rows)
    for name, family in (result.families or {}).items():
        columns = (as_grid if _is_grid(family) else as_rows)(name, family, plan)
        yield DataTable(f"Plan - {name}", [*columns], [*zip(*columns.values(), strict=True)])


def _is_grid(family: FamilyResult) -> bool:
    shape, positions = [len(one.keys) for one in family.dimensions], family.dimensions[0].positions
    dense = positions is None or math.prod(shape) <= _MOST_CELLS_A_MEMBER * len(positions)
    return len(shape) == 2 and shape[1] <= _MOST_ACROSS_A_SHEET and dense and not family.columns
