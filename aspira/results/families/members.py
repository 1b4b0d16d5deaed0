"""A family's members, one by one and as the columns of a frame or a sheet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from aspira.results.families.records import FamilyResult, PlanCell

PlanColumns = dict[str, Sequence[PlanCell]]


def member_keys(family: FamilyResult, *, labelled: bool = False) -> list[tuple[str, ...]]:
    """Each member's keys, or their labels."""
    texts = [(labelled and one.labels) or one.keys for one in family.dimensions]
    if family.dimensions[0].positions is None:
        return list(product(*texts))
    parts = ([own[k] for k in one.positions or ()] for own, one in zip(texts, family.dimensions, strict=True))
    return list(zip(*parts, strict=True))


def member_names(name: str, family: FamilyResult) -> list[str]:
    return [f"{name}[{key}]" for key in map(",".join, member_keys(family))]


def as_rows(name: str, family: FamilyResult, plan: Mapping[str, float]) -> PlanColumns:
    """A row for each member: its keys, its value under the family's name, and its own cells."""
    keys, labels = member_keys(family), member_keys(family, labelled=True)
    columns: list[tuple[str, Sequence[PlanCell]]] = []
    for j, one in enumerate(family.dimensions):
        columns.append((one.name, [key[j] for key in keys]))
        if one.labels:
            columns.append((f"{one.name} label", [label[j] for label in labels]))
    columns.append((name, [plan[member] for member in member_names(name, family)]))
    return _headed([*columns, *((one.name, one.cells) for one in family.columns or ())])


def as_grid(name: str, family: FamilyResult, plan: Mapping[str, float]) -> PlanColumns:
    """The first of two dimensions down and the second across. A pair that has no member is `None`."""
    down, across = family.dimensions
    values = dict(zip(member_keys(family), map(plan.get, member_names(name, family)), strict=True))
    labels = [(f"{down.name} label", down.labels)] if down.labels else []
    cells = ((column, [values.get((row, column)) for row in down.keys]) for column in across.keys)
    return _headed([(down.name, down.keys), *labels, *cells])


def _headed(columns: Iterable[tuple[str, Sequence[PlanCell]]]) -> PlanColumns:
    """A header that repeats, as in a family from cities to cities, gets a number."""
    found: PlanColumns = {}
    for header, cells in columns:
        free, number = header, 1
        while free in found:
            free = f"{header} {(number := number + 1)}"
        found[free] = cells
    return found
