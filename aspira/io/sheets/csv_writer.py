"""A study as a CSV file."""

from __future__ import annotations

import re

from aspira.io.cells.locales import CsvStyle
from aspira.io.cells.numbers import spelt_for_csv
from aspira.io.sheets.keywords import NUMBER_CHECKS
from aspira.io.sheets.layout.parts import CellValue
from aspira.io.sheets.layout.study import tables
from aspira.io.sheets.sections.tables import ROWS_OF
from aspira.study import Study, key_text

_FRACTION = re.compile(r"[-−]?[0-9]+[.,]([0-9]+)(?:e[-+][0-9]+)?%?")


def write_csv(study: Study, style: CsvStyle) -> bytes:
    lines: list[list[str]] = []
    for table in tables(study):
        if lines:
            lines.append([])
        rows = [table.header, *table.rows]
        if table.holds:
            rows.insert(0, [ROWS_OF, table.holds])
        elif table.sheet == "People":
            rows.insert(0, [table.sheet])
        elif table.sheet == "Tables":
            rows = [[name, *rest] for name, _sheet, *rest in rows]
        lines += ([_field(entry, style.decimal, bool(table.holds)) for entry in row] for row in rows)
        if table.sheet == "Settings" and not table.holds:
            end_of_settings = len(lines)
    places = {len(found[1]) for line in lines for text in line if (found := _FRACTION.fullmatch(text))}
    if places and (style.decimal == "," or max(places) >= 3):
        # Some spreadsheets take the mark for thousands only before three digits, and others before more too.
        check = NUMBER_CHECKS[0 if 3 in places else 1]
        lines.insert(end_of_settings, ["number check", str(check).replace(".", style.decimal)])
    return style.file(lines)


def _field(entry: CellValue, mark: str, is_data: bool) -> str:
    if isinstance(entry, bool):
        return str(entry).upper()
    if isinstance(entry, int | float):
        # In a table a number may be a key, which padding would change.
        return key_text(entry).replace(".", mark) if is_data else spelt_for_csv(entry, mark)
    if mark == "," and entry and _FRACTION.fullmatch(entry):
        # A percentage, or else a list of one level, which must stay text since its comma would make it two.
        return entry.replace(".", mark) if entry.endswith("%") else f"{entry};"
    return "equals" if entry == "=" else entry or ""
