"""What a family of variables has become, for results to be laid out by."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from aspira.study.compile.data import TableData
from aspira.study.compile.expressions import Members, Namespace
from optimize.model import Indices


@dataclass(frozen=True, eq=False)
class Dimension:
    """One part of the key of a family's members."""

    name: str
    """The header of the key's column, such as `Month`."""
    keys: list[str]
    """In the table's order. Some may have no member."""
    labels: list[str]
    """For readers: from the table's `label` column, or else the keys again."""
    positions: Indices
    """Each member's place among the keys."""


@dataclass(frozen=True, eq=False)
class FamilyRows:
    """The table of a family that has a member for each of its rows, or for some of them."""

    table: str
    data: TableData
    rows: Indices
    """Each member's row."""
    used: list[int]
    """The columns that the study's expressions read, other than the key's and the label's."""
    summed: list[int]
    """Those of them that multiply this family's members somewhere, so that their total means something."""


@dataclass(frozen=True, eq=False)
class Family:
    columns: range
    """Of its members in the model, in the order of its `for`."""
    dimensions: list[Dimension]
    rows: FamilyRows | None


def families_of(names: Namespace) -> dict[str, Family]:
    return {name: _family(members, names) for name, members in names.families.items()}


def _family(members: Members, names: Namespace) -> Family:
    loops, dimensions, rows = list(members.scope.rows.values()), [], None
    for loop in loops:
        for column in loop.table.key:
            single = len(loop.table.key) == 1
            values, places = (loop.table, None) if single else loop.table.distinct(column)
            keys = values.texts(values.key[0])
            labels = keys if values.label is None else values.texts(values.label)
            labels = [label or key for label, key in zip(labels, keys, strict=True)]
            positions = (loop.rows if places is None else places[loop.rows]).astype(np.int32)
            dimensions.append(Dimension(loop.table.data.header[column], keys, labels, positions))
    if len(loops) == 1 and (table := loops[0].table) is names.tables.get(table.name):
        used = sorted(table.used - {*table.key, table.label})
        summed = [column for column in used if column in members.summed]
        rows = FamilyRows(table.name, table.data, loops[0].rows.astype(np.int32), used, summed)
    return Family(range(members.start, members.start + members.scope.size), dimensions, rows)
