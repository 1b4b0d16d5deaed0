"""A workbook or delimited text as cells, whichever it is."""

from __future__ import annotations

from aspira.io.cells.delimited import read_delimited
from aspira.io.cells.grid import Grid
from aspira.io.text import file_error

WORKBOOK_MARKS = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


def read_grid(data: bytes | str, name: str = "") -> Grid:
    """The cells of a workbook or of delimited text, told apart by content. Raises `StudyError`."""
    return workbook_in(data, name) or read_delimited(data, name)


def workbook_in(data: bytes | str, name: str) -> Grid | None:
    """The workbook that the content is, or `None` for text."""
    if isinstance(data, bytes) and data.startswith(WORKBOOK_MARKS):
        from aspira.io.cells.workbook import read_workbook

        return read_workbook(data, name)
    if name.lower().endswith((".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")):
        raise file_error(
            name, None, "The file is damaged, or is not a workbook.", "Save it again as .xlsx or .csv."
        )
    return None
