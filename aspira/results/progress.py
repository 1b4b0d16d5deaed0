"""How long work tells its caller where it stands."""

from __future__ import annotations

from collections.abc import Callable

ProgressCallback = Callable[[str, float], None]
"""Told what is being done, and what share of it is finished."""


def silent(doing: str, share: float) -> None:
    """The callback of a caller who gave none."""
