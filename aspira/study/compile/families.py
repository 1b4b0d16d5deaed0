"""What a family of variables has become, for results to be laid out by."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from aspira.study.compile.data import TableData
from aspira.study.compile.expressions import Members, Namespace, cell_text
from aspira.study.document.values import show
from aspira.study.errors import Fault, suggest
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


def strays(names: Namespace) -> list[Fault]:
    """A misspelt key in a table with a default would otherwise leave its row out without a word."""
    found = []
    for table in names.tables.values():
        for column, seekers in table.sought_by.items():
            # A row for something that another table lists, such as last year's product, is no slip.
            known = [one.key_codes[0] for one in (*seekers, *names.tables.values()) if len(one.key) == 1]
            others = [codes for codes in known if codes is not table.key_codes[0]]
            rows = np.flatnonzero(
                ~np.isin(
                    table.key_codes[table.key.index(column)], np.concatenate([np.zeros(0, np.int64), *others])
                )
            )
            if len(rows) and seekers and table not in seekers:
                cell = column * table.stride + int(rows[0])
                text, more = cell_text(table.value(cell)), len(rows) - 1
                problem = f"In {table.cell_name(cell)}: {show(text)} is no key of {seekers[0].name}, "
                problem += "so the row is not used."
                problem += f" The same goes for {more:,} more." if more else ""
                hint = suggest(text, seekers[0].texts(seekers[0].key[0])[:2000])
                found.append(
                    Fault(
                        f"tables.{table.name}", problem, f"{hint}Spell it alike in both, or remove the row."
                    )
                )
    return found
