"""What can go wrong in a goal program, other than its having no plan."""

from __future__ import annotations

from dataclasses import dataclass


class ProblemError(ValueError):
    """The problem is ill-formed. `path` names the place, such as `goals.cost.levels`."""

    def __init__(self, path: str, problem: str, remedy: str) -> None:
        super().__init__(path, problem, remedy)
        self.path, self.problem, self.remedy = path, problem, remedy

    def __str__(self) -> str:
        return f"{self.path}: {self.problem} {self.remedy}".removeprefix(": ")

    def under(self, prefix: str) -> ProblemError:
        """The same error, placed inside `prefix`."""
        return ProblemError(f"{prefix}.{self.path}".rstrip("."), self.problem, self.remedy)


class SolverError(RuntimeError):
    """The solver failed, or gave no plan that passes the check, so nothing can be said of the problem."""


@dataclass(frozen=True)
class Notice:
    """Something that the reader of a solution should know."""

    code: str
    path: str
    message: str
