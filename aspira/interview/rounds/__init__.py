"""Asking again: the group's answers as a respondent may see them, and what moved between two rounds."""
