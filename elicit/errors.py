"""What can be wrong with a set of answers, and what is merely worth knowing."""

from __future__ import annotations

from dataclasses import dataclass


class BeliefError(ValueError):
    """The answers cannot be used. `path` names the place, such as `utilities.grow.prior`."""

    def __init__(self, path: str, problem: str, remedy: str) -> None:
        super().__init__(path, problem, remedy)
        self.path = path
        self.problem = problem
        self.remedy = remedy

    def __str__(self) -> str:
        text = f"{self.problem} {self.remedy}"
        return f"{self.path}: {text}" if self.path else text


@dataclass(frozen=True)
class Notice:
    """Something that the reader of a posterior should know, and the place that it concerns."""

    code: str
    path: str
    message: str
