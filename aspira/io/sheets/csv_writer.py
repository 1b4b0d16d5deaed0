"""A study as a CSV file."""

from __future__ import annotations

import csv
import io

from aspira.io.cells.numbers import spelt
from aspira.io.sheets.layout.parts import CellValue
from aspira.io.sheets.layout.study import tables
from aspira.io.sheets.sections.tables import ROWS_OF
from aspira.study import Study, key_text


def write_csv(study: Study) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    for number, table in enumerate(tables(study)):
        if number:
            writer.writerow([])
        rows = [table.header, *table.rows]
        if table.holds:
            # A number may be a key, which padding would change.
            rows = [[key_text(each) if isinstance(each, float) else each for each in row] for row in rows]
            rows.insert(0, [ROWS_OF, table.holds])
        elif table.sheet == "People":
            rows.insert(0, [table.sheet])
        elif table.sheet == "Tables":
            rows = [[name, *rest] for name, _sheet, *rest in rows]
        writer.writerows([_field(entry) for entry in row] for row in rows)
    text = out.getvalue()
    # Excel reads UTF-8 only after a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _field(entry: CellValue) -> str:
    if isinstance(entry, bool):
        return str(entry).upper()
    if isinstance(entry, int | float):
        return spelt(entry)
    return "equals" if entry == "=" else entry or ""
