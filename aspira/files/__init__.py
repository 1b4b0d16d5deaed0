"""Studies and models from files."""

from aspira.files.loading import load, read, with_answers

__all__ = ["load", "read", "with_answers"]
