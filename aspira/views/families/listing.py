"""A family's members with their values and columns, and the table that has a row for each."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from aspira.results import FamilyColumn, FamilyResult, member_names
from aspira.views import words
from aspira.views.blocks import Datum, Paragraph, Table, ViewBlock, quantity
from aspira.views.display import LONGEST_PLAN, Display, key_labels, member_labels

_NOISE = 1e-10
"""An amount below this is what a solver leaves of 0. The workbook's Plan and the JSON keep it."""
_CELL_DIGITS = 9
"""More than elsewhere, so that users know their own figures."""
_YEARS = range(1900, 2200)


@dataclass(frozen=True)
class Listing:
    """Members in the user's order, in readers' words. Plain variables can be listed as a family too."""

    headings: Sequence[str]
    keys: Sequence[Sequence[str]]
    """Of each dimension."""
    members: Sequence[tuple[str, ...]]
    values: Sequence[float]
    name: str = ""
    label: str | None = None
    unit: str | None = None
    binary: bool = True
    columns: Sequence[FamilyColumn] = ()

    @classmethod
    def of(cls, name: str, family: FamilyResult, plan: Mapping[str, float]) -> Listing:
        return cls(
            [_heading(one.name) for one in family.dimensions],
            [key_labels(one) for one in family.dimensions],
            member_labels(family),
            [0.0 if abs(plan[one]) < _NOISE else plan[one] for one in member_names(name, family)],
            name,
            family.label,
            family.unit,
            family.type == "binary",
            family.columns or (),
        )

    @property
    def title(self) -> str:
        return self.label or words.sentence_case(self.name)

    def places(self, *, used: bool) -> list[int]:
        """Of the members that are not at zero, or of those that are."""
        return [k for k, value in enumerate(self.values) if bool(value) == used]

    def unused(self, display: Display) -> Paragraph:
        """Of pairs, the unused are most of them, and no one looks for one by name."""
        names = [" / ".join(self.members[k]) for k in self.places(used=False)]
        return display.others("Left out" if self.binary else "At zero", names, named=len(self.headings) == 1)

    def lead(self) -> Paragraph:
        by = f", by {words.listed(self.headings)}" if all(self.headings) else ""
        return Paragraph(words.with_unit(self.title, self.unit) + by, role="lead")

    def row(self, k: int, *after_keys: Datum) -> list[Datum]:
        keys = map(Datum, self.members[k], self.headings)
        return [*keys, *after_keys, *(_cell(column, k) for column in self.columns)]

    def table(self, rows: Sequence[Sequence[Datum]]) -> Table:
        return Table(None, rows, "grid", keys=len(self.headings))

    def rows(self, places: Sequence[int], display: Display, *, totalled: bool = True) -> Iterator[ViewBlock]:
        """These members, with their amounts if they have any, over the totals of the whole family."""
        shown = display.first(places, LONGEST_PLAN)
        rows = [self.row(k, self._amount(self.values[k])) for k in shown]
        if totalled := totalled and len(places) > self.binary and self._summed:
            totals = (_total(column) for column in self.columns)
            blanks = [Datum()] * (len(self.headings) - 1)
            rows.append(
                [Datum("Total", style="total"), *blanks, self._amount(math.fsum(self.values)), *totals]
            )
        yield self.table(rows)
        if totalled and not self.binary:
            yield Paragraph("Each total is the sum of its column times the amounts.", role="note")
        yield display.omitted(len(places) - len(shown), "more row", ", which the totals include" * totalled)

    def totals(self) -> Paragraph:
        """For a layout that has no place for the columns."""
        totals = [f"{one.name} {_total(one).text}" for one in self.columns if one.total is not None]
        return Paragraph(f"Totals: {'; '.join(totals)}." if totals else "")

    @property
    def _summed(self) -> bool:
        return any(column.total is not None for column in self.columns)

    def _amount(self, value: float) -> Datum:
        if self.binary:
            return Datum()
        return quantity(words.with_unit("Amount", self.unit), value, style="strong")


def _heading(dimension: str) -> str:
    """Keys that are a grid's headers have no header of their own."""
    return "" if dimension.startswith("columns(") else words.sentence_case(dimension)


def _total(column: FamilyColumn) -> Datum:
    """To the hundredth, as for money, but with no fewer digits than any other figure."""
    digits = max(words.DIGITS, words.magnitude(column.total or 0) + 3)
    return quantity(column.name, column.total, digits, style="strong")


def _cell(column: FamilyColumn, k: int) -> Datum:
    cell = column.cells[k]
    if isinstance(cell, bool):
        return Datum("yes" if cell else "no", column.name)
    if isinstance(cell, str):
        return Datum(cell, column.name)
    if column.total is None and cell in _YEARS:
        return Datum(f"{cell:.0f}", column.name, cell)
    return quantity(column.name, cell, _CELL_DIGITS)
