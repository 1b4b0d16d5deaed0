"""What the plan's names stand for, so that a result can be laid out without its study."""

from __future__ import annotations

from typing import Literal

from aspira.results.record import Record

PlanCell = str | float | bool | None


class FamilyDimension(Record):
    """One part of the key of a family's members."""

    name: str
    """The header of the key's column."""
    keys: list[str]
    """Those that have a member, in the table's order."""
    labels: list[str] | None = None
    """For each key, if the table has labels."""
    positions: list[int] | None = None
    """Each member's place among the keys. Absent if the members are every combination of keys, in order."""


class FamilyColumn(Record):
    """A column of a family's own table that the study uses."""

    name: str
    cells: list[PlanCell]
    """One for each member."""
    total: float | None = None
    """The sum of each cell times its member's value, if the study multiplies the two."""


class FamilyResult(Record):
    """A family of variables. The values are in the plan, under names such as `make[A,Jan]`."""

    label: str | None = None
    unit: str | None = None
    type: Literal["continuous", "integer", "binary"]
    dimensions: list[FamilyDimension]
    columns: list[FamilyColumn] | None = None
    """With a plan, for a family over the rows of one table."""
