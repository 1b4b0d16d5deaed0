"""Studies and models from files."""

from aspira.files.loading import load, read

__all__ = ["load", "read"]
