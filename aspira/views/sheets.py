"""The data behind a view, at full precision, as the sheets of a workbook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from aspira.views.blocks import DataTable, Paragraph, Scalar, Section, Table, ViewBlock


def summary(items: Iterable[tuple[str, Scalar]]) -> DataTable:
    """Lines of the sheet for whatever belongs to no table."""
    return DataTable("Summary", ("Item", "Value"), [item for item in items if item[1] is not None])


def data_tables(blocks: Iterable[ViewBlock]) -> list[DataTable]:
    """Tables of one title are joined, and what is empty is left out, be it a column or a sheet."""
    joined: dict[str, tuple[Sequence[str], list[Sequence[Scalar]]]] = {}
    for table in _gather(blocks):
        if table.rows:
            joined.setdefault(table.title, (table.header, []))[1].extend(table.rows)
    found = []
    for title, (header, rows) in joined.items():
        kept = [j for j in range(len(header)) if any(row[j] is not None for row in rows)]
        found.append(DataTable(title, [header[j] for j in kept], [[row[j] for j in kept] for row in rows]))
    return found


def _gather(blocks: Iterable[ViewBlock]) -> Iterator[DataTable]:
    for block in blocks:
        match block:
            case Section():
                yield from _gather(block.blocks)
            case Paragraph():
                yield summary(item for part in block.parts for item in part.data.items())
            case Table() if block.sheet:
                yield block.data()
                yield from _gather(row[0].table for row in block.rows if row[0].table)
            case DataTable():
                yield block
