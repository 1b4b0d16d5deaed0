"""What to do: each family as the decision that it is, and the other variables, all in the user's order."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping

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
    return joined("Plan", [blocks for _, blocks in plan_parts(result, display)])


def plan_parts(result: Result, display: Display) -> list[tuple[Listing, list[ViewBlock]]]:
    """Each family with its blocks, and then the other variables as if they were one."""
    if (plan := result.plan) is None:
        return []
    families = [Listing.of(name, family, plan) for name, family in (result.families or {}).items()]
    parts = [(family, [*_family(family, display)]) for family in families]
    if plain := {name: value for name, value in plan.items() if name not in display.members}:
        binary = all(display.variable(name).type == "binary" for name in plain)
        keys = [(display.label if binary else display.heading)(name) for name in plain]
        listing = Listing([""], [keys], [*zip(keys)], [*plain.values()], binary=binary)
        choice = binary and len(plain) > 1
        parts.append((listing, [*(choice_blocks(listing, display) if choice else _plain(plain, display))]))
    return parts


def joined(heading: str, parts: Iterable[Iterable[ViewBlock]]) -> Section:
    first, *others = [part for part in (Section("", blocks, "family") for blocks in parts) if part.visible]
    return Section(heading, [*first.blocks, *others], "plan")


def _family(family: Listing, display: Display) -> Iterator[ViewBlock]:
    if not family.values:
        yield Paragraph(f"{family.title} has no members.", role="note")
    elif len(family.headings) > 1:
        yield from grid_blocks(family, display)
    else:
        yield from (choice_blocks if family.binary else amount_blocks)(family, display)


def _plain(plan: Mapping[str, float], display: Display) -> Iterator[ViewBlock]:
    binary = {name for name in plan if display.variable(name).type == "binary"}
    listed = [name for name, value in plan.items() if value or display.everything]
    shown = display.first(listed, LONGEST_PLAN)
    rows = [
        [Datum(label), display.value(name, plan[name], unit=display.variable(name).unit, style="strong")]
        for name, label in zip(shown, map(display.label, shown), strict=True)
    ]
    yield Paragraph("Other variables" if plan and display.families else "", role="lead")
    yield Table(None, rows)
    yield display.omitted(len(listed) - len(shown), "more value")
    zeros = [] if display.everything else [name for name, value in plan.items() if not value]
    for opening, is_binary in (("Left out", True), ("At zero", False)):
        yield display.others(opening, [display.label(n) for n in zeros if (n in binary) == is_binary])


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
