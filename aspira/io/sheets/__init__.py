"""Studies as spreadsheets: tables that are found by their headers."""
