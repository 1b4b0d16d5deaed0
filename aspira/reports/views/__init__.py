"""The words and tables for what only a report has. Those for its result are in `aspira.views`."""
