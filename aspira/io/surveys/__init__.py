"""A panel's answers from a spreadsheet or a survey tool."""
