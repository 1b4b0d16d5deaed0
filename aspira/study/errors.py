"""The one error for bad input, whichever way it came in."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with a study: where it is, what it is, and what to do."""

    path: str
    """The place in the study, such as `goals.sales.beliefs.utilities.grow.prior`; empty for the whole."""
    problem: str
    """A sentence that quotes the offending value."""
    remedy: str
    place: str | None = None
    """The place in the file, such as `plan.yaml, line 12` or `plan.xlsx, Model!C4`."""
    line: int | None = None

    def __str__(self) -> str:
        where = f"{self.path} ({self.place})" if self.path and self.place else self.path or self.place
        return f"{where}: {self.problem} {self.remedy}" if where else f"{self.problem} {self.remedy}"


class StudyError(ValueError):
    """A study cannot be read or solved as written. `faults` holds each thing that is wrong."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    @classmethod
    def at(cls, path: str, problem: str, remedy: str) -> StudyError:
        return cls(Fault(path, problem, remedy))

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def suggest(word: str, known: Iterable[str]) -> str:
    """`Did you mean 'x'? ` for the closest known word, or nothing."""
    by_fold = {
        name.casefold(): name for name in known if abs(len(name) - len(word)) <= max(3, len(word) // 2)
    }
    close = difflib.get_close_matches(word.casefold(), by_fold, n=1)
    return f"Did you mean {by_fold[close[0]]!r}? " if close else ""
