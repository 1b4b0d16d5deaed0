"""A model that a study takes from elsewhere."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from aspira.study.compile.expressions import Expression
from optimize import Model


class SolverWorkbook(Protocol):
    """The workbook that a model came from. Its methods raise `StudyError`."""

    @property
    def suffix(self) -> str:
        """That of its kind of file, which a copy must keep: .xlsm if it may hold macros."""

    def expression(self, reference: str) -> Expression:
        """That of a cell."""

    def with_plan(self, plan: Mapping[str, float]) -> bytes:
        """A copy of the file, with the plan in its variables' cells."""


@dataclass(frozen=True, eq=False)
class ImportedModel:
    """The user's own model, from an MPS or LP file, a Solver workbook or a PuLP problem."""

    model: Model
    objective: Expression | None = None
    sense: Literal["min", "max", "exact"] | None = "min"
    """`None` if the file leaves the objective's sign in doubt."""
    objective_name: str | None = None
    free_rows: Mapping[str, float] = field(default_factory=dict)
    """The constant of each further objective row of an MPS file."""
    study: Mapping[str, Any] = field(default_factory=lambda: {"goals": {"objective": {"row": "objective"}}})
    """The keys that make a study of the file alone: its goals, and how they are combined."""
    labels: Mapping[str, str] = field(default_factory=dict)
    row_labels: Mapping[str, str] = field(default_factory=dict)
    net_rows: frozenset[str] = frozenset()
    """Rows that are not the cell that they are named for, since a constant or their right side was moved."""
    workbook: SolverWorkbook | None = None
    summary: tuple[str, ...] = ()
    """Sentences that say how the file was understood."""
    objectives: Mapping[str, tuple[Expression, Literal["min", "max"]]] = field(default_factory=dict)
    """Each of several objectives, by its name."""
    indicators: Mapping[str, str] = field(default_factory=dict)
    """The rows that need not hold while a binary variable is 1, with that variable."""
    notices: tuple[tuple[str, str], ...] = ()
    """The code and message of a warning for each doubt about what the file means."""
    study_notices: tuple[tuple[str, str], ...] = ()
    """More warnings, for the file by itself."""
