"""A study as a CSV file."""

from __future__ import annotations

import csv
import io

from aspira.io.cells.numbers import spelt
from aspira.io.sheets.layout import CellValue, tables
from aspira.study import Study


def write_csv(study: Study) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    for number, table in enumerate(tables(study)):
        if number:
            writer.writerow([])
        writer.writerows([_field(entry) for entry in row] for row in (table.header, *table.rows))
    text = out.getvalue()
    # Excel reads UTF-8 only after a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _field(entry: CellValue) -> str:
    if isinstance(entry, bool):
        return str(entry).upper()
    if isinstance(entry, int | float):
        return spelt(entry)
    return "equals" if entry == "=" else entry or ""
