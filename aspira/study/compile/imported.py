"""A model that a study takes from elsewhere."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from aspira.study.compile.expressions import Expression
from optimize import Model


@dataclass(frozen=True, eq=False)
class ImportedModel:
    """The user's own model, from an MPS or LP file or a PuLP problem."""

    model: Model
    objective: Expression | None = None
    sense: Literal["min", "max"] | None = "min"
    """`None` if the file leaves the objective's sign in doubt."""
    objective_name: str | None = None
    free_rows: Mapping[str, float] = field(default_factory=dict)
    """The constant of each further objective row of an MPS file."""
    study: Mapping[str, Any] = field(default_factory=lambda: {"goals": {"objective": {"row": "objective"}}})
    """The keys that make a study of the file alone: its goals, and how they are combined."""
