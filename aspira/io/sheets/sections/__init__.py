"""A reader for each kind of table in a study's spreadsheet."""
