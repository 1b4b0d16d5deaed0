"""What a family of variables has become, for results to be laid out by."""

from __future__ import annotations

from dataclasses import dataclass

from aspira.study.compile.data import TableData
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
