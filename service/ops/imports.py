"""Keeps a user's own `optimize.py` from hiding Aspira's package in a process that runs only Aspira.

`python -m` and `PYTHONPATH=.` put the working folder ahead of what is installed. In a user's program that
order must stand, so there `aspira.shadowing` asks them to rename the file.
"""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path


class _OwnPackageFinder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in ("aspira", "elicit", "optimize"):
            return None
        return PathFinder.find_spec(name, [str(Path(__file__).parents[2])])


def prefer_own_packages() -> None:
    """From now on they are found beside `service`, whatever `sys.path` says."""
    if _OwnPackageFinder not in sys.meta_path:
        sys.meta_path.insert(0, _OwnPackageFinder)
