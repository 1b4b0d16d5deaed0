"""Working out a workbook's formulas."""
