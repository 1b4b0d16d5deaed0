"""A study as tables, in the layout that `read_sheets` reads."""
