"""What can go wrong in a goal program."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal


class ProblemError(ValueError):
    """The problem is ill-formed. `path` names the place, such as `goals.cost.levels`."""

    def __init__(self, path: str, problem: str, remedy: str) -> None:
        super().__init__(path, problem, remedy)
        self.path, self.problem, self.remedy = path, problem, remedy

    def __str__(self) -> str:
        return f"{self.path}: {self.problem} {self.remedy}".removeprefix(": ")


class SolverError(RuntimeError):
    """The solver failed, or gave no plan that passes the check, so nothing can be said of the problem."""


@dataclass(frozen=True)
class SolveNotice:
    """Something that the reader of a solution should know. The manual lists each `code`."""

    code: str
    path: str
    message: str


class NoPlanError(Exception):
    """A solve ended without a plan."""

    def __init__(
        self, status: Literal["infeasible", "unbounded", "timeout"], goals: tuple[str, ...] = ()
    ) -> None:
        super().__init__(status, goals)
        self.status, self.goals = status, goals

    def __str__(self) -> str:
        return f"There is no plan: {self.status}" + "".join(f", {goal}" for goal in self.goals)


@contextmanager
def within(path: str) -> Iterator[None]:
    """Place any `ProblemError` inside `path`."""
    try:
        yield
    except ProblemError as error:
        raise ProblemError(f"{path}.{error.path}".rstrip("."), error.problem, error.remedy) from None
