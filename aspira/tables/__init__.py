"""Studies from spreadsheets. `read_grid` alone turns any CSV file or workbook into cells with places."""

from aspira.tables.grid import Cell, Grid, Sheet
from aspira.tables.reading import is_table, read_grid, read_tables

__all__ = ["Cell", "Grid", "Sheet", "is_table", "read_grid", "read_tables"]
