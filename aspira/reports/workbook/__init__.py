"""A report as a workbook: the decision with live totals, and the data behind it."""
