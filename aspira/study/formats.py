"""How the formats of a study differ. Nothing else looks at a format's number."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Defaults:
    """What a format does where a study is silent."""

    normalize: Literal["none", "range"]
    """With two goals or more. A lone goal keeps its units."""
    open_ranges: bool
    """Whether `normalize: range` divides a goal with no finite range by its aspiration, or refuses it."""


DEFAULTS = {
    1: Defaults(normalize="none", open_ranges=False),
    2: Defaults(normalize="range", open_ranges=True),
}
FORMAT = max(DEFAULTS)
"""The newest format, in which new studies are written."""
