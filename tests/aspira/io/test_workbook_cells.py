"""Workbooks are read with openpyxl's private parser. It must give what the public reader gives."""

import io
from datetime import date

import openpyxl
import xlsxwriter

from aspira.io.cells.workbook import read_workbook


def test_every_kind_of_cell_is_read_as_the_public_reader_reads_it():
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        sheet, hidden = book.add_worksheet("Shown"), book.add_worksheet("Hidden")
        sheet.write_row("B2", ["text", 3, 0.018, True])
        sheet.write("B3", 0.57, book.add_format({"num_format": "0.000%"}))
        sheet.write_formula("C3", "=C2*2", None, 6)
        sheet.write_datetime("D3", date(2026, 1, 31), book.add_format({"num_format": "dd.mm.yyyy"}))
        sheet.write_rich_string("E3", book.add_format({"bold": True}), "rich", " text")
        sheet.merge_range("A2:A3", "both rows")
        hidden.write("XFD9", "far")
        hidden.hide()
    values, formulas = (openpyxl.load_workbook(out, data_only=only) for only in (True, False))
    sheets = read_workbook(out.getvalue(), "book.xlsx").sheets
    assert [(one.name, one.hidden) for one in sheets] == [("Shown", False), ("Hidden", True)]
    cells = {
        (one.sheet, one.row, one.column): one
        for sheet in sheets
        for row in sheet.rows
        for one in row.values()
    }
    assert cells.pop(("Shown", 3, 1)).value == "both rows"
    assert cells.pop(("Shown", 3, 4)).value.text == values["Shown"]["D3"].value.date().isoformat()
    assert len(cells) == 9
    for (name, row, column), cell in cells.items():
        public = formulas[name].cell(row, column)
        assert cell.value == values[name].cell(row, column).value
        assert cell.formula == (public.value[1:] if public.data_type == "f" else None)
        assert cell.percent == public.number_format.endswith("%")
